#include "core/io/parts/part_file.h"
#include "core/math/linalg.h"
#include "tests/support/spice.h"

#define SWEEP_JSON "'frequencies': {'start': '150k', 'stop': '30M', 'points': 71}, "

static QlProject *random_project(GRand *random, int stages)
{
    QlProject *project = project_of(SWEEP_JSON PI_DEVICE_JSON ", " LISN_JSON);
    randomise_terminal(project->device, random, true);
    if (g_rand_boolean(random))
        randomise_terminal(project->mains, random, g_rand_boolean(random));
    else
        project->mains->lisn = &ql_lisns[g_rand_int_range(random, 0, 4)];
    add_random_stages(project->filter, random, stages);
    return project;
}

static void test_random_circuits_against_ngspice(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (int round = 0; round < 40; round++) {
        g_autoptr(QlProject) project = random_project(random, round % 5);
        g_autoptr(QlPrediction) theirs = spice_prediction(project);
        g_autoptr(QlPrediction) ours = ql_predict(solver, project, theirs->grid, QL_METHOD_FULL);
        assert_predictions_agree(ours, theirs, 1e-3, 100);
    }
}

static void test_every_vector_width_agrees(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(QlProject) band = load_project(REFERENCE_DIR "/lab-lines.quietline");
    QlKernels kernels = ql_kernels_available();
    for (int round = 0; round < 30; round++) {
        g_autoptr(QlProject) project = round == 0 ? ql_project_ref(band) : random_project(random, 6);
        g_autoptr(QlGrid) grid = ql_project_grid(project);
        g_autoptr(QlPrediction) widest = predict(project);
        for (int i = 0; kernels.at[i]; i++) {
            g_autoptr(QlSolver) solver = ql_solver_new();
            solver->kernel = kernels.at[i];
            g_autoptr(QlPrediction) other = ql_predict(solver, project, grid, QL_METHOD_FULL);
            assert_predictions_agree(widest, other, 1e-6, 100);
        }
    }
}

static void test_filters_are_passive_and_reciprocal(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (int round = 0; round < 50; round++) {
        g_autoptr(QlProject) project = random_project(random, 5);
        g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, project->sweep);
        for (size_t i = 0; i < project->sweep->count; i++) {
            QlComplex s[16];
            ql_four_port_to_matrix(ql_scattering_at(scattering, i), s);
            g_assert_cmpfloat(ql_largest_singular_value(4, s), <, 1 + 1e-8);
            for (int k = 0; k < 16; k++)
                g_assert_cmpfloat(cabs(s[k] - s[k % 4 * 4 + k / 4]), <, 1e-8);
        }
    }
}

static QlStage stage_of_network(const QlNetwork *network)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("filter.s4p", "");
    return (QlStage){&ql_measured_type,
                     .part = ql_part_from_network(file, network, (QlPortMap){{0, 1}, {2, 3}})};
}

static void test_measured_stage_equals_its_circuit(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (int round = 0; round < 20; round++) {
        g_autoptr(QlProject) project = random_project(random, 3);
        g_autoptr(QlPrediction) lumped = predict(project);
        g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, project->sweep);
        g_autoptr(QlNetwork) network = ql_scattering_to_network(scattering);
        QlStage stage = stage_of_network(network);
        g_array_append_val(g_array_set_size(project->filter, 0), stage);
        g_autoptr(QlPrediction) measured = predict(project);
        assert_predictions_agree(lumped, measured, 1e-3, 60);
    }
}

static void test_part_without_transmission(void)
{
    const double reflections[] = {1, -1, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(reflections); i++) {
        g_autoptr(QlProject) project = project_of(SWEEP_JSON PI_DEVICE_JSON ", " LISN_JSON);
        g_autoptr(QlNetwork) network = ql_network_new(4, 2);
        for (size_t point = 0; point < 2; point++) {
            network->hz[point] = point ? 1e8 : 1e5;
            for (size_t port = 0; port < 4; port++)
                ql_network_at(network, point)[5 * port] = reflections[i];
        }
        QlStage stage = stage_of_network(network);
        g_array_append_val(project->filter, stage);
        g_autoptr(QlPrediction) prediction = predict(project);
        for (size_t point = 0; point < prediction->grid->count; point++)
            g_assert_cmpfloat_with_epsilon(prediction->levels[0].upper_dbuv[QL_LINE_L][point], QL_FLOOR_DB,
                                           1e-6);
    }
}

/* Sánchez 3.6 */
static void test_pi_impedances(void)
{
    g_autoptr(QlProject) project = project_of(SWEEP_JSON PI_DEVICE_JSON ", " LISN_JSON);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPiImpedances) device = ql_terminal_impedances(solver, project->device, project->sweep);
    g_autoptr(QlPiImpedances) mains = ql_terminal_impedances(solver, project->mains, project->sweep);
    for (size_t i = 0; i < project->sweep->count; i++) {
        double w = QL_TAU * project->sweep->hz[i];
        QlComplex l = ql_complex(20, w * 300e-9 - 1 / (w * 220e-12)),
                  n = ql_complex(35, w * 200e-9 - 1 / (w * 470e-12)),
                  t = ql_complex(2, w * 1.5e-6 - 1 / (w * 470e-9));
        const QlComplex expected[] = {l,
                                      n,
                                      t,
                                      2 * l * n / (l + 3 * n),
                                      4 * l * n * t / (4 * l * n + 3 * n * t - l * t),
                                      2 * l * n / (l - n)};
        for (int term = 0; term < QL_Z_COUNT; term++)
            g_assert_cmpfloat(cabs(device->ohm[term][i] / expected[term] - 1), <, 1e-9);
        g_assert_true(isnan(creal(mains->ohm[QL_Z_TM][i])) && isnan(creal(mains->ohm[QL_Z_T][i])));
    }
}

/* The same device, known only by two magnitudes that were measured without its filter. */
static QlProject *without_phase(const QlProject *truth, const char *header, QlLine first)
{
    g_autoptr(QlProject) bare = ql_project_copy(truth);
    g_array_set_size(bare->filter, 0);
    g_autoptr(QlPrediction) measured = predict(bare);
    g_autofree char *text =
        prediction_text(header, measured, (QlLine[]){first, first + 1, QL_LINE_UNSTATED}, 0);
    scratch_write("scan.csv", text);
    g_autoptr(QlProject) scanned =
        project_of("'device': {'type': 'measured', 'emissions': {'file': 'scan.csv'}}, " LISN_JSON);
    QlProject *project = ql_project_copy(truth);
    ql_terminal_make_measured(project->device);
    g_assert_true(ql_terminal_set_scans(project->device, scanned->device->survey->scans, truth->mains, NULL));
    return project;
}

static void assert_band_holds(const QlProject *project, const QlPrediction *exact)
{
    g_autoptr(QlPrediction) band = predict(project);
    g_assert_true(band->levels[0].is_band);
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        for (size_t i = 0; i < band->grid->count; i++) {
            double volt = ql_volt(exact->levels[0].upper_dbuv[line][i]),
                   slack = 1e-7 * ql_volt(ql_worse_line(band->levels[0].upper_dbuv, i));
            g_assert_cmpfloat(volt, <=, ql_volt(band->levels[0].upper_dbuv[line][i]) + slack);
            g_assert_cmpfloat(volt, >=, ql_volt(band->levels[0].lower_dbuv[line][i]) - slack);
        }
    }
}

static void test_band_holds_the_truth(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    for (int round = 0; round < 40; round++) {
        g_autoptr(QlProject) truth = random_project(random, 3);
        g_autoptr(QlPrediction) exact = predict(truth);
        g_autoptr(QlProject) lines = without_phase(truth, "frequency_hz,l_dbuv,n_dbuv", QL_LINE_L);
        g_autoptr(QlProject) modes = without_phase(truth, "frequency_hz,cm_dbuv,dm_dbuv", QL_LINE_CM);
        assert_band_holds(lines, exact);
        assert_band_holds(modes, exact);
    }
}

static QlText flat_80(double hz)
{
    return (QlText){"80"};
}

/* The declared band must be exactly the envelope of all phases that the declaration allows. */
static void test_declared_mode_is_the_envelope(void)
{
    g_autofree char *scan = scan_text("frequency_hz,dbuv", (QlSpan){150e3, 30e6}, 71, flat_80);
    scratch_write("one.csv", scan);
    for (int dm = 0; dm < 2; dm++) {
        g_autoptr(QlProject) declared =
            project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                       "}, 'emissions': {'file': 'one.csv'}, 'mostly': '%s'}, " FILTER_JSON ", " LISN_JSON,
                       dm ? "dm" : "cm");
        g_autoptr(QlPrediction) band = predict(declared);
        double highest[71] = {0}, window_deg = 2 * atan(pow(10, -0.5)) * 180 / G_PI;

        for (int step = -40; step <= 40; step++) {
            g_autoptr(GString) text = g_string_new("frequency_hz,l_dbuv,l_deg,n_dbuv,n_deg\n");
            for (size_t i = 0; i < 71; i++)
                g_string_append_printf(text, "%.12g,80,0,80,%.12g\n", band->grid->hz[i],
                                       180 * dm + window_deg * step / 40);
            scratch_write("phase.csv", text->str);
            g_autoptr(QlProject) project =
                project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                           "}, 'emissions': {'file': 'phase.csv'}}, " FILTER_JSON ", " LISN_JSON);
            g_autoptr(QlPrediction) exact = predict(project);
            assert_band_holds(declared, exact);
            for (size_t i = 0; i < 71; i++)
                highest[i] = fmax(highest[i], ql_volt(exact->levels[0].upper_dbuv[QL_LINE_L][i]));
        }
        for (size_t i = 0; i < 71; i++)
            g_assert_cmpfloat_with_epsilon(band->levels[0].upper_dbuv[QL_LINE_L][i], ql_dbuv(highest[i]), 0.01);
    }
}

static void test_shortcuts(void)
{
    /* Between 50 ohm ends and with everything balanced, both shortcuts are exact. */
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) matched = project_of(
        SWEEP_JSON "'device': {'type': 'pi', 'z_l': {'r': 50}, 'z_n': {'r': 50}, 'v_l': {'dbuv': 100}}, "
                   "'filter': [{'type': 'x_cap', 'c': '100n'}, {'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m', "
                   "'k': 0.99}], 'mains': {'type': 'lisn', 'model': '50ohm'}");
    g_autoptr(QlProject) real = project_of(SWEEP_JSON PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    g_autoptr(QlPrediction) exact = predict(matched), real_exact = predict(real);

    for (QlMethod method = QL_METHOD_50_OHM_LOSS; method <= QL_METHOD_NO_CONVERSION; method++) {
        g_autoptr(QlPrediction) shortcut = ql_predict(solver, matched, matched->sweep, method),
                                real_shortcut = ql_predict(solver, real, real->sweep, method);
        double largest_miss_db = 0;
        for (size_t i = 0; i < exact->grid->count; i++) {
            for (QlLine mode = QL_LINE_CM; mode <= QL_LINE_DM; mode++) {
                g_assert_cmpfloat_with_epsilon(shortcut->levels[0].upper_dbuv[mode][i],
                                               exact->levels[0].upper_dbuv[mode][i], 1e-6);
                largest_miss_db = fmax(largest_miss_db, fabs(real_shortcut->levels[0].upper_dbuv[mode][i] -
                                                             real_exact->levels[0].upper_dbuv[mode][i]));
            }
        }
        g_assert_cmpfloat(largest_miss_db, >, 3);
    }
}

/* A solver that has seen other states gives what a new one gives. */
static void test_cache_never_goes_stale(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    g_autoptr(QlSolver) used = ql_solver_new();
    g_autoptr(QlProject) project = load_project(drawn_flyback());
    for (int round = 0; round < 30; round++) {
        QlStage *stage = ql_stage_at(project->filter, round % 3);
        ql_stage_set(stage, 0, ql_param_from_position(stage->type->params, g_rand_double(random)));
        if (round % 4 == 3)
            ql_terminal_apply_preset(project->device, &ql_presets[round / 4 % 4]);
        if (round % 5 == 4)
            project->mains->lisn = &ql_lisns[round / 5 % 4];

        g_autoptr(QlSolver) fresh = ql_solver_new();
        g_autoptr(QlAnalysis) a = ql_analyse(used, project, 0, NULL), b = ql_analyse(fresh, project, 0, NULL);
        assert_predictions_agree(a->predictions[QL_METHOD_FULL], b->predictions[QL_METHOD_FULL], 1e-6, 200);
        assert_predictions_agree(a->predictions[QL_METHOD_UNFILTERED], b->predictions[QL_METHOD_UNFILTERED], 0,
                                 200);
        g_assert_cmpfloat(cabs(a->device_ohm->ohm[QL_Z_CM][9]), ==, cabs(b->device_ohm->ohm[QL_Z_CM][9]));
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/solver/random-circuits-against-ngspice", test_random_circuits_against_ngspice);
    g_test_add_func("/solver/every-vector-width-agrees", test_every_vector_width_agrees);
    g_test_add_func("/solver/filters-are-passive-and-reciprocal", test_filters_are_passive_and_reciprocal);
    g_test_add_func("/solver/measured-stage-equals-its-circuit", test_measured_stage_equals_its_circuit);
    g_test_add_func("/solver/part-without-transmission", test_part_without_transmission);
    g_test_add_func("/solver/pi-impedances", test_pi_impedances);
    g_test_add_func("/solver/band-holds-the-truth", test_band_holds_the_truth);
    g_test_add_func("/solver/declared-mode-is-the-envelope", test_declared_mode_is_the_envelope);
    g_test_add_func("/solver/shortcuts", test_shortcuts);
    g_test_add_func("/solver/cache-never-goes-stale", test_cache_never_goes_stale);
    return test_end();
}

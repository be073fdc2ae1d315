#include "core/predict/outlets.h"
#include "tests/support/spice.h"

#define CABLE_JSON                                                                                      \
    "{'type': 'cable', 'length': %g, 'r': 0.05, 'l': '620n', 'm': '290n', 'c_l': '38p', 'c_n': '47p', " \
    "'c_ln': '24p'}"
#define SWEEP_JSON "'frequencies': {'start': '200k', 'stop': '20.00001M', 'points': 81}"
#define LOAD_JSON "{'type': 'pi', 'z_l': {'r': 80}, 'z_n': {'r': 300}, 'z_t': {'r': 150}}"

/* That cable in symmetric cells of 2 cm, from the nodes FROMl and FROMn to TOl and TOn. */
static void add_ladder(GString *circuit, const char *from, const char *to, int cells)
{
    for (int i = 0; i < cells; i++) {
        g_autofree char *left = i ? g_strdup_printf("%s%d", to, i) : g_strdup(from),
                        *right = i + 1 < cells ? g_strdup_printf("%s%d", to, i + 1) : g_strdup(to);
        g_string_append_printf(circuit, "X%s%d %sl %sn %sl %sn cell\n", to, i, left, left, right, right);
    }
}

static GString *tree_circuit(const char *more)
{
    GString *circuit = g_string_new(
        ".subckt cell a b c d\nC1 a 0 0.38p\nC2 b 0 0.47p\nC3 a b 0.24p\nR1 a e 1m\nR2 b f 1m\nL1 e c "
        "12.4n\nL2 f d 12.4n\nK1 L1 L2 0.467741935\n"
        "C4 c 0 0.38p\nC5 d 0 0.47p\nC6 c d 0.24p\n.ends\nRp1 pl 0 80\nRp2 pn 0 300\nRp3 pl pn 150\n");
    add_ladder(circuit, "d", "j", 100);
    add_ladder(circuit, "j", "p", 150);
    add_ladder(circuit, "j", "q", 75);
    return g_string_append(circuit, more);
}

static QlProject *tree_project(void)
{
    return project_of(SWEEP_JSON ", " PI_DEVICE_JSON ", 'mains': {'type': 'network', 'stages': [" CABLE_JSON
                                 "], 'ends': [{'type': 'network', 'stages': [" CABLE_JSON
                                 "], 'ends': [" LOAD_JSON "]}, {'type': 'network', 'stages': [" CABLE_JSON
                                 "], 'ends': [{'type': 'lisn', 'model': '50ohm'}]}]}",
                      2.0, 3.0, 1.5);
}

static void test_levels_at_outlets(void)
{
    g_autofree char *device =
        g_strdup_printf(DEVICE_CIRCUIT "Rq1 ql 0 50\nRq2 qn 0 50\n", "dc 0 ac 1 0", "dc 0 ac 0.891250938 12");
    g_autoptr(GString) circuit = tree_circuit(device);
    Sweep truth = spice_sweep(circuit->str, "dl jl pl ql");
    g_autoptr(QlProject) project = tree_project();
    g_autoptr(QlSolver) solver = ql_solver_new();
    const guint numbers[] = {0, 1, 3, 5};
    for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++) {
        g_autoptr(QlPrediction) at = ql_predict_at_outlet(solver, project, project->sweep,
                                                          ql_outlet_id(project, numbers[k]), QL_SHARE_ALL);
        for (size_t i = 0; i < SPICE_POINTS; i++)
            g_assert_cmpfloat_with_epsilon(at->levels[0].upper_dbuv[QL_LINE_L][i],
                                           ql_dbuv(cabs(truth.volts[k][i])), 0.01);
    }
}

static void test_scattering_between_outlets(void)
{
    g_autoptr(GString) circuit = tree_circuit("");
    spice_touchstone("tree.s4p", circuit->str, "dl dn ql qn");
    g_autoptr(QlProject) project = tree_project();
    g_autoptr(QlProject) measured = project_of(
        PI_DEVICE_JSON ", " LISN_JSON ", 'filter': [{'type': 'measured', 'file': 'tree.s4p', 'ports': "
                       "{'device_l': 1, 'device_n': 2, 'mains_l': 3, 'mains_n': 4}}]");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlScattering) ours = ql_outlet_scattering(solver, project, project->sweep,
                                                        ql_outlet_id(project, 0), ql_outlet_id(project, 5));
    g_autoptr(QlScattering) theirs = ql_filter_scattering(solver, measured->filter, project->sweep);
    for (int k = 0; k < QL_TERM_COUNT * (SPICE_POINTS - 1); k++)
        g_assert_cmpfloat(cabs(ql_scattering_term(ours, k % QL_TERM_COUNT, true, k / QL_TERM_COUNT) -
                               ql_scattering_term(theirs, k % QL_TERM_COUNT, true, k / QL_TERM_COUNT)),
                          <, 2e-4);
}

/* Both modes are matched, so that S21 = exp(-gamma l), however long and lossy the line. */
static void test_matched_line(void)
{
    g_autoptr(QlProject) project = project_of(
        "'frequencies': {'start': '100k', 'stop': '200M', 'points': 200}, " PI_DEVICE_JSON ", " LISN_JSON
        ", 'filter': [{'type': 'cable', 'length': 150, 'l': '250n', 'c_l': '100p', 'c_n': '100p'}]");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlScattering) s = ql_filter_scattering(solver, project->filter, project->sweep);
    for (size_t i = 0; i < project->sweep->count; i++)
        for (int term = QL_TERM_CC21; term <= QL_TERM_DD21; term++)
            g_assert_cmpfloat(cabs(ql_scattering_term(s, term, true, i) -
                                   ql_polar(1, -360 * project->sweep->hz[i] * 150 * 5e-9)),
                              <, 1e-7);

    QlStage *cable = ql_stage_at(project->filter, 0);
    cable->values[ql_stage_param_index(cable->type, "tan_delta")] = 0.05;
    g_autoptr(QlScattering) lossy = ql_filter_scattering(solver, project->filter, project->sweep);
    double neper = creal(csqrt(ql_complex(0, 1) * ql_complex(0.05, 1))) * QL_TAU * 200e6 * 150 * 5e-9;
    g_assert_cmpfloat_with_epsilon(ql_db(cabs(ql_scattering_term(lossy, QL_TERM_DD21, true, 199))),
                                   -neper * 20 / G_LN10, 0.01);
}

static void test_conversion_needs_asymmetry(void)
{
    for (int balanced = 0; balanced < 2; balanced++) {
        g_autoptr(QlProject) project =
            project_of(SWEEP_JSON ", 'device': {'type': 'pi', 'z_l': {'r': 50}, 'z_n': {'r': 50}, 'v_l': "
                                  "{'dbuv': 100}}, 'mains': {'type': 'network', 'stages': [" CABLE_JSON
                                  "], 'ends': [{'type': 'lisn', 'model': '50uH'}]}",
                       10.0);
        ql_stage_at(project->mains->stages, 0)->values[ql_stage_param_index(&ql_cable_type, "c_n")] =
            balanced ? 38e-12 : 47e-12;
        g_autoptr(QlSolver) solver = ql_solver_new();
        g_autoptr(QlPrediction) of_cm =
            ql_predict_at_outlet(solver, project, project->sweep, ql_outlet_id(project, 2), QL_SHARE_OF_CM);
        g_assert_cmpint(of_cm->levels[0].upper_dbuv[QL_LINE_DM][40] < -200, ==, balanced);
    }
}

static void test_real_lisns_keep_their_tolerance(void)
{
    for (const QlLisn *lisn = ql_lisns; lisn->key; lisn++) {
        g_autoptr(QlProject) project =
            project_of("'device': {'type': 'lisn', 'model': '%s'}, 'mains': {'type': 'lisn', 'model': '%s'}",
                       ql_lisns[lisn->nominal].key, lisn->key);
        g_autoptr(QlSolver) solver = ql_solver_new();
        g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){300e3, 30e6}, 20, true);
        g_autoptr(QlPiImpedances) nominal = ql_terminal_impedances(solver, project->device, grid),
                                  real = ql_terminal_impedances(solver, project->mains, grid);
        for (size_t i = 0; i < grid->count; i++) {
            g_assert_cmpfloat_with_epsilon(cabs(real->ohm[QL_Z_L][i] / nominal->ohm[QL_Z_L][i]), 1, 0.2);
            g_assert_cmpfloat_with_epsilon(ql_degrees(real->ohm[QL_Z_L][i] / nominal->ohm[QL_Z_L][i]), 0, 11.5);
        }
    }
}

static double converter_reading(const char *device, double hz, QlDetector detector)
{
    g_autoptr(QlProject) model = project_of("'device': {'type': 'converter', %s}, 'mains': {'type': 'lisn', "
                                            "'model': '50ohm'}, 'frequencies': {'start': '150k', 'stop': '5M'}",
                                            device);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) project = ql_project_resolve(solver, model);
    g_autoptr(QlGrid) grid = ql_grid_new(&hz, 1);
    g_autoptr(QlPrediction) prediction = ql_predict_exactly(solver, project, grid, QL_METHOD_FULL, NULL);
    return prediction->levels[detector].upper_dbuv[QL_LINE_DM][0];
}

static double dm_ohm(double hz, double c_f)
{
    return 1 / cabs(ql_complex(0.01, QL_TAU * hz * c_f));
}

static void test_converters_against_fourier_series(void)
{
    for (int n = 1; n < 12; n += 3) {
        double hz = n * 400e3, ampere = 2 * G_SQRT2 * fabs(sin(G_PI * n * 0.42)) / (G_PI * n) *
                                        sin(G_PI * hz * 50e-9) / (G_PI * hz * 50e-9);
        g_assert_cmpfloat_with_epsilon(
            converter_reading("'topology': 'buck', 'switching': '400k', 'duty': 0.42, 'rise': '50n', 'fall': "
                              "'50n', 'voltage': 12, 'current': 2, 'c_in': '10u'",
                              hz, QL_DETECTOR_QP),
            ql_dbuv(ampere * dm_ohm(hz, 10e-6)), 0.1);
    }
    /* The PFC's fundamental is largest where the duty cycle passes one half. */
    const char *pfc = "'topology': 'boost_pfc', 'switching': '200k', 'rise': '20n', 'fall': '20n', 'voltage': "
                      "230, 'output_voltage': 400, 'l_boost': '1m', 'c_in': '1u'";
    double omega = QL_TAU * 200e3;
    g_assert_cmpfloat_with_epsilon(converter_reading(pfc, 200e3, QL_DETECTOR_PEAK),
                                   ql_dbuv(400 * G_SQRT2 / G_PI / (omega * omega * 1e-9 - 1)), 0.15);
    g_assert_cmpfloat(converter_reading(pfc, 200e3, QL_DETECTOR_AVG), <,
                      converter_reading(pfc, 200e3, QL_DETECTOR_PEAK) - 2);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/wiring/levels-at-outlets", test_levels_at_outlets);
    g_test_add_func("/wiring/scattering", test_scattering_between_outlets);
    g_test_add_func("/wiring/matched-line", test_matched_line);
    g_test_add_func("/wiring/conversion", test_conversion_needs_asymmetry);
    g_test_add_func("/wiring/real-lisns", test_real_lisns_keep_their_tolerance);
    g_test_add_func("/wiring/converters", test_converters_against_fourier_series);
    return test_end();
}

/* Each method gets what ngspice measures of a circuit that it does not know. */
#include "core/extract/harmonics.h"
#include "core/extract/method.h"
#include "core/predict/insertion.h"
#include "tests/support/spice.h"

#define REAL_LISN_CIRCUIT                                                                                      \
    "La dl sl 55u\nCa sl 0 1u\nCb dl l 100n\nRa l 0 1k\nLb dn sn 45u\nCc sn 0 1u\nCd dn n 82n\nRb n 0 1k\nCe " \
    "dl n 20p\n"
#define RECEIVER_CIRCUIT "Rl l 0 50\nRn n 0 50\n"

static const char *noisy(const char *rest)
{
    g_autofree char *circuit = g_strdup_printf(DEVICE_CIRCUIT "%s", "dc 0 ac 1 0", "dc 0 ac 0.6 40", rest);
    return g_intern_string(circuit);
}

static const char *quiet_device(void)
{
    g_autofree char *circuit = g_strdup_printf(DEVICE_CIRCUIT, "0", "0");
    return g_intern_string(circuit);
}

static const char *write_scan(const char *name, const char *circuit, bool with_phase)
{
    Sweep sweep = spice_sweep(circuit, "l n");
    g_autoptr(GString) text = g_string_new(with_phase ? "frequency_hz,l_dbuv,l_deg,n_dbuv,n_deg\n"
                                                      : "frequency_hz,cm_dbuv,dm_dbuv\n");
    for (size_t i = 0; i < SPICE_POINTS; i++) {
        QlComplex l = sweep.volts[0][i], n = sweep.volts[1][i];
        if (with_phase)
            g_string_append_printf(text, "%.15g,%.9f,%.9f,%.9f,%.9f\n", sweep.hz[i], ql_dbuv(cabs(l)),
                                   ql_degrees(l), ql_dbuv(cabs(n)), ql_degrees(n));
        else
            g_string_append_printf(text, "%.15g,%.9f,%.9f\n", sweep.hz[i], ql_dbuv(cabs(l + n) / 2),
                                   ql_dbuv(cabs(l - n)));
    }
    return scratch_write(name, text->str);
}

/* The arguments follow `extract`; the result goes into a project with the damped filter. */
#define extract(...)                                                                                     \
    extract_with(                                                                                        \
        run_cli("extract", __VA_ARGS__, "--project",                                                     \
                write_project("start.quietline", PI_DEVICE_JSON ", " DAMPED_FILTER_JSON ", " LISN_JSON), \
                "--output", scratch_path("result.quietline")))

static QlProject *extract_with(Run finished)
{
    g_auto(Run) run = finished;
    if (run.status != 0)
        g_error("%s", run.err);
    return load_project(scratch_path("result.quietline"));
}

static void assert_predicts(const QlProject *project, const char *circuit)
{
    Sweep truth = spice_sweep(circuit, "l n");
    g_autoptr(QlGrid) grid = ql_grid_new(truth.hz, SPICE_POINTS);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) prediction = ql_predict(solver, project, grid, QL_METHOD_FULL);
    for (size_t i = 0; i < 2 * (size_t)SPICE_POINTS; i++)
        g_assert_cmpfloat_with_epsilon(prediction->levels[0].upper_dbuv[i % 2][i / 2],
                                       ql_dbuv(cabs(truth.volts[i % 2][i / 2])), 0.1);
}

static void test_behind_lisn(void)
{
    g_autoptr(QlProject) project =
        extract("behind-lisn", "--impedance", spice_touchstone("device.s2p", quiet_device(), "dl dn"),
                "--voltages", write_scan("behind.csv", noisy(REAL_LISN_CIRCUIT RECEIVER_CIRCUIT), true),
                "--lisn", spice_touchstone("lisn.s4p", REAL_LISN_CIRCUIT, "dl l dn n"));
    assert_predicts(project, noisy(DAMPED_FILTER_CIRCUIT LISN_CIRCUIT));
}

static void test_socket(void)
{
    const char *coupler = "Ca dl l 100n\nRa l 0 1k\nCb dn n 100n\nRb n 0 1k\n";
    g_autofree char *quiet = g_strconcat(quiet_device(), coupler, NULL),
                    *loud = g_strconcat(noisy(coupler), RECEIVER_CIRCUIT, NULL);
    g_autoptr(QlProject) project = extract("socket", "--measured", spice_touchstone("socket.s2p", quiet, "l n"),
                                           "--noise", write_scan("noise.csv", loud, true));

    /* The socket's noise, through the filter the other way round, on a quiet LISN in the device's place. */
    g_autoptr(QlProject) mirrored = ql_project_copy(project);
    ql_terminal_replace(&mirrored->device, ql_terminal_copy(project->mains));
    ql_terminal_replace(&mirrored->mains, ql_terminal_new(QL_TERMINAL_LISN));
    assert_predicts(mirrored, noisy(DAMPED_FILTER_CIRCUIT LISN_CIRCUIT));

    g_autoptr(QlTerminal) lisn = ql_terminal_new(QL_TERMINAL_LISN);
    ql_terminal_replace(&project->device, g_steal_pointer(&lisn));
    ql_stages_move(project->filter, 0, 2);
    ql_stages_move(project->filter, 0, 1);
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path("reach.quietline"));
    g_assert_true(ql_project_save(project, location, NULL));
    g_auto(Run) reach = run_cli("outlet", scratch_path("reach.quietline"), "--mains-noise", "--csv");
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) expected = ql_predict(solver, mirrored, grid, QL_METHOD_FULL);
    g_assert_cmpfloat_with_epsilon(csv_cell(reach.out, "dm_dbuv", 100),
                                   expected->levels[0].upper_dbuv[QL_LINE_DM][100], 1e-6);
}

static void test_three_captures(void)
{
    /* The loaded records are triggered early and late, and one is repeated at yet another time. */
    g_autoptr(QlProject) project =
        extract("three-captures", "--switching", "201k", "--open",
                spice_transient("open.raw", WIRES_CIRCUIT, 3, 0.2e-6), "--l-loaded",
                spice_transient("l.raw", WIRES_CIRCUIT "Rx l 0 50\n", 3, 0.45e-6), "--l-loaded",
                spice_transient("l2.raw", WIRES_CIRCUIT "Rx l 0 50\n", 3, 1e-6), "--n-loaded",
                spice_transient("n.raw", WIRES_CIRCUIT "Rx n 0 50\n", 3, 0.1e-6));
    spice_transient("filtered.raw", DAMPED_FILTER_CIRCUIT, 1, 0);
    g_autoptr(QlProject) truth =
        project_of("'device': {'type': 'measured', 'emissions': {'file': 'filtered.raw', 'capture': "
                   "{'channels': [1, 2], 'periodic': true}}}, " LISN_JSON);
    g_autoptr(QlGrid) harmonics = ql_grid_new_sweep((QlSpan){400e3, 6e6}, 29, false);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) predicted = ql_predict_exactly(solver, project, harmonics, QL_METHOD_FULL, NULL),
                            read = ql_predict_exactly(solver, truth, harmonics, QL_METHOD_FULL, NULL);
    for (size_t i = 0; i < 2 * harmonics->count; i++)
        g_assert_cmpfloat_with_epsilon(predicted->levels[0].upper_dbuv[i % 2][i / 2],
                                       read->levels[0].upper_dbuv[i % 2][i / 2], 0.5);
}

static void test_known_parts_with_phase(void)
{
    const char *bare = write_scan("bare.csv", noisy(WIRES_CIRCUIT LISN_CIRCUIT), true);
    g_autoptr(QlProject) shunts =
        extract("known-part", "--bare", bare, "--cm-c", "100n", "--dm-c", "1u", "--with-cm",
                write_scan("cm.csv", noisy(WIRES_CIRCUIT LISN_CIRCUIT "Cx l 0 100n\nCy n 0 100n\n"), true),
                "--with-dm", write_scan("dm.csv", noisy(WIRES_CIRCUIT LISN_CIRCUIT "Cx l n 1u\n"), true));
    assert_predicts(shunts, noisy(DAMPED_FILTER_CIRCUIT LISN_CIRCUIT));
    g_autoptr(QlProject) series =
        extract("known-part", "--bare", bare, "--cm-l", "10m", "--dm-l", "200u", "--with-cm",
                write_scan("cm.csv", noisy(LISN_CIRCUIT "Lx dl l 10m\nLy dn n 10m\nKx Lx Ly 1\n"), true),
                "--with-dm", write_scan("dm.csv", noisy(LISN_CIRCUIT "Lx dl l 100u\nLy dn n 100u\n"), true));
    assert_predicts(series, noisy(DAMPED_FILTER_CIRCUIT LISN_CIRCUIT));
}

static void test_known_parts_without_phase(void)
{
    const char *filter = "'filter': [{'type': 'y_caps', 'c_l': '1n', 'c_n': '1n', 'esr': 1}, {'type': "
                         "'cm_choke', 'l_l': '200u', 'l_n': '200u', 'k': 0.95, 'epr': 500}]";
    Sweep truth =
        spice_sweep(noisy(LISN_CIRCUIT "C6 dl y1 1n\nR6 y1 0 1\nC7 dn y2 1n\nR7 y2 0 1\nL8 dl l 200u\nR8 dl l "
                                       "500\nL9 dn n 200u\nR9 dn n 500\nK1 L8 L9 0.95\n"),
                    "l n");
    g_auto(Run) run =
        run_cli("extract", "known-part", "--csv", "--asymmetry", "37", "--cm-l", "10m", "--dm-l", "200u",
                "--bare", write_scan("bare.csv", noisy(WIRES_CIRCUIT LISN_CIRCUIT), false), "--with-cm",
                write_scan("cm.csv", noisy(LISN_CIRCUIT "Lx dl l 10m\nLy dn n 10m\nKx Lx Ly 1\n"), false),
                "--with-dm", write_scan("dm.csv", noisy(LISN_CIRCUIT "Lx dl l 100u\nLy dn n 100u\n"), false),
                "--project", write_project("start.quietline", PI_DEVICE_JSON ", %s, " LISN_JSON, filter));
    /* The hidden device's 220 pF and 470 pF are 37 % off their mean. */
    assert_contains(run.err, "only bounds");
    for (guint i = 0; i < SPICE_POINTS; i++) {
        double cm = ql_dbuv(cabs(truth.volts[0][i] + truth.volts[1][i]) / 2),
               dm = ql_dbuv(cabs(truth.volts[0][i] - truth.volts[1][i]));
        g_assert_cmpfloat(csv_cell(run.out, "cm_low_dbuv", i), <=, cm);
        g_assert_cmpfloat(csv_cell(run.out, "cm_high_dbuv", i), >=, cm);
        g_assert_cmpfloat(csv_cell(run.out, "dm_low_dbuv", i), <=, dm);
        g_assert_cmpfloat(csv_cell(run.out, "dm_high_dbuv", i), >=, dm);
    }
}

static QlText harmonics_at(double hz, double fundamental_hz, double loss_db)
{
    double off_hz = remainder(hz, fundamental_hz);
    return ql_fixed(fmax(90 - 6 * pow(off_hz / 4.5e3, 2), 50) - loss_db, 3);
}

static QlText bare_harmonics(double hz)
{
    return harmonics_at(hz, 200e3, 0);
}

static QlText steady_harmonics(double hz)
{
    return harmonics_at(hz, 200e3, 12);
}

static QlText drifted_harmonics(double hz)
{
    return harmonics_at(hz, 203e3, 12);
}

static void test_known_part_compares_peak_with_peak(void)
{
    QlText (*const scans[])(double hz) = {bare_harmonics, steady_harmonics, drifted_harmonics};
    double least_ohm[3];
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        g_autofree char *text = scan_text("frequency_hz,cm_dbuv", (QlSpan){300e3, 1200e3}, 1001, scans[i]);
        const char *path = scratch_write(i ? "with.csv" : "bare.csv", text);
        if (i == 0)
            continue;
        g_auto(Run) run =
            run_cli("extract", "known-part", "--csv", "--cm-c", "22n", "--bare", scratch_path("bare.csv"),
                    "--with-cm", path, "--output", scratch_path("known.quietline"));
        g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "frequency_hz", 500), 600e3, 1);
        least_ohm[i] = csv_cell(run.out, "z_cm_low_ohm", 500);
    }
    g_assert_cmpfloat_with_epsilon(least_ohm[2] / least_ohm[1], 1, 0.02);
    g_autoptr(QlProject) project = load_project(scratch_path("known.quietline"));
    g_assert_cmpint(project->basis, ==, QL_BASIS_AS_BUILT);
    g_assert_cmpuint(project->device->survey->cases->len, ==, 2);
}

/* A harmonic of a quarter of a step of an 8-bit converter, under noise of one step. */
static void test_whole_record_is_used(void)
{
    const double rate_hz = 10e6, switching_hz = 100.3e3, step_volt = 1.0 / 128, small_volt = step_volt / 4;
    double floors_volt[2];
    for (int is_long = 0; is_long < 2; is_long++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(3);
        g_autoptr(QlCapture) capture = ql_capture_new(is_long ? 640000 : 6400, rate_hz, 2);
        for (size_t i = 0; i < 2 * capture->count; i++) {
            size_t sample = i / 2;
            double angle = QL_TAU * switching_hz * (double)sample / rate_hz;
            capture->volts[i % 2][sample] =
                (float)(step_volt * round((0.9 * cos(angle) + small_volt * cos(7 * angle + 1)) / step_volt +
                                          g_rand_double_range(random, -1.7, 1.7)));
        }
        g_auto(QlHarmonics) found = ql_harmonics_of(capture, 100e3, 20);
        floors_volt[is_long] = 0;
        for (size_t i = 0; i < found.count; i++)
            floors_volt[is_long] += found.floor_volt[i];
        if (is_long)
            g_assert_cmpfloat(cabs(found.volts[6][0] - ql_polar(small_volt / G_SQRT2, 180 / G_PI)), <,
                              0.03 * small_volt);
    }
    g_assert_cmpfloat(ql_db(floors_volt[0] / floors_volt[1]), >, 20);
}

static void assert_last_stage_is_the_filter(QlProject *project)
{
    g_array_remove_range(project->filter, 0, project->filter->len - 1);
    project->device->values[QL_VALUE_N_DBUV] = ql_dbuv(0.6);
    project->device->values[QL_VALUE_N_DEG] = 40;
    assert_predicts(project, noisy(DAMPED_FILTER_CIRCUIT LISN_CIRCUIT));
}

static void test_six_sweeps(void)
{
    const char *const nodes[] = {"dl", "dn", "l", "n"}, *files[6];
    for (int p = 0, count = 0; p < 4; p++) {
        for (int q = p + 1; q < 4; q++) {
            g_autoptr(GString) circuit = g_string_new(DAMPED_FILTER_CIRCUIT);
            for (int idle = 0; idle < 4; idle++)
                if (idle != p && idle != q)
                    g_string_append_printf(circuit, "Ridle%d %s 0 50\n", idle, nodes[idle]);
            g_autofree char *name = g_strdup_printf("%d%d.s2p", p, q),
                            *pair = g_strdup_printf("%s %s", nodes[p], nodes[q]);
            files[count++] = spice_touchstone(name, circuit->str, pair);
        }
    }
    g_autoptr(QlProject) project = extract("six-sweeps", "--s12", files[0], "--s13", files[1], "--s14",
                                           files[2], "--s23", files[3], "--s24", files[4], "--s34", files[5]);
    assert_last_stage_is_the_filter(project);
}

static void test_deembedding(void)
{
    const char *lisn = spice_touchstone("lisn.s4p", REAL_LISN_CIRCUIT, "dl dn l n");
    const char *whole =
        spice_touchstone("whole.s4p",
                         DAMPED_FILTER_CIRCUIT ".subckt lisn dl dn l n\n" REAL_LISN_CIRCUIT
                                               ".ends\nX1 dl dn p1 p2 lisn\nX2 l n p3 p4 lisn\n",
                         "p1 p2 p3 p4");
    g_autoptr(QlProject) project =
        extract("de-embed", "--whole", whole, "--device-side", lisn, "--mains-side", lisn, "--ports", "12-34");
    assert_last_stage_is_the_filter(project);
}

static void test_strip_undoes_cascade(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    for (int round = 0; round < 200; round++) {
        QlComplex terms[3][16];
        for (int i = 0; i < 32; i++)
            terms[i / 16][i % 16] =
                ql_polar(g_rand_double_range(random, 0.05, 0.45), g_rand_double_range(random, 0, 360));
        QlFourPort first = ql_four_port_from_matrix(terms[0]);
        ql_four_port_to_matrix(
            ql_four_port_strip(ql_four_port_cascade(first, ql_four_port_from_matrix(terms[1])), first),
            terms[2]);
        for (int i = 0; i < 16; i++)
            g_assert_cmpfloat(cabs(terms[2][i] - terms[1][i]), <, 1e-10);
    }
}

/* 0.5 % on the magnitude and 0.3 degrees on the phase. */
static const char *noisy_table(const char *part, guint32 seed)
{
    g_autofree char *circuit = g_strdup_printf("I1 0 a dc 0 ac 1\n%s", part);
    Sweep sweep = spice_sweep(circuit, "a");
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text = g_string_new("Frequency (Hz),Z (ohm),Phase (deg)\n");
    for (size_t i = 0; i < SPICE_POINTS; i++)
        g_string_append_printf(text, "%.9g,%.9g,%.9g\n", sweep.hz[i],
                               cabs(sweep.volts[0][i]) * g_rand_double_range(random, 0.995, 1.005),
                               ql_degrees(sweep.volts[0][i]) + g_rand_double_range(random, -0.3, 0.3));
    return scratch_write("part.csv", text->str);
}

#define assert_fitted(fitted, type, keys, ...) \
    assert_values(fitted, type, keys, __VA_ARGS__, sizeof(__VA_ARGS__) / sizeof(double))

static void assert_values(QlProject *fitted, const char *type, const char *keys, const double *values,
                          size_t count)
{
    g_autoptr(QlProject) project = fitted;
    const QlStage *stage = ql_stage_at(project->filter, project->filter->len - 1);
    g_auto(GStrv) names = g_strsplit(keys, " ", -1);
    g_assert_cmpstr(stage->type->key, ==, type);
    g_assert_cmpuint(g_strv_length(names), ==, count);
    for (size_t i = 0; i < count; i++) {
        double value = stage->values[ql_stage_param_index(stage->type, names[i])];
        g_assert_cmpfloat_with_epsilon((*names[i] == 'k' ? 1 - value : value) / values[i], 1, 0.01);
    }
}

static void test_fits(void)
{
    for (guint32 seed = 1; seed <= 3; seed++) {
        assert_fitted(extract("fit", "--file", noisy_table("C1 a b 220n\nR1 b c 0.08\nL1 c 0 12n\n", seed)),
                      "x_cap", "c esr esl", (double[]){220e-9, 0.08, 12e-9});
        assert_fitted(
            extract("fit", "--file", noisy_table("L1 a b 47u\nR1 b 0 12\nC1 a 0 25p\nR2 a 0 6k\n", seed)),
            "dm_choke", "l_l r epc epr", (double[]){47e-6, 12, 25e-12, 6e3});
    }
    const char *choke = spice_touchstone(
        "choke.s4p", "L1 a c 1m\nC1 a c 15p\nR1 a c 12k\nL2 b d 1m\nC2 b d 15p\nR2 b d 12k\nK1 L1 L2 0.99\n",
        "a c b d");
    assert_fitted(extract("fit", "--file", choke), "cm_choke", "l_l k epc epr",
                  (double[]){1e-3, 0.01, 15e-12, 12e3});
}

static QlProject *run_example(const QlExtractor *method)
{
    g_autoptr(GFile) folder = g_file_new_for_path(EXAMPLE_DIR);
    g_autoptr(QlInputs) inputs = ql_inputs_new_example(method, folder, NULL);
    g_autoptr(QlProject) start = load_project(drawn_flyback());
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlExtracted) result = ql_extract(inputs, start, solver, NULL);
    g_assert_no_error(result->error);
    return ql_project_ref(result->project);
}

static void test_examples_save_and_open(void)
{
    for (int i = 0; ql_extractors[i]; i++) {
        g_autoptr(QlProject) project = run_example(ql_extractors[i]);
        g_autofree char *text = ql_project_serialise(project, NULL);
        g_autoptr(QlProject) opened = load_project(scratch_write("saved.quietline", text));
        g_autoptr(QlVerdict) before = judge(project), after = judge(opened);
        g_assert_cmpint(before->margin_count, >, 0);
        g_assert_cmpfloat(before->margins[0].margin_db, ==, after->margins[0].margin_db);
    }
}

static double cm_loss_db(const QlProject *project, double source_ohm)
{
    g_autoptr(QlGrid) grid = ql_grid_new(&(double){201e3}, 1);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) last = ql_stages_copy(project->filter);
    g_array_remove_range(last, 0, last->len - 1);
    g_autoptr(QlScattering) s = ql_filter_scattering(solver, last, grid);
    return ql_insertion_loss_db(ql_mode_chain(ql_scattering_at(s, 0), QL_LINE_CM), source_ohm,
                                source_ohm == 50 ? 50 : 25);
}

static void test_saturation_and_datasheet(void)
{
    g_autoptr(QlProject) loaded = run_example(&ql_currents_method), sheet = run_example(&ql_datasheet_method),
                         whole = run_example(&ql_six_sweeps_method);
    double loss_db[5];
    for (int i = 0; i < 5; i++) {
        ql_stage_at(loaded->filter, 3)->values[0] = 25 * i;
        loss_db[i] = cm_loss_db(loaded, 50);
        g_assert_true(i == 0 || loss_db[i] < loss_db[i - 1]);
    }
    /* All three examples are of one filter. */
    g_assert_cmpfloat_with_epsilon(loss_db[0], cm_loss_db(whole, 50), 1e-3);
    g_assert_cmpfloat_with_epsilon(cm_loss_db(sheet, 50), loss_db[0], 0.06);
    g_assert_cmpfloat_with_epsilon(cm_loss_db(sheet, 5000), cm_loss_db(whole, 5000), 0.5);
    g_autoptr(QlVerdict) verdict = judge(sheet);
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_NOT_PROVEN);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/extract/behind-lisn", test_behind_lisn);
    g_test_add_func("/extract/socket", test_socket);
    g_test_add_func("/extract/three-captures", test_three_captures);
    g_test_add_func("/extract/known-parts-with-phase", test_known_parts_with_phase);
    g_test_add_func("/extract/known-parts-without-phase", test_known_parts_without_phase);
    g_test_add_func("/extract/six-sweeps", test_six_sweeps);
    g_test_add_func("/extract/de-embedding", test_deembedding);
    g_test_add_func("/extract/strip-undoes-cascade", test_strip_undoes_cascade);
    g_test_add_func("/extract/fits", test_fits);
    g_test_add_func("/extract/examples", test_examples_save_and_open);
    g_test_add_func("/extract/saturation-and-datasheet", test_saturation_and_datasheet);
    g_test_add_func("/extract/known-part-compares-peak-with-peak", test_known_part_compares_peak_with_peak);
    g_test_add_func("/extract/whole-record-is-used", test_whole_record_is_used);
    return test_end();
}

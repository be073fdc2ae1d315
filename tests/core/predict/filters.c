#include "core/io/spice/subcircuit.h"
#include "core/model/review.h"
#include "core/predict/insertion.h"
#include "tests/support/spice.h"

#define SYSTEM_JSON \
    "'frequencies': {'start': '150k', 'stop': '15M', 'points': 21}, " PI_DEVICE_JSON ", " LISN_JSON

static void assert_agrees_with_spice(QlProject *project)
{
    g_autoptr(QlPrediction) theirs = spice_prediction(project);
    ql_project_set_sweep(project, QL_SWEEP_LIST, theirs->grid);
    g_autoptr(QlPrediction) ours = predict(project);
    assert_predictions_agree(ours, theirs, 0.001, 100);
}

static void test_random_filters(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    int lumped_types = 0, checked = 0;
    while (ql_stage_types[lumped_types]->group < QL_GROUP_WIRING)
        lumped_types++;
    g_assert(lumped_types > 0);
    for (int round = 0; round < 120; round++) {
        g_autoptr(QlProject) project = project_of(SYSTEM_JSON);
        for (int i = 0; i < 3; i++) {
            QlStage stage = {ql_stage_types[(round + i * g_rand_int_range(random, 0, 99)) % lumped_types],
                             .unlinked = g_rand_boolean(random)};
            for (int k = 0; k < stage.type->param_count; k++) {
                const QlParam *param = &stage.type->params[k];
                if (!param->parasitic || g_rand_double(random) < 0.7)
                    ql_stage_set(&stage, k,
                                 param->choices
                                     ? g_rand_boolean(random)
                                     : ql_param_from_position(param, g_rand_double_range(random, 0, 0.7)));
            }
            for (int k = QL_MAX_PARAMS; round % 2 && k < QL_STAGE_VALUES; k++)
                stage.values[k] = g_rand_double_range(random, -0.2, 0.2);
            g_array_append_val(project->filter, stage);
        }
        if (!ql_project_validate(project, NULL))
            continue;
        assert_agrees_with_spice(project);
        checked++;
    }
    g_assert_cmpint(checked, >, 90);
}

static QlModeChain chain_of(const char *stages, QlLine mode, double hz)
{
    g_autoptr(QlProject) project = project_of(SYSTEM_JSON ", 'filter': [%s]", stages);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_grid_new(&hz, 1);
    g_autoptr(QlScattering) s = ql_filter_scattering(solver, project->filter, grid);
    return ql_mode_chain(ql_scattering_at(s, 0), mode);
}

static double loss_of(const char *stages, QlLine mode, double hz)
{
    return ql_insertion_loss_db(chain_of(stages, mode, hz), 50, 50);
}

/* What leaks past a pi filter by a mutual M between its capacitors is 2 w M / 50. */
static void test_coupling_sets_the_floor(void)
{
    const char *pi = "{'type': 'x_cap', 'c': '10u', 'esl': '10n', 'k_second': 0.05}, {'type': 'dm_choke', "
                     "'l_l': '10m', 'l_n': '10m'}, {'type': 'x_cap', 'c': '10u', 'esl': '10n'}";
    g_assert_cmpfloat_with_epsilon(loss_of(pi, QL_LINE_DM, 5e6), -ql_db(2 * QL_TAU * 5e6 * 0.5e-9 / 50), 0.01);
}

static void test_cancellation(void)
{
    /* With tracks equal to the ESL, what is left is half the capacitor's impedance without it (Kostov 3.3.2).
     */
    QlModeChain crossed =
        chain_of("{'type': 'crossed_x_caps', 'c': '1u', 'esl': '10n', 'l_track': '10n'}", QL_LINE_DM, 20e6);
    g_assert_cmpfloat_with_epsilon(cabs(crossed.through / crossed.chain.c), 1 / (QL_TAU * 20e6 * 2e-6), 1e-6);
    g_assert_cmpfloat(loss_of("{'type': 'tapped_cm_choke', 'l_l': '1m', 'l_n': '1m', 'k': 0.99, 'epc': '10p', "
                              "'c_tap': '40p', 'k_tap': 1}",
                              QL_LINE_CM, 20e6),
                      >,
                      40 + loss_of("{'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m', 'k': 0.99, 'epc': '10p'}",
                                   QL_LINE_CM, 20e6));
    g_assert_cmpfloat(
        loss_of("{'type': 'crossed_dm_choke', 'l_l': '1m', 'l_n': '1m', 'epc': '10p', 'c_diagonal': '10p'}",
                QL_LINE_DM, 20e6),
        >, 40 + loss_of("{'type': 'dm_choke', 'l_l': '1m', 'l_n': '1m', 'epc': '10p'}", QL_LINE_DM, 20e6));
}

static void test_pi_equivalent_and_impedances(void)
{
    QlModeChain chain = chain_of("{'type': 'x_cap', 'c': '100n'}, {'type': 'resistor', 'r_l': 3, 'r_n': 4}, "
                                 "{'type': 'x_cap', 'c': '10n'}",
                                 QL_LINE_DM, 1e6);
    QlComplex ohm[3], first = 1 / ql_complex(0, QL_TAU * 0.1), second = 10 * first;
    ql_pi_equivalent(chain, ohm);
    g_assert_cmpfloat(cabs(ohm[0] / first - 1) + cabs(ohm[1] / 7 - 1) + cabs(ohm[2] / second - 1), <, 1e-6);
    g_assert_cmpfloat(
        cabs(ql_input_impedance(chain, 50, false) * (1 / first + 1 / (7 + 1 / (1 / second + 0.02))) - 1), <,
        1e-6);
    g_assert_cmpfloat_with_epsilon(ql_minimum_loss_db(chain), ql_db(cabs(1 + 7 / second)), 1e-5);
}

static void test_measured_part_in_every_place(void)
{
    static const char *const places[][2] = {{"across", "'x_cap', 'c': '1n', 'esr': 30"},
                                            {"to_earth", "'y_caps', 'c_l': '1n', 'c_n': '1n', 'esr': 30"},
                                            {"n_to_earth", "'y_caps', 'c_n': '1n', 'esr': 30"},
                                            {"in_both", "'dm_choke', 'l_l': '10u', 'l_n': '10u', 'r': 30"},
                                            {"in_l", "'dm_choke', 'l_l': '10u', 'r': 30"}};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        spice_touchstone("part.s1p", i < 3 ? "R1 a b 30\nC1 b 0 1n\n" : "R1 a b 30\nL1 b 0 10u\n", "a");
        const char *system =
            "'frequencies': {'start': '200k', 'stop': '20M', 'points': 21}, " PI_DEVICE_JSON ", " LISN_JSON;
        g_autoptr(QlProject) measured =
            project_of("%s, 'filter': [{'type': 'part', 'place': '%s', 'impedance': {'file': 'part.s1p'}}]",
                       system, places[i][0]);
        g_autoptr(QlProject) lumped = project_of("%s, 'filter': [{'type': %s}]", system, places[i][1]);
        g_autoptr(QlPrediction) a = predict(measured), b = predict(lumped);
        assert_predictions_agree(a, b, 0.001, 100);
    }
}

static void test_netlist_stage(void)
{
    scratch_write("vendor.lib",
                  "\xef\xbb\xbf* Vendor library\r\n.PARAM CY = 3N3\r\n.SUBCKT CAP 1 2 PARAMS: C=1 "
                  "R={2*half}\r\n.param half=0.5\r\nC1 1 3 {C} ; film\r\nR1 3 2\r\n+ {R}\r\n.ENDS\r\n"
                  ".subckt F in_l out_l in_n out_n pe\r\nX1 in_l pe CAP C={CY}\r\nX2 in_n pe CAP PARAMS: C='CY "
                  "* 2/3'\r\nK1 La Lb 0.95\r\nLa in_l out_l 200uH Rpar=500\r\n"
                  "Lb in_n w 0.2m\r\nRb in_n w 0.0005MEG\r\nV1 w out_n 0\r\nX3 out_l out_n CAP C=47NF "
                  "R=2\r\n.ends F\r\n");
    g_autoptr(QlProject) netlist =
        project_of(SYSTEM_JSON ", 'filter': [{'type': 'netlist', 'file': 'vendor.lib', 'pins': ['IN_L', "
                               "'in_n', 'out_l', 'out_n', 'pe']}]");
    g_autoptr(QlProject) lumped = project_of(SYSTEM_JSON ", " DAMPED_FILTER_JSON);
    g_autoptr(QlPrediction) a = predict(netlist), b = predict(lumped);
    assert_predictions_agree(a, b, 1e-6, 100);
    assert_agrees_with_spice(netlist);
}

static QlFourPort solve_text(const char *text)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("part.lib", text);
    g_autoptr(QlPart) part = ql_part_read_subcircuit((QlModelChoice){.file = file}, NULL, NULL);
    g_assert_nonnull(part);
    return ql_netlist_solve(part->netlist, 1e6);
}

static void test_netlist_copies_globals_and_pin_names(void)
{
    QlFourPort plain = solve_text(".subckt s a b c d\nR1 a c 25\nR2 b d 1\nR3 a 0 30\n.ends\n");
    QlFourPort same =
        solve_text(".global g\n.subckt r p q\nR1 p q 100\n.ends\n.subckt leg p\nR1 p g 10\n.ends\n"
                   ".subckt s line1 line2 load1 load2\nX1 load1 line1 r m=4\nR2 load2 line2 1\n"
                   "X2 load1 leg\nR3 g 0 20\n.ends\n");
    g_assert_cmpfloat(cabs(plain.s11.a - same.s11.a) + cabs(plain.s21.b - same.s21.b), <, 1e-12);
}

static void test_netlist_refusals(void)
{
    static const char *const cases[][2] = {
        {"D1 a c diode", "bad.lib:2: “d1” is not supported"},
        {"R1 a c {missing}", "bad.lib:2: r1: the parameter “missing” is not defined"},
        {"L1 a c 1m\nK1 L1 L9 0.9", "bad.lib:3: there is no inductor l9"},
        {"X1 a b c d s", "holds itself"},
        {".param x={y} y={x}\nR1 a c {x}", "depends on itself"},
        {"C1 a c", "needs two nodes and one value"},
        {"L1 a c 1m\nL2 b e 1m\nC1 c d 1n", "bad.lib:3: the node “e” leads nowhere"},
        {"L1 a b 1m\nC2 c d 1n", "no mains current can pass"},
        {"R1 a c {2**3**2}", "cannot be read"},
        {"R1 a c 1 tc1=0.01 temp=100", "“temp” is not supported"},
        {"R1 a c 1/0", "no finite value"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(".subckt s a b c d\n%s\n.ends\n", cases[i][0]);
        g_autoptr(QlFile) file = ql_file_new_from_text("bad.lib", text);
        g_autoptr(GError) error = NULL;
        g_assert_null(ql_part_read_subcircuit((QlModelChoice){.file = file}, NULL, &error));
        assert_contains(error->message, cases[i][1]);
    }
}

static void test_side_checks(void)
{
    g_auto(Run) run = run_cli(
        "side-checks", "--csv",
        write_project("checks.quietline", PI_DEVICE_JSON
                      ", 'mains': {'type': 'pi', 'z_l': {}, 'z_n': {}}, 'settings': {'power': 100, "
                      "'lowest_voltage': 100}, "
                      "'filter': [{'type': 'x_cap', 'c': '1u', 'bleeder': '1M'}, {'type': 'dm_choke', 'l_l': "
                      "'1m', 'l_n': '1m', 'epr': 400}, {'type': 'y_caps', 'c_l': '2n', 'c_n': '4n'}]"));
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "value", 0), QL_TAU * 50 * 253 * 4e-9 * 1.2, 1e-7);
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "value", 1), 1.0015 * log(253 * G_SQRT2 / 60), 1e-3);
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "value", 2), 1 / (1 / 800.0 + 1e-6), 0.1);
    assert_contains(run.out, ",100,Ω,yes");

    g_auto(Run) partly =
        run_cli("side-checks", "--csv",
                write_project(
                    "partly.quietline", SYSTEM_JSON
                    ", 'filter': [{'type': 'y_caps', 'c_l': '22n'}, {'type': 'measured', 'file': '" EXAMPLE_DIR
                    "/simulated-0A.s4p', "
                    "'ports': {'device_l': 1, 'device_n': 2, 'mains_l': 3, 'mains_n': 4}}]"));
    g_assert_cmpfloat_with_epsilon(csv_cell(partly.out, "value", 0), QL_TAU * 50 * 253 * 22e-9 * 1.2, 1e-7);
}

static void test_touchstone_exports_read_back(void)
{
    const char *path = write_project("filter.quietline", SYSTEM_JSON ", " FILTER_JSON);
    g_autoptr(QlProject) lumped = load_project(path);
    for (int mixed = 0; mixed < 2; mixed++) {
        const char *name = mixed ? "filter.ts" : "filter.s4p";
        g_auto(Run) run =
            run_cli("export", path, "--as", mixed ? "mixed-mode" : "touchstone", "-o", scratch_path(name));
        g_assert_cmpint(run.status, ==, 0);
        g_autoptr(QlProject) read =
            project_of(SYSTEM_JSON ", 'filter': [{'type': 'measured', 'file': '%s', 'ports': {'device_l': 1, "
                                   "'device_n': 2, 'mains_l': 3, 'mains_n': 4}}]",
                       name);
        g_autoptr(QlPrediction) a = predict(lumped), b = predict(read);
        assert_predictions_agree(a, b, 1e-4, 100);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/filters/random-against-ngspice", test_random_filters);
    g_test_add_func("/filters/coupling", test_coupling_sets_the_floor);
    g_test_add_func("/filters/cancellation", test_cancellation);
    g_test_add_func("/filters/pi-equivalent", test_pi_equivalent_and_impedances);
    g_test_add_func("/filters/measured-part", test_measured_part_in_every_place);
    g_test_add_func("/filters/netlist", test_netlist_stage);
    g_test_add_func("/filters/netlist-copies-globals-and-pin-names", test_netlist_copies_globals_and_pin_names);
    g_test_add_func("/filters/netlist-refusals", test_netlist_refusals);
    g_test_add_func("/filters/side-checks", test_side_checks);
    g_test_add_func("/filters/touchstone-export", test_touchstone_exports_read_back);
    return test_end();
}

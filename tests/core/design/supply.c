/* What follows from a product's supply, and the words of a verdict. */
#include "core/design/guidance.h"
#include "core/design/headline.h"
#include "core/model/library.h"
#include "core/model/review.h"
#include "tests/support/support.h"

static QlHeadline headline_of(const QlProject *project)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlAnalysis) analysis = ql_analyse(solver, project, 0, NULL);
    return ql_headline(analysis, NULL, NULL);
}

static void test_new_projects(void)
{
    static const char *const against[] = {"CISPR 32 class B · 50 µH", "CISPR 32 class B · 50 µH",
                                          "CISPR 25 class 5"};
    for (QlSupply supply = 0; supply < QL_SUPPLY_COUNT; supply++) {
        g_autoptr(QlProject) project = ql_project_start(supply);
        g_auto(QlHeadline) headline = headline_of(project);
        g_assert_cmpint(headline.look, ==, QL_LOOK_NEUTRAL);
        assert_contains(headline.against, against[supply]);
        g_assert_cmpstr(headline.warning, ==, "");
        g_assert_cmpint(project->basis, ==, QL_BASIS_AS_BUILT);
    }
}

static void test_limit_on_the_wrong_lisn(void)
{
    g_autoptr(QlProject) project = project_of(PI_DEVICE_JSON ", " LISN_JSON ", 'limit': 'cispr25-5'");
    g_auto(QlHeadline) headline = headline_of(project);
    assert_contains(headline.warning, "5 µH");
}

static QlText flat_level(double hz)
{
    return ql_fixed(45.6, 1);
}

static void test_narrow_pass_looks_narrow(void)
{
    g_autofree char *scan = scan_text("frequency_hz,peak_dbuv", (QlSpan){150e3, 30e6}, 200, flat_level);
    scratch_write("flat.csv", scan);
    const char *const limits[] = {"cispr32-b", "cispr32-a"}, *const outcomes[] = {"NARROW PASS", "PASS"},
                      *const margins[] = {"+0.4 dB", "+14.4 dB"};
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        g_autoptr(QlProject) project = project_of(
            "'device': {'type': 'measured', 'emissions': {'file': 'flat.csv', 'holds_peaks': true}}, " LISN_JSON
            ", 'limit': '%s'",
            limits[i]);
        g_auto(QlHeadline) headline = headline_of(project);
        g_assert_cmpstr(headline.outcome, ==, outcomes[i]);
        g_assert_cmpstr(headline.margin, ==, margins[i]);
        g_assert_cmpint(headline.look, ==, i ? QL_LOOK_PASS : QL_LOOK_NARROW);
    }
}

static const char *comb_scan(const char *name, double offset_db)
{
    g_autoptr(GString) text = g_string_new("frequency_hz,l_avg_dbuv,n_avg_dbuv,l_qp_dbuv,n_qp_dbuv\n");
    for (int hz = 150000; hz <= 30000000; hz += 5000) {
        int dbuv = (int)offset_db + (hz % 65000 == 0 && hz < 3000000 ? 46 : 10);
        g_string_append_printf(text, "%d,%d,%d,%d,%d\n", hz, dbuv, dbuv, dbuv + 2, dbuv + 2);
    }
    return scratch_write(name, text->str);
}

#define STAGES_WITH(x)                                                                                      \
    "[{'type': 'y_caps', 'ref': 'C1', 'c_l': '1n', 'c_n': '1n'}, {'type': 'cm_choke', 'ref': 'L1', 'l_l': " \
    "'6.8m', 'l_n': '6.8m'}, {'type': 'x_cap', 'ref': 'C2', 'c': '" x "'}]"
#define SCANNED_PROJECT(more_scans, filter)                                                         \
    "'device': {'type': 'measured', 'emissions': [{'file': 'loud.csv', 'taken_with': " STAGES_WITH( \
        "100n") "}" more_scans "]}, 'filter': " filter ", " LISN_JSON ", 'limit': 'cispr32-b'"

/* 20 % more capacitance does not take 14 dB off. */
static void test_surprising_pass_is_questioned(void)
{
    comb_scan("loud.csv", 8);
    comb_scan("quiet.csv", -6);
    g_autoptr(QlProject) project = built_project_of(
        SCANNED_PROJECT(", {'file': 'quiet.csv', 'taken_with': " STAGES_WITH("120n") "}", STAGES_WITH("120n")));
    g_auto(QlHeadline) headline = headline_of(project);
    g_assert_cmpstr(headline.margin, ==, "+6.0 dB");
    g_assert_cmpint(headline.look, ==, QL_LOOK_NARROW);
    assert_contains(headline.warning, "same operating state");
}

static void test_shielded_scan_proves_nothing_on_the_board(void)
{
    comb_scan("loud.csv", -6);
    g_autoptr(QlProject) project = built_project_of(SCANNED_PROJECT("", STAGES_WITH("100n")));
    ql_project_move_filter(project, QL_BUILD_SHIELDED);
    g_auto(QlHeadline) shielded = headline_of(project);
    g_assert_cmpstr(shielded.outcome, ==, "PASS");

    g_autoptr(QlProject) moved = ql_project_copy(project);
    ql_project_move_filter(moved, QL_BUILD_OPEN);
    g_auto(QlHeadline) open = headline_of(moved);
    g_assert_cmpstr(open.outcome, ==, "NOT PROVEN");
    assert_contains(open.detail, "not confirmed");
}

static void test_another_supply_keeps_the_scans_as_they_were(void)
{
    comb_scan("loud.csv", -6);
    for (QlSupply supply = 0; supply < QL_SUPPLY_COUNT; supply++) {
        g_autoptr(QlProject) project = built_project_of(SCANNED_PROJECT("", STAGES_WITH("100n")));
        ql_project_change_supply(project, supply);
        g_auto(QlHeadline) headline = headline_of(project);
        g_assert_true(project->device->measured_on->lisn == ql_lisn_find("50uH"));
        g_assert_cmpint(strcmp(headline.outcome, "PASS") == 0, ==, supply == QL_SUPPLY_EARTHED);
    }
}

static void test_pass_on_the_wrong_lisn_is_not_plain_green(void)
{
    comb_scan("loud.csv", -6);
    for (int is_wrong = 0; is_wrong < 2; is_wrong++) {
        const char *model = is_wrong ? "5uH" : "50uH";
        g_autoptr(QlProject) project = built_project_of(
            "'device': {'type': 'measured', 'emissions': {'file': 'loud.csv'}, 'measured_on': {'type': 'lisn', "
            "'model': '%s'}}, 'mains': {'type': 'lisn', 'model': '%s'}, 'limit': 'cispr32-b'",
            model, model);
        g_auto(QlHeadline) headline = headline_of(project);
        g_assert_cmpint(headline.look, ==, is_wrong ? QL_LOOK_NARROW : QL_LOOK_PASS);
    }
}

static void test_drawn_pass_names_the_built_verdict(void)
{
    g_autoptr(QlProject) project = project_of(
        PI_DEVICE_JSON
        ", " LISN_JSON
        ", 'limit': 'cispr32-b', 'filter': [{'type': 'y_caps', 'c_l': '47n', 'c_n': '47n'}, {'type': "
        "'cm_choke', 'l_l': '30m', 'l_n': '30m', 'k': 0.99}, {'type': 'x_cap', 'c': '1u'}]");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlAnalysis) analysis = ql_analyse(solver, project, 0, NULL);
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autofree char *advice = ql_advise(solver, target, analysis->judgement);
    g_auto(QlHeadline) headline = ql_headline(analysis, advice, NULL);
    g_assert_cmpstr(headline.outcome, ==, "PASS");
    g_assert_cmpint(headline.look, ==, QL_LOOK_NARROW);
    assert_contains(headline.detail, "As built it is FAIL");
}

static QlText quiet_level(double hz)
{
    return ql_fixed(5, 0);
}

static void test_reservations_stand_beside_a_pass(void)
{
    static const struct {
        const char *header, *keys, *said;
        QlSpan span;
        size_t points;
    } cases[] = {{.header = "frequency_hz,l_peak_dbuv",
                  .keys = "",
                  .said = "Only one line",
                  .span = {150e3, 108e6},
                  .points = 300},
                 {.header = "frequency_hz,peak_dbuv",
                  .keys = ", 'accepted_gaps': [{'start': '30M', 'stop': '108M'}]",
                  .said = "is not judged",
                  .span = {150e3, 30e6},
                  .points = 300},
                 {.header = "frequency_hz,peak_dbuv",
                  .keys = "",
                  .said = "suggest a bandwidth",
                  .span = {150e3, 108e6},
                  .points = 100000}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *scan = scan_text(cases[i].header, cases[i].span, cases[i].points, quiet_level);
        scratch_write("bench.csv", scan);
        g_autoptr(QlProject) project =
            built_project_of("'device': {'type': 'measured', 'emissions': {'file': 'bench.csv', 'holds_peaks': "
                             "true}, 'measured_on': {'type': 'lisn', 'model': '5uH'}}, 'mains': {'type': "
                             "'lisn', 'model': '5uH'}, 'limit': 'cispr25-5'%s",
                             cases[i].keys);
        g_auto(QlHeadline) headline = headline_of(project);
        g_autofree char *text = g_strconcat(headline.detail, headline.warning, NULL);
        g_assert_cmpstr(headline.outcome, ==, "PASS");
        g_assert_cmpint(headline.look, ==, QL_LOOK_NARROW);
        assert_contains(text, cases[i].said);
    }
}

static void test_parts_on_offer(void)
{
    for (QlSupply supply = 0; supply < QL_SUPPLY_COUNT; supply++) {
        g_autoptr(QlLibrary) library = ql_library_generic(1, QL_BASIS_AS_BUILT, supply);
        bool has_y = false, has_ceramic = false;
        for (guint i = 0; i < library->parts->len; i++) {
            const QlStageType *type = g_array_index(library->parts, QlLibraryPart, i).stage.type;
            has_y |= type == &ql_y_caps_type;
            has_ceramic |= type == &ql_ceramic_type;
        }
        g_assert_cmpint(has_y, ==, supply != QL_SUPPLY_TWO_WIRE);
        g_assert_cmpint(has_ceramic, ==, supply == QL_SUPPLY_DC);
    }
}

/* The parts for DC are the same circuits as the general ones, which are checked against ngspice. */
static void test_dc_parts_as_drawn(void)
{
    static const char *const pairs[][2] = {
        {"'type': 'ceramic_cap', 'c': '10u', 'under_bias': 0.5, 'esr': '5m', 'esl': '1n'",
         "'type': 'x_cap', 'c': '5u', 'esr': '5m', 'esl': '1n'"},
        {"'type': 'electrolytic_cap', 'c': '100u', 'esr': 0.2, 'esl': '8n'",
         "'type': 'x_cap', 'c': '100u', 'esr': 0.2, 'esl': '8n'"},
        {"'type': 'inductor', 'l': '4.7u'", "'type': 'dm_choke', 'l_l': '4.7u', 'l_n': 0"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autoptr(QlProject) special = built_project_of("'basis': 'as-drawn', 'supply': 'dc', " PI_DEVICE_JSON
                                                        ", " LISN_JSON ", 'filter': [{%s}]",
                                                        pairs[i][0]),
                             general =
                                 project_of(PI_DEVICE_JSON ", " LISN_JSON ", 'filter': [{%s}]", pairs[i][1]);
        g_autoptr(QlPrediction) a = predict(special), b = predict(general);
        assert_predictions_agree(a, b, 1e-6, 100);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/supply/new-projects", test_new_projects);
    g_test_add_func("/supply/wrong-lisn", test_limit_on_the_wrong_lisn);
    g_test_add_func("/supply/narrow-pass", test_narrow_pass_looks_narrow);
    g_test_add_func("/supply/surprising-pass", test_surprising_pass_is_questioned);
    g_test_add_func("/supply/out-of-the-shield", test_shielded_scan_proves_nothing_on_the_board);
    g_test_add_func("/supply/another-supply", test_another_supply_keeps_the_scans_as_they_were);
    g_test_add_func("/supply/pass-on-the-wrong-lisn", test_pass_on_the_wrong_lisn_is_not_plain_green);
    g_test_add_func("/supply/drawn-pass", test_drawn_pass_names_the_built_verdict);
    g_test_add_func("/supply/reservations", test_reservations_stand_beside_a_pass);
    g_test_add_func("/supply/parts-on-offer", test_parts_on_offer);
    g_test_add_func("/supply/dc-parts", test_dc_parts_as_drawn);
    return test_end();
}

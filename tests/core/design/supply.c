/* What follows from a product's supply, and the words of a verdict. */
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
    g_test_add_func("/supply/parts-on-offer", test_parts_on_offer);
    g_test_add_func("/supply/dc-parts", test_dc_parts_as_drawn);
    return test_end();
}

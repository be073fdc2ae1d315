/* The range as built, against circuits that are solved exactly and that it is not told of. */
#include "core/built/explain.h"
#include "core/built/range.h"
#include "core/design/search.h"
#include "core/io/table/limit_file.h"
#include "tests/support/support.h"

#define LINES "frequency_hz,l_peak_dbuv,n_peak_dbuv"
#define TRUE_DEVICE                                                                                           \
    "'device': {'type': 'pi', 'z_l': {'r': 20, 'l': '300n', 'c': '90p'}, 'z_n': {'r': 20, 'l': '300n', 'c': " \
    "'70p'}, 'z_t': {'r': 0.8, "                                                                              \
    "'l': '200n', 'c': '20u'}, 'v_l': {'dbuv': 90, 'deg': 0}, 'v_n': {'dbuv': 90, 'deg': 25}}"
#define RATED(x)                                                                                              \
    "{'type': 'y_caps', 'c_l': '1n', 'c_n': '1n'}, {'type': 'cm_choke', 'l_l': '10m', 'l_n': '10m', 'core': " \
    "'mnzn'}, {'type': 'x_cap', 'c': '" x "'}"
#define REAL(x)                                                                                           \
    "{'type': 'y_caps', 'c_l': '0.93n', 'c_n': '1.02n', 'esr': 0.3, 'esl': '12n'}, {'type': 'cm_choke', " \
    "'l_l': '11m', 'l_n': '11m', "                                                                        \
    "'leakage': '95u', 'epc': '8p', 'epr': '60k'}, {'type': 'x_cap', 'c': '" x "', 'esr': 0.06, 'esl': '11n'}"
#define PROJECT_OF                                                                                      \
    "'device': {'type': 'measured', 'impedance': {'preset': 'flyback'}, 'emissions': [%s]}, 'filter': " \
    "[%s], " LISN_JSON ", 'limit': 'cispr32-b'"
#define HUGE_STAGES "{'type': 'y_caps', 'c_l': '47n', 'c_n': '47n'}, " RATED("2u")
#define BARE_SCAN "{'file': 'bare.csv', 'holds_peaks': true}"
#define FITTED_SCAN "{'file': 'fitted.csv', 'holds_peaks': true, 'taken_with': [" RATED("220n") "]}"

static void scan_product(double fitted_offset_db)
{
    g_free(scan_through("bare.csv", TRUE_DEVICE, "", LINES, 0));
    g_free(scan_through("fitted.csv", TRUE_DEVICE, REAL("220n"), LINES, fitted_offset_db));
}

static QlJudgement *judgement_of(QlSolver *solver, const char *scans, const char *filter, const char *more)
{
    g_autoptr(QlProject) project = built_project_of(PROJECT_OF "%s", scans, filter, more);
    return ql_judge_project(solver, project, false, NULL);
}

static void test_each_scan_narrows_the_range(void)
{
    g_autoptr(QlProject) truth = project_of("'frequencies': {'list': ['150k', '400k']}, " TRUE_DEVICE
                                            ", 'filter': [" REAL("470n") "], " LISN_JSON);
    g_autoptr(QlPrediction) true_levels = predict(truth);
    g_autoptr(QlSolver) solver = ql_solver_new();
    scan_product(0);
    double widths_db[2] = {0};
    for (int i = 0; i < 2; i++) {
        g_autoptr(QlJudgement) judgement =
            judgement_of(solver, i ? BARE_SCAN ", " FITTED_SCAN : BARE_SCAN, RATED("470n"), "");
        g_autoptr(QlPrediction) range =
            ql_predict_whole_range(solver, ql_judgement_state(judgement, 0)->project, true_levels->grid);
        for (size_t k = 0; k < 2; k++) {
            /* This noise is all DM, which is the lower bound itself; a scan repeats to about 0.5 dB. */
            g_assert_cmpfloat(ql_worse_line(range->levels->lower_dbuv, k) - 0.5, <,
                              ql_worse_line(true_levels->levels->upper_dbuv, k));
            g_assert_cmpfloat(ql_worse_line(range->levels->upper_dbuv, k), >,
                              ql_worse_line(true_levels->levels->upper_dbuv, k));
            widths_db[i] +=
                (ql_worse_line(range->levels->upper_dbuv, k) - ql_worse_line(range->levels->lower_dbuv, k)) / 2;
        }
        g_assert_cmpuint(judgement->cautions->len, ==, 0);
    }
    g_assert_cmpfloat(widths_db[1], <, widths_db[0] - 3);
}

/* No passive filter of this kind makes the product 40 dB louder. */
static void test_contradiction_is_said(void)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    scan_product(70);
    g_autoptr(QlJudgement) judgement = judgement_of(solver, BARE_SCAN ", " FITTED_SCAN, RATED("470n"), "");
    const QlPrediction *range = ql_judgement_state(judgement, 0)->prediction;
    size_t point = ql_nearest_index(range->grid->hz, range->grid->count, 5e6);
    assert_notes_contain(judgement->verdict->reasons, "No plausible product explains");
    g_assert_cmpfloat(range->levels->upper_dbuv[QL_LINE_L][point] - range->levels->lower_dbuv[QL_LINE_L][point],
                      >, 20);
}

static void test_outcome_follows_the_chance(void)
{
    int seen[3] = {0};
    double last_db = NAN;
    for (int offset_db = -30; offset_db <= 45; offset_db += 5) {
        g_free(scan_through("bare.csv", TRUE_DEVICE, "", "frequency_hz,l_qp_dbuv,n_qp_dbuv", offset_db));
        g_autoptr(QlProject) project = built_project_of(PROJECT_OF, BARE_SCAN, RATED("220n"));
        g_autoptr(QlFile) file =
            ql_file_new_from_text("limit.csv", "frequency_hz,qp_dbuv\n150e3,60\n30e6,60\n");
        g_autoptr(QlLimit) limit = ql_limit_read(file, &(QlTableOptions){0}, QL_DETECTOR_QP, NULL);
        ql_project_set_limit(project, limit);
        g_autoptr(QlVerdict) verdict = judge(project);
        g_assert_cmpint(verdict->outcome, ==,
                        verdict->chance >= 0.95   ? QL_OUTCOME_PASS
                        : verdict->chance <= 0.05 ? QL_OUTCOME_FAIL
                                                  : QL_OUTCOME_NOT_PROVEN);
        g_assert_cmpfloat(verdict->expected_margin_db, >, verdict->margins[0].margin_db);
        g_assert_false(fabs(last_db - 5 - verdict->margins[0].margin_db) > 0.05);
        last_db = verdict->margins[0].margin_db;
        seen[verdict->outcome]++;
    }
    g_assert_true(seen[0] > 0 && seen[1] > 0 && seen[2] > 0);
}

static void test_range_glides(void)
{
    scan_product(0);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) project = built_project_of(PROJECT_OF, BARE_SCAN ", " FITTED_SCAN, RATED("240n"));
    double last_db = NAN;
    for (int step = 0; step < 40; step++) {
        g_autoptr(QlProject) moved = ql_project_copy(project);
        ql_stage_set(ql_stage_at(moved->filter, 2), 0, 240e-9 * pow(1.02, step));
        g_autoptr(QlJudgement) judgement = ql_judge_project(solver, moved, true, NULL);
        g_assert_false(fabs(judgement->verdict->margins[0].margin_db - last_db) > 0.3);
        last_db = judgement->verdict->margins[0].margin_db;
        ql_cache_sweep(solver->cache);
    }
}

static void test_bigger_parts_meet_the_bypass(void)
{
    const char *huge = HUGE_STAGES ", " HUGE_STAGES ", " HUGE_STAGES;
    scan_product(0);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) open = judgement_of(solver, BARE_SCAN, huge, ""),
                           shielded = judgement_of(solver, BARE_SCAN, huge, ", 'build': 'shielded'"),
                           drawn = judgement_of(solver, BARE_SCAN, huge, ", 'basis': 'as-drawn'"),
                           small = judgement_of(solver, BARE_SCAN, "{'type': 'x_cap', 'c': '100n'}", "");
    g_autoptr(QlExplanation) limited = ql_explain(solver, open), unsure = ql_explain(solver, small);
    assert_contains(limited->floor, "Bigger parts will not help");
    assert_contains(limited->unknown, "gets round the filter");
    g_assert_null(unsure->floor);
    g_assert_null(ql_explain(solver, drawn));
    g_assert_cmpfloat_with_epsilon(shielded->verdict->expected_margin_db - open->verdict->expected_margin_db,
                                   21, 1);
    g_assert_cmpfloat(drawn->verdict->margins[0].margin_db, >, shielded->verdict->expected_margin_db);
}

/* With all stated, no tolerance and a filter far weaker than the path round it, the two bases agree. */
static void test_stated_values_are_kept(void)
{
    g_autoptr(QlProject) built = built_project_of(
                             "'build': 'shielded', " PI_DEVICE_JSON
                             ", 'filter': [{'type': 'x_cap', 'c': '10n', 'esr': 3, 'esl': 0}], " LISN_JSON
                             ", 'limit': 'cispr32-b', 'settings': {'c_tolerance': 0, 'stray_tolerance': 0}"),
                         drawn = ql_project_copy(built);
    drawn->basis = QL_BASIS_AS_DRAWN;
    g_autoptr(QlVerdict) range = judge(built), exact = judge(drawn);
    g_assert_cmpfloat_with_epsilon(range->expected_margin_db, exact->margins[0].margin_db, 0.4);
    g_assert_cmpfloat_with_epsilon(range->margins[0].margin_db, exact->margins[0].margin_db, 1.5);
}

static QlText falling(double hz)
{
    return ql_fixed(82 - 18 * log10(hz / 150e3), 2);
}

static void test_search_works_to_the_built_margin(void)
{
    g_autofree char *scan = scan_text("frequency_hz,peak_dbuv", (QlSpan){150e3, 30e6}, 200, falling);
    scratch_write("bare.csv", scan);
    g_autoptr(QlProject) project = built_project_of(PROJECT_OF ", 'settings': {'margin_db': 2}", BARE_SCAN, "");
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlLibrary) library = ql_library_generic(1, QL_BASIS_AS_BUILT, QL_SUPPLY_EARTHED);
    g_autoptr(QlProposals) found = ql_search(target, (QlSearch){.library = library, .stages = 3});
    g_assert_true(found->meets_margin);
    g_assert_cmpuint(found->candidates->len, >, 2);
    g_autoptr(GPtrArray) chokes = ql_notes_new();
    for (guint i = 0; i < found->candidates->len; i++) {
        const QlCandidate *candidate = ql_candidate_at(found, i);
        g_autoptr(QlProject) chosen = ql_project_with_filter(project, candidate->filter);
        g_autoptr(QlVerdict) verdict = judge(chosen);
        g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_PASS);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, candidate->margin_db, 1e-9);
        for (guint k = 0; k < candidate->filter->len; k++)
            if (ql_stage_at(candidate->filter, k)->type == &ql_cm_choke_type)
                ql_note(chokes, "%g", ql_stage_at(candidate->filter, k)->values[0]);
    }
    g_assert_cmpuint(chokes->len, >, 1);
}

static QlOutcome outcome_of(const char *scans, const char *filter)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) judgement = judgement_of(solver, scans, filter, "");
    return judgement->verdict->outcome;
}

static void write_flat(const char *name, const char *columns, const char *cells)
{
    g_autoptr(GString) text = g_string_new("frequency_hz,");
    g_string_append(text, columns);
    for (int hz = 150000; hz <= 30000000; hz += 50000)
        g_string_append_printf(text, "\n%d,%s", hz, cells);
    scratch_write(name, text->str);
}

#define X_CAP(ref, c) "{'type': 'x_cap', 'ref': '" ref "', 'c': '" c "'}"
#define TAKEN(file, stages) "{'file': '" file "', 'holds_peaks': true, 'taken_with': [" stages "]}"

static void test_a_scan_speaks_only_for_what_it_saw(void)
{
    write_flat("both.csv", "l_dbuv,n_dbuv", "38,58");
    write_flat("l.csv", "l_dbuv", "38");
    write_flat("near.csv", "l_dbuv", "45.5");
    write_flat("near-both.csv", "l_dbuv,n_dbuv", "45.5,45.5");
    write_flat("dm.csv", "dm_dbuv", "80");
    g_assert_cmpint(outcome_of(TAKEN("l.csv", X_CAP("C1", "230n")), X_CAP("C1", "230n")), ==, QL_OUTCOME_PASS);
    g_assert_cmpint(outcome_of(TAKEN("both.csv", X_CAP("C1", "220n")) "," TAKEN("l.csv", X_CAP("C1", "230n")),
                               X_CAP("C1", "230n")),
                    ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(outcome_of(TAKEN("both.csv", X_CAP("C1", "100n")) "," TAKEN("l.csv", X_CAP("C1", "230n")),
                               X_CAP("C1", "240n")),
                    ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(outcome_of(TAKEN("near.csv", X_CAP("C1", "1u")), X_CAP("C1", "1u")), ==,
                    QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(outcome_of(TAKEN("near-both.csv", X_CAP("C1", "1u")), X_CAP("C1", "1u")), ==,
                    QL_OUTCOME_PASS);
    g_assert_cmpint(outcome_of(TAKEN("near-both.csv", X_CAP("C1", "1u")), X_CAP("C2", "1u")), ==,
                    QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(outcome_of(TAKEN("near-both.csv", X_CAP("C1", "1u")) "," TAKEN("dm.csv", X_CAP("C1", "1u")),
                               X_CAP("C1", "1u")),
                    ==, QL_OUTCOME_NOT_PROVEN);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/built/each-scan-narrows-the-range", test_each_scan_narrows_the_range);
    g_test_add_func("/built/contradiction-is-said", test_contradiction_is_said);
    g_test_add_func("/built/outcome-follows-the-chance", test_outcome_follows_the_chance);
    g_test_add_func("/built/range-glides", test_range_glides);
    g_test_add_func("/built/bigger-parts-meet-the-bypass", test_bigger_parts_meet_the_bypass);
    g_test_add_func("/built/stated-values-are-kept", test_stated_values_are_kept);
    g_test_add_func("/built/search-works-to-the-built-margin", test_search_works_to_the_built_margin);
    g_test_add_func("/built/a-scan-speaks-only-for-what-it-saw", test_a_scan_speaks_only_for_what_it_saw);
    return test_end();
}

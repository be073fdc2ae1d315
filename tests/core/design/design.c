#include "core/design/by_hand.h"
#include "core/design/guidance.h"
#include "core/design/optimise.h"
#include "core/design/search.h"
#include "core/design/tolerance.h"
#include "core/io/parts/library_file.h"
#include "tests/support/spice.h"

#define QUIETER_DEVICE_JSON                    \
    "'device': {'type': 'pi', " IMPEDANCE_JSON \
    ", 'v_l': {'dbuv': 104}, 'v_n': {'dbuv': 103, 'deg': 12}}, " LISN_JSON ", 'limit': 'cispr32-b'"

typedef struct {
    double measure, price, margin_db;
} Best;

/* Plain enumeration, by the verdict's own code. */
static void enumerate(QlProject *project, const QlLibrary *library, QlSearch search, Best sums, Best *best,
                      double *nearest_db)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    if (ql_leakage_a(solver, project) > project->settings[QL_SETTING_LEAKAGE_A])
        return;
    g_autoptr(QlVerdict) verdict = judge(project);
    g_autoptr(QlPrediction) prediction = ql_predict_thoroughly(solver, project);
    sums.margin_db = INFINITY;
    for (size_t i = 0; i < prediction->grid->count; i++)
        for (QlDetector detector = QL_DETECTOR_QP; detector <= QL_DETECTOR_AVG; detector++)
            sums.margin_db = fmin(sums.margin_db,
                                  ql_limit_at(project->limit, detector, prediction->grid->hz[i]) -
                                      ql_worse_line(ql_prediction_levels(prediction, detector)->upper_dbuv, i));
    g_assert_true(sums.margin_db < 0 || fabs(verdict->margins[0].margin_db - sums.margin_db) < 1e-9);
    *nearest_db = fmax(*nearest_db, sums.margin_db);
    double lead = fabs(sums.measure - best->measure) > 1e-6 ? best->measure - sums.measure
                  : fabs(sums.price - best->price) > 1e-6   ? best->price - sums.price
                                                            : sums.margin_db - best->margin_db;
    if (sums.margin_db >= project->settings[QL_SETTING_MARGIN_DB] && lead > 0)
        *best = sums;
    for (guint i = 0; (int)project->filter->len < search.stages && i < library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(library, i);
        g_array_append_vals(project->filter, &part->stage, 1);
        enumerate(project, library, search,
                  (Best){sums.measure + (double[]){1, part->price, part->volume_cm3}[search.ranking],
                         sums.price + part->price},
                  best, nearest_db);
        g_array_set_size(project->filter, project->filter->len - 1);
    }
}

static void test_search_equals_brute_force(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    g_autoptr(QlLibrary) generic = ql_library_generic(1, QL_BASIS_AS_DRAWN, QL_SUPPLY_EARTHED);
    int passing = 0;
    for (int round = 0; round < 9; round++) {
        g_autoptr(QlProject) project =
            load_project(round % 2 ? drawn_flyback() : REFERENCE_DIR "/lab-lines.quietline");
        g_autoptr(QlLibrary) library = ql_library_new("small");
        g_autoptr(QlLimit) limit = ql_limit_find("cispr32-b", NULL);
        ql_project_set_limit(project, limit);
        g_array_set_size(project->filter, 0);
        for (int i = 0; i < 5; i++) {
            QlLibraryPart part =
                *ql_library_part(generic, g_rand_int_range(random, 0, 6) + ((int[]){1, 7, 16, 16, 24})[i]);
            part.name = g_strdup(part.name);
            g_array_append_val(library->parts, part);
        }
        QlSearch search = {library, 3 + (round == 1), (QlRanking)(round % 3)};
        g_autoptr(QlTarget) target = ql_target_new(project, NULL);
        g_autoptr(QlProposals) found = ql_search(target, search);
        Best best = {INFINITY};
        double nearest_db = -INFINITY;
        enumerate(project, library, search, (Best){0}, &best, &nearest_db);

        passing += found->meets_margin;
        g_assert_cmpint(found->meets_margin, ==, isfinite(best.measure));
        g_assert_cmpfloat_with_epsilon(ql_candidate_at(found, 0)->margin_db,
                                       found->meets_margin ? best.margin_db : nearest_db, 1e-6);
        if (!found->meets_margin)
            assert_notes_contain(found->notes, "Nothing found");
    }
    g_assert_true(passing >= 2 && passing <= 8);
}

static void test_designed_filter_holds_in_ngspice(void)
{
    const char *const methods[] = {"library", "optimise"};
    const char *choke =
        "{'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m', 'k': 0.995, 'r': 0.1, 'epc': '8p', 'epr': '18k'}";
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        g_auto(Run) run = run_cli(
            "design",
            write_project("noisy.quietline",
                          QUIETER_DEVICE_JSON ", 'filter': [%s, {'type': 'y_caps', 'c_l': '1n', 'c_n': '1n', "
                                              "'esl': '6n'}, %s, {'type': 'x_cap', 'c': '100n', 'esl': '9n'}]",
                          choke, choke),
            "--method", methods[i], "--margin", "4", "--max-leakage", "0.3m", "--output",
            scratch_path("designed.quietline"));
        g_assert_cmpint(run.status, ==, 0);
        g_autoptr(QlProject) designed = load_project(scratch_path("designed.quietline"));
        g_autoptr(QlPrediction) spice = spice_prediction(designed);
        g_autoptr(QlVerdict) verdict = ql_judge(designed, spice);
        g_assert_cmpfloat(verdict->margins[0].margin_db, >=, 4);
        double to_earth_f = 0;
        for (guint k = 0; k < designed->filter->len; k++)
            to_earth_f += ql_stage_at(designed->filter, k)->type == &ql_y_caps_type
                              ? ql_stage_at(designed->filter, k)->values[0]
                              : 0;
        g_assert_cmpfloat(QL_TAU * 50 * 253 * to_earth_f, <=, 0.3e-3);
    }
}

static void test_asymmetric_beats_symmetric(void)
{
    g_autoptr(QlProject) project = load_project(EXAMPLE_DIR "/asymmetric.quietline");
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlProposals) found = ql_optimise(target, (QlOptimisation){QL_SERIES_NONE, true, 3}),
                           again = ql_optimise(target, (QlOptimisation){QL_SERIES_NONE, true, 3});
    const QlCandidate *symmetric = ql_candidate_at(found, 0), *asymmetric = symmetric + 1;
    g_test_message("%s: %.2f dB; %s: %.2f dB", symmetric->name, symmetric->margin_db, asymmetric->name,
                   asymmetric->margin_db);
    g_assert_cmpfloat(asymmetric->margin_db, >, symmetric->margin_db + 1);
    g_assert_cmpfloat(asymmetric->margin_db, ==, ql_candidate_at(again, 1)->margin_db);
    g_assert_cmpfloat(asymmetric->worst_margin_db, <, asymmetric->margin_db);
    for (guint i = 0; i < project->filter->len; i++) {
        const double *even = ql_stage_at(symmetric->filter, i)->values,
                     *uneven = ql_stage_at(asymmetric->filter, i)->values;
        g_assert_cmpfloat_with_epsilon((uneven[0] + uneven[1]) / (even[0] + even[1]), 1, 5e-4);
    }
}

static void test_locks_and_ratings(void)
{
    spice_touchstone("whole.s4p", DAMPED_FILTER_CIRCUIT, "dl dn l n");
    const char *path = scratch_write("parts.csv", "# mine\nName;Type;C;L;k;Rated current;Price;File\n\"big; "
                                                  "weak\";cm_choke;;47m;0,995;0,5;1\nstrong;cm_choke;;22m;0,"
                                                  "995;4;2\nx;x_cap;470n\nbox;;;;;;9;whole.s4p\n");
    g_autoptr(GFile) location = g_file_new_for_path(path), folder = g_file_get_parent(location);
    g_autoptr(QlLibrary) library = ql_library_load(location, NULL, NULL),
                         measured = ql_library_load(folder, NULL, NULL);
    g_assert_cmpstr(ql_library_part(library, 0)->name, ==, "big; weak");
    g_assert_cmpfloat(ql_library_part(library, 1)->stage.values[1], ==, 22e-3);
    g_assert_cmpstr(ql_library_part(measured, measured->parts->len - 1)->name, ==, "whole.s4p");

    g_autoptr(QlProject) project =
        project_of(QUIETER_DEVICE_JSON ", 'filter': [{'type': 'y_caps', 'c_l': '4.7n', 'c_n': '4.7n', "
                                       "'locked': true}, {'type': 'x_cap', 'c': '1n'}]");
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlProposals) found = ql_search(target, (QlSearch){library, 3});
    g_assert_true(found->meets_margin);
    for (guint i = 0; i < found->candidates->len; i++) {
        g_assert_true(ql_stage_at(ql_candidate_at(found, i)->filter, 0)->locked);
        /* The box has no data from 150 to 200 kHz. */
        g_assert_false(strstr(ql_candidate_at(found, i)->name, "weak") ||
                       strstr(ql_candidate_at(found, i)->name, "box"));
    }
    g_auto(Run) bad =
        run_cli("design", drawn_flyback(), "--library", scratch_write("bad.csv", "name,type,l\nx,x_cap,1m\n"));
    assert_contains(bad.err, "bad.csv:2: “l”");

    g_autoptr(QlFile) titled =
                          ql_file_new_from_text("a.csv", "Stock list\nname,type,c,maker\nx,x_cap,1u,any\n"),
                      uncoupled = ql_file_new_from_text("b.csv", "name,type,l,k\nx,cm_choke,1m,0\n");
    g_autoptr(GError) error = NULL;
    g_autoptr(QlLibrary) stock = ql_library_read(titled, NULL);
    assert_notes_contain(stock->notes, "“maker” is not used");
    g_assert_null(ql_library_read(uncoupled, &error));
    assert_contains(error->message, "b.csv:2: A CM choke has no coupling");
}

static void test_by_hand(void)
{
    g_autoptr(QlProject) project = project_of(
        "'device': {'type': 'pi', 'z_l': {}, 'z_n': {}, 'v_l': {'dbuv': 100}, 'v_n': {'dbuv': 100}}, " LISN_JSON
        ", 'limit': 'cispr32-a'");
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlHandDesign) design = ql_design_by_hand(target, solver);
    double required_db = 100 - 66 + 6 + QL_DB_OF_TWO;
    g_assert_cmpfloat_with_epsilon(design->required_db[0][0], required_db, 1e-4);
    g_assert_cmpfloat_with_epsilon(design->corner_hz[0], 150e3 / pow(10, required_db / 40), 1);
    g_assert_true(isnan(design->corner_hz[1]));
    g_assert_cmpfloat_with_epsilon(ql_stage_at(design->filter, 0)->values[0], 6.8e-9, 1e-15);
    g_assert_cmpfloat_with_epsilon(ql_stage_at(design->filter, 1)->values[0], 22e-3, 1e-9);
}

/* Far above its corner an ideal capacitor's level is inverse to its value, so the share that passes is known.
 */
static void test_tolerances(void)
{
    g_autoptr(QlProject) project = project_of(
        "'frequencies': {'list': ['1M']}, 'device': {'type': 'pi', 'z_t': {'r': 1000}, 'v_l': {'dbuv': "
        "120}}, " LISN_JSON ", 'limit': 'cispr32-b', 'filter': [{'type': 'x_cap', 'c': '1u'}]");
    double *c_f = ql_stage_at(project->filter, 0)->values;
    *c_f = 1 / (QL_TAU * 1e6 * 1000 * 2 * ql_volt(46)) / 0.9;
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlSpread) spread = ql_spread_new(target, project->filter, 4000, 1, NULL),
                        again = ql_spread_new(target, project->filter, 4000, 1, NULL);
    g_assert_cmpfloat_with_epsilon(spread->passing / 4000.0, 0.75, 0.025);
    g_assert_cmpuint(spread->passing, ==, again->passing);
    g_assert_cmpfloat_with_epsilon(spread->highest_dbuv[0] - spread->lowest_dbuv[0], ql_db(1.2 / 0.8), 0.02);
}

static void test_guidance(void)
{
    g_autoptr(QlProject) project = load_project(drawn_flyback());
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(GArray) tints = ql_tints(target, NULL);
    int passing = 0;
    for (guint i = 0; i < tints->len; i++) {
        QlTint tint = g_array_index(tints, QlTint, i);
        for (int step = 0; step < QL_TINT_STEPS; step += 5) {
            if (!(tint.passing >> step & 1))
                continue;
            g_autoptr(QlProject) moved = ql_project_copy(project);
            ql_project_set_knob(moved, tint.knob,
                                ql_param_from_position(ql_project_knob_param(project, tint.knob),
                                                       (step + 0.5) / QL_TINT_STEPS));
            g_autoptr(QlVerdict) verdict = judge(moved);
            g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_PASS);
            passing++;
        }
    }
    g_assert_cmpint(passing, >, 3);

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) high =
        project_of("'frequencies': {'list': ['20M']}, " QUIETER_DEVICE_JSON
                   ", 'filter': [{'type': 'y_caps', 'c_l': '47n', 'c_n': '47n', 'esl': '20n'}]");
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, high, false, NULL);
    g_autoptr(QlTarget) high_target = ql_target_new(high, NULL);
    g_autofree char *advice = ql_advise(solver, high_target, judgement);
    assert_contains(advice, "Y capacitors C1: ESL limits this peak");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/design/search-equals-brute-force", test_search_equals_brute_force);
    g_test_add_func("/design/holds-in-ngspice", test_designed_filter_holds_in_ngspice);
    g_test_add_func("/design/asymmetric", test_asymmetric_beats_symmetric);
    g_test_add_func("/design/locks-and-ratings", test_locks_and_ratings);
    g_test_add_func("/design/by-hand", test_by_hand);
    g_test_add_func("/design/tolerances", test_tolerances);
    g_test_add_func("/design/guidance", test_guidance);
    return test_end();
}

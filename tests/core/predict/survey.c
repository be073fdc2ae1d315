/* Scans with their states and their filters. */
#include "core/io/table/spectrum.h"
#include "tests/support/support.h"

#define LINES_QP "frequency_hz,l_qp_dbuv,n_qp_dbuv"
#define SMALL_FILTER "{'type': 'y_caps', 'c_l': '1n', 'c_n': '1n'}, {'type': 'x_cap', 'c': '47n', 'esl': '9n'}"
#define DEVICE_OF                                                                                      \
    "'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON "}, 'emissions': [%s]}, " LISN_JSON \
    ", 'limit': 'cispr32-b'"

static const char *const filters[] = {
    "", SMALL_FILTER, SMALL_FILTER ", {'type': 'cm_choke', 'l_l': '3m', 'l_n': '3m', 'k': 0.99, 'epc': '9p'}",
    "{'type': 'x_cap', 'c': '1u'}"};
static const char *const bases[] = {"as-drawn", "as-built"};

/* A smooth scan on a grid of its own, with any lines, detector and phase. */
static QlScan *random_scan(GRand *random, const char *state, double offset_db, const QlProject *with)
{
    static const char *const layouts[][2] = {{"l", "n"}, {"cm", "dm"}, {"l", NULL}, {"n", NULL}};
    const char *const *lines = layouts[g_rand_int_range(random, 0, 4)],
                      *detector = ql_detector_keys[g_rand_int_range(random, 0, 3)];
    bool has_phase = lines[1] && g_rand_int_range(random, 0, 4) == 0;
    g_autoptr(GString) text = g_string_new("frequency_hz");
    for (int i = 0; i < 2 && lines[i]; i++)
        g_string_append_printf(text, has_phase ? ",%1$s_%2$s_dbuv,%1$s_%2$s_deg" : ",%s_%s_dbuv", lines[i],
                               detector);
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){150e3, g_rand_int_range(random, 0, 5) ? 30e6 : 3e6},
                                               g_rand_int_range(random, 40, 90), true);
    double level_db = g_rand_double_range(random, 15, 55) + offset_db, turn = g_rand_double_range(random, 0, 6);
    for (size_t k = 0; k < grid->count; k++) {
        g_string_append_printf(text, "\n%s", ql_general(grid->hz[k], 12).text);
        for (int i = 0; i < 2 && lines[i]; i++)
            g_string_append_printf(text, ",%s%s",
                                   ql_general(level_db + 5 * sin(log(grid->hz[k]) + turn + 0.5 * i), 9).text,
                                   has_phase ? i ? ",70" : ",0" : "");
    }
    g_autoptr(QlFile) file = ql_file_new_from_text("scan.csv", text->str);
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    recipe->holds_peaks = true;
    recipe->setup = ql_setup_copy(&(QlSetup){.state = (char *)state, .taken_with = with->filter});
    return ql_scan_read(recipe, QL_SCAN_EVERYTHING, NULL);
}

/* The scans of a seed; the last is louder by `offset_db`. */
static GPtrArray *random_scans(guint32 seed, double offset_db)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    GPtrArray *scans = ql_scans_copy(NULL);
    for (int left = g_rand_int_range(random, 1, 5); left-- > 0;) {
        g_autoptr(QlProject) with =
            project_of(PI_DEVICE_JSON ", 'filter': [%s], " LISN_JSON, filters[g_rand_int_range(random, 0, 3)]);
        g_ptr_array_add(scans,
                        random_scan(random, g_rand_boolean(random) ? "a" : "b", left ? 0 : offset_db, with));
    }
    return scans;
}

static QlProject *project_for(guint32 seed, const GPtrArray *scans)
{
    QlProject *project = built_project_of("'basis': '%s', 'device': {'type': 'pi', " IMPEDANCE_JSON
                                          "}, 'filter': [%s], " LISN_JSON ", 'limit': 'cispr32-b'",
                                          bases[seed % 2], filters[seed / 2 % G_N_ELEMENTS(filters)]);
    ql_terminal_make_measured(project->device);
    g_assert_true(ql_terminal_set_scans(project->device, scans, NULL, NULL));
    return project;
}

static QlVerdict *verdict_for(guint32 seed, const GPtrArray *scans)
{
    g_autoptr(QlProject) project = project_for(seed, scans);
    return judge(project);
}

static int rank_of(const QlVerdict *verdict)
{
    return (int[]){[QL_OUTCOME_PASS] = 2, [QL_OUTCOME_NOT_PROVEN] = 1, [QL_OUTCOME_FAIL] = 0}[verdict->outcome];
}

enum {
    SEEDS = 96
};

static void test_another_state_never_helps(void)
{
    int passes = 0;
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GPtrArray) scans = random_scans(seed, 0), more = random_scans(seed + 1000, 0);
        g_autoptr(QlVerdict) before = verdict_for(seed, scans);
        QlSetup setup = ((const QlScan *)more->pdata[0])->recipe->setup;
        setup.state = (char *)"c";
        g_ptr_array_add(scans, ql_scan_with_setup(more->pdata[0], &setup));
        g_autoptr(QlVerdict) after = verdict_for(seed, scans);
        g_assert_cmpint(rank_of(after), <=, rank_of(before));
        g_assert_cmpfloat(after->chance, <=, before->chance);
        passes += before->outcome == QL_OUTCOME_PASS;
    }
    g_assert_cmpint(passes, >, 5);
}

static void test_a_louder_scan_never_helps(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GPtrArray) scans = random_scans(seed, 0), louder = random_scans(seed, 9);
        g_autoptr(QlVerdict) before = verdict_for(seed, scans), after = verdict_for(seed, louder);
        g_test_message("seed %u", seed);
        g_assert_true(after->outcome != QL_OUTCOME_PASS || before->outcome == QL_OUTCOME_PASS);
        g_assert_true(seed % 2 || rank_of(after) <= rank_of(before));
    }
}

static void test_order_changes_nothing(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GPtrArray) scans = random_scans(seed, 0), reversed = ql_scans_copy(NULL);
        for (guint i = scans->len; i-- > 0;)
            g_ptr_array_add(reversed, ql_scan_ref(scans->pdata[i]));
        g_autoptr(QlVerdict) first = verdict_for(seed, scans), second = verdict_for(seed, reversed);
        g_test_message("seed %u", seed);
        g_assert_cmpint(first->outcome, ==, second->outcome);
        g_assert_cmpfloat_with_epsilon(first->margins[0].margin_db, second->margins[0].margin_db, 1e-9);
    }
}

static void assert_under_limit(const QlLimit *limit, QlDetector detector, const double *hz, const double *dbuv,
                               size_t count)
{
    for (size_t i = 0; i < count; i++)
        g_assert_false(dbuv[i] > ql_limit_at(limit, detector, hz[i]));
}

static void test_no_pass_over_a_limit(void)
{
    int passes = 0;
    for (guint32 seed = 0; seed < 2 * SEEDS; seed++) {
        g_autoptr(GPtrArray) scans = random_scans(seed, 0);
        g_autoptr(QlProject) project = project_for(seed, scans);
        g_autoptr(QlSolver) solver = ql_solver_new();
        g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, false, NULL);
        if (judgement->verdict->outcome != QL_OUTCOME_PASS)
            continue;
        passes++;
        g_test_message("seed %u", seed);
        for (guint i = 0; i < scans->len; i++) {
            const QlScan *scan = scans->pdata[i];
            for (guint k = 0; ql_filter_distance(scan->recipe->setup.taken_with, project->filter) == 0 &&
                              k < scan->traces->len;
                 k++) {
                const QlTrace *trace = scan->traces->pdata[k];
                assert_under_limit(project->limit, trace->detector, trace->hz, trace->dbuv,
                                   trace->line == QL_LINE_DM ? 0 : trace->count);
            }
        }
        for (guint i = 0; i < judgement->states->len; i++) {
            const QlPrediction *shown = ql_judgement_state(judgement, i)->prediction;
            for (int k = 0; k < 2 * shown->count; k++)
                assert_under_limit(project->limit, shown->levels[k / 2].last, shown->grid->hz,
                                   shown->levels[k / 2].upper_dbuv[k % 2], shown->grid->count);
        }
    }
    g_assert_cmpint(passes, >, 10);
}

/* A filter that differs in the ninth digit has to be solved both ways. */
static void test_a_scan_gives_itself_back(void)
{
    for (guint32 seed = 0; seed < 24; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(QlProject) project = project_of(PI_DEVICE_JSON ", " LISN_JSON);
        add_random_stages(project->filter, random, 3);
        g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
        g_ptr_array_add(scans, random_scan(random, NULL, 0, project));
        ql_terminal_make_measured(project->device);
        ql_terminal_set_scans(project->device, scans, NULL, NULL);
        g_array_append_vals(project->filter, &(QlStage){.type = &ql_x_cap_type, .values = {1e-20}}, 1);
        g_autoptr(QlPrediction) levels = predict(project);
        const QlTrace *trace = ((const QlScan *)scans->pdata[0])->traces->pdata[0];
        for (size_t i = 0; i < trace->count; i++)
            g_assert_cmpfloat_with_epsilon(levels->levels[0].upper_dbuv[trace->line][i], trace->dbuv[i], 0.01);
    }
}

static void test_filter_is_not_counted_twice(void)
{
    g_autoptr(QlProject) truth =
        project_of(PI_DEVICE_JSON ", 'filter': [" SMALL_FILTER "], " LISN_JSON ", 'limit': 'cispr32-b'");
    g_autoptr(QlVerdict) true_verdict = judge(truth);
    g_autofree char *scan = scan_through("with.csv", PI_DEVICE_JSON, SMALL_FILTER,
                                         "frequency_hz,l_avg_dbuv,n_avg_dbuv",
                                         true_verdict->margins[0].margin_db + 6),
                    *keys = g_strdup_printf("{%s}", scan);
    for (size_t i = 0; i < G_N_ELEMENTS(bases); i++) {
        g_autoptr(QlProject) project =
            built_project_of("'basis': '%s', 'filter': [" SMALL_FILTER "], " DEVICE_OF, bases[i], keys);
        g_autoptr(QlVerdict) verdict = judge(project);
        g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
        g_assert_true(verdict->margins[0].is_measured);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, -6, 0.3);
    }
}

static const char *flat_scan(const char *name, const char *columns, const char *cells, const char *stop_hz)
{
    g_autoptr(GString) text = g_string_new(columns);
    for (int hz = 150000; hz < 29700000; hz += 100000)
        g_string_append_printf(text, "\n%d,%s", hz, cells);
    g_string_append_printf(text, "\n%s,%s\n", stop_hz, cells);
    return scratch_write(name, text->str);
}

static void test_worst_state_is_named(void)
{
    flat_scan("idle.csv", "frequency_hz,qp_dbuv,avg_dbuv", "30,20", "30e6");
    flat_scan("full.csv", "frequency_hz,peak_dbuv", "70", "30e6");
    g_auto(Run) run = run_cli("check", "--csv", "--states",
                              write_project("states.quietline", DEVICE_OF,
                                            "{'file': 'idle.csv', 'state': 'idle', 'holds_peaks': true}, "
                                            "{'file': 'full.csv', 'state': 'full load', 'holds_peaks': true}"));
    g_assert_cmpint(run.status, ==, 3);
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "margin_db", 0), -24, 1e-6);
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "margin_db", 2), 26, 1e-6);
    assert_contains(run.out, "peak,full load");
}

static QlVerdict *judge_scan(const char *keys, const char *more)
{
    g_autoptr(QlProject) project = project_of(DEVICE_OF "%s", keys, more);
    return judge(project);
}

static void test_coarse_steps(void)
{
    static const struct {
        const char *columns, *keys;
        QlOutcome outcome;
    } cases[] = {
        {"frequency_hz,peak_dbuv", "{'file': 'a.csv'}", QL_OUTCOME_NOT_PROVEN},
        {"frequency_hz,peak_dbuv", "{'file': 'a.csv', 'holds_peaks': true}", QL_OUTCOME_PASS},
        {"Detector,Max Peak\nfrequency_hz,level_dbuv", "{'file': 'a.csv'}", QL_OUTCOME_PASS},
        {"Detector,Sample\nfrequency_hz,peak_dbuv", "{'file': 'a.csv'}", QL_OUTCOME_NOT_PROVEN},
        {"Detector,Max Peak\nStep Size,1 MHz\nfrequency_hz,level_dbuv", "{'file': 'a.csv'}",
         QL_OUTCOME_NOT_PROVEN},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        flat_scan("a.csv", cases[i].columns, "20", "30e6");
        g_autoptr(QlVerdict) verdict = judge_scan(cases[i].keys, "");
        g_assert_cmpint(verdict->outcome, ==, cases[i].outcome);
    }
}

static void test_accepted_gap(void)
{
    const char *keys = "{'file': 'short.csv', 'holds_peaks': true}";
    flat_scan("short.csv", "frequency_hz,peak_dbuv", "20", "29.78e6");
    g_autoptr(QlVerdict) open = judge_scan(keys, ""),
                         accepted = judge_scan(keys, ", 'accepted_gaps': [{'start': '29.78M', 'stop': '30M'}]"),
                         too_small = judge_scan(keys, ", 'accepted_gaps': [{'start': '29.9M', 'stop': '30M'}]");
    g_assert_cmpint(open->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(too_small->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(accepted->outcome, ==, QL_OUTCOME_PASS);
    assert_notes_contain(accepted->accepted, "29.78 MHz – 30 MHz");
}

static void test_damaged_data_are_said(void)
{
    g_auto(Run) smudged = run_cli("read", flat_scan("smudged.csv", "Frequency (Hz),L QP (dBuV),N QP (dBuV)",
                                                    "40,90.5#", "30e6")),
                remarks =
                    run_cli("read", flat_scan("remarks.csv", "Frequency (Hz),L QP (dBuV),Line,Margin (dB)",
                                              "40,L1,n/a", "30e6"));
    g_assert_cmpint(smudged.status, ==, 2);
    assert_contains(smudged.err, "smudged.csv:2: “90.5#” is not a number");
    g_assert_cmpint(remarks.status, ==, 0);

    g_autoptr(QlFile) whole = file_at(EXAMPLE_DIR "/simulated-open.wav");
    g_assert_true(g_file_set_contents(scratch_path("cut.wav"), g_bytes_get_data(whole->bytes, NULL),
                                      (gssize)g_bytes_get_size(whole->bytes) / 2, NULL));
    g_autoptr(QlVerdict) cut =
        judge_scan("{'file': 'cut.wav', 'capture': {'channels': [1, 2], 'periodic': true}}", "");
    assert_notes_contain(cut->reasons, "cut.wav is cut short");
}

/* Behind the filter the scan is all floor, which proves nothing against the bare device. */
static void test_floor_only_bounds_the_source(void)
{
    flat_scan("floor.csv", "frequency_hz,qp_dbuv,noise floor qp_dbuv", "41,40", "30e6");
    flat_scan("real.csv", "frequency_hz,qp_dbuv,noise floor qp_dbuv", "41,10", "30e6");
    g_autoptr(QlVerdict) bound = judge_scan("{'file': 'floor.csv', 'holds_peaks': true, 'taken_with': "
                                            "[{'type': 'y_caps', 'c_l': '100n', 'c_n': '100n'}]}",
                                            ""),
                         known = judge_scan("{'file': 'real.csv', 'holds_peaks': true, 'taken_with': [{'type': "
                                            "'y_caps', 'c_l': '100n', 'c_n': '100n'}]}",
                                            "");
    g_assert_cmpint(bound->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(known->outcome, ==, QL_OUTCOME_FAIL);
}

static void test_version_1_migrates(void)
{
    flat_scan("bare.csv", LINES_QP, "60,58", "30e6");
    flat_scan("after.csv", LINES_QP, "62,30", "30e6");
    g_autoptr(QlProject) old =
        project_of(DEVICE_OF ", 'filter': [{'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m'}, " SMALL_FILTER
                             "], 'measured': [{'file': 'after.csv'}]",
                   "{'file': 'bare.csv'}");
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path("migrated.quietline"));
    g_assert_true(ql_project_save(old, location, NULL));
    g_autoptr(QlProject) new = load_project(scratch_path("migrated.quietline"));
    const QlSetup *setup = &((const QlScan *)new->device->survey->scans->pdata[1])->recipe->setup;
    g_assert_cmpint(new->basis, ==, QL_BASIS_AS_DRAWN);
    g_assert_true(setup->is_presumed);
    g_assert_cmpuint(ql_filter_distance(setup->taken_with, new->filter), ==, 0);
    g_assert_cmpstr(ql_stage_at(new->filter, 2)->ref, ==, "C2");
    g_assert_cmpfloat(ql_stage_sections(ql_stage_at(new->filter, 0)).at[0].windings.mutual_h, ==, 0);
    g_autoptr(QlPrediction) before = predict(old), after = predict(new);
    assert_predictions_agree(before, after, 1e-9, 300);
    g_autoptr(QlVerdict) verdict = judge(new);
    g_assert_cmpint(verdict->outcome, !=, QL_OUTCOME_PASS);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/survey/another-state-never-helps", test_another_state_never_helps);
    g_test_add_func("/survey/a-louder-scan-never-helps", test_a_louder_scan_never_helps);
    g_test_add_func("/survey/order-changes-nothing", test_order_changes_nothing);
    g_test_add_func("/survey/no-pass-over-a-limit", test_no_pass_over_a_limit);
    g_test_add_func("/survey/a-scan-gives-itself-back", test_a_scan_gives_itself_back);
    g_test_add_func("/survey/filter-is-not-counted-twice", test_filter_is_not_counted_twice);
    g_test_add_func("/survey/worst-state-is-named", test_worst_state_is_named);
    g_test_add_func("/survey/coarse-steps", test_coarse_steps);
    g_test_add_func("/survey/accepted-gap", test_accepted_gap);
    g_test_add_func("/survey/damaged-data-are-said", test_damaged_data_are_said);
    g_test_add_func("/survey/floor-only-bounds-the-source", test_floor_only_bounds_the_source);
    g_test_add_func("/survey/version-1-migrates", test_version_1_migrates);
    return test_end();
}

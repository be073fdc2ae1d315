#include "app/cli/command.h"
#include "core/built/explain.h"

static void add_row(QlOutputTable *table, const QlVerdict *verdict, int index, const char *state)
{
    const QlMargin none = {.margin_db = NAN, .hz = NAN, .level_dbuv = NAN, .limit_dbuv = NAN, .state = state};
    const QlMargin *margin = index < verdict->margin_count ? &verdict->margins[index] : &none;
    bool known = margin != &none;
    ql_output_table_text(table, ql_outcome_keys[index == 0 ? verdict->outcome : margin->outcome]);
    ql_output_table_number(table, margin->margin_db, 2);
    ql_output_table_si(table, margin->hz);
    ql_output_table_text(table, known ? ql_line_keys[margin->line] : "");
    ql_output_table_text(table, known ? ql_detector_keys[margin->detector] : "");
    ql_output_table_text(table, known ? ql_line_keys[margin->mode] : "");
    ql_output_table_number(table, margin->level_dbuv, 2);
    ql_output_table_number(table, margin->limit_dbuv, 2);
    ql_output_table_text(table, known ? ql_detector_keys[margin->read_with] : "");
    ql_output_table_text(table, margin->state ? margin->state : "");
    ql_output_table_number(table, index == 0 ? verdict->expected_margin_db : NAN, 2);
    ql_output_table_number(table, index == 0 ? verdict->chance : NAN, 2);
}

static void print_margins(const QlJudgement *judgement, bool csv, bool with_peaks, bool with_states)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(csv);
    ql_output_table_columns(table, "verdict,margin_db,frequency_hz,line,detector,mode,level_dbuv,limit_dbuv,"
                                   "read_with,state,expected_margin_db,chance");
    for (int i = 0; i < (with_peaks ? MAX(judgement->verdict->margin_count, 1) : 1); i++)
        add_row(table, judgement->verdict, i, NULL);
    for (guint i = 0; with_states && i < judgement->states->len; i++)
        add_row(table, ql_judgement_state(judgement, i)->verdict, 0, ql_judgement_state(judgement, i)->name);
    ql_print_table(table);
}

static void print_lines(const GPtrArray *lines)
{
    for (guint i = 0; i < lines->len; i++)
        ql_print("%s\n", (const char *)lines->pdata[i]);
}

static void print_verdict(QlSolver *solver, const QlJudgement *judgement)
{
    const QlVerdict *verdict = judgement->verdict;
    const QlLimit *limit = judgement->project->limit;
    g_autofree char *qualifier = ql_judgement_qualifier(judgement);
    ql_print("%s%s%s (%s)\n", ql_outcome_name(verdict->outcome), limit ? ": " : "", limit ? limit->title : "",
             qualifier);
    if (verdict->margin_count > 0) {
        const QlMargin *worst = &verdict->margins[0];
        g_autofree char *where = ql_margin_describe(worst, judgement->project->supply);
        ql_print(_("Worst margin %s dB at %s; mostly %s\n"), ql_fixed(worst->margin_db, 2).text, where,
                 ql_line_name(worst->mode));
        if (verdict->has_range && !worst->is_measured)
            ql_print(_("19 of 20 plausible products keep that margin; the expected one is %s dB.\n"),
                     ql_fixed(verdict->expected_margin_db, 2).text);
    }
    for (guint i = 0; judgement->states->len > 1 && i < judgement->states->len; i++) {
        g_autofree char *summary = ql_state_summary(ql_judgement_state(judgement, i));
        ql_print("  %s\n", summary);
    }
    print_lines(verdict->reasons);
    print_lines(verdict->accepted);
    g_autoptr(QlExplanation) explanation = ql_explain(solver, judgement);
    g_autoptr(GPtrArray) notes = ql_notes_new();
    ql_explanation_add_notes(explanation, verdict->outcome == QL_OUTCOME_NOT_PROVEN, notes);
    print_lines(notes);
}

static bool accept_gaps(QlCall *call, QlProject *project, GStrv gaps)
{
    for (; gaps && *gaps; gaps++) {
        g_autoptr(GArray) ends = ql_call_frequencies(call, "accept-gap", *gaps);
        if (!ends || ((ends->len != 2 || g_array_index(ends, double, 0) >= g_array_index(ends, double, 1)) &&
                      !ql_fail(&call->error, _("--accept-gap: “%s” is not two rising frequencies"), *gaps)))
            return false;
        g_array_append_vals(project->accepted_gaps, ends->data, 1);
    }
    return true;
}

static QlExit run(QlCall *call)
{
    g_autofree char *limit_key = NULL;
    g_auto(GStrv) gaps = NULL;
    gboolean with_peaks = FALSE, with_states = FALSE;
    const GOptionEntry options[] = {
        {"limit", 0, 0, G_OPTION_ARG_STRING, &limit_key,
         N_("Judge against this limit instead of the project's"), "NAME"},
        {"peaks", 0, 0, G_OPTION_ARG_NONE, &with_peaks,
         N_("List the worst margins, not only the deciding one")},
        {"states", 0, 0, G_OPTION_ARG_NONE, &with_states, N_("Add a row for each operating state")},
        {"accept-gap", 0, 0, G_OPTION_ARG_STRING_ARRAY, &gaps,
         N_("Accept that there are no data in this range"), "FROM,TO"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_project(call) : NULL;
    g_autoptr(QlLimit) limit = project && limit_key ? ql_limit_find(limit_key, &call->error) : NULL;
    if (!project || call->error || !accept_gaps(call, project, gaps))
        return QL_EXIT_BAD_INPUT;
    if (limit)
        ql_project_set_limit(project, limit);

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, false, NULL);
    ql_print_notes(_("assumed"), judgement->assumptions);
    ql_print_warnings(judgement->cautions);
    if (call->csv) {
        ql_print_notes(_("open"), judgement->verdict->reasons);
        ql_print_notes(_("accepted"), judgement->verdict->accepted);
    } else {
        print_verdict(solver, judgement);
    }
    if (call->csv || with_peaks || with_states)
        print_margins(judgement, call->csv, with_peaks, with_states);
    return (QlExit[]){QL_EXIT_DONE, QL_EXIT_FAIL, QL_EXIT_NOT_PROVEN}[judgement->verdict->outcome];
}

const QlCommand ql_check_command = {
    .name = "check", .operands = "PROJECT", .summary = N_("The verdict and the worst margin"), .run = run};

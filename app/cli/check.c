#include "app/cli/command.h"
#include "core/predict/analysis.h"

static void print_margins(const QlVerdict *verdict, bool csv, int count)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(csv);
    ql_output_table_columns(
        table, "verdict,margin_db,frequency_hz,line,detector,mode,level_dbuv,limit_dbuv,read_with");
    for (int i = 0; i < count; i++) {
        const QlMargin none = {NAN, NAN, NAN, NAN};
        const QlMargin *margin = i < verdict->margin_count ? &verdict->margins[i] : &none;
        bool known = margin != &none;
        ql_output_table_text(table, ql_outcome_keys[i == 0 ? verdict->outcome : margin->outcome]);
        ql_output_table_number(table, margin->margin_db, 2);
        ql_output_table_si(table, margin->hz);
        ql_output_table_text(table, known ? ql_line_keys[margin->line] : "");
        ql_output_table_text(table, known ? ql_detector_keys[margin->detector] : "");
        ql_output_table_text(table, known ? ql_line_keys[margin->mode] : "");
        ql_output_table_number(table, margin->level_dbuv, 2);
        ql_output_table_number(table, margin->limit_dbuv, 2);
        ql_output_table_text(table, known ? ql_detector_keys[margin->read_with] : "");
    }
    ql_print_table(table);
}

static void print_verdict(const QlProject *project, const QlVerdict *verdict)
{
    ql_print("%s%s%s\n", ql_outcome_name(verdict->outcome), project->limit ? ": " : "",
             project->limit ? project->limit->title : "");
    if (verdict->margin_count > 0) {
        const QlMargin *worst = &verdict->margins[0];
        g_autofree char *where = ql_margin_describe(worst);
        ql_print(_("Worst margin %s dB at %s; mostly %s\n"), ql_fixed(worst->margin_db, 2).text, where,
                 ql_line_name(worst->mode));
    }
    if (verdict->caveat)
        ql_print("%s\n", verdict->caveat);
    for (guint i = 0; i < verdict->reasons->len; i++)
        ql_print("%s\n", (const char *)verdict->reasons->pdata[i]);
}

QlExit ql_report_verdict(const QlCall *call, const QlProject *project, bool with_peaks)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) prediction = ql_predict_thoroughly(solver, project);
    g_autoptr(QlVerdict) verdict = ql_judge(project, prediction);

    ql_print_assumptions(project);
    if (call->csv)
        ql_print_notes(_("open"), verdict->reasons);
    else
        print_verdict(project, verdict);
    if (call->csv || with_peaks)
        print_margins(verdict, call->csv, with_peaks ? MAX(verdict->margin_count, 1) : 1);
    return (QlExit[]){QL_EXIT_DONE, QL_EXIT_FAIL, QL_EXIT_NOT_PROVEN}[verdict->outcome];
}

static QlExit run(QlCall *call)
{
    g_autofree char *limit_key = NULL;
    gboolean with_peaks = FALSE;
    const GOptionEntry options[] = {
        {"limit", 0, 0, G_OPTION_ARG_STRING, &limit_key,
         N_("Judge against this limit instead of the project's"), "NAME"},
        {"peaks", 0, 0, G_OPTION_ARG_NONE, &with_peaks,
         N_("List the worst margins, not only the deciding one")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_project(call) : NULL;
    g_autoptr(QlLimit) limit = project && limit_key ? ql_limit_find(limit_key, &call->error) : NULL;
    if (!project || call->error)
        return QL_EXIT_BAD_INPUT;
    if (limit)
        ql_project_set_limit(project, limit);
    return ql_report_verdict(call, project, with_peaks);
}

const QlCommand ql_check_command = {"check", "PROJECT", N_("The verdict and the worst margin"), run};

#include "app/cli/command.h"
#include "core/design/guidance.h"

enum {
    STEPS = 41
};

/* "3.c" is the value c of the third stage. */
static bool parse_knob(QlCall *call, const QlProject *project, const char *text, QlKnob *knob)
{
    char *key;
    guint64 number = g_ascii_strtoull(text, &key, 10);
    const QlStage *stage = number >= 1 && number <= project->filter->len && *key == '.'
                               ? ql_stage_at(project->filter, number - 1)
                               : NULL;
    *knob = (QlKnob){stage ? stage->id : 0, stage ? ql_stage_param_index(stage->type, key + 1) : -1};
    return (knob->param >= 0 && !ql_project_knob_param(project, *knob)->choices) ||
           ql_fail(&call->error, _("“%s” is not a stage's number and one of its values, such as 2.l_l"), text);
}

static QlExit run(QlCall *call)
{
    g_autoptr(QlProject) project = ql_call_parse_operands(call, NULL, 2, 3) ? ql_call_load_project(call) : NULL;
    g_autoptr(QlTarget) target = project ? ql_target_new(project, &call->error) : NULL;
    if (!target)
        return QL_EXIT_BAD_INPUT;
    QlKnob knobs[2] = {0};
    int count = call->operands[2] ? 2 : 1;
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    for (int k = 0; k < count; k++) {
        if (!parse_knob(call, project, call->operands[1 + k], &knobs[k]))
            return QL_EXIT_BAD_INPUT;
        ql_output_table_column(table, "value_%d", k + 1);
    }
    ql_output_table_columns(table, "margin_db,cm_margin_db,dm_margin_db");
    g_autofree double *margins_db = ql_sweep_margins(target, knobs, count, STEPS, NULL);
    for (int i = 0; i < (count == 2 ? STEPS * STEPS : STEPS); i++) {
        const double *here = margins_db + (size_t)QL_LINE_COUNT * i;
        for (int k = 0; k < count; k++)
            ql_output_table_si(table, ql_param_from_position(ql_project_knob_param(project, knobs[k]),
                                                             (k ? i / STEPS : i % STEPS) / (STEPS - 1.0)));
        for (int k = QL_LINE_N; k < QL_LINE_COUNT; k++)
            ql_output_table_number(table, k == QL_LINE_N ? fmin(here[0], here[1]) : here[k], 2);
    }
    ql_print_open_points(project);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_sweep_command = {"sweep", "PROJECT N.KEY [N.KEY]",
                                    N_("The margin against one or two values"), run};

#include "core/design/tolerance.h"

#include "app/cli/command.h"

static QlExit run(QlCall *call)
{
    static const QlParam builds_param = {
        "builds", N_("The number of builds; by default 1000"), "", 1, 1e6, .bounded = true};
    static const QlParam seed_param = {"seed",         N_("The seed of the random numbers"), "", 1, 1e9,
                                       .bounded = true};
    g_autofree char *builds_text = NULL, *seed_text = NULL;
    g_autoptr(GPtrArray) hints = ql_notes_new();
    const GOptionEntry options[] = {ql_param_option(&builds_param, &builds_text, hints),
                                    ql_param_option(&seed_param, &seed_text, hints), G_OPTION_ENTRY_NULL};
    double builds = 1000, seed = 1;
    g_autoptr(QlProject) project = ql_call_parse(call, options) &&
                                           ql_call_param(call, &builds_param, builds_text, &builds) &&
                                           ql_call_param(call, &seed_param, seed_text, &seed)
                                       ? ql_call_load_project(call)
                                       : NULL;
    g_autoptr(QlTarget) target = project ? ql_target_new(project, &call->error) : NULL;
    if (!target)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSpread) spread =
        ql_spread_new(target, project->filter, (guint)fmax(builds, 1), (guint32)seed, NULL);
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table, "builds,passing_share,worst_margin_db,median_margin_db");
    ql_output_table_number(table, spread->builds, 0);
    ql_output_table_number(table, (double)spread->passing / spread->builds, 3);
    ql_output_table_number(table, spread->worst_margin_db, 2);
    ql_output_table_number(table, spread->median_margin_db, 2);
    ql_print_open_points(project);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_tolerance_command = {"tolerance", "PROJECT",
                                        N_("The share of builds that stay under the limit"), run};

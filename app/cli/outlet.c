#include "app/cli/command.h"
#include "core/predict/analysis.h"
#include "core/predict/outlets.h"

static bool outlet_option(QlCall *call, const QlProject *project, const char *option, const char *text,
                          guint *id)
{
    guint64 number = 0;
    if (text && !g_ascii_string_to_unsigned(text, 10, 0, ql_outlet_count(project) - 1, &number, NULL))
        return ql_fail(&call->error, _("--%s: the outlets are numbered from 0 to %u"), option,
                       ql_outlet_count(project) - 1);
    *id = ql_outlet_id(project, (guint)number);
    return true;
}

static void add_levels(QlOutputTable *table, QlSolver *solver, const QlProject *project, const QlGrid *grid,
                       guint outlet, bool of_mains)
{
    g_autoptr(QlPrediction) all = of_mains ? ql_predict_mains_noise(solver, project, grid, true)
                                           : ql_predict_at_outlet(solver, project, grid, outlet, QL_SHARE_ALL);
    g_autoptr(QlPrediction) of_cm = ql_predict_at_outlet(solver, project, grid, outlet, QL_SHARE_OF_CM),
                            of_dm = ql_predict_at_outlet(solver, project, grid, outlet, QL_SHARE_OF_DM);
    ql_output_table_columns(table, "frequency_hz,l_dbuv,n_dbuv,cm_dbuv,dm_dbuv");
    if (!of_mains)
        ql_output_table_columns(table, "dm_from_cm_dbuv,cm_from_dm_dbuv");
    for (size_t i = 0; i < grid->count; i++) {
        ql_output_table_si(table, grid->hz[i]);
        for (int line = 0; line < QL_LINE_COUNT; line++)
            ql_output_table_number(table, all->levels[0].upper_dbuv[line][i], 2);
        for (int k = 0; !of_mains && k < 2; k++)
            ql_output_table_number(table, (k ? of_dm : of_cm)->levels[0].upper_dbuv[QL_LINE_DM - k][i], 2);
    }
}

static QlExit run(QlCall *call)
{
    g_autofree char *at = NULL, *from = NULL;
    gboolean of_mains = FALSE;
    const GOptionEntry options[] = {
        {"at", 0, 0, G_OPTION_ARG_STRING, &at,
         N_("The levels at this outlet; without options, the outlets are listed"), "NUMBER"},
        {"from", 0, 0, G_OPTION_ARG_STRING, &from, N_("Instead, the S-parameters from this outlet to that one"),
         "NUMBER"},
        {"mains-noise", 0, 0, G_OPTION_ARG_NONE, &of_mains,
         N_("The noise of the mains that reaches the device")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_circuit(call) : NULL;
    guint to_id = 0, from_id = 0;
    if (!project || !outlet_option(call, project, "at", at, &to_id) ||
        !outlet_option(call, project, "from", from, &from_id) ||
        !(!from || from_id != to_id || ql_fail(&call->error, _("choose two different outlets"))))
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    if (from) {
        g_autoptr(QlScattering) scattering = ql_outlet_scattering(solver, project, grid, from_id, to_id);
        ql_tabulate_scattering(table, scattering, true, false);
    } else if (at || of_mains) {
        add_levels(table, solver, project, grid, to_id, of_mains);
    } else {
        ql_output_table_columns(table, "outlet");
        for (guint number = 0; number < ql_outlet_count(project); number++) {
            g_autofree char *name = ql_outlet_name(project, number);
            ql_output_table_text(table, name);
        }
    }
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_outlet_command = {"outlet", "PROJECT", N_("Levels and S-parameters inside the wiring"), run,
                                     .shows_one_state = true};

#include "app/cli/command.h"
#include "core/predict/analysis.h"

static QlExit run(QlCall *call)
{
    gboolean of_mains = FALSE;
    const GOptionEntry options[] = {
        {"mains", 0, 0, G_OPTION_ARG_NONE, &of_mains, N_("Those of the mains instead of the device")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_circuit(call) : NULL;
    if (!project)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlPiImpedances) pi =
        ql_terminal_impedances(solver, of_mains ? project->mains : project->device, grid);
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);

    ql_output_table_column(table, "frequency_hz");
    for (int term = 0; term < QL_Z_COUNT; term++) {
        ql_output_table_column(table, "z_%s_ohm", ql_pi_term_keys[term]);
        ql_output_table_column(table, "z_%s_deg", ql_pi_term_keys[term]);
    }
    for (size_t i = 0; i < grid->count; i++) {
        ql_output_table_si(table, grid->hz[i]);
        for (int term = 0; term < QL_Z_COUNT; term++) {
            ql_output_table_value(table, cabs(pi->ohm[term][i]));
            ql_output_table_number(table, ql_degrees(pi->ohm[term][i]), 1);
        }
    }
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_impedance_command = {"impedance", "PROJECT",
                                        N_("Circuit and modal pi impedances of the device or the mains"), run,
                                        .shows_one_state = true};

#include "app/cli/command.h"
#include "core/predict/analysis.h"

void ql_tabulate_scattering(QlOutputTable *table, const QlScattering *scattering, bool modal, bool with_phase)
{
    const QlGrid *grid = scattering->grid;
    int columns = with_phase ? 2 * QL_TERM_COUNT : QL_TERM_COUNT;

    ql_output_table_column(table, "frequency_hz");
    for (int i = 0; i < columns; i++)
        ql_output_table_column(table, "s%s_%s", ql_scattering_term_name(i % QL_TERM_COUNT, modal).text + 1,
                               i < QL_TERM_COUNT ? "db" : "deg");
    for (size_t point = 0; point < grid->count; point++) {
        ql_output_table_si(table, grid->hz[point]);
        for (int i = 0; i < columns; i++) {
            QlComplex term = ql_scattering_term(scattering, i % QL_TERM_COUNT, modal, point);
            ql_output_table_number(table,
                                   i < QL_TERM_COUNT ? ql_db(cabs(term))
                                   : term != 0       ? ql_degrees(term)
                                                     : NAN,
                                   2);
        }
    }
}

static QlExit run(QlCall *call)
{
    gboolean circuit = FALSE, with_phase = FALSE;
    const GOptionEntry options[] = {
        {"circuit", 0, 0, G_OPTION_ARG_NONE, &circuit, N_("Terms between L and N instead of CM and DM")},
        {"phase", 0, 0, G_OPTION_ARG_NONE, &with_phase, N_("Add the phase of each term, in degrees")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_circuit(call) : NULL;
    if (!project)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_tabulate_scattering(table, scattering, !circuit, with_phase);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_sparams_command = {"sparams", "PROJECT", N_("The filter's 16 modal S-parameters"), run,
                                      .shows_one_state = true};

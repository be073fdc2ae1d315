#include "app/cli/command.h"
#include "core/predict/analysis.h"
#include "core/predict/insertion.h"

static void add_impedances(QlOutputTable *table, QlModeChain chain, double source_ohm, double load_ohm)
{
    QlComplex ohm[5] = {ql_input_impedance(chain, load_ohm, false),
                        ql_input_impedance(chain, source_ohm, true)};
    ql_pi_equivalent(chain, ohm + 2);
    for (size_t i = 0; i < G_N_ELEMENTS(ohm); i++) {
        ql_output_table_value(table, cabs(ohm[i]));
        ql_output_table_number(table, ql_degrees(ohm[i]), 1);
    }
}

static QlExit run(QlCall *call)
{
    static const char *const impedance_keys[] = {"input", "output", "pi_device", "pi_series", "pi_mains"};
    g_autofree char *source = NULL, *load = NULL;
    gboolean with_impedances = FALSE;
    const GOptionEntry options[] = {
        {"source", 0, 0, G_OPTION_ARG_STRING, &source, N_("The resistance on the device side; by default 50"),
         "OHM"},
        {"load", 0, 0, G_OPTION_ARG_STRING, &load, N_("The resistance on the mains side; by default 50"),
         "OHM"},
        {"impedances", 0, 0, G_OPTION_ARG_NONE, &with_impedances,
         N_("Add input and output impedances, and the pi equivalents")},
        G_OPTION_ENTRY_NULL,
    };
    double source_ohm = QL_REFERENCE_OHM, load_ohm = QL_REFERENCE_OHM;
    g_autoptr(QlProject) project = ql_call_parse(call, options) &&
                                           ql_call_positive(call, "source", source, "Ω", &source_ohm) &&
                                           ql_call_positive(call, "load", load, "Ω", &load_ohm)
                                       ? ql_call_load_circuit(call)
                                       : NULL;
    if (!project)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    g_autofree double *realised_db = ql_realised_loss_db(solver, project, grid);
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(
        table, "frequency_hz,cm_db,dm_db,cm_minimum_db,dm_minimum_db,cm_realised_db,dm_realised_db");
    for (int i = 0; with_impedances && i < 20; i++)
        ql_output_table_column(table, "%s_%s_%s", ql_line_keys[QL_LINE_CM + i / 10], impedance_keys[i / 2 % 5],
                               i % 2 ? "deg" : "ohm");

    for (size_t i = 0; i < grid->count; i++) {
        const QlModeChain chains[] = {ql_mode_chain(ql_scattering_at(scattering, i), QL_LINE_CM),
                                      ql_mode_chain(ql_scattering_at(scattering, i), QL_LINE_DM)};
        ql_output_table_si(table, grid->hz[i]);
        for (size_t k = 0; k < 6; k++)
            ql_output_table_number(table,
                                   k < 2   ? ql_insertion_loss_db(chains[k], source_ohm, load_ohm)
                                   : k < 4 ? ql_minimum_loss_db(chains[k % 2])
                                           : realised_db[k % 2 * grid->count + i],
                                   2);
        for (int mode = 0; with_impedances && mode < 2; mode++)
            add_impedances(table, chains[mode], source_ohm, load_ohm);
    }
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_insertion_loss_command = {"insertion-loss", "PROJECT",
                                             N_("The filter's loss in the CISPR 17 circuits"), run,
                                             .shows_one_state = true};

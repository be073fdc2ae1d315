#include "core/project/export.h"

#include "core/io/parts/parts_list.h"
#include "core/io/spice/write.h"
#include "core/io/touchstone/touchstone.h"
#include "core/model/review.h"
#include "core/predict/response.h"

const char *const ql_export_keys[] = {"touchstone", "mixed-mode", "spice", "spice-system", "parts", NULL};
const char *const ql_export_names[] = {"filter.s4p", "filter-mixed-mode.ts", "filter.lib", "system.cir",
                                       "parts.csv"};

char *ql_export(const QlProject *project, QlExportKind kind, GError **error)
{
    g_return_val_if_fail(project, NULL);
    if (kind == QL_EXPORT_PARTS_LIST) {
        g_autoptr(QlOutputTable) table = ql_output_table_new(true);
        ql_tabulate_parts_list(table, project->filter);
        return ql_output_table_render(table);
    }
    if (kind >= QL_EXPORT_SPICE_FILTER)
        return (kind == QL_EXPORT_SPICE_FILTER ? ql_spice_write_filter : ql_spice_write_system)(project, error);

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid =
        project->sweep ? ql_grid_ref(project->sweep) : ql_grid_new_sweep(ql_project_span(project), 1001, true);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    g_autoptr(QlNetwork) network = ql_scattering_to_network(scattering);
    if (!network) {
        (void)ql_fail(error, _("the filter has no data at these frequencies"));
        return NULL;
    }
    QlTouchstoneStyle style = ql_touchstone_style(4);
    style.comment = "Ports: device L, device N, mains L, mains N.";
    if (kind == QL_EXPORT_MIXED_MODE) {
        style.version = 2;
        memcpy(style.form.roles, (QlPortRole[]){{'D', 0, 1}, {'D', 2, 3}, {'C', 0, 1}, {'C', 2, 3}},
               4 * sizeof(QlPortRole));
    }
    return ql_touchstone_write(network, &style, error);
}

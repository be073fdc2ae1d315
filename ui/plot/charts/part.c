#include "core/model/exchange.h"
#include "core/model/typical.h"
#include "core/predict/response.h"
#include "ui/plot/charts/charts.h"

/* That of one piece for a part with two pins; else that of the windings, for each mode. */
static void add_curves(QlFigure *figure, const QlStage *stated, const QlGrid *grid, bool is_ghost)
{
    QlStage stage = ql_stage_typical(stated);
    QlPartKind kind = ql_stage_traits(&stage).kind;
    bool has_two_pins = stage.type == &ql_part_type || (kind >= QL_KIND_CAPACITOR && kind <= QL_KIND_FERRITE);
    QlSections sections = ql_stage_sections(&stage);
    const QlBranch *shunt = sections.at->shunt;
    stage.bypassed = false;
    g_autoptr(GArray) alone = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(QlStage)), stage);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, alone, grid);
    for (int mode = has_two_pins; mode < 2; mode++) {
        const char *own = stage.article.number && !is_ghost ? stage.article.number : stage.ref,
                   *label = ql_figure_text(figure, "%s%s%s", own, has_two_pins ? "" : ", ",
                                           has_two_pins ? "" : ql_line_name(QL_LINE_CM + mode));
        double *ohm = ql_figure_array(figure, grid->count);
        for (size_t i = 0; i < grid->count; i++) {
            double hz = grid->hz[i];
            ohm[i] = stage.type == &ql_part_type ? cabs(ql_impedance_at(stage.part->impedance, hz))
                     : kind == QL_KIND_CAPACITOR && stage.type != &ql_feedthrough_type
                         ? cabs(ql_branch_impedance(&shunt[shunt[QL_BRANCH_L].present   ? QL_BRANCH_L
                                                           : shunt[QL_BRANCH_N].present ? QL_BRANCH_N
                                                                                        : QL_BRANCH_T],
                                                    hz))
                         : cabs(ql_four_port_series_ohm(ql_scattering_at(scattering, i), mode)) /
                               (has_two_pins ? ql_stage_pieces(&stage) : 1);
        }
        QlPen pen = {.ink = has_two_pins ? QL_INK_ACCENT : ql_line_ink(QL_LINE_CM + mode),
                     .dash = is_ghost ? QL_DASH_LONG : QL_DASH_SOLID,
                     .width = is_ghost ? 1.2 : 1.8,
                     .alpha = is_ghost ? 0.6 : 1};
        ql_figure_add_switched(figure,
                               (QlCurve){.label = label,
                                         .keys = {ql_figure_text(figure, "%d%d", is_ghost, mode)},
                                         .pen = pen,
                                         .count = grid->count,
                                         .x = grid->hz,
                                         .y = ohm,
                                         .users_label = true},
                               false);
    }
}

QlFigure *ql_chart_part(const QlStage *stage, const QlStage *other)
{
    const QlSpan span = {.start_hz = 10e3, .stop_hz = 100e6};
    QlFigure *figure = ql_figure_new(_("Impedance of the part"), ql_frequency_axis(span),
                                     (QlAxisSpec){.logarithmic = true, .unit = "Ω", .range = {1, 1e4}});
    const QlGrid *grid = ql_figure_keep(figure, ql_grid_new_sweep(span, 400, true), ql_grid_unref);
    if (other)
        add_curves(figure, other, grid, true);
    if (stage)
        add_curves(figure, stage, grid, false);
    if (stage || other)
        ql_figure_fit(figure, ql_figure_extent(figure, 0), (QlRange){1e-4, 1e7}, 1);
    else
        figure->message = _("Point at a part to see its curve");
    return figure;
}

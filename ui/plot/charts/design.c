#include "core/design/by_hand.h"
#include "core/design/guidance.h"
#include "core/design/headline.h"
#include "core/design/search.h"
#include "core/design/tolerance.h"
#include "core/predict/insertion.h"
#include "ui/plot/charts/charts.h"

enum {
    SWEEP_STEPS = 121,
    MAP_STEPS = 40,
    MAP_POINTS = 512
};

/* Without one, the figure says why. */
static QlTarget *target_for(QlFigure *figure, QlChartInput input)
{
    g_autoptr(GError) error = NULL;
    QlTarget *target = ql_target_new(input.analysis->whole, &error);
    if (ql_project_awaits_scans(input.analysis->whole))
        ql_figure_ask_for_scans(figure);
    else if (!target)
        figure->message = ql_figure_text(figure, "%s", error->message);
    return target;
}

QlFigure *ql_chart_required(QlChartInput input)
{
    int mode = (int)input.options[QL_OPTION_MODE];
    QlFigure *figure = ql_chart_begin(input, mode ? _("DM attenuation") : _("CM attenuation"),
                                      (QlAxisSpec){false, "dB", {0, 100}});
    g_autoptr(QlTarget) target = target_for(figure, input);
    if (!target)
        return figure;
    g_autoptr(QlHandDesign) design = ql_design_by_hand(target, input.solver);
    const QlGrid *grid = design->grid;
    g_autofree double *realised_db = ql_realised_loss_db(input.solver, input.analysis->project, grid);
    memcpy(ql_figure_add_series(figure, _("Required"), (QlPen){QL_INK_LIMIT, QL_DASH_SOLID, 1.1, 0.8}, grid,
                                false),
           design->required_db[mode], grid->count * sizeof(double));
    memcpy(ql_figure_add_series(figure, _("Realised"),
                                (QlPen){ql_line_ink(QL_LINE_CM + mode), QL_DASH_SOLID, 2.2, 1}, grid, false),
           realised_db + mode * grid->count, grid->count * sizeof(double));
    ql_figure_fit(figure, (QlRange){0, ql_figure_extent(figure, 0).high}, (QlRange){0, 140}, 0);
    figure->y.range = (QlRange){0, fmax(figure->y.range.high, 40)};
    if (isnan(design->corner_hz[mode]))
        return figure;
    const QlGrid *ends = input.analysis->scattering->grid;
    double *slope = ql_figure_add_series(
        figure, ql_figure_text(figure, _("Corner at %s"), ql_si(design->corner_hz[mode], "Hz", 3).text),
        ql_pen(QL_INK_FAINT, QL_DASH_LONG), ends, false);
    for (size_t i = 0; i < ends->count; i++)
        slope[i] = 40 * log10(ends->hz[i] / design->corner_hz[mode]);
    return figure;
}

QlFigure *ql_chart_tolerances(QlChartInput input)
{
    QlFigure *figure = ql_chart_emissions(input);
    g_autoptr(QlTarget) target = target_for(figure, input);
    QlSpread *spread = target ? ql_spread_new(target, target->project->filter, input.is_dragging ? 50 : 1000, 1,
                                              input.progress)
                              : NULL;
    if (!spread)
        return figure;
    ql_figure_keep(figure, spread, ql_spread_free);
    figure->title = ql_figure_text(figure, _("%u of %u builds pass; worst %s dB"), spread->passing,
                                   spread->builds, ql_signed(spread->worst_margin_db, 1).text);
    if (!spread->grid)
        return figure;
    QlCurve band = {NULL,
                    {"builds"},
                    {QL_INK_ACROSS, .alpha = 1},
                    spread->grid->count,
                    spread->grid->hz,
                    spread->highest_dbuv,
                    .y_low = spread->lowest_dbuv,
                    .moves = true};
    ql_figure_add(figure, band);
    ql_figure_add(figure, (QlCurve){_("Worst build"),
                                    {"builds"},
                                    {QL_INK_ACROSS, QL_DASH_SOLID, 1, 0.7},
                                    band.count,
                                    band.x,
                                    band.y,
                                    .moves = true});
    ql_figure_add_switch(figure, (QlSwitch){"builds", _("All builds"), {QL_INK_ACROSS, QL_DASH_SOLID, 8, 0.3}});
    return figure;
}

/* A coupling runs along its leakage, which is what the slider is even in. */
static double plotted(const QlParam *param, double value)
{
    return param->scale == QL_SCALE_COUPLING ? -log10(1 - value) : value;
}

static QlAxisSpec axis_of(const QlParam *param)
{
    return (QlAxisSpec){param->scale == QL_SCALE_LOG,
                        param->scale == QL_SCALE_COUPLING ? "−lg(1−k)" : param->unit,
                        {plotted(param, param->low), plotted(param, param->high)}};
}

static void add_sweep(QlFigure *figure, const QlParam *param, const double *margins_db)
{
    const char *const labels[] = {_("Margin"), _("CM alone"), _("DM alone")};
    double *x = ql_figure_array(figure, SWEEP_STEPS);
    for (int k = 0; k < 3; k++) {
        double *y = ql_figure_array(figure, SWEEP_STEPS);
        for (size_t i = 0; i < SWEEP_STEPS; i++) {
            const double *here = margins_db + QL_LINE_COUNT * i;
            x[i] = plotted(param, ql_param_from_position(param, (double)i / (SWEEP_STEPS - 1)));
            y[i] = CLAMP(k ? here[QL_LINE_N + k] : fmin(here[0], here[1]), -200, 200);
        }
        ql_figure_add_switched(figure,
                               (QlCurve){labels[k],
                                         {labels[k]},
                                         k ? ql_pen(ql_line_ink(QL_LINE_N + k), QL_DASH_LONG)
                                           : (QlPen){QL_INK_TEXT, QL_DASH_SOLID, 2.4, 1},
                                         SWEEP_STEPS,
                                         x,
                                         y,
                                         .moves = true},
                               false);
    }
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, (QlRange){fmin(extent.low, -3), fmax(extent.high, 3)}, (QlRange){-100, 60}, 20);
    ql_figure_add(figure,
                  (QlCurve){NULL,
                            {NULL},
                            ql_pen(QL_INK_LIMIT, QL_DASH_SOLID),
                            SWEEP_STEPS,
                            x,
                            memset(ql_figure_array(figure, SWEEP_STEPS), 0, SWEEP_STEPS * sizeof(double))});
}

QlFigure *ql_chart_sweep(QlChartInput input)
{
    const QlProject *project = input.analysis->whole;
    g_autoptr(QlFigure) figure = ql_chart_begin(input, _("Margin"), (QlAxisSpec){false, "dB", {-20, 20}});
    g_autoptr(GArray) all = ql_filter_knobs(project, true);
    g_autoptr(QlTarget) target = target_for(figure, input);
    guint first = (guint)input.options[QL_OPTION_FIRST], second = (guint)input.options[QL_OPTION_SECOND] - 1;
    if (!target || first >= all->len)
        return g_steal_pointer(&figure);

    bool is_map = second < all->len && second != first;
    const QlKnob knobs[] = {g_array_index(all, QlKnob, first),
                            g_array_index(all, QlKnob, is_map ? second : first)};
    const QlParam *across = ql_project_knob_param(project, knobs[0]),
                  *up = ql_project_knob_param(project, knobs[1]);
    g_autoptr(QlTarget) used =
        is_map || input.is_dragging ? ql_target_thin(target, MAP_POINTS) : ql_target_ref(target);
    g_autofree double *margins_db =
        ql_sweep_margins(used, knobs, 1 + is_map, is_map ? MAP_STEPS : SWEEP_STEPS, input.progress);
    if (!margins_db)
        return NULL;
    figure->x = axis_of(across);
    QlMarker now = {plotted(across, ql_project_knob_value(project, knobs[0])),
                    ql_target_margin_db(target, input.solver, project->filter), QL_INK_ACCENT, _("now")};
    if (is_map) {
        double *cells = ql_figure_array(figure, (size_t)MAP_STEPS * MAP_STEPS);
        for (size_t i = 0; i < (size_t)MAP_STEPS * MAP_STEPS; i++)
            cells[i] = fmin(margins_db[QL_LINE_COUNT * i], margins_db[QL_LINE_COUNT * i + 1]);
        figure->y = axis_of(up);
        figure->image = (QlImage){MAP_STEPS, MAP_STEPS, cells, {-20, 20}, "dB", true};
        now.y = plotted(up, ql_project_knob_value(project, knobs[1]));
    } else {
        add_sweep(figure, across, margins_db);
    }
    g_array_append_val(figure->markers, now);
    return g_steal_pointer(&figure);
}

QlFigure *ql_chart_front(const QlProposals *proposals)
{
    guint count = proposals ? proposals->front->len : 0;
    const char *const titles[] = {_("Best margin against the number of parts"), _("Best margin against cost"),
                                  _("Best margin against volume in cm³")};
    QlFigure *figure = ql_figure_new(titles[count ? proposals->ranking : 0], (QlAxisSpec){false, "", {0, 5}},
                                     (QlAxisSpec){false, "dB", {-20, 20}});
    figure->x.counts = count == 0 || proposals->ranking == 0;
    if (count == 0) {
        figure->message = _("A search shows here what each step in size buys.");
        return figure;
    }
    double *x = ql_figure_array(figure, count), *y = ql_figure_array(figure, count);
    size_t kept = 0;
    for (guint i = 0; i < count; i++) {
        QlFrontPoint point = g_array_index(proposals->front, QlFrontPoint, i);
        kept -= kept > 0 && point.measure <= x[kept - 1];
        x[kept] = point.measure;
        y[kept++] = point.margin_db;
    }
    figure->x.range = (QlRange){0, 1.08 * x[kept - 1] + 0.01};
    ql_figure_add(figure, (QlCurve){NULL, {NULL}, ql_detector_pen(QL_INK_ACCENT, 1), kept, x, y});
    ql_figure_add(
        figure, (QlCurve){_("Margin"), {NULL}, ql_pen(QL_INK_ACCENT, QL_DASH_SOLID), kept, x, y, .dots = true});
    ql_figure_fit(figure, (QlRange){fmin(y[0], 0) - 2, fmax(y[kept - 1], 0) + 2}, (QlRange){-200, 200}, 20);
    static const double everywhere[] = {0, 1e9}, zeros[2] = {0};
    ql_figure_add(figure, (QlCurve){NULL, {NULL}, ql_pen(QL_INK_LIMIT, QL_DASH_SOLID), 2, everywhere, zeros});
    return figure;
}

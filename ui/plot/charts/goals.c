/* Marks a lesson's goals on the plot that shows them. */
#include "ui/plot/charts/charts.h"

static void add_tag(QlFigure *figure, double hz, double level, const char *text)
{
    g_array_append_vals(figure->markers, &(QlMarker){.x = hz, .y = level, .ink = QL_INK_ACCENT, .label = text},
                        1);
    QlRange *range = &figure->y.range;
    *range = (QlRange){.low = fmin(range->low, 10 * floor(level / 10) - 10),
                       .high = fmax(range->high, 10 * ceil(level / 10) + 10)};
}

/* A level line over `span`, at `level` or, with a limit, that far above its lowest line. */
static void add_bar(QlFigure *figure, QlSpan span, double level, const QlLimit *limit)
{
    const QlGrid *grid = ql_figure_keep(figure, ql_grid_new_sweep(span, limit ? 600 : 2, true), ql_grid_unref);
    double *y = ql_figure_array(figure, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        y[i] = limit ? NAN : level;
        for (QlDetector detector = 0; limit && detector < QL_DETECTOR_COUNT; detector++)
            y[i] = fmin(y[i], ql_limit_at(limit, detector, grid->hz[i]) + level);
    }
    ql_figure_add(figure,
                  (QlCurve){.pen = {.ink = QL_INK_ACCENT, .width = limit ? 7 : 3, .alpha = limit ? 0.3 : 1},
                            .count = grid->count,
                            .x = grid->hz,
                            .y = y});
}

static void mark_goal(QlFigure *figure, QlChartInput input, const QlCondition *goal)
{
    const QlMeasure *measure = &goal->measure;
    const QlLimit *limit = input.analysis->project->limit;
    QlSpan span = input.analysis->span;
    bool is_floor = isfinite(goal->least);
    double bound = is_floor ? goal->least : goal->most, middle_hz = sqrt(span.start_hz * span.stop_hz);
    const char *text = ql_figure_text(figure, is_floor ? _("Goal: at least %s %s") : _("Goal: at most %s %s"),
                                      ql_general(bound, 4).text, ql_condition_unit(goal));
    if (measure->kind == QL_MEASURE_GAIN) {
        add_bar(figure, span, -bound, NULL);
        add_tag(figure, middle_hz, -bound, _("Goal: stay above this line"));
    } else if (measure->kind != QL_MEASURE_MARGIN) {
        add_bar(figure, (QlSpan){.start_hz = measure->hz / 1.15, .stop_hz = measure->hz * 1.15}, bound, NULL);
        add_tag(figure, measure->hz, bound, text);
    } else if (limit) {
        add_bar(figure, span, -bound, limit);
        const QlCurve *bar = &g_array_index(figure->curves, QlCurve, figure->curves->len - 1);
        size_t at = 3 * bar->count / 4;
        if (!isnan(bar->y[at]))
            add_tag(figure, bar->x[at], bar->y[at], _("Goal: stay under the limits"));
    }
}

void ql_figure_mark_goals(QlFigure *figure, QlChartInput input, QlLine loss_of)
{
    g_return_if_fail(figure && input.analysis);
    for (guint i = 0; input.lesson && i < input.lesson->goals->len; i++) {
        const QlCondition *goal = &g_array_index(input.lesson->goals, QlCondition, i);
        QlMeasure measure = goal->measure;
        bool is_here = measure.kind >= QL_MEASURE_LOSS_50
                           ? measure.line == loss_of
                           : loss_of == QL_LINE_UNSTATED && (measure.kind == QL_MEASURE_MARGIN ||
                                                             (measure.line >= QL_LINE_CM) == input.modal);
        if (is_here && (isfinite(goal->least) || isfinite(goal->most)))
            mark_goal(figure, input, goal);
    }
}

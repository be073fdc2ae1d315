/* Marks a lesson's goals on the plot that shows them. */
#include "ui/plot/charts/charts.h"

/* The legend names the goal, since a tag on the plot would cover what there is to watch. */
static void add_mark(QlFigure *figure, QlCurve mark, const char *text)
{
    mark.keys[0] = text;
    ql_figure_add(figure, mark);
    ql_figure_add_switch(figure, (QlSwitch){.key = text, .label = text, .pen = mark.pen});
}

static void add_bar(QlFigure *figure, QlSpan span, double level, const char *text)
{
    double *x = ql_figure_array(figure, 4), *y = x + 2;
    memcpy(x, (double[]){span.start_hz, span.stop_hz, level, level}, 4 * sizeof *x);
    add_mark(
        figure,
        (QlCurve){
            .pen = {.ink = QL_INK_ACCENT, .width = 5, .alpha = 0.7}, .count = 2, .x = x, .y = y, .moves = true},
        text);
    QlRange *range = &figure->y.range;
    *range = (QlRange){.low = fmin(range->low, 10 * floor(level / 10) - 10),
                       .high = fmax(range->high, 10 * ceil(level / 10) + 10)};
}

static void add_limits(QlFigure *figure, QlSpan span, const QlLimit *limit, double margin_db)
{
    const QlGrid *grid = ql_figure_keep(figure, ql_grid_new_sweep(span, 600, true), ql_grid_unref);
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
        double *y = ql_figure_array(figure, grid->count);
        for (size_t i = 0; i < grid->count; i++)
            y[i] = ql_limit_at(limit, detector, grid->hz[i]) - margin_db;
        add_mark(figure,
                 (QlCurve){.pen = {.ink = QL_INK_ACCENT, .width = 7, .alpha = 0.25},
                           .count = grid->count,
                           .x = grid->hz,
                           .y = y},
                 _("Goal: each under its limit"));
    }
}

static void mark_goal(QlFigure *figure, QlChartInput input, const QlCondition *goal)
{
    const QlMeasure *measure = &goal->measure;
    bool is_floor = isfinite(goal->least);
    double bound = is_floor ? goal->least : goal->most;
    if (measure->kind == QL_MEASURE_GAIN)
        add_bar(figure, input.analysis->span, -bound, _("Goal: stay above this"));
    else if (measure->kind != QL_MEASURE_MARGIN)
        add_bar(figure, (QlSpan){.start_hz = measure->hz / 1.12, .stop_hz = measure->hz * 1.12}, bound,
                ql_figure_text(figure, is_floor ? _("Goal: at least %s %s") : _("Goal: at most %s %s"),
                               ql_general(bound, 4).text, ql_condition_unit(goal)));
    else if (input.analysis->project->limit)
        add_limits(figure, input.analysis->span, input.analysis->project->limit, bound);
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

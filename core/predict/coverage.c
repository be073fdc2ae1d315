#include "core/predict/coverage.h"

#include "core/model/review.h"

static bool is_predicted(const QlPrediction *prediction, size_t point)
{
    for (int i = 0; i < prediction->count; i++)
        if (!isnan(prediction->levels[i].upper_dbuv[QL_LINE_L][point]))
            return true;
    return false;
}

static void add_uncovered(GArray *uncovered, QlSpan span)
{
    QlSpan *last = uncovered->len ? &g_array_index(uncovered, QlSpan, uncovered->len - 1) : NULL;
    if (last && ql_span_contains(*last, span.start_hz))
        last->stop_hz = fmax(last->stop_hz, span.stop_hz);
    else
        g_array_append_val(uncovered, span);
}

/* A point speaks for half a receiver bandwidth to each side, and for the whole step to a predicted neighbour.
 */
static void find_uncovered(const QlPrediction *prediction, QlSpan span, GArray *uncovered)
{
    const QlGrid *grid = prediction->grid;
    size_t first = ql_lower_bound(grid->hz, grid->count, span.start_hz * (1 - QL_SAME_FREQUENCY));
    double reached_hz = span.start_hz, slack_hz = 0;
    bool joined = false;

    for (size_t i = first - MIN(first, 1); i < grid->count && reached_hz < span.stop_hz; i++) {
        if (!is_predicted(prediction, i)) {
            joined = false;
            continue;
        }
        if (joined && i + 1 < grid->count && grid->hz[i + 1] < span.stop_hz && is_predicted(prediction, i + 1))
            continue;
        double hz = CLAMP(grid->hz[i], span.start_hz, span.stop_hz), half_hz = ql_receiver_bandwidth_hz(hz) / 2;
        bool near = fabs(grid->hz[i] - hz) <= half_hz;
        if (!joined && grid->hz[i] - half_hz > reached_hz + slack_hz)
            add_uncovered(uncovered, (QlSpan){.start_hz = reached_hz, .stop_hz = hz});
        reached_hz = hz;
        slack_hz = near ? half_hz : 0;
        joined = true;
    }
    if (reached_hz + slack_hz < span.stop_hz)
        add_uncovered(uncovered, (QlSpan){.start_hz = reached_hz, .stop_hz = span.stop_hz});
}

/* A band so narrow that the scan steps over it has not been looked at. */
static bool is_stepped_over(const QlLimit *limit, guint index, const QlGrid *grid)
{
    QlSpan span = ql_limit_segment(limit, index)->span;
    size_t first = ql_lower_bound(grid->hz, grid->count, span.start_hz * (1 - QL_SAME_FREQUENCY));
    bool adjoins = (index > 0 && ql_span_contains(ql_limit_segment(limit, index - 1)->span, span.start_hz)) ||
                   (index + 1 < limit->segments->len &&
                    ql_span_contains(span, ql_limit_segment(limit, index + 1)->span.start_hz));
    return !adjoins && first < grid->count && !ql_span_contains(span, grid->hz[first]);
}

/* A periodic source is silent below its fundamental. */
static void drop_silent_range(GArray *uncovered, const QlProject *project)
{
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    const QlEmissions *emissions = project->device->emissions;
    double silent_hz = emissions && others->len == 0 ? emissions->fundamental_hz : 0;
    for (guint i = uncovered->len; i-- > 0;)
        if (g_array_index(uncovered, QlSpan, i).stop_hz <= silent_hz * (1 + 1e-6))
            g_array_remove_index(uncovered, i);
}

void ql_find_gaps(const QlProject *project, const QlPrediction *prediction, GArray *uncovered)
{
    g_return_if_fail(project && project->limit && prediction && uncovered);
    for (guint i = 0; i < project->limit->segments->len; i++) {
        QlSpan span = ql_limit_segment(project->limit, i)->span;
        if (is_stepped_over(project->limit, i, prediction->grid))
            add_uncovered(uncovered, span);
        else
            find_uncovered(prediction, span, uncovered);
    }
    drop_silent_range(uncovered, project);
}

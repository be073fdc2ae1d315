#include "core/model/limit.h"

static void clear_limit(void *data)
{
    QlLimit *limit = data;
    g_free(limit->title);
    g_array_unref(limit->segments);
    ql_file_unref(limit->file);
}

QL_DEFINE_SHARED(QlLimit, ql_limit, clear_limit)

QlLimit *ql_limit_new(const char *title)
{
    QlLimit *limit = g_atomic_rc_box_new0(QlLimit);
    limit->title = g_strdup(title);
    limit->segments = g_array_new(FALSE, FALSE, sizeof(QlLimitSegment));
    limit->detector = QL_DETECTOR_UNSTATED;
    return limit;
}

double ql_limit_segment_at(const QlLimitSegment *segment, QlDetector detector, double hz)
{
    double start = segment->start_dbuv[detector], stop = segment->stop_dbuv[detector];
    if (start == stop || isnan(start))
        return start;
    double part = log(hz / segment->span.start_hz) / log(segment->span.stop_hz / segment->span.start_hz);
    return start + (stop - start) * CLAMP(part, 0, 1);
}

double ql_limit_at(const QlLimit *limit, QlDetector detector, double hz)
{
    double lowest = NAN;
    for (guint i = 0; i < limit->segments->len; i++)
        if (ql_span_contains(ql_limit_segment(limit, i)->span, hz))
            lowest = fmin(lowest, ql_limit_segment_at(ql_limit_segment(limit, i), detector, hz));
    return lowest;
}

QlSpan ql_limit_span(const QlLimit *limit)
{
    QlSpan span = {INFINITY, 0};
    for (guint i = 0; i < limit->segments->len; i++) {
        span.start_hz = fmin(span.start_hz, ql_limit_segment(limit, i)->span.start_hz);
        span.stop_hz = fmax(span.stop_hz, ql_limit_segment(limit, i)->span.stop_hz);
    }
    return span;
}

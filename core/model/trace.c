#include "core/model/trace.h"

#include <stdlib.h>

const char *const ql_detector_keys[] = {"peak", "qp", "avg", "unstated", NULL};
const char *const ql_line_keys[] = {"l", "n", "cm", "dm", "both", NULL};

const char *ql_detector_name(QlDetector detector)
{
    static const char *const names[] = {N_("peak"), N_("quasi-peak"), N_("average"), N_("not stated")};
    return _(names[detector]);
}

const char *ql_detector_abbreviation(QlDetector detector)
{
    static const char *const names[] = {N_("PK"), N_("QP"), N_("AVG"), "?"};
    return _(names[detector]);
}

const char *ql_line_name(QlLine line)
{
    static const char *const names[] = {N_("L"), N_("N"), N_("CM"), N_("DM"), N_("L or N")};
    return _(names[line]);
}

double ql_receiver_bandwidth_hz(double hz)
{
    return hz < 150e3 ? 200 : hz <= 30e6 ? 9e3 : 120e3;
}

QlTrace *ql_trace_new(const char *title, size_t count, bool with_phase)
{
    QlTrace *trace = g_new(QlTrace, 1);
    *trace = (QlTrace){.title = g_strdup(title),
                       .line = QL_LINE_UNSTATED,
                       .detector = QL_DETECTOR_UNSTATED,
                       .count = count,
                       .hz = g_new(double, count),
                       .dbuv = g_new(double, count),
                       .degrees = with_phase ? g_new(double, count) : NULL,
                       .gap_after = g_new0(bool, count)};
    return trace;
}

void ql_trace_free(void *trace)
{
    QlTrace *self = trace;
    if (!self)
        return;
    g_free(self->title);
    g_free(self->hz);
    g_free(self->dbuv);
    g_free(self->degrees);
    g_free(self->gap_after);
    g_free(self);
}

enum {
    NEIGHBOURS = 5
};

/* The median width of the steps that start at points first to last - 1; 0 if there are none. */
static double median_step(const QlTrace *trace, size_t first, size_t last)
{
    double steps[NEIGHBOURS] = {0};
    for (size_t i = first; i < last; i++)
        steps[i - first] = trace->hz[i + 1] - trace->hz[i];
    if (last <= first)
        return 0;
    qsort(steps, last - first, sizeof *steps, ql_compare_doubles);
    return steps[(last - first - 1) / 2];
}

/* A step is a gap if it skips over an octave of a scan, or is far wider than the steps on both sides of it. */
static bool is_gap(const QlTrace *trace, size_t i)
{
    double step = trace->hz[i + 1] - trace->hz[i];
    if (step < 0.02 * trace->hz[i] || step <= ql_receiver_bandwidth_hz(trace->hz[i]))
        return false;
    /* The first steps of an even sweep from a low start are wide as ratios, yet nothing is left out. */
    if (step > 1.001 * trace->hz[i] && step > (trace->hz[trace->count - 1] - trace->hz[0]) / 99)
        return true;

    double before = median_step(trace, i - MIN(i, NEIGHBOURS), i);
    double after = median_step(trace, i + 1, MIN(i + 1 + NEIGHBOURS, trace->count - 1));
    return trace->count > 2 && step > 8 * fmax(before, after);
}

void ql_trace_find_gaps(QlTrace *trace)
{
    for (size_t i = 0; i + 1 < trace->count; i++)
        trace->gap_after[i] = trace->gap_after[i] || is_gap(trace, i);
}

bool ql_trace_locate(const QlTrace *trace, double hz, QlPlace *place)
{
    return ql_locate(trace->hz, trace->count, hz, place) &&
           (place->fraction == 0 || !trace->gap_after[place->index]);
}

double ql_trace_level_at(const QlTrace *trace, double hz)
{
    QlPlace place;
    return ql_trace_locate(trace, hz, &place) ? ql_linear_at(trace->dbuv, place) : NAN;
}

bool ql_trace_step_is_coarse(const QlTrace *trace, size_t point)
{
    const double rounding = 1.02;
    return point + 1 < trace->count && !trace->gap_after[point] &&
           trace->hz[point + 1] - trace->hz[point] >
               rounding * fmax(trace->rbw_hz, ql_receiver_bandwidth_hz(trace->hz[point + 1]));
}

double ql_trace_coarsest_step_hz(const QlTrace *trace, QlSpan span)
{
    g_return_val_if_fail(trace, 0);
    double widest_hz = 0;
    for (size_t i = 0, stride = 1; i + 1 < trace->count; i += stride) {
        /* Points that all lie within one bandwidth are passed over together. */
        double reach_hz = trace->hz[i] + ql_receiver_bandwidth_hz(trace->hz[i]);
        for (stride *= 2; stride > 1 && (i + stride >= trace->count || trace->hz[i + stride] > reach_hz);)
            stride /= 2;
        if (stride == 1 && trace->hz[i + 1] > span.start_hz && trace->hz[i] < span.stop_hz &&
            ql_trace_step_is_coarse(trace, i))
            widest_hz = fmax(widest_hz, trace->hz[i + 1] - trace->hz[i]);
    }
    return widest_hz;
}

QlGrid *ql_traces_grid(const QlGrid *grid, const GPtrArray *traces)
{
    QlGrid *all = ql_grid_ref(grid);
    for (guint i = 0; i < traces->len; i++) {
        const QlTrace *trace = traces->pdata[i];
        QlGrid *merged = ql_grid_merge(all, trace->hz, trace->count, QL_ALL_FREQUENCIES);
        ql_grid_unref(all);
        all = merged;
    }
    return all;
}

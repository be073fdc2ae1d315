/* A measured spectrum of one line or mode under one detector. */
#pragma once

#include "core/math/interpolate.h"

/* From the highest reading to the lowest: peak >= quasi-peak >= average. */
typedef enum {
    QL_DETECTOR_PEAK,
    QL_DETECTOR_QP,
    QL_DETECTOR_AVG,
    QL_DETECTOR_COUNT,
    QL_DETECTOR_UNSTATED = QL_DETECTOR_COUNT,
} QlDetector;

typedef enum {
    QL_LINE_L,
    QL_LINE_N,
    QL_LINE_CM,
    QL_LINE_DM,
    QL_LINE_COUNT,
    QL_LINE_UNSTATED = QL_LINE_COUNT,
} QlLine;

/* As written in files, by value; NULL-terminated. */
extern const char *const ql_detector_keys[];
extern const char *const ql_line_keys[];

/* Translated. */
const char *ql_detector_name(QlDetector detector);
const char *ql_detector_abbreviation(QlDetector detector);
const char *ql_line_name(QlLine line);

#define QL_BAND_B_STOP_HZ 30e6

/* The -6 dB bandwidth of a CISPR 16-1-1 receiver. */
double ql_receiver_bandwidth_hz(double hz);

typedef struct {
    char *title;
    QlLine line;
    QlDetector detector;
    double rbw_hz;    /* 0 if not stated */
    bool holds_peaks; /* the file's header names a sweep that keeps the highest level of each step */
    bool is_list;     /* single readings, as in a laboratory's final table, with a gap after each */
    size_t count;
    double *hz, *dbuv;
    double *degrees; /* NULL without phase */
    bool *gap_after; /* nothing was measured between this point and the next */
} QlTrace;

/* With room for `count` points. Fill them in rising order, then call ql_trace_find_gaps(). */
QlTrace *ql_trace_new(const char *title, size_t count, bool with_phase);
void ql_trace_free(void *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlTrace, ql_trace_free)

void ql_trace_find_gaps(QlTrace *trace);

/* False outside the trace and inside its gaps. */
bool ql_trace_locate(const QlTrace *trace, double hz, QlPlace *place);
double ql_trace_level_at(const QlTrace *trace, double hz);

/* Whether a tone could hide between that point and the next: the step is wider than the bandwidth, and no gap.
 */
bool ql_trace_step_is_coarse(const QlTrace *trace, size_t point);
/* The widest such step inside `span`; 0 if there is none. */
double ql_trace_coarsest_step_hz(const QlTrace *trace, QlSpan span);

static inline QlSpan ql_trace_span(const QlTrace *trace)
{
    return (QlSpan){trace->hz[0], trace->hz[trace->count - 1]};
}

/* The frequencies of `grid` (which may be NULL) and of all the traces. */
QlGrid *ql_traces_grid(const QlGrid *grid, const GPtrArray *traces);

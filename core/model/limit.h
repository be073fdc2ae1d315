/* Limit lines. */
#pragma once

#include "core/model/file.h"
#include "core/model/trace.h"

/* Straight against log frequency. Where segments meet or overlap, each of them holds. */
typedef struct {
    QlSpan span;
    double start_dbuv[QL_DETECTOR_COUNT], stop_dbuv[QL_DETECTOR_COUNT]; /* NAN: no limit for that detector */
} QlLimitSegment;

typedef struct {
    const char *key; /* NULL for the user's own */
    char *title;
    double lisn_h; /* the inductance of the LISN that it is meant for; 0 if that is not known */
    GArray *segments;
    bool peak_or_qp; /* where a segment has both, meeting one of them is enough */

    QlFile *file; /* the user's own table, and how it was read */
    QlTableOptions table;
    QlDetector detector;
} QlLimit;

QL_DECLARE_SHARED(QlLimit, ql_limit)

QlLimit *ql_limit_new(const char *title);

/* The built-in limits. */
size_t ql_limit_count(void);
const char *ql_limit_key_at(size_t index);
const char *ql_limit_title_at(size_t index);
QlLimit *ql_limit_find(const char *key, GError **error);

#define ql_limit_segment(limit, index) (&g_array_index((limit)->segments, QlLimitSegment, index))
double ql_limit_segment_at(const QlLimitSegment *segment, QlDetector detector, double hz);

/* The lowest limit at a frequency; NAN where there is none. */
double ql_limit_at(const QlLimit *limit, QlDetector detector, double hz);
QlSpan ql_limit_span(const QlLimit *limit);

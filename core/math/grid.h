/* A rising list of frequencies. */
#pragma once

#include "core/base.h"

/* The solver works on whole blocks of this many frequencies. */
#define QL_GRID_BLOCK 64
#define QL_MAX_POINTS 4000000
/* Frequencies this close, as a ratio, are the same one written with fewer digits. */
#define QL_SAME_FREQUENCY 1e-8

typedef struct QlGrid {
    size_t count;
    size_t stride; /* count, rounded up to whole blocks; the padding repeats the last frequency */
    double *hz;
    bool over_steps;      /* a verdict's grid: each point of a coarse scan counts on it over its whole step */
    struct QlGrid *whole; /* optional, and owned: the grid whose points this one was picked from */
} QlGrid;

QL_DECLARE_SHARED(QlGrid, ql_grid)

typedef struct {
    double start_hz, stop_hz;
} QlSpan;

/* Sorts the frequencies and drops repeats. There must be at least one. */
QlGrid *ql_grid_new(const double *hz, size_t count);
QlGrid *ql_grid_new_sweep(QlSpan span, size_t count, bool logarithmic);
/* The frequencies of `grid` (which may be NULL) and those of `hz` that lie in `within`; NULL if there are none.
 */
QlGrid *ql_grid_merge(const QlGrid *grid, const double *hz, size_t count, QlSpan within);

#define QL_ALL_FREQUENCIES ((QlSpan){G_MINDOUBLE, INFINITY})

static inline QlSpan ql_grid_span(const QlGrid *grid)
{
    return (QlSpan){grid->hz[0], grid->hz[grid->count - 1]};
}

static inline bool ql_span_contains(QlSpan span, double hz)
{
    return hz >= span.start_hz * (1 - QL_SAME_FREQUENCY) && hz <= span.stop_hz * (1 + QL_SAME_FREQUENCY);
}

static inline QlSpan ql_span_overlap(QlSpan a, QlSpan b)
{
    return (QlSpan){MAX(a.start_hz, b.start_hz), MIN(a.stop_hz, b.stop_hz)};
}

static inline bool ql_span_is_empty(QlSpan span)
{
    return !ql_span_contains(span, span.start_hz);
}

/* The first index whose value is not below `value`; `count` if there is none. */
size_t ql_lower_bound(const double *rising, size_t count, double value);
size_t ql_nearest_index(const double *rising, size_t count, double value);
int ql_compare_doubles(const void *a, const void *b);

/* Complex values over a grid: real and imaginary parts lie in separate planes, for vector loads. */
double *ql_planes_new(const QlGrid *grid, size_t complex_count);

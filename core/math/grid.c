#include "core/math/grid.h"

#include <stdlib.h>

static void clear_grid(void *data)
{
    g_free(((QlGrid *)data)->hz);
    ql_grid_unref(((QlGrid *)data)->whole);
}

QL_DEFINE_SHARED(QlGrid, ql_grid, clear_grid)

int ql_compare_doubles(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Takes `hz`, which must have room for the padding. */
static QlGrid *adopt(double *hz, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (hz[i] < hz[i - 1]) {
            qsort(hz, count, sizeof *hz, ql_compare_doubles);
            break;
        }
    }
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (hz[i] > hz[kept - 1] * (1 + QL_SAME_FREQUENCY))
            hz[kept++] = hz[i];

    QlGrid *grid = g_atomic_rc_box_new(QlGrid);
    *grid = (QlGrid){kept, (kept + QL_GRID_BLOCK - 1) / QL_GRID_BLOCK * QL_GRID_BLOCK, hz};
    for (size_t i = kept; i < grid->stride; i++)
        hz[i] = hz[kept - 1];
    return grid;
}

QlGrid *ql_grid_new(const double *hz, size_t count)
{
    return adopt(memcpy(g_new(double, count + QL_GRID_BLOCK), hz, count * sizeof *hz), count);
}

QlGrid *ql_grid_new_sweep(QlSpan span, size_t count, bool logarithmic)
{
    double *hz = g_new(double, count + QL_GRID_BLOCK);
    for (size_t i = 0; i < count; i++) {
        double part = count > 1 ? (double)i / (double)(count - 1) : 0;
        hz[i] = logarithmic ? span.start_hz * pow(span.stop_hz / span.start_hz, part)
                            : span.start_hz + (span.stop_hz - span.start_hz) * part;
    }
    if (count > 1)
        hz[count - 1] = span.stop_hz;
    return adopt(hz, count);
}

QlGrid *ql_grid_merge(const QlGrid *grid, const double *hz, size_t count, QlSpan within)
{
    size_t old_count = grid ? grid->count : 0, old = 0, total = 0;
    double *merged = g_new(double, old_count + count + QL_GRID_BLOCK);

    for (size_t i = 0; i < count; i++) {
        if (!ql_span_contains(within, hz[i]))
            continue;
        while (old < old_count && grid->hz[old] <= hz[i])
            merged[total++] = grid->hz[old++];
        merged[total++] = hz[i];
    }
    while (old < old_count)
        merged[total++] = grid->hz[old++];
    if (total == 0) {
        g_free(merged);
        return NULL;
    }
    return adopt(merged, total);
}

size_t ql_lower_bound(const double *rising, size_t count, double value)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rising[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t ql_nearest_index(const double *rising, size_t count, double value)
{
    size_t above = MIN(ql_lower_bound(rising, count, value), count - 1);
    return above > 0 && value - rising[above - 1] < rising[above] - value ? above - 1 : above;
}

double *ql_planes_new(const QlGrid *grid, size_t complex_count)
{
    return g_new(double, 2 * complex_count * grid->stride);
}

#include "core/predict/thorough.h"

#include "core/model/review.h"

enum {
    DEFAULT_POINTS = 401,
    DENSE_POINTS_PER_DECADE = 500,
    REFINE_ROUNDS = 6,
    REFINE_POINTS = 16,
    MOST_REFINED_PEAKS = 64,
};

/* A peak that stands less than this above its neighbours is already resolved. */
#define SHARP_DB 0.02

QlGrid *ql_project_grid(const QlProject *project)
{
    if (project->sweep)
        return ql_grid_ref(project->sweep);
    if (project->device->emissions)
        return ql_grid_ref(project->device->emissions->grid);
    return ql_grid_new_sweep(ql_project_span(project), DEFAULT_POINTS, true);
}

static void merge_into(QlGrid **grid, const double *hz, size_t count, QlSpan within)
{
    QlGrid *merged = ql_grid_merge(*grid, hz, count, within);
    ql_grid_unref(*grid);
    *grid = merged;
}

static void add_scanned_frequencies(QlGrid **grid, const QlEmissions *emissions)
{
    g_autoptr(GArray) between = ql_emissions_between_frequencies(emissions);
    merge_into(grid, emissions->grid->hz, emissions->grid->count, ql_grid_span(*grid));
    merge_into(grid, (void *)between->data, between->len, ql_grid_span(*grid));
}

static void add_flat_source_frequencies(QlGrid **grid, const QlProject *project, const GPtrArray *parts)
{
    QlSpan span = ql_grid_span(*grid);
    size_t points = 2 + (size_t)(DENSE_POINTS_PER_DECADE * log10(span.stop_hz / span.start_hz));
    g_autoptr(QlGrid) dense = ql_grid_new_sweep(span, points, true);
    merge_into(grid, dense->hz, dense->count, span);

    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; project->limit && i < project->limit->segments->len; i++)
        g_array_append_vals(corners, &ql_limit_segment(project->limit, i)->span, 2);
    merge_into(grid, (void *)corners->data, corners->len, span);

    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
        if (part->network)
            merge_into(grid, part->network->network->hz, part->network->network->count, span);
        else if (part->impedance)
            merge_into(grid, part->impedance->hz, part->impedance->count, span);
    }
}

const QlGrid *ql_judging_grid(QlSolver *solver, const QlProject *project)
{
    const QlEmissions *emissions = project->device->emissions;
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    g_auto(QlCacheKey) key = ql_cache_key("judging grid");
    ql_cache_key_add_object(&key, project->sweep, ql_grid_unref);
    ql_cache_key_add_object(&key, emissions, ql_emissions_unref);
    ql_cache_key_add_object(&key, emissions ? NULL : project->limit, ql_limit_unref);
    for (guint i = 0; !emissions && i < parts->len; i++)
        ql_cache_key_add_object(&key, parts->pdata[i], ql_part_unref);

    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    for (guint i = 0; i < others->len; i++)
        ql_cache_key_add_object(&key, ((const QlTerminal *)others->pdata[i])->emissions, ql_emissions_unref);

    QlGrid *grid = ql_cache_find(solver->cache, &key);
    if (grid)
        return grid;

    grid = ql_project_grid(project);
    if (emissions) {
        add_scanned_frequencies(&grid, emissions);
        if (emissions->capture) {
            /* The receiver finds a tone between two steps only if the steps are its own, and even. */
            QlGrid *own = ql_grid_merge(NULL, emissions->grid->hz, emissions->grid->count, ql_grid_span(grid));
            if (own && own->count > 2) {
                ql_grid_unref(grid);
                grid = ql_grid_ref(own);
            }
            ql_grid_unref(own);
        }
    } else {
        add_flat_source_frequencies(&grid, project, parts);
    }
    for (guint i = 0; i < others->len; i++)
        add_scanned_frequencies(&grid, ((const QlTerminal *)others->pdata[i])->emissions);
    /* Each way here has made a grid of its own. */
    grid->over_steps = true;
    return ql_cache_keep(solver->cache, &key, grid, ql_grid_unref);
}

/* Frequencies that would resolve the sharp peaks of a prediction better. */
static GArray *finer_frequencies(const QlPrediction *prediction)
{
    GArray *finer = g_array_new(FALSE, FALSE, sizeof(double));
    const double *hz = prediction->grid->hz;
    for (int line = QL_LINE_L; line <= QL_LINE_N; line++) {
        const double *dbuv = prediction->levels[0].upper_dbuv[line];
        for (size_t i = 1; i + 1 < prediction->grid->count && finer->len < MOST_REFINED_PEAKS * REFINE_POINTS;
             i++) {
            double left = dbuv[i] - dbuv[i - 1], right = dbuv[i] - dbuv[i + 1];
            if (!(left >= 0 && right >= 0 && left + right > SHARP_DB && dbuv[i] > 0))
                continue;
            for (int k = 1; k <= REFINE_POINTS; k++) {
                double between = hz[i - 1] + (hz[i + 1] - hz[i - 1]) * k / (REFINE_POINTS + 1);
                g_array_append_val(finer, between);
            }
        }
    }
    return finer;
}

QlPrediction *ql_predict_thoroughly(QlSolver *solver, const QlProject *project)
{
    QlPrediction *prediction =
        ql_predict_exactly(solver, project, ql_judging_grid(solver, project), QL_METHOD_FULL, NULL);

    for (int round = 0; round < REFINE_ROUNDS && !project->device->emissions; round++) {
        g_autoptr(GArray) finer = finer_frequencies(prediction);
        if (finer->len == 0)
            break;
        g_autoptr(QlGrid) grid =
            ql_grid_merge(prediction->grid, &g_array_index(finer, double, 0), finer->len, QL_ALL_FREQUENCIES);
        ql_prediction_unref(prediction);
        prediction = ql_predict(solver, project, grid, QL_METHOD_FULL);
    }
    return prediction;
}

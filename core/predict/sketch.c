#include "core/predict/sketch.h"

#include "core/built/range.h"
#include "core/model/review.h"
#include "core/predict/inputs.h"

enum {
    /* Across the whole scan, and again across what is looked at. In band B each is 0.35 % wide. */
    STRETCHES = 1536,
    FEWEST_POINTS = 3 * STRETCHES
};

static double next_border_hz(double hz, QlSpan whole, QlSpan shown, const QlLimit *limit)
{
    QlSpan span = ql_span_contains(shown, hz) ? shown : whole;
    double border_hz = hz * pow(span.stop_hz / span.start_hz, 1.0 / STRETCHES);
    border_hz = hz < shown.start_hz ? fmin(border_hz, shown.start_hz) : border_hz;
    for (guint i = 0; limit && i < limit->segments->len; i++) {
        QlSpan segment = ql_limit_segment(limit, i)->span;
        /* A point on a corner belongs to both segments, and so stands alone. */
        const double corners_hz[] = {
            segment.start_hz * (1 - QL_SAME_FREQUENCY), segment.start_hz * (1 + QL_SAME_FREQUENCY),
            segment.stop_hz * (1 - QL_SAME_FREQUENCY), segment.stop_hz * (1 + QL_SAME_FREQUENCY)};
        for (size_t k = 0; k < G_N_ELEMENTS(corners_hz); k++)
            border_hz = corners_hz[k] > hz ? fmin(border_hz, corners_hz[k]) : border_hz;
    }
    return border_hz;
}

typedef struct {
    const QlGrid *grid;
    const QlEmissions *emissions;
    const double *planes;
    bool *is_kept;
} Picker;

static bool has_data(const Picker *picker, size_t channel, size_t point)
{
    return !isnan(creal(ql_planes_get(picker->planes, picker->grid, 2 * channel, point) +
                        ql_planes_get(picker->planes, picker->grid, 2 * channel + 1, point)));
}

static void pick_from_stretch(const Picker *picker, size_t channel, size_t from, size_t to)
{
    double highest[QL_LINE_COUNT] = {0}, lowest = INFINITY;
    size_t highest_at[QL_LINE_COUNT] = {from, from, from, from}, lowest_at = from;
    for (size_t i = from; i < to; i++) {
        double volts[QL_LINE_COUNT];
        ql_channel_line_volts(&picker->emissions->channels[channel],
                              ql_planes_get(picker->planes, picker->grid, 2 * channel, i),
                              ql_planes_get(picker->planes, picker->grid, 2 * channel + 1, i), volts);
        for (int line = 0; line < QL_LINE_COUNT; line++) {
            highest_at[line] = volts[line] > highest[line] ? i : highest_at[line];
            highest[line] = MAX(volts[line], highest[line]);
        }
        double worse = MAX(volts[QL_LINE_L], volts[QL_LINE_N]);
        lowest_at = worse < lowest ? i : lowest_at;
        lowest = MIN(worse, lowest);
        if (i > 0 && has_data(picker, channel, i) != has_data(picker, channel, i - 1))
            picker->is_kept[i - 1] = picker->is_kept[i] = true;
    }
    for (int line = 0; line < QL_LINE_COUNT; line++)
        picker->is_kept[highest_at[line]] = true;
    picker->is_kept[lowest_at] = true;
}

/* As built, the range may step from one cell to the next, so a stretch ends with its cell. */
static size_t end_in_cell(const QlEvidence *evidence, const QlGrid *grid, size_t from, size_t to)
{
    size_t first = 0, cell = 0;
    double offset;
    ql_evidence_locate(evidence, grid->hz[from], &first, &offset);
    while (to > from + 1 && ql_evidence_locate(evidence, grid->hz[to - 1], &cell, &offset) && cell != first)
        to--;
    return to;
}

static QlGrid *new_sketch(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    const QlEmissions *emissions = project->device->emissions;
    g_autofree bool *is_kept = g_new0(bool, grid->count);
    Picker picker = {.grid = grid,
                     .emissions = emissions,
                     .planes = ql_sampled_emissions(solver, emissions, grid, true),
                     .is_kept = is_kept};
    QlSpan whole = ql_grid_span(grid), shown = ql_span_overlap(whole, solver->sketched);
    g_autoptr(QlEvidence) evidence =
        project->basis == QL_BASIS_AS_BUILT
            ? ql_evidence_of(solver, project, (QlCellChoice){.span = ql_built_span(solver, project)})
            : NULL;
    for (size_t from = 0, to = 0; from < grid->count; from = to) {
        to = MAX(
            ql_lower_bound(grid->hz, grid->count, next_border_hz(grid->hz[from], whole, shown, project->limit)),
            from + 1);
        to = evidence ? end_in_cell(evidence, grid, from, to) : to;
        for (size_t channel = 0; channel < (size_t)emissions->channel_count; channel++)
            pick_from_stretch(&picker, channel, from, to);
    }
    g_autoptr(GArray) hz = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < grid->count; i++)
        if (is_kept[i] || i == 0 || i + 1 == grid->count)
            g_array_append_val(hz, grid->hz[i]);
    QlGrid *sketch = ql_grid_new(&g_array_index(hz, double, 0), hz->len);
    sketch->over_steps = grid->over_steps;
    sketch->whole = ql_grid_ref(grid);
    return sketch;
}

const QlGrid *ql_sketch_grid(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, NULL);
    const QlGrid *grid = ql_judging_grid(solver, project);
    const QlEmissions *emissions = project->device->emissions;
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    if (solver->sketched.stop_hz == 0 || grid->count < FEWEST_POINTS || !emissions || others->len > 0)
        return grid;

    g_auto(QlCacheKey) key = ql_cache_key("sketch");
    ql_cache_key_add_object(&key, grid, ql_grid_unref);
    ql_cache_key_add_object(&key, project->limit, ql_limit_unref);
    ql_cache_key_add_bytes(&key, &project->basis, sizeof project->basis);
    ql_cache_key_add_bytes(&key, &solver->sketched, sizeof solver->sketched);
    const QlGrid *sketch = ql_cache_find(solver->cache, &key);
    return sketch ? sketch
                  : ql_cache_keep(solver->cache, &key, new_sketch(solver, project, grid), ql_grid_unref);
}

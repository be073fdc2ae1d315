#include "core/built/range.h"

#include "core/model/review.h"
#include "core/parallel.h"
#include "core/predict/cases.h"
#include "core/predict/inputs.h"
#include "core/predict/thorough.h"

enum {
    LOWER,
    EXPECTED,
    UPPER,
    EDGES
};

/* The scans at the points of a grid. No filter changes them. */
typedef struct {
    guint32 *cells; /* G_MAXUINT32 outside all */
    double *offsets;
    double *volts, *dbuv; /* by channel, line and point */
} Points;

static void free_points(void *data)
{
    Points *points = data;
    g_free(points->cells);
    g_free(points->offsets);
    g_free(points->volts);
    g_free(points->dbuv);
    g_free(points);
}

static const Points *points_of(QlSolver *solver, const QlEvidence *evidence, const QlGrid *grid)
{
    g_auto(QlCacheKey) key = ql_cache_key("points");
    ql_cache_key_add_object(&key, evidence, ql_evidence_unref);
    ql_cache_key_add_object(&key, grid, ql_grid_unref);
    Points *points = ql_cache_find(solver->cache, &key);
    if (points)
        return points;

    const QlEmissions *emissions = evidence->project->device->emissions;
    const double *planes = ql_sampled_emissions(solver, emissions, grid, true);
    size_t count = grid->count, values = count * QL_LINE_COUNT * emissions->channel_count;
    points = g_new(Points, 1);
    *points = (Points){.cells = g_new(guint32, count),
                       .offsets = g_new0(double, count),
                       .volts = g_new(double, values),
                       .dbuv = g_new(double, values)};
    for (size_t i = 0; i < count; i++) {
        size_t cell;
        points->cells[i] =
            ql_evidence_locate(evidence, grid->hz[i], &cell, &points->offsets[i]) ? (guint32)cell : G_MAXUINT32;
        for (size_t channel = 0; channel < (size_t)emissions->channel_count; channel++) {
            double volts[QL_LINE_COUNT];
            ql_channel_line_volts(&emissions->channels[channel], ql_planes_get(planes, grid, 2 * channel, i),
                                  ql_planes_get(planes, grid, 2 * channel + 1, i), volts);
            for (size_t line = 0; line < QL_LINE_COUNT; line++) {
                size_t at = (channel * QL_LINE_COUNT + line) * count + i;
                points->volts[at] = volts[line] + 0 * (volts[0] + volts[1]);
                points->dbuv[at] = ql_dbuv(points->volts[at]);
            }
        }
    }
    return ql_cache_keep(solver->cache, &key, points, free_points);
}

/* The gains of one layer in one cell. */
typedef struct {
    double db[QL_LINE_COUNT][EDGES], slope_db[QL_LINE_COUNT][EDGES];
    double shares[3]; /* of the line itself, of CM and of DM in what a line's level follows; see shape_db() */
} Cell;

typedef struct {
    const QlGains *gains;
    int layer;
    Cell *cells;
} Ranking;

static void rank_line(size_t line, void *scratch, void *data)
{
    const Ranking *ranking = data;
    size_t count = ranking->gains->ensemble->evidence->nodes->count;
    guint size = ranking->gains->ensemble->size;
    const guint ranks[EDGES] = {ql_tail_rank(size), size / 2, size - 1 - ql_tail_rank(size)};
    g_autofree double *ranked_db = g_new(double, EDGES *count);
    ql_gains_ranked(ranking->gains, ranking->layer, (QlLine)line, ranks, ranked_db);
    for (size_t edge = 0; edge < EDGES; edge++) {
        const double *db = ranked_db + edge * count;
        for (size_t i = 0; i < count; i++) {
            ranking->cells[i].db[line][edge] = db[i];
            ranking->cells[i].slope_db[line][edge] =
                ql_limited_slope(i ? db[i - 1] : NAN, db[i], i + 1 < count ? db[i + 1] : NAN);
        }
    }
}

static Cell *cells_of(const QlGains *gains, int layer)
{
    size_t count = gains->ensemble->evidence->nodes->count;
    Cell *cells = g_new0(Cell, count);
    ql_parallel_run((QlParallelWork){.count = QL_LINE_COUNT,
                                     .run = rank_line,
                                     .data = &(Ranking){.gains = gains, .layer = layer, .cells = cells}});
    const QlPeaks *peaks = &gains->ensemble->evidence->layers[layer].peaks;
    for (size_t i = 0; i < count; i++) {
        double cm = ql_from_db(cells[i].db[QL_LINE_CM][EXPECTED]),
               dm = ql_from_db(cells[i].db[QL_LINE_DM][EXPECTED]), both = fmin(cm, dm);
        memcpy(cells[i].shares,
               (double[]){both, (cm - both) * peaks->is_measured[0], (dm - both) * peaks->is_measured[1] / 2},
               sizeof cells[i].shares);
    }
    return cells;
}

/* Where the modes are known, the peaks of a line follow whichever of them the filter leaves. This is a point's
 * level in dBµV for the gain of its cell to be added to. */
static double shape_db(const Cell *cell, const QlLayer *layer, size_t index, QlLine line, const double *volts,
                       size_t stride)
{
    const double *s = cell->shares;
    double *const *peak = layer->line_volts;
    return ql_dbuv(
        peak[line][index] *
        (s[0] * volts[line * stride] + s[1] * volts[QL_LINE_CM * stride] + s[2] * volts[QL_LINE_DM * stride]) /
        (s[0] * peak[line][index] + s[1] * peak[QL_LINE_CM][index] + s[2] * peak[QL_LINE_DM][index]));
}

static void fill_channel(const QlLevels *levels, const Points *points, size_t channel, size_t count,
                         const QlLayer *layer, const Cell *cells)
{
    const double *volts = points->volts + channel * QL_LINE_COUNT * count;
    for (QlLine line = 0; line < QL_LINE_COUNT; line++) {
        const double *dbuv = points->dbuv + (channel * QL_LINE_COUNT + line) * count;
        double *const out[EDGES] = {levels->lower_dbuv[line], levels->expected_dbuv[line],
                                    levels->upper_dbuv[line]};
        for (size_t i = 0; i < count; i++) {
            bool is_inside = points->cells[i] != G_MAXUINT32;
            size_t index = is_inside ? points->cells[i] : 0;
            const Cell *cell = cells + index;
            double base = !is_inside ? NAN
                          : layer->peaks.modal && line < QL_LINE_CM
                              ? shape_db(cell, layer, index, line, volts + i, count)
                              : dbuv[i];
            for (int edge = 0; edge < EDGES; edge++)
                out[edge][i] = base + cell->db[line][edge] + points->offsets[i] * cell->slope_db[line][edge];
            if (layer->peaks.at_floor[index] && !isnan(out[LOWER][i]))
                out[LOWER][i] = QL_FLOOR_DB;
        }
    }
}

static QlOdds *odds_of(const QlGains *gains)
{
    QlOdds *odds = ql_odds_new(INFINITY, INFINITY);
    for (QlLine line = QL_LINE_L; line <= QL_LINE_N; line++) {
        ql_gains_lower_margins(gains, line, false, odds->margins_db);
        ql_gains_lower_margins(gains, line, true, odds->sure_margins_db);
    }
    return odds;
}

/* Noise of the mains and of other devices is taken as drawn, and in phase at the upper edge. */
static void add_other_noise(QlSolver *solver, const QlProject *project, QlPrediction *prediction)
{
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    if (others->len == 0 && !ql_terminal_is_noisy(project->mains))
        return;
    g_autoptr(QlProject) typical = ql_case_typical(solver, project);
    g_autoptr(QlPrediction) other = ql_predict_other_noise(solver, typical, prediction->grid);
    for (QlLevels *levels = prediction->levels; levels < prediction->levels + prediction->count; levels++) {
        const QlLevels *added = ql_prediction_levels(other, levels->first);
        for (size_t k = 0; k < QL_LINE_COUNT * prediction->grid->count; k++) {
            size_t line = k / prediction->grid->count, i = k % prediction->grid->count;
            double most = ql_from_db(added->upper_dbuv[line][i]),
                   least = added->last >= levels->first ? ql_from_db(added->lower_dbuv[line][i]) : 0,
                   upper = ql_from_db(levels->upper_dbuv[line][i]),
                   lower = ql_from_db(levels->lower_dbuv[line][i]);
            levels->upper_dbuv[line][i] = ql_db(upper + most);
            levels->expected_dbuv[line][i] = ql_db(hypot(ql_from_db(levels->expected_dbuv[line][i]), most));
            levels->lower_dbuv[line][i] =
                ql_db(fmax(fmax(lower - most, least - upper), 0) + 0 * (upper + most));
        }
    }
}

QlSpan ql_built_span(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, QL_ALL_FREQUENCIES);
    QlSpan span = ql_grid_span(ql_judging_grid(solver, project));
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    const GArray *then = project->device->emissions ? project->device->emissions->setup->taken_with : NULL;
    for (guint i = 0; then && i < then->len; i++)
        if (ql_stage_at(then, i)->part && !ql_stage_at(then, i)->bypassed)
            g_ptr_array_add(parts, ql_stage_at(then, i)->part);
    for (guint i = 0; i < parts->len; i++)
        span = ql_span_overlap(span, ql_part_span(parts->pdata[i]));
    return span;
}

static QlEvidence *evidence_for(QlSolver *solver, const QlProject *project, bool alone)
{
    return ql_evidence_of(solver, project,
                          (QlCellChoice){.span = ql_built_span(solver, project), .alone = alone});
}

bool ql_case_is_overruled(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, false);
    g_autoptr(QlEvidence) evidence = evidence_for(solver, project, false);
    g_autofree bool *counts = evidence ? g_new(bool, evidence->nodes->count) : NULL;
    return evidence && ql_evidence_choose_cells(evidence, project->filter, counts) == 0;
}

QlPrediction *ql_predict_as_built(QlSolver *solver, const QlProject *project, const QlGrid *grid, bool alone)
{
    g_return_val_if_fail(solver && project && grid, NULL);
    const QlEmissions *scanned = project->device->emissions;
    bool is_measured = scanned && project->device->kind != QL_TERMINAL_CONVERTER &&
                       ql_project_is_as_measured(project, scanned->setup);
    g_autoptr(QlEvidence) evidence = is_measured ? NULL : evidence_for(solver, project, alone);
    if (!evidence) {
        g_autoptr(QlProject) typical = ql_case_typical(solver, project);
        return ql_predict(solver, typical, grid, QL_METHOD_FULL);
    }

    g_autoptr(QlEnsemble) ensemble = ql_ensemble_of(solver, evidence, QL_PRODUCTS, QL_VERDICT_SEED);
    g_autoptr(QlGains) gains = ql_gains_new(solver, ensemble, project->filter, QL_LINE_COUNT);
    const QlEmissions *emissions = evidence->project->device->emissions;
    QlLevels shapes[QL_DETECTOR_COUNT];
    for (int i = 0; i < emissions->channel_count; i++)
        shapes[i] = (QlLevels){.first = emissions->channels[i].first,
                               .last = emissions->channels[i].last,
                               .is_band = true,
                               .is_range = true};
    QlPrediction *prediction = ql_prediction_new(grid, shapes, emissions->channel_count);
    const Points *points = points_of(solver, evidence, grid);
    for (int layer = 0; layer < evidence->layer_count; layer++) {
        g_autofree Cell *cells = cells_of(gains, layer);
        for (int i = 0; i < emissions->channel_count; i++)
            if (evidence->layer_of[i] == layer)
                fill_channel(&prediction->levels[i], points, (size_t)i, grid->count, &evidence->layers[layer],
                             cells);
    }
    add_other_noise(solver, project, prediction);
    prediction->odds = odds_of(gains);
    for (size_t cell = 0; cell < evidence->nodes->count; cell++)
        prediction->is_partial |= !gains->counts[cell];
    prediction->unexplained = ensemble->unexplained;
    prediction->unexplained_db = ensemble->unexplained_db;
    return prediction;
}

static void fill_holes(const QlPrediction *prediction, const QlPrediction *other, bool outranks)
{
    for (const QlLevels *levels = prediction->levels; levels < prediction->levels + prediction->count;
         levels++) {
        const QlLevels *from = ql_prediction_levels(other, levels->first);
        for (size_t i = 0; from->first <= levels->first && i < prediction->grid->count; i++) {
            bool is_taken =
                isnan(levels->upper_dbuv[QL_LINE_L][i]) || (outranks && !isnan(from->upper_dbuv[QL_LINE_L][i]));
            for (int line = 0; is_taken && line < QL_LINE_COUNT; line++) {
                levels->lower_dbuv[line][i] = from->lower_dbuv[line][i];
                levels->expected_dbuv[line][i] = from->expected_dbuv[line][i];
                levels->upper_dbuv[line][i] = from->upper_dbuv[line][i];
            }
        }
    }
}

QlPrediction *ql_predict_whole_range(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    QlPrediction *prediction = ql_predict_as_built(solver, project, grid, false);
    const QlEmissions *own = project->device->emissions;
    if (!prediction->is_partial || !own)
        return prediction;
    g_autoptr(GArray) cases = ql_state_cases(solver, project, own->setup->state);
    for (guint i = cases->len; i-- > 0;) {
        const QlCase *source = ql_case_at(cases, i);
        if (!source->setup || ql_setups_equal(source->setup, own->setup) ||
            ql_case_is_overruled(solver, source->project))
            continue;
        g_autoptr(QlPrediction) other = ql_predict_as_built(solver, source->project, grid, false);
        fill_holes(prediction, other,
                   ql_project_is_as_measured(project, source->setup) &&
                       source->project->device->emissions->channels[0].missing == own->channels[0].missing);
    }
    return prediction;
}

#include "core/built/gains.h"

#include "core/built/quad.h"
#include "core/parallel.h"

#define MOST_GAIN_DB 250.0F

static void store_gain(gint16 *to, Quad power, const float *scale_db)
{
    typedef gint16 Steps __attribute__((vector_size(QUAD * sizeof(gint16))));
    const Quad most = (Quad){0} + MOST_GAIN_DB;
    /* Shifted, so that cutting off the fraction rounds. */
    Quad db = quad_clamp(quad_db(power) + quad_load(scale_db), -most, most) + most;
    QuadBits whole = __builtin_convertvector(db * QL_GAIN_STEPS_PER_DB + 0.5F, QuadBits) -
                     (int)MOST_GAIN_DB * QL_GAIN_STEPS_PER_DB;
    Steps steps = __builtin_convertvector(whole, Steps);
    memcpy(to, &steps, sizeof steps);
}

static void fill_member(const QlGains *gains, int layer, guint member, const float *transfers, bool is_filtered)
{
    const QlEnsemble *ensemble = gains->ensemble;
    const size_t cells = ensemble->evidence->nodes->count, line_stride = cells * ensemble->size;
    gint16 *steps = (gint16 *)ql_gain_steps(gains, layer, 0, member);
    for (size_t cell = 0; cell < cells; cell += QUAD) {
        const float *own = ql_member_planes(ensemble, layer, member) + cell,
                    *t = transfers +
                         QL_TRANSFER_PLANES * cells * ql_member_product(ensemble, layer, member, cell) + cell;
        QuadModes v = quad_through(
            t, cells, is_filtered ? quad_complex(own + QL_PLANE_BYPASS * cells, cells) : (QuadComplex){0},
            (QuadModes){quad_complex(own + QL_PLANE_CM * cells, cells),
                        quad_complex(own + QL_PLANE_DM * cells, cells)});
        const Quad powers[] = {quad_norm(quad_add(v.cm, v.dm)), quad_norm(quad_sub(v.cm, v.dm)),
                               quad_norm(v.cm), quad_norm(v.dm)};
        for (size_t line = 0; line < (size_t)gains->lines; line++)
            store_gain(steps + line * line_stride + cell, powers[line], own + (QL_PLANE_SCALE + line) * cells);
    }
}

typedef struct {
    const QlGains *gains;
    const float *transfers;
    bool is_filtered;
} Filling;

static void fill_share(size_t share, void *scratch, void *data)
{
    const Filling *filling = data;
    const QlEnsemble *ensemble = filling->gains->ensemble;
    guint first = (guint)share * QL_PRODUCTS_PER_SHARE;
    for (int layer = 0; layer < ensemble->evidence->layer_count; layer++)
        for (guint member = first; member < MIN(first + QL_PRODUCTS_PER_SHARE, ensemble->size); member++)
            fill_member(filling->gains, layer, member, filling->transfers, filling->is_filtered);
}

static bool has_limit(const QlEvidence *evidence, size_t cell)
{
    for (int layer = 0; layer < evidence->layer_count; layer++)
        if (isfinite(evidence->layers[layer].excess_db[0][cell]))
            return true;
    return false;
}

/* The matrices of all products, in memory that the solver's cache keeps from one drag to the next. */
static float *room_for_transfers(QlSolver *solver, size_t floats)
{
    g_auto(QlCacheKey) key = ql_cache_key("transfers");
    ql_cache_key_add_bytes(&key, &floats, sizeof floats);
    float *room = ql_cache_find(solver->cache, &key);
    return room ? room : ql_cache_keep(solver->cache, &key, g_new(float, floats), g_free);
}

QlGains *ql_gains_new(QlSolver *solver, const QlEnsemble *ensemble, const GArray *filter, int lines)
{
    g_return_val_if_fail(solver && ensemble && lines > 0 && lines <= QL_LINE_COUNT, NULL);
    const QlEvidence *evidence = ensemble->evidence;
    size_t cells = evidence->nodes->count, each = QL_TRANSFER_PLANES * cells;
    QlGains *gains = g_new(QlGains, 1);
    *gains = (QlGains){.ensemble = ql_ensemble_ref(ensemble),
                       .lines = lines,
                       .steps = g_new0(gint16, cells * ensemble->size * lines * evidence->layer_count),
                       .counts = g_new(bool, cells)};
    if (ql_evidence_choose_cells(evidence, filter, gains->counts) == 0)
        return gains;

    float *transfers = room_for_transfers(solver, each * ensemble->size);
    g_autoptr(QlBench) bench =
        ql_bench_new(solver, evidence->project, filter, evidence->project->mains, evidence->nodes);
    ql_bench_solve_all(bench, ensemble->seed, ensemble->size, ensemble->blocks, transfers);
    Filling filling = {.gains = gains, .transfers = transfers, .is_filtered = ql_filter_size(filter) > 0};
    ql_parallel_run(
        (QlParallelWork){.count = ql_product_shares(ensemble->size), .run = fill_share, .data = &filling});

    for (size_t cell = 0; cell < cells; cell++) {
        bool is_solved = !isnan(transfers[each * ql_member_product(ensemble, 0, 0, cell) + cell]);
        gains->lacks_data |=
            gains->counts[cell] && ensemble->is_solved[cell] && !is_solved && has_limit(evidence, cell);
        gains->counts[cell] &= is_solved && ensemble->is_solved[cell];
    }
    return gains;
}

void ql_gains_free(QlGains *gains)
{
    if (!gains)
        return;
    ql_ensemble_unref(gains->ensemble);
    g_free(gains->steps);
    g_free(gains->counts);
    g_free(gains);
}

/* In steps; far below any gain where the cell does not count. */
static void find_excess(const QlGains *gains, const QlLayer *layer, QlLine line, bool sure, int *excess)
{
    double *const *excess_db = sure ? layer->sure_excess_db : layer->excess_db;
    for (size_t cell = 0; cell < gains->ensemble->evidence->nodes->count; cell++) {
        int of_line = line < QL_LINE_CM ? (int)line : excess_db[1][cell] > excess_db[0][cell];
        double db = excess_db[of_line][cell];
        if (line >= QL_LINE_CM)
            db += ql_db(layer->line_volts[line][cell] / layer->line_volts[of_line][cell] /
                        (line == QL_LINE_DM ? 2 : 1));
        excess[cell] =
            gains->counts[cell] && isfinite(db) ? (int)lround(db * QL_GAIN_STEPS_PER_DB) : G_MININT / 2;
    }
}

/* The highest sum of gain and excess in each band, and in all. */
static int find_highest(const gint16 *steps, const int *excess, size_t cells, int *by_band)
{
    int highest = G_MININT / 4;
    for (size_t first = 0; first < cells; first += QL_CELLS_PER_BAND) {
        int in_band = G_MININT;
        for (size_t i = 0; i < QL_CELLS_PER_BAND; i++)
            in_band = MAX(in_band, steps[first + i] + excess[first + i]);
        by_band[first / QL_CELLS_PER_BAND] = in_band;
        highest = MAX(highest, in_band);
    }
    return highest;
}

void ql_gains_lower_margins(const QlGains *gains, QlLine line, bool sure, double *margins_db)
{
    g_return_if_fail(gains && (int)line < gains->lines && margins_db);
    /* The gain is taken at the worst point of a cell, which may move it by this much. */
    const int most_shift = 2 * QL_GAIN_STEPS_PER_DB;
    const QlEvidence *evidence = gains->ensemble->evidence;
    size_t cells = evidence->nodes->count;
    g_autofree int *excess = g_new0(int, cells), *by_band = g_new(int, cells / QL_CELLS_PER_BAND);
    for (int layer = 0; layer < evidence->layer_count; layer++) {
        find_excess(gains, &evidence->layers[layer], line, sure, excess);
        for (guint member = 0; member < gains->ensemble->size; member++) {
            const gint16 *steps = ql_gain_steps(gains, layer, (int)line, member);
            int highest = find_highest(steps, excess, cells, by_band);
            for (size_t cell = 0; cell < cells; cell++) {
                if (by_band[cell / QL_CELLS_PER_BAND] < highest - most_shift)
                    cell |= QL_CELLS_PER_BAND - 1;
                if (steps[cell] + excess[cell] < highest - most_shift)
                    continue;
                double slope = ql_limited_slope(
                           cell > 0 && gains->counts[cell - 1] ? steps[cell - 1] : NAN, steps[cell],
                           cell + 1 < cells && gains->counts[cell + 1] ? steps[cell + 1] : NAN),
                       shift = CLAMP(slope * evidence->layers[layer].offset[cell], -most_shift, most_shift);
                margins_db[member] =
                    MIN(margins_db[member], -(steps[cell] + excess[cell] + shift) / QL_GAIN_STEPS_PER_DB);
            }
        }
    }
}

/* By bisection on the value, for eight cells at a time, which needs no branch. */
void ql_gains_ranked(const QlGains *gains, int layer, QlLine line, const guint ranks[QL_RANKS], double *gain_db)
{
    g_return_if_fail(gains && (int)line < gains->lines && ranks && gain_db);
    enum {
        WIDTH = 8,
        HALF_RANGE = 1 << 14
    };
    typedef gint16 Steps __attribute__((vector_size(WIDTH * sizeof(gint16))));
    const size_t cells = gains->ensemble->evidence->nodes->count;
    const guint size = gains->ensemble->size;
    g_autofree Steps *column = g_new(Steps, size);
    for (size_t first = 0; first < cells; first += WIDTH) {
        for (guint member = 0; member < size; member++)
            memcpy(column + member, ql_gain_steps(gains, layer, (int)line, member) + first, sizeof(Steps));
        Steps found[QL_RANKS];
        for (int k = 0; k < QL_RANKS; k++)
            found[k] = (Steps){0} - HALF_RANGE;
        for (gint16 step = HALF_RANGE; step > 0; step /= 2) {
            Steps tried[QL_RANKS] = {found[0] + step, found[1] + step, found[2] + step}, below[QL_RANKS] = {0};
#pragma GCC unroll 4
            for (guint member = 0; member < size; member++) {
                below[0] -= column[member] < tried[0];
                below[1] -= column[member] < tried[1];
                below[2] -= column[member] < tried[2];
            }
            for (int k = 0; k < QL_RANKS; k++)
                found[k] += (below[k] <= (gint16)ranks[k]) & step;
        }
        for (size_t k = 0; k < QL_RANKS; k++)
            for (size_t lane = 0; lane < WIDTH; lane++)
                gain_db[k * cells + first + lane] =
                    gains->counts[first + lane] ? (double)found[k][lane] / QL_GAIN_STEPS_PER_DB : NAN;
    }
}

#include "core/built/weighing.h"

#include "core/built/quad.h"
#include "core/math/dice.h"
#include "core/parallel.h"

enum {
    VARIANTS_ALONE = 4, /* of each product */
    VARIANTS_WITH_WITNESSES = 24,
};

/* How far a scan may lie from a right product: the balance of two lines, the bend of its level, and the level
 * of another scan. */
#define RATIO_DB 0.5
#define BEND_DB 0.6F
#define LEVEL_DB 0.7F
/* A band is weighed by the cells within this share of the whole range, which count as so many independent ones.
 */
#define REACH 0.09
#define INDEPENDENT_CELLS 10.0
/* The weights are flattened until they amount to this share of the members, so that luck leaves no thin range.
 */
#define LEAST_SHARE_ALONE 0.17
#define LEAST_SHARE_WITH_WITNESSES 0.09

static guint variants_of(const QlPool *pool)
{
    return pool->scan_count > 1 ? VARIANTS_WITH_WITNESSES : VARIANTS_ALONE;
}

QlCandidateParts ql_candidate_parts(const QlPool *pool, guint candidate)
{
    guint variants = variants_of(pool), product = candidate / variants, variant = candidate % variants;
    return (QlCandidateParts){.product = product,
                              .mix = (product * 5 + variant) % pool->size,
                              .bypass = (product + (pool->scan_count > 1 ? variant * 7 : 0)) % pool->size};
}

/* The planes of a scan in decibels. Those that say nothing have a weight of 0. */
enum {
    LEVEL,
    RATIO,
    RATIO_WEIGHT,
    LEAST_MISS, /* a level at the floor misses only to one side */
    MOST_MISS,
    BEND, /* of the level; see bend_at() */
    OBSERVED_PLANES
};

/* Harmonics drift between scans, so each cell is taken with its neighbours. */
static double power_near(const QlPeaks *peaks, size_t cells, size_t cell)
{
    double power = 0;
    for (int side = 0; side < 2; side++) {
        double volt = peaks->volts[side][cell];
        for (size_t near = cell - MIN(cell, 1); !isnan(volt) && near <= MIN(cell + 1, cells - 1); near++)
            volt = fmax(volt, peaks->volts[side][near]);
        power += volt * volt;
    }
    return power;
}

/* By how much four cells lie above the mean of the four before and the four behind them. */
static Quad bend_at(const float *db, size_t cell)
{
    return quad_load(db + cell) - (quad_load(db + cell - QUAD) + quad_load(db + cell + QUAD)) / 2;
}

static void observe_bends(const QlPool *pool, float *bends)
{
    const QlPeaks *peaks = pool->scans->peaks;
    float db[QL_MOST_CELLS];
    for (size_t cell = 0; cell < pool->cells; cell++)
        db[cell] = peaks->at_floor[cell] ? NAN : (float)(10 * log10(power_near(peaks, pool->cells, cell)));
    for (size_t cell = QUAD; cell + QUAD < pool->cells; cell += QUAD)
        quad_store(bends + cell, bend_at(db, cell));
}

static float *observe(const QlPool *pool)
{
    size_t cells = pool->cells;
    float *all = g_new(float, cells *OBSERVED_PLANES * pool->scan_count);
    const QlPeaks *first = pool->scans[0].peaks;
    for (guint scan = 0; scan < pool->scan_count; scan++) {
        const QlPeaks *peaks = pool->scans[scan].peaks;
        float *planes = all + cells * OBSERVED_PLANES * scan;
        for (size_t cell = 0; cell < cells; cell++) {
            double level_db = 10 * log10(power_near(peaks, cells, cell) / power_near(first, cells, cell)),
                   ratio_db = ql_db(peaks->volts[0][cell] / peaks->volts[1][cell]);
            bool is_known = isfinite(level_db) &&
                            !isnan(pool->scans[scan].transfers[cell] + pool->scans[0].transfers[cell]),
                 has_ratio = is_known && peaks->tells_ratio && isfinite(ratio_db) && !peaks->at_floor[cell];
            /* A large ratio is a null, whose depth no candidate meets. */
            double spread_db = RATIO_DB + 0.12 * fabs(ratio_db);
            planes[LEVEL * cells + cell] = is_known ? (float)level_db : 0;
            planes[RATIO * cells + cell] = has_ratio ? (float)ratio_db : 0;
            planes[RATIO_WEIGHT * cells + cell] = has_ratio ? (float)(1 / (spread_db * spread_db)) : 0;
            planes[LEAST_MISS * cells + cell] = is_known && !peaks->at_floor[cell] ? -200 : 0;
            planes[MOST_MISS * cells + cell] = is_known && !first->at_floor[cell] ? 200 : 0;
        }
    }
    observe_bends(pool, all + BEND * cells);
    return all;
}

/* A notch or a resonance of the scan's own filter shows in the scan, unless the source happens to cancel it. */
static void score_bends(const QlPool *pool, const float *seen_bends, const float *level_db, float *costs)
{
    const Quad zero = {0};
    for (size_t cell = QUAD; cell + QUAD < pool->cells; cell += QUAD) {
        Quad bend = bend_at(level_db, cell), seen = quad_load(seen_bends + cell);
        Quad miss =
            bend - quad_clamp(seen, quad_choose(bend < 0, bend, zero), quad_choose(bend < 0, zero, bend));
        miss = quad_choose(quad_norm((QuadComplex){seen, miss}) >= 0, miss, zero);
        Quad cost = quad_db(1 + miss * miss / (4 * BEND_DB * BEND_DB)) * (float)(5 * G_LN10 / 10);
        costs[cell / QL_CELLS_PER_BAND] += cost[0] + cost[1] + cost[2] + cost[3];
    }
}

/*
 * For each band: the sum over its cells of -2 ln(likelihood), by Student's t with four degrees of freedom, and
 * of the squared misses of the levels.
 */
static void score(const QlPool *pool, const float *observed, guint candidate, float *costs, float *squares)
{
    const size_t cells = pool->cells;
    QlCandidateParts parts = ql_candidate_parts(pool, candidate);
    float own_db[QL_MOST_CELLS];
    for (size_t cell = 0; cell < cells; cell += QUAD) {
        QuadModes source = {.cm.re = (Quad){0} + 1,
                            .dm = quad_complex(pool->mixes + 2 * cells * parts.mix + cell, cells)};
        QuadComplex bypass = quad_complex(pool->bypasses + 2 * cells * parts.bypass + cell, cells);
        Quad first_db = {0}, odds = first_db + 1, square = {0}, cost = {0};
        for (guint scan = 0; scan < pool->scan_count; scan++) {
            const QlTestimony *own = &pool->scans[scan];
            const float *seen = observed + cells * OBSERVED_PLANES * scan + cell;
            QuadModes v = quad_through(own->transfers + QL_TRANSFER_PLANES * cells * parts.product + cell,
                                       cells, own->is_filtered ? bypass : (QuadComplex){0}, source);
            Quad p = quad_norm(own->peaks->modal ? v.cm : quad_add(v.cm, v.dm)) *
                     (float)own->peaks->is_measured[0],
                 q = quad_norm(own->peaks->modal ? v.dm : quad_sub(v.cm, v.dm)) *
                     (float)own->peaks->is_measured[1];
            Quad level_db = quad_db(p + q),
                 ratio_miss = quad_db(p / (q + 1e-30F)) - quad_load(seen + RATIO * cells);
            first_db = scan == 0 ? level_db : first_db;
            Quad miss = quad_clamp(level_db - first_db - quad_load(seen + LEVEL * cells),
                                   quad_load(seen + LEAST_MISS * cells), quad_load(seen + MOST_MISS * cells));
            square += miss * miss;
            odds *= (1 + miss * miss / (4 * LEVEL_DB * LEVEL_DB)) *
                    (1 + ratio_miss * ratio_miss * quad_load(seen + RATIO_WEIGHT * cells) / 4);
            /* The odds of three scans still fit a float. */
            if (scan % 3 == 2 || scan + 1 == pool->scan_count) {
                cost += quad_db(odds) * (float)(5 * G_LN10 / 10);
                odds = (Quad){0} + 1;
            }
        }
        size_t band = cell / QL_CELLS_PER_BAND;
        costs[band] += cost[0] + cost[1] + cost[2] + cost[3];
        squares[band] += square[0] + square[1] + square[2] + square[3];
        quad_store(own_db + cell, first_db);
    }
    if (pool->scans->is_filtered)
        score_bends(pool, observed + BEND * cells, own_db, costs);
}

typedef struct {
    const QlPool *pool;
    const float *observed;
    float *costs, *squares; /* by candidate and band */
} Scores;

static void score_product(size_t product, void *scratch, void *data)
{
    const Scores *scores = data;
    size_t bands = scores->pool->cells / QL_CELLS_PER_BAND, variants = variants_of(scores->pool);
    for (size_t i = product * variants; i < (product + 1) * variants; i++)
        score(scores->pool, scores->observed, (guint)i, scores->costs + i * bands, scores->squares + i * bands);
}

/* The mean per cell round that band, under a triangle. */
static double near_band(const float *sums, size_t bands, size_t band)
{
    double reach = fmax(REACH * (double)bands, 1), sum = 0, weight = 0;
    for (size_t i = band - MIN(band, (size_t)reach); i <= MIN(band + (size_t)reach, bands - 1); i++) {
        double share = 1 - fabs((double)i - (double)band) / (reach + 1);
        sum += share * sums[i];
        weight += share;
    }
    return sum / (weight * QL_CELLS_PER_BAND);
}

/* From costs to weights that add up to 1. */
static void weigh(double *values, guint count, double least_effective)
{
    double least = INFINITY, sum = 0;
    for (guint i = 0; i < count; i++)
        least = MIN(least, values[i]);
    for (guint i = 0; i < count; i++)
        values[i] = exp(-INDEPENDENT_CELLS / 2 * (values[i] - least));
    /* Each round takes the weights to the power of 3/4. */
    for (int round = 0; round < 20; round++) {
        double squares = sum = 0;
        for (guint i = 0; i < count; i++) {
            sum += values[i];
            squares += values[i] * values[i];
        }
        if (sum * sum >= least_effective * squares || round == 19)
            break;
        for (guint i = 0; i < count; i++)
            values[i] = sqrt(values[i] * sqrt(values[i]));
    }
    for (guint i = 0; i < count; i++)
        values[i] /= sum;
}

/* A member keeps its candidate with the chance new weight over old; the rest share out what has gained weight.
 */
static void resample(const QlPool *pool, const double *before, const double *weights, guint count, size_t band,
                     guint *chosen)
{
    size_t bands = pool->cells / QL_CELLS_PER_BAND;
    guint64 seed = ql_dice_mix(pool->seed, band);
    g_autofree guint *movers = g_new(guint, pool->size);
    guint moving = 0;
    for (guint member = 0; member < pool->size; member++) {
        guint *own = chosen + member * bands + band;
        if (band > 0 && ql_dice_uniform(seed, member) * before[own[-1]] < weights[own[-1]])
            *own = own[-1];
        else
            movers[moving++] = member;
    }
    double gained = 0, reached = 0;
    for (guint i = 0; i < count; i++)
        gained += fmax(weights[i] - before[i], 0);
    for (guint mover = 0, i = 0; mover < moving; mover++) {
        double wanted = gained * (mover + ql_dice_uniform(seed, pool->size + mover)) / moving;
        for (; i + 1 < count && reached + fmax(weights[i] - before[i], 0) <= wanted; i++)
            reached += fmax(weights[i] - before[i], 0);
        chosen[movers[mover] * bands + band] = i;
    }
}

void ql_choose_candidates(const QlPool *pool, guint *chosen, double *misfit_db)
{
    g_return_if_fail(pool && pool->scan_count > 0 && chosen && misfit_db);
    size_t bands = pool->cells / QL_CELLS_PER_BAND;
    guint count = pool->size * variants_of(pool);
    g_autofree float *observed = observe(pool), *costs = g_new0(float, count *bands),
                     *squares = g_new0(float, count *bands);
    ql_parallel_run((QlParallelWork){
        .count = pool->size,
        .run = score_product,
        .data = &(Scores){.pool = pool, .observed = observed, .costs = costs, .squares = squares}});

    g_autofree double *before = g_new0(double, count), *weights = g_new(double, count);
    for (size_t band = 0; band < bands; band++) {
        double least = INFINITY;
        for (guint i = 0; i < count; i++) {
            weights[i] = near_band(costs + i * bands, bands, band);
            least = MIN(least, squares[i * bands + band]);
        }
        misfit_db[band] = sqrt(least / (QL_CELLS_PER_BAND * MAX(pool->scan_count - 1, 1)));
        weigh(weights, count,
              (pool->scan_count > 1 ? LEAST_SHARE_WITH_WITNESSES : LEAST_SHARE_ALONE) * pool->size);
        resample(pool, before, weights, count, band, chosen);
        memcpy(before, weights, count * sizeof *before);
    }
}

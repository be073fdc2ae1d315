#include "core/built/quad.h"
#include "core/built/surroundings.h"
#include "core/built/weighing.h"
#include "core/math/dice.h"

/* Of a second scan of the same product, after the filter has been worked on. */
#define REPEATABILITY_DB 0.3
/* Two lines of one scan may be this far out of balance without a second mode behind it. */
#define BALANCE_DB 0.6
/* From this misfit on, the range widens by it, and from the next the user is told. */
#define SLIGHT_MISFIT_DB 2.0
#define UNEXPLAINED_DB 5.0
#define MOST_WIDENING_DB 12.0

static void clear_ensemble(void *data)
{
    QlEnsemble *ensemble = data;
    for (int i = 0; i < ensemble->evidence->layer_count; i++) {
        g_free(ensemble->layers[i].numbers);
        g_free(ensemble->layers[i].planes);
    }
    g_free(ensemble->blocks);
    g_free(ensemble->is_solved);
    ql_evidence_unref(ensemble->evidence);
}

QL_DEFINE_SHARED(QlEnsemble, ql_ensemble, clear_ensemble)

/* Each product's matrix for the filter and the mains of those scans. */
static float *solve_products(const QlEnsemble *ensemble, QlSolver *solver, const QlEmissions *emissions)
{
    const QlEvidence *evidence = ensemble->evidence;
    size_t each = QL_TRANSFER_PLANES * evidence->nodes->count;
    float *transfers = g_new(float, each * ensemble->size);
    g_autoptr(QlBench) bench = ql_bench_new(solver, evidence->project, emissions->setup->taken_with,
                                            ql_mains_of(evidence->project, emissions), evidence->nodes);
    for (guint i = 0; i < ensemble->size; i++)
        ql_bench_solve(bench, (QlDraw){.seed = ensemble->seed, .number = i}, G_MAXUINT64, transfers + each * i);
    return transfers;
}

/* A candidate in one cell. */
typedef struct {
    const QlPool *pool;
    size_t cell;
    guint product;
    QlComplex bypass, source[2];
} Spot;

static QlMat2 transfer_at(const Spot *spot, const QlTestimony *scan)
{
    size_t cells = spot->pool->cells;
    return ql_transfer_in(scan->transfers + QL_TRANSFER_PLANES * cells * spot->product, cells, spot->cell,
                          scan->is_filtered ? spot->bypass : 0);
}

/* The two quantities that the scan would read. */
static void read_at(const Spot *spot, const QlTestimony *scan, QlComplex out[2])
{
    QlMat2 t = transfer_at(spot, scan);
    QlComplex cm = t.a * spot->source[0] + t.b * spot->source[1],
              dm = t.c * spot->source[0] + t.d * spot->source[1];
    out[0] = scan->peaks->modal ? cm : cm + dm;
    out[1] = scan->peaks->modal ? dm : cm - dm;
}

/* Changes the source as little as it takes to give the first scan, in units of `unit_volt`. Leaves in `rest`
 * the squares of what still stands between each of its quantities and the scan. */
static void fit_source(Spot *spot, double unit_volt, double rest[2])
{
    const QlTestimony *scan = spot->pool->scans;
    const QlPeaks *peaks = scan->peaks;
    const double tolerance = peaks->modal ? 1 : exp(BALANCE_DB * G_LN10 / 20),
                 seen[] = {peaks->volts[0][spot->cell] / unit_volt, peaks->volts[1][spot->cell] / unit_volt};
    QlComplex v[2];
    read_at(spot, scan, v);
    const double sizes[] = {sqrt(ql_norm(v[0])) + 1e-30, sqrt(ql_norm(v[1])) + 1e-30};
    double lean =
        peaks->modal ? 1
                     : sqrt(CLAMP(sizes[0] * seen[1] / (sizes[1] * seen[0] + 1e-60), 1 / tolerance, tolerance));
    v[0] *= seen[0] * lean / sizes[0];
    v[1] *= seen[1] / lean / sizes[1];
    if (peaks->radians) {
        v[0] = seen[0];
        v[1] = seen[1] * cexp(ql_complex(0, peaks->radians[spot->cell]));
    }
    rest[0] = 1 / (lean * lean);
    rest[1] = lean * lean;
    QlComplex cm = peaks->modal ? v[0] : (v[0] + v[1]) / 2, dm = peaks->modal ? v[1] : (v[0] - v[1]) / 2;
    QlMat2 back = ql_mat2_inverse(transfer_at(spot, scan));
    spot->source[0] = back.a * cm + back.b * dm;
    spot->source[1] = back.c * cm + back.d * dm;
}

/* A scan at its floor only bounds the source. Another that stands above its own says how far below it lies. */
static double power_below_floor(const Spot *spot, double unit_volt)
{
    const QlPool *pool = spot->pool;
    double share = NAN;
    for (const QlTestimony *scan = pool->scans + 1;
         pool->scans->peaks->at_floor[spot->cell] && scan < pool->scans + pool->scan_count; scan++) {
        const QlPeaks *peaks = scan->peaks;
        QlComplex v[2];
        read_at(spot, scan, v);
        if (!peaks->at_floor[spot->cell] && peaks->is_measured[0] && peaks->is_measured[1])
            share = fmax(share, (pow(peaks->volts[0][spot->cell], 2) + pow(peaks->volts[1][spot->cell], 2)) /
                                    (unit_volt * unit_volt * (ql_norm(v[0]) + ql_norm(v[1]))));
    }
    return fmin(share, 1);
}

static void put_complex(float *planes, size_t cells, size_t plane, size_t cell, QlComplex value)
{
    planes[plane * cells + cell] = (float)creal(value);
    planes[(plane + 1) * cells + cell] = (float)cimag(value);
}

static void fill_cell(const QlPool *pool, const QlLayer *layer, QlCandidateParts parts, size_t cell,
                      float noise_db, float *planes)
{
    size_t cells = pool->cells;
    double unit_volt = fmax(layer->line_volts[QL_LINE_L][cell], layer->line_volts[QL_LINE_N][cell]), rest[2];
    Spot spot = {.pool = pool,
                 .cell = cell,
                 .product = parts.product,
                 .bypass = ql_complex_in(pool->bypasses, cells, 2 * (size_t)parts.bypass, cell),
                 .source = {1, ql_complex_in(pool->mixes, cells, 2 * (size_t)parts.mix, cell)}};
    fit_source(&spot, unit_volt, rest);
    double share = power_below_floor(&spot, unit_volt);
    put_complex(planes, cells, QL_PLANE_CM, cell, spot.source[0]);
    put_complex(planes, cells, QL_PLANE_DM, cell, spot.source[1]);
    put_complex(planes, cells, QL_PLANE_BYPASS, cell, spot.bypass);
    Quad powers;
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        double relative = unit_volt / layer->line_volts[line][cell];
        powers[line] = (float)MIN(relative * relative * share *
                                      (line < 2             ? rest[line]
                                       : line == QL_LINE_DM ? 4
                                                            : 1),
                                  1e30);
    }
    powers = quad_db(powers) + noise_db;
    for (size_t line = 0; line < QL_LINE_COUNT; line++)
        planes[(QL_PLANE_SCALE + line) * cells + cell] = powers[line];
}

static void note_misfit(QlEnsemble *ensemble, const double *misfit_db)
{
    const QlGrid *nodes = ensemble->evidence->nodes;
    for (size_t cell = 0; cell < nodes->count; cell++) {
        if (misfit_db[cell / QL_CELLS_PER_BAND] < UNEXPLAINED_DB)
            continue;
        ensemble->unexplained_db = fmax(ensemble->unexplained_db, misfit_db[cell / QL_CELLS_PER_BAND]);
        ensemble->unexplained = (QlSpan){fmin(ensemble->unexplained.start_hz, nodes->hz[cell]),
                                         fmax(ensemble->unexplained.stop_hz, nodes->hz[cell])};
    }
}

static void fill_layer(QlEnsemble *ensemble, const QlPool *pool, int layer)
{
    size_t cells = pool->cells, bands = cells / QL_CELLS_PER_BAND;
    g_autofree guint *chosen = g_new(guint, bands * ensemble->size);
    g_autofree double *misfit_db = g_new(double, bands), *spread_db = g_new0(double, bands);
    g_autofree float *noise = g_new0(float, cells);
    ql_choose_candidates(pool, chosen, misfit_db);
    note_misfit(ensemble, misfit_db);
    for (size_t band = 0; band < bands; band++) {
        double worst_db =
            fmax(misfit_db[band], fmax(misfit_db[band - MIN(band, 1)], misfit_db[MIN(band + 1, bands - 1)]));
        spread_db[band] = hypot(REPEATABILITY_DB, CLAMP(worst_db - SLIGHT_MISFIT_DB, 0, MOST_WIDENING_DB));
    }

    QlMembers *members = &ensemble->layers[layer];
    *members = (QlMembers){.numbers = g_new(guint16, bands * ensemble->size),
                           .planes = g_new(float, cells *QL_MEMBER_PLANES * ensemble->size)};
    for (guint member = 0; member < ensemble->size; member++) {
        ql_wander_draw(ql_dice_mix(~ensemble->seed, member), ensemble->evidence->nodes, noise);
        for (size_t cell = 0; cell < cells; cell++) {
            size_t band = cell / QL_CELLS_PER_BAND;
            QlCandidateParts parts = ql_candidate_parts(pool, chosen[member * bands + band]);
            members->numbers[member * bands + band] = (guint16)parts.product;
            ensemble->blocks[parts.product] |= (guint64)1 << cell / QL_GRID_BLOCK;
            fill_cell(pool, &ensemble->evidence->layers[layer], parts, cell,
                      noise[cell] * (float)spread_db[band],
                      members->planes + cells * QL_MEMBER_PLANES * member);
        }
    }
}

static void fill_layers(QlEnsemble *ensemble, QlSolver *solver, QlPool pool)
{
    const QlEvidence *evidence = ensemble->evidence;
    const QlEmissions *own = evidence->project->device->emissions;
    g_autoptr(GPtrArray) transfers = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(transfers, solve_products(ensemble, solver, own));
    for (guint i = 0; i < evidence->witnesses->len; i++)
        g_ptr_array_add(transfers, solve_products(ensemble, solver,
                                                  g_array_index(evidence->witnesses, QlWitness, i).emissions));
    for (size_t cell = 0; cell < pool.cells; cell++)
        ensemble->is_solved[cell] = !isnan(((float *)transfers->pdata[0])[cell]);

    g_autofree QlTestimony *scans = g_new(QlTestimony, transfers->len);
    pool.scans = scans;
    for (int layer = 0; layer < evidence->layer_count; layer++) {
        scans[0] = (QlTestimony){.peaks = &evidence->layers[layer].peaks,
                                 .transfers = transfers->pdata[0],
                                 .is_filtered = own->setup->taken_with != NULL};
        pool.scan_count = 1;
        for (guint i = 0; i < evidence->witnesses->len; i++) {
            const QlWitness *witness = &g_array_index(evidence->witnesses, QlWitness, i);
            if (witness->peaks[layer].volts[0])
                scans[pool.scan_count++] =
                    (QlTestimony){.peaks = &witness->peaks[layer],
                                  .transfers = transfers->pdata[i + 1],
                                  .is_filtered = witness->emissions->setup->taken_with != NULL};
        }
        fill_layer(ensemble, &pool, layer);
    }
}

static QlEnsemble *new_ensemble(QlSolver *solver, const QlEvidence *evidence, guint size, guint64 seed)
{
    size_t cells = evidence->nodes->count;
    QlEnsemble *ensemble = g_atomic_rc_box_new(QlEnsemble);
    *ensemble = (QlEnsemble){.evidence = ql_evidence_ref(evidence),
                             .size = size,
                             .seed = seed,
                             .blocks = g_new0(guint64, size),
                             .is_solved = g_new(bool, cells),
                             .unexplained = {INFINITY, 0}};
    g_autofree float *mixes = g_new(float, 2 * cells * size), *bypasses = g_new(float, 2 * cells * size);
    for (guint i = 0; i < size; i++) {
        ql_mode_mix_draw(evidence->project->device, ql_dice_mix(seed, QL_UNKNOWN_MODE_MIX), i, evidence->nodes,
                         mixes + 2 * cells * i);
        ql_bypass_draw(evidence->project->build, ql_dice_mix(seed, QL_UNKNOWN_BYPASS), i, evidence->nodes,
                       bypasses + 2 * cells * i);
    }
    fill_layers(ensemble, solver,
                (QlPool){.cells = cells, .size = size, .mixes = mixes, .bypasses = bypasses, .seed = seed});
    return ensemble;
}

QlEnsemble *ql_ensemble_of(QlSolver *solver, const QlEvidence *evidence, guint size, guint64 seed)
{
    g_return_val_if_fail(solver && evidence && size > 0 && size <= 4096, NULL);
    g_auto(QlCacheKey) key = ql_cache_key("ensemble");
    ql_cache_key_add_object(&key, evidence, ql_evidence_unref);
    ql_cache_key_add_bytes(&key, &size, sizeof size);
    ql_cache_key_add_bytes(&key, &seed, sizeof seed);
    QlEnsemble *ensemble = ql_cache_find(solver->cache, &key);
    if (!ensemble)
        ensemble =
            ql_cache_keep(solver->cache, &key, new_ensemble(solver, evidence, size, seed), ql_ensemble_unref);
    return ql_ensemble_ref(ensemble);
}

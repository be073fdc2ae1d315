#include "core/design/tolerance.h"

#include "core/math/dice.h"
#include "core/parallel.h"

typedef struct {
    const QlTarget *target;
    const GArray *filter;
    const guint64 *identities;
    guint32 seed;
    QlSpread *spread;
    double *margins_db;
    GMutex lock;
} Run;

static void build_as_built(size_t batch, void *solver, void *data)
{
    const Run *run = data;
    size_t first = batch * QL_PRODUCTS;
    g_autofree double *margins_db = ql_target_draw_margins(run->target, solver, run->filter, QL_PRODUCTS,
                                                           batch ? ql_dice_mix(run->seed, batch) : run->seed);
    memcpy(run->margins_db + first, margins_db, MIN(QL_PRODUCTS, run->spread->builds - first) * sizeof(double));
}

static void build_as_drawn(size_t build, void *solver, void *data)
{
    Run *run = data;
    QlSpread *spread = run->spread;
    const QlAim *aim = ql_target_aim(run->target, 0);
    g_autoptr(GArray) filter = g_array_new(FALSE, FALSE, sizeof(QlStage));
    ql_filter_draw(filter, run->filter, run->identities, run->target->project->settings,
                   (QlDraw){.seed = run->seed, .number = (guint)build}, false);
    g_autoptr(QlPrediction) prediction = ql_aim_predict(aim, solver, filter);
    if (run->target->aims->len > 1) {
        run->margins_db[build] = ql_target_margin_db(run->target, solver, filter);
    } else {
        run->margins_db[build] =
            fmin(ql_aim_margin_of(aim, prediction, QL_LINE_L), ql_aim_margin_of(aim, prediction, QL_LINE_N));
        ql_cache_sweep(((QlSolver *)solver)->cache);
    }

    g_mutex_lock(&run->lock);
    for (size_t i = 0; i < spread->grid->count; i++) {
        double dbuv = ql_worse_line(prediction->levels[0].upper_dbuv, i);
        spread->lowest_dbuv[i] = MIN(spread->lowest_dbuv[i], dbuv);
        spread->highest_dbuv[i] = MAX(spread->highest_dbuv[i], dbuv);
    }
    g_mutex_unlock(&run->lock);
}

static void add_empty_band(QlSpread *spread, const QlGrid *grid)
{
    spread->grid = ql_grid_ref(grid);
    spread->lowest_dbuv = g_new(double, grid->count);
    spread->highest_dbuv = g_new(double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        spread->lowest_dbuv[i] = INFINITY;
        spread->highest_dbuv[i] = -INFINITY;
    }
}

QlSpread *ql_spread_new(const QlTarget *target, const GArray *filter, guint builds, guint32 seed,
                        QlProgress *progress)
{
    g_return_val_if_fail(target && filter && builds > 0, NULL);
    bool as_built = target->ensembles->len > 0;
    g_autoptr(QlSpread) spread = g_new0(QlSpread, 1);
    spread->builds = builds;
    if (!as_built)
        add_empty_band(spread, ql_target_aim(target, 0)->grid);
    g_autofree double *margins_db = g_new0(double, builds);
    g_autofree guint64 *identities = ql_part_identities(filter, NULL, NULL);
    Run run = {.target = target,
               .filter = filter,
               .identities = identities,
               .seed = seed,
               .spread = spread,
               .margins_db = margins_db};
    g_mutex_init(&run.lock);
    bool done =
        ql_parallel_run((QlParallelWork){.count = as_built ? (builds + QL_PRODUCTS - 1) / QL_PRODUCTS : builds,
                                         .run = as_built ? build_as_built : build_as_drawn,
                                         .new_scratch = ql_new_solver_scratch,
                                         .free_scratch = ql_free_solver_scratch,
                                         .data = &run,
                                         .progress = progress,
                                         .to = 1});
    g_mutex_clear(&run.lock);

    qsort(margins_db, builds, sizeof *margins_db, ql_compare_doubles);
    spread->passing = builds - (guint)ql_lower_bound(margins_db, builds, 0);
    spread->worst_margin_db = margins_db[0];
    spread->median_margin_db = margins_db[builds / 2];
    return done ? g_steal_pointer(&spread) : NULL;
}

void ql_spread_free(void *spread)
{
    QlSpread *self = spread;
    ql_grid_unref(self->grid);
    g_free(self->lowest_dbuv);
    g_free(self->highest_dbuv);
    g_free(self);
}

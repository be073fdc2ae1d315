#include "core/design/tolerance.h"

#include "core/parallel.h"

enum {
    BATCH = 25
};

typedef struct {
    const QlTarget *target;
    const GArray *filter;
    guint32 seed;
    QlSpread *spread;
    double *margins_db;
    GMutex lock;
} Run;

static double factor(GRand *random, double percent)
{
    return 1 + g_rand_double_range(random, -1, 1) * percent / 100;
}

static void vary(QlStage *stage, const double *settings, GRand *random)
{
    bool shares_core = stage->type == &ql_cm_choke_type || stage->type == &ql_tapped_choke_type;
    double core = factor(random, settings[QL_SETTING_L_TOLERANCE]);
    for (int i = 0; stage->type->group < QL_GROUP_WIRING && i < stage->type->param_count; i++) {
        const QlParam *param = &stage->type->params[i];
        double *value = &stage->values[i];
        if (param->scale == QL_SCALE_COUPLING && *value > 0.5)
            *value = 1 - (1 - *value) * factor(random, settings[QL_SETTING_STRAY_TOLERANCE]);
        else if (param->scale == QL_SCALE_LOG && param->parasitic)
            *value *= factor(random, settings[QL_SETTING_STRAY_TOLERANCE]);
        else if (strcmp(param->unit, "F") == 0)
            *value *= factor(random, settings[QL_SETTING_C_TOLERANCE]);
        else if (strcmp(param->unit, "H") == 0)
            *value *= shares_core ? core * factor(random, settings[QL_SETTING_WINDING_TOLERANCE] / 2)
                                  : factor(random, settings[QL_SETTING_L_TOLERANCE]);
    }
}

static void build_batch(size_t batch, void *solver, void *data)
{
    Run *run = data;
    QlSpread *spread = run->spread;
    g_autoptr(GRand) random = g_rand_new_with_seed_array((guint32[]){run->seed, (guint32)batch}, 2);
    for (size_t build = batch * BATCH; build < MIN((batch + 1) * BATCH, spread->builds); build++) {
        g_autoptr(GArray) filter = ql_stages_copy(run->filter);
        for (guint i = 0; i < filter->len; i++)
            vary(ql_stage_at(filter, i), run->target->project->settings, random);
        g_autoptr(QlPrediction) prediction = ql_aim_predict(ql_target_aim(run->target, 0), solver, filter);
        run->margins_db[build] = ql_target_margin_db(run->target, solver, filter);

        g_mutex_lock(&run->lock);
        for (size_t i = 0; i < spread->grid->count; i++) {
            double dbuv = ql_worse_line(prediction->levels[0].upper_dbuv, i);
            spread->lowest_dbuv[i] = MIN(spread->lowest_dbuv[i], dbuv);
            spread->highest_dbuv[i] = MAX(spread->highest_dbuv[i], dbuv);
        }
        g_mutex_unlock(&run->lock);
    }
}

QlSpread *ql_spread_new(const QlTarget *target, const GArray *filter, guint builds, guint32 seed,
                        QlProgress *progress)
{
    size_t count = ql_target_aim(target, 0)->grid->count;
    g_autoptr(QlSpread) spread = g_memdup2(&(QlSpread){ql_grid_ref(ql_target_aim(target, 0)->grid),
                                                       g_new(double, count), g_new(double, count), builds},
                                           sizeof(QlSpread));
    g_autofree double *margins_db = g_new0(double, builds);
    for (size_t i = 0; i < count; i++) {
        spread->lowest_dbuv[i] = INFINITY;
        spread->highest_dbuv[i] = -INFINITY;
    }
    Run run = {target, filter, seed, spread, margins_db};
    g_mutex_init(&run.lock);
    bool done =
        ql_parallel_run((QlParallelWork){(builds + BATCH - 1) / BATCH, build_batch, ql_new_solver_scratch,
                                         ql_free_solver_scratch, &run, progress, 0, 1});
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

#include "core/design/guidance.h"

#include "core/math/eseries.h"
#include "core/model/typical.h"
#include "core/parallel.h"

enum {
    MOST_GUIDED_STAGES = 12,
    THIN_POINTS = 128
};

#define LEAST_GAIN_DB 0.3

bool ql_is_design_value(const QlStage *stage, int param)
{
    return param < stage->type->param_count && stage->type->group < QL_GROUP_WIRING &&
           !stage->type->params[param].parasitic && stage->type->params[param].scale == QL_SCALE_LOG;
}

char *ql_knob_name(const QlProject *project, QlKnob knob)
{
    const QlStage *stage = ql_project_find_stage(project, knob.id);
    const QlParam *param = ql_project_knob_param(project, knob);
    if (!stage)
        return g_strdup(_(param->label));
    g_autofree char *name = g_strdup_printf("%s%s%s", ql_supply_word(project->supply, stage->type->label),
                                            *stage->ref ? " " : "", stage->ref);
    bool is_the_value = knob.param == 0 && !stage->unlinked &&
                        (stage->type->group == QL_GROUP_BASIC || stage->type == &ql_cable_type);
    return is_the_value
               ? g_strdup(name)
               : g_strdup_printf("%s: %s", name,
                                 ql_supply_word(project->supply, param->linked_label && !stage->unlinked
                                                                     ? param->linked_label
                                                                     : param->label));
}

GArray *ql_filter_knobs(const QlProject *project, bool with_parasitics)
{
    GArray *knobs = g_array_new(FALSE, FALSE, sizeof(QlKnob));
    for (guint i = 0; i < MIN(project->filter->len, MOST_GUIDED_STAGES); i++) {
        const QlStage *stage = ql_stage_at(project->filter, i);
        for (int k = 0; !stage->bypassed && k < stage->type->param_count; k++) {
            const QlParam *param = &stage->type->params[k];
            if (!param->choices && (with_parasitics || !param->parasitic) &&
                (stage->unlinked || k == 0 || !param[-1].linked_label))
                g_array_append_vals(knobs, &(QlKnob){stage->id, k}, 1);
        }
    }
    return knobs;
}

static double level_at(QlSolver *solver, const QlTarget *target, const QlProject *project, const QlGrid *point,
                       const QlMargin *margin)
{
    if (target->ensembles->len > 0)
        return -ql_target_margin_db(target, solver, project->filter);
    g_autoptr(GArray) cases = ql_state_cases(solver, project, margin->state);
    double dbuv = NAN;
    for (guint i = 0; i < cases->len; i++) {
        g_autoptr(QlPrediction) prediction =
            ql_predict(solver, ql_case_at(cases, i)->project, point, QL_METHOD_FULL);
        dbuv = fmax(dbuv, ql_worse_line(ql_prediction_levels(prediction, margin->read_with)->upper_dbuv, 0));
    }
    return dbuv;
}

/* About twice or half the value; of a parasitic, only the way towards the ideal part. NAN for no such change.
 */
static double changed_value(const QlStage *stage, int index, bool up)
{
    const QlParam *param = &stage->type->params[index];
    double value = stage->values[index] * (up ? 2 : 0.5);
    bool larger_is_ideal = strcmp(param->key, "epr") == 0 || strcmp(param->key, "core_corner") == 0;
    if (param->scale != QL_SCALE_LOG || value == 0 || stage->type->group >= QL_GROUP_WIRING)
        return NAN;
    return param->parasitic ? (up == larger_is_ideal ? value : NAN)
           : stage->locked  ? NAN
                            : ql_series_snap(QL_SERIES_E6, value);
}

static char *describe_as_built(QlSolver *solver, const QlProject *drawn)
{
    g_autoptr(QlProject) built = ql_project_copy(drawn);
    built->basis = QL_BASIS_AS_BUILT;
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, built, true, NULL);
    const QlVerdict *verdict = judgement->verdict;
    return verdict->margin_count == 0
               ? NULL
               : g_strdup_printf(_("As built it is %s, at %s dB."), ql_outcome_name(verdict->outcome),
                                 ql_signed(verdict->margins[0].margin_db, 1).text);
}

char *ql_advise(QlSolver *solver, const QlTarget *target, const QlJudgement *judgement)
{
    g_return_val_if_fail(solver && target && judgement, NULL);
    const QlVerdict *verdict = judgement->verdict;
    const QlProject *project = judgement->project;
    if (verdict->margin_count == 0)
        return NULL;
    if (ql_judgement_trusts_drawing(judgement))
        return describe_as_built(solver, project);
    const QlMargin *worst = &verdict->margins[0];
    g_autoptr(QlGrid) point = ql_grid_new(&worst->hz, 1);
    point->over_steps = true;
    g_autoptr(GArray) knobs = ql_filter_knobs(project, true);
    double now_dbuv = level_at(solver, target, project, point, worst), most_db = LEAST_GAIN_DB;
    double allowed_a = fmax(project->settings[QL_SETTING_LEAKAGE_A], 1.001 * ql_leakage_a(solver, project));
    char *advice = NULL;

    for (guint i = 0; i < 2 * knobs->len; i++) {
        QlKnob knob = g_array_index(knobs, QlKnob, i / 2);
        double value = changed_value(ql_project_find_stage(project, knob.id), knob.param, i % 2);
        if (isnan(value))
            continue;
        g_autoptr(QlProject) trial = ql_project_copy(project);
        ql_project_set_knob(trial, knob, value);
        double gain_db = now_dbuv - level_at(solver, target, trial, point, worst);
        if (!(gain_db > most_db) || ql_leakage_a(solver, trial) > allowed_a)
            continue;
        const QlParam *param = ql_project_knob_param(project, knob);
        g_autofree char *name = ql_knob_name(project, knob);
        most_db = gain_db;
        g_free(advice);
        advice = g_strdup_printf(target->ensembles->len > 0 ? _("%s at %s gains %s dB.")
                                 : param->parasitic         ? _("%s limits this peak; %s would gain %s dB.")
                                                            : _("%s at %s gains %s dB at this peak."),
                                 name, ql_param_format(param, value).text, ql_fixed(gain_db, 1).text);
    }
    return advice;
}

static void set_position(GArray *filter, QlKnob knob, double position)
{
    QlStage *stage = ql_stage_at(filter, ql_stages_find(filter, knob.id));
    ql_stage_set(stage, knob.param, ql_param_from_position(ql_stage_param(stage->type, knob.param), position));
}

typedef struct {
    const QlTarget *target, *thin;
    QlSolver *quick, *full;
    GArray *filter;
    QlKnob knob;
} Travel;

static double margin_at(const Travel *travel, int step, bool quickly)
{
    set_position(travel->filter, travel->knob, (double)step / QL_TINT_STEPS);
    return ql_target_margin_db(quickly ? travel->thin : travel->target, quickly ? travel->quick : travel->full,
                               travel->filter);
}

static guint64 passing_as_drawn(const Travel *travel)
{
    guint64 passing = 0;
    for (int step = 0; step <= QL_TINT_STEPS; step++)
        passing |= (guint64)(margin_at(travel, step, true) >= 0 && margin_at(travel, step, false) >= 0) << step;
    return passing;
}

/* All products are solved at every few steps, and wherever the few leave it close after that correction. */
static guint64 passing_as_built(const Travel *travel)
{
    enum {
        STRIDE = 8
    };
    const double close_db = 1, hopeless_db = -10;
    double quick_db[QL_TINT_STEPS + 1], offsets_db[QL_TINT_STEPS / STRIDE + 2] = {0}, best_db = -INFINITY;
    for (int step = 0; step <= QL_TINT_STEPS; step++)
        best_db = fmax(best_db, quick_db[step] = margin_at(travel, step, true));
    for (int step = 0; step <= QL_TINT_STEPS && best_db > hopeless_db; step += STRIDE)
        offsets_db[step / STRIDE] = margin_at(travel, step, false) - quick_db[step];
    guint64 passing = 0;
    for (int step = 0; step <= QL_TINT_STEPS && best_db > hopeless_db; step++) {
        const double *around = offsets_db + step / STRIDE;
        double least_db = quick_db[step] + (step % STRIDE ? fmin(around[0], around[1]) - close_db : around[0]),
               most_db = quick_db[step] + (step % STRIDE ? fmax(around[0], around[1]) + close_db : around[0]);
        passing |= (guint64)(least_db >= 0 || (most_db >= 0 && margin_at(travel, step, false) >= 0)) << step;
    }
    return passing;
}

GArray *ql_tints(const QlTarget *target, QlProgress *progress)
{
    g_return_val_if_fail(target, NULL);
    GArray *tints = g_array_new(FALSE, FALSE, sizeof(QlTint));
    g_autoptr(GArray) knobs = ql_filter_knobs(target->project, true);
    g_autoptr(QlTarget) thin = ql_target_thin(target, THIN_POINTS);
    g_autoptr(QlSolver) quick = ql_solver_new(), full = ql_solver_new();
    for (guint i = 0; i < knobs->len && !ql_progress_is_cancelled(progress); i++) {
        g_autoptr(GArray) filter = ql_stages_copy(target->project->filter);
        Travel travel = {.target = target,
                         .thin = thin,
                         .quick = quick,
                         .full = full,
                         .filter = filter,
                         .knob = g_array_index(knobs, QlKnob, i)};
        const QlStage *stage = ql_stage_at(filter, ql_stages_find(filter, travel.knob.id));
        /* Nobody chooses a parasitic that they do not know. */
        if (target->ensembles->len > 0 && !ql_stage_is_stated(stage, travel.knob.param))
            continue;
        guint64 passing = (target->ensembles->len ? passing_as_built : passing_as_drawn)(&travel);
        g_array_append_vals(tints, &(QlTint){.knob = travel.knob, .passing = passing & passing >> 1}, 1);
    }
    return tints;
}

typedef struct {
    const QlTarget *target;
    const QlKnob *knobs;
    int knob_count;
    size_t steps;
    double *margins_db;
} Sweep;

static void sweep_point(size_t index, void *solver, void *data)
{
    const Sweep *sweep = data;
    g_autoptr(GArray) filter = ql_stages_copy(sweep->target->project->filter);
    for (int k = 0; k < sweep->knob_count; k++)
        set_position(filter, sweep->knobs[k],
                     (double)(k ? index / sweep->steps : index % sweep->steps) / (double)(sweep->steps - 1));
    ql_target_line_margins_db(sweep->target, solver, filter, sweep->margins_db + QL_LINE_COUNT * index);
}

double *ql_sweep_margins(const QlTarget *target, const QlKnob *knobs, int knob_count, int steps,
                         QlProgress *progress)
{
    size_t count = (size_t)steps * (size_t)(knob_count == 2 ? steps : 1);
    g_autofree double *margins_db = g_new(double, QL_LINE_COUNT *count);
    Sweep sweep = {target, knobs, knob_count, (size_t)steps, margins_db};
    return ql_parallel_run((QlParallelWork){count, sweep_point, ql_new_solver_scratch, ql_free_solver_scratch,
                                            &sweep, progress, 0, 1})
               ? g_steal_pointer(&margins_db)
               : NULL;
}

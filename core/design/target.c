#include "core/design/target.h"

#include "core/built/range.h"
#include "core/model/review.h"

#include <stdlib.h>

enum {
    QUICK_PRODUCTS = 32
};

static void clear_aim(void *data)
{
    QlAim *aim = data;
    ql_project_unref(aim->project);
    ql_grid_unref(aim->grid);
    g_free(aim->storage);
}

static void clear_target(void *data)
{
    ql_project_unref(((QlTarget *)data)->project);
    g_array_unref(((QlTarget *)data)->aims);
    g_ptr_array_unref(((QlTarget *)data)->ensembles);
}

QL_DEFINE_SHARED(QlTarget, ql_target, clear_target)

/* Each limit is held against the nearest reading that could prove it. */
static double limit_for(const QlLimit *limit, const QlPrediction *prediction, int index, double hz)
{
    bool either = limit->peak_or_qp &&
                  !isnan(ql_limit_at(limit, QL_DETECTOR_PEAK, hz) + ql_limit_at(limit, QL_DETECTOR_QP, hz));
    QlDetector spared = prediction->levels[0].first == QL_DETECTOR_PEAK ? QL_DETECTOR_QP : QL_DETECTOR_PEAK;
    double lowest = INFINITY;
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        if (!(either && detector == spared) &&
            ql_prediction_levels(prediction, detector) == &prediction->levels[index])
            lowest = fmin(lowest, ql_limit_at(limit, detector, hz));
    return lowest;
}

enum {
    PLANES = 6 /* of a job: limits, weights and two complex inputs */
};

static QlTarget *new_target(const QlProject *project)
{
    QlTarget *target = g_atomic_rc_box_new(QlTarget);
    *target = (QlTarget){.project = ql_project_ref(project),
                         .aims = g_array_new(FALSE, FALSE, sizeof(QlAim)),
                         .ensembles = g_ptr_array_new_with_free_func(ql_ensemble_unref)};
    g_array_set_clear_func(target->aims, clear_aim);
    return target;
}

/* Takes the grid. The jobs of `shape` only say which of them have inputs. */
static QlAim new_aim(QlAim shape, QlGrid *grid)
{
    QlAim aim = shape;
    aim.project = ql_project_ref(shape.project);
    aim.grid = grid;
    aim.storage = g_new0(double, grid->stride *(PLANES * aim.count + 1));
    aim.excess_db = aim.storage + grid->stride * PLANES * aim.count;
    for (int k = 0; k < aim.count; k++) {
        aim.limits_dbuv[k] = aim.storage + grid->stride * PLANES * k;
        aim.jobs[k].weights = aim.limits_dbuv[k] + grid->stride;
        aim.jobs[k].volts = shape.jobs[k].volts ? aim.jobs[k].weights + grid->stride : NULL;
    }
    return aim;
}

static QlAim aim_at(QlSolver *solver, const QlProject *project)
{
    const QlGrid *grid = ql_judging_grid(solver, project);
    const QlEmissions *emissions = project->device->emissions;
    g_autoptr(QlProject) then =
        ql_project_with_filter(project, emissions ? emissions->setup->taken_with : NULL);
    g_autoptr(QlPrediction) known = ql_predict(solver, then, grid, QL_METHOD_FULL);
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    QlAim shape = {.project = (QlProject *)project, .count = known->count, .is_plain = others->len == 0};
    QlLevels unused[QL_DETECTOR_COUNT];
    if (shape.is_plain)
        ql_plan_jobs(solver, project->device, grid, false, shape.jobs, unused);

    QlAim aim = new_aim(shape, ql_grid_ref(grid));
    for (size_t i = 0; i < grid->count; i++)
        aim.excess_db[i] = -INFINITY;
    for (int k = 0; k < aim.count; k++) {
        double *limits = aim.limits_dbuv[k], *weights = limits + grid->stride;
        if (shape.jobs[k].volts)
            memcpy(weights + grid->stride, shape.jobs[k].volts, 4 * grid->stride * sizeof(double));
        for (size_t i = 0; i < grid->count; i++) {
            double dbuv = ql_worse_line(known->levels[k].upper_dbuv, i);
            limits[i] = isnan(dbuv) ? INFINITY : limit_for(project->limit, known, k, grid->hz[i]);
            weights[i] = pow(ql_volt(limits[i]), -2);
            aim.excess_db[i] = fmax(aim.excess_db[i], dbuv - limits[i]);
        }
    }
    return aim;
}

static double loudest_db(const QlAim *aim)
{
    double most_db = -INFINITY;
    for (size_t i = 0; i < aim->grid->count; i++)
        most_db = fmax(most_db, aim->excess_db[i]);
    return most_db;
}

static int compare_aims(const void *a, const void *b)
{
    return ql_compare_doubles(&(double){loudest_db(b)}, &(double){loudest_db(a)});
}

static void add_ensemble(QlTarget *target, QlSolver *solver, const QlProject *project, bool quick)
{
    QlCellChoice choice = {.span = ql_built_span(solver, project), .most_cells = quick ? QL_GRID_BLOCK : 0};
    if (quick)
        choice.span = ql_span_overlap(choice.span, ql_limit_span(project->limit));
    g_autoptr(QlEvidence) evidence = ql_evidence_of(solver, project, choice);
    if (evidence)
        g_ptr_array_add(
            target->ensembles,
            ql_ensemble_of(solver, evidence, quick ? QUICK_PRODUCTS : QL_PRODUCTS, QL_VERDICT_SEED));
}

QlTarget *ql_target_new(const QlProject *project, GError **error)
{
    g_return_val_if_fail(project, NULL);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) cases = ql_project_cases(solver, project);
    g_autoptr(QlTarget) target = new_target(project);
    bool is_noisy = false;
    for (guint i = 0; project->limit && i < cases->len; i++) {
        if (!ql_terminal_is_noisy(ql_case_at(cases, i)->project->device))
            continue;
        is_noisy = true;
        g_autoptr(QlProject) typical = ql_case_typical(solver, ql_case_at(cases, i)->project);
        QlAim aim = aim_at(solver, typical);
        if (loudest_db(&aim) == -INFINITY) {
            clear_aim(&aim);
            continue;
        }
        g_array_append_val(target->aims, aim);
        if (project->basis == QL_BASIS_AS_BUILT)
            add_ensemble(target, solver, ql_case_at(cases, i)->project, false);
    }
    g_array_sort(target->aims, compare_aims);
    if (target->aims->len > 0)
        return g_steal_pointer(&target);
    (void)ql_fail(error, "%s",
                  !project->limit ? _("there is no limit to design for")
                  : !is_noisy     ? _("the device has no noise to design for")
                                  : _("the data and the limit have no frequency in common"));
    return NULL;
}

static QlAim thin_aim(const QlAim *aim, size_t points)
{
    const QlGrid *grid = aim->grid;
    g_autofree size_t *chosen = g_new(size_t, points);
    g_autofree double *hz = g_new(double, points);
    double per_neper = (double)points / (log(grid->hz[grid->count - 1] / grid->hz[0]) + 1e-9);
    size_t count = 0;
    for (size_t i = 0, last_bin = 0; i < grid->count; i++) {
        size_t bin =
            grid->count <= points ? i : MIN((size_t)(per_neper * log(grid->hz[i] / grid->hz[0])), points - 1);
        if (count == 0 || bin != last_bin)
            chosen[count++] = i;
        else if (aim->excess_db[i] > aim->excess_db[chosen[count - 1]])
            chosen[count - 1] = i;
        hz[count - 1] = grid->hz[chosen[count - 1]];
        last_bin = bin;
    }
    QlAim thin = new_aim(*aim, ql_grid_new(hz, count));
    thin.grid->over_steps = true;
    for (size_t plane = 0; plane <= PLANES * (size_t)aim->count; plane++)
        for (size_t i = 0; i < count; i++)
            thin.storage[plane * thin.grid->stride + i] = aim->storage[plane * grid->stride + chosen[i]];
    return thin;
}

QlTarget *ql_target_thin(const QlTarget *target, size_t points)
{
    g_return_val_if_fail(target && points > 0, NULL);
    QlTarget *thin = new_target(target->project);
    for (guint i = 0; i < target->aims->len; i++) {
        QlAim aim = thin_aim(ql_target_aim(target, i), points);
        g_array_append_val(thin->aims, aim);
    }
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (guint i = 0; i < target->ensembles->len; i++)
        add_ensemble(thin, solver, ((const QlEnsemble *)target->ensembles->pdata[i])->evidence->project, true);
    return thin;
}

/* Borrows everything, and so is only for reading. */
static QlProject view_with(const QlAim *aim, const GArray *filter)
{
    QlProject view = *aim->project;
    view.filter = (GArray *)filter;
    return view;
}

QlPrediction *ql_aim_predict(const QlAim *aim, QlSolver *solver, const GArray *filter)
{
    g_return_val_if_fail(aim && solver && filter, NULL);
    QlProject view = view_with(aim, filter);
    return ql_predict(solver, &view, aim->grid, QL_METHOD_FULL);
}

double ql_aim_margin_of(const QlAim *aim, const QlPrediction *prediction, QlLine line)
{
    g_return_val_if_fail(aim && prediction, -INFINITY);
    double least = INFINITY;
    bool lacks_data = false;
    for (int k = 0; k < aim->count; k++) {
        const double *limits = aim->limits_dbuv[k], *levels = prediction->levels[k].upper_dbuv[line];
        for (size_t i = 0; i < aim->grid->count; i++) {
            double margin = limits[i] - levels[i];
            least = margin < least ? margin : least;
            lacks_data |= isnan(margin) && limits[i] < INFINITY;
        }
    }
    return lacks_data ? -INFINITY : least + (line == QL_LINE_DM ? QL_DB_OF_TWO : 0);
}

static void find_aim_margins(const QlAim *aim, QlSolver *solver, const GArray *filter, int lines,
                             double *margins_db)
{
    if (!aim->is_plain || ql_stages_use(filter, &ql_datasheet_type)) {
        g_autoptr(QlPrediction) prediction = ql_aim_predict(aim, solver, filter);
        for (int line = 0; line < lines; line++)
            margins_db[line] = ql_aim_margin_of(aim, prediction, (QlLine)line);
        return;
    }
    QlProject view = view_with(aim, filter);
    g_auto(QlCircuit) circuit = ql_system_circuit(solver, &view, aim->grid, QL_METHOD_FULL);
    QlProgram program = ql_circuit_program(&circuit);
    solver->kernel->excess(&program, aim->jobs, aim->count, lines, margins_db);
    for (int line = 0; line < lines; line++)
        margins_db[line] =
            ql_margin_of_ratios((double[]){margins_db[line], 0}) + (line == QL_LINE_DM ? QL_DB_OF_TWO : 0);
}

/* By line and product. */
static double *member_margins(const GPtrArray *ensembles, QlSolver *solver, const GArray *filter, int lines)
{
    size_t size = ((const QlEnsemble *)ensembles->pdata[0])->size;
    double *margins_db = g_new(double, size *lines);
    for (size_t i = 0; i < size * lines; i++)
        margins_db[i] = INFINITY;
    for (guint i = 0; i < ensembles->len; i++) {
        g_autoptr(QlGains) gains = ql_gains_new(solver, ensembles->pdata[i], filter, lines);
        for (int line = 0; line < lines; line++)
            ql_gains_lower_margins(gains, (QlLine)line, false, margins_db + size * line);
        for (size_t k = 0; gains->lacks_data && k < size * lines; k++)
            margins_db[k] = -INFINITY;
    }
    /* A product has to pass on both lines. */
    for (size_t i = 0; i < size; i++)
        margins_db[i] = margins_db[size + i] = fmin(margins_db[i], margins_db[size + i]);
    ql_cache_sweep(solver->cache);
    return margins_db;
}

/* Among few products, one rank would jump with the filter, so the mean of the worst eighth stands for it. */
static double kept_margin_db(const double *margins_db, guint size)
{
    if (size > QUICK_PRODUCTS)
        return ql_ranked(margins_db, size, ql_tail_rank(size));
    double sorted[QUICK_PRODUCTS], sum = 0;
    guint worst = size / 8;
    qsort(memcpy(sorted, margins_db, size * sizeof *sorted), size, sizeof *sorted, ql_compare_doubles);
    for (guint i = 0; i < worst; i++)
        sum += sorted[i];
    return sum / worst;
}

double ql_target_chance(const QlTarget *target, QlSolver *solver, const GArray *filter, double *margin_db)
{
    g_return_val_if_fail(target && target->ensembles->len > 0 && solver && margin_db, NAN);
    guint size = ((const QlEnsemble *)target->ensembles->pdata[0])->size;
    g_autofree double *margins_db = member_margins(target->ensembles, solver, filter, 2);
    *margin_db = kept_margin_db(margins_db, size);
    return ql_passing_share(margins_db, size);
}

double *ql_target_draw_margins(const QlTarget *target, QlSolver *solver, const GArray *filter, guint size,
                               guint64 seed)
{
    g_return_val_if_fail(target && target->ensembles->len > 0 && solver, NULL);
    g_autoptr(GPtrArray) ensembles = g_ptr_array_new_with_free_func(ql_ensemble_unref);
    for (guint i = 0; i < target->ensembles->len; i++) {
        const QlEnsemble *own = target->ensembles->pdata[i];
        g_ptr_array_add(ensembles, own->size == size && own->seed == seed
                                       ? ql_ensemble_ref(own)
                                       : ql_ensemble_of(solver, own->evidence, size, seed));
    }
    return member_margins(ensembles, solver, filter, 2);
}

static void find_margins(const QlTarget *target, QlSolver *solver, const GArray *filter, int lines,
                         double *margins_db)
{
    if (target->ensembles->len > 0) {
        guint size = ((const QlEnsemble *)target->ensembles->pdata[0])->size;
        g_autofree double *all_db = member_margins(target->ensembles, solver, filter, lines);
        for (int line = 0; line < lines; line++)
            margins_db[line] =
                line == QL_LINE_N ? margins_db[QL_LINE_L] : kept_margin_db(all_db + (size_t)size * line, size);
        return;
    }
    for (guint i = 0; i < target->aims->len; i++) {
        double own_db[QL_LINE_COUNT];
        find_aim_margins(ql_target_aim(target, i), solver, filter, lines, own_db);
        for (int line = 0; line < lines; line++)
            margins_db[line] = i ? fmin(margins_db[line], own_db[line]) : own_db[line];
    }
    ql_cache_sweep(solver->cache);
}

double ql_target_margin_db(const QlTarget *target, QlSolver *solver, const GArray *filter)
{
    double margins_db[2] = {0};
    find_margins(target, solver, filter, 2, margins_db);
    return fmin(margins_db[0], margins_db[1]);
}

void ql_target_line_margins_db(const QlTarget *target, QlSolver *solver, const GArray *filter,
                               double margins_db[QL_LINE_COUNT])
{
    find_margins(target, solver, filter, QL_LINE_COUNT, margins_db);
}

void *ql_new_solver_scratch(void *data)
{
    return ql_solver_new();
}

void ql_free_solver_scratch(void *solver)
{
    ql_solver_free(solver);
}

#include "core/design/target.h"

#include "core/model/review.h"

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
    *target = (QlTarget){.project = ql_project_ref(project), .aims = g_array_new(FALSE, FALSE, sizeof(QlAim))};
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
        QlAim aim = aim_at(solver, ql_case_at(cases, i)->project);
        if (loudest_db(&aim) > -INFINITY)
            g_array_append_val(target->aims, aim);
        else
            clear_aim(&aim);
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

static void find_margins(const QlTarget *target, QlSolver *solver, const GArray *filter, int lines,
                         double *margins_db)
{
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

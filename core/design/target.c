#include "core/design/target.h"

#include "core/model/review.h"

static void clear_target(void *data)
{
    QlTarget *target = data;
    ql_project_unref(target->project);
    ql_grid_unref(target->grid);
    g_free(target->storage);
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

static QlTarget *prepare(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    enum {
        PLANES = 6
    };
    g_autoptr(QlPrediction) bare = ql_predict(solver, project, grid, QL_METHOD_UNFILTERED);
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    QlTarget *target = g_atomic_rc_box_new(QlTarget);
    *target = (QlTarget){ql_project_ref(project), ql_grid_ref(grid), bare->count,
                         .storage = g_new0(double, grid->stride *PLANES * bare->count), others->len == 0};
    QlLevels shapes[QL_DETECTOR_COUNT];
    if (target->is_plain)
        ql_plan_jobs(solver, project->device, grid, target->jobs, shapes);

    for (int k = 0; k < target->count; k++) {
        QlLevelJob *job = &target->jobs[k];
        double *limits = target->limits_dbuv[k] = target->storage + grid->stride * PLANES * k,
               *weights = limits + grid->stride;
        job->weights = weights;
        if (job->volts)
            job->volts = memcpy(weights + grid->stride, job->volts, 4 * grid->stride * sizeof(double));
        for (size_t i = 0; i < grid->count; i++) {
            limits[i] = isnan(bare->levels[k].upper_dbuv[QL_LINE_L][i])
                            ? INFINITY
                            : limit_for(project->limit, bare, k, grid->hz[i]);
            weights[i] = pow(ql_volt(limits[i]), -2);
        }
    }
    return target;
}

QlTarget *ql_target_new(const QlProject *project, GError **error)
{
    if (!project->limit || !ql_terminal_is_noisy(project->device)) {
        (void)ql_fail(error, "%s",
                      project->limit ? _("the device has no noise to design for")
                                     : _("there is no limit to design for"));
        return NULL;
    }
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) resolved = ql_project_resolve(solver, project);
    g_autoptr(QlTarget) target = prepare(solver, resolved, ql_judging_grid(solver, resolved));
    for (size_t i = 0; i < target->count * target->grid->count; i++)
        if (isfinite(target->limits_dbuv[i % target->count][i / target->count]))
            return g_steal_pointer(&target);
    (void)ql_fail(error, _("the data and the limit have no frequency in common"));
    return NULL;
}

QlTarget *ql_target_thin(const QlTarget *target, size_t points)
{
    const QlGrid *grid = target->grid;
    if (grid->count <= points)
        return ql_target_ref(target);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) bare = ql_predict(solver, target->project, grid, QL_METHOD_UNFILTERED);
    g_autofree double *hz = g_new(double, points), *worst_db = g_new(double, points);
    for (size_t bin = 0; bin < points; bin++) {
        hz[bin] = grid->hz[0];
        worst_db[bin] = -INFINITY;
    }
    double per_neper = (double)points / log(grid->hz[grid->count - 1] / grid->hz[0]);
    for (size_t i = 0; i < grid->count; i++) {
        size_t bin = MIN((size_t)(per_neper * log(grid->hz[i] / grid->hz[0])), points - 1);
        for (int k = 0; k < target->count; k++) {
            double excess_db = ql_worse_line(bare->levels[k].upper_dbuv, i) - target->limits_dbuv[k][i];
            hz[bin] = excess_db > worst_db[bin] ? grid->hz[i] : hz[bin];
            worst_db[bin] = fmax(worst_db[bin], excess_db);
        }
    }
    g_autoptr(QlGrid) thin = ql_grid_new(hz, points);
    return prepare(solver, target->project, thin);
}

/* Borrows everything, and so is only for reading. */
static QlProject view_with(const QlTarget *target, const GArray *filter)
{
    QlProject view = *target->project;
    view.filter = (GArray *)filter;
    return view;
}

QlPrediction *ql_target_predict(const QlTarget *target, QlSolver *solver, const GArray *filter)
{
    QlProject view = view_with(target, filter);
    QlPrediction *prediction = ql_predict(solver, &view, target->grid, QL_METHOD_FULL);
    ql_cache_sweep(solver->cache);
    return prediction;
}

double ql_target_margin_of(const QlTarget *target, const QlPrediction *prediction, QlLine line)
{
    double least = INFINITY;
    bool lacks_data = false;
    for (int k = 0; k < target->count; k++) {
        const double *limits = target->limits_dbuv[k], *levels = prediction->levels[k].upper_dbuv[line];
        for (size_t i = 0; i < target->grid->count; i++) {
            double margin = limits[i] - levels[i];
            least = margin < least ? margin : least;
            lacks_data |= isnan(margin) && limits[i] < INFINITY;
        }
    }
    return lacks_data ? -INFINITY : least + (line == QL_LINE_DM ? QL_DB_OF_TWO : 0);
}

static void find_margins(const QlTarget *target, QlSolver *solver, const GArray *filter, int lines,
                         double *margins_db)
{
    if (!target->is_plain || ql_stages_use(filter, &ql_datasheet_type)) {
        g_autoptr(QlPrediction) prediction = ql_target_predict(target, solver, filter);
        for (int line = 0; line < lines; line++)
            margins_db[line] = ql_target_margin_of(target, prediction, (QlLine)line);
        return;
    }
    QlProject view = view_with(target, filter);
    g_auto(QlCircuit) circuit = ql_system_circuit(solver, &view, target->grid, QL_METHOD_FULL);
    QlProgram program = ql_circuit_program(&circuit);
    solver->kernel->excess(&program, target->jobs, target->count, lines, margins_db);
    for (int line = 0; line < lines; line++)
        margins_db[line] =
            ql_margin_of_ratios((double[]){margins_db[line], 0}) + (line == QL_LINE_DM ? QL_DB_OF_TWO : 0);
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

QlProject *ql_project_with_filter(const QlProject *project, const GArray *filter)
{
    QlProject *copy = ql_project_copy(project);
    g_array_unref(copy->filter);
    copy->filter = ql_stages_copy(filter);
    ql_project_assign_ids(copy);
    return copy;
}

void *ql_new_solver_scratch(void *data)
{
    return ql_solver_new();
}

void ql_free_solver_scratch(void *solver)
{
    ql_solver_free(solver);
}

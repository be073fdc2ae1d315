#include "core/math/minimise.h"

#include <nlopt.h>

typedef struct {
    const QlProblem *problem;
    nlopt_opt optimiser;
    double *best, least;
} Run;

static double evaluate(unsigned count, const double *x, double *gradient, void *data)
{
    Run *run = data;
    double cost = run->problem->cost(x, run->problem->data);
    if (cost < run->least) {
        run->least = cost;
        memcpy(run->best, x, count * sizeof *x);
    }
    if (ql_progress_is_cancelled(run->problem->progress))
        nlopt_force_stop(run->optimiser);
    return isfinite(cost) ? cost : 1e30;
}

static double minimise(nlopt_algorithm algorithm, const QlProblem *problem, double *x, double tolerance)
{
    g_autofree double *trial = g_new(double, problem->count), *steps = g_new(double, problem->count);
    for (unsigned i = 0; i < problem->count; i++) {
        trial[i] = x[i] = CLAMP(x[i], problem->low[i], problem->high[i]);
        steps[i] = fmax((problem->high[i] - problem->low[i]) / 30, 1e-9);
    }
    Run run = {problem, nlopt_create(algorithm, problem->count), x, INFINITY};
    evaluate(problem->count, trial, NULL, &run);
    nlopt_set_min_objective(run.optimiser, evaluate, &run);
    nlopt_set_lower_bounds(run.optimiser, problem->low);
    nlopt_set_upper_bounds(run.optimiser, problem->high);
    nlopt_set_initial_step(run.optimiser, steps);
    nlopt_set_xtol_abs1(run.optimiser, tolerance);
    nlopt_set_maxeval(run.optimiser, problem->most_calls);
    /* However it ends, the best point that was seen stands. */
    (void)nlopt_optimize(run.optimiser, trial, &(double){0});
    nlopt_destroy(run.optimiser);
    return run.least;
}

double ql_minimise_smooth(const QlProblem *problem, double *x)
{
    return minimise(problem->count > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_SBPLX, problem, x, 1e-6);
}

double ql_minimise_rough(const QlProblem *problem, double *x)
{
    return minimise(NLOPT_LN_SBPLX, problem, x, 1e-5);
}

double ql_minimise_globally(const QlProblem *problem, double *x, guint32 seed)
{
    nlopt_srand(seed);
    return minimise(NLOPT_GN_CRS2_LM, problem, x, 1e-5);
}

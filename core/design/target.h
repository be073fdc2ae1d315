/* A project's noise and limit, prepared so that the margin of any filter is quick to find. */
#pragma once

#include "core/predict/analysis.h"

/* One case of a target. */
typedef struct {
    QlProject *project;
    QlGrid *grid;
    int count;
    QlLevelJob jobs[QL_DETECTOR_COUNT];
    double *limits_dbuv[QL_DETECTOR_COUNT]; /* by job; infinite where there is no limit, or no noise data */
    double *excess_db;                      /* of the worst job over its limit, as it was measured */
    double *storage;
    bool is_plain; /* the kernel alone gives the levels */
} QlAim;

typedef struct {
    QlProject *project; /* with all its states */
    GArray *aims;       /* QlAim, the loudest first */
} QlTarget;

#define ql_target_aim(target, index) (&g_array_index((target)->aims, QlAim, index))

QL_DECLARE_SHARED(QlTarget, ql_target)

/* On every frequency that a verdict looks at. NULL, with the reason, if there is nothing to design for. */
QlTarget *ql_target_new(const QlProject *project, GError **error);
/* On the worst unfiltered point of each of `points` equal stretches. Its margins are never too low. */
QlTarget *ql_target_thin(const QlTarget *target, size_t points);

/* These sweep the solver's cache. A filter without data where there is a limit has a margin of minus infinity.
 */
double ql_target_margin_db(const QlTarget *target, QlSolver *solver, const GArray *filter);
/* Of L, of N, and of the CM and the DM part of a line's voltage alone. */
void ql_target_line_margins_db(const QlTarget *target, QlSolver *solver, const GArray *filter,
                               double margins_db[QL_LINE_COUNT]);
/* A new prediction for one aim, and the margin of a line in it. */
QlPrediction *ql_aim_predict(const QlAim *aim, QlSolver *solver, const GArray *filter);
double ql_aim_margin_of(const QlAim *aim, const QlPrediction *prediction, QlLine line);

static inline double ql_margin_of_ratios(const double ratios[2])
{
    return isnan(ratios[0] + ratios[1]) ? -INFINITY : -10 * log10(fmax(ratios[0], ratios[1]) + 1e-40);
}

/* For ql_parallel_run(): a solver for each thread. */
void *ql_new_solver_scratch(void *data);
void ql_free_solver_scratch(void *solver);

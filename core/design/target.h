/* A project's noise and limit, prepared so that the margin of any filter is quick to find. */
#pragma once

#include "core/built/gains.h"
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
    QlProject *project;   /* with all its states */
    GArray *aims;         /* QlAim, the loudest first */
    GPtrArray *ensembles; /* as built, a QlEnsemble for each aim; as drawn, none */
} QlTarget;

#define ql_target_aim(target, index) (&g_array_index((target)->aims, QlAim, index))

QL_DECLARE_SHARED(QlTarget, ql_target)

/* On every frequency that a verdict looks at. NULL, with the reason, if there is nothing to design for. */
QlTarget *ql_target_new(const QlProject *project, GError **error);
/* A quicker one. As drawn it has the worst point of each of `points` equal stretches, and its margins are never
 * too low. As built it has a few products, and its margins are off by a few dB either way. */
QlTarget *ql_target_thin(const QlTarget *target, size_t points);

/* As built, a margin is the one that 19 of 20 products keep. These sweep the solver's cache. A filter without
 * data where there is a limit has a margin of minus infinity.
 */
double ql_target_margin_db(const QlTarget *target, QlSolver *solver, const GArray *filter);
/* Of L, of N, and of the CM and the DM part of a line's voltage alone. */
void ql_target_line_margins_db(const QlTarget *target, QlSolver *solver, const GArray *filter,
                               double margins_db[QL_LINE_COUNT]);
/* As built: the share of the products that pass, and their margin in `margin_db`. */
double ql_target_chance(const QlTarget *target, QlSolver *solver, const GArray *filter, double *margin_db);
/* As built: the worst margin of each of `size` products from that seed, as a new array. */
double *ql_target_draw_margins(const QlTarget *target, QlSolver *solver, const GArray *filter, guint size,
                               guint64 seed);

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

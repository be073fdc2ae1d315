/* What a filter does to the scans' levels, for every member of an ensemble. */
#pragma once

#include "core/built/ensemble.h"

/* Gains are whole numbers of this step, which makes their quantiles quick to find. */
#define QL_GAIN_STEPS_PER_DB 64

typedef struct {
    QlEnsemble *ensemble;
    int lines;       /* the first so many of L, N, CM and DM */
    gint16 *steps;   /* by layer, line, member and cell */
    bool *counts;    /* by cell: it is predicted from this ensemble, and the circuit has data */
    bool lacks_data; /* in a cell that has a limit */
} QlGains;

/* With the filter between the case's device and its mains. */
QlGains *ql_gains_new(QlSolver *solver, const QlEnsemble *ensemble, const GArray *filter, int lines);
void ql_gains_free(QlGains *gains);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlGains, ql_gains_free)

static inline const gint16 *ql_gain_steps(const QlGains *gains, int layer, int line, guint member)
{
    return gains->steps + (((size_t)layer * gains->lines + line) * gains->ensemble->size + member) *
                              gains->ensemble->evidence->nodes->count;
}

/*
 * Lowers each member's margin to its worst one on that line, which for CM and DM is that of the mode's part in
 * a line's voltage. With `sure`, only against the limits that the scans' detectors can fail.
 */
void ql_gains_lower_margins(const QlGains *gains, QlLine line, bool sure, double *margins_db);

#define QL_RANKS 3

/* For each of the ranks and then each cell, the gain that exactly so many members stay below. */
void ql_gains_ranked(const QlGains *gains, int layer, QlLine line, const guint ranks[QL_RANKS],
                     double *gain_db);

/* The slope through the middle of three values, taken from the flatter side, and none at a peak. */
static inline double ql_limited_slope(double before, double middle, double after)
{
    double left = middle - before, right = after - middle;
    return isnan(left)                ? (isnan(right) ? 0 : right)
           : isnan(right)             ? left
           : left * right <= 0        ? 0
           : fabs(left) < fabs(right) ? left
                                      : right;
}

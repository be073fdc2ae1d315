/* Bounded minimisation without derivatives, on NLopt. */
#pragma once

#include "core/base.h"

typedef struct {
    unsigned count;
    const double *low, *high;
    double (*cost)(const double *x, void *data);
    void *data;
    int most_calls;
    QlProgress *progress; /* only for cancelling; may be NULL */
} QlProblem;

/* These start from `x`, leave the best point there, and return its cost. */
double ql_minimise_smooth(const QlProblem *problem, double *x);
/* For a cost with kinks. */
double ql_minimise_rough(const QlProblem *problem, double *x);
/* An evolutionary search of the whole box; the same seed gives the same result. */
double ql_minimise_globally(const QlProblem *problem, double *x, guint32 seed);

/* A project taken apart into what is solved and judged on its own. */
#pragma once

#include "core/predict/resolve.h"

typedef struct {
    /* Resolved, and without states: the device is as it is in this state, and has this case's noise alone. */
    QlProject *project;
    const char *state;    /* may be NULL; borrowed from the whole project */
    const QlSetup *setup; /* of the scans; NULL if the noise is a model's */
} QlCase;

/* A new array of QlCase, at least one, for a state of ql_project_state_names(). A model comes first. */
GArray *ql_state_cases(QlSolver *solver, const QlProject *project, const char *state);
/* The same for all states. */
GArray *ql_project_cases(QlSolver *solver, const QlProject *project);

/* A new reference to the case as it is solved for a single curve: as built, its filters have their typical
 * values. */
QlProject *ql_case_typical(QlSolver *solver, const QlProject *project);

#define ql_case_at(cases, index) (&g_array_index(cases, QlCase, index))

/* Whether two cases of a state were measured alike, or are both the model. */
static inline bool ql_cases_share_setup(const QlCase *a, const QlCase *b)
{
    return a->setup && b->setup ? ql_setups_equal(a->setup, b->setup) : a->setup == b->setup;
}

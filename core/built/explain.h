/* Why the range is as wide as it is, and what would narrow it. */
#pragma once

#include "core/predict/judgement.h"

typedef struct {
    /* Sentences; each may be NULL. */
    char *unknown;     /* what costs most at the deciding frequency */
    char *measurement; /* the one that would settle it */
    char *steps;       /* how to take that */
    char *floor;       /* if the path round the filter is the limit there */
    char *learned;     /* how far the further scans have narrowed the range there */
} QlExplanation;

/* A new explanation of the deciding margin; NULL if that has no range. */
QlExplanation *ql_explain(QlSolver *solver, const QlJudgement *judgement);
void ql_explanation_free(QlExplanation *explanation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlExplanation, ql_explanation_free)

/* Adds its sentences to `notes`, the most telling first. `explanation` may be NULL. */
void ql_explanation_add_notes(const QlExplanation *explanation, bool with_steps, GPtrArray *notes);

/* The range for the present filter from the state's first scans alone, as a new prediction; NULL unless the
 * project is as built and further scans of the state exist. */
QlPrediction *ql_predict_before_learning(QlSolver *solver, const QlProject *project, const char *state);

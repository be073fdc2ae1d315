/* The verdict on a whole project: every state on its own, and the worst of them. */
#pragma once

#include "core/predict/cases.h"
#include "core/predict/thorough.h"
#include "core/predict/verdict.h"

typedef struct {
    const char *name; /* NULL for the state without one */
    QlVerdict *verdict;
    QlProject *project; /* its worst case, and the prediction for that */
    QlPrediction *prediction;
    QlProject *bare; /* its case without a filter, or its model; may be NULL */
} QlStateResult;

typedef struct {
    QlProject *project; /* which the names are borrowed from */
    QlVerdict *verdict;
    GArray *states; /* QlStateResult, in the order of ql_project_state_names() */
    guint worst;
    bool is_estimate;        /* see ql_predict_exactly() */
    GPtrArray *assumptions;  /* sentences on what any case assumes */
    GPtrArray *cautions;     /* and on scans that contradict each other */
    GPtrArray *reservations; /* the assumptions that have to stand beside a pass, in short */
} QlJudgement;

/* `project` has passed ql_project_validate(). With `quickly`, an estimate will do for a capture. NULL only if
 * cancelled. */
QlJudgement *ql_judge_project(QlSolver *solver, const QlProject *project, bool quickly, QlProgress *progress);
void ql_judgement_free(QlJudgement *judgement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlJudgement, ql_judgement_free)

#define ql_judgement_state(judgement, index) (&g_array_index((judgement)->states, QlStateResult, index))

/* "230 V: FAIL, -6.2 dB at 195 kHz". The caller frees it. */
char *ql_state_summary(const QlStateResult *state);

/* What stands beside the outcome: "as drawn", "as measured", or "as built: likely to pass, 8 in 10". The caller
 * frees it. */
char *ql_judgement_qualifier(const QlJudgement *judgement);

/* Whether it is a pass that rests on a filter behaving exactly as drawn. */
bool ql_judgement_trusts_drawing(const QlJudgement *judgement);

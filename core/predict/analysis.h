/* Everything that is shown for one version of a project. The window and the command line both start here. */
#pragma once

#include "core/predict/checks.h"
#include "core/predict/comparison.h"
#include "core/predict/judgement.h"
#include "core/predict/response.h"

typedef struct {
    QlProject *whole; /* as it was asked */
    QlJudgement *judgement;
    const QlVerdict *verdict;   /* the judgement's: of all states */
    const QlStateResult *shown; /* the state that the rest is of */
    QlProject *project;         /* its case that is shown */
    /* The shortcuts are NULL unless asked for, and the unfiltered levels unless they were scanned or modelled.
     */
    QlPrediction *predictions[QL_METHOD_COUNT];
    GPtrArray *comparisons; /* QlComparison, of all states */
    QlSpan span;            /* for the frequency axis */
    QlScattering *scattering;
    QlPiImpedances *device_ohm, *mains_ohm;
    QlCheck checks[QL_CHECK_COUNT];
} QlAnalysis;

QL_DECLARE_SHARED(QlAnalysis, ql_analysis)

typedef enum {
    QL_ANALYSE_SHORTCUTS = 1 << 0,
    QL_ANALYSE_QUICKLY = 1 << 1, /* an estimate will do where the exact result takes long */
} QlAnalysisFlags;

#define QL_WORST_STATE (-1)

/*
 * `asked` has passed ql_project_validate(). `state` is the place in ql_project_state_names() of the one to
 * show, or QL_WORST_STATE. NULL only if cancelled. A caller that keeps the solver sweeps its cache.
 */
QlAnalysis *ql_analyse_state(QlSolver *solver, const QlProject *asked, int state, QlAnalysisFlags flags,
                             QlProgress *progress);
/* The same, showing the worst state. */
QlAnalysis *ql_analyse(QlSolver *solver, const QlProject *asked, QlAnalysisFlags flags, QlProgress *progress);

/* Everything that is shown for one project state. The window and the command line both start here. */
#pragma once

#include "core/predict/checks.h"
#include "core/predict/comparison.h"
#include "core/predict/from_capture.h"
#include "core/predict/resolve.h"
#include "core/predict/response.h"
#include "core/predict/verdict.h"

/* The frequencies that a table of results has: the project's sweep, else those of the device's scans. */
QlGrid *ql_project_grid(const QlProject *project);

/*
 * The prediction that a verdict rests on. A coarse sweep must not step over a peak, so this adds every
 * measured frequency or, for a flat source, a dense sweep that is refined at each sharp resonance.
 */
QlPrediction *ql_predict_thoroughly(QlSolver *solver, const QlProject *project);

typedef struct {
    QlProject *project;                         /* resolved */
    QlPrediction *predictions[QL_METHOD_COUNT]; /* the shortcuts are NULL unless asked for */
    QlVerdict *verdict;
    GPtrArray *comparisons; /* QlComparison */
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

/* `asked` has passed ql_project_validate(). NULL only if cancelled. A caller that keeps the solver sweeps its
 * cache. */
QlAnalysis *ql_analyse(QlSolver *solver, const QlProject *asked, QlAnalysisFlags flags, QlProgress *progress);

/* The frequencies of ql_predict_thoroughly() before any refinement. The solver's cache owns them. */
const QlGrid *ql_judging_grid(QlSolver *solver, const QlProject *project);

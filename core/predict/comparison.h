/* Each scan against what the other scans, or a model, predict for its own filter. */
#pragma once

#include "core/predict/cases.h"
#include "core/predict/prediction.h"

/* A peak counts if it stands this far above its surroundings, and above the noise floor. */
#define QL_PEAK_PROMINENCE_DB 3.0

typedef struct {
    double hz, measured_dbuv, predicted_dbuv;
} QlComparedPeak;

/* Errors are predicted minus measured: positive where the prediction is on the safe side. */
typedef struct {
    QlScan *scan;
    const QlTrace *trace;
    QlDetector predicted_with; /* differs from the trace's if the device was not measured with that one */
    GArray *peaks;             /* QlComparedPeak */
    double mean_db, rms_db, worst_db, worst_hz; /* NAN without peaks */
    double *difference_db;    /* at each point of the trace; NAN in the floor or outside the prediction */
    QlPrediction *prediction; /* that it was held against */
} QlComparison;

/*
 * A shared array, not to be changed, with one QlComparison for each trace that can be predicted without itself:
 * from its state's model, or else from the scans of that state with the smallest filter.
 */
GPtrArray *ql_compare(QlSolver *solver, const QlProject *project);

/* Measured traces against the prediction. */
#pragma once

#include "core/predict/prediction.h"

/* A peak counts if it stands this far above its surroundings, and above the noise floor. */
#define QL_PEAK_PROMINENCE_DB 3.0
#define QL_ABOVE_FLOOR_DB 6.0

typedef struct {
    double hz, measured_dbuv, predicted_dbuv;
} QlComparedPeak;

/* Errors are predicted minus measured: positive where the prediction is on the safe side. */
typedef struct {
    const QlScan *scan; /* borrowed from the project */
    const QlTrace *trace;
    QlDetector predicted_with; /* differs from the trace's if the device was not measured with that one */
    GArray *peaks;             /* QlComparedPeak */
    double mean_db, rms_db, worst_db, worst_hz; /* NAN without peaks */
    double *difference_db; /* at each point of the trace; NAN in the floor or outside the prediction */
} QlComparison;

/* One QlComparison for each measured trace that is not a noise floor. */
GPtrArray *ql_compare(QlSolver *solver, const QlProject *project, const QlPrediction *prediction);

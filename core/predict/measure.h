/* Single figures of an analysis, in dB or dBµV. */
#pragma once

#include "core/predict/analysis.h"

typedef enum {
    QL_MEASURE_MARGIN,
    QL_MEASURE_LEVEL,
    QL_MEASURE_LOSS_50,
    QL_MEASURE_LOSS,
    QL_MEASURE_GAIN, /* the most by which the filter amplifies that mode, anywhere */
} QlMeasureKind;

extern const char *const ql_measure_keys[];

typedef struct {
    QlMeasureKind kind;
    QlLine line;
    QlDetector detector;
    double hz;
} QlMeasure;

bool ql_measure_check(QlMeasure measure, GError **error);
/* A level is that of the nearest judged frequency. */
double ql_measure(QlMeasure measure, QlSolver *solver, const QlAnalysis *analysis);

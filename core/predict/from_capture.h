/* The exact prediction for a device that was captured on both lines: filter first, then the detectors. */
#pragma once

#include "core/predict/prediction.h"

/*
 * For such a device ql_predict() gives a quick estimate, from the detector readings of CM and DM and their mean
 * phase. This gives the true readings, or NULL if cancelled. For any other device, it is ql_predict().
 */
QlPrediction *ql_predict_exactly(QlSolver *solver, const QlProject *project, const QlGrid *grid,
                                 QlMethod method, QlProgress *progress);

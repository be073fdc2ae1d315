/* The parts of a limit that a prediction says nothing about. */
#pragma once

#include "core/predict/prediction.h"

/* Appends them to `uncovered`, an array of QlSpan, in rising order. The project has a limit. */
void ql_find_gaps(const QlProject *project, const QlPrediction *prediction, GArray *uncovered);

/* The prediction as built: an expected curve, and the range that 9 of 10 plausible products lie in. */
#pragma once

#include "core/built/gains.h"
#include "core/predict/prediction.h"

/* The seed of every verdict, so that one project always gives one result. */
#define QL_VERDICT_SEED 1

/* Where the case and its present filter have data. */
QlSpan ql_built_span(QlSolver *solver, const QlProject *project);

/*
 * For one case, as a new prediction with expected levels and odds. It has no levels where another scan of the
 * state tells more about this filter; `alone` leaves those other scans out.
 */
QlPrediction *ql_predict_as_built(QlSolver *solver, const QlProject *project, const QlGrid *grid, bool alone);

/* The same for showing: where it has no levels, those from the state's other scans stand in. */
QlPrediction *ql_predict_whole_range(QlSolver *solver, const QlProject *project, const QlGrid *grid);

/* Whether that prediction would have no levels at all, since other scans tell more everywhere. */
bool ql_case_is_overruled(QlSolver *solver, const QlProject *project);

/* The frequencies that a verdict has to look at. Each project here is one case, and resolved. */
#pragma once

#include "core/predict/from_capture.h"

/* The frequencies that a table of results has: the project's sweep, else those of the device's scans. */
QlGrid *ql_project_grid(const QlProject *project);

/*
 * The prediction that a verdict rests on. A coarse sweep must not step over a peak, so this adds every
 * measured frequency or, for a flat source, a dense sweep that is refined at each sharp resonance.
 */
QlPrediction *ql_predict_thoroughly(QlSolver *solver, const QlProject *project);

/* The frequencies of ql_predict_thoroughly() before any refinement. The solver's cache owns them. */
const QlGrid *ql_judging_grid(QlSolver *solver, const QlProject *project);

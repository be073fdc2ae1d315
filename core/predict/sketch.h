/* The points of a long scan that a drag needs, so that its frames cost by the pixels. */
#pragma once

#include "core/predict/thorough.h"

/*
 * The judging grid, or while the solver sketches a part of it: of each stretch of about a pixel, the highest
 * point of each line and mode, and the lowest. The ends of gaps and of the limit's segments stay. Owned by the
 * solver's cache.
 */
const QlGrid *ql_sketch_grid(QlSolver *solver, const QlProject *project);

/* A stage as it might really be: its stated values within their tolerances, and the others as is typical. */
#pragma once

#include "core/model/project.h"

/* Each of these returns a copy that borrows the stage's part. */

/* With the median of each value that is not stated. */
QlStage ql_stage_typical(const QlStage *stage);

/*
 * One of the parts that could be in the box, with the tolerances of a project's `settings`. One seed gives one
 * part, which changes smoothly with the stage's values. Without `with_unknowns`, what is not stated stays
 * absent.
 */
QlStage ql_stage_draw(const QlStage *stage, const double *settings, guint64 seed, bool with_unknowns);

/* C1, L1 and so on. */
#pragma once

#include "core/model/survey.h"

/*
 * Names each stage of `filter` that has no designator, or shares it with an earlier one. A stage that equals
 * one of a filter that was scanned gets the same name. Any other gets a number that no scanned filter has used.
 * `survey` may be NULL.
 */
void ql_assign_designators(GArray *filter, const QlSurvey *survey);

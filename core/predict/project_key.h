/* Tells whether anything but the filter has changed. */
#pragma once

#include "core/model/project.h"
#include "core/predict/cache.h"

/* A key of all that a result depends on, other than the present filter. The caller clears it. */
QlCacheKey ql_project_key(const char *purpose, const QlProject *project);

/* Whether what was found for one project holds for the other, with any filter. */
bool ql_projects_differ_only_in_filter(const QlProject *a, const QlProject *b);

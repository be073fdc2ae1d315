/* What stands in the way of a pass, whatever the levels are. */
#pragma once

#include "core/model/project.h"

/*
 * For a project that is one case and has a limit. Adds sentences to `reasons`, or to `lacks` where other scans
 * could make up for it. Returns false if not even an excess is certain.
 */
bool ql_find_doubts(const QlProject *project, GPtrArray *reasons, GPtrArray *lacks);
/* The part of that which concerns the scans alone; `emissions` may be NULL. */
bool ql_find_scan_doubts(const QlEmissions *emissions, const QlLimit *limit, GPtrArray *reasons,
                         GPtrArray *lacks);

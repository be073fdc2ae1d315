/* What rules out a pass, whatever the predicted levels are. */
#pragma once

#include "core/model/project.h"

/* Adds a sentence for each. The project has a limit. Returns false if not even an excess would be certain. */
bool ql_find_doubts(const QlProject *project, GPtrArray *reasons);

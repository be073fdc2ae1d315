/* The parts of a library that could take the place of one stage. */
#pragma once

#include "core/design/proposals.h"
#include "core/model/library.h"

#define QL_SUBSTITUTES 12

/*
 * New proposals: the project's filter with each of the parts that are nearest in value, the nearest first, and
 * named as the part. They are of the stage's kind, bear the load, and match the words `wanted`. The margins are
 * NAN if there is nothing to design for.
 */
QlProposals *ql_find_substitutes(const QlProject *project, guint stage_id, const QlLibrary *library,
                                 const char *wanted, QlProgress *progress);

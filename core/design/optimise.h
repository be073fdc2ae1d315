/* Finds values for the stages that the filter has (Sánchez ch. 7). */
#pragma once

#include "core/design/proposals.h"
#include "core/math/eseries.h"

typedef struct {
    QlESeries series;
    bool asymmetric;
    guint32 seed;
    QlProgress *progress;
    void (*improved)(const char *name, double margin_db, void *data); /* optional */
    void *data;
} QlOptimisation;

/*
 * The first candidate has the smallest symmetric values that meet the margin and the leakage limit. With
 * `asymmetric`, the second shares each pair's total unequally for the best margin. Parasitics and locked stages
 * stay.
 */
QlProposals *ql_optimise(const QlTarget *target, QlOptimisation options);

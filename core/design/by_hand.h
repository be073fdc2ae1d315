/* The classic way to a first filter (Kostov 4.3). */
#pragma once

#include "core/design/target.h"

typedef struct {
    QlGrid *grid;
    double *required_db[2]; /* CM and DM; NAN where there is no limit */
    double corner_hz[2];    /* of a slope of 40 dB per decade that clears it; NAN if nothing is required */
    double most_y_f;        /* per line, at the upper tolerance within the leakage limit */
    GArray *filter;         /* first values */
} QlHandDesign;

QlHandDesign *ql_design_by_hand(const QlTarget *target, QlSolver *solver);
void ql_hand_design_free(void *design);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlHandDesign, ql_hand_design_free)

char *ql_hand_design_describe(const QlHandDesign *design);

/* The few rated values that describe a usual filter, for a project that has none yet. */
#pragma once

#include "core/model/project.h"
#include "ui/widgets/form.h"

/* Begins as zeros. */
typedef struct {
    QlParam params[QL_USUAL_STAGES];
    double values[QL_USUAL_STAGES];
} QlOwnFilter;

/* Adds an entry for each place. They write into `own`, which has to outlive them, and then call `changed`. */
void ql_own_filter_build(QlOwnFilter *own, QlSupply supply, GtkWidget *box, QlReaction changed);
/* What still has to be put right, translated and borrowed; NULL if the values make a filter. */
const char *ql_own_filter_fault(const QlOwnFilter *own);

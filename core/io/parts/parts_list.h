/* What has to be ordered for a filter. */
#pragma once

#include "core/io/output_table.h"
#include "core/model/stage.h"

/* Adds its columns, and a row for each stage that is not bypassed. */
void ql_tabulate_parts_list(QlOutputTable *table, const GArray *filter);
/* "2 × 885012 · Capacitor 2.2 nF · 300 V", as a new text: a row without its designator and price. */
char *ql_parts_list_row(const QlStage *stage);

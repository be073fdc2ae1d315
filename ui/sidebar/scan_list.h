/* The device's scans, state by state, with what can be done to each. */
#pragma once

#include "ui/widgets/panel.h"

/* Adds the list to a panel, whose shape has to include what ql_scan_list_describe() writes. */
void ql_scan_list_add(QlPanel *panel, const QlProject *project);
void ql_scan_list_describe(GString *shape, const QlProject *project, guint id);

/* The mains as a tree, from the filter's socket on the left to the loads on the right. */
#pragma once

#include "core/model/project.h"
#include "ui/plot/drawing/theme.h"

/* By the number of an outlet: its box at a theme scale of 1. An array of QlRect. */
GArray *ql_wiring_layout(const QlProject *project);
QlRect ql_wiring_extent(const GArray *layout);
void ql_wiring_draw(cairo_t *cr, const QlProject *project, guint selected, const QlTheme *theme);

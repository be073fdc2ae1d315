/* The cursor and the zoom along x that several plots share. Emits "moved" and "zoomed". */
#pragma once

#include "ui/plot/drawing/figure.h"

#include <glib-object.h>

#define QL_TYPE_PLOT_LINK (ql_plot_link_get_type())
G_DECLARE_FINAL_TYPE(QlPlotLink, ql_plot_link, QL, PLOT_LINK, GObject)

QlPlotLink *ql_plot_link_new(void);

/* NAN for no cursor. */
double ql_plot_link_cursor(QlPlotLink *self);
void ql_plot_link_set_cursor(QlPlotLink *self, double x);

/* `whole` while nothing is zoomed. */
QlRange ql_plot_link_range(QlPlotLink *self, QlRange whole);
bool ql_plot_link_is_zoomed(QlPlotLink *self);
void ql_plot_link_zoom(QlPlotLink *self, QlRange range);
void ql_plot_link_reset(QlPlotLink *self);

/* Puts the cursor on a frequency, with its surroundings in view. */
void ql_plot_link_jump(QlPlotLink *self, double hz);

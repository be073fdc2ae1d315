/* Shows a figure, with a cursor, zoom, pan and a legend that switches curves. Emits "viewed" when the zoom
 * changes. */
#pragma once

#include "ui/plot/drawing/layers.h"
#include "ui/widgets/plot_link.h"

#include <gtk/gtk.h>

#define QL_TYPE_PLOT_VIEW (ql_plot_view_get_type())
G_DECLARE_FINAL_TYPE(QlPlotView, ql_plot_view, QL, PLOT_VIEW, GtkWidget)

/* Without a `link`, the view has one of its own. */
GtkWidget *ql_plot_view_new(QlPlotLink *link);

/* Takes the figure, which may be NULL. With `hold_axes`, the ranges stay as they are. */
void ql_plot_view_set_figure(QlPlotView *self, QlFigure *figure, bool hold_axes);
const QlLayers *ql_plot_view_layers(QlPlotView *self);

void ql_plot_view_flip_switch(QlPlotView *self, const char *key);
bool ql_plot_view_is_zoomed(QlPlotView *self);
void ql_plot_view_reset(QlPlotView *self);

/* By how many steps that much scrolling zooms in. */
double ql_zoom_steps(double scrolled, GdkScrollUnit unit);

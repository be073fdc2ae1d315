/* The pages beside the sidebar. All share one link, so that the cursor and the zoom carry over. */
#pragma once

#include "ui/widgets/form.h"
#include "ui/widgets/pane.h"

GtkWidget *ql_overview_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_compare_page_new(QlDocument *document, QlPlotLink *link);

/* Plots with a narrow, scrolling form to their right. */
GtkWidget *ql_page_with_form(GtkWidget *plots, GtkWidget *form);

GtkWidget *ql_device_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_capture_view_page_new(QlDocument *document, QlPlotLink *link);

/* One pane above another. */
GtkWidget *ql_pane_stack(QlPane *upper, QlPane *lower, double share);

/* What a view shows while it has nothing to show: why, a button to begin with, and one that opens an example.
 */
GtkWidget *ql_invitation(const char *title, const char *text, GtkWidget *button, const char *example);

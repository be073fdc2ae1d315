/* The pages beside the sidebar. All share one link, so that the cursor and the zoom carry over. */
#pragma once

#include "ui/widgets/form.h"
#include "ui/widgets/pane.h"

GtkWidget *ql_overview_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_compare_page_new(QlDocument *document, QlPlotLink *link);

/* Plots with a narrow, scrolling form to their right. */
GtkWidget *ql_page_with_form(GtkWidget *plots, GtkWidget *form);

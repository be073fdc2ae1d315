/* Saving and copying what a plot shows. */
#pragma once

#include "ui/document.h"
#include "ui/widgets/plot_view.h"

/* The buttons for a plot's menu. The document, whose files are never written over, has to outlive the view. */
GtkWidget *ql_plot_export_buttons(QlPlotView *view, QlDocument *document);
/* In the format that the file's name ends in. */
bool ql_plot_export(QlPlotView *view, QlDocument *document, GFile *file, GError **error);

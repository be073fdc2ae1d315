/* A titled plot that follows the document, with its view choices and its menu. */
#pragma once

#include "ui/document.h"
#include "ui/plot/charts.h"
#include "ui/widgets/plot_view.h"

#define QL_TYPE_PANE (ql_pane_get_type())
G_DECLARE_FINAL_TYPE(QlPane, ql_pane, QL, PANE, GtkBox)

/* Called only while the pane is visible and there is an analysis. May return NULL. */
typedef QlFigure *(*QlPaneBuilder)(QlPane *pane, void *data);

QlPane *ql_pane_new(QlDocument *document, QlPlotLink *link, QlPaneBuilder build, void *data);
/* A pane for one of the charts; with `modal` 0 or 1, it has the L/N or CM/DM choice, set to that. */
QlPane *ql_pane_new_for_chart(QlDocument *document, QlPlotLink *link, QlFigure *(*chart)(QlChartInput input),
                              int modal);

/* Adds buttons, or a drop-down for a longer list, to the header. `labels` is NULL-terminated. */
void ql_pane_add_choice(QlPane *self, const char *const *labels, int initial);
/* The state of the `index`th choice that was added. */
int ql_pane_choice(QlPane *self, guint index);
void ql_pane_add_control(QlPane *self, GtkWidget *control);

/* For a pane whose owner knows better when it has to be refreshed. */
void ql_pane_ignore_analyses(QlPane *self);
void ql_pane_refresh(QlPane *self);
QlChartInput ql_pane_chart_input(QlPane *self, bool modal);
QlPlotView *ql_pane_view(QlPane *self);

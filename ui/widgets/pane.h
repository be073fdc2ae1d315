/* A titled plot that follows the document, with its view choices and its menu. */
#pragma once

#include "ui/document.h"
#include "ui/plot/charts/charts.h"
#include "ui/widgets/plot_view.h"

#define QL_TYPE_PANE (ql_pane_get_type())
G_DECLARE_FINAL_TYPE(QlPane, ql_pane, QL, PANE, GtkBox)

/* Called only while the pane is visible and there is an analysis. May return NULL. */
typedef QlFigure *(*QlPaneBuilder)(QlPane *pane, void *data);

QlPane *ql_pane_new(QlDocument *document, QlPlotLink *link, QlPaneBuilder build, void *data);
/* A pane for one of the charts; with `modal` 0 or 1, it has the L/N or CM/DM choice, set to that. */
QlPane *ql_pane_new_for_chart(QlDocument *document, QlPlotLink *link, QlChart chart, int modal);
/* The same for a chart that computes, which it does off the main thread. `name` is the widget's. */
QlPane *ql_pane_new_computed(QlDocument *document, QlPlotLink *link, QlChart chart, int modal,
                             const char *name);

/* Adds buttons, or a drop-down for a longer list, to the header. `labels` is NULL-terminated. */
void ql_pane_add_choice(QlPane *self, int option, const char *const *labels, int initial);
void ql_pane_add_control(QlPane *self, GtkWidget *control);
/* Returns the pane. */
QlPane *ql_pane_set_option(QlPane *self, int option, double value);
/* The follower gets each option that is set on this pane from now on. */
void ql_pane_lead(QlPane *self, QlPane *follower);

/* Hides the plots that share the page with this one, until another project is opened. */
void ql_pane_set_alone(QlPane *self, bool alone);

/* For a pane whose owner knows better when it has to be refreshed. */
void ql_pane_ignore_analyses(QlPane *self);
void ql_pane_refresh(QlPane *self);
QlPlotView *ql_pane_view(QlPane *self);
/* Makes its L/N or CM/DM choice follow the lesson that is under way. Returns the pane. */
QlPane *ql_pane_follow_lessons(QlPane *self);

/* The pages beside the sidebar. All share one link, so that the cursor and the zoom carry over. */
#pragma once

#include "ui/widgets/form.h"
#include "ui/widgets/pane.h"

typedef GtkWidget *(*QlPageMaker)(QlDocument *document, QlPlotLink *link);

GtkWidget *ql_overview_page_new(QlDocument *document, QlPlotLink *link);
void ql_overview_page_show_only_emissions(GtkWidget *page);
GtkWidget *ql_filter_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_device_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_mains_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_design_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_compare_page_new(QlDocument *document, QlPlotLink *link);

/* Views of those pages. */
GtkWidget *ql_capture_view_page_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_wiring_view_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_library_view_new(QlDocument *document, QlPlotLink *link);
GtkWidget *ql_parts_view_new(QlDocument *document, QlPlotLink *link);
/* Makes that view offer the parts that could take the place of the stage. */
void ql_parts_view_replace(GtkWidget *view, guint stage_id);
GtkWidget *ql_optimiser_view_new(QlDocument *document, QlPlotLink *link);

typedef struct {
    const char *name, *title; /* untranslated */
    QlPageMaker make;
} QlPage;

/* Each page is made when it is first shown. `pages` is static, and ends with a row whose name is NULL. */
void ql_stack_add_pages(GtkStack *stack, const QlPage *pages, QlDocument *document, QlPlotLink *link);
/* Shows "page" or "page/view", and returns it; NULL if there is none of that name. */
GtkWidget *ql_stack_show(GtkStack *stack, const char *path);
/* A page that consists of several views, with a row of buttons to choose one. */
GtkWidget *ql_page_of_views(const QlPage *views, QlDocument *document, QlPlotLink *link);

/* Plots with a narrow, scrolling form to their right. */
GtkWidget *ql_page_with_form(GtkWidget *plots, GtkWidget *form);
/* The column for such a form, which begins with a few words on the view. */
GtkWidget *ql_page_form(const char *explanation);
/* Sliders for the project's settings from `first` to `last`. */
void ql_form_add_settings(GtkWidget *form, QlDocument *document, int first, int last);

/* One pane above another. */
GtkWidget *ql_pane_stack(QlPane *upper, QlPane *lower, double share);
/* A chart for CM above the same for DM; `upper`, if not NULL, gets the first, which leads the second. */
GtkWidget *ql_mode_panes(QlDocument *document, QlPlotLink *link, QlChart chart, const char *name,
                         QlPane **upper);

/* What a view shows while it has nothing to show: why, a button to begin with, and one that opens an example.
 */
GtkWidget *ql_invitation(const char *title, const char *text, GtkWidget *button, const char *example);

/* The guided forms of the extraction methods, beside `plots`; `form` may already hold something. */
GtkWidget *ql_extraction_view_new(QlDocument *document, QlPlotLink *link, QlHome home, GtkWidget *plots,
                                  GtkWidget *form);
/* Chooses a method there; with inputs, which it takes, also previews it. */
void ql_extraction_view_choose(GtkWidget *widget, const QlExtractor *method, QlInputs *inputs);

#include "ui/pages/pages.h"

GtkWidget *ql_page_with_form(GtkWidget *plots, GtkWidget *form)
{
    GtkWidget *row = ql_row(0);
    gtk_widget_set_hexpand(ql_append(row, plots), TRUE);
    ql_append(row, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    GtkWidget *scrolled = ql_append(row, ql_styled(ql_scrolled(form), "page-side"));
    gtk_widget_set_hexpand(scrolled, FALSE);
    return row;
}

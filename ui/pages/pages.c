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

GtkWidget *ql_pane_stack(QlPane *upper, QlPane *lower, double share)
{
    return ql_split(GTK_ORIENTATION_VERTICAL, GTK_WIDGET(upper), GTK_WIDGET(lower), share);
}

GtkWidget *ql_invitation(const char *title, const char *text, GtkWidget *button, const char *example)
{
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", 12, "halign", GTK_ALIGN_CENTER, NULL);
    ql_append(row, ql_styled(button, "suggested-action"));
    GtkWidget *open = ql_append(row, gtk_button_new_with_label(_("Open the Example")));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(open), "s", example);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(open), "win.open-example");
    g_autofree char *description = g_markup_escape_text(text, -1);
    return ql_styled(
        g_object_new(ADW_TYPE_STATUS_PAGE, "title", title, "description", description, "child", row, NULL),
        "compact");
}

#include "ui/pages/pages.h"

GtkWidget *ql_overview_page_new(QlDocument *document, QlPlotLink *link)
{
    GtkWidget *emissions =
        GTK_WIDGET(ql_pane_follow_lessons(ql_pane_new_for_chart(document, link, ql_chart_emissions, false)));
    GtkWidget *scattering = GTK_WIDGET(ql_pane_new_for_chart(document, link, ql_chart_scattering, true));
    GtkWidget *impedances = GTK_WIDGET(ql_pane_new_for_chart(document, link, ql_chart_impedances, true));
    gtk_widget_set_name(emissions, "emissions");
    gtk_widget_set_name(scattering, "scattering");
    gtk_widget_set_name(impedances, "impedances");
    return ql_split(GTK_ORIENTATION_VERTICAL, emissions,
                    ql_split(GTK_ORIENTATION_HORIZONTAL, scattering, impedances, 0.5), 0.58);
}

void ql_overview_page_show_only_emissions(GtkWidget *page)
{
    ql_pane_set_alone(QL_PANE(gtk_paned_get_start_child(GTK_PANED(page))), true);
}

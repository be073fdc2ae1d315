#include "ui/pages/pages.h"

static const QlParam end_params[] = {{"source", N_("Source in Ω"), "Ω", 0.1, 1e6},
                                     {"load", N_("Load in Ω"), "Ω", 0.1, 1e6}};

static void on_end_typed(int choice, void *pane, int side)
{
    ql_pane_set_option(pane, QL_OPTION_FIRST + side, ((double *)g_object_get_data(pane, "ends"))[side]);
}

static GtkWidget *loss_view(QlDocument *document, QlPlotLink *link)
{
    QlPane *upper;
    GtkWidget *panes = ql_mode_panes(document, link, ql_chart_loss, "loss", &upper);
    double *ends_ohm = g_new0(double, 2);
    g_object_set_data_full(G_OBJECT(upper), "ends", ends_ohm, g_free);
    for (int side = 0; side < 2; side++) {
        GtkWidget *entry =
            ql_value_entry(&end_params[side], &ends_ohm[side], (QlReaction){on_end_typed, upper, side});
        g_object_set(entry, "placeholder-text", _(end_params[side].label), "max-width-chars", 13, NULL);
        ql_set_accessible_name(entry, _(end_params[side].label));
        ql_pane_add_control(upper, entry);
    }
    return panes;
}

static GtkWidget *scattering_view(QlDocument *document, QlPlotLink *link)
{
    QlPane *magnitude = ql_pane_new_computed(document, link, ql_chart_terms, true, "terms"),
           *phase = ql_pane_new_computed(document, link, ql_chart_terms, -1, "phases");
    ql_pane_lead(magnitude,
                 ql_pane_set_option(ql_pane_set_option(phase, QL_OPTION_PHASE, 1), QL_OPTION_MODAL, 1));
    ql_pane_add_choice(magnitude, QL_OPTION_VIEW,
                       (const char *[]){_("21: device to mains"), _("11: at the device"),
                                        _("12: mains to device"), _("22: at the mains"), NULL},
                       0);
    return ql_pane_stack(magnitude, phase, 0.58);
}

static GtkWidget *impedance_view(QlDocument *document, QlPlotLink *link)
{
    QlPane *upper;
    GtkWidget *panes = ql_mode_panes(document, link, ql_chart_filter_impedances, "ports", &upper);
    ql_pane_add_choice(upper, QL_OPTION_VIEW, (const char *[]){_("Input and Output"), _("Pi Equivalent"), NULL},
                       0);
    ql_pane_add_choice(upper, QL_OPTION_PHASE, (const char *[]){_("Magnitude"), _("Phase"), NULL}, 0);
    return panes;
}

static GtkWidget *files_view(QlDocument *document, QlPlotLink *link)
{
    return ql_extraction_view_new(document, link, QL_HOME_FILTER,
                                  ql_mode_panes(document, link, ql_chart_loss, "loss", NULL),
                                  ql_page_form(NULL));
}

GtkWidget *ql_filter_page_new(QlDocument *document, QlPlotLink *link)
{
    static const QlPage views[] = {{"loss", N_("Insertion Loss"), loss_view},
                                   {"scattering", N_("S-Parameters"), scattering_view},
                                   {"impedances", N_("Impedances"), impedance_view},
                                   {"files", N_("Stages from Files"), files_view},
                                   {NULL}};
    return ql_page_of_views(views, document, link);
}

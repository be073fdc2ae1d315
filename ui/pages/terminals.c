/* The Device and the Mains page. */
#include "core/model/converter.h"
#include "ui/pages/pages.h"

static GtkWidget *model_panes(QlDocument *document, QlPlotLink *link, int view)
{
    bool modal = view == QL_VIEW_DEVICE;
    QlPane *impedances = ql_pane_new_computed(document, link, ql_chart_terminal, modal, "terminal"),
           *sources = ql_pane_new_computed(document, link, ql_chart_sources, true, "noise");
    ql_pane_add_choice(impedances, QL_OPTION_PHASE, (const char *[]){_("Magnitude"), _("Phase"), NULL}, 0);
    if (view == QL_VIEW_DEVICE)
        ql_pane_add_choice(impedances, QL_OPTION_VIEW, (const char *[]){_("Device"), _("Its LISN"), NULL}, 0);
    return ql_pane_stack(ql_pane_set_option(impedances, QL_OPTION_VIEW, view),
                         ql_pane_set_option(sources, QL_OPTION_VIEW, view), 0.5);
}

static void use_converter(int choice, void *document, int topology)
{
    QlProject *draft = ql_document_draft(document);
    guint id = draft->device->id;
    ql_project_replace_device(draft, ql_converter_new((QlTopology)topology));
    const double *values = draft->device->values;
    if (draft->supply == QL_SUPPLY_DC && draft->settings[QL_SETTING_POWER_W] == 0) {
        draft->settings[QL_SETTING_CURRENT_A] =
            ql_round_to_digits(values[QL_VALUE_AMPERE] * values[QL_VALUE_DUTY], 2);
        draft->settings[QL_SETTING_POWER_W] =
            ql_round_to_digits(draft->settings[QL_SETTING_CURRENT_A] * values[QL_VALUE_INPUT_VOLT], 2);
    }
    if (ql_document_commit(document, draft))
        ql_document_select(document, id);
}

static GtkWidget *device_view(QlDocument *document, QlPlotLink *link)
{
    GtkWidget *form = ql_page_form(NULL), *row = ql_row(4);
    const QlChoice *topologies = ql_terminal_params[QL_VALUE_TOPOLOGY].choices;
    for (int i = 0; topologies[i].key; i++)
        ql_append(row, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", _(topologies[i].label),
                                                          "hexpand", TRUE, NULL),
                                             "small"),
                                   (QlReaction){use_converter, document, i}));
    ql_append(form, ql_captioned(_("No hardware yet: use a converter model"), row));
    return ql_extraction_view_new(document, link, QL_HOME_DEVICE, model_panes(document, link, QL_VIEW_DEVICE),
                                  form);
}

GtkWidget *ql_device_page_new(QlDocument *document, QlPlotLink *link)
{
    static const QlPage views[] = {
        {"model", N_("Model"), device_view}, {"capture", N_("Capture"), ql_capture_view_page_new}, {NULL}};
    return ql_page_of_views(views, document, link);
}

static GtkWidget *mains_view(QlDocument *document, QlPlotLink *link)
{
    return ql_extraction_view_new(document, link, QL_HOME_MAINS, model_panes(document, link, QL_VIEW_MAINS),
                                  ql_page_form(NULL));
}

static GtkWidget *side_by_side_view(QlDocument *document, QlPlotLink *link)
{
    QlPane *lisn = ql_pane_new_computed(document, link, ql_chart_on_mains, -1, "on-lisn"),
           *mains = ql_pane_new_computed(document, link, ql_chart_on_mains, false, "on-mains");
    ql_pane_lead(mains, ql_pane_set_option(lisn, QL_OPTION_VIEW, QL_VIEW_BENCH));
    return ql_split(GTK_ORIENTATION_HORIZONTAL, GTK_WIDGET(lisn), GTK_WIDGET(mains), 0.5);
}

GtkWidget *ql_mains_page_new(QlDocument *document, QlPlotLink *link)
{
    static const QlPage views[] = {{"model", N_("Model"), mains_view},
                                   {"wiring", N_("Wiring"), ql_wiring_view_new},
                                   {"lisn", N_("Against the LISN"), side_by_side_view},
                                   {NULL}};
    return ql_page_of_views(views, document, link);
}

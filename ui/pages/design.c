#include "core/design/by_hand.h"
#include "core/design/guidance.h"
#include "ui/pages/pages.h"
#include "ui/widgets/panel.h"

static void apply_first_values(int choice, void *document, int tag)
{
    g_autoptr(GError) error = NULL;
    const QlAnalysis *analysis = ql_document_analysis(document);
    g_autoptr(QlTarget) target =
        ql_target_new(analysis ? analysis->whole : ql_document_project(document), &error);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlHandDesign) design = target ? ql_design_by_hand(target, solver) : NULL;
    g_autofree char *text = design ? ql_hand_design_describe(design) : ql_as_sentence(error->message);
    if (design)
        ql_document_set_filter(document, design->filter);
    ql_document_say(document, "%s", text);
}

static GtkWidget *by_hand_view(QlDocument *document, QlPlotLink *link)
{
    GtkWidget *form = ql_page_form(_(
        "Each mode needs the realised loss above the red curve. The first values put an ideal LC corner where "
        "a slope of 40 dB per decade clears it, with the largest Y capacitors that the leakage limit allows."));
    ql_form_add_settings(form, document, QL_SETTING_MARGIN_DB, QL_SETTING_SPLIT);
    ql_form_add_settings(form, document, QL_SETTING_LEAKAGE_A, QL_SETTING_LEAKAGE_A);
    ql_append(form,
              ql_on_click(ql_styled(gtk_button_new_with_label(_("Apply First Values")), "suggested-action"),
                          (QlReaction){apply_first_values, document}));
    return ql_page_with_form(ql_mode_panes(document, link, ql_chart_required, "required", NULL), form);
}

static GPtrArray *knob_names(const QlProject *project)
{
    g_autoptr(GArray) knobs = ql_filter_knobs(project, true);
    GPtrArray *names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, g_strdup(_("Nothing")));
    for (guint i = 0; i < knobs->len; i++)
        g_ptr_array_add(names, ql_knob_name(project, g_array_index(knobs, QlKnob, i)));
    return names;
}

static void choose_knob(int choice, void *pane, int option)
{
    ql_pane_set_option(pane, option, choice);
}

static void list_knobs(GtkWidget *form)
{
    QlPane *pane = g_object_get_data(G_OBJECT(form), "pane");
    g_autoptr(GPtrArray) names = knob_names(ql_document_project(g_object_get_data(G_OBJECT(form), "document")));
    g_autofree char *all = g_strjoinv("\n", (GStrv)names->pdata);
    if (g_strcmp0(all, g_object_get_data(G_OBJECT(form), "names")) == 0)
        return;
    g_object_set_data_full(G_OBJECT(form), "names", g_steal_pointer(&all), g_free);
    ql_clear_box(form);
    const char *const captions[] = {_("Against this value"), _("And, as a map, against")};
    for (int i = 0; i < 2; i++)
        ql_append(form, ql_captioned(captions[i],
                                     ql_drop_down(captions[i], (const char *const *)names->pdata + 1 - i, 0,
                                                  (QlReaction){choose_knob,
                                                               ql_pane_set_option(pane, QL_OPTION_FIRST + i, 0),
                                                               QL_OPTION_FIRST + i})));
}

static GtkWidget *sweep_view(QlDocument *document, QlPlotLink *link)
{
    QlPane *pane = ql_pane_new_computed(document, NULL, ql_chart_sweep, -1, "sweep");
    GtkWidget *form =
        ql_page_form(_("The worst margin while one value runs over its slider's travel, and the margin that "
                       "each mode would have alone. On a map, the line parts pass from fail."));
    GtkWidget *choices = ql_append(form, ql_column(6));
    g_object_set_data(G_OBJECT(choices), "pane", pane);
    g_object_set_data(G_OBJECT(choices), "document", document);
    g_signal_connect_object(document, "changed", G_CALLBACK(list_knobs), choices, G_CONNECT_SWAPPED);
    list_knobs(choices);
    return ql_page_with_form(GTK_WIDGET(pane), form);
}

static GtkWidget *tolerance_view(QlDocument *document, QlPlotLink *link)
{
    GtkWidget *form =
        ql_page_form(_("As drawn, each build takes every value evenly within its tolerance, and the band holds "
                       "all builds. As built, these tolerances are part of the range."));
    ql_form_add_settings(form, document, QL_SETTING_C_TOLERANCE, QL_SETTING_STRAY_TOLERANCE);
    return ql_page_with_form(
        GTK_WIDGET(ql_pane_new_computed(document, link, ql_chart_tolerances, -1, "builds")), form);
}

GtkWidget *ql_design_page_new(QlDocument *document, QlPlotLink *link)
{
    static const QlPage views[] = {{"library", N_("Search"), ql_library_view_new},
                                   {"parts", N_("Real Parts"), ql_parts_view_new},
                                   {"by-hand", N_("By Hand"), by_hand_view},
                                   {"optimise", N_("Optimise"), ql_optimiser_view_new},
                                   {"sweep", N_("Sweep"), sweep_view},
                                   {"tolerances", N_("Tolerances"), tolerance_view},
                                   {NULL}};
    return ql_page_of_views(views, document, link);
}

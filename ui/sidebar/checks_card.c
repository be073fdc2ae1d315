#include "ui/sidebar/cards.h"

static void update(GtkWidget *box)
{
    const QlAnalysis *analysis = ql_document_analysis(g_object_get_data(G_OBJECT(box), "document"));
    GtkWidget *label = gtk_widget_get_first_child(box);
    for (QlCheckKind kind = 0; analysis && kind < QL_CHECK_COUNT;
         kind++, label = gtk_widget_get_next_sibling(label)) {
        QlCheck check = analysis->checks[kind];
        g_autofree char *figures = ql_check_describe(check, kind),
                        *text = g_strdup_printf("%s: %s", ql_check_name(kind), figures);
        ql_set_label(label, text);
        gtk_widget_set_visible(label, ql_check_applies(kind, analysis->whole->supply));
        (check.value > check.limit ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(label, "error");
    }
}

static void build(QlPanel *card, const QlProject *project, guint id)
{
    ql_card_add_title(card, _("Side checks"));
    GtkWidget *box = ql_panel_add(card, ql_column(2));
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++)
        gtk_widget_set_name(ql_append(box, ql_styled(ql_paragraph(""), "caption")), ql_check_keys[kind]);
    g_object_set_data(G_OBJECT(box), "document", ql_panel_document(card));
    g_signal_connect_object(ql_panel_document(card), "analysed", G_CALLBACK(update), box, G_CONNECT_SWAPPED);
    update(box);

    GtkWidget *fold = ql_panel_add_fold(card, _("Their limits"));
    for (int setting = QL_SETTING_MAINS_VOLT; setting <= QL_SETTING_LOWEST_VOLT; setting++)
        if (ql_setting_applies(setting, project->supply))
            ql_card_add_value(card, fold, (QlKnob){QL_SETTINGS_ID, setting});
    ql_append(fold, ql_hint(_("These are design aids, not a verdict on safety.")));
}

const QlPanelKind ql_checks_card = {NULL, build};

#include "ui/sidebar/verdict_card.h"

#include "core/model/review.h"
#include "ui/widgets/form.h"

typedef struct {
    QlDocument *document;
    GtkWidget *box, *outcome, *margin, *where, *detail, *notes, *notes_label, *check;
} Card;

static void add_notes(GtkWidget *box, const char *heading, const GPtrArray *notes)
{
    if (notes->len > 0)
        ql_append(box, ql_styled(ql_label(heading), "heading"));
    for (guint i = 0; i < notes->len; i++)
        ql_append(box, ql_paragraph(notes->pdata[i]));
}

static void fill_popover(GtkMenuButton *button, void *data)
{
    const Card *card = data;
    const QlAnalysis *analysis = ql_document_analysis(card->document);
    GtkWidget *box = ql_styled(ql_column(8), "notes"), *scrolled = ql_scrolled(box);
    if (analysis) {
        g_autoptr(GPtrArray) assumptions = ql_project_assumptions(analysis->project),
                             warnings = ql_project_warnings(analysis->project);
        add_notes(box, _("In the way of a pass"), analysis->verdict->reasons);
        if (ql_document_advice(card->document)) {
            ql_append(box, ql_styled(ql_label(_("What helps most")), "heading"));
            ql_append(box, ql_paragraph(ql_document_advice(card->document)));
        }
        add_notes(box, _("Assumed"), assumptions);
        add_notes(box, _("Noticed in the data"), warnings);
    }
    ql_append(box, ql_hint(_("A prediction is not a compliance test.")));
    g_object_set(scrolled, "propagate-natural-height", TRUE, "propagate-natural-width", TRUE,
                 "max-content-height", 440, "width-request", 360, NULL);
    gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", scrolled, NULL));
}

static char *count_notes(const QlProject *project)
{
    g_autoptr(GPtrArray) assumptions = ql_project_assumptions(project), warnings = ql_project_warnings(project);
    GString *text = g_string_new(NULL);
    if (assumptions->len > 0)
        g_string_append_printf(
            text, g_dngettext(GETTEXT_PACKAGE, "%u assumption", "%u assumptions", assumptions->len),
            assumptions->len);
    else
        g_string_append(text, _("Nothing assumed"));
    if (warnings->len > 0)
        g_string_append_printf(g_string_append(text, " · "),
                               g_dngettext(GETTEXT_PACKAGE, "%u warning", "%u warnings", warnings->len),
                               warnings->len);
    return g_string_free(text, FALSE);
}

static char *detail_of(const QlAnalysis *analysis, const QlAnalysis *pinned, const char *advice)
{
    const QlVerdict *verdict = analysis->verdict;
    if (analysis->judgement->is_estimate)
        return g_strdup(_("The receiver's reading follows when you let go."));
    if (verdict->outcome == QL_OUTCOME_NOT_PROVEN)
        return g_strjoin(" ", verdict->reasons->pdata[0],
                         verdict->margin_count > 0 && verdict->margins[0].margin_db < 0 ? advice : NULL, NULL);
    if (pinned && pinned->verdict->margin_count > 0 && verdict->margin_count > 0)
        return g_strdup_printf(
            _("%s dB against the pinned design"),
            ql_signed(verdict->margins[0].margin_db - pinned->verdict->margins[0].margin_db, 1).text);
    return g_strdup(advice && verdict->outcome == QL_OUTCOME_FAIL ? advice : analysis->project->limit->title);
}

static void update(GtkWidget *box)
{
    static const char *const classes[] = {"pass", "fail", "open", "estimate"};
    const Card *card = g_object_get_data(G_OBJECT(box), "card");
    const QlAnalysis *analysis = ql_document_analysis(card->document);
    if (!analysis)
        return;

    const QlVerdict *verdict = analysis->verdict;
    bool is_estimate = analysis->judgement->is_estimate;
    const QlMargin *worst = verdict->margin_count > 0 ? &verdict->margins[0] : NULL;
    g_autofree char *where = worst ? ql_margin_describe(worst) : NULL;
    g_autofree char *margin = worst ? g_strdup_printf("%s%s dB", is_estimate ? "≈" : "",
                                                      ql_signed(worst->margin_db, !is_estimate).text)
                                    : NULL;
    g_autofree char *rest =
        detail_of(analysis, ql_document_pinned(card->document), ql_document_advice(card->document));
    const QlTerminal *device = analysis->project->device;
    bool mode_is_open = device->emissions && device->dominant == QL_LINE_UNSTATED &&
                        ql_emissions_leave_mode_open(device->emissions);
    g_autofree char *detail = !worst ? g_strdup(rest)
                                     : g_strdup_printf(mode_is_open ? _("Worst if %s. %s") : _("Mostly %s. %s"),
                                                       ql_line_name(worst->mode), rest);
    g_autofree char *notes = count_notes(analysis->project);

    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        (i == (is_estimate ? 3 : verdict->outcome) ? gtk_widget_add_css_class
                                                   : gtk_widget_remove_css_class)(box, classes[i]);
    ql_set_label(card->outcome, is_estimate ? _("Estimate") : ql_outcome_name(verdict->outcome));
    ql_set_label(card->margin, worst ? margin : "");
    ql_set_label(card->where, ql_document_is_previewing(card->document) ? _("Preview; click to apply")
                              : worst                                   ? where
                                                                        : " ");
    gtk_inscription_set_text(GTK_INSCRIPTION(card->detail), detail);
    gtk_widget_set_tooltip_text(card->detail, detail);
    ql_set_label(card->notes_label, notes);
    const char *exceeded = NULL;
    for (QlCheckKind kind = QL_CHECK_COUNT; kind-- > 0;)
        exceeded = analysis->checks[kind].value > analysis->checks[kind].limit ? ql_check_name(kind) : exceeded;
    g_autofree char *warning = exceeded ? g_strconcat("⚠ ", exceeded, NULL) : g_strdup("");
    ql_set_label(card->check, warning);
}

GtkWidget *ql_verdict_card_new(QlDocument *document)
{
    Card *card = g_new0(Card, 1);
    card->document = document;
    card->box = ql_styled(ql_column(1), "verdict");
    g_object_set_data_full(G_OBJECT(card->box), "card", card, g_free);

    GtkWidget *headline = ql_append(card->box, ql_styled(ql_row(8), "headline"));
    card->outcome = ql_append(headline, ql_label(" "));
    card->margin = ql_append(headline, gtk_label_new(""));
    card->where = ql_append(card->box, ql_styled(ql_label(" "), "where"));
    card->detail =
        ql_append(card->box, g_object_new(GTK_TYPE_INSCRIPTION, "min-lines", 2, "nat-lines", 2, "yalign", 0.0,
                                          "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL));
    card->notes_label = gtk_label_new(" ");
    GtkWidget *foot = ql_append(card->box, ql_row(0));
    card->notes =
        ql_append(foot, g_object_new(GTK_TYPE_MENU_BUTTON, "child", card->notes_label, "always-show-arrow",
                                     TRUE, "has-frame", FALSE, "halign", GTK_ALIGN_START, "name", "notes",
                                     "tooltip-text", _("What is known and what is assumed"), NULL));
    card->check = ql_append(foot, ql_styled(ql_styled(ql_label(""), "caption"), "error"));
    g_signal_connect_object(document, "guided", G_CALLBACK(update), card->box, G_CONNECT_SWAPPED);
    gtk_widget_set_name(card->detail, "detail");
    gtk_widget_set_name(card->outcome, "outcome");
    gtk_widget_set_name(card->margin, "margin");
    ql_styled(card->detail, "caption");
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(card->notes), fill_popover, card, NULL);
    g_signal_connect_object(document, "analysed", G_CALLBACK(update), card->box, G_CONNECT_SWAPPED);
    return card->box;
}

#include "ui/sidebar/verdict_card.h"

#include "core/design/headline.h"
#include "ui/sidebar/verdict_notes.h"
#include "ui/widgets/panel.h"
#include "ui/widgets/rows.h"

typedef struct {
    QlDocument *document;
    GtkWidget *box, *outcome, *margin, *expected, *qualifier, *chance, *where, *against, *text, *detail,
        *warning, *states;
} Card;

static void show_look(const Card *card, const QlHeadline *headline)
{
    static const char *const classes[QL_LOOK_COUNT] = {"pass",   "narrow",   "fail",   "open",
                                                       "likely", "unlikely", "neutral"};
    for (QlLook look = 0; look < QL_LOOK_COUNT; look++)
        (look == headline->look ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(card->box,
                                                                                          classes[look]);
    gtk_widget_set_opacity(card->chance, !isnan(headline->chance));
    gtk_level_bar_set_value(GTK_LEVEL_BAR(card->chance),
                            isnan(headline->chance) ? 0 : CLAMP(round(10 * headline->chance), 1, 9));
}

/* The text grows as it needs to, but does not shrink again: the sliders below would move under the pointer. */
static void show_text(const Card *card, const QlAnalysis *analysis, const QlHeadline *headline)
{
    const QlAnalysis *pinned = ql_document_pinned(card->document);
    bool is_compared = pinned && pinned->verdict->margin_count > 0 && analysis->verdict->margin_count > 0;
    g_autofree char *against_pin = is_compared
                                       ? g_strdup_printf(_("%s dB against the pinned design."),
                                                         ql_signed(analysis->verdict->margins[0].margin_db -
                                                                       pinned->verdict->margins[0].margin_db,
                                                                   1)
                                                             .text)
                                       : NULL,
                    *detail = g_strjoin(" ", headline->detail, against_pin, NULL),
                    *warning = g_strconcat("⚠ ", headline->warning, NULL);
    int least = 0;
    gtk_widget_get_size_request(card->text, NULL, &least);
    if (least >= 0 && gtk_widget_get_height(card->text) > least)
        gtk_widget_set_size_request(card->text, -1, gtk_widget_get_height(card->text));
    else if (least < 0)
        gtk_widget_set_size_request(card->text, -1, 0);
    ql_set_label(card->detail, detail);
    ql_set_label(card->warning, warning);
    gtk_widget_set_visible(card->warning, *headline->warning != '\0');
}

static void start_afresh(GtkWidget *box)
{
    const Card *card = g_object_get_data(G_OBJECT(box), "card");
    const QlLesson *lesson = ql_document_lesson(card->document);
    gtk_widget_set_size_request(card->text, -1, -1);
    gtk_widget_set_visible(card->text, !lesson);
    gtk_widget_set_visible(box, !lesson || ql_lesson_needs_verdict(lesson));
}

static void show_states(const Card *card, const QlAnalysis *analysis)
{
    const QlJudgement *judgement = analysis->judgement;
    int count = judgement->states->len > 1 ? (int)judgement->states->len : 0;
    ql_rows_set_count(card->states, count);
    gtk_widget_set_visible(gtk_widget_get_ancestor(card->states, GTK_TYPE_SCROLLED_WINDOW), count > 0);
    for (int i = 0; i < count; i++) {
        const QlStateResult *state = ql_judgement_state(judgement, i);
        const QlVerdict *verdict = state->verdict;
        ql_rows_set(
            card->states, i,
            (const char *[]){verdict->margin_count ? ql_signed(verdict->margins[0].margin_db, 1).text : "–",
                             ql_state_label(state->name),
                             state != analysis->shown                       ? ""
                             : ql_document_shown_state(card->document) == i ? _("picked")
                                                                            : _("worst")},
            (const char *[]){"success", "error", "warning"}[verdict->outcome]);
    }
}

static void update(GtkWidget *box)
{
    const Card *card = g_object_get_data(G_OBJECT(box), "card");
    const QlAnalysis *analysis = ql_document_analysis(card->document);
    if (!analysis)
        return;

    g_auto(QlHeadline) headline =
        ql_headline(analysis, ql_document_advice(card->document), ql_document_explanation(card->document));
    ql_set_label(card->outcome, headline.outcome);
    ql_set_label(card->margin, headline.margin);
    ql_set_label(card->qualifier, ql_document_is_previewing(card->document) ? _("Preview, not applied yet")
                                                                            : headline.qualifier);
    ql_set_label(card->expected, headline.expected);
    ql_set_label(card->where, headline.where);
    ql_set_label(card->against, headline.against);
    show_look(card, &headline);
    show_text(card, analysis, &headline);
    show_states(card, analysis);
}

/* A second click goes back to the worst. */
static void pick_state(int row, void *document, int tag)
{
    ql_document_show_state(document, row == ql_document_shown_state(document) ? QL_WORST_STATE : row);
}

static void set_basis(QlProject *draft, guint id, int basis, int tag)
{
    draft->basis = (QlBasis)basis;
}

static void describe_basis(GString *shape, const QlProject *project, guint id)
{
    g_string_append(shape, ql_basis_keys[project->basis]);
}

static void build_basis(QlPanel *panel, const QlProject *project, guint id)
{
    gtk_widget_set_tooltip_text(
        ql_panel_add(panel, ql_button_row((const char *[]){_("Drawn"), _("Built"), NULL}, (int)project->basis,
                                          ql_panel_edit(panel, set_basis, 0))),
        _("As drawn is exactly the stated circuit. As built adds what real parts and boards do."));
}

static GtkWidget *named(GtkWidget *widget, const char *name)
{
    gtk_widget_set_name(widget, name);
    return widget;
}

/* It wraps, and never widens the sidebar. Without a least width, GTK would try it letter by letter at each
 * change. */
static GtkWidget *line_of_text(const char *name)
{
    GtkWidget *label = named(ql_paragraph(" "), name);
    g_object_set(label, "width-chars", 24, "max-width-chars", 24, NULL);
    return label;
}

GtkWidget *ql_verdict_card_new(QlDocument *document)
{
    static const QlPanelKind basis = {.describe = describe_basis, .build = build_basis};
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    Card *card = g_new0(Card, 1);
    card->document = document;
    card->box = ql_styled(ql_column(1), "verdict");
    g_object_set_data_full(G_OBJECT(card->box), "card", card, g_free);

    GtkWidget *row = ql_append(card->box, ql_styled(ql_row(8), "headline"));
    card->outcome = ql_append(row, line_of_text("outcome"));
    g_object_set(card->outcome, "hexpand", TRUE, "width-chars", 7, "max-width-chars", 7, NULL);
    card->margin = ql_append(row, named(gtk_label_new(""), "margin"));
    card->chance = ql_append(card->box, g_object_new(GTK_TYPE_LEVEL_BAR, "max-value", 10.0, "mode",
                                                     GTK_LEVEL_BAR_MODE_DISCRETE, NULL));
    card->qualifier = ql_append(card->box, line_of_text("qualifier"));
    row = ql_append(card->box, ql_row(6));
    card->where = ql_append(row, line_of_text("where"));
    g_object_set(card->where, "hexpand", TRUE, "width-chars", 12, "max-width-chars", 12, NULL);
    card->expected = ql_append(
        row,
        g_object_new(GTK_TYPE_LABEL, "name", "expected", "yalign", 0.0, "tooltip-text",
                     _("The margin of the middle product. The large figure is the one that 19 of 20 reach."),
                     NULL));
    card->against = ql_append(card->box, line_of_text("against"));
    card->text = ql_append(card->box, ql_styled(ql_column(1), "text"));
    card->detail = ql_append(card->text, ql_styled(line_of_text("detail"), "caption"));
    card->warning = ql_append(card->text, ql_styled(ql_styled(line_of_text("check"), "caption"), "error"));
    card->states = named(ql_rows_new((const char *[]){_("dB"), _("State"), _("Plot"), NULL}, (int[]){5, 0, 8},
                                     (QlReaction){pick_state, document}),
                         "states");
    g_object_set(ql_append(card->box, ql_scrolled(card->states)), "propagate-natural-height", TRUE,
                 "max-content-height", 124, "vexpand", FALSE, "vscrollbar-policy", GTK_POLICY_EXTERNAL,
                 "visible", FALSE, NULL);
    row = ql_append(card->box, ql_row(0));
    ql_append(row, ql_verdict_notes_new(document));
    ql_append(row, ql_panel_new(document, &basis, 0));
    g_signal_connect_object(document, "guided", G_CALLBACK(update), card->box, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "analysed", G_CALLBACK(update), card->box, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "taught", G_CALLBACK(start_afresh), card->box, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "replaced", G_CALLBACK(start_afresh), card->box, G_CONNECT_SWAPPED);
    return card->box;
}

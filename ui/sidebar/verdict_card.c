#include "ui/sidebar/verdict_card.h"

#include "ui/sidebar/verdict_notes.h"
#include "ui/widgets/panel.h"
#include "ui/widgets/rows.h"

typedef struct {
    QlDocument *document;
    GtkWidget *box, *outcome, *margin, *qualifier, *chance, *where, *detail, *check, *states;
} Card;

/* What to do next, or else what the verdict is against. */
static char *detail_of(QlDocument *document)
{
    const QlAnalysis *analysis = ql_document_analysis(document), *pinned = ql_document_pinned(document);
    const QlExplanation *explanation = ql_document_explanation(document);
    const QlVerdict *verdict = analysis->verdict;
    const char *advice = ql_document_advice(document);
    if (analysis->judgement->is_estimate)
        return g_strdup(_("The receiver's reading follows when you let go."));
    if (verdict->outcome == QL_OUTCOME_NOT_PROVEN && verdict->reasons->len > 0)
        return g_strjoin(" ", verdict->reasons->pdata[0],
                         verdict->margin_count > 0 && verdict->margins[0].margin_db < 0 ? advice : NULL, NULL);
    if (pinned && pinned->verdict->margin_count > 0 && verdict->margin_count > 0)
        return g_strdup_printf(
            _("%s dB against the pinned design"),
            ql_signed(verdict->margins[0].margin_db - pinned->verdict->margins[0].margin_db, 1).text);
    if (verdict->outcome != QL_OUTCOME_PASS && explanation && explanation->floor)
        return g_strdup(explanation->floor);
    if (verdict->outcome == QL_OUTCOME_NOT_PROVEN && verdict->chance >= 0.3 && explanation &&
        explanation->unknown)
        return g_strjoin(" ", explanation->unknown, explanation->measurement, NULL);
    return g_strdup(advice && verdict->outcome != QL_OUTCOME_PASS ? advice : analysis->project->limit->title);
}

static void show_detail(const Card *card, const QlAnalysis *analysis)
{
    const QlTerminal *device = analysis->project->device;
    bool mode_is_open = device->emissions && device->dominant == QL_LINE_UNSTATED &&
                        ql_emissions_leave_mode_open(device->emissions);
    g_autofree char *rest = detail_of(card->document),
                    *detail = analysis->verdict->margin_count == 0 ||
                                      (mode_is_open && analysis->verdict->margins[0].is_measured)
                                  ? g_strdup(rest)
                                  : g_strdup_printf(mode_is_open ? _("Worst if %s. %s") : _("Mostly %s. %s"),
                                                    ql_line_name(analysis->verdict->margins[0].mode), rest);
    gtk_inscription_set_text(GTK_INSCRIPTION(card->detail), detail);
    gtk_widget_set_tooltip_text(card->detail, detail);
}

static void show_look(const Card *card, const QlAnalysis *analysis)
{
    static const char *const classes[] = {"pass", "fail", "open", "estimate", "likely", "unlikely"};
    const QlVerdict *verdict = analysis->verdict;
    size_t look = analysis->judgement->is_estimate ? 3 : verdict->outcome;
    bool has_chance =
        ql_verdict_has_chance(verdict, verdict->chance >= 0.1) && verdict->outcome == QL_OUTCOME_NOT_PROVEN;
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        (i == look || (has_chance && i == 4 && verdict->chance >= 0.65) ||
                 (has_chance && i == 5 && verdict->chance < 0.35 && verdict->reasons->len == 0)
             ? gtk_widget_add_css_class
             : gtk_widget_remove_css_class)(card->box, classes[i]);
    gtk_widget_set_opacity(card->chance, has_chance);
    gtk_level_bar_set_value(GTK_LEVEL_BAR(card->chance),
                            has_chance ? CLAMP(round(10 * verdict->chance), 1, 9) : 0);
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

    const QlVerdict *verdict = analysis->verdict;
    bool is_estimate = analysis->judgement->is_estimate;
    const QlMargin *worst = verdict->margin_count > 0 ? &verdict->margins[0] : NULL;
    g_autofree char *where = worst ? ql_margin_describe(worst) : NULL,
                    *qualifier = ql_judgement_qualifier(analysis->judgement),
                    *margin = worst ? g_strdup_printf("%s%s dB", is_estimate ? "≈" : "",
                                                      ql_signed(worst->margin_db, !is_estimate).text)
                                    : NULL;
    ql_set_label(card->outcome, is_estimate ? _("Estimate") : ql_outcome_name(verdict->outcome));
    ql_set_label(card->margin, worst ? margin : "");
    ql_set_label(card->qualifier, qualifier);
    ql_set_label(card->where, ql_document_is_previewing(card->document) ? _("Preview; click to apply")
                              : worst                                   ? where
                                                                        : " ");
    show_look(card, analysis);
    show_detail(card, analysis);
    show_states(card, analysis);
    const char *exceeded = NULL;
    for (QlCheckKind kind = QL_CHECK_COUNT; kind-- > 0;)
        exceeded = analysis->checks[kind].value > analysis->checks[kind].limit ? ql_check_name(kind) : exceeded;
    g_autofree char *warning = exceeded ? g_strconcat("⚠ ", exceeded, NULL) : g_strdup("");
    ql_set_label(card->check, warning);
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

GtkWidget *ql_verdict_card_new(QlDocument *document)
{
    static const QlPanelKind basis = {.describe = describe_basis, .build = build_basis};
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    Card *card = g_new0(Card, 1);
    card->document = document;
    card->box = ql_styled(ql_column(1), "verdict");
    g_object_set_data_full(G_OBJECT(card->box), "card", card, g_free);

    GtkWidget *row = ql_append(card->box, ql_styled(ql_row(8), "headline"));
    card->outcome = ql_append(row, named(ql_label(" "), "outcome"));
    card->margin = ql_append(row, named(gtk_label_new(""), "margin"));
    card->chance = ql_append(card->box, g_object_new(GTK_TYPE_LEVEL_BAR, "max-value", 10.0, "mode",
                                                     GTK_LEVEL_BAR_MODE_DISCRETE, NULL));
    card->qualifier = ql_append(card->box, ql_styled(named(ql_label(" "), "qualifier"), "qualifier"));
    row = ql_append(card->box, ql_row(8));
    card->where = ql_append(row, ql_styled(ql_label(" "), "where"));
    card->check = ql_append(row, ql_styled(ql_styled(gtk_label_new(""), "caption"), "error"));
    card->detail =
        ql_append(card->box, ql_styled(g_object_new(GTK_TYPE_INSCRIPTION, "min-lines", 3, "nat-lines", 3,
                                                    "yalign", 0.0, "name", "detail", "text-overflow",
                                                    GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL),
                                       "caption"));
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
    return card->box;
}

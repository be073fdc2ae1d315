#include "ui/sidebar/verdict_notes.h"

#include "core/model/review.h"
#include "ui/widgets/form.h"

enum {
    MOST_OFFERED_GAPS = 4
};

static void add_notes(GtkWidget *box, const char *heading, const GPtrArray *notes)
{
    if (notes->len > 0)
        ql_append(box, ql_styled(ql_label(heading), "heading"));
    for (guint i = 0; i < notes->len; i++)
        ql_append(box, ql_paragraph(notes->pdata[i]));
}

static QlDocument *document_of(GtkWidget *button)
{
    return g_object_get_data(G_OBJECT(button), "document");
}

/* Accepts the gap at that place in the verdict's list; with -1, takes all accepted ones back. */
static void on_gap(int choice, void *button, int index)
{
    const GArray *gaps = ql_document_analysis(document_of(button))->verdict->uncovered;
    QlProject *draft = ql_document_draft(document_of(button));
    if (index < 0)
        g_array_set_size(draft->accepted_gaps, 0);
    else if ((guint)index < gaps->len)
        g_array_append_val(draft->accepted_gaps, g_array_index(gaps, QlSpan, index));
    gtk_menu_button_popdown(button);
    ql_document_commit(document_of(button), draft);
}

static void add_gap_button(GtkWidget *box, GtkWidget *button, const char *label, int index)
{
    ql_append(box, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", label, "name",
                                                      index < 0 ? "judge-gaps" : "accept-gap", "halign",
                                                      GTK_ALIGN_START, NULL),
                                         "small"),
                               (QlReaction){on_gap, button, index}));
}

static GPtrArray *warnings_of(const QlAnalysis *analysis)
{
    GPtrArray *warnings = ql_project_warnings(analysis->whole);
    ql_notes_extend(warnings, analysis->judgement->cautions);
    return warnings;
}

static void add_all(GtkWidget *box, GtkWidget *button, const QlAnalysis *analysis)
{
    const QlVerdict *verdict = analysis->verdict;
    g_autoptr(GPtrArray) warnings = warnings_of(analysis), advice = ql_notes_new(), explained = ql_notes_new();
    add_notes(box, _("In the way of a pass"), verdict->reasons);
    for (guint i = 0; verdict->margin_count > 0 && i < MIN(verdict->uncovered->len, MOST_OFFERED_GAPS); i++) {
        QlSpan gap = g_array_index(verdict->uncovered, QlSpan, i);
        g_autofree char *label =
            g_strdup_printf(_("Accept the Gap %s – %s"), ql_hz(gap.start_hz).text, ql_hz(gap.stop_hz).text);
        add_gap_button(box, button, label, (int)i);
    }
    if (ql_document_advice(document_of(button)))
        ql_note(advice, "%s", ql_document_advice(document_of(button)));
    add_notes(box, ql_judgement_trusts_drawing(analysis->judgement) ? _("As built") : _("What helps most"),
              advice);
    if (verdict->has_range && verdict->margin_count > 0 && !verdict->margins[0].is_measured)
        ql_note(
            explained, _("19 of 20 plausible products are at %s dB or better; the expected margin is %s dB."),
            ql_signed(verdict->margins[0].margin_db, 1).text, ql_signed(verdict->expected_margin_db, 1).text);
    ql_explanation_add_notes(ql_document_explanation(document_of(button)), true, explained);
    add_notes(box, _("How sure this is"), explained);
    add_notes(box, _("Accepted"), verdict->accepted);
    if (verdict->accepted->len > 0)
        add_gap_button(box, button, _("Take That Back"), -1);
    add_notes(box, _("Assumed"), analysis->judgement->assumptions);
    add_notes(box, _("Noticed in the data"), warnings);
}

static void fill_popover(GtkMenuButton *button, void *document)
{
    GtkWidget *box = ql_styled(ql_column(8), "notes"), *scrolled = ql_scrolled(box);
    if (ql_document_analysis(document))
        add_all(box, GTK_WIDGET(button), ql_document_analysis(document));
    ql_append(box, ql_hint(_("A prediction is not a compliance test.")));
    g_object_set(scrolled, "propagate-natural-height", TRUE, "propagate-natural-width", TRUE,
                 "max-content-height", 440, "width-request", 360, NULL);
    gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", scrolled, NULL));
}

static void count_notes(GtkWidget *button)
{
    const QlAnalysis *analysis = ql_document_analysis(document_of(button));
    if (!analysis)
        return;
    g_autoptr(GPtrArray) warnings = warnings_of(analysis);
    guint assumed = analysis->judgement->assumptions->len + analysis->verdict->accepted->len;
    g_autoptr(GString) text = g_string_new(assumed ? NULL : _("Nothing assumed"));
    if (assumed > 0)
        g_string_printf(text, g_dngettext(GETTEXT_PACKAGE, "%u assumption", "%u assumptions", assumed),
                        assumed);
    if (warnings->len > 0)
        g_string_append_printf(text, " · ⚠ %u", warnings->len);
    ql_set_label(gtk_menu_button_get_child(GTK_MENU_BUTTON(button)), text->str);
}

GtkWidget *ql_verdict_notes_new(QlDocument *document)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    GtkWidget *button =
        g_object_new(GTK_TYPE_MENU_BUTTON, "child",
                     g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "label", " ", NULL),
                     "always-show-arrow", TRUE, "has-frame", FALSE, "halign", GTK_ALIGN_START, "hexpand", TRUE,
                     "name", "notes", "tooltip-text", _("What is known and what is assumed"), NULL);
    g_object_set_data(G_OBJECT(button), "document", document);
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), fill_popover, document, NULL);
    g_signal_connect_object(document, "analysed", G_CALLBACK(count_notes), button, G_CONNECT_SWAPPED);
    return button;
}

#include "ui/widgets/candidate_list.h"

#include "ui/widgets/form.h"

struct _QlCandidateList {
    GtkBox parent;
    QlDocument *document;
    QlProposals *proposals;
    GtkListBox *rows;
};

G_DEFINE_FINAL_TYPE(QlCandidateList, ql_candidate_list, GTK_TYPE_BOX)

static void on_enter(GtkListBoxRow *row)
{
    QlCandidateList *self = QL_CANDIDATE_LIST(gtk_widget_get_ancestor(GTK_WIDGET(row), QL_TYPE_CANDIDATE_LIST));
    int index = gtk_list_box_row_get_index(row);
    ql_document_set_preview(self->document, ql_candidate_at(self->proposals, index)->filter);
    g_signal_emit_by_name(self, "previewed", index);
}

static void end_preview(QlCandidateList *self)
{
    ql_document_set_preview(self->document, NULL);
}

static void on_activated(QlCandidateList *self, GtkListBoxRow *row)
{
    int index = gtk_list_box_row_get_index(row);
    g_autoptr(QlProposals) proposals = ql_proposals_ref(self->proposals);
    ql_document_set_filter(self->document, ql_candidate_at(proposals, index)->filter);
}

static char *figures_of(const QlCandidate *candidate)
{
    if (candidate->description)
        return g_strdup(candidate->name);
    if (isnan(candidate->price))
        return g_strdup_printf(_("%s %% pass, worst %s dB"), ql_fixed(floor(100 * candidate->passing), 0).text,
                               ql_signed(candidate->worst_margin_db, 1).text);
    g_autofree char *price = g_strdup_printf(_("Price %s"), ql_fixed(candidate->price, 2).text),
                    *volume = g_strdup_printf("%s cm³", ql_fixed(candidate->volume_cm3, 1).text);
    return g_strconcat(candidate->guesses_price ? "" : price,
                       candidate->guesses_price || candidate->guesses_volume ? "" : " · ",
                       candidate->guesses_volume ? "" : volume, NULL);
}

static void add_row(QlCandidateList *self, const QlCandidate *candidate, double wanted_db)
{
    g_autofree char *margin = g_strdup_printf("%s dB", ql_signed(candidate->margin_db, 1).text),
                    *figures = figures_of(candidate);
    GtkWidget *box = ql_column(0), *head = ql_append(box, ql_row(8)),
              *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "name", "candidate", NULL);
    if (!isnan(candidate->margin_db))
        ql_append(head, ql_styled(ql_styled(gtk_label_new(isinf(candidate->margin_db) ? _("No data") : margin),
                                            "heading"),
                                  candidate->margin_db >= wanted_db && !candidate->failed_checks ? "success"
                                  : candidate->margin_db >= 0                                    ? "warning"
                                                                                                 : "error"));
    ql_append(head, candidate->description ? ql_label(figures) : ql_styled(ql_label(figures), "dim-label"));
    ql_append(box, candidate->description ? ql_hint(candidate->description) : ql_paragraph(candidate->name));
    g_autofree char *chance =
        isnan(candidate->worst_margin_db) && !isnan(candidate->passing) && candidate->margin_db < 0
            ? ql_chance_describe(candidate->passing)
            : NULL;
    if (chance)
        ql_append(box, ql_hint(chance));
    if (candidate->failed_checks)
        ql_append(box, ql_styled(ql_styled(ql_paragraph(candidate->failed_checks), "caption"), "warning"));
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_enter), row);
    gtk_widget_add_controller(row, motion);
    gtk_list_box_append(self->rows, row);
}

void ql_candidate_list_show(QlCandidateList *self, const QlProposals *proposals)
{
    g_return_if_fail(QL_IS_CANDIDATE_LIST(self));
    for (GtkWidget *row; (row = gtk_widget_get_first_child(GTK_WIDGET(self->rows)));)
        gtk_list_box_remove(self->rows, row);
    end_preview(self);
    ql_proposals_unref(self->proposals);
    self->proposals = ql_proposals_ref(proposals);
    gtk_widget_set_visible(GTK_WIDGET(self), proposals && proposals->candidates->len > 0);
    for (guint i = 0; proposals && i < proposals->candidates->len; i++)
        add_row(self, ql_candidate_at(proposals, i),
                ql_document_project(self->document)->settings[QL_SETTING_MARGIN_DB]);
}

QlCandidateList *ql_candidate_list_new(QlDocument *document)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    QlCandidateList *self =
        g_object_new(QL_TYPE_CANDIDATE_LIST, "orientation", GTK_ORIENTATION_VERTICAL, "visible", FALSE, NULL);
    self->document = g_object_ref(document);
    return self;
}

static void finalize(GObject *object)
{
    ql_proposals_unref(QL_CANDIDATE_LIST(object)->proposals);
    g_object_unref(QL_CANDIDATE_LIST(object)->document);
    G_OBJECT_CLASS(ql_candidate_list_parent_class)->finalize(object);
}

static void ql_candidate_list_class_init(QlCandidateListClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_signal_new("previewed", QL_TYPE_CANDIDATE_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_INT);
}

static void ql_candidate_list_init(QlCandidateList *self)
{
    GtkWidget *rows = ql_append(
        GTK_WIDGET(self),
        ql_styled(g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL), "candidates"));
    GtkEventController *motion = gtk_event_controller_motion_new();
    self->rows = GTK_LIST_BOX(rows);
    g_signal_connect_swapped(rows, "row-activated", G_CALLBACK(on_activated), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(end_preview), self);
    g_signal_connect(self, "unmap", G_CALLBACK(end_preview), NULL);
    gtk_widget_add_controller(rows, motion);
}

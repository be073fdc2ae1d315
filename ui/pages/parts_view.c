/* The user's catalogues: their parts to look through and add, or those that could replace one stage. */
#include "core/design/substitutes.h"
#include "core/model/exchange.h"
#include "ui/catalogues.h"
#include "ui/files/dialogs.h"
#include "ui/pages/pages.h"
#include "ui/sidebar/cards.h"
#include "ui/widgets/candidate_list.h"
#include "ui/widgets/progress.h"

enum {
    MOST_ROWS = 60,
    MOST_FAULTS = 100
};

#define QL_TYPE_PARTS_VIEW (ql_parts_view_get_type())
G_DECLARE_FINAL_TYPE(QlPartsView, ql_parts_view, QL, PARTS_VIEW, AdwBin)

struct _QlPartsView {
    AdwBin parent;
    QlDocument *document;
    QlLibrary *library;
    QlWorker *worker;
    guint stage_id;       /* the one to replace; 0 while looking through all parts */
    QlProject *asked_for; /* the project that the substitutes are for */
    QlProposals *substitutes;
    GArray *listed;  /* guint: the part of each row */
    GArray *pointed; /* the QlStage whose curve shows, if any */
    QlPane *curve;
    QlCandidateList *candidates;
    GtkWidget *stack, *title, *back, *search, *status, *rows, *shelf;
};

G_DEFINE_FINAL_TYPE(QlPartsView, ql_parts_view, ADW_TYPE_BIN)

typedef struct {
    QlProject *project;
    QlLibrary *library;
    guint stage_id;
    char *wanted;
} Request;

static void free_request(void *data)
{
    Request *request = data;
    ql_project_unref(request->project);
    ql_library_unref(request->library);
    g_free(request->wanted);
    g_free(request);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Request *request = data;
    return ql_find_substitutes(request->project, request->stage_id, request->library, request->wanted,
                               progress);
}

static const QlStage *replaced_stage(const QlPartsView *self)
{
    const GArray *filter = ql_document_project(self->document)->filter;
    int index = self->stage_id ? ql_stages_find(filter, self->stage_id) : -1;
    return index < 0 ? NULL : ql_stage_at(filter, index);
}

static void deliver(void *proposals, void *owner)
{
    QlPartsView *self = owner;
    ql_proposals_unref(self->substitutes);
    self->substitutes = proposals;
    ql_candidate_list_show(self->candidates, proposals);
    const GPtrArray *notes = self->substitutes->notes;
    g_autofree char *status =
        g_strjoin(" ",
                  self->substitutes->candidates->len > 0 ? _("Hover to preview, click to apply.")
                                                         : _("No part of this kind is in your catalogues."),
                  notes->len > 0 ? notes->pdata[0] : NULL, NULL);
    ql_set_label(self->status, status);
}

/* `stage` may be NULL. */
static void show_curve(QlPartsView *self, const QlStage *stage)
{
    g_array_set_size(self->pointed, 0);
    if (stage)
        ql_part_ref(ql_stage_at(g_array_append_vals(self->pointed, stage, 1), 0)->part);
    ql_pane_refresh(self->curve);
}

static QlFigure *build_curve(QlPane *pane, void *data)
{
    const QlPartsView *self = data;
    return ql_chart_part(self->pointed->len ? ql_stage_at(self->pointed, 0) : NULL, replaced_stage(self));
}

static void on_previewed(QlPartsView *self, int index)
{
    const GArray *filter = ql_candidate_at(self->substitutes, index)->filter;
    show_curve(self, ql_stage_at(filter, ql_stages_find(filter, self->stage_id)));
}

static const QlLibraryPart *part_of_row(const QlPartsView *self, GtkListBoxRow *row)
{
    return ql_library_part(self->library, g_array_index(self->listed, guint, gtk_list_box_row_get_index(row)));
}

static void on_row_entered(GtkListBoxRow *row)
{
    QlPartsView *self = QL_PARTS_VIEW(gtk_widget_get_ancestor(GTK_WIDGET(row), QL_TYPE_PARTS_VIEW));
    show_curve(self, &part_of_row(self, row)->stage);
}

static void on_row_activated(QlPartsView *self, GtkListBoxRow *row)
{
    const QlLibraryPart *part = part_of_row(self, row);
    QlStage stage = ql_library_stage(part, ql_stage_place(&part->stage));
    ql_document_insert_stage(self->document, &stage, true);
}

static void add_row(QlPartsView *self, guint index)
{
    const QlLibraryPart *part = ql_library_part(self->library, index);
    g_autofree char *description = ql_library_part_describe(part);
    GtkWidget *box = ql_column(0), *head = ql_append(box, ql_row(8)),
              *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "name", "part", NULL);
    ql_append(head, ql_label(part->name));
    if (!isnan(part->price))
        ql_append(head, ql_styled(gtk_label_new(ql_fixed(part->price, 2).text), "dim-label"));
    ql_append(box, ql_hint(description));
    if (part->stage.part && part->stage.part->doubt)
        ql_append(box, ql_styled(ql_styled(ql_paragraph(part->stage.part->doubt), "caption"), "warning"));
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_row_entered), row);
    gtk_widget_add_controller(row, motion);
    gtk_list_box_append(GTK_LIST_BOX(self->rows), row);
}

static int by_kind_and_value(const void *a, const void *b, void *library)
{
    QlTraits first = ql_stage_traits(&ql_library_part((QlLibrary *)library, *(const guint *)a)->stage),
             second = ql_stage_traits(&ql_library_part((QlLibrary *)library, *(const guint *)b)->stage);
    return first.kind != second.kind ? (int)first.kind - (int)second.kind
                                     : ql_compare_doubles(&first.value, &second.value);
}

static void list_parts(QlPartsView *self, const char *wanted)
{
    for (guint i = 0; i < self->library->parts->len; i++)
        if (ql_library_part_matches(ql_library_part(self->library, i), wanted))
            g_array_append_val(self->listed, i);
    g_array_sort_with_data(self->listed, by_kind_and_value, self->library);
    guint found = self->listed->len;
    for (guint i = 0; i < MIN(found, MOST_ROWS); i++)
        add_row(self, g_array_index(self->listed, guint, i));
    g_autofree char *status =
        found > MOST_ROWS
            ? g_strdup_printf(_("The first %d of %u. Click one to add it to the filter."), MOST_ROWS, found)
            : g_strdup(found ? _("Click one to add it to the filter.") : _("No part matches."));
    ql_set_label(self->status, status);
}

static void refresh(QlPartsView *self)
{
    const QlStage *stage = replaced_stage(self);
    const char *wanted = gtk_editable_get_text(GTK_EDITABLE(self->search));
    g_autofree char *title = stage ? g_strdup_printf(_("Replace %s"), stage->ref) : g_strdup(_("All parts"));
    self->stage_id = stage ? stage->id : 0;
    ql_project_unref(self->asked_for);
    self->asked_for = stage ? ql_project_ref(ql_document_project(self->document)) : NULL;
    ql_worker_cancel(self->worker);
    ql_candidate_list_show(self->candidates, NULL);
    for (GtkWidget *row; (row = gtk_widget_get_first_child(self->rows));)
        gtk_list_box_remove(GTK_LIST_BOX(self->rows), row);
    g_array_set_size(self->listed, 0);
    ql_set_label(self->title, title);
    ql_set_label(self->status, "");
    gtk_widget_set_visible(self->back, stage != NULL);
    show_curve(self, NULL);
    if (!stage)
        list_parts(self, wanted);
    else
        ql_worker_submit(self->worker, g_memdup2(&(Request){.project = ql_project_ref(self->asked_for),
                                                            .library = ql_library_ref(self->library),
                                                            .stage_id = stage->id,
                                                            .wanted = g_strdup(wanted)},
                                                 sizeof(Request)));
    gtk_widget_set_visible(self->rows, self->listed->len > 0);
}

static void forget_stage(GtkWidget *self)
{
    ql_parts_view_replace(self, 0);
}

/* The margins of the substitutes hold only for the project that they were found for. */
static void follow_project(QlPartsView *self)
{
    if (!self->asked_for || self->asked_for == ql_document_project(self->document))
        return;
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !ql_document_is_dragging(self->document))
        refresh(self);
    else if (gtk_widget_get_visible(GTK_WIDGET(self->candidates)) || ql_worker_is_busy(self->worker)) {
        ql_worker_cancel(self->worker);
        ql_candidate_list_show(self->candidates, NULL);
    }
}

static void on_files_chosen(GtkWidget *self, GListModel *files, int tag)
{
    for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        ql_catalogues_add(ql_catalogues_get(), file);
    }
}

static void on_add(int choice, void *self, int is_folder)
{
    ql_ask_for_files(
        self, (QlFileQuestion){.title = _("Add a Catalogue"), .several = !is_folder, .folder = is_folder},
        on_files_chosen, 0);
}

static void on_forget(int choice, void *self, int index)
{
    ql_catalogues_remove(ql_catalogues_get(), (guint)index);
}

static GtkWidget *add_buttons(QlPartsView *self)
{
    GtkWidget *row = ql_even_row();
    ql_append(row, ql_on_click(gtk_button_new_with_label(_("Add Files…")), (QlReaction){on_add, self, false}));
    ql_append(row,
              ql_on_click(gtk_button_new_with_label(_("Add a Folder…")), (QlReaction){on_add, self, true}));
    return row;
}

static void show_shelf(QlPartsView *self)
{
    const GPtrArray *each = ql_catalogues_each(ql_catalogues_get());
    ql_library_unref(self->library);
    self->library = ql_library_ref(ql_catalogues_all(ql_catalogues_get()));
    const GPtrArray *faults = self->library->faults;
    g_autofree char *title =
        g_strdup_printf(faults->len ? _("Catalogues: %u parts, %u not read") : _("Catalogues: %u parts"),
                        self->library->parts->len, faults->len);
    GtkWidget *box = ql_column(4);
    for (guint i = 0; i < each->len; i++) {
        const QlLibrary *library = each->pdata[i];
        g_autofree char *detail = library->parts->len || !library->listings->len
                                      ? g_strdup_printf(_("Parts: %u"), library->parts->len)
                                      : g_strdup_printf(_("Prices and ratings: %u"), library->listings->len);
        ql_append(ql_append(box, ql_file_row(library->name, detail)),
                  ql_on_click(ql_icon_button("user-trash-symbolic", _("Forget this catalogue")),
                              (QlReaction){on_forget, self, (int)i}));
    }
    ql_append(box, add_buttons(self));
    for (guint i = 0; i < MIN(faults->len, MOST_FAULTS); i++)
        ql_append(box, ql_styled(ql_styled(ql_paragraph(faults->pdata[i]), "caption"), "warning"));
    for (guint i = 0; i < self->library->notes->len; i++)
        ql_append(box, ql_hint(self->library->notes->pdata[i]));
    g_object_set(self->shelf, "label", title, "child", box, NULL);
    if (self->library->parts->len == 0)
        gtk_expander_set_expanded(GTK_EXPANDER(self->shelf), each->len > 0);
    gtk_stack_set_visible_child_name(GTK_STACK(self->stack), each->len > 0 ? "parts" : "empty");
    refresh(self);
}

static GtkWidget *build_form(QlPartsView *self)
{
    GtkWidget *form = ql_page_form(NULL);
    self->shelf = ql_append(form, g_object_new(GTK_TYPE_EXPANDER, "name", "catalogues", NULL));
    GtkWidget *head = ql_append(form, ql_row(6));
    self->title = ql_append(head, ql_styled(ql_label(""), "heading"));
    self->back = ql_append(head, ql_styled(gtk_button_new_with_label(_("All Parts")), "small"));
    g_signal_connect_swapped(self->back, "clicked", G_CALLBACK(forget_stage), self);
    self->search =
        ql_append(form, g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text",
                                     _("Name, kind or value, such as 10m"), "name", "part-search", NULL));
    ql_set_accessible_name(self->search, _("Search"));
    self->status = ql_append(form, ql_hint(""));
    self->candidates = QL_CANDIDATE_LIST(ql_append(form, GTK_WIDGET(ql_candidate_list_new(self->document))));
    self->rows =
        ql_append(form, ql_styled(g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL),
                                  "candidates"));
    g_signal_connect_swapped(self->search, "search-changed", G_CALLBACK(refresh), self);
    g_signal_connect_swapped(self->candidates, "previewed", G_CALLBACK(on_previewed), self);
    g_signal_connect_swapped(self->rows, "row-activated", G_CALLBACK(on_row_activated), self);
    return form;
}

GtkWidget *ql_parts_view_new(QlDocument *document, QlPlotLink *link)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    QlPartsView *self = g_object_new(QL_TYPE_PARTS_VIEW, NULL);
    self->document = g_object_ref(document);
    self->curve = ql_pane_new(document, NULL, build_curve, self);
    ql_pane_ignore_analyses(self->curve);
    GtkWidget *plots = ql_overlay(ql_pane_stack(
                  ql_pane_new_for_chart(document, link, ql_chart_emissions, false), self->curve, 0.58)),
              *buttons = add_buttons(self), *whole = ql_overlay(self->stack = gtk_stack_new());
    gtk_widget_set_halign(buttons, GTK_ALIGN_CENTER);
    gtk_stack_add_named(
        GTK_STACK(self->stack),
        ql_styled(g_object_new(ADW_TYPE_STATUS_PAGE, "title", _("No Catalogues Yet"), "description",
                               _("Download a maker's SPICE library or S-parameters, and drop the file or the "
                                 "folder on this window. It is remembered for all projects."),
                               "child", buttons, NULL),
                  "compact"),
        "empty");
    gtk_stack_add_named(GTK_STACK(self->stack), ql_page_with_form(plots, build_form(self)), "parts");
    ql_progress_attach(plots, self->worker, _("Trying the parts"));
    ql_progress_attach(whole, ql_catalogues_worker(ql_catalogues_get()), _("Reading the catalogues"));
    adw_bin_set_child(ADW_BIN(self), whole);
    g_signal_connect_object(ql_catalogues_get(), "changed", G_CALLBACK(show_shelf), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "changed", G_CALLBACK(follow_project), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "analysed", G_CALLBACK(follow_project), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "replaced", G_CALLBACK(forget_stage), self, G_CONNECT_SWAPPED);
    g_signal_connect(self, "map", G_CALLBACK(follow_project), NULL);
    show_shelf(self);
    return GTK_WIDGET(self);
}

void ql_parts_view_replace(GtkWidget *view, guint stage_id)
{
    g_return_if_fail(QL_IS_PARTS_VIEW(view));
    QlPartsView *self = QL_PARTS_VIEW(view);
    self->stage_id = stage_id;
    if (stage_id)
        ql_document_select(self->document, stage_id);
    gtk_editable_set_text(GTK_EDITABLE(self->search), "");
    refresh(self);
}

static void dispose(GObject *object)
{
    QlPartsView *self = QL_PARTS_VIEW(object);
    g_clear_pointer(&self->worker, ql_worker_free);
    g_clear_pointer(&self->asked_for, ql_project_unref);
    G_OBJECT_CLASS(ql_parts_view_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    QlPartsView *self = QL_PARTS_VIEW(object);
    g_object_unref(self->document);
    ql_library_unref(self->library);
    ql_proposals_unref(self->substitutes);
    g_array_unref(self->listed);
    g_array_unref(self->pointed);
    G_OBJECT_CLASS(ql_parts_view_parent_class)->finalize(object);
}

static void ql_parts_view_class_init(QlPartsViewClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void ql_parts_view_init(QlPartsView *self)
{
    static const QlJobKind kind = {.compute = compute,
                                   .deliver = deliver,
                                   .free_request = free_request,
                                   .free_result = ql_proposals_unref};
    self->worker = ql_worker_new(&kind, self);
    self->listed = g_array_new(FALSE, FALSE, sizeof(guint));
    self->pointed = ql_stages_new();
}

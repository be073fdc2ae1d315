#include "ui/import/import_dialog.h"

#include "core/io/text.h"
#include "ui/import/import_form.h"
#include "ui/import/own_filter.h"
#include "ui/plot/charts/capture.h"
#include "ui/plot/charts/import.h"
#include "ui/widgets/panel.h"
#include "ui/widgets/plot_view.h"
#include "ui/widgets/progress.h"

struct _QlImportDialog {
    AdwWindow parent;
    QlDocument *document;
    QlWorker *worker;
    QlImportTable table; /* its batch is the newest result, whose imports the controls edit */
    QlImportForm form;
    QlOwnFilter own_filter;
    char *shape;
    guint pending_build;
    GtkWidget *controls, *table_box, *form_box, *plot_box, *title, *notes, *accept, *overlay, *plot, *waveform;
};

G_DEFINE_FINAL_TYPE(QlImportDialog, ql_import_dialog, ADW_TYPE_WINDOW)

static void on_changed(int change, void *owner, int index);

static QlBatchFile *chosen_file(const QlImportDialog *self)
{
    return ql_batch_file(self->table.batch, self->table.chosen);
}

static void *compute(const void *request, QlSolver *solver, QlProgress *progress)
{
    QlBatch *batch = ql_batch_copy(request);
    ql_batch_run(batch, progress);
    return batch;
}

static bool is_new_scan(const QlBatchFile *file)
{
    return file->import && file->import->role == QL_ROLE_SCAN && !file->import->replaces;
}

static void on_preset(int choice, void *owner, int tag)
{
    const QlBatch *batch = ((QlImportDialog *)owner)->table.batch;
    for (guint i = 0; i < batch->files->len; i++)
        if (is_new_scan(ql_batch_file(batch, i)))
            ql_batch_file(batch, i)->import->preset = choice ? &ql_presets[choice - 1] : NULL;
    on_changed(QL_CHANGE_SETUP, owner, 0);
}

static void add_preset(QlImportDialog *self, const QlImport *import)
{
    g_autoptr(GPtrArray) presets = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(presets, g_strdup(_("As it is now")));
    for (const QlPreset *preset = ql_presets; preset->key; preset++)
        g_ptr_array_add(presets, g_strdup_printf(_("%s (assumed)"), _(preset->label)));
    ql_append(self->form_box,
              ql_captioned(_("Device impedance"),
                           ql_drop_down(_("Device impedance"), (const char *const *)presets->pdata,
                                        import->preset ? 1 + (int)(import->preset - ql_presets) : 0,
                                        (QlReaction){on_preset, self})));
}

static bool needs_own_filter(const QlImportDialog *self)
{
    for (guint i = 0; self->table.describes_filter && i < self->table.batch->files->len; i++) {
        const QlImport *import = ql_batch_file(self->table.batch, i)->import;
        if (import && import->role == QL_ROLE_SCAN && import->taken_with == QL_TAKEN_WITH_PRESENT)
            return true;
    }
    return false;
}

static const char *own_filter_fault(const QlImportDialog *self)
{
    return needs_own_filter(self) ? ql_own_filter_fault(&self->own_filter) : NULL;
}

static void on_own_filter(int choice, void *owner, int tag)
{
    on_changed(QL_CHANGE_SETUP, owner, 0);
}

static void build_table(void *data)
{
    QlImportDialog *self = data;
    ql_import_table_build(&self->table, self->table_box);
}

static void build_form(void *data)
{
    QlImportDialog *self = data;
    const QlBatchFile *file = chosen_file(self);
    self->form = (QlImportForm){.import = file->import,
                                .contents = file->contents,
                                .project = self->table.batch->project,
                                .changed = {on_changed, self, (int)self->table.chosen}};
    if (!file->import)
        return;
    if (needs_own_filter(self))
        ql_own_filter_build(&self->own_filter, self->table.batch->project->supply, self->form_box,
                            (QlReaction){.call = on_own_filter, .owner = self});
    if (is_new_scan(file))
        add_preset(self, file->import);
    if (self->table.batch->files->len > 1)
        ql_append(self->form_box, ql_styled(ql_label(file->recipe->file->name), "heading"));
    ql_import_form_build(&self->form, self->form_box);
}

static gboolean build_controls(void *data)
{
    QlImportDialog *self = data;
    self->pending_build = 0;
    ql_rebuild_keeping_focus(self->table_box, build_table, self);
    ql_rebuild_keeping_focus(self->form_box, build_form, self);
    return G_SOURCE_REMOVE;
}

static const char *remedy(const GError *error)
{
    switch (error->domain == QL_ERROR ? error->code : QL_ERROR_INVALID) {
    case QL_ERROR_NEEDS_UNIT:
        return _("Choose the unit on the left.");
    case QL_ERROR_NEEDS_FREQUENCY_UNIT:
        return _("Choose the frequency unit on the left.");
    case QL_ERROR_NEEDS_PROBE:
        return _("Under “Measured as”, choose the current probe.");
    case QL_ERROR_NEEDS_SAMPLE_RATE:
        return _("Enter the sample rate on the left.");
    case QL_ERROR_NEEDS_DECIMAL_MARK:
        return _("Choose the decimal mark on the left.");
    case QL_ERROR_NEEDS_SHEET:
        return _("Choose it on the left, and import the file again for another.");
    case QL_ERROR_NEEDS_COLUMN:
        return _("Choose it on the left.");
    default:
        return NULL;
    }
}

/* The chosen file if it is at fault, else the first that is; an open question comes last. */
static const QlBatchFile *file_at_fault(const QlImportDialog *self)
{
    const QlBatchFile *found = NULL;
    for (guint i = 0; i < self->table.batch->files->len; i++) {
        const QlBatchFile *file =
            ql_batch_file(self->table.batch, (self->table.chosen + i) % self->table.batch->files->len);
        if (ql_batch_file_error(file) && (!found || (found->imported && found->imported->is_unanswered)))
            found = file;
    }
    return found;
}

static void show_notes(QlImportDialog *self)
{
    const QlBatchFile *faulty = file_at_fault(self);
    ql_clear_box(self->notes);
    if (own_filter_fault(self)) {
        ql_append(self->notes, ql_styled(ql_styled(ql_paragraph(own_filter_fault(self)), "notice"), "warning"));
    } else if (faulty) {
        const GError *error = ql_batch_file_error(faulty);
        bool is_question = remedy(error) || (faulty->imported && faulty->imported->is_unanswered);
        g_autofree char *sentence = ql_as_sentence(error->message);
        g_autofree char *text = g_strjoin(
            " ", sentence,
            !remedy(error) || faulty == chosen_file(self) ? remedy(error) : _("Click its name to answer."),
            NULL);
        gtk_widget_set_name(ql_append(self->notes, ql_styled(ql_styled(ql_paragraph(text), "notice"),
                                                             is_question ? "warning" : "error")),
                            "cause");
    }
    g_autoptr(GPtrArray) notes = ql_notes_new();
    for (guint i = 0; i < self->table.batch->files->len; i++) {
        const QlBatchFile *file =
            ql_batch_file(self->table.batch, (self->table.chosen + i) % self->table.batch->files->len);
        if (file->imported)
            ql_notes_extend(notes, file->imported->notes);
    }
    for (guint i = 0; i < MIN(notes->len, 4); i++)
        ql_append(self->notes, ql_styled(ql_paragraph(notes->pdata[i]), "caption"));
    const GPtrArray *account = chosen_file(self)->imported ? chosen_file(self)->imported->account : NULL;
    for (guint i = 0; account && i < account->len; i++)
        g_object_set(ql_append(self->notes, ql_hint(account->pdata[i])), "name", i ? "left-out" : "in-use",
                     "lines", 3, "ellipsize", PANGO_ELLIPSIZE_END, "tooltip-text", account->pdata[i], NULL);
}

static void show_preview(QlImportDialog *self)
{
    const QlBatchFile *file = chosen_file(self);
    QlFigure *figure = ql_chart_import(self->table.batch, self->table.chosen);
    if (!figure) {
        figure = ql_figure_new("", (QlAxisSpec){true, "Hz", {150e3, 30e6}}, (QlAxisSpec){false, "", {0, 1}});
        figure->message = _("Nothing to show yet");
    }
    ql_plot_view_set_figure(QL_PLOT_VIEW(self->plot), figure, false);
    const QlWaveform *waveform = file->contents && file->import ? file->contents->waveform : NULL;
    gtk_widget_set_visible(self->waveform, waveform != NULL);
    if (waveform)
        ql_plot_view_set_figure(QL_PLOT_VIEW(self->waveform),
                                ql_chart_waveform(waveform, &file->import->recipe->capture), false);
    show_notes(self);
}

/* The controls point into the imports that they were built for, so those stay. */
static void take_over(QlBatch *batch, const QlBatch *old)
{
    for (guint i = 0; i < batch->files->len; i++) {
        QlBatchFile *file = ql_batch_file(batch, i);
        if (!file->is_proposed && ql_batch_file(old, i)->import) {
            ql_import_free(file->import);
            file->import = g_steal_pointer(&ql_batch_file(old, i)->import);
        }
        if (file->imported && file->imported->scan && !file->import->scan)
            file->import->scan = ql_scan_ref(file->imported->scan);
    }
}

static void deliver(void *result, void *owner)
{
    QlImportDialog *self = owner;
    QlBatch *batch = result;
    if (ql_worker_is_busy(self->worker)) {
        ql_batch_free(batch);
        return;
    }
    g_autoptr(QlBatch) old = self->table.batch;
    take_over(batch, old);
    self->table.batch = batch;
    self->form.contents = chosen_file(self)->contents;
    gtk_widget_set_sensitive(self->controls, TRUE);

    GString *shape = g_string_new(NULL);
    ql_import_table_describe(&self->table, shape);
    g_autofree char *before = self->shape;
    self->shape = g_string_free(shape, FALSE);
    if (g_strcmp0(before, self->shape) != 0) {
        g_clear_handle_id(&self->pending_build, g_source_remove);
        build_controls(self);
    }
    show_preview(self);
    gtk_widget_set_sensitive(self->accept, batch->result && !own_filter_fault(self));
    if (!before)
        gtk_widget_grab_focus(self->accept);
}

static void on_changed(int change, void *owner, int index)
{
    QlImportDialog *self = owner;
    QlBatch *batch = self->table.batch;
    QlBatchFile *file = ql_batch_file(batch, (guint)index);
    if (change == QL_CHANGE_VALUE || change == QL_CHANGE_SHAPE)
        g_clear_pointer(&file->import->scan, ql_scan_unref);
    if (change == QL_CHANGE_CHOSEN || change == QL_CHANGE_ROLE)
        self->table.chosen = (guint)index;
    if (change == QL_CHANGE_ROLE) {
        file->role = file->import->role;
        *file->recipe->table.unit = '\0';
        g_clear_pointer(&file->import, ql_import_free);
    }
    if (change == QL_CHANGE_REMOVED) {
        g_ptr_array_remove_index(batch->files, (guint)index);
        self->table.chosen = MIN(self->table.chosen, batch->files->len - 1);
    }
    /* Until they are built again, the controls may point to what is gone. */
    if (change == QL_CHANGE_ROLE || change == QL_CHANGE_REMOVED) {
        gtk_widget_set_sensitive(self->controls, FALSE);
        *self->shape = '\0';
    }
    if (change >= QL_CHANGE_SHAPE && !self->pending_build)
        self->pending_build = g_idle_add_full(G_PRIORITY_HIGH_IDLE, build_controls, self, NULL);
    if (change == QL_CHANGE_CHOSEN) {
        show_preview(self);
        return;
    }
    if (self->table.describes_filter) {
        bool has_filter = needs_own_filter(self) && !own_filter_fault(self);
        ql_project_unref(batch->project);
        batch->project =
            ql_project_with_usual_filter(ql_document_project(self->document),
                                         has_filter ? self->own_filter.values : (double[QL_USUAL_STAGES]){0});
    }
    gtk_widget_set_sensitive(self->accept, FALSE);
    ql_worker_cancel(self->worker);
    ql_worker_submit(self->worker, ql_batch_copy(batch));
}

static void on_accept(QlImportDialog *self)
{
    QlProject *draft = ql_project_copy(self->table.batch->result);
    bool adds_stage = draft->filter->len > self->table.batch->project->filter->len;
    if (ql_document_commit(self->document, draft) && adds_stage) {
        const GArray *filter = ql_document_project(self->document)->filter;
        ql_document_select(self->document, ql_stage_at(filter, filter->len - 1)->id);
    }
    gtk_window_close(GTK_WINDOW(self));
}

GtkWindow *ql_import_dialog_open(GtkWindow *parent, QlDocument *document, QlBatch *batch, guint chosen)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document) && batch && chosen < batch->files->len, NULL);
    static const QlJobKind kind = {
        .compute = compute, .deliver = deliver, .free_request = ql_batch_free, .free_result = ql_batch_free};
    QlImportDialog *self = g_object_new(QL_TYPE_IMPORT_DIALOG, "transient-for", parent, NULL);
    if (gtk_widget_has_css_class(GTK_WIDGET(parent), "opaque"))
        gtk_widget_add_css_class(GTK_WIDGET(self), "opaque");
    self->document = g_object_ref(document);
    self->worker = ql_worker_new(&kind, self);
    ql_progress_attach(self->overlay, self->worker, _("Reading"));
    self->table = (QlImportTable){.batch = batch, .chosen = chosen, .changed = {on_changed, self}};
    if (chosen_file(self)->import) {
        adw_window_title_set_title(ADW_WINDOW_TITLE(self->title), _("Edit"));
        gtk_button_set_label(GTK_BUTTON(self->accept), _("_Apply"));
    }
    ql_worker_submit(self->worker, ql_batch_copy(batch));
    gtk_window_present(GTK_WINDOW(self));
    return GTK_WINDOW(self);
}

static void dispose(GObject *object)
{
    QlImportDialog *self = QL_IMPORT_DIALOG(object);
    g_clear_pointer(&self->worker, ql_worker_free);
    g_clear_handle_id(&self->pending_build, g_source_remove);
    G_OBJECT_CLASS(ql_import_dialog_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    ql_batch_free(QL_IMPORT_DIALOG(object)->table.batch);
    g_free(QL_IMPORT_DIALOG(object)->shape);
    g_object_unref(QL_IMPORT_DIALOG(object)->document);
    G_OBJECT_CLASS(ql_import_dialog_parent_class)->finalize(object);
}

static void ql_import_dialog_class_init(QlImportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/quietline/Quietline/ui/import_dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, controls);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, table_box);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, form_box);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, plot_box);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, overlay);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, title);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, notes);
    gtk_widget_class_bind_template_child(widget_class, QlImportDialog, accept);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void ql_import_dialog_init(QlImportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->plot = ql_plot_view_new(NULL);
    gtk_box_prepend(GTK_BOX(self->plot_box), self->plot);
    ql_set_accessible_name(self->plot, _("Preview"));
    self->waveform = ql_plot_view_new(NULL);
    gtk_box_prepend(GTK_BOX(self->plot_box), self->waveform);
    gtk_widget_set_visible(self->waveform, FALSE);
    ql_set_accessible_name(self->waveform, _("Waveform"));
    g_signal_connect_swapped(self->accept, "clicked", G_CALLBACK(on_accept), self);
}

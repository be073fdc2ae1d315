#include "ui/import/import_dialog.h"

#include "core/io/text.h"
#include "ui/import/import_form.h"
#include "ui/plot/chart_capture.h"
#include "ui/plot/chart_import.h"
#include "ui/widgets/panel.h"
#include "ui/widgets/plot_view.h"
#include "ui/widgets/progress.h"

/* A request, and with the rest filled in, its result. */
typedef struct {
    QlProject *project;
    GFile *location;
    QlScanRecipe *recipe; /* the file, and how to read it; NULL until it is loaded */
    QlContents *contents; /* NULL, or read with other options: read again */
    QlImport *import;     /* NULL: propose one for `role` */
    QlRole role;
    QlImported *imported;
    GError *error;
    bool proposed;
} Job;

struct _QlImportDialog {
    AdwWindow parent;
    QlDocument *document;
    QlWorker *worker;
    Job *state; /* the newest result; the form edits its import */
    QlImportForm form;
    guint pending_build;
    GtkWidget *form_box, *plot_box, *title, *notes, *accept, *overlay, *plot, *waveform;
};

G_DEFINE_FINAL_TYPE(QlImportDialog, ql_import_dialog, ADW_TYPE_WINDOW)

static void free_job(void *data)
{
    Job *job = data;
    ql_project_unref(job->project);
    g_clear_object(&job->location);
    ql_scan_recipe_free(job->recipe);
    ql_contents_unref(job->contents);
    ql_import_free(job->import);
    ql_imported_unref(job->imported);
    g_clear_error(&job->error);
    g_free(job);
}

static Job *copy_request(const Job *job)
{
    Job copy = {ql_project_ref(job->project),
                job->location ? g_object_ref(job->location) : NULL,
                job->recipe ? ql_scan_recipe_copy(job->recipe) : NULL,
                ql_contents_ref(job->contents),
                job->import ? ql_import_copy(job->import) : NULL,
                job->role};
    return g_memdup2(&copy, sizeof copy);
}

static void *compute(const void *request, QlSolver *solver, QlProgress *progress)
{
    Job *job = copy_request(request);
    if (!job->recipe) {
        g_autoptr(QlFile) file = ql_file_load(job->location, &job->error);
        if (!file)
            return job;
        job->recipe = ql_scan_recipe_new(file);
    }

    const QlContents *old = job->contents;
    if (!old || !ql_contents_fit(old, job->recipe)) {
        /* Columns can only be chosen once the table can be read. */
        if (old && old->error)
            g_clear_pointer(&job->import, ql_import_free);
        QlContents *contents = ql_contents_read(job->recipe);
        job->proposed = !old || !old->error != !contents->error || !job->import;
        ql_contents_unref(job->contents);
        job->contents = contents;
    }
    if (!job->import) {
        job->import = ql_import_propose(job->contents, job->project, job->role);
        job->import->recipe->table = job->recipe->table;
        job->proposed = true;
    }
    job->imported = ql_import_apply(job->import, job->contents, job->project, progress);
    return job;
}

static void build_form(void *data)
{
    QlImportDialog *self = data;
    self->form.import = self->state->import;
    self->form.contents = self->state->contents;
    if (self->form.import)
        ql_import_form_build(&self->form, self->form_box);
}

static gboolean build_form_later(void *data)
{
    QlImportDialog *self = data;
    self->pending_build = 0;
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
    default:
        return NULL;
    }
}

static void show_notes(QlImportDialog *self)
{
    const QlImported *imported = self->state->imported;
    const GError *error = imported ? imported->error : self->state->error;
    ql_clear_box(self->notes);
    if (error) {
        g_autofree char *sentence = ql_as_sentence(error->message);
        g_autofree char *text = g_strjoin(" ", sentence, remedy(error), NULL);
        gtk_widget_set_name(ql_append(self->notes, ql_styled(ql_styled(ql_paragraph(text), "notice"),
                                                             remedy(error) ? "warning" : "error")),
                            "cause");
    }
    for (guint i = 0; imported && i < MIN(imported->notes->len, 5); i++)
        ql_append(self->notes, ql_styled(ql_paragraph(imported->notes->pdata[i]), "caption"));
}

static QlFigure *preview_of(const Job *job)
{
    QlFigure *figure = job->imported ? ql_chart_import(job->imported, job->project->limit) : NULL;
    if (!figure) {
        figure = ql_figure_new("", (QlAxisSpec){true, "Hz", {150e3, 30e6}}, (QlAxisSpec){false, "", {0, 1}});
        figure->message = _("Nothing to show yet");
    }
    return figure;
}

static void deliver(void *result, void *owner)
{
    QlImportDialog *self = owner;
    Job *job = result, *old = self->state;
    bool is_first = !old->contents;
    if (ql_worker_is_busy(self->worker)) {
        free_job(job);
        return;
    }
    /* The controls point into the import that they were built for. */
    if (!job->proposed && old->import) {
        ql_import_free(job->import);
        job->import = g_steal_pointer(&old->import);
    }
    self->state = job;
    self->form.contents = job->contents;
    if (job->proposed)
        ql_rebuild_keeping_focus(self->form_box, build_form, self);
    free_job(old);

    ql_plot_view_set_figure(QL_PLOT_VIEW(self->plot), preview_of(job), false);
    const QlWaveform *waveform = job->contents ? job->contents->waveform : NULL;
    gtk_widget_set_visible(self->waveform, waveform != NULL);
    if (waveform)
        ql_plot_view_set_figure(QL_PLOT_VIEW(self->waveform),
                                ql_chart_waveform(waveform, &job->import->recipe->capture), false);
    show_notes(self);
    gtk_widget_set_sensitive(self->accept, job->imported && job->imported->project);
    if (is_first)
        gtk_widget_grab_focus(self->accept);
}

static void on_form_changed(int change, void *owner, int tag)
{
    QlImportDialog *self = owner;
    Job *request = copy_request(self->state);
    request->role = self->state->import->role;
    request->recipe->table = self->state->import->recipe->table;
    request->recipe->capture = self->state->import->recipe->capture;
    if (change == QL_CHANGE_ROLE && !request->import->replaces) {
        g_clear_pointer(&request->import, ql_import_free);
        *request->recipe->table.unit = '\0';
    }
    if (change == QL_CHANGE_SHAPE && !self->pending_build)
        self->pending_build = g_idle_add(build_form_later, self);
    gtk_widget_set_sensitive(self->accept, FALSE);
    ql_worker_cancel(self->worker);
    ql_worker_submit(self->worker, request);
}

static void on_accept(QlImportDialog *self)
{
    QlProject *draft = ql_project_copy(self->state->imported->project);
    bool adds_stage = draft->filter->len > self->state->project->filter->len;
    if (ql_document_commit(self->document, draft) && adds_stage) {
        const GArray *filter = ql_document_project(self->document)->filter;
        ql_document_select(self->document, ql_stage_at(filter, filter->len - 1)->id);
    }
    gtk_window_close(GTK_WINDOW(self));
}

/* The choices that something in the project was made with. */
static void revisit(Job *job, QlImportSubject subject)
{
    job->recipe = subject.scan ? ql_scan_recipe_copy(subject.scan->recipe)
                               : ql_scan_recipe_new(subject.stage->part->file);
    job->import = g_new0(QlImport, 1);
    if (subject.scan) {
        ql_import_revisit_scan(job->import, job->project, subject.scan);
    } else {
        *job->import = (QlImport){QL_ROLE_FILTER, ql_scan_recipe_copy(job->recipe),
                                  .map = subject.stage->part->network->map, .map_is_clear = true,
                                  .stage_id = subject.stage->id};
    }
}

GtkWindow *ql_import_dialog_open(GtkWindow *parent, QlDocument *document, QlImportSubject subject)
{
    static const QlJobKind kind = {compute, deliver, free_job, free_job};
    QlImportDialog *self = g_object_new(QL_TYPE_IMPORT_DIALOG, "transient-for", parent, NULL);
    self->document = g_object_ref(document);
    self->worker = ql_worker_new(&kind, self);
    ql_progress_attach(self->overlay, self->worker, _("Reading"));
    self->state = g_new0(Job, 1);
    self->state->project = ql_project_ref(ql_document_project(document));
    self->state->role = subject.role;
    self->form = (QlImportForm){.project = self->state->project, .changed = {on_form_changed, self}};
    if (subject.location)
        self->state->location = g_object_ref(subject.location);
    else
        revisit(self->state, subject);

    g_autofree char *base =
        subject.location ? g_file_get_basename(subject.location) : g_strdup(self->state->recipe->file->name);
    g_autofree char *name = g_filename_display_name(base);
    adw_window_title_set_subtitle(ADW_WINDOW_TITLE(self->title), name);
    if (!subject.location)
        gtk_button_set_label(GTK_BUTTON(self->accept), _("_Apply"));
    ql_worker_submit(self->worker, copy_request(self->state));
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
    free_job(QL_IMPORT_DIALOG(object)->state);
    g_object_unref(QL_IMPORT_DIALOG(object)->document);
    G_OBJECT_CLASS(ql_import_dialog_parent_class)->finalize(object);
}

static void ql_import_dialog_class_init(QlImportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/quietline/Quietline/ui/import_dialog.ui");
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

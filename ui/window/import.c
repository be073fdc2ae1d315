/* Leads each file that arrives to where it belongs, and data files to the import dialog. */
#include "core/io/parts/library_file.h"
#include "core/io/writing.h"
#include "ui/catalogues.h"
#include "ui/files/dialogs.h"
#include "ui/import/import_dialog.h"
#include "ui/pages/pages.h"
#include "ui/window/private.h"

static void show_next(QlWindow *self);

static gboolean on_dialog_closed(QlWindow *self)
{
    self->import_dialog = NULL;
    show_next(self);
    return FALSE;
}

/* Takes the batch. */
static void show_dialog(QlWindow *self, QlBatch *batch, guint chosen)
{
    if (self->import_dialog) {
        ql_batch_free(batch);
        return;
    }
    self->import_dialog = ql_import_dialog_open(GTK_WINDOW(self), self->document, batch, chosen);
    g_signal_connect_object(self->import_dialog, "close-request", G_CALLBACK(on_dialog_closed), self,
                            G_CONNECT_SWAPPED);
}

static void *try_batch(const void *request, QlSolver *solver, QlProgress *progress)
{
    QlBatch *batch = ql_batch_copy(request);
    ql_batch_run(batch, progress);
    return batch;
}

static void show_held_batch(QlWindow *self)
{
    QlBatch *batch = g_steal_pointer(&self->held_batch);
    if (!batch)
        return;
    ql_project_unref(batch->project);
    batch->project = ql_project_ref(ql_document_project(self->document));
    batch->asks_for_filter = !batch->project->device->survey;
    show_dialog(self, batch, 0);
}

/* Behind the example's filter, the user's scan would seem to pass. */
static void on_batch_tried(void *result, void *window)
{
    QlWindow *self = window;
    QlBatch *tried = result;
    bool has_scan = false;
    for (guint i = 0; i < tried->files->len; i++)
        has_scan |= ql_batch_file(tried, i)->import && ql_batch_file(tried, i)->import->role == QL_ROLE_SCAN;
    ql_batch_free(tried);
    if (has_scan && self->shows_example)
        ql_window_start_project(self,
                                _("Your scans get a project of their own, without the example's filter."));
    else
        show_held_batch(self);
}

/* Takes the batch of new files. */
static void offer_batch(QlWindow *self, QlBatch *batch)
{
    ql_batch_free(self->held_batch);
    self->held_batch = batch;
    if (self->shows_example)
        ql_worker_submit(self->sorter, ql_batch_copy(batch));
    else
        show_held_batch(self);
}

/* Files are imported into the project that is being opened, not into the one before it. */
static gboolean show_waiting(void *window)
{
    QlWindow *self = window;
    self->pending_import = 0;
    if (self->import_dialog || ql_worker_is_busy(self->loader) || ql_worker_is_busy(self->sorter))
        return G_SOURCE_REMOVE;
    if (g_queue_is_empty(&self->imports)) {
        show_held_batch(self);
        return G_SOURCE_REMOVE;
    }
    QlBatch *batch = ql_batch_new(ql_document_project(self->document));
    batch->selection = ql_document_selection(self->document);
    for (GFile *file; (file = g_queue_pop_head(&self->imports)); g_object_unref(file))
        ql_batch_add_location(batch, file, self->import_role);
    offer_batch(self, batch);
    return G_SOURCE_REMOVE;
}

/* Not at once, so that files that arrive together share one table. */
static void show_next(QlWindow *self)
{
    if (!self->pending_import && (self->held_batch || !g_queue_is_empty(&self->imports)))
        self->pending_import = g_idle_add(show_waiting, self);
}

static void import_file(QlWindow *self, GFile *file, QlRole role)
{
    g_queue_push_tail(&self->imports, g_object_ref(file));
    self->import_role = role;
    show_next(self);
}

bool ql_is_project_file(GFile *file)
{
    g_autofree char *uri = g_file_get_uri(file), *name = g_ascii_strdown(uri, -1);
    bool has_ending = strchr(strrchr(name, '/') ? strrchr(name, '/') : name, '.');
    return g_str_has_suffix(name, ".quietline") || g_str_has_suffix(name, ".json") ||
           g_str_has_suffix(name, ".lesson") || (!has_ending && ql_location_holds_project(file));
}

static void add_catalogue(QlWindow *self, GFile *file)
{
    ql_catalogues_add(ql_catalogues_get(), file);
    ql_stack_show(GTK_STACK(self->pages), "design/parts");
}

void ql_window_take_file(QlWindow *self, GFile *file)
{
    if (ql_is_project_file(file))
        ql_window_open_project(self, file);
    else if (ql_is_catalogue(file))
        add_catalogue(self, file);
    else
        import_file(self, file, QL_ROLE_UNCHOSEN);
}

static void on_files_chosen(GtkWidget *window, GListModel *files, int role)
{
    for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        if (role == QL_ROLE_UNCHOSEN)
            ql_window_take_file(ql_window_of(window), file);
        else
            import_file(ql_window_of(window), file, (QlRole)role);
    }
}

static void on_import(GSimpleAction *action, GVariant *parameter, void *window)
{
    QlRole role =
        parameter ? (QlRole)CLAMP(g_variant_get_int32(parameter), 0, QL_ROLE_UNCHOSEN) : QL_ROLE_UNCHOSEN;
    ql_ask_for_files(
        window, (QlFileQuestion){role == QL_ROLE_UNCHOSEN ? _("Import") : ql_role_name(role), .several = true},
        on_files_chosen, (int)role);
}

static void on_open(GSimpleAction *action, GVariant *parameter, void *window)
{
    ql_ask_for_files(window,
                     (QlFileQuestion){.title = _("Open Project"),
                                      .kind = _("Quietline projects"),
                                      .suffixes = "quietline lesson"},
                     on_files_chosen, QL_ROLE_UNCHOSEN);
}

static void on_pasted(GObject *clipboard, GAsyncResult *result, void *data)
{
    g_autoptr(QlWindow) self = data;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    if (!text) {
        ql_document_say(self->document, "%s", _("The clipboard holds no table."));
        return;
    }
    QlBatch *batch = ql_batch_new(ql_document_project(self->document));
    ql_batch_add_text(batch, _("Pasted table"), text);
    offer_batch(self, batch);
}

static void on_paste(GSimpleAction *action, GVariant *parameter, void *window)
{
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(window), NULL, on_pasted, g_object_ref(window));
}

static void on_edit_scan(GSimpleAction *action, GVariant *parameter, void *window)
{
    const QlProject *project = ql_document_project(ql_window_of(window)->document);
    const GPtrArray *scans = project->device->survey ? project->device->survey->scans : NULL;
    guint index = g_variant_get_uint32(parameter);
    if (!scans || index >= scans->len)
        return;
    QlBatch *batch = ql_batch_new(project);
    for (guint i = 0; i < scans->len; i++)
        ql_batch_add_import(batch, ql_import_revisit_scan(scans->pdata[i]));
    show_dialog(window, batch, index);
}

static void on_edit_ports(GSimpleAction *action, GVariant *id, void *window)
{
    const QlStage *stage =
        ql_project_find_stage(ql_document_project(ql_window_of(window)->document), g_variant_get_uint32(id));
    if (!stage || !stage->part || !(stage->part->network || stage->part->netlist))
        return;
    QlBatch *batch = ql_batch_new(ql_document_project(ql_window_of(window)->document));
    ql_batch_add_import(batch, ql_import_revisit_wiring(stage));
    show_dialog(window, batch, 0);
}

static void on_measure_stage(GSimpleAction *action, GVariant *id, void *window)
{
    ql_document_select(ql_window_of(window)->document, g_variant_get_uint32(id));
    ql_ask_for_files(window, (QlFileQuestion){.title = _("A Measurement of This Part")}, on_files_chosen,
                     QL_ROLE_PART);
}

/* Once for each part, as soon as it is in the filter. */
static void ask_about_open_wiring(QlWindow *self)
{
    const GArray *filter = ql_document_project(self->document)->filter;
    for (guint i = 0; !self->import_dialog && i < filter->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        if (!stage->part || !stage->part->wiring_is_open ||
            g_ptr_array_find(self->asked_parts, stage->part, NULL))
            continue;
        g_ptr_array_add(self->asked_parts, ql_part_ref(stage->part));
        g_action_group_activate_action(G_ACTION_GROUP(self), "edit-ports", g_variant_new_uint32(stage->id));
    }
}

void ql_window_add_import_actions(QlWindow *self)
{
    static const QlJobKind trying = {.compute = try_batch,
                                     .deliver = on_batch_tried,
                                     .free_request = ql_batch_free,
                                     .free_result = ql_batch_free};
    static const GActionEntry entries[] = {
        {"open", on_open},
        {"import", on_import},
        {"paste", on_paste},
        {"import-as", on_import, "i"},
        {"edit-scan", on_edit_scan, "u"},
        {"edit-ports", on_edit_ports, "u"},
        {"measure-stage", on_measure_stage, "u"},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    self->sorter = ql_worker_new(&trying, self);
    self->asked_parts = g_ptr_array_new_with_free_func(ql_part_unref);
    g_signal_connect_swapped(self->document, "analysed", G_CALLBACK(ask_about_open_wiring), self);
    g_signal_connect_swapped(self->document, "replaced", G_CALLBACK(show_next), self);
}

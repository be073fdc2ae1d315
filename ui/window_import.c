/* Leads data files to the import dialog. */
#include "ui/files/dialogs.h"
#include "ui/import/import_dialog.h"
#include "ui/window_private.h"

static void show_next(QlWindow *self);

static gboolean on_dialog_closed(QlWindow *self)
{
    self->import_dialog = NULL;
    show_next(self);
    return FALSE;
}

static void show_dialog(QlWindow *self, QlImportSubject subject)
{
    if (self->import_dialog)
        return;
    self->import_dialog = ql_import_dialog_open(GTK_WINDOW(self), self->document, subject);
    g_signal_connect_object(self->import_dialog, "close-request", G_CALLBACK(on_dialog_closed), self,
                            G_CONNECT_SWAPPED);
}

/* A file is imported into the project that is being opened, not into the one before it. */
static void show_next(QlWindow *self)
{
    g_autoptr(GFile) file =
        self->import_dialog || ql_worker_is_busy(self->loader) ? NULL : g_queue_pop_head(&self->imports);
    if (file)
        show_dialog(self, (QlImportSubject){file, .role = self->import_role});
}

void ql_window_import(QlWindow *self, GFile *file, QlRole role)
{
    g_queue_push_tail(&self->imports, g_object_ref(file));
    self->import_role = role;
    show_next(self);
}

static void on_files_chosen(GtkWidget *window, GListModel *files, int role)
{
    for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        if (role == QL_ROLE_UNCHOSEN)
            ql_window_take_file(QL_WINDOW(window), file);
        else
            ql_window_import(QL_WINDOW(window), file, (QlRole)role);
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

static void on_edit_scan(GSimpleAction *action, GVariant *parameter, void *window)
{
    const QlProject *project = ql_document_project(QL_WINDOW(window)->document);
    gboolean of_device;
    guint index;
    g_variant_get(parameter, "(bu)", &of_device, &index);
    const GPtrArray *scans = project->device->survey ? project->device->survey->scans : NULL;
    if (scans && index < scans->len)
        show_dialog(window, (QlImportSubject){.scan = scans->pdata[index]});
}

static void on_edit_ports(GSimpleAction *action, GVariant *id, void *window)
{
    const QlStage *stage =
        ql_project_find_stage(ql_document_project(QL_WINDOW(window)->document), g_variant_get_uint32(id));
    if (stage && stage->part && stage->part->network)
        show_dialog(window, (QlImportSubject){.stage = stage});
}

void ql_window_add_import_actions(QlWindow *self)
{
    static const GActionEntry entries[] = {
        {"import", on_import},
        {"import-as", on_import, "i"},
        {"edit-scan", on_edit_scan, "(bu)"},
        {"edit-ports", on_edit_ports, "u"},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    g_signal_connect_swapped(self->document, "replaced", G_CALLBACK(show_next), self);
}

#include "ui/files/source_bar.h"

#include "core/project/project_file.h"
#include "ui/widgets/form.h"
#include "ui/worker.h"

/* An instrument writes its file in pieces. */
enum {
    SETTLE_MS = 400
};

typedef struct {
    QlDocument *document;
    GtkWidget *bar, *label;
    QlWorker *checker, *reloader;
    GPtrArray *files, *monitors;
    guint timer;
} Watch;

typedef struct {
    QlProject *base, *project;
    GError *error;
} Reloaded;

static void *check(const void *project, QlSolver *solver, QlProgress *progress)
{
    return ql_project_changed_files(project);
}

static void show_changes(void *result, void *owner)
{
    const Watch *watch = owner;
    g_autoptr(GPtrArray) names = result;
    gtk_info_bar_set_revealed(GTK_INFO_BAR(watch->bar), names->len > 0);
    if (names->len == 0)
        return;
    g_ptr_array_add(names, NULL);
    g_autofree char *list = g_strjoinv(", ", (GStrv)names->pdata);
    g_autofree char *text =
        g_strdup_printf(_("Changed on disk: %s. The project still uses its own copy."), list);
    ql_set_label(watch->label, text);
}

static void *reload(const void *project, QlSolver *solver, QlProgress *progress)
{
    Reloaded *reloaded = g_new0(Reloaded, 1);
    reloaded->base = ql_project_ref(project);
    reloaded->project = ql_project_reload(project, &reloaded->error);
    return reloaded;
}

static void free_reloaded(void *data)
{
    Reloaded *reloaded = data;
    ql_project_unref(reloaded->base);
    ql_project_unref(reloaded->project);
    g_clear_error(&reloaded->error);
    g_free(reloaded);
}

static void apply_reloaded(void *result, void *owner)
{
    const Watch *watch = owner;
    Reloaded *reloaded = result;
    const QlProject *current = ql_document_project(watch->document);
    if (reloaded->error)
        ql_document_say(watch->document, _("Not changed: %s"), reloaded->error->message);
    else if (reloaded->base != current)
        ql_worker_submit(watch->reloader, ql_project_ref(current));
    else
        ql_document_commit(watch->document, g_steal_pointer(&reloaded->project));
    free_reloaded(reloaded);
}

static gboolean check_now(void *data)
{
    Watch *watch = data;
    watch->timer = 0;
    ql_worker_submit(watch->checker, ql_project_ref(ql_document_project(watch->document)));
    return G_SOURCE_REMOVE;
}

static void check_soon(Watch *watch)
{
    g_clear_handle_id(&watch->timer, g_source_remove);
    watch->timer = g_timeout_add(SETTLE_MS, check_now, watch);
}

static void stop_monitor(void *monitor)
{
    g_file_monitor_cancel(monitor);
    g_object_unref(monitor);
}

static void follow_files(GtkWidget *bar)
{
    Watch *watch = g_object_get_data(G_OBJECT(bar), "watch");
    g_autoptr(GPtrArray) files = ql_project_files(ql_document_project(watch->document));
    if (files->len == watch->files->len &&
        (files->len == 0 || memcmp(files->pdata, watch->files->pdata, files->len * sizeof(void *)) == 0))
        return;

    g_ptr_array_set_size(watch->monitors, 0);
    g_ptr_array_set_size(watch->files, 0);
    for (guint i = 0; i < files->len; i++) {
        QlFile *file = ql_file_ref(files->pdata[i]);
        GFileMonitor *monitor = file->location && g_file_is_native(file->location)
                                    ? g_file_monitor_file(file->location, G_FILE_MONITOR_NONE, NULL, NULL)
                                    : NULL;
        g_ptr_array_add(watch->files, file);
        if (monitor) {
            g_signal_connect_swapped(monitor, "changed", G_CALLBACK(check_soon), watch);
            g_ptr_array_add(watch->monitors, monitor);
        }
    }
    check_soon(watch);
}

static void on_response(GtkInfoBar *bar, int response, Watch *watch)
{
    gtk_info_bar_set_revealed(bar, FALSE);
    if (response == GTK_RESPONSE_ACCEPT)
        ql_worker_submit(watch->reloader, ql_project_ref(ql_document_project(watch->document)));
}

static void free_watch(void *data)
{
    Watch *watch = data;
    g_clear_handle_id(&watch->timer, g_source_remove);
    ql_worker_free(watch->checker);
    ql_worker_free(watch->reloader);
    g_ptr_array_unref(watch->monitors);
    g_ptr_array_unref(watch->files);
    g_object_unref(watch->document);
    g_free(watch);
}

GtkWidget *ql_source_bar_new(QlDocument *document)
{
    static const QlJobKind checking = {check, show_changes, ql_project_unref,
                                       (GDestroyNotify)g_ptr_array_unref};
    static const QlJobKind reloading = {reload, apply_reloaded, ql_project_unref, free_reloaded};
    Watch *watch = g_new(Watch, 1);
    *watch = (Watch){g_object_ref(document),
                     g_object_new(GTK_TYPE_INFO_BAR, "revealed", FALSE, "show-close-button", TRUE,
                                  "message-type", GTK_MESSAGE_WARNING, "name", "sources", NULL),
                     ql_paragraph(""),
                     ql_worker_new(&checking, watch),
                     ql_worker_new(&reloading, watch),
                     g_ptr_array_new_with_free_func(ql_file_unref),
                     g_ptr_array_new_with_free_func(stop_monitor)};
    gtk_info_bar_add_child(GTK_INFO_BAR(watch->bar), watch->label);
    gtk_info_bar_add_button(GTK_INFO_BAR(watch->bar), _("_Reload"), GTK_RESPONSE_ACCEPT);
    g_object_set_data_full(G_OBJECT(watch->bar), "watch", watch, free_watch);
    g_signal_connect(watch->bar, "response", G_CALLBACK(on_response), watch);
    g_signal_connect_object(document, "changed", G_CALLBACK(follow_files), watch->bar, G_CONNECT_SWAPPED);
    return watch->bar;
}

#include "ui/files/autosave.h"

#include "ui/worker.h"

enum {
    DELAY_MS = 700
};

struct QlAutosave {
    QlDocument *document;
    QlRecovery **slot; /* counted, since a job may outlive the window */
    QlWorker *worker;
    QlProject *stored; /* the state that the slot holds or is about to; NULL if none */
    guint timer;
    bool has_failed;
};

typedef struct {
    QlRecovery **slot;
    QlProject *project; /* NULL empties the slot */
    GFile *origin;
} Request;

char *ql_autosave_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "quietline", "autosave", NULL);
}

static void clear_slot(void *slot)
{
    ql_recovery_free(*(QlRecovery **)slot);
}

static void free_request(void *data)
{
    Request *request = data;
    g_atomic_rc_box_release_full(request->slot, clear_slot);
    ql_project_unref(request->project);
    g_clear_object(&request->origin);
    g_free(request);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Request *request = data;
    GError *error = NULL;
    if (request->project)
        ql_recovery_store(*request->slot, request->project, request->origin, &error);
    else
        ql_recovery_discard(*request->slot, false);
    return error;
}

static void deliver(void *result, void *owner)
{
    QlAutosave *autosave = owner;
    g_autoptr(GError) error = result;
    if (error && !autosave->has_failed)
        ql_document_say(autosave->document, _("Autosave does not work: %s"), error->message);
    autosave->has_failed = error != NULL;
}

static const QlProject *unsaved_state(const QlAutosave *autosave)
{
    return ql_document_is_unsaved(autosave->document) ? ql_document_project(autosave->document) : NULL;
}

static gboolean store(void *data)
{
    QlAutosave *autosave = data;
    GFile *origin = ql_document_file(autosave->document);
    autosave->timer = 0;
    ql_project_unref(autosave->stored);
    autosave->stored = ql_project_ref(unsaved_state(autosave));
    Request request = {g_atomic_rc_box_acquire(autosave->slot), ql_project_ref(autosave->stored),
                       origin ? g_object_ref(origin) : NULL};
    ql_worker_submit(autosave->worker, g_memdup2(&request, sizeof request));
    return G_SOURCE_REMOVE;
}

/* The wait starts anew with each step of a drag, so that storing does not compete with it. */
static void on_changed(QlAutosave *autosave)
{
    g_clear_handle_id(&autosave->timer, g_source_remove);
    if (unsaved_state(autosave) != autosave->stored)
        autosave->timer = g_timeout_add(unsaved_state(autosave) ? DELAY_MS : 0, store, autosave);
}

QlAutosave *ql_autosave_new(QlDocument *document, QlRecovery *slot)
{
    static const QlJobKind kind = {compute, deliver, free_request, (GDestroyNotify)g_error_free};
    g_autofree char *folder = ql_autosave_folder();
    QlAutosave *autosave = g_new0(QlAutosave, 1);
    autosave->document = g_object_ref(document);
    autosave->slot = g_atomic_rc_box_new(QlRecovery *);
    *autosave->slot = slot ? slot : ql_recovery_new(folder);
    autosave->stored = ql_project_ref(unsaved_state(autosave));
    autosave->worker = ql_worker_new(&kind, autosave);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), autosave);
    return autosave;
}

void ql_autosave_free(QlAutosave *autosave, bool discard)
{
    g_signal_handlers_disconnect_by_data(autosave->document, autosave);
    g_clear_handle_id(&autosave->timer, g_source_remove);
    ql_worker_free(autosave->worker);
    if (discard)
        ql_recovery_discard(*autosave->slot, true);
    g_atomic_rc_box_release_full(autosave->slot, clear_slot);
    ql_project_unref(autosave->stored);
    g_object_unref(autosave->document);
    g_free(autosave);
}

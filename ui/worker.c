#include "ui/worker.h"

struct QlWorker {
    const QlJobKind *kind;
    void *owner; /* NULL once freed: the running job then cleans up */
    QlSolver *solver;
    void *running, *waiting;
    QlProgress progress;
    bool delivering;
    GObject *watcher; /* weak */
    void (*started)(GObject *object, QlWorker *worker);
};

QlWorker *ql_worker_new(const QlJobKind *kind, void *owner)
{
    QlWorker *worker = g_new(QlWorker, 1);
    *worker = (QlWorker){kind, owner, ql_solver_new()};
    return worker;
}

static void destroy_if_unused(QlWorker *worker)
{
    if (worker->owner || worker->running || worker->delivering)
        return;
    ql_solver_free(worker->solver);
    g_free(worker);
}

void ql_worker_free(QlWorker *worker)
{
    ql_worker_cancel(worker);
    if (worker->watcher)
        worker->started(worker->watcher, NULL);
    g_clear_weak_pointer(&worker->watcher);
    worker->owner = NULL;
    destroy_if_unused(worker);
}

static void run_job(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    QlWorker *worker = data;
    void *result = worker->kind->compute(worker->running, worker->solver, &worker->progress);
    ql_cache_sweep(worker->solver->cache);
    g_task_return_pointer(task, result, worker->kind->free_result);
}

static void start_next(QlWorker *worker);

static void on_job_done(GObject *source, GAsyncResult *task, void *data)
{
    QlWorker *worker = data;
    void *result = g_task_propagate_pointer(G_TASK(task), NULL);
    bool wanted = !ql_progress_is_cancelled(&worker->progress) ||
                  (worker->kind->delivers_best_so_far && worker->owner && !worker->waiting);
    g_clear_pointer(&worker->running, worker->kind->free_request);
    start_next(worker);

    worker->delivering = true;
    if (wanted)
        worker->kind->deliver(result, worker->owner);
    else if (result)
        worker->kind->free_result(result);
    worker->delivering = false;
    destroy_if_unused(worker);
}

static void start_next(QlWorker *worker)
{
    if (worker->running || !worker->waiting)
        return;
    worker->running = g_steal_pointer(&worker->waiting);
    worker->progress = (QlProgress){0};
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_job_done, worker);
    g_task_set_task_data(task, worker, NULL);
    g_task_run_in_thread(task, run_job);
    if (worker->watcher)
        worker->started(worker->watcher, worker);
}

void ql_worker_submit(QlWorker *worker, void *request)
{
    g_clear_pointer(&worker->waiting, worker->kind->free_request);
    worker->waiting = request;
    start_next(worker);
}

void ql_worker_cancel(QlWorker *worker)
{
    g_clear_pointer(&worker->waiting, worker->kind->free_request);
    g_atomic_int_set(&worker->progress.cancelled, TRUE);
}

bool ql_worker_is_busy(const QlWorker *worker)
{
    return worker->waiting || (worker->running && !g_atomic_int_get(&worker->progress.cancelled));
}

double ql_worker_progress(QlWorker *worker)
{
    return g_atomic_int_get(&worker->progress.done_per_million) / 1e6;
}

void ql_worker_watch(QlWorker *worker, GObject *object, void (*started)(GObject *object, QlWorker *worker))
{
    g_set_weak_pointer(&worker->watcher, object);
    worker->started = started;
}

#include "ui/worker.h"

struct QlWorker {
    const QlJobKind *kind;
    void *owner; /* NULL once freed: the running job then cleans up */
    QlSolver *solver;
    void *running, *waiting;
    QlProgress progress;
    GAsyncQueue *finished; /* holds the worker itself once `result` is set */
    void *result;
    guint holds;      /* tasks and deliveries that still need the worker */
    GObject *watcher; /* weak */
    void (*started)(GObject *object, QlWorker *worker);
};

QlWorker *ql_worker_new(const QlJobKind *kind, void *owner)
{
    QlWorker *worker = g_new(QlWorker, 1);
    *worker =
        (QlWorker){.kind = kind, .owner = owner, .solver = ql_solver_new(), .finished = g_async_queue_new()};
    return worker;
}

static void destroy_if_unused(QlWorker *worker)
{
    if (worker->owner || worker->holds > 0)
        return;
    g_async_queue_unref(worker->finished);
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
    worker->result = worker->kind->compute(worker->running, worker->solver, &worker->progress);
    ql_cache_sweep(worker->solver->cache);
    g_async_queue_push(worker->finished, worker);
    g_task_return_boolean(task, TRUE);
}

static void start_next(QlWorker *worker);

/* False if no job has ended within that time. */
static bool collect(QlWorker *worker, gint64 most_us)
{
    if (!worker->running || !g_async_queue_timeout_pop(worker->finished, (guint64)MAX(most_us, 0)))
        return false;
    void *result = worker->result;
    bool wanted = !ql_progress_is_cancelled(&worker->progress) ||
                  (worker->kind->delivers_best_so_far && worker->owner && !worker->waiting);
    g_clear_pointer(&worker->running, worker->kind->free_request);
    start_next(worker);
    if (wanted)
        worker->kind->deliver(result, worker->owner);
    else if (result)
        worker->kind->free_result(result);
    return true;
}

static void release(QlWorker *worker)
{
    worker->holds--;
    destroy_if_unused(worker);
}

static void on_job_done(GObject *source, GAsyncResult *task, void *worker)
{
    collect(worker, 0);
    release(worker);
}

void ql_worker_await(QlWorker *worker, gint64 most_us)
{
    g_return_if_fail(worker);
    gint64 deadline_us = g_get_monotonic_time() + most_us;
    worker->holds++;
    while (collect(worker, deadline_us - g_get_monotonic_time()))
        continue;
    release(worker);
}

static void start_next(QlWorker *worker)
{
    if (worker->running || !worker->waiting)
        return;
    worker->running = g_steal_pointer(&worker->waiting);
    worker->progress = (QlProgress){0};
    worker->holds++;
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

/* Runs one kind of job off the main thread. While one runs, only the newest request waits. */
#pragma once

#include "core/predict/circuit.h"

#include <gio/gio.h>

typedef struct {
    /* On a worker thread; the solver is this worker's own. */
    void *(*compute)(const void *request, QlSolver *solver, QlProgress *progress);
    /* On the main thread; takes the result. Not called for a cancelled job. */
    void (*deliver)(void *result, void *owner);
    GDestroyNotify free_request, free_result;
    bool delivers_best_so_far; /* then a cancelled job is delivered after all */
} QlJobKind;

typedef struct QlWorker QlWorker;

QlWorker *ql_worker_new(const QlJobKind *kind, void *owner);
/* Cancels what is running; nothing is delivered afterwards. */
void ql_worker_free(QlWorker *worker);

/* Takes `request`. */
void ql_worker_submit(QlWorker *worker, void *request);
void ql_worker_cancel(QlWorker *worker);
/* Blocks for up to that long until its jobs have ended, and delivers them without waiting for the main loop. */
void ql_worker_await(QlWorker *worker, gint64 most_us);
bool ql_worker_is_busy(const QlWorker *worker);
double ql_worker_progress(QlWorker *worker);

/* Calls `started` with the object, for as long as that lives, whenever a job starts; and with NULL when the
 * worker is freed. */
void ql_worker_watch(QlWorker *worker, GObject *object, void (*started)(GObject *object, QlWorker *worker));

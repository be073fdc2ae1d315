#include "core/parallel.h"

/* Counted, since a helper may get its turn only after the work has ended. */
typedef struct {
    QlParallelWork work;
    gssize next;
    GMutex lock;
    GCond helper_left;
    guint helpers;
    bool has_ended;
} Shared;

static void clear_shared(void *data)
{
    g_mutex_clear(&((Shared *)data)->lock);
    g_cond_clear(&((Shared *)data)->helper_left);
}

static void run_items(Shared *shared)
{
    const QlParallelWork *work = &shared->work;
    void *scratch = work->new_scratch ? work->new_scratch(work->data) : NULL;
    for (size_t item; (item = (size_t)g_atomic_pointer_add(&shared->next, 1)) < work->count &&
                      !ql_progress_is_cancelled(work->progress);) {
        work->run(item, scratch, work->data);
        if (work->to > work->from)
            ql_progress_set(work->progress,
                            work->from + (work->to - work->from) * (double)(item + 1) / (double)work->count);
    }
    if (scratch)
        work->free_scratch(scratch);
}

static void help(void *data, void *unused)
{
    Shared *shared = data;
    g_mutex_lock(&shared->lock);
    if (!shared->has_ended) {
        shared->helpers++;
        g_mutex_unlock(&shared->lock);
        run_items(shared);
        g_mutex_lock(&shared->lock);
        shared->helpers--;
        g_cond_signal(&shared->helper_left);
    }
    g_mutex_unlock(&shared->lock);
    g_atomic_rc_box_release_full(shared, clear_shared);
}

static void *new_pool(void *unused)
{
    return g_thread_pool_new(help, NULL, (int)g_get_num_processors(), TRUE, NULL);
}

/* The caller works too, and waits only for helpers that have begun, so work may start further work. */
bool ql_parallel_run(QlParallelWork work)
{
    g_return_val_if_fail(work.run && (!work.new_scratch || work.free_scratch), false);
    static GOnce once = G_ONCE_INIT;
    Shared *shared = g_atomic_rc_box_new0(Shared);
    shared->work = work;
    g_mutex_init(&shared->lock);
    g_cond_init(&shared->helper_left);
    GThreadPool *pool = work.count > 1 ? g_once(&once, new_pool, NULL) : NULL;
    for (size_t i = 1; pool && i < work.count && i < (size_t)g_thread_pool_get_max_threads(pool); i++)
        g_thread_pool_push(pool, g_atomic_rc_box_acquire(shared), NULL);
    run_items(shared);

    g_mutex_lock(&shared->lock);
    shared->has_ended = true;
    while (shared->helpers > 0)
        g_cond_wait(&shared->helper_left, &shared->lock);
    g_mutex_unlock(&shared->lock);
    g_atomic_rc_box_release_full(shared, clear_shared);
    return !ql_progress_is_cancelled(work.progress);
}

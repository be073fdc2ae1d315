#include "core/parallel.h"

typedef struct {
    QlParallelWork work;
    gssize next;
} Shared;

static void *run_items(void *data)
{
    Shared *shared = data;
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
    return NULL;
}

bool ql_parallel_run(QlParallelWork work)
{
    Shared shared = {work};
    g_autoptr(GPtrArray) helpers = g_ptr_array_new();
    for (size_t i = 1; i < work.count && i < g_get_num_processors(); i++)
        g_ptr_array_add(helpers, g_thread_new("work", run_items, &shared));
    run_items(&shared);
    for (guint i = 0; i < helpers->len; i++)
        g_thread_join(helpers->pdata[i]);
    return !ql_progress_is_cancelled(work.progress);
}

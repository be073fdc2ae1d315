/* Spreads independent pieces of work over all cores, by one pool of threads. */
#pragma once

#include "core/base.h"

typedef struct {
    size_t count;
    /* `scratch` belongs to the calling thread; it comes from `new_scratch`, or is NULL without one. */
    void (*run)(size_t item, void *scratch, void *data);
    void *(*new_scratch)(void *data);
    GDestroyNotify free_scratch;
    void *data;
    QlProgress *progress; /* may be NULL */
    double from, to;      /* this work's stretch of the progress */
} QlParallelWork;

/* Items are started in rising order. False if the work was cancelled. */
bool ql_parallel_run(QlParallelWork work);

#include "app/cli/meter.h"

#include <stdio.h>
#include <unistd.h>

enum {
    INTERVAL_US = 400000
};

struct QlMeter {
    QlProgress progress;
    GAsyncQueue *stop;
    GThread *thread;
};

static void *show(void *data)
{
    QlMeter *meter = data;
    while (!g_async_queue_timeout_pop(meter->stop, INTERVAL_US))
        (void)fprintf(stderr, "%3d %%\r", g_atomic_int_get(&meter->progress.done_per_million) / 10000);
    (void)fputs("     \r", stderr);
    return NULL;
}

QlMeter *ql_meter_start(void)
{
    QlMeter *meter = g_new0(QlMeter, 1);
    meter->stop = g_async_queue_new();
    if (isatty(STDERR_FILENO))
        meter->thread = g_thread_new("meter", show, meter);
    return meter;
}

QlProgress *ql_meter_progress(QlMeter *meter)
{
    return &meter->progress;
}

void ql_meter_stop(QlMeter *meter)
{
    g_async_queue_push(meter->stop, meter);
    if (meter->thread)
        g_thread_join(meter->thread);
    g_async_queue_unref(meter->stop);
    g_free(meter);
}

#include "tests/bench/bench.h"

#include <stdio.h>
#include <time.h>

enum {
    FIXED_BYTES = 8 << 20
};

static int misses;

static double now_ms(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

GArray *time_calls(void (*call)(void *data), void *data, int count)
{
    GArray *times_ms = g_array_new(FALSE, FALSE, sizeof(double));
    for (int i = 0; i < count; i++) {
        double start_ms = now_ms();
        call(data);
        double elapsed_ms = now_ms() - start_ms;
        g_array_append_val(times_ms, elapsed_ms);
    }
    g_array_sort(times_ms, ql_compare_doubles);
    return times_ms;
}

double percentile(const GArray *times_ms, double fraction)
{
    return g_array_index(times_ms, double, (guint)lround(fraction * (times_ms->len - 1)));
}

double median_ms(void (*call)(void *data), void *data, int count)
{
    g_autoptr(GArray) times_ms = time_calls(call, data, count);
    return percentile(times_ms, 0.5);
}

/* Arithmetic that waits for each result, then a copy of 8 MB: the two things that a frame is made of. */
static void do_fixed_work(void *memory)
{
    volatile double start = 1;
    double value = start;
    for (int i = 0; i < 100000; i++)
        value = sqrt(value + i);
    start = value;
    memmove((char *)memory + FIXED_BYTES, memory, FIXED_BYTES);
}

double fixed_work_ms(void)
{
    static double ms;
    if (ms == 0) {
        g_autofree char *memory = g_malloc((size_t)2 * FIXED_BYTES);
        memset(memory, 1, (size_t)2 * FIXED_BYTES);
        ms = median_ms(do_fixed_work, memory, 101);
    }
    return ms;
}

void bench_begin(void)
{
    g_setenv("QUIETLINE_LANES", "4", FALSE);
}

void print_group(const char *name)
{
    printf("%s, with %s; the fixed work W takes %s ms\n", name, ql_kernel_chosen()->name,
           ql_fixed(fixed_work_ms(), 3).text);
}

static void print_figure(const char *what, double value, const char *unit, const char *relation, double goal,
                         bool met)
{
    printf("  %-66s %9s %-6s", what, ql_general(ql_round_to_digits(value, 3), 8).text, unit);
    if (strcmp(unit, "ms") == 0)
        printf(" %8s W", ql_general(ql_round_to_digits(value / fixed_work_ms(), 3), 8).text);
    else
        printf("%11s", "");
    if (relation)
        printf(" goal: %s %g%s", relation, goal, met ? "" : "  MISSED");
    printf("\n");
    (void)fflush(stdout);
    misses += !met;
}

void report(const char *what, double value, const char *unit)
{
    print_figure(what, value, unit, NULL, 0, true);
}

void report_at_least(const char *what, double value, const char *unit, double goal)
{
    print_figure(what, value, unit, "at least", goal, value >= goal);
}

void report_at_most(const char *what, double value, const char *unit, double goal)
{
    print_figure(what, value, unit, "at most", goal, value <= goal);
}

int missed_goals(void)
{
    return misses;
}

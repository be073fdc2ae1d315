#pragma once

#include "tests/support/support.h"

/* The times of repeated calls in ms, sorted, as an array of double. */
GArray *time_calls(void (*call)(void *data), void *data, int count);
double percentile(const GArray *times_ms, double fraction);
double median_ms(void (*call)(void *data), void *data, int count);

/* Before any thread starts. Holds the solver to four lanes, here and in child processes, unless QUIETLINE_LANES
 * is set. */
void bench_begin(void);
/* The time of a fixed piece of work, against which times from different machines can be compared. */
double fixed_work_ms(void);
void print_group(const char *name);

void report(const char *what, double value, const char *unit);
/* A figure with a goal; a miss makes the program fail. */
void report_at_least(const char *what, double value, const char *unit, double goal);
void report_at_most(const char *what, double value, const char *unit, double goal);

void bench_solver(void);
void bench_reader(void);
void bench_receiver(void);
void bench_wiring(void);
void bench_design(void);
void bench_built(void);
void bench_parts(void);

int missed_goals(void);

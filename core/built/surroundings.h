/* What nobody measures round a filter: the device's impedance, the mix of its noise, and the path that noise
 * takes past the filter. docs/accuracy.md gives the source of each range. */
#pragma once

#include "core/model/project.h"

/* Whether the device's impedance is a family, and not a measurement or typed values. */
bool ql_device_is_family(const QlTerminal *device);

/*
 * One plausible impedance of a device that is no network and has no two-port file, or only an estimated one.
 * What leads to earth follows from the first seed, and what lies between the lines from the second.
 */
QlSections ql_device_draw(const QlTerminal *device, const double *settings, guint64 earth_seed,
                          guint64 across_seed);

/*
 * These fill in a complex value for each frequency of the grid, as real parts and then imaginary parts. The
 * curves are smooth, and any first few of `draw` = 0, 1, 2 ... already cover their range evenly.
 */
/* The device's unfiltered DM/2 over its CM. */
void ql_mode_mix_draw(const QlTerminal *device, guint64 seed, guint draw, const QlGrid *grid, float *planes);
/* The share of the unfiltered noise that gets round a filter. */
void ql_bypass_draw(QlBuild build, guint64 seed, guint draw, const QlGrid *grid, float *planes);

/* Real values alone: a smooth curve whose values are normal, with a deviation of 1. */
void ql_wander_draw(guint64 seed, const QlGrid *grid, float *values);

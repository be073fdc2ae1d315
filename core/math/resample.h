/* From a simulator's uneven steps to even ones, without aliasing. */
#pragma once

#include "core/base.h"

/*
 * Takes the signal as straight between its points, and writes `count` samples that cover `start_s` to `stop_s`.
 * It is flat within 0.05 dB up to 0.4 of the new rate; what would alias into that range is down by over 70 dB.
 * Beyond its ends the signal repeats if `periodic`, and is mirrored otherwise.
 */
void ql_resample(const double *time_s, const double *values, size_t points, double start_s, double stop_s,
                 bool periodic, float *out, size_t count);

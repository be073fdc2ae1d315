/* A terminal's scans on a grid, as the solver takes them. */
#pragma once

#include "core/predict/circuit.h"

/* By how much, as a ratio, a harmonic may move between two scans. */
#define QL_MOST_DRIFT 1.03

/*
 * Two entries for each channel, owned by the solver's cache. With `aligned`, a harmonic that has drifted
 * between the two quantities of a channel stands in both at the place of the louder, so that peak is added to
 * peak.
 */
const double *ql_sampled_emissions(QlSolver *solver, const QlEmissions *emissions, const QlGrid *grid,
                                   bool aligned);

/* For each channel and point, whether the scans lie at their floor there. Owned by the solver's cache; NULL if
 * they have no floor. */
const bool *ql_sampled_floor(QlSolver *solver, const QlEmissions *emissions, const QlGrid *grid);

/* The highest of `values` within QL_MOST_DRIFT of each frequency, leaving out NAN. The caller frees the result.
 */
double *ql_highest_nearby(const double *hz, const double *values, size_t count);

/* Two scans in volts, at each point of the grid. If their harmonics have drifted apart, each value becomes the
 * highest nearby, so that their ratio is that of peak to peak, and the result is true. */
bool ql_compare_peak_with_peak(const QlGrid *grid, double *first, double *second);

/* The harmonics of a capture of a steadily switching device. */
#pragma once

#include "core/math/phasor.h"
#include "core/model/capture.h"

#define QL_LEAST_PERIODS 8

typedef struct {
    double fundamental_hz;
    size_t count;
    /* L and N of harmonic i + 1, as RMS phasors at the record's time zero. */
    QlComplex (*volts)[2];
    double *floor_volt; /* what lies between the harmonics */
} QlHarmonics;

/* The fundamental may be off `nominal_hz` by 2 %. The capture holds at least QL_LEAST_PERIODS. */
QlHarmonics ql_harmonics_of(const QlCapture *capture, double nominal_hz, size_t count);
void ql_harmonics_clear(QlHarmonics *harmonics);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlHarmonics, ql_harmonics_clear)

/* Moves them later by that fraction of a period. */
void ql_harmonics_delay(QlHarmonics *harmonics, double periods);

/* The fraction of a period, from -0.5 to 0.5, at which `cost` is least; it has features as narrow as harmonic
 * `count`. */
double ql_best_delay(double (*cost)(double periods, const void *data), const void *data, size_t count);

/* Aligns `repeat` to the mean of the `earlier` records by cross-correlation, and takes it into that mean. */
void ql_harmonics_average_in(QlHarmonics *mean, QlHarmonics *repeat, guint earlier);

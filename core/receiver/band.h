/* The constants of a CISPR 16-1-1 receiver. */
#pragma once

#include "core/math/grid.h"

typedef struct {
    const char *key;
    QlSpan span;
    double bandwidth_hz; /* at -6 dB */
    double charge_s, discharge_s, meter_s;
    double charge_per_rectifier; /* T_charge / S, so that a sine charges to 63 % in T_charge */
} QlBand;

enum {
    QL_BAND_A,
    QL_BAND_B,
    QL_BAND_C,
    QL_BAND_COUNT
};

extern const QlBand ql_bands[QL_BAND_COUNT];
extern const char *const ql_band_keys[];

/* 150 kHz and 30 MHz belong to band B. */
const QlBand *ql_band_at(double hz);

/* Of the Gaussian filter's impulse response: sqrt(2 ln 2)/(pi B). */
static inline double ql_band_sigma_s(const QlBand *band)
{
    return 0.3747812502585552 / band->bandwidth_hz;
}

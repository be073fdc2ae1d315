#include "core/receiver/band.h"

const QlBand ql_bands[QL_BAND_COUNT] = {
    {"A", {9e3, 150e3}, 200, 45e-3, 500e-3, 160e-3, 2.97},
    {"B", {150e3, 30e6}, 9e3, 1e-3, 160e-3, 160e-3, 3.94},
    {"C", {30e6, 300e6}, 120e3, 1e-3, 550e-3, 100e-3, 4.07},
};

const char *const ql_band_keys[] = {"A", "B", "C", NULL};

const QlBand *ql_band_at(double hz)
{
    return &ql_bands[hz < ql_bands[QL_BAND_B].span.start_hz   ? QL_BAND_A
                     : hz <= ql_bands[QL_BAND_B].span.stop_hz ? QL_BAND_B
                                                              : QL_BAND_C];
}

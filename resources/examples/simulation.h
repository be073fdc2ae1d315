/*
 * The data of the examples. The device is a made-up 60 W flyback supply: a trapezoidal switch node drives the
 * stray capacitance to earth, and the pulsed input current drives the bulk capacitor's ESR and ESL.
 */
#pragma once

#include "core/math/phasor.h"

#define SWITCHING_HZ 67e3

typedef struct {
    QlComplex l, n;
} Lines;

/* In siemens, between L and N. */
QlMat2 device_admittance(double hz);
QlMat2 lisn_admittance(double hz);

/* The RMS voltages of one harmonic on a load, with each of the two noise sources scaled. */
Lines harmonic_voltages(int n, QlMat2 load, double to_earth_share, double input_share);

/* Each makes one file; the number tells apart the files of one maker. */
GBytes *flyback_scan(int prototype);
GBytes *flyback_impedance(int unused);
GBytes *flyback_bursts(int unused);
/* With 50 ohm on L (1), on N (2) or on neither (0). */
GBytes *flyback_loaded(int line);

enum {
    BENCH_LISN,
    BENCH_FILTER_IN_LISNS,
    BENCH_SOCKET,
    BENCH_CAPACITOR
};
enum {
    BENCH_BEHIND_LISN,
    BENCH_SOCKET_NOISE,
    BENCH_KNOWN_PART,
    BENCH_DATASHEET
};

GBytes *bench_network(int which);
GBytes *bench_table(int which);
GBytes *filter_at_current(int ampere);
/* 12 for ports 1 and 2. */
GBytes *filter_port_pair(int digits);

/* Takes the text. */
GBytes *text_bytes(char *text);

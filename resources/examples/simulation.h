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

GBytes *flyback_scan(void);
GBytes *flyback_impedance(void);
GBytes *flyback_bursts(void);

/* Takes the text. */
GBytes *text_bytes(char *text);

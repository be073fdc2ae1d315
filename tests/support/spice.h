/* ngspice as the independent solver. */
#pragma once

#include "tests/support/support.h"

/* Runs a netlist in batch mode and returns what it prints. */
char *run_spice(const char *netlist);

/* The project's exported netlist, run unchanged. The frequencies are ngspice's own. */
QlPrediction *spice_prediction(const QlProject *project);

/* The device of IMPEDANCE_JSON at the nodes dl and dn; the two %s are its sources. */
#define DEVICE_CIRCUIT                                                                                     \
    "V1 dl a %s\nV2 dn b %s\nR1 a a1 20\nL1 a1 a2 300n\nC1 a2 0 220p\nR2 b b1 35\nL2 b1 b2 200n\nC2 b2 0 " \
    "470p\nR3 a t1 2\nL3 t1 t2 1.5u\nC3 t2 b 470n\n"
#define LISN_CIRCUIT "R4 l 0 50\nL4 l 0 50u\nR5 n 0 50\nL5 n 0 50u\n"
/* From dl and dn to l and n. */
#define WIRES_CIRCUIT "V3 dl l 0\nV4 dn n 0\n"
#define DAMPED_FILTER_CIRCUIT                                                                               \
    "C6 dl y1 3.3n\nR6 y1 0 1\nC7 dn y2 2.2n\nR7 y2 0 1\nL8 dl l 200u\nR8 dl l 500\nL9 dn n 200u\nR9 dn n " \
    "500\nK1 L8 L9 0.95\nC10 l x 47n\nR10 x n 2\n"
#define DAMPED_FILTER_JSON                                                                                \
    "'filter': [{'type': 'y_caps', 'c_l': '3.3n', 'c_n': '2.2n', 'esr': 1}, {'type': 'cm_choke', 'l_l': " \
    "'200u', 'l_n': '200u', 'k': 0.95, 'epr': 500}, {'type': 'x_cap', 'c': '47n', 'esr': 2}]"

/* Four settled periods of the device with two trapezoidal sources of 200 kHz, for each of `stretches`: v(l) and
 * v(n) in a raw file of the scratch folder. The sources start `delay_s` late. */
const char *spice_transient(const char *name, const char *rest, int stretches, double delay_s);

#define SPICE_POINTS 81

typedef struct {
    double hz[SPICE_POINTS];
    QlComplex volts[4][SPICE_POINTS];
} Sweep;

/* From 200 kHz to 20 MHz, at up to four nodes that are separated by spaces. */
Sweep spice_sweep(const char *circuit, const char *nodes);
/* A Touchstone file in the scratch folder, with a port at each of the nodes. */
const char *spice_touchstone(const char *name, const char *circuit, const char *nodes);

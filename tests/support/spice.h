/* ngspice as the independent solver. */
#pragma once

#include "tests/support/support.h"

/* Runs a netlist in batch mode and returns what it prints. */
char *run_spice(const char *netlist);

/* The project's exported netlist, run unchanged. The frequencies are ngspice's own. */
QlPrediction *spice_prediction(const QlProject *project);

/* Sections that the kernel reads as tables over the grid. The solver's cache keeps each table. */
#pragma once

#include "core/predict/circuit.h"

void ql_circuit_add_measured_branch(QlCircuit *circuit, const QlImpedance *impedance, QlBranchPlace place);
void ql_circuit_add_four_port(QlCircuit *circuit, const QlModalNetwork *network, bool reversed);
void ql_circuit_add_netlist(QlCircuit *circuit, const QlNetlist *netlist, bool reversed);
void ql_circuit_add_derived(QlCircuit *circuit, const QlDerived *derived, bool reversed);

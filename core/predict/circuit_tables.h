/* Sections that the kernel reads as tables over the grid. The solver's cache keeps each table. */
#pragma once

#include "core/predict/circuit.h"

/* One entry, in ohm, for a branch of the step that was added last. It belongs to the cache. */
const double *ql_circuit_impedance_table(QlCircuit *circuit, const QlImpedance *impedance);
void ql_circuit_add_four_port(QlCircuit *circuit, const QlModalNetwork *network, bool reversed);
void ql_circuit_add_netlist(QlCircuit *circuit, const QlNetlist *netlist, bool reversed);
void ql_circuit_add_derived(QlCircuit *circuit, const QlDerived *derived, bool reversed);
/* The same for a part's netlist, which is shared and never changes. */
void ql_circuit_add_subcircuit(QlCircuit *circuit, const QlNetlist *netlist, bool reversed);

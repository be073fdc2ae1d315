/* Devices, mains and trees of wiring as steps. */
#include "core/predict/circuit.h"

void ql_circuit_push_port(QlCircuit *circuit)
{
    ql_circuit_add(circuit, QL_STEP_OPEN);
    ql_circuit_add_resistors(circuit, QL_REFERENCE_OHM, 0);
    ql_circuit_add(circuit, QL_STEP_WAVE_INPUT);
}

void ql_circuit_join_terminal(QlCircuit *circuit, const QlTerminal *terminal)
{
    /* A LISN is only shunts, and needs no source of its own. */
    if (terminal->kind == QL_TERMINAL_LISN && !circuit->fed_port) {
        QlSections sections = ql_terminal_sections(terminal);
        ql_circuit_add_sections(circuit, &sections, false);
        return;
    }
    ql_circuit_push_terminal(circuit, terminal);
    ql_circuit_add(circuit, QL_STEP_JOIN);
}

/* Joins all that is connected at a network's far end, other than `except`. */
static void join_ends(QlCircuit *circuit, const QlTerminal *network, const QlTerminal *except)
{
    for (guint i = 0; i < network->ends->len; i++)
        if (ql_terminal_end(network, i) != except)
            ql_circuit_join_terminal(circuit, ql_terminal_end(network, i));
    if (network->id && network->id == circuit->fed_port) {
        ql_circuit_push_port(circuit);
        ql_circuit_add(circuit, QL_STEP_JOIN);
    }
}

static void add_noise(QlCircuit *circuit, const QlTerminal *terminal)
{
    if (terminal->emissions && terminal == circuit->driven) {
        ql_circuit_push_terminal(circuit, terminal->measured_on);
        ql_circuit_add(circuit, QL_STEP_MEASURED_ON);
    } else if (!circuit->muted && (terminal->has_source[0] || terminal->has_source[1])) {
        QlComplex volts[2];
        for (size_t i = 0; i < 2; i++) {
            const double *v = terminal->values + QL_VALUE_L_DBUV + 2 * i;
            volts[i] = terminal->has_source[i] ? ql_polar(ql_volt(v[0]), v[1]) : 0;
        }
        ql_circuit_add_open_voltage(circuit, volts);
    }
}

void ql_circuit_push_terminal(QlCircuit *circuit, const QlTerminal *terminal)
{
    if (terminal->kind != QL_TERMINAL_NETWORK && terminal->id && terminal->id == circuit->fed_port) {
        ql_circuit_push_port(circuit);
        return;
    }
    ql_circuit_add(circuit, QL_STEP_OPEN);
    if (terminal->kind == QL_TERMINAL_NETWORK) {
        join_ends(circuit, terminal, NULL);
        ql_circuit_add_stages(circuit, terminal->stages, true);
    } else if (!terminal->id || terminal->id != circuit->open_port) {
        QlSections sections = terminal->two_port ? (QlSections){0} : ql_terminal_sections(terminal);
        if (terminal->two_port)
            ql_circuit_add_two_port(circuit, terminal->two_port->network);
        ql_circuit_add_sections(circuit, &sections, false);
        add_noise(circuit, terminal);
    }
}

void ql_circuit_walk_to(QlCircuit *circuit, const QlTerminal *mains, guint outlet)
{
    if (mains->kind != QL_TERMINAL_NETWORK || !ql_terminal_contains(mains, outlet)) {
        ql_circuit_join_terminal(circuit, mains);
        return;
    }
    const QlTerminal *next = NULL;
    for (guint i = 0; i < mains->ends->len; i++)
        if (ql_terminal_contains(ql_terminal_end(mains, i), outlet))
            next = ql_terminal_end(mains, i);
    ql_circuit_add_stages(circuit, mains->stages, false);
    join_ends(circuit, mains, next);
    if (next)
        ql_circuit_walk_to(circuit, next, outlet);
}

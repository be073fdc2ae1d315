/* Devices, mains and trees of wiring as steps. */
#include "core/predict/circuit.h"

#include "core/math/interpolate.h"

void ql_circuit_restart(QlCircuit *circuit)
{
    g_return_if_fail(circuit);
    g_array_set_size(circuit->steps, 0);
    g_byte_array_set_size(circuit->key.bytes, 0);
    g_array_set_size(circuit->key.objects, 0);
    ql_cache_key_add_object(&circuit->key, circuit->grid, ql_grid_unref);
    circuit->depth = 0;
}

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

/*
 * A scan through a filter read v = y^-1 (G j + j_on), where G carries the device's current j to the mains side.
 * So j = G^-1 (y v - j_on): a matrix for the inputs, and a vector of own noise.
 */
static double *find_source_back(const QlCircuit *bench)
{
    const QlGrid *grid = bench->grid;
    g_autofree double *node = ql_circuit_reduce(bench);
    double *planes = ql_planes_new(grid, 6);
    for (size_t i = 0; i < grid->stride; i++) {
        /* The bench was fed with waves, which are half the current. */
        QlMat2 back = ql_mat2_scale(ql_mat2_inverse(ql_planes_get_mat2(node, grid, QL_NODE_INPUTS, i)), 2);
        QlComplex cm = ql_planes_get(node, grid, QL_NODE_OWN, i),
                  dm = ql_planes_get(node, grid, QL_NODE_OWN + 1, i);
        ql_planes_set_mat2(planes, grid, 0, i, ql_mat2_mul(back, ql_planes_get_mat2(node, grid, QL_NODE_Y, i)));
        ql_planes_set(planes, grid, 4, i, -(back.a * cm + back.b * dm));
        ql_planes_set(planes, grid, 5, i, -(back.c * cm + back.d * dm));
    }
    return planes;
}

static void add_scanned_noise(QlCircuit *circuit, const QlTerminal *terminal)
{
    const QlSetup *setup = terminal->emissions->setup;
    const QlTerminal *measured_on = setup->measured_on ? setup->measured_on : terminal->measured_on;
    if (!setup->taken_with && terminal->kind != QL_TERMINAL_NETWORK) {
        ql_circuit_push_terminal(circuit, measured_on);
        ql_circuit_add(circuit, QL_STEP_MEASURED_ON);
        return;
    }
    g_auto(QlCircuit) bench = ql_circuit(circuit->solver, circuit->grid);
    bench.decoupled = circuit->decoupled;
    bench.muted = circuit->muted;
    ql_circuit_push_terminal(&bench, terminal);
    ql_circuit_add(&bench, QL_STEP_WAVE_INPUT);
    if (setup->taken_with)
        ql_circuit_add_stages(&bench, setup->taken_with, false);
    ql_circuit_join_terminal(&bench, measured_on);
    ql_cache_key_add_bytes(&bench.key, "back", 4);
    const double *planes = ql_cache_find(circuit->solver->cache, &bench.key);
    if (!planes)
        planes = ql_cache_keep(circuit->solver->cache, &bench.key, find_source_back(&bench), g_free);

    ql_circuit_new_step(circuit, QL_STEP_INPUT_TABLE, false)->table = planes;
    if (!circuit->muted && ql_terminal_is_noisy(measured_on))
        ql_circuit_new_step(circuit, QL_STEP_OWN_TABLE, false)->table = planes + 8 * circuit->grid->stride;
    ql_cache_key_add_key(&circuit->key, &bench.key);
}

static void add_noise(QlCircuit *circuit, const QlTerminal *terminal)
{
    if (terminal->emissions && terminal == circuit->driven) {
        add_scanned_noise(circuit, terminal);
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
        add_noise(circuit, terminal);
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

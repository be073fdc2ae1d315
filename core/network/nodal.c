#include "core/math/linalg.h"
#include "core/network/netlist.h"

/* As a conductance, a smaller resistor would swamp the digits of its neighbours. */
#define LEAST_STAMPED_OHM 1e-2
/* Gives a floating node a voltage. */
#define LEAK_SIEMENS 1e-19

static bool has_own_current(const QlElement *element)
{
    return element->kind == 'L' || (element->kind == 'R' && fabs(element->value) < LEAST_STAMPED_OHM);
}

int ql_netlist_unknowns(const QlNetlist *netlist)
{
    int count = netlist->nodes - 1;
    for (guint i = 0; i < netlist->elements->len; i++)
        count += has_own_current(ql_netlist_element(netlist, i));
    return count;
}

typedef struct {
    int size;
    QlComplex *entries;
} System;

/* Rows count from 1; row and column 0 are earth's. */
static void add(System system, int row, int column, QlComplex value)
{
    if (row > 0 && column > 0)
        system.entries[(row - 1) * system.size + column - 1] += value;
}

static void add_admittance(System system, int a, int b, QlComplex siemens)
{
    add(system, a, a, siemens);
    add(system, b, b, siemens);
    add(system, a, b, -siemens);
    add(system, b, a, -siemens);
}

static void stamp(System system, const QlNetlist *netlist, QlComplex s)
{
    g_autofree int *rows = g_new0(int, netlist->elements->len + 1);
    int next_row = netlist->nodes;
    for (guint i = 0; i < netlist->elements->len; i++)
        rows[i] = has_own_current(ql_netlist_element(netlist, i)) ? next_row++ : 0;

    for (guint i = 0; i < netlist->elements->len; i++) {
        const QlElement *e = ql_netlist_element(netlist, i);
        if (e->kind == 'K') {
            double mutual_h = e->value * sqrt(ql_netlist_element(netlist, e->a)->value *
                                              ql_netlist_element(netlist, e->b)->value);
            add(system, rows[e->a], rows[e->b], -s * mutual_h);
            add(system, rows[e->b], rows[e->a], -s * mutual_h);
        } else if (rows[i]) {
            /* V_a - V_b - Z I = 0 */
            add(system, rows[i], e->a, 1);
            add(system, e->a, rows[i], 1);
            add(system, rows[i], e->b, -1);
            add(system, e->b, rows[i], -1);
            add(system, rows[i], rows[i], -e->value * (e->kind == 'L' ? s : 1));
        } else {
            add_admittance(system, e->a, e->b, e->kind == 'R' ? 1 / e->value : s * e->value);
        }
    }
    for (int node = 1; node < netlist->nodes; node++)
        add(system, node, node, LEAK_SIEMENS);
}

/* Every port ends in 50 ohm and is driven by a unit wave in turn: S = V - 1. */
QlFourPort ql_netlist_solve(const QlNetlist *netlist, double hz)
{
    size_t size = (size_t)ql_netlist_unknowns(netlist);
    g_autofree QlComplex *entries = g_new0(QlComplex, size * (size + 4));
    QlComplex *volts = entries + size * size, s[16];
    System system = {(int)size, entries};
    stamp(system, netlist, ql_complex(0, QL_TAU * hz));
    for (int port = 0; port < 4; port++) {
        add_admittance(system, netlist->ports[port], 0, 1 / QL_REFERENCE_OHM);
        volts[4 * (netlist->ports[port] - 1) + port] = 2 / QL_REFERENCE_OHM;
    }
    bool solved = ql_solve(system.size, 4, entries, volts);
    for (int i = 0; i < 16; i++)
        s[i] = solved ? volts[4 * (netlist->ports[i / 4] - 1) + i % 4] - (i / 4 == i % 4) : NAN;
    return ql_four_port_swap_basis(ql_four_port_from_matrix(s));
}

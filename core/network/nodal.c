/* Modified nodal analysis, on the sparse factorisation of KLU. */
#include "core/network/netlist.h"

#include <stdlib.h>
#include <suitesparse/klu.h>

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

/* Which entries the matrix has, by columns; that is the same at every frequency. */
struct QlPattern {
    int size;
    int *starts, *rows;
    int *slots;        /* by stamp: its place among the entries */
    int *current_rows; /* by element; 0 without a current of its own */
    klu_symbolic *symbolic;
};

typedef struct {
    int row, column, number;
} Stamp;

/* Either notes where each stamp goes, or adds it there. */
typedef struct {
    GArray *stamps;
    const int *slots;
    QlComplex *entries;
} System;

/* Rows count from 1; row and column 0 are earth's. */
static void add(System *system, int row, int column, QlComplex value)
{
    if (row == 0 || column == 0)
        return;
    if (system->stamps)
        g_array_append_vals(system->stamps,
                            &(Stamp){.row = row - 1, .column = column - 1, .number = (int)system->stamps->len},
                            1);
    else if (system->slots)
        system->entries[*system->slots++] += value;
}

static void add_admittance(System *system, int a, int b, QlComplex siemens)
{
    add(system, a, a, siemens);
    add(system, b, b, siemens);
    add(system, a, b, -siemens);
    add(system, b, a, -siemens);
}

static void stamp_control(System *system, const QlControl *control, const int *rows, double hz)
{
    QlComplex gain = system->stamps ? 0 : control->value * ql_gain_at(&control->gain, hz);
    const int targets[] = {control->branch < 0 ? control->a : 0,
                           control->branch < 0 ? control->b : rows[control->branch]},
              inputs[] = {control->sensed < 0 ? control->c : rows[control->sensed],
                          control->sensed < 0 ? control->d : 0};
    for (int i = 0; i < 4; i++)
        add(system, targets[i / 2], inputs[i % 2], i / 2 == i % 2 ? gain : -gain);
}

/* The diagonal of the nodes comes first. */
static void stamp(System *system, const QlNetlist *netlist, const int *rows, double hz)
{
    QlComplex s = ql_complex(0, QL_TAU * hz);
    for (int node = 1; node < netlist->nodes; node++)
        add(system, node, node, LEAK_SIEMENS);
    for (guint i = 0; i < netlist->controls->len; i++)
        stamp_control(system, &g_array_index(netlist->controls, QlControl, i), rows, hz);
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
}

static int compare_stamps(const void *a, const void *b)
{
    const Stamp *p = a, *q = b;
    return p->column != q->column ? p->column - q->column : p->row - q->row;
}

static klu_common settings(void)
{
    klu_common common;
    klu_defaults(&common);
    /* A filter spans many decades, so its digits matter more than a little fill. */
    common.tol = 0.1;
    return common;
}

static QlPattern *new_pattern(const QlNetlist *netlist)
{
    QlPattern *pattern = g_new(QlPattern, 1);
    int size = ql_netlist_unknowns(netlist), *current_rows = g_new0(int, netlist->elements->len + 1),
        entries = 0;
    for (int i = 0, next_row = netlist->nodes; i < (int)netlist->elements->len; i++)
        current_rows[i] = has_own_current(ql_netlist_element(netlist, i)) ? next_row++ : 0;
    g_autoptr(GArray) stamps = g_array_new(FALSE, FALSE, sizeof(Stamp));
    stamp(&(System){.stamps = stamps}, netlist, current_rows, 1);
    g_array_sort(stamps, compare_stamps);

    *pattern = (QlPattern){.size = size,
                           .starts = g_new0(int, size + 1),
                           .rows = g_new(int, stamps->len),
                           .slots = g_new(int, stamps->len),
                           .current_rows = current_rows};
    for (guint i = 0; i < stamps->len; i++) {
        const Stamp *own = &g_array_index(stamps, Stamp, i);
        if (i == 0 || compare_stamps(own, own - 1) != 0)
            pattern->rows[entries++] = own->row;
        pattern->slots[own->number] = entries - 1;
        pattern->starts[own->column + 1] = entries;
    }
    klu_common common = settings();
    pattern->symbolic = klu_analyze(size, pattern->starts, pattern->rows, &common);
    return pattern;
}

void ql_pattern_free(QlPattern *pattern)
{
    if (!pattern)
        return;
    klu_common common = settings();
    klu_free_symbolic(&pattern->symbolic, &common);
    g_free(pattern->starts);
    g_free(pattern->rows);
    g_free(pattern->slots);
    g_free(pattern->current_rows);
    g_free(pattern);
}

/* Of two threads that make it at once, one wins. */
static const QlPattern *pattern_of(const QlNetlist *netlist)
{
    QlPattern **shared = &((QlNetlist *)netlist)->pattern;
    QlPattern *own = g_atomic_pointer_get(shared) ? NULL : new_pattern(netlist);
    if (own && !g_atomic_pointer_compare_and_exchange(shared, NULL, own))
        ql_pattern_free(own);
    return g_atomic_pointer_get(shared);
}

/* Every port ends in 50 ohm and is driven by a unit wave in turn: S = V - 1. */
void ql_netlist_scatter(const QlNetlist *netlist, double hz, QlComplex s[16])
{
    g_return_if_fail(netlist && netlist->nodes > 1 && s);
    const QlPattern *pattern = pattern_of(netlist);
    size_t size = (size_t)pattern->size, count = (size_t)pattern->starts[size];
    g_autofree QlComplex *entries = g_new0(QlComplex, count + 4 * size);
    QlComplex *volts = entries + count;
    stamp(&(System){.slots = pattern->slots, .entries = entries}, netlist, pattern->current_rows, hz);
    for (size_t port = 0; port < 4; port++) {
        entries[pattern->slots[netlist->ports[port] - 1]] += 1 / QL_REFERENCE_OHM;
        volts[port * size + netlist->ports[port] - 1] = 2 / QL_REFERENCE_OHM;
    }
    klu_common common = settings();
    klu_numeric *factors = pattern->symbolic ? klu_z_factor(pattern->starts, pattern->rows, (double *)entries,
                                                            pattern->symbolic, &common)
                                             : NULL;
    bool solved =
        factors && klu_z_solve(pattern->symbolic, factors, pattern->size, 4, (double *)volts, &common);
    klu_z_free_numeric(&factors, &common);
    for (size_t i = 0; i < 16; i++)
        s[i] = solved ? volts[i % 4 * size + netlist->ports[i / 4] - 1] - (i / 4 == i % 4) : NAN;
}

QlFourPort ql_netlist_solve(const QlNetlist *netlist, double hz)
{
    QlComplex s[16] = {0};
    ql_netlist_scatter(netlist, hz, s);
    return ql_four_port_swap_basis(ql_four_port_from_matrix(s));
}

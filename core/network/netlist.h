/* A circuit of R, L, C, K and linear controlled sources between numbered nodes. Node 0 is earth. */
#pragma once

#include "core/network/gain.h"
#include "core/network/modal.h"

/* Nodes and inductors together. */
#define QL_MAX_UNKNOWNS 50000

typedef struct {
    char kind;    /* 'R', 'L', 'C' or 'K' */
    int a, b;     /* nodes; for 'K', the indices of two inductors */
    int dm_sense; /* 1 or -1 for an inductor that a DM current passes forwards or backwards; else 0 */
    double value; /* ohm, henry, farad, or the coupling factor */
} QlElement;

/* `value` times the gain times what it senses. */
typedef struct {
    /* It adds to the voltage along the element `branch`; or with -1, it is a current from node a to node b. */
    int branch, a, b;
    /* It senses the current in the element `sensed`; or with -1, the voltage from node c to node d. */
    int sensed, c, d;
    double value;
    QlGain gain;
} QlControl;

typedef struct QlPattern QlPattern;

typedef struct {
    GArray *elements;
    GArray *controls;   /* QlControl. The elements that they name are inductors, or resistors of 0 ohm. */
    QlSpan span;        /* where its tables have data */
    QlPattern *pattern; /* the solver's own, from the first solve on; after that only the ports may change */
    int nodes;          /* earth included */
    int ports[4];       /* the nodes of device L, device N, mains L and mains N */
} QlNetlist;

QL_DECLARE_SHARED(QlNetlist, ql_netlist)

QlNetlist *ql_netlist_new(void);

static inline int ql_netlist_add_node(QlNetlist *netlist)
{
    return netlist->nodes++;
}

/* Returns the element's index. */
int ql_netlist_add(QlNetlist *netlist, char kind, int a, int b, double value);

int ql_netlist_unknowns(const QlNetlist *netlist);

/* Whether no current can draw more energy from the coupled inductors than went into them. */
bool ql_netlist_couplings_are_possible(const QlNetlist *netlist);

void ql_pattern_free(QlPattern *pattern);

/* The single-ended S-parameters between the ports, by rows. NAN if the circuit has no solution. */
void ql_netlist_scatter(const QlNetlist *netlist, double hz, QlComplex s[16]);
/* The modal S-parameters between the ports, by modified nodal analysis. NAN if the circuit has no solution. */
QlFourPort ql_netlist_solve(const QlNetlist *netlist, double hz);

#define ql_netlist_element(netlist, index) (&g_array_index((netlist)->elements, QlElement, index))

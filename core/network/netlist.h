/* A circuit of R, L, C and K between numbered nodes. Node 0 is earth. */
#pragma once

#include "core/network/modal.h"

/* Nodes and inductors together. */
#define QL_MAX_UNKNOWNS 300

typedef struct {
    char kind;    /* 'R', 'L', 'C' or 'K' */
    int a, b;     /* nodes; for 'K', the indices of two inductors */
    int dm_sense; /* 1 or -1 for an inductor that a DM current passes forwards or backwards; else 0 */
    double value; /* ohm, henry, farad, or the coupling factor */
} QlElement;

typedef struct {
    GArray *elements;
    int nodes;    /* earth included */
    int ports[4]; /* the nodes of device L, device N, mains L and mains N */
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

/* The modal S-parameters between the ports, by modified nodal analysis. NAN if the circuit has no solution. */
QlFourPort ql_netlist_solve(const QlNetlist *netlist, double hz);

#define ql_netlist_element(netlist, index) (&g_array_index((netlist)->elements, QlElement, index))

/* A circuit of R, L, C and K between numbered nodes. Node 0 is earth. */
#pragma once

#include "core/base.h"

typedef struct {
    char kind;    /* 'R', 'L', 'C' or 'K' */
    int a, b;     /* nodes; for 'K', the indices of two inductors */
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

#define ql_netlist_element(netlist, index) (&g_array_index((netlist)->elements, QlElement, index))

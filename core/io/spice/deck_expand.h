/* Turns a subcircuit, with those that it calls and its parameters, into a flat netlist. */
#pragma once

#include "core/io/spice/deck.h"
#include "core/network/netlist.h"

/* A node's name, which the deck owns, and the card that first has it. */
typedef struct {
    const char *name;
    const QlCard *card;
} QlNodeUse;

/* What was noticed on the way. */
typedef struct {
    QlNodeUse loose_end; /* a node that only one element reaches, or a NULL name */
    bool depends_on_bias, depends_on_dialect;
} QlExpansion;

/* Looks in `within`, then outwards. NULL if there is no such subcircuit. */
const QlDefinition *ql_definition_find(const QlDefinition *within, const char *name);

/* Adds a top-level definition to `netlist`, with its pins on the nodes `pins`. */
bool ql_deck_expand(const QlDefinition *definition, const int *pins, QlNetlist *netlist, QlExpansion *found,
                    GError **error);

/* Turns a subcircuit, with those that it calls and its parameters, into a flat netlist. */
#pragma once

#include "core/io/deck.h"
#include "core/network/netlist.h"

/* A node's name, which the deck owns, and the line that first has it. */
typedef struct {
    const char *name;
    size_t line;
} QlNodeUse;

/* Looks in `within`, then outwards. NULL if there is no such subcircuit. */
const QlDefinition *ql_definition_find(const QlDefinition *within, const char *name);

/*
 * Adds a top-level definition to `netlist`, with its pins on the nodes `pins`. `loose_end` gets a node that
 * only one element reaches, or a NULL name.
 */
bool ql_deck_expand(const QlFile *file, const QlDefinition *definition, const int *pins, QlNetlist *netlist,
                    QlNodeUse *loose_end, GError **error);

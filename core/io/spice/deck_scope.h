/* What the files that expand a deck share. */
#pragma once

#include "core/io/spice/deck_expand.h"
#include "core/io/spice/expression.h"

typedef struct {
    const QlDefinition *deck;
    QlNetlist *netlist;
    QlExpansion *found;
    GHashTable *globals; /* the nodes of .global cards; 0 until first used */
    GArray *nodes;       /* QlNodeUse, by node */
    const QlCard *card;  /* the one being read */
    GArray *probes;      /* QlControl with what each senses, while a source's expression is read; else NULL */
    int steps, depth;    /* against subcircuits and parameters that refer to themselves */
} QlDeckBuilder;

/* One instance of a definition. */
typedef struct QlScope QlScope;

struct QlScope {
    QlDeckBuilder *builder;
    const QlDefinition *definition;
    const QlCard *call; /* may be NULL */
    QlScope *caller;
    double copies; /* in parallel */
    GHashTable *nodes;
    GHashTable *branches; /* from the name of an inductor or a voltage source to its element, plus 1 */
};

#define ql_fail_card(card, error, ...) ql_fail_at(error, (card)->path, (card)->line, __VA_ARGS__)

int ql_scope_node(QlScope *scope, const char *name);
/* The nearest card with that keyword, such as ".model", whose second word is `name`, up to any bracket; or
 * NULL. */
const QlCard *ql_scope_find_card(const QlScope *scope, const char *keyword, const char *name);
/* A `text` of NULL leaves the value as it is. These name the card in their errors. */
bool ql_scope_evaluate(QlScope *scope, const QlCard *card, const char *text, double *value, GError **error);
QlFormula *ql_scope_compile(QlScope *scope, const QlCard *card, const char *text, bool has_s, GError **error);

/* Whether the card is an E, F, G, H or B source that sets a voltage, and so has a current of its own. */
bool ql_card_sets_voltage(const QlCard *card);
/* Once all branches of the scope exist. */
bool ql_scope_add_source(QlScope *scope, const QlCard *card, GError **error);
/* A transmission line: T or O. */
bool ql_scope_add_line(QlScope *scope, const QlCard *card, GError **error);

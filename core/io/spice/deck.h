/* A SPICE file as cards and subcircuit definitions, in lower case and without comments. */
#pragma once

#include "core/model/file.h"

#define QL_MAX_NETLIST_BYTES (16 << 20)

typedef struct {
    const char *path; /* of its file; interned */
    size_t line;
    GPtrArray *tokens;       /* all, with each = as one */
    GPtrArray *words;        /* up to the first assignment */
    GHashTable *assignments; /* name to expression */
} QlCard;

typedef struct QlDefinition QlDefinition;

/* A subcircuit, or the file as a whole. */
struct QlDefinition {
    QlCard *head; /* the .subckt card, whose assignments take in those of the .param cards */
    GPtrArray *cards;
    GPtrArray *directives; /* QlCard: .func and .model */
    GPtrArray *inner;      /* QlDefinition */
    const QlDefinition *outer;
    /* Of one at the top level. */
    char *name;        /* as it is spelt */
    GString *comments; /* the lines of them above it and inside it */
    /* Of the file as a whole. */
    bool is_ltspice_or_pspice;
    char *missing; /* the first file that it includes and that was not found; may be NULL */
};

/*
 * A new deck with all that the file includes from its own folder. `included`, an array of shared QlFile, may
 * hold copies to use instead, and gets each file that had to be loaded.
 */
QlDefinition *ql_deck_read(const QlFile *file, GPtrArray *included, GError **error);
void ql_definition_free(void *definition);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlDefinition, ql_definition_free)

/* The new text of a library that holds this top-level definition and all that it needs, and nothing else. */
char *ql_deck_excerpt(const QlDefinition *definition);

/* Its tokens from `first` on, each behind a blank, as a new text. */
char *ql_card_text(const QlCard *card, guint first);

/* "" beyond the last. */
static inline const char *ql_card_word(const QlCard *card, guint index)
{
    return index < card->words->len ? card->words->pdata[index] : "";
}

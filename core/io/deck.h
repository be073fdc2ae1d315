/* A SPICE file as cards and subcircuit definitions, in lower case and without comments. */
#pragma once

#include "core/model/file.h"

typedef struct {
    size_t line;
    GPtrArray *words;        /* up to the first assignment */
    GHashTable *assignments; /* name to expression */
} QlCard;

typedef struct QlDefinition QlDefinition;

/* A subcircuit, or the file as a whole. */
struct QlDefinition {
    QlCard *head; /* the .subckt card, whose assignments take in those of the .param cards */
    GPtrArray *cards;
    GPtrArray *inner; /* QlDefinition */
    const QlDefinition *outer;
};

QlDefinition *ql_deck_read(const QlFile *file, GError **error);
void ql_definition_free(void *definition);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlDefinition, ql_definition_free)

/* "" beyond the last. */
static inline const char *ql_card_word(const QlCard *card, guint index)
{
    return index < card->words->len ? card->words->pdata[index] : "";
}

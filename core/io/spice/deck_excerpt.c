#include "core/io/spice/deck_expand.h"

#include <stdlib.h>

static void write_words(GString *text, const GPtrArray *words)
{
    for (guint i = 0; i < words->len; i++)
        g_string_append_c(g_string_append(text, words->pdata[i]), i + 1 < words->len ? ' ' : '\n');
}

static void write_cards(GString *text, const GPtrArray *cards)
{
    for (guint i = 0; i < cards->len; i++)
        write_words(text, ((const QlCard *)cards->pdata[i])->tokens);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* With `written`, only those that the text mentions and that are not in there yet. */
static void write_parameters(GString *text, GHashTable *assignments, GHashTable *written)
{
    guint count = 0;
    g_autofree void **names = g_hash_table_get_keys_as_array(assignments, &count);
    qsort(names, count, sizeof *names, compare_names);
    for (guint i = 0; i < count; i++)
        if (!written || (strstr(text->str, names[i]) && g_hash_table_add(written, names[i])))
            g_string_append_printf(text, ".param %s =%s\n", (char *)names[i],
                                   (char *)g_hash_table_lookup(assignments, names[i]));
}

/* Adds the top-level definitions that it calls to `needed`. */
static void write_definition(GString *text, const QlDefinition *definition, GPtrArray *needed)
{
    write_words(text, definition->head->words);
    write_parameters(text, definition->head->assignments, NULL);
    write_cards(text, definition->directives);
    for (guint i = 0; i < definition->inner->len; i++)
        write_definition(text, definition->inner->pdata[i], needed);
    write_cards(text, definition->cards);
    g_string_append(text, ".ends\n");
    for (guint i = 0; i < definition->cards->len; i++) {
        const QlCard *card = definition->cards->pdata[i];
        const QlDefinition *called =
            *ql_card_word(card, 0) == 'x'
                ? ql_definition_find(definition, ql_card_word(card, card->words->len - 1))
                : NULL;
        if (called && !called->outer->outer && !g_ptr_array_find(needed, called, NULL))
            g_ptr_array_add(needed, (void *)called);
    }
}

static void write_mentioned(GString *text, const QlDefinition *deck, GHashTable *written)
{
    write_parameters(text, deck->head->assignments, written);
    for (guint i = 0; i < deck->directives->len; i++) {
        QlCard *card = deck->directives->pdata[i];
        const char *second = card->tokens->len > 1 ? card->tokens->pdata[1] : "";
        g_autofree char *name = g_strndup(second, strcspn(second, "("));
        if (strstr(text->str, name) && g_hash_table_add(written, card))
            write_words(text, card->tokens);
    }
}

char *ql_deck_excerpt(const QlDefinition *definition)
{
    g_return_val_if_fail(definition && definition->outer && !definition->outer->outer, NULL);
    const QlDefinition *deck = definition->outer;
    GString *text = g_string_new(deck->is_ltspice_or_pspice ? "* LTspice or PSpice\n" : "");
    g_autoptr(GPtrArray) needed = g_ptr_array_new();
    g_autoptr(GHashTable) written = g_hash_table_new(NULL, NULL);
    g_string_append(text, definition->comments->str);
    g_ptr_array_add(needed, (void *)definition);
    for (guint i = 0; i < needed->len; i++)
        write_definition(text, needed->pdata[i], needed);
    for (guint i = 0; i < deck->cards->len; i++)
        if (strcmp(ql_card_word(deck->cards->pdata[i], 0), ".global") == 0)
            write_words(text, ((const QlCard *)deck->cards->pdata[i])->tokens);
    for (size_t length = 0; length < text->len;) {
        length = text->len;
        write_mentioned(text, deck, written);
    }
    return g_string_free(text, FALSE);
}

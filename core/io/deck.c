#include "core/io/deck.h"

#include "core/io/text.h"

enum {
    DEEPEST = 32
};

static void free_card(void *data)
{
    QlCard *card = data;
    g_ptr_array_unref(card->words);
    g_hash_table_unref(card->assignments);
    g_free(card);
}

/* Splits at blanks and commas outside brackets and quotes; '=' is a word of its own. */
static GPtrArray *split(const char *text)
{
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    for (const char *at = text; *(at += strspn(at, " \t,"));) {
        const char *start = at;
        bool quoted = false;
        for (int depth = 0; *at && (depth > 0 || quoted || !strchr(" \t,=", *at)); at++) {
            depth += (*at == '{' || *at == '(') - (*at == '}' || *at == ')');
            quoted ^= *at == '\'';
        }
        at += at == start;
        g_ptr_array_add(words, g_strndup(start, (size_t)(at - start)));
    }
    return words;
}

static QlCard *new_card(const char *text, size_t line)
{
    QlCard *card = g_new(QlCard, 1);
    *card = (QlCard){line, g_ptr_array_new_with_free_func(g_free),
                     g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    g_autoptr(GPtrArray) words = split(text);
    const char *name = NULL;
    for (guint i = 0; i < words->len; i++) {
        const char *word = words->pdata[i];
        if (i + 1 < words->len && strcmp(words->pdata[i + 1], "=") == 0) {
            name = g_str_has_prefix(word, "params:") ? word + strlen("params:") : word;
            g_hash_table_insert(card->assignments, g_strdup(name), g_strdup(""));
            i++;
        } else if (name && strcmp(word, "noiseless") != 0) {
            g_hash_table_insert(card->assignments, g_strdup(name),
                                g_strconcat(g_hash_table_lookup(card->assignments, name), " ", word, NULL));
        } else if (strcmp(word, "params:") != 0 && strcmp(word, "noiseless") != 0) {
            g_ptr_array_add(card->words, g_strdup(word));
        }
    }
    return card;
}

static QlDefinition *new_definition(QlCard *head, const QlDefinition *outer)
{
    QlDefinition *definition = g_new(QlDefinition, 1);
    *definition = (QlDefinition){head, g_ptr_array_new_with_free_func(free_card),
                                 g_ptr_array_new_with_free_func(ql_definition_free), outer};
    return definition;
}

void ql_definition_free(void *definition)
{
    QlDefinition *self = definition;
    free_card(self->head);
    g_ptr_array_unref(self->cards);
    g_ptr_array_unref(self->inner);
    g_free(self);
}

/* Takes the card, and returns the definition that is open behind it. */
static QlDefinition *file_card(QlDefinition *open, QlCard *card)
{
    const char *keyword = ql_card_word(card, 0);
    if (strcmp(keyword, ".subckt") == 0) {
        g_ptr_array_add(open->inner, new_definition(card, open));
        return open->inner->pdata[open->inner->len - 1];
    }
    bool ends = strcmp(keyword, ".ends") == 0 && open->outer;
    if (!ends && strcmp(keyword, ".param") != 0 && strcmp(keyword, ".params") != 0) {
        g_ptr_array_add(open->cards, card);
        return open;
    }
    GHashTableIter entries;
    g_hash_table_iter_init(&entries, card->assignments);
    for (void *name, *value; g_hash_table_iter_next(&entries, &name, &value); g_hash_table_iter_steal(&entries))
        g_hash_table_insert(open->head->assignments, name, value);
    free_card(card);
    return ends ? (QlDefinition *)open->outer : open;
}

static const char *without_comment(char *line)
{
    line[strcspn(line, ";")] = '\0';
    for (char *at = line; *at; at++)
        if ((at == line || g_ascii_isspace(at[-1])) &&
            ((*at == '$' && (!at[1] || g_ascii_isspace(at[1]))) || (*at == '/' && at[1] == '/')))
            at[0] = at[at[1] != '\0'] = '\0';
    g_strstrip(line);
    return *line == '*' ? "" : line;
}

QlDefinition *ql_deck_read(const QlFile *file, GError **error)
{
    enum {
        LONGEST_CARD = 16384
    };
    g_autoptr(GString) text = ql_text_decode(file, error);
    if (!text)
        return NULL;
    g_auto(GStrv) lines = g_strsplit(g_string_append(g_string_ascii_down(text), "\n.end")->str, "\n", -1);
    g_autoptr(QlDefinition) deck = new_definition(new_card("", 0), NULL);
    g_autoptr(GString) card = g_string_new(NULL);
    QlDefinition *open = deck;

    for (size_t i = 0, first_line = 0; lines[i]; i++) {
        const char *line = without_comment(lines[i]);
        if (*line && *line != '+') {
            open = card->len ? file_card(open, new_card(card->str, first_line)) : open;
            g_string_truncate(card, 0);
            first_line = i + 1;
        }
        if (*line)
            g_string_append(g_string_append_c(card, ' '), line + (*line == '+'));
        int depth = 0;
        for (const QlDefinition *each = open; each; each = each->outer)
            depth++;
        if (depth > DEEPEST || card->len > LONGEST_CARD) {
            (void)ql_fail_at(error, file->path, first_line,
                             _("the line is too long, or the subcircuits nest too deeply"));
            return NULL;
        }
    }
    if (open != deck) {
        (void)ql_fail_at(error, file->path, open->head->line, _("this subcircuit has no .ends"));
        return NULL;
    }
    return g_steal_pointer(&deck);
}

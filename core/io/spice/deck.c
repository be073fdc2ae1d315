#include "core/io/spice/deck.h"

#include "core/io/text.h"

enum {
    DEEPEST = 32,
    MOST_FILES = 64
};

static void free_card(void *data)
{
    QlCard *card = data;
    g_ptr_array_unref(card->tokens);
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
            /* A quote that ends a name, as in P', opens nothing. */
            quoted ^= (*at == '\'' || *at == '"') && (quoted || at == start || !g_ascii_isalnum(at[-1]));
        }
        at += at == start;
        g_ptr_array_add(words, g_strndup(start, (size_t)(at - start)));
    }
    return words;
}

static QlCard *new_card(const char *text, const char *path, size_t line)
{
    QlCard *card = g_new(QlCard, 1);
    *card = (QlCard){.path = path,
                     .line = line,
                     .tokens = split(text),
                     .words = g_ptr_array_new_with_free_func(g_free),
                     .assignments = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    const GPtrArray *tokens = card->tokens;
    g_autoptr(GString) value = g_string_new(NULL);
    const char *name = NULL;
    for (guint i = 0; i <= tokens->len; i++) {
        const char *word = i < tokens->len ? tokens->pdata[i] : NULL;
        if (!word || (i + 1 < tokens->len && strcmp(tokens->pdata[i + 1], "=") == 0)) {
            if (name)
                g_hash_table_insert(card->assignments, g_strdup(name), g_strdup(value->str));
            name = word && g_str_has_prefix(word, "params:") ? word + strlen("params:") : word;
            g_string_truncate(value, 0);
            i++;
        } else if (name && strcmp(word, "noiseless") != 0) {
            g_string_append(g_string_append_c(value, ' '), word);
        } else if (strcmp(word, "params:") != 0 && strcmp(word, "noiseless") != 0) {
            g_ptr_array_add(card->words, g_strdup(word));
        }
    }
    return card;
}

static QlDefinition *new_definition(QlCard *head, const QlDefinition *outer)
{
    QlDefinition *definition = g_new(QlDefinition, 1);
    *definition = (QlDefinition){.head = head,
                                 .cards = g_ptr_array_new_with_free_func(free_card),
                                 .directives = g_ptr_array_new_with_free_func(free_card),
                                 .inner = g_ptr_array_new_with_free_func(ql_definition_free),
                                 .outer = outer,
                                 .comments = g_string_new(NULL)};
    return definition;
}

void ql_definition_free(void *definition)
{
    QlDefinition *self = definition;
    free_card(self->head);
    g_ptr_array_unref(self->cards);
    g_ptr_array_unref(self->directives);
    g_ptr_array_unref(self->inner);
    g_free(self->missing);
    g_free(self->name);
    g_string_free(self->comments, TRUE);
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
        g_ptr_array_add(strcmp(keyword, ".func") == 0 || strcmp(keyword, ".model") == 0 ? open->directives
                                                                                        : open->cards,
                        card);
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
    return line;
}

typedef struct {
    QlDefinition *deck, *open;
    GPtrArray *included;
    GPtrArray *read; /* the name and section of each, so that none is read twice */
} Reader;

static bool read_file(Reader *reader, const QlFile *file, const char *section, GError **error);

/* Makers write the path of their own machine, in either case. Only the name counts, and only this folder. */
static const QlFile *find_included(Reader *reader, const QlFile *beside, const char *path)
{
    g_autofree char *forward = g_strdelimit(g_strdup(path), "\\", '/');
    const char *name = strrchr(forward, '/') ? strrchr(forward, '/') + 1 : forward;
    for (guint i = 0; i < reader->included->len; i++)
        if (g_ascii_strcasecmp(((const QlFile *)reader->included->pdata[i])->name, name) == 0)
            return reader->included->pdata[i];
    g_autoptr(GFile) folder = beside->location ? g_file_get_parent(beside->location) : NULL;
    g_autoptr(GFileEnumerator) entries =
        folder ? g_file_enumerate_children(folder, G_FILE_ATTRIBUTE_STANDARD_NAME, 0, NULL, NULL) : NULL;
    for (GFile *entry; entries && g_file_enumerator_iterate(entries, NULL, &entry, NULL, NULL) && entry;) {
        g_autofree char *base = g_file_get_basename(entry);
        QlFile *file = g_ascii_strcasecmp(base, name) == 0 ? ql_file_load(entry, NULL) : NULL;
        if (file) {
            g_ptr_array_add(reader->included, file);
            return file;
        }
    }
    return NULL;
}

/* One that is missing is no error until something from it is needed. */
static bool include(Reader *reader, const QlFile *file, const QlCard *card, GError **error)
{
    g_autofree char *path = g_strstrip(g_strdelimit(g_strdup(ql_card_word(card, 1)), "\"'", ' '));
    const QlFile *other = g_ascii_strcasecmp(path, file->name) == 0 ? file : find_included(reader, file, path);
    if (!other && !reader->deck->missing)
        reader->deck->missing = g_strdup(path);
    return !other || read_file(reader, other, card->words->len > 2 ? ql_card_word(card, 2) : NULL, error);
}

/* Takes the card. `inside` is the section of the file that it stands in, or NULL. */
static bool take_card(Reader *reader, const QlFile *file, QlCard *card, const char *wanted, char **inside,
                      GError **error)
{
    const char *keyword = ql_card_word(card, 0);
    bool is_lib = strcmp(keyword, ".lib") == 0, is_wanted = g_strcmp0(wanted, *inside) == 0, is_read = true;
    if (is_lib && card->words->len == 2 && !strpbrk(ql_card_word(card, 1), "./\\\"'")) {
        g_free(*inside);
        *inside = g_strdup(ql_card_word(card, 1));
    } else if (strcmp(keyword, ".endl") == 0) {
        g_clear_pointer(inside, g_free);
    } else if (is_wanted && (is_lib || strcmp(keyword, ".include") == 0 || strcmp(keyword, ".inc") == 0)) {
        is_read = include(reader, file, card, error);
    } else if (is_wanted) {
        reader->open = file_card(reader->open, card);
        return true;
    }
    free_card(card);
    return is_read;
}

static bool check_text(Reader *reader, const QlFile *file, const char *text, GError **error)
{
    reader->deck->is_ltspice_or_pspice |= strstr(text, "ltspice") || strstr(text, "pspice") ||
                                          strstr(text, "rser=") ||
                                          g_regex_match_simple("(lt|p)spice", file->name, G_REGEX_CASELESS, 0);
    return !g_regex_match_simple(
               "ltspice encrypted|\\$cdnencstart|^\\.prot(ect)?\\s+freelib|^\\* begin:\\s+([0-9a-f]{2} ){8}",
               text, G_REGEX_MULTILINE, 0) ||
           strstr(text, "\n.subckt") ||
           ql_fail_at(error, file->path, 0,
                      _("this library is encrypted for one simulator; ask its maker for a plain model or for "
                        "S-parameters"));
}

/* The file's own comments wait for the next subcircuit. */
static QlDefinition *outermost(const Reader *reader)
{
    QlDefinition *definition = reader->open;
    while (definition->outer && definition->outer->outer)
        definition = (QlDefinition *)definition->outer;
    return definition;
}

/* For a definition that has just been opened on this line. */
static void name_definition(const Reader *reader, const char *line)
{
    QlDefinition *open = reader->open;
    if (!open->outer || open->outer != reader->deck || open->name)
        return;
    const char *name = ql_card_word(open->head, 1), *rest = line + strspn(line, " \t");
    rest += strcspn(rest, " \t");
    rest += strspn(rest, " \t");
    open->name =
        g_ascii_strncasecmp(rest, name, strlen(name)) == 0 ? g_strndup(rest, strlen(name)) : g_strdup(name);
    g_string_assign(open->comments, reader->deck->comments->str);
    g_string_truncate(reader->deck->comments, 0);
}

static bool read_file(Reader *reader, const QlFile *file, const char *section, GError **error)
{
    guint known = reader->read->len;
    ql_note(reader->read, "%s %s", file->name, section ? section : "");
    if (reader->read->len == known)
        return true;
    if (g_bytes_get_size(file->bytes) > QL_MAX_NETLIST_BYTES || known >= MOST_FILES)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, 0,
                          _("a netlist is at most 16 MiB, and includes at most %d others"), MOST_FILES);
    g_autoptr(GString) text = ql_text_decode(file, error);
    g_auto(GStrv) spelt = text ? g_strsplit(text->str, "\n", -1) : NULL;
    if (!text || !check_text(reader, file, g_string_append(g_string_ascii_down(text), "\n.end")->str, error))
        return false;
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
    g_autoptr(GString) card = g_string_new(NULL);
    g_autofree char *inside = NULL;
    const char *path = g_intern_string(file->path);

    for (size_t i = 0, first_line = 0; lines[i]; i++) {
        bool is_comment = lines[i][strspn(lines[i], " \t")] == '*';
        const char *line = is_comment ? "" : without_comment(lines[i]);
        if ((*line && *line != '+') || g_str_has_prefix(card->str, " .ends")) {
            if (card->len &&
                !take_card(reader, file, new_card(card->str, path, first_line), section, &inside, error))
                return false;
            if (card->len)
                name_definition(reader, spelt[first_line - 1]);
            g_string_truncate(card, 0);
        }
        if (is_comment)
            g_string_append_c(g_string_append(outermost(reader)->comments, lines[i]), '\n');
        if (*line && card->len == 0)
            first_line = i + 1;
        if (*line)
            g_string_append(g_string_append_c(card, ' '), line + (*line == '+'));
        int depth = 0;
        for (const QlDefinition *each = reader->open; each; each = each->outer)
            depth++;
        if (depth > DEEPEST)
            return ql_fail_at(error, file->path, first_line, _("the subcircuits nest more than %d deep"),
                              DEEPEST);
    }
    return true;
}

QlDefinition *ql_deck_read(const QlFile *file, GPtrArray *included, GError **error)
{
    g_return_val_if_fail(file && included, NULL);
    g_autoptr(QlDefinition) deck = new_definition(new_card("", g_intern_string(file->path), 0), NULL);
    g_autoptr(GPtrArray) read = ql_notes_new();
    Reader reader = {.deck = deck, .open = deck, .included = included, .read = read};
    if (!read_file(&reader, file, NULL, error))
        return NULL;
    if (reader.open != deck) {
        (void)ql_fail_at(error, reader.open->head->path, reader.open->head->line,
                         _("this subcircuit has no .ends"));
        return NULL;
    }
    return g_steal_pointer(&deck);
}

char *ql_card_text(const QlCard *card, guint first)
{
    g_return_val_if_fail(card, NULL);
    GString *text = g_string_new(NULL);
    for (guint i = first; i < card->tokens->len; i++)
        g_string_append(g_string_append_c(text, ' '), card->tokens->pdata[i]);
    return g_string_free(text, FALSE);
}

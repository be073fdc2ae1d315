#include "core/project/json.h"

#include "core/io/text.h"

void ql_json_free(QlJson *json)
{
    if (!json)
        return;
    g_free(json->path);
    g_clear_pointer(&json->root, json_node_unref);
    g_hash_table_unref(json->lines);
    g_free(json);
}

/*
 * json-glib recurses without bound, reads numbers as C does, and lets some slips pass or blames a later line.
 * So a scanner checks the grammar before it.
 */
typedef struct {
    const char *at;
    size_t line;
} Scanner;

/* Returns the first character of the next bracket, string or bare word, and steps behind it. */
static char next_token(Scanner *scanner)
{
    for (; *scanner->at && strchr(" \t\n,:", *scanner->at); scanner->at++)
        scanner->line += *scanner->at == '\n';

    char first = *scanner->at;
    if (first == '"') {
        for (scanner->at++; *(scanner->at += strcspn(scanner->at, "\"\\")) == '\\';)
            scanner->at += scanner->at[1] ? 2 : 1;
        scanner->at += *scanner->at != '\0';
    } else if (first) {
        scanner->at += MAX(strcspn(scanner->at, " \t\n,:\"[]{}"), 1);
    }
    return first;
}

/* What is open at each depth: '[' a list, '{' an object that awaits a key, ':' one that awaits a value. */
typedef struct {
    char open[QL_MAX_NESTING + 2];
    int depth;
    bool is_first;
} Grammar;

/* Why a token with these separators before it cannot stand here; NULL if it can. */
static const char *misplacement(Grammar *grammar, char token, const char *separators)
{
    char *open = &grammar->open[grammar->depth];
    bool closes = token == ']' || token == '}', was_first = grammar->is_first;
    grammar->is_first = token == '[' || token == '{';

    if (closes) {
        grammar->depth--;
        if (*open != (token == ']' ? '[' : '{'))
            return _("a bracket does not match, or a value is missing");
        return *separators ? _("there is a comma before a closing bracket") : NULL;
    }
    const char *wanted = *open == ':' ? ":" : was_first ? "" : ",";
    if (strcmp(separators, wanted) != 0)
        return *separators      ? _("a comma or colon is misplaced")
               : *wanted == ':' ? _("a colon is missing")
                                : _("a comma is missing");
    if (*open == '{' && token != '"')
        return _("a key in double quotes is missing");
    *open = *open == '{' ? ':' : *open == ':' ? '{' : *open;
    if (grammar->is_first)
        grammar->open[++grammar->depth] = token;
    return NULL;
}

static bool check_word(const char *word, const Scanner *scanner, const char *path, GError **error)
{
    g_autofree char *text = g_strndup(word, (gsize)MIN(scanner->at - word, 40));
    bool is_number = strspn(word, "0123456789+-.eE") >= (size_t)(scanner->at - word);
    if (is_number && word[*word == '-'] == '0' && g_ascii_isdigit(word[1 + (*word == '-')]))
        return ql_fail_at(error, path, scanner->line, _("%s is not valid JSON; a number has no leading zero"),
                          text);
    if (!is_number && strcmp(text, "true") != 0 && strcmp(text, "false") != 0 && strcmp(text, "null") != 0)
        return ql_fail_at(error, path, scanner->line,
                          _("%s is not valid JSON; text and values with a prefix go in double quotes"), text);
    /* json-glib would wrap it round. */
    if (is_number && strlen(text) > 18 && !strpbrk(text, ".eE"))
        return ql_fail_at(error, path, scanner->line, _("“%.40s” is too large"), text);
    return true;
}

/* json-glib reports many slips at the wrong line, and accepts some. */
static bool check_tokens(const char *text, const char *path, GError **error)
{
    Scanner scanner = {text, 1};
    Grammar grammar = {"[", 0, true};
    for (const char *before = text;; before = scanner.at) {
        char token = next_token(&scanner), separators[3] = "";
        const char *word = before;
        for (; *word && strchr(" \t\n,:", *word); word++)
            if ((*word == ',' || *word == ':') && !separators[1])
                separators[strlen(separators)] = *word;

        if (before == text && token != '{')
            return ql_fail_at(error, path, scanner.line,
                              _("this is not a project: it does not start with “{”"));
        if (!token)
            return grammar.depth == 0 ||
                   ql_fail_at(error, path, scanner.line, _("the file ends before all brackets are closed"));
        if (before > text && grammar.depth == 0)
            return ql_fail_at(error, path, scanner.line, _("there is text after the last closing bracket"));
        if (!strchr("\"[]{}", token) && !check_word(word, &scanner, path, error))
            return false;
        const char *cause = misplacement(&grammar, token, separators);
        if (cause)
            return ql_fail_at(error, path, scanner.line, _("this is not valid JSON (%s)"), cause);
        if (grammar.depth > QL_MAX_NESTING)
            return ql_fail_as(error, QL_ERROR_TOO_LARGE, path, scanner.line,
                              _("brackets are nested deeper than the limit of %d"), QL_MAX_NESTING);
    }
}

/* Follows the parser, for the line of each value and for keys that come twice. */
typedef struct {
    QlJson *json;
    GArray *open;       /* Container */
    size_t closed_line; /* where the container began that was closed last */
    GError *error;
} Watcher;

typedef struct {
    size_t line;
    guint members;
} Container;

static void on_open(JsonParser *parser, Watcher *watcher)
{
    g_array_append_vals(watcher->open, &(Container){.line = json_parser_get_current_line(parser)}, 1);
}

static void on_close(JsonParser *parser, void *container, Watcher *watcher)
{
    watcher->closed_line = g_array_index(watcher->open, Container, watcher->open->len - 1).line;
    g_array_set_size(watcher->open, watcher->open->len - 1);
}

static size_t note_line(JsonParser *parser, JsonNode *node, const Watcher *watcher)
{
    size_t line = JSON_NODE_HOLDS_OBJECT(node) || JSON_NODE_HOLDS_ARRAY(node)
                      ? watcher->closed_line
                      : json_parser_get_current_line(parser);
    g_hash_table_insert(watcher->json->lines, node, GSIZE_TO_POINTER(line));
    return line;
}

static void on_member(JsonParser *parser, JsonObject *object, const char *key, Watcher *watcher)
{
    size_t line = note_line(parser, json_object_get_member(object, key), watcher);
    if (++g_array_index(watcher->open, Container, watcher->open->len - 1).members >
            json_object_get_size(object) &&
        !watcher->error)
        (void)ql_fail_at(&watcher->error, watcher->json->path, line, _("the key “%.60s” is given twice"), key);
}

static void on_element(JsonParser *parser, JsonArray *array, int index, Watcher *watcher)
{
    note_line(parser, json_array_get_element(array, json_array_get_length(array) - 1), watcher);
}

/* The parser's message starts with a position of its own: "<data>:3:14: Parse error: ...". */
static bool fail_to_parse(const char *path, const GError *cause, GError **error)
{
    const char *position = strchr(cause->message, ':'), *reason = strstr(cause->message, ": ");
    size_t line = position ? g_ascii_strtoull(position + 1, NULL, 10) : 0;
    return ql_fail_at(error, path, line, _("this is not valid JSON (%s)"),
                      reason ? reason + 2 : cause->message);
}

QlJson *ql_json_parse(const QlFile *file, GError **error)
{
    g_autoptr(GString) text = ql_text_decode(file, error);
    if (!text || !check_tokens(text->str, file->path, error))
        return NULL;

    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(QlJson) json = g_new(QlJson, 1);
    *json = (QlJson){.path = g_strdup(file->path), .lines = g_hash_table_new(NULL, NULL)};
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(Container));
    Watcher watcher = {.json = json, .open = open};
    g_object_connect(parser, "signal::object-start", on_open, &watcher, "signal::array-start", on_open,
                     &watcher, "signal::object-end", on_close, &watcher, "signal::array-end", on_close,
                     &watcher, "signal::object-member", on_member, &watcher, "signal::array-element",
                     on_element, &watcher, NULL);
    g_autoptr(GError) cause = NULL;
    if (!json_parser_load_from_data(parser, text->str, (gssize)text->len, &cause) && !watcher.error)
        fail_to_parse(file->path, cause, &watcher.error);
    if (watcher.error) {
        g_propagate_error(error, watcher.error);
        return NULL;
    }
    json->root = json_parser_steal_root(parser);
    return g_steal_pointer(&json);
}

static QlValue child(QlValue parent, JsonNode *node, const char *key)
{
    size_t line = node ? GPOINTER_TO_SIZE(g_hash_table_lookup(parent.json->lines, node)) : 0;
    return (QlValue){parent.json, node, key, line ? line : parent.line};
}

QlValue ql_json_root(const QlJson *json)
{
    return child((QlValue){json, .line = 1}, json->root, "");
}

QlValue ql_value_member(QlValue object, const char *key)
{
    return child(object,
                 ql_value_is(object, JSON_NODE_OBJECT)
                     ? json_object_get_member(json_node_get_object(object.node), key)
                     : NULL,
                 key);
}

QlValue ql_value_element(QlValue array, guint index)
{
    return child(array, json_array_get_element(json_node_get_array(array.node), index), array.key);
}

guint ql_value_length(QlValue array)
{
    return ql_value_is(array, JSON_NODE_ARRAY) ? json_array_get_length(json_node_get_array(array.node)) : 0;
}

bool ql_value_blame(QlValue value, GError **error)
{
    g_prefix_error(error, "%s:%zu: “%s”: ", value.json->path, value.line, value.key);
    return false;
}

bool ql_value_require(QlValue value, GError **error)
{
    return ql_value_is_set(value) || ql_value_fail(value, error, _("the key “%s” is missing"), value.key);
}

bool ql_value_object(QlValue value, const char *keys, GError **error)
{
    if (!ql_value_require(value, error))
        return false;
    if (!ql_value_is(value, JSON_NODE_OBJECT))
        return ql_value_fail(value, error, _("“%s” has to be an object in braces"), value.key);
    if (!keys)
        return true;

    g_auto(GStrv) allowed = g_strsplit(keys, " ", -1);
    g_autoptr(GList) members = json_object_get_members(json_node_get_object(value.node));
    for (GList *member = members; member; member = member->next) {
        if (!g_strv_contains((const char *const *)allowed, member->data)) {
            g_autofree char *list = g_strjoinv(", ", allowed);
            return ql_value_fail(ql_value_member(value, member->data), error,
                                 _("unknown key “%.60s”; the keys here are %s"), (char *)member->data, list);
        }
    }
    return true;
}

bool ql_value_array(QlValue value, guint most, GError **error)
{
    if (ql_value_is_set(value) && !ql_value_is(value, JSON_NODE_ARRAY))
        return ql_value_fail(value, error, _("“%s” has to be a list in square brackets"), value.key);
    return ql_value_length(value) <= most ||
           ql_fail_as(error, QL_ERROR_TOO_LARGE, value.json->path, value.line,
                      _("“%s” has more than the limit of %u entries"), value.key, most);
}

static bool holds(QlValue value, GType type)
{
    return ql_value_is(value, JSON_NODE_VALUE) && json_node_get_value_type(value.node) == type;
}

bool ql_value_string(QlValue value, const char **text, GError **error)
{
    if (!ql_value_is_set(value))
        return true;
    if (!holds(value, G_TYPE_STRING) || !g_utf8_validate(json_node_get_string(value.node), -1, NULL))
        return ql_value_fail(value, error, _("“%s” has to be text in quotes"), value.key);
    *text = json_node_get_string(value.node);
    return true;
}

bool ql_value_boolean(QlValue value, bool *flag, GError **error)
{
    if (!ql_value_is_set(value))
        return true;
    if (!holds(value, G_TYPE_BOOLEAN))
        return ql_value_fail(value, error, _("“%s” has to be true or false"), value.key);
    *flag = json_node_get_boolean(value.node);
    return true;
}

bool ql_value_number(QlValue value, const char *unit, double *number, GError **error)
{
    if (!ql_value_is_set(value))
        return true;
    if (holds(value, G_TYPE_STRING))
        return ql_si_parse(json_node_get_string(value.node), unit, number, error) ||
               ql_value_blame(value, error);
    if ((!holds(value, G_TYPE_DOUBLE) && !holds(value, G_TYPE_INT64)) ||
        !isfinite(json_node_get_double(value.node)))
        return ql_value_fail(value, error, _("“%s” has to be a number"), value.key);
    *number = json_node_get_double(value.node);
    return true;
}

bool ql_value_integer(QlValue value, int least, int most, int *number, GError **error)
{
    double read = NAN;
    if (!ql_value_number(value, "", &read, error))
        return false;
    if (isnan(read))
        return true;
    if (read != floor(read) || read < least || read > most)
        return ql_value_fail(value, error, _("“%s” has to be a whole number from %d to %d"), value.key, least,
                             most);
    *number = (int)read;
    return true;
}

bool ql_value_param(QlValue value, const QlParam *param, double *number, GError **error)
{
    const char *key = NULL;
    if (param->scale == QL_SCALE_CHOICE)
        return ql_value_string(value, &key, error) &&
               (!key || ql_param_parse(param, key, number, error) || ql_value_blame(value, error));
    return ql_value_number(value, param->unit, number, error) &&
           (ql_param_check(param, *number, error) || ql_value_blame(value, error));
}

bool ql_value_choice(QlValue value, const char *const *choices, int *choice, GError **error)
{
    const char *text = NULL;
    if (!ql_value_string(value, &text, error))
        return false;
    if (text && ql_name_index(choices, text) < 0) {
        g_autofree char *list = g_strjoinv(", ", (GStrv)choices + (**choices == '\0'));
        return ql_value_fail(value, error, _("unknown %s “%.60s”; the choices are %s"), value.key, text, list);
    }
    *choice = text ? ql_name_index(choices, text) : *choice;
    return true;
}

static JsonBuilder *named(JsonBuilder *builder, const char *key)
{
    return key ? json_builder_set_member_name(builder, key) : builder;
}

void ql_json_add_string(JsonBuilder *builder, const char *key, const char *text)
{
    json_builder_add_string_value(named(builder, key), text);
}

void ql_json_add_integer(JsonBuilder *builder, const char *key, gint64 number)
{
    json_builder_add_int_value(named(builder, key), number);
}

void ql_json_add_flag(JsonBuilder *builder, const char *key, bool flag)
{
    if (flag)
        json_builder_add_boolean_value(named(builder, key), TRUE);
}

void ql_json_add_number(JsonBuilder *builder, const char *key, double number)
{
    if (number == floor(number) && fabs(number) < 1000) {
        ql_json_add_integer(builder, key, (gint64)number);
        return;
    }
    /* As a JSON number, json-glib would write 0.995 with seventeen digits. */
    QlText plain = ql_general(number, 15);
    bool reads_well = fabs(number) >= 0.1 && fabs(number) < 1 && g_ascii_strtod(plain.text, NULL) == number;
    ql_json_add_string(builder, key, reads_well ? plain.text : ql_si_exact(number).text);
}

void ql_json_begin_object(JsonBuilder *builder, const char *key)
{
    json_builder_begin_object(named(builder, key));
}

void ql_json_begin_array(JsonBuilder *builder, const char *key)
{
    json_builder_begin_array(named(builder, key));
}

char *ql_json_finish(JsonBuilder *builder)
{
    g_autoptr(JsonNode) root = json_builder_get_root(builder);
    g_autofree char *text = json_to_string(root, TRUE);
    return g_strconcat(text, "\n", NULL);
}

void ql_json_add_param(JsonBuilder *builder, const QlParam *param, double value)
{
    if (param->scale == QL_SCALE_CHOICE)
        ql_json_add_string(builder, param->key, param->choices[(int)value].key);
    else
        ql_json_add_number(builder, param->key, value);
}

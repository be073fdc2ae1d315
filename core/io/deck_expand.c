#include "core/io/deck_expand.h"

#include "core/io/expression.h"

enum {
    DEEPEST = 32,
    MOST_STEPS = 100000,
    MOST_ELEMENTS = 20000
};

typedef struct {
    const QlFile *file;
    QlNetlist *netlist;
    GHashTable *globals; /* the nodes of .global cards; 0 until first used */
    GArray *nodes;       /* QlNodeUse, by node */
    const QlCard *card;  /* the one being read */
    int steps, depth;    /* against subcircuits and parameters that refer to themselves */
} Builder;

/* One instance of a definition. */
typedef struct Scope Scope;

struct Scope {
    Builder *builder;
    const QlDefinition *definition;
    const QlCard *call; /* may be NULL */
    Scope *caller;
    double copies; /* in parallel */
    GHashTable *nodes, *inductors;
};

static bool look_up(const char *name, void *data, double *value, GError **error)
{
    Builder *builder = ((Scope *)data)->builder;
    for (Scope *scope = data; scope; scope = scope->caller) {
        const char *given = scope->call ? g_hash_table_lookup(scope->call->assignments, name) : NULL;
        const char *text = given ? given : g_hash_table_lookup(scope->definition->head->assignments, name);
        if (!text)
            continue;
        if (++builder->steps > MOST_STEPS || builder->depth > 4 * DEEPEST)
            return ql_fail(error, _("the parameter “%.40s” depends on itself"), name);
        builder->depth++;
        bool known = ql_expression_evaluate(text, look_up, given ? scope->caller : scope, value, error);
        builder->depth--;
        return known;
    }
    return ql_fail(error, _("the parameter “%.40s” is not defined"), name);
}

#define fail_card(scope, card, error, ...) \
    ql_fail_at(error, (scope)->builder->file->path, (card)->line, __VA_ARGS__)

static bool evaluate(Scope *scope, const QlCard *card, const char *text, double *value, GError **error)
{
    g_autoptr(GError) cause = NULL;
    return !text || ql_expression_evaluate(text, look_up, scope, value, &cause) ||
           fail_card(scope, card, error, "%.40s: %s", ql_card_word(card, 0), cause->message);
}

static bool is_earth(const char *node)
{
    return strcmp(node, "0") == 0 || strcmp(node, "gnd") == 0;
}

static int node_of(Scope *scope, const char *name)
{
    Builder *builder = scope->builder;
    bool is_global = g_hash_table_contains(builder->globals, name) || g_str_has_prefix(name, "$g_");
    GHashTable *nodes =
        is_global && !g_hash_table_contains(scope->nodes, name) ? builder->globals : scope->nodes;
    int node = GPOINTER_TO_INT(g_hash_table_lookup(nodes, name));
    if (node > 0 || is_earth(name) || g_hash_table_contains(scope->nodes, name))
        return node;
    node = ql_netlist_add_node(builder->netlist);
    g_hash_table_insert(nodes, (void *)name, GINT_TO_POINTER(node));
    g_array_set_size(builder->nodes, (guint)node + 1);
    g_array_index(builder->nodes, QlNodeUse, node) = (QlNodeUse){name, builder->card->line};
    return node;
}

/* With LTspice's parasitics. */
static bool add_passive(Scope *scope, const QlCard *card, GError **error)
{
    enum {
        SERIES_R,
        SERIES_L,
        PARALLEL_R,
        PARALLEL_C,
        MULTIPLE,
        EXTRAS
    };
    static const char *const extra_keys[] = {"rser", "lser", "rpar", "cpar", "m",    "ic", "tc",
                                             "tc1",  "tc2",  "temp", "ipk",  "irms", "v",  "mfg",
                                             "pn",   "type", "tol",  "pwr",  NULL};
    const char *name = ql_card_word(card, 0), own_key[] = {*name, '\0'};
    const char *text = card->words->len == 4   ? ql_card_word(card, 3)
                       : card->words->len == 3 ? g_hash_table_lookup(card->assignments, own_key)
                                               : NULL;
    double value = 0, extras[EXTRAS] = {[MULTIPLE] = 1};
    if (!text)
        return fail_card(scope, card, error, _("%.40s needs two nodes and one value; models are not supported"),
                         name);
    g_autofree const char **keys = (const char **)g_hash_table_get_keys_as_array(card->assignments, NULL);
    for (size_t i = 0; keys[i]; i++) {
        int extra = ql_name_index(extra_keys, keys[i]);
        if (extra < 0 && strcmp(keys[i], own_key) != 0)
            return fail_card(scope, card, error, _("%.40s: “%.40s” is not supported"), name, keys[i]);
        if (extra >= 0 && extra < EXTRAS &&
            !evaluate(scope, card, g_hash_table_lookup(card->assignments, keys[i]), &extras[extra], error))
            return false;
    }
    if (!evaluate(scope, card, text, &value, error))
        return false;
    if (extras[MULTIPLE] <= 0)
        return fail_card(scope, card, error, _("%.40s: “%.40s” is not supported"), name, "m <= 0");

    GHashTable *given = card->assignments;
    if (g_hash_table_contains(given, "temp") &&
        (g_hash_table_contains(given, "tc") || g_hash_table_contains(given, "tc1") ||
         g_hash_table_contains(given, "tc2")))
        return fail_card(scope, card, error, _("%.40s: “%.40s” is not supported"), name, "temp");

    QlNetlist *netlist = scope->builder->netlist;
    double m = extras[MULTIPLE] * scope->copies;
    int a = node_of(scope, ql_card_word(card, 1)), b = node_of(scope, ql_card_word(card, 2)), from = a;
    for (int i = SERIES_R; i <= PARALLEL_C; i++) {
        int start = i < PARALLEL_R ? from : a;
        if (extras[i] != 0)
            ql_netlist_add(netlist, "RLRC"[i], start,
                           i < PARALLEL_R ? (from = ql_netlist_add_node(netlist)) : b,
                           i == PARALLEL_C ? extras[i] * m : extras[i] / m);
    }
    int index = ql_netlist_add(netlist, g_ascii_toupper(*name), from, b, *name == 'c' ? value * m : value / m);
    if (*name == 'l' && value > 0)
        g_hash_table_insert(scope->inductors, (void *)name, GINT_TO_POINTER(index + 1));
    return true;
}

static bool add_coupling(Scope *scope, const QlCard *card, GError **error)
{
    guint last = card->words->len - 1;
    double k = 0;
    if (last < 3 || last > 64)
        return fail_card(scope, card, error, _("%.40s needs two inductors and a coupling factor"),
                         ql_card_word(card, 0));
    if (!evaluate(scope, card, ql_card_word(card, last), &k, error))
        return false;
    if (fabs(k) > 1)
        return fail_card(scope, card, error, _("%.40s: the coupling factor is beyond 1"),
                         ql_card_word(card, 0));
    int indices[64];
    for (guint i = 1; i < last; i++) {
        if ((indices[i] = GPOINTER_TO_INT(g_hash_table_lookup(scope->inductors, ql_card_word(card, i))) - 1) <
            0)
            return fail_card(scope, card, error, _("there is no inductor %.40s to couple"),
                             ql_card_word(card, i));
        for (guint other = 1; other < i; other++)
            ql_netlist_add(scope->builder->netlist, 'K', indices[other], indices[i], k);
    }
    return true;
}

const QlDefinition *ql_definition_find(const QlDefinition *within, const char *name)
{
    for (; within; within = within->outer)
        for (guint i = 0; i < within->inner->len; i++)
            if (g_ascii_strcasecmp(ql_card_word(((QlDefinition *)within->inner->pdata[i])->head, 1), name) == 0)
                return within->inner->pdata[i];
    return NULL;
}

static bool expand(Scope scope, const int *pins, GError **error);

static bool add_instance(Scope *scope, const QlCard *card, GError **error)
{
    const char *name = ql_card_word(card, card->words->len - 1);
    const QlDefinition *definition = ql_definition_find(scope->definition, name);
    if (!definition)
        return fail_card(scope, card, error, _("the subcircuit “%.40s” is not in this file"), name);
    if (definition->head->words->len != card->words->len)
        return fail_card(scope, card, error, _("%.40s has the wrong number of pins for “%.40s”"),
                         ql_card_word(card, 0), name);
    double copies = 1;
    if (!g_hash_table_contains(definition->head->assignments, "m") &&
        !evaluate(scope, card, g_hash_table_lookup(card->assignments, "m"), &copies, error))
        return false;
    if (copies <= 0)
        return fail_card(scope, card, error, _("%.40s: “%.40s” is not supported"), name, "m <= 0");
    g_autofree int *pins = g_new0(int, card->words->len);
    for (guint i = 1; i + 1 < card->words->len; i++)
        pins[i - 1] = node_of(scope, ql_card_word(card, i));
    return expand((Scope){scope->builder, definition, card, scope, scope->copies * copies}, pins, error);
}

/* A source of 0 V is the usual way to write a wire. */
static bool is_wire(const QlCard *card)
{
    guint count = card->words->len;
    return *ql_card_word(card, 0) == 'v' && strcmp(ql_card_word(card, count - 1), "0") == 0 &&
           (count == 4 || (count == 5 && strcmp(ql_card_word(card, 3), "dc") == 0));
}

static bool add_card(Scope *scope, const QlCard *card, GError **error)
{
    Builder *builder = scope->builder;
    const char *name = ql_card_word(card, 0);
    builder->card = card;
    if (++builder->steps > MOST_STEPS || builder->depth > DEEPEST ||
        builder->netlist->elements->len > MOST_ELEMENTS)
        return fail_card(scope, card, error, _("the subcircuit is too large, or holds itself"));
    if (*name == 'r' || *name == 'l' || *name == 'c')
        return add_passive(scope, card, error);
    if (*name == 'x' || *name == 'k')
        return (*name == 'x' ? add_instance : add_coupling)(scope, card, error);
    if (!is_wire(card))
        return strcmp(name, ".model") == 0 || strcmp(name, ".backanno") == 0 ||
               fail_card(scope, card, error, _("“%.40s” is not supported; only R, L, C, K and X are"), name);
    int from = node_of(scope, ql_card_word(card, 1));
    ql_netlist_add(builder->netlist, 'R', from, node_of(scope, ql_card_word(card, 2)), 0);
    return true;
}

static bool expand(Scope scope, const int *pins, GError **error)
{
    g_autoptr(GHashTable) nodes = scope.nodes = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) inductors = g_hash_table_new(g_str_hash, g_str_equal);
    scope.inductors = inductors;
    const GPtrArray *cards = scope.definition->cards, *head = scope.definition->head->words;
    for (guint i = 2; i < head->len; i++)
        g_hash_table_insert(nodes, head->pdata[i], GINT_TO_POINTER(pins[i - 2]));
    scope.builder->depth++;
    for (int couplings = 0; couplings < 2; couplings++)
        for (guint i = 0; i < cards->len; i++)
            if ((*ql_card_word(cards->pdata[i], 0) == 'k') == couplings &&
                !add_card(&scope, cards->pdata[i], error))
                return false;
    scope.builder->depth--;
    return true;
}

static void find_globals(const QlDefinition *deck, GHashTable *globals)
{
    for (guint i = 0; i < deck->cards->len; i++) {
        const QlCard *card = deck->cards->pdata[i];
        for (guint k = 1; strcmp(ql_card_word(card, 0), ".global") == 0 && k < card->words->len; k++)
            g_hash_table_insert(globals, card->words->pdata[k], NULL);
    }
}

/* A named node that only one element reaches; NULL if there is none. */
static const QlNodeUse *find_loose_end(const Builder *builder)
{
    g_autofree int *ends = g_new0(int, builder->netlist->nodes);
    for (guint i = 0; i < builder->netlist->elements->len; i++) {
        const QlElement *element = ql_netlist_element(builder->netlist, i);
        if (element->kind != 'K') {
            ends[element->a]++;
            ends[element->b]++;
        }
    }
    for (guint node = 1; node < builder->nodes->len; node++)
        if (ends[node] == 1 && g_array_index(builder->nodes, QlNodeUse, node).name)
            return &g_array_index(builder->nodes, QlNodeUse, node);
    return NULL;
}

bool ql_deck_expand(const QlFile *file, const QlDefinition *definition, const int *pins, QlNetlist *netlist,
                    QlNodeUse *loose_end, GError **error)
{
    g_autoptr(GHashTable) globals = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) uses = g_array_new(FALSE, TRUE, sizeof(QlNodeUse));
    Builder builder = {file, netlist, globals, uses};
    find_globals(definition->outer, globals);
    if (!expand((Scope){&builder, definition, NULL, &(Scope){&builder, definition->outer}, 1}, pins, error))
        return false;
    const QlNodeUse *loose = find_loose_end(&builder);
    *loose_end = loose ? *loose : (QlNodeUse){0};
    return true;
}

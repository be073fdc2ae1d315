#include "core/io/subcircuit.h"

#include "core/io/deck.h"
#include "core/io/expression.h"

enum {
    DEEPEST = 32,
    MOST_STEPS = 100000,
    MOST_ELEMENTS = 20000
};

typedef struct {
    const char *name;
    size_t line;
} NodeUse;

typedef struct {
    const QlFile *file;
    QlNetlist *netlist;
    GHashTable *globals; /* the nodes of .global cards; 0 until first used */
    GArray *nodes;       /* NodeUse, by node */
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
    g_array_index(builder->nodes, NodeUse, node) = (NodeUse){name, builder->card->line};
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

static const QlDefinition *find_definition(const QlDefinition *within, const char *name)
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
    const QlDefinition *definition = find_definition(scope->definition, name);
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

static void note_calls(const QlDefinition *definition, GHashTable *called)
{
    for (guint i = 0; definition->outer && i < definition->cards->len; i++) {
        const QlCard *card = definition->cards->pdata[i];
        if (*ql_card_word(card, 0) == 'x')
            g_hash_table_add(called, (void *)ql_card_word(card, card->words->len - 1));
    }
    for (guint i = 0; i < definition->inner->len; i++)
        note_calls(definition->inner->pdata[i], called);
}

static const QlDefinition *choose(const QlDefinition *deck, const char *name, const QlFile *file,
                                  GError **error)
{
    g_autoptr(GHashTable) called = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) names = g_string_new(NULL);
    const QlDefinition *chosen = name ? find_definition(deck, name) : NULL, *unused = NULL;
    int count = 0;
    note_calls(deck, called);
    for (guint i = 0; i < deck->inner->len; i++) {
        const QlDefinition *each = deck->inner->pdata[i];
        if (deck->inner->len > 1 && g_hash_table_contains(called, ql_card_word(each->head, 1)))
            continue;
        unused = each;
        g_string_append_printf(names, "%s%s", count++ ? ", " : "", ql_card_word(each->head, 1));
    }
    if (chosen || (!name && count == 1))
        return chosen ? chosen : unused;
    if (count == 0)
        (void)ql_fail_at(error, file->path, 0, _("there is no subcircuit in this file"));
    else
        (void)ql_fail_at(error, file->path, 0, _("name one of its subcircuits: %.400s"), names->str);
    return NULL;
}

/* Gives each pin its node: the four ports, or earth. */
static bool place_pins(QlPart *part, const QlCard *head, int *nodes, GError **error)
{
    guint count = head->words->len - MIN(head->words->len, 2);
    g_autoptr(GString) all = g_string_new(NULL);
    bool fits = count >= 4 && g_strv_length(part->pins) == count;
    for (guint i = 0; i < count; i++) {
        int place = ql_name_index((const char *const *)part->pins, ql_card_word(head, i + 2));
        g_string_append_printf(all, " %s", ql_card_word(head, i + 2));
        fits &= place >= 0 && !g_strv_contains((const char *const *)part->pins + place + 1, part->pins[place]);
        nodes[i] = place < 4 ? place + 1 : 0;
    }
    for (int port = 0; port < 4; port++)
        part->netlist->ports[port] = ql_netlist_add_node(part->netlist);
    return fits || ql_fail_at(error, part->file->path, head->line,
                              _("name each pin once, in the order device L, device N, mains L, mains N, earth; "
                                "the pins are:%.200s"),
                              all->str);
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
static const NodeUse *find_loose_end(const Builder *builder)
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
        if (ends[node] == 1 && g_array_index(builder->nodes, NodeUse, node).name)
            return &g_array_index(builder->nodes, NodeUse, node);
    return NULL;
}

/* A broken line looks like a perfect filter. One that is whole passes both modes at the mains frequency. */
static bool check_continuity(QlPart *part, const Builder *builder, const QlCard *head, bool pins_are_named,
                             GError **error)
{
    QlFourPort low = ql_netlist_solve(part->netlist, 50), high = ql_netlist_solve(part->netlist, 1.2345e6);
    const char *path = part->file->path;
    const NodeUse *loose = find_loose_end(builder);
    bool is_whole = cabs(low.s21.a * low.s21.d - low.s21.b * low.s21.c) > 1e-3;
    if (isnan(creal(high.s21.a)))
        return ql_fail_at(error, path, head->line,
                          _("the subcircuit has no solution; it may hold a loop of ideal shorts"));
    if (loose && !is_whole)
        return ql_fail_at(error, path, loose->line, _("the node “%.40s” leads nowhere, and a line is broken"),
                          loose->name);
    if (loose)
        ql_note(part->notes, _("%s: the node “%.40s” leads nowhere."), part->file->name, loose->name);
    return is_whole || (pins_are_named && cabs(low.s21.d) + cabs(high.s21.d) > 1e-9) ||
           ql_fail_at(error, path, head->line,
                      _("no mains current can pass from “%.40s” and “%.40s” to “%.40s” and “%.40s”; name the "
                        "pins in the order device L, device N, mains L, mains N, earth"),
                      part->pins[0], part->pins[1], part->pins[2], part->pins[3]);
}

/* Makers list the mains side first. */
static void put_device_pins_first(char **pins)
{
    bool turned = g_strv_length(pins) >= 4;
    for (int i = 0; turned && i < 2; i++)
        turned = g_regex_match_simple("load|dev|[ed]ut", pins[i + 2], 0, 0) &&
                 !g_regex_match_simple("load|dev|[ed]ut", pins[i], 0, 0);
    for (int i = 0; turned && i < 2; i++) {
        char *mains = pins[i];
        pins[i] = pins[i + 2];
        pins[i + 2] = mains;
    }
}

static bool fill(QlPart *part, const char *name, const char *const *pins, GError **error)
{
    const QlFile *file = part->file;
    if (g_bytes_get_size(file->bytes) > QL_MAX_NETLIST_BYTES)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, 0, _("a netlist is at most 16 MiB"));
    g_autoptr(QlDefinition) deck = ql_deck_read(file, error);
    const QlDefinition *definition = deck ? choose(deck, name, file, error) : NULL;
    if (!definition)
        return false;

    const QlCard *head = definition->head;
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; pins ? pins[i] != NULL : i + 2 < head->words->len; i++) {
        g_autofree char *pin = g_ascii_strdown(pins ? pins[i] : ql_card_word(head, i + 2), -1);
        g_strv_builder_add(names, g_strstrip(pin));
    }
    part->pins = g_strv_builder_end(names);
    part->subcircuit = g_strdup(ql_card_word(head, 1));
    if (!pins)
        put_device_pins_first(part->pins);
    g_autoptr(GHashTable) globals = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) uses = g_array_new(FALSE, TRUE, sizeof(NodeUse));
    Builder builder = {file, part->netlist = ql_netlist_new(), globals, uses};
    find_globals(deck, globals);
    g_autofree int *nodes = g_new0(int, head->words->len + 1);
    if (!place_pins(part, head, nodes, error) ||
        !expand((Scope){&builder, definition, NULL, &(Scope){&builder, deck}, 1}, nodes, error))
        return false;
    if (!pins)
        ql_note(part->notes,
                _("The pins of %s are taken as device L “%s”, device N “%s”, mains L “%s” and mains N “%s”."),
                file->name, part->pins[0], part->pins[1], part->pins[2], part->pins[3]);
    if (ql_netlist_unknowns(part->netlist) > QL_MAX_UNKNOWNS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, head->line,
                          _("the subcircuit has more than %d nodes and inductors"), QL_MAX_UNKNOWNS);
    return check_continuity(part, &builder, head, pins != NULL, error);
}

QlPart *ql_part_read_subcircuit(const QlFile *file, const char *name, const char *const *pins, GError **error)
{
    g_autoptr(QlPart) part = ql_part_new(file);
    return fill(part, name, pins, error) ? g_steal_pointer(&part) : NULL;
}

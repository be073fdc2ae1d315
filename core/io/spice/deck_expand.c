#include "core/io/spice/deck_scope.h"

enum {
    DEEPEST = 32,
    MOST_STEPS = 2000000,
    MOST_ELEMENTS = 200000
};

#define NOMINAL_CELSIUS 27

static QlNames names_in(QlScope *scope);

static bool look_up(void *data, const char *name, double *value, GError **error)
{
    QlDeckBuilder *builder = ((QlScope *)data)->builder;
    for (QlScope *scope = data; scope; scope = scope->caller) {
        const char *given = scope->call ? g_hash_table_lookup(scope->call->assignments, name) : NULL;
        const char *text = given ? given : g_hash_table_lookup(scope->definition->head->assignments, name);
        if (!text)
            continue;
        builder->steps += 10;
        if (builder->steps > MOST_STEPS)
            return ql_fail(
                error,
                _("the subcircuit has more than the limit of %d elements, or of %d steps in its expressions"),
                MOST_ELEMENTS, MOST_STEPS);
        if (builder->depth > 2 * DEEPEST)
            return ql_fail(error, _("the parameter “%.40s” depends on itself"), name);
        builder->depth++;
        QlNames names = names_in(given ? scope->caller : scope);
        bool known = ql_expression_evaluate(text, &names, value, error);
        builder->depth--;
        return known;
    }
    *value = NOMINAL_CELSIUS;
    return strcmp(name, "temp") == 0 || ql_fail(error, _("the parameter “%.40s” is not defined"), name);
}

const QlCard *ql_scope_find_card(const QlScope *scope, const char *keyword, const char *name)
{
    for (const QlDefinition *within = scope->definition; within; within = within->outer) {
        for (guint i = 0; i < within->directives->len; i++) {
            const QlCard *card = within->directives->pdata[i];
            const char *own = card->tokens->len > 2 ? card->tokens->pdata[1] : "";
            if (strcmp(ql_card_word(card, 0), keyword) == 0 && strcspn(own, "(") == strlen(name) &&
                g_str_has_prefix(own, name))
                return card;
        }
    }
    return NULL;
}

/* .func name(a, b) {body}, with or without an = between. */
static const char *look_up_function(void *scope, const char *name, const char **arguments)
{
    const QlCard *card = ql_scope_find_card(scope, ".func", name);
    if (!card)
        return NULL;
    const char *head = card->tokens->pdata[1];
    *arguments = strchr(head, '(') ? strchr(head, '(') : card->tokens->pdata[2];
    return card->tokens->pdata[card->tokens->len - 1];
}

/* Outside a source, a probe is the bias that a value depends on. */
static int look_up_probe(void *data, char kind, const char *first, const char *second, GError **error)
{
    QlScope *scope = data;
    GArray *probes = scope->builder->probes;
    scope->builder->found->depends_on_bias |= !probes;
    if (!probes || !scope->nodes)
        return 0;
    QlControl probe = {.sensed =
                           kind == 'i' ? GPOINTER_TO_INT(g_hash_table_lookup(scope->branches, first)) - 1 : -1};
    if (kind == 'i' && probe.sensed < 0 &&
        !ql_fail(error, _("there is no voltage source or inductor “%.40s” to sense"), first))
        return -1;
    probe.c = kind == 'v' ? ql_scope_node(scope, g_intern_string(first)) : 0;
    probe.d = kind == 'v' ? ql_scope_node(scope, g_intern_string(second)) : 0;
    for (guint i = 0; i < probes->len; i++) {
        const QlControl *known = &g_array_index(probes, QlControl, i);
        if (known->sensed == probe.sensed && known->c == probe.c && known->d == probe.d)
            return (int)i;
    }
    return (int)g_array_append_val(probes, probe)->len - 1;
}

static QlNames names_in(QlScope *scope)
{
    return (QlNames){.parameter = look_up,
                     .function = look_up_function,
                     .probe = look_up_probe,
                     .data = scope,
                     .is_ltspice_or_pspice = scope->builder->deck->is_ltspice_or_pspice,
                     .depends_on_dialect = &scope->builder->found->depends_on_dialect};
}

bool ql_scope_evaluate(QlScope *scope, const QlCard *card, const char *text, double *value, GError **error)
{
    g_autoptr(GError) cause = NULL;
    QlNames names = names_in(scope);
    return !text || ql_expression_evaluate(text, &names, value, &cause) ||
           ql_fail_card(card, error, "%.40s: %s", ql_card_word(card, 0), cause->message);
}

QlFormula *ql_scope_compile(QlScope *scope, const QlCard *card, const char *text, bool has_s, GError **error)
{
    g_autoptr(GError) cause = NULL;
    QlNames names = names_in(scope);
    names.has_s = has_s;
    QlFormula *formula = ql_expression_compile(text, &names, &cause);
    if (!formula)
        (void)ql_fail_card(card, error, "%.40s: %s", ql_card_word(card, 0), cause->message);
    scope->builder->steps += formula ? (int)formula->steps->len : 0;
    return formula;
}

static bool is_earth(const char *node)
{
    return strcmp(node, "0") == 0 || strcmp(node, "gnd") == 0;
}

int ql_scope_node(QlScope *scope, const char *name)
{
    QlDeckBuilder *builder = scope->builder;
    bool is_global = g_hash_table_contains(builder->globals, name) || g_str_has_prefix(name, "$g_");
    GHashTable *nodes =
        is_global && !g_hash_table_contains(scope->nodes, name) ? builder->globals : scope->nodes;
    int node = GPOINTER_TO_INT(g_hash_table_lookup(nodes, name));
    if (node > 0 || is_earth(name) || g_hash_table_contains(scope->nodes, name))
        return node;
    node = ql_netlist_add_node(builder->netlist);
    g_hash_table_insert(nodes, (void *)name, GINT_TO_POINTER(node));
    g_array_set_size(builder->nodes, (guint)node + 1);
    g_array_index(builder->nodes, QlNodeUse, node) = (QlNodeUse){.name = name, .card = builder->card};
    return node;
}

/* LTspice gives a charge or a flux as a function of x, the part's own voltage or current. */
static bool slope_at_zero(QlScope *scope, const QlCard *card, const char *text, double *slope, GError **error)
{
    g_autoptr(GRegex) x = g_regex_new("\\bx\\b", 0, 0, NULL);
    g_autofree char *probed = g_regex_replace_literal(x, text, -1, 0, "v(0)", 0, NULL);
    g_autoptr(QlFormula) formula = ql_scope_compile(scope, card, probed ? probed : text, false, error);
    *slope = formula ? creal(ql_gain_at(&(QlGain){.input = formula}, 0)) : 0;
    return formula && (isfinite(*slope) || ql_fail_card(card, error, _("“%.60s” has no finite value"), text));
}

/* PSpice's "R1 a b MODEL value": the model's R, L or C is a factor, and the rest is for other temperatures or a
 * bias. */
static bool find_model_factor(QlScope *scope, const QlCard *card, const QlCard *model, double *factor,
                              GError **error)
{
    g_autofree char *text = ql_card_text(model, 2),
                    *pattern = g_strdup_printf("[ (]%c ?= ?(\\{[^}]*\\}|[^ )]+)", *ql_card_word(card, 0));
    g_auto(GStrv) parts = g_regex_split_simple(pattern, text, 0, 0);
    scope->builder->found->depends_on_bias |= g_regex_match_simple("\\b(vc|il)[12]\\b", text, 0, 0);
    return ql_scope_evaluate(scope, card, parts[0] ? parts[1] : NULL, factor, error);
}

/* With LTspice's parasitics. */
static bool add_passive(QlScope *scope, const QlCard *card, GError **error)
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
    const QlCard *model =
        card->words->len == 5 ? ql_scope_find_card(scope, ".model", ql_card_word(card, 3)) : NULL;
    const char *text = card->words->len == 4 || model ? ql_card_word(card, card->words->len - 1)
                       : card->words->len == 3        ? g_hash_table_lookup(card->assignments, own_key)
                                                      : NULL;
    const char *stored = card->words->len == 3 && *name != 'r'
                             ? g_hash_table_lookup(card->assignments, *name == 'c' ? "q" : "flux")
                             : NULL;
    text = stored ? stored : text;
    double value = 0, factor = 1, extras[EXTRAS] = {[MULTIPLE] = 1};
    if (!text)
        return ql_fail_card(card, error, _("%.40s needs two nodes and one value"), name);
    g_autofree const char **keys = (const char **)g_hash_table_get_keys_as_array(card->assignments, NULL);
    for (size_t i = 0; keys[i]; i++) {
        int extra = ql_name_index(extra_keys, keys[i]);
        if (extra < 0 && strcmp(keys[i], own_key) != 0 &&
            !(stored && strcmp(keys[i], *name == 'c' ? "q" : "flux") == 0))
            return ql_fail_card(card, error, _("%.40s: “%.40s” is not supported"), name, keys[i]);
        if (extra >= 0 && extra < EXTRAS &&
            !ql_scope_evaluate(scope, card, g_hash_table_lookup(card->assignments, keys[i]), &extras[extra],
                               error))
            return false;
    }
    if (!(stored ? slope_at_zero : ql_scope_evaluate)(scope, card, text, &value, error) ||
        (model && !find_model_factor(scope, card, model, &factor, error)))
        return false;
    value *= factor;
    if (extras[MULTIPLE] <= 0)
        return ql_fail_card(card, error, _("%.40s: “%.40s” is not supported"), name, "m <= 0");

    GHashTable *given = card->assignments;
    if (g_hash_table_contains(given, "temp") &&
        (g_hash_table_contains(given, "tc") || g_hash_table_contains(given, "tc1") ||
         g_hash_table_contains(given, "tc2")))
        return ql_fail_card(card, error, _("%.40s: “%.40s” is not supported"), name, "temp");

    QlNetlist *netlist = scope->builder->netlist;
    double m = extras[MULTIPLE] * scope->copies;
    int a = ql_scope_node(scope, ql_card_word(card, 1)), b = ql_scope_node(scope, ql_card_word(card, 2)),
        from = a;
    for (int i = SERIES_R; i <= PARALLEL_C; i++) {
        int start = i < PARALLEL_R ? from : a;
        if (extras[i] != 0)
            ql_netlist_add(netlist, "RLRC"[i], start,
                           i < PARALLEL_R ? (from = ql_netlist_add_node(netlist)) : b,
                           i == PARALLEL_C ? extras[i] * m : extras[i] / m);
    }
    int index = ql_netlist_add(netlist, g_ascii_toupper(*name), from, b, *name == 'c' ? value * m : value / m);
    if (*name == 'l')
        g_hash_table_insert(scope->branches, (void *)name, GINT_TO_POINTER(index + 1));
    return true;
}

static bool add_coupling(QlScope *scope, const QlCard *card, GError **error)
{
    guint last = card->words->len - 1;
    double k = 0;
    if (last > 64)
        return ql_fail_card(card, error, _("%.40s couples more than the limit of 63 inductors"),
                            ql_card_word(card, 0));
    if (last < 3)
        return ql_fail_card(card, error, _("%.40s needs two inductors and a coupling factor"),
                            ql_card_word(card, 0));
    if (!ql_scope_evaluate(scope, card, ql_card_word(card, last), &k, error))
        return false;
    if (fabs(k) > 1)
        return ql_fail_card(card, error, _("%.40s: the coupling factor is beyond 1"), ql_card_word(card, 0));
    QlNetlist *netlist = scope->builder->netlist;
    int indices[64];
    for (guint i = 1; i < last; i++) {
        indices[i] = GPOINTER_TO_INT(g_hash_table_lookup(scope->branches, ql_card_word(card, i))) - 1;
        if (indices[i] < 0 || *ql_card_word(card, i) != 'l' ||
            ql_netlist_element(netlist, indices[i])->value < 0)
            return ql_fail_card(card, error, _("there is no inductor %.40s to couple"), ql_card_word(card, i));
        for (guint other = 1; other < i; other++)
            if (ql_netlist_element(netlist, indices[other])->value *
                    ql_netlist_element(netlist, indices[i])->value >
                0)
                ql_netlist_add(netlist, 'K', indices[other], indices[i], k);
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

static bool expand(QlScope scope, const int *pins, GError **error);

static bool add_instance(QlScope *scope, const QlCard *card, GError **error)
{
    const char *name = ql_card_word(card, card->words->len - 1);
    const QlDefinition *definition = ql_definition_find(scope->definition, name);
    if (!definition && scope->builder->deck->missing)
        return ql_fail_card(card, error,
                            _("the subcircuit “%.40s” is not in this file, and “%.80s” is not beside it"), name,
                            scope->builder->deck->missing);
    if (!definition)
        return ql_fail_card(card, error, _("the subcircuit “%.40s” is not in this file"), name);
    if (definition->head->words->len != card->words->len)
        return ql_fail_card(card, error, _("%.40s has the wrong number of pins for “%.40s”"),
                            ql_card_word(card, 0), name);
    double copies = 1;
    if (!g_hash_table_contains(definition->head->assignments, "m") &&
        !ql_scope_evaluate(scope, card, g_hash_table_lookup(card->assignments, "m"), &copies, error))
        return false;
    if (copies <= 0)
        return ql_fail_card(card, error, _("%.40s: “%.40s” is not supported"), name, "m <= 0");
    g_autofree int *pins = g_new0(int, card->words->len);
    for (guint i = 1; i + 1 < card->words->len; i++)
        pins[i - 1] = ql_scope_node(scope, ql_card_word(card, i));
    return expand((QlScope){.builder = scope->builder,
                            .definition = definition,
                            .call = card,
                            .caller = scope,
                            .copies = scope->copies * copies},
                  pins, error);
}

/* A source of 0 V is the usual way to write a wire, or to sense a current. */
static bool is_wire(const QlCard *card)
{
    bool is_silent =
        *ql_card_word(card, 0) == 'v' && card->words->len >= 3 && g_hash_table_size(card->assignments) == 0;
    for (guint i = 3; is_silent && i < card->words->len; i++)
        is_silent = g_regex_match_simple("^(dc|ac|0+\\.?0*(e[-+]?\\d+)?[a-z]*)$", ql_card_word(card, i), 0, 0);
    return is_silent;
}

/* Couplings and controlled sources refer to other elements, so they come `later`. */
static bool add_card(QlScope *scope, const QlCard *card, bool later, GError **error)
{
    QlDeckBuilder *builder = scope->builder;
    const char *name = ql_card_word(card, 0);
    builder->card = card;
    if (builder->depth > DEEPEST)
        return ql_fail_card(card, error, _("the subcircuit holds itself, or calls others more than %d deep"),
                            DEEPEST);
    if (++builder->steps > MOST_STEPS ||
        builder->netlist->elements->len + builder->netlist->controls->len > MOST_ELEMENTS)
        return ql_fail_card(
            card, error,
            _("the subcircuit has more than the limit of %d elements, or of %d steps in its expressions"),
            MOST_ELEMENTS, MOST_STEPS);
    bool is_source = *name && strchr("befgh", *name) && card->words->len >= 3;
    if (later)
        return *name == 'k' ? add_coupling(scope, card, error)
                            : !is_source || ql_scope_add_source(scope, card, error);
    if (*name == 'r' || *name == 'l' || *name == 'c')
        return add_passive(scope, card, error);
    if (*name == 'x' || *name == 't' || *name == 'o')
        return (*name == 'x' ? add_instance : ql_scope_add_line)(scope, card, error);
    if (!is_wire(card) && !(is_source && ql_card_sets_voltage(card)))
        return is_source || *name == 'k' || strcmp(name, ".backanno") == 0 ||
               ql_fail_card(card, error, _("“%.40s” is not supported; only linear elements are"), name);
    int from = ql_scope_node(scope, ql_card_word(card, 1)),
        index = ql_netlist_add(builder->netlist, 'R', from, ql_scope_node(scope, ql_card_word(card, 2)), 0);
    g_hash_table_insert(scope->branches, (void *)name, GINT_TO_POINTER(index + 1));
    return true;
}

static bool expand(QlScope scope, const int *pins, GError **error)
{
    g_autoptr(GHashTable) nodes = g_hash_table_new(g_str_hash, g_str_equal),
                          branches = g_hash_table_new(g_str_hash, g_str_equal);
    scope.nodes = nodes;
    scope.branches = branches;
    const GPtrArray *cards = scope.definition->cards, *head = scope.definition->head->words;
    for (guint i = 2; i < head->len; i++)
        g_hash_table_insert(nodes, head->pdata[i], GINT_TO_POINTER(pins[i - 2]));
    scope.builder->depth++;
    for (int later = 0; later < 2; later++)
        for (guint i = 0; i < cards->len; i++)
            if (!add_card(&scope, cards->pdata[i], later, error))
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
static const QlNodeUse *find_loose_end(const QlDeckBuilder *builder)
{
    g_autofree int *ends = g_new0(int, builder->netlist->nodes);
    for (guint i = 0; i < builder->netlist->elements->len; i++) {
        const QlElement *element = ql_netlist_element(builder->netlist, i);
        if (element->kind != 'K') {
            ends[element->a]++;
            ends[element->b]++;
        }
    }
    for (guint i = 0; i < builder->netlist->controls->len; i++) {
        const QlControl *control = &g_array_index(builder->netlist->controls, QlControl, i);
        const int reached[] = {control->a, control->b, control->c, control->d};
        for (size_t k = 0; k < G_N_ELEMENTS(reached); k++)
            ends[reached[k]]++;
    }
    for (guint node = 1; node < builder->nodes->len; node++)
        if (ends[node] == 1 && g_array_index(builder->nodes, QlNodeUse, node).name)
            return &g_array_index(builder->nodes, QlNodeUse, node);
    return NULL;
}

bool ql_deck_expand(const QlDefinition *definition, const int *pins, QlNetlist *netlist, QlExpansion *found,
                    GError **error)
{
    g_return_val_if_fail(definition && definition->outer && pins && netlist && found, false);
    g_autoptr(GHashTable) globals = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) uses = g_array_new(FALSE, TRUE, sizeof(QlNodeUse));
    QlDeckBuilder builder = {
        .deck = definition->outer, .netlist = netlist, .found = found, .globals = globals, .nodes = uses};
    QlScope whole = {.builder = &builder, .definition = definition->outer};
    *found = (QlExpansion){0};
    find_globals(definition->outer, globals);
    if (!expand((QlScope){.builder = &builder, .definition = definition, .caller = &whole, .copies = 1}, pins,
                error))
        return false;
    const QlNodeUse *loose = find_loose_end(&builder);
    found->loose_end = loose ? *loose : (QlNodeUse){0};
    return true;
}

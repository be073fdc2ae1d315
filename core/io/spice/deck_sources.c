/* Controlled sources and transmission lines, as small signals round a bias of zero. */
#include "core/io/spice/deck_scope.h"

/* Every form of a source comes down to an expression in probes, and one of the two others or neither. */
typedef struct {
    GString *input;
    char *transfer, *table;
} Source;

static void clear_source(Source *source)
{
    g_string_free(source->input, TRUE);
    g_free(source->transfer);
    g_free(source->table);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Source, clear_source)

bool ql_card_sets_voltage(const QlCard *card)
{
    char kind = *ql_card_word(card, 0);
    return kind == 'e' || kind == 'h' || (kind == 'b' && g_hash_table_contains(card->assignments, "v"));
}

/* NULL unless the text begins like the pattern; else its groups, and then the rest. */
static GStrv match(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_ANCHORED, 0, NULL);
    g_autoptr(GMatchInfo) found = NULL;
    int end = 0;
    if (!g_regex_match(regex, text, 0, &found) || !g_match_info_fetch_pos(found, 0, NULL, &end))
        return NULL;
    int groups = g_regex_get_capture_count(regex);
    GStrv parts = g_new0(char *, groups + 2);
    for (int i = 0; i < groups; i++)
        parts[i] = g_match_info_fetch(found, i + 1);
    parts[groups] = g_strdup(text + end);
    return parts;
}

/* Of POLY(n), the terms of first order. Returns false if there are others. */
static bool read_polynomial(GString *input, guint inputs, const char *text, bool senses_current)
{
    g_autofree char *list = g_strstrip(g_strdelimit(g_strdup(text), "(),", ' '));
    g_auto(GStrv) words = g_regex_split_simple(" +", list, 0, 0);
    guint count = g_strv_length(words), each = senses_current ? 1 : 2, first = inputs * each;
    /* A single coefficient is the gain, not the constant. */
    first += inputs > 1 || count != first + 1;
    for (size_t i = 0; i < inputs && first + i < count; i++)
        g_string_append_printf(input, senses_current ? "+(%s)*i(%s%.0s)" : "+(%s)*v(%s,%s)", words[first + i],
                               words[each * i], words[each * i + 1]);
    bool is_linear = true;
    for (guint i = first + inputs; i < count; i++)
        is_linear &= g_ascii_strtod(words[i], NULL) == 0 && g_ascii_isdigit(*words[i]);
    return is_linear;
}

#define NODE_PAIR " (?:vc[vc]s )?\\(? ?([^ ,(){}=]+)[ ,]+([^ ,(){}=]+) ?\\)?"

static bool read_form(QlScope *scope, const QlCard *card, Source *source)
{
    char kind = *ql_card_word(card, 0);
    bool senses_current = kind == 'f' || kind == 'h';
    g_autofree char *text = ql_card_text(card, 3);
    g_auto(GStrv) shaped = match(" (laplace|freq) ?(\\{[^}]*\\}) ?=?", text);
    g_auto(GStrv) valued = shaped ? NULL : match(" (?:value|vol|cur|v|i) ?(?:=|(?=\\{))", text);
    g_auto(GStrv) polynomial = match(" poly ?\\( ?(\\d{1,2}) ?\\)", text);
    g_auto(GStrv) plain = match(senses_current ? " ([^ =]+)()" : NODE_PAIR, text);
    source->transfer = g_strdup(g_hash_table_lookup(card->assignments, "laplace"));
    if (shaped) {
        g_string_assign(source->input, shaped[1]);
        *(*shaped[0] == 'l' ? &source->transfer : &source->table) = g_strdup(shaped[2]);
    } else if (valued) {
        char *options = strstr(valued[0], " laplace =");
        g_string_append_len(source->input, valued[0], options ? options - valued[0] : -1);
    } else if (polynomial) {
        scope->builder->found->depends_on_bias |= !read_polynomial(
            source->input, (guint)g_ascii_strtoull(polynomial[0], NULL, 10), polynomial[1], senses_current);
    } else if (plain && kind != 'b') {
        g_auto(GStrv) table = match(" ?freq ?=?", plain[2]);
        source->table = table ? g_strdup(table[0]) : NULL;
        g_string_printf(source->input, senses_current ? "(%s)*i(%s%s)" : "(%s)*v(%s,%s)",
                        table || source->transfer ? "1" : plain[2], plain[0], plain[1]);
    }
    return source->input->len > 0 && !strstr(text, " table");
}

static bool add_row(GArray *table, const double cells[3], const char *const *keywords, double delay_s)
{
    QlGainRow row = {.hz = cells[0],
                     .neper = cells[1] * G_LN10 / 20,
                     .radians = g_strv_contains(keywords, "rad") ? cells[2] : cells[2] * G_PI / 180};
    const QlGainRow *last = table->len ? &g_array_index(table, QlGainRow, table->len - 1) : NULL;
    if (g_strv_contains(keywords, "r_i")) {
        row.neper = log(hypot(cells[1], cells[2]) + 1e-300);
        row.radians = atan2(cells[2], cells[1]);
    } else if (g_strv_contains(keywords, "mag")) {
        row.neper = log(fabs(cells[1]) + 1e-300);
        row.radians += G_PI * (cells[1] < 0);
    }
    /* Exports wrap the phase at 180°. A step of more than a whole turn is meant. */
    double step = last ? row.radians - QL_TAU * delay_s * row.hz - last->radians : 0;
    row.radians =
        last ? last->radians +
                   (fabs(row.radians) <= G_PI * 1.0001 && delay_s == 0 ? remainder(step, QL_TAU) : step)
             : row.radians - QL_TAU * delay_s * row.hz;
    bool rises = !last || row.hz > last->hz;
    g_array_append_val(table, row);
    return rises;
}

/* Rows of frequency, decibels and degrees, unless keywords say otherwise. */
static GArray *read_table(QlScope *scope, const QlCard *card, const char *text, GError **error)
{
    g_autofree char *list = g_strdelimit(
        g_strndup(text, strstr(text, "delay") ? (size_t)(strstr(text, "delay") - text) : strlen(text)),
        "(),=", ' ');
    g_auto(GStrv) words = g_strsplit(list, " ", -1);
    g_autoptr(GPtrArray) keywords = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    g_autoptr(GArray) table = g_array_new(FALSE, FALSE, sizeof(QlGainRow));
    double cells[3] = {0}, delay_s = 0;
    int filled = 0;
    bool rises = true;
    if (!ql_scope_evaluate(scope, card, g_hash_table_lookup(card->assignments, "delay"), &delay_s, error))
        return NULL;
    for (GStrv word = words; *word; word++) {
        if (g_strv_contains((const char *[]){"mag", "db", "deg", "rad", "r_i", NULL}, *word))
            g_ptr_array_add(keywords, *word);
        else if (**word && !ql_scope_evaluate(scope, card, *word, &cells[filled++], error))
            return NULL;
        if (filled == 3)
            rises &= add_row(table, cells, (const char *const *)keywords->pdata, delay_s);
        filled %= 3;
    }
    if (table->len > 0 && filled == 0 && rises)
        return g_steal_pointer(&table);
    (void)ql_fail_card(card, error, _("%.40s: a table needs rows of three numbers, by rising frequency"),
                       ql_card_word(card, 0));
    return NULL;
}

/* Its slope at zero is not that up to 1. */
static bool bends(const QlGain *gain)
{
    const double hz = 1e6;
    QlComplex slope = ql_gain_at(&(QlGain){.input = gain->input, .probe = gain->probe}, hz),
              chord = ql_formula_at(gain->input, hz, gain->probe, 1) -
                      ql_formula_at(gain->input, hz, gain->probe, 0);
    return !(cabs(chord - slope) <= 1e-6 * cabs(slope));
}

bool ql_scope_add_source(QlScope *scope, const QlCard *card, GError **error)
{
    QlDeckBuilder *builder = scope->builder;
    g_auto(Source) source = {.input = g_string_new(NULL)};
    if (!read_form(scope, card, &source))
        return ql_fail_card(card, error, _("%.40s: this form of a source is not supported"),
                            ql_card_word(card, 0));
    g_autoptr(GArray) probes = builder->probes = g_array_new(FALSE, FALSE, sizeof(QlControl));
    g_autoptr(QlFormula) input = ql_scope_compile(scope, card, source.input->str, false, error);
    builder->probes = NULL;
    g_autoptr(QlFormula) transfer =
        input && source.transfer ? ql_scope_compile(scope, card, source.transfer, true, error) : NULL;
    g_autoptr(GArray) table =
        input && source.table && !source.transfer ? read_table(scope, card, source.table, error) : NULL;
    if (!input || ((source.transfer || source.table) && !transfer && !table))
        return false;
    if (table && table->len > 1)
        builder->netlist->span = ql_span_overlap(builder->netlist->span,
                                                 (QlSpan){g_array_index(table, QlGainRow, 0).hz,
                                                          g_array_index(table, QlGainRow, table->len - 1).hz});

    for (guint i = 0; i < probes->len; i++) {
        QlControl control = g_array_index(probes, QlControl, i);
        control.branch = ql_card_sets_voltage(card)
                             ? GPOINTER_TO_INT(g_hash_table_lookup(scope->branches, ql_card_word(card, 0))) - 1
                             : -1;
        control.a = ql_scope_node(scope, ql_card_word(card, 1));
        control.b = ql_scope_node(scope, ql_card_word(card, 2));
        /* The currents are those of all copies together. */
        control.value = (control.branch < 0 ? scope->copies : 1) / (control.sensed < 0 ? 1 : scope->copies);
        control.gain = (QlGain){.input = ql_formula_ref(input),
                                .probe = (int)i,
                                .transfer = ql_formula_ref(transfer),
                                .table = table ? g_array_ref(table) : NULL};
        builder->found->depends_on_bias |= bends(&control.gain);
        g_array_append_val(builder->netlist->controls, control);
    }
    return true;
}

enum {
    Z0,
    ZO,
    TD,
    F,
    NL,
    R,
    L,
    G,
    C,
    LEN,
    LINE_VALUES
};

/* They stand on the card, or for O in its model. R and G of PSpice's T may depend on s, so they stay texts. */
static char *line_value(const QlScope *scope, const QlCard *card, int which)
{
    static const char *const keys[] = {"z0", "zo", "td", "f", "nl", "r", "l", "g", "c", "len"};
    const QlCard *model =
        card->words->len > 5 ? ql_scope_find_card(scope, ".model", ql_card_word(card, 5)) : NULL;
    const char *own = g_hash_table_lookup(card->assignments, keys[which]);
    g_autofree char *text = model ? ql_card_text(model, 2) : g_strdup(""),
                    *pattern = g_strdup_printf(".*[ (]%s ?= ?(\\{[^}]*\\}|[^ )]+)", keys[which]);
    g_auto(GStrv) found = own ? NULL : match(pattern, text);
    return g_strdup(own                         ? own
                    : found                     ? found[0]
                    : which == NL               ? "0.25"
                    : which >= R && which < LEN ? "0"
                                                : NULL);
}

/* At each end V - Z0 I = P (V + Z0 I) of the other end, where P is what a wave keeps on its way. */
bool ql_scope_add_line(QlScope *scope, const QlCard *card, GError **error)
{
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < LINE_VALUES; i++)
        g_ptr_array_add(values, line_value(scope, card, i));
    char **v = (char **)values->pdata;
    const char *ohm = v[Z0] ? v[Z0] : v[ZO];
    if (card->words->len < 5 || !(v[LEN] || (ohm && (v[TD] || v[F]))))
        return ql_fail_card(card, error,
                            _("%.40s needs four nodes, and Z0 with TD or F, or else R, L, G, C and LEN"),
                            ql_card_word(card, 0));
    g_autofree char *series = g_strdup_printf("sqrt((%s)+s*(%s))", v[R], v[L]),
                    *shunt = g_strdup_printf("sqrt((%s)+s*(%s))", v[G], v[C]),
                    *z = v[LEN] ? g_strdup_printf("%s/%s", series, shunt) : g_strdup_printf("(%s)", ohm),
                    *p = v[LEN]
                             ? g_strdup_printf("exp(-%s*%s*(%s))", series, shunt, v[LEN])
                             : g_strdup_printf("exp(-s*(%s)/(%s))", v[TD] ? v[TD] : v[NL], v[TD] ? "1" : v[F]),
                    *both = g_strdup_printf("%s*%s", z, p);
    QlNetlist *netlist = scope->builder->netlist;
    int nodes[4], ends[2];
    for (guint i = 0; i < 4; i++)
        nodes[i] = ql_scope_node(scope, ql_card_word(card, i + 1));
    for (size_t end = 0; end < 2; end++)
        ends[end] = ql_netlist_add(netlist, 'R', nodes[2 * end], nodes[2 * end + 1], 0);
    for (size_t i = 0; i < 6; i++) {
        size_t end = i / 3, term = i % 3;
        QlControl control = {
            .branch = ends[end],
            .sensed = term == 1 ? -1 : ends[term ? !end : end],
            .c = nodes[2 - 2 * end],
            .d = nodes[3 - 2 * end],
            .value = term == 1 ? 1 : 1 / scope->copies,
            .gain.transfer = ql_scope_compile(scope, card, (const char *[]){z, p, both}[term], true, error)};
        if (!control.gain.transfer)
            return false;
        g_array_append_val(netlist->controls, control);
    }
    return true;
}

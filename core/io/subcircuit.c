#include "core/io/subcircuit.h"

#include "core/io/deck_expand.h"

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
    const QlDefinition *chosen = name ? ql_definition_find(deck, name) : NULL, *unused = NULL;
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

/* A broken line looks like a perfect filter. One that is whole passes both modes at the mains frequency. */
static bool check_continuity(QlPart *part, QlNodeUse loose, const QlCard *head, bool pins_are_named,
                             GError **error)
{
    QlFourPort low = ql_netlist_solve(part->netlist, 50), high = ql_netlist_solve(part->netlist, 1.2345e6);
    const char *path = part->file->path;
    bool is_whole = cabs(low.s21.a * low.s21.d - low.s21.b * low.s21.c) > 1e-3;
    if (isnan(creal(high.s21.a)))
        return ql_fail_at(error, path, head->line,
                          _("the subcircuit has no solution; it may hold a loop of ideal shorts"));
    if (loose.name && !is_whole)
        return ql_fail_at(error, path, loose.line, _("the node “%.40s” leads nowhere, and a line is broken"),
                          loose.name);
    if (loose.name)
        ql_note(part->notes, _("%s: the node “%.40s” leads nowhere."), part->file->name, loose.name);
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
    part->netlist = ql_netlist_new();
    QlNodeUse loose;
    g_autofree int *nodes = g_new0(int, head->words->len + 1);
    if (!place_pins(part, head, nodes, error) ||
        !ql_deck_expand(file, definition, nodes, part->netlist, &loose, error))
        return false;
    if (!pins)
        ql_note(part->notes,
                _("The pins of %s are taken as device L “%s”, device N “%s”, mains L “%s” and mains N “%s”."),
                file->name, part->pins[0], part->pins[1], part->pins[2], part->pins[3]);
    if (ql_netlist_unknowns(part->netlist) > QL_MAX_UNKNOWNS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, head->line,
                          _("the subcircuit has more than %d nodes and inductors"), QL_MAX_UNKNOWNS);
    return check_continuity(part, loose, head, pins != NULL, error);
}

QlPart *ql_part_read_subcircuit(const QlFile *file, const char *name, const char *const *pins, GError **error)
{
    g_autoptr(QlPart) part = ql_part_new(file);
    return fill(part, name, pins, error) ? g_steal_pointer(&part) : NULL;
}

#include "core/io/spice/subcircuit.h"

#include "core/io/parts/part_file.h"
#include "core/io/spice/deck_expand.h"
#include "core/io/text.h"
#include "core/math/linalg.h"
#include "core/math/si.h"

enum {
    CHECKED_POINTS = 41,
    /* A two-pin model is solved at these, and then between them wherever its curve bends. */
    FIRST_POINTS = 129,
    MOST_HALVINGS = 8,
    /* Of a file with more models than this, a part keeps only its own. */
    MOST_KEPT_MODELS = 4,
};

#define CHECKED_SPAN ((QlSpan){1e3, 100e6})
#define IMPEDANCE_SPAN ((QlSpan){10, 1e9})

bool ql_is_spice_model(const QlFile *file)
{
    g_return_val_if_fail(file, false);
    g_autoptr(GString) text =
        g_bytes_get_size(file->bytes) <= QL_MAX_NETLIST_BYTES ? ql_text_decode(file, NULL) : NULL;
    return text && g_regex_match_simple("^[ \\t]*\\.subckt\\s|ltspice encrypted", text->str,
                                        G_REGEX_MULTILINE | G_REGEX_CASELESS, 0);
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

void ql_models_free(QlModels *models)
{
    if (!models)
        return;
    ql_file_unref(models->file);
    g_clear_pointer(&models->deck, ql_definition_free);
    g_ptr_array_unref(models->included);
    g_ptr_array_unref(models->unused);
    g_free(models);
}

QlModels *ql_models_open(const QlFile *file, const GPtrArray *included, GError **error)
{
    g_return_val_if_fail(file, NULL);
    g_autoptr(QlModels) models = g_new(QlModels, 1);
    *models = (QlModels){.file = ql_file_ref(file),
                         .included = g_ptr_array_new_with_free_func(ql_file_unref),
                         .unused = g_ptr_array_new()};
    for (guint i = 0; included && i < included->len; i++)
        g_ptr_array_add(models->included, ql_file_ref(included->pdata[i]));
    const QlDefinition *deck = models->deck = ql_deck_read(file, models->included, error);
    if (!deck)
        return NULL;
    g_autoptr(GHashTable) called = g_hash_table_new(g_str_hash, g_str_equal);
    note_calls(deck, called);
    for (guint i = 0; i < deck->inner->len; i++)
        if (deck->inner->len == 1 ||
            !g_hash_table_contains(called, ql_card_word(((QlDefinition *)deck->inner->pdata[i])->head, 1)))
            g_ptr_array_add(models->unused, deck->inner->pdata[i]);
    return models->unused->len > 0 || ql_fail_at(error, file->path, 0, _("there is no subcircuit in this file"))
               ? g_steal_pointer(&models)
               : NULL;
}

const QlDefinition *ql_models_choose(const QlModels *models, const char *name, GError **error)
{
    g_return_val_if_fail(models, NULL);
    const QlDefinition *chosen = name ? ql_definition_find(models->deck, name) : NULL;
    if (chosen || (!name && models->unused->len == 1))
        return chosen ? chosen : models->unused->pdata[0];
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < models->unused->len && names->len < 400; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               ql_card_word(((QlDefinition *)models->unused->pdata[i])->head, 1));
    (void)ql_fail_at(error, models->file->path, 0, _("name one of its subcircuits: %s"), names->str);
    return NULL;
}

/* A model on its way to a part. */
typedef struct {
    QlPart *part;
    const QlDefinition *definition;
    const QlCard *head;
    guint pin_count;
    QlExpansion found;
} Reading;

static void clear_reading(Reading *reading)
{
    ql_part_unref(reading->part);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, clear_reading)

static Reading begin_reading(const QlModels *models, const QlDefinition *definition)
{
    bool is_excerpt = models->unused->len > MOST_KEPT_MODELS;
    g_autofree char *text = is_excerpt ? ql_deck_excerpt(definition) : NULL,
                    *name = g_strdelimit(g_strconcat(definition->name, ".lib", NULL), "/\\", '_');
    g_autoptr(QlFile) file = is_excerpt ? ql_file_new_from_text(name, text) : ql_file_ref(models->file);
    const QlCard *head = definition->head;
    Reading reading = {.part = ql_part_new(file),
                       .definition = definition,
                       .head = head,
                       .pin_count = head->words->len - MIN(head->words->len, 2)};
    for (guint i = 0; !is_excerpt && i < models->included->len; i++)
        g_ptr_array_add(reading.part->members, ql_part_new(models->included->pdata[i]));
    reading.part->subcircuit = g_strdup(ql_card_word(head, 1));
    return reading;
}

/* A new netlist with four ports on the nodes 1 to 4, and each pin on its node. */
static QlNetlist *expand(Reading *reading, const int *nodes, GError **error)
{
    g_autoptr(QlNetlist) netlist = ql_netlist_new();
    for (int port = 0; port < 4; port++)
        netlist->ports[port] = ql_netlist_add_node(netlist);
    for (guint i = 0; i < reading->pin_count; i++)
        netlist->nodes = MAX(netlist->nodes, nodes[i] + 1);
    bool is_read =
        ql_deck_expand(reading->definition, nodes, netlist, &reading->found, error) &&
        (ql_netlist_unknowns(netlist) <= QL_MAX_UNKNOWNS ||
         ql_fail_as(error, QL_ERROR_TOO_LARGE, reading->head->path, reading->head->line,
                    _("the subcircuit has more than %d nodes and inductors"), QL_MAX_UNKNOWNS)) &&
        (!ql_span_is_empty(netlist->span) || ql_fail_at(error, reading->head->path, reading->head->line,
                                                        _("its tables have no frequency in common")));
    return is_read ? g_steal_pointer(&netlist) : NULL;
}

static QlNetwork *sweep(const QlNetlist *netlist, QlSpan wanted, size_t points)
{
    QlSpan span = ql_span_overlap(wanted, netlist->span);
    g_autoptr(QlGrid) grid = ql_grid_new_sweep(span.stop_hz > span.start_hz ? span : wanted, points, true);
    QlNetwork *network = ql_network_new(4, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        ql_netlist_scatter(netlist, network->hz[i] = grid->hz[i], ql_network_at(network, i));
    return network;
}

static void review(const Reading *reading, const QlNetlist *netlist, const QlNetwork *network)
{
    QlPart *part = reading->part;
    const char *name = part->file->name;
    if (reading->found.depends_on_bias)
        ql_note(part->notes, _("%s depends on its voltage or current; it is taken at zero bias."), name);
    if (reading->found.depends_on_dialect)
        ql_note(part->notes,
                _("%s does not say which simulator it is for. Here ^ is a power and pwr() has no sign; "
                  "LTspice, PSpice and ngspice differ in that."),
                name);
    if (!ql_netlist_couplings_are_possible(netlist))
        part->doubt =
            g_strdup_printf(_("The couplings in %s are impossible together: they would give energy."), name);
    for (size_t i = 0; !part->doubt && i < network->count; i++)
        if (network->hz[i] <= CHECKED_SPAN.stop_hz &&
            ql_db(ql_largest_singular_value(4, ql_network_at(network, i))) > 1)
            part->doubt =
                g_strdup_printf(_("The model in %s is active: at %s it gives more power than it takes."), name,
                                ql_si(network->hz[i], "Hz", 2).text);
    if (part->doubt)
        ql_note(part->notes, "%s", part->doubt);
}

/* Gives each pin its node: the four ports, or earth. */
static bool place_pins(const Reading *reading, const char *const *pins, int *nodes, GError **error)
{
    g_return_val_if_fail(pins, false);
    g_autoptr(GString) all = g_string_new(NULL);
    bool fits = reading->pin_count >= 4 && g_strv_length((GStrv)pins) == reading->pin_count;
    for (guint i = 0; i < reading->pin_count; i++) {
        int place = ql_name_index(pins, ql_card_word(reading->head, i + 2));
        g_string_append_printf(all, " %s", ql_card_word(reading->head, i + 2));
        fits &= place >= 0 && !g_strv_contains(pins + place + 1, pins[place]);
        nodes[i] = place < 4 ? place + 1 : 0;
    }
    if (reading->pin_count == 2)
        return ql_fail_at(error, reading->head->path, reading->head->line,
                          _("this model has two pins; use it as a two-terminal part"));
    return fits || ql_fail_at(error, reading->head->path, reading->head->line,
                              _("name each pin once, in the order device L, device N, mains L, mains N, earth; "
                                "the pins are:%.200s"),
                              all->str);
}

/* A broken line looks like a perfect filter. One that is whole passes both modes at the mains frequency. */
static bool check_continuity(QlPart *part, QlNodeUse loose, const QlCard *head, bool pins_are_named,
                             GError **error)
{
    QlFourPort low = ql_netlist_solve(part->netlist, 50), high = ql_netlist_solve(part->netlist, 1.2345e6);
    const char *path = head->path;
    /* A table may begin far above that. */
    bool is_whole =
        cabs(low.s21.a * low.s21.d - low.s21.b * low.s21.c) > 1e-3 || part->netlist->span.start_hz > 50;
    if (isnan(creal(high.s21.a)))
        return ql_fail_at(error, path, head->line,
                          _("the subcircuit has no solution; it may hold a loop of ideal shorts"));
    if (loose.name && !is_whole)
        return ql_fail_at(error, loose.card->path, loose.card->line,
                          _("the node “%.40s” leads nowhere, and a line is broken"), loose.name);
    if (loose.name)
        ql_note(part->notes, _("%s: the node “%.40s” leads nowhere."), part->file->name, loose.name);
    return is_whole || (pins_are_named && cabs(low.s21.d) + cabs(high.s21.d) > 1e-9) ||
           ql_fail_at(error, path, head->line,
                      _("no mains current can pass from “%.40s” and “%.40s” to “%.40s” and “%.40s”; name the "
                        "pins in the order device L, device N, mains L, mains N, earth"),
                      part->pins[0], part->pins[1], part->pins[2], part->pins[3]);
}

/* 1 for a name of the device's side, -1 for one of the mains', else 0. A prime marks the load's side. */
static int side_of_name(const char *pin)
{
    return g_regex_match_simple("load|dev|[ed]ut|equip|last|'$", pin, 0, 0)
               ? 1
               : -g_regex_match_simple("mains|line|supply|grid|netz|lisn", pin, 0, 0);
}

/* Makers list the mains side first. */
static void put_device_pins_first(char **pins)
{
    bool turned = side_of_name(pins[2]) + side_of_name(pins[3]) > side_of_name(pins[0]) + side_of_name(pins[1]);
    for (int i = 0; turned && i < 2; i++) {
        char *mains = pins[i];
        pins[i] = pins[i + 2];
        pins[i + 2] = mains;
    }
}

/* Marks the pins that a direct current from another pin reaches. */
static void find_joined_pins(const QlNetlist *netlist, guint pin_count, bool *is_joined)
{
    const double most_ohm = 100;
    g_autofree guint *groups = g_new0(guint, netlist->nodes);
    for (guint pin = 1; pin <= pin_count; pin++)
        groups[pin] = pin;
    for (bool grew = true; grew;) {
        grew = false;
        for (guint i = 0; i < netlist->elements->len; i++) {
            const QlElement *e = ql_netlist_element(netlist, i);
            if ((e->kind != 'L' && (e->kind != 'R' || e->value > most_ohm)) || !e->a || !e->b ||
                groups[e->a] == groups[e->b])
                continue;
            if (groups[e->a] && groups[e->b]) {
                is_joined[groups[e->a] - 1] = is_joined[groups[e->b] - 1] = true;
            } else {
                groups[e->a] = groups[e->b] = groups[e->a] + groups[e->b];
                grew = true;
            }
        }
    }
}

/* The pins of the lines first: those that are not called earth, and of these the ones that carry a direct
 * current. */
static bool sort_pins(Reading *reading, GStrv pins, GError **error)
{
    guint count = reading->pin_count;
    g_autofree int *nodes = g_new(int, count + 1);
    g_autofree bool *is_joined = g_new0(bool, count + 1);
    for (guint i = 0; i < count; i++)
        nodes[i] = (int)i + 1;
    g_autoptr(QlNetlist) apart = count > 4 ? expand(reading, nodes, error) : NULL;
    if (count > 4 && !apart)
        return false;
    if (apart)
        find_joined_pins(apart, count, is_joined);
    for (guint rank = 0, placed = 0; rank < 3; rank++) {
        for (guint i = 0; i < count; i++) {
            const char *pin = ql_card_word(reading->head, i + 2);
            bool is_earth =
                apart &&
                g_regex_match_simple("(^|_)(pe|e|g)($|[_0-9])|gnd|earth|ground|case|shield|chassis", pin, 0, 0);
            if (rank == (is_earth ? 2 : !is_joined[i]))
                pins[placed++] = g_strdup(pin);
        }
    }
    return true;
}

/* By the circuit's own S-parameters, as for a measured four-port. */
static bool find_pins(Reading *reading, int *nodes, GError **error)
{
    QlPart *part = reading->part;
    GStrv pins = part->pins = g_new0(char *, reading->pin_count + 1);
    g_autoptr(QlNetlist) netlist =
        sort_pins(reading, pins, error) && place_pins(reading, (const char *const *)pins, nodes, error)
            ? expand(reading, nodes, error)
            : NULL;
    if (!netlist)
        return false;
    g_autoptr(QlNetwork) network = sweep(netlist, (QlSpan){50, CHECKED_SPAN.stop_hz}, CHECKED_POINTS);
    QlPortMap map = QL_PORTS_IN_ORDER;
    bool is_clear = ql_port_map_propose(network, &map);
    g_autoptr(QlModalNetwork) modal = ql_modal_network_new(network, map);
    double hz = network->hz[ql_nearest_index(network->hz, network->count, QL_TRAITS_HZ)];
    memcpy(pins, (char *[]){pins[map.device[0]], pins[map.device[1]], pins[map.mains[0]], pins[map.mains[1]]},
           4 * sizeof *pins);
    put_device_pins_first(pins);
    /* A lone choke is the same from either side. */
    if (!is_clear || ql_traits_of_four_port(ql_modal_network_at(modal, hz), hz).kind != QL_KIND_CM_CHOKE)
        ql_note(part->notes,
                _("The pins of %s are taken as device L “%s”, device N “%s”, mains L “%s” and mains N “%s”."),
                part->file->name, pins[0], pins[1], pins[2], pins[3]);
    if ((part->wiring_is_open = !is_clear))
        ql_note(part->notes,
                _("The circuit of %s leaves that order open. Check it, and name the pins if it is wrong."),
                part->file->name);
    return true;
}

static QlPart *read_four_pin(const QlModels *models, const QlDefinition *definition, const char *const *pins,
                             GError **error)
{
    g_auto(Reading) reading = begin_reading(models, definition);
    QlPart *part = reading.part;
    g_autofree int *nodes = g_new0(int, reading.pin_count + 1);
    part->pins = g_strdupv((GStrv)pins);
    for (GStrv pin = part->pins; pin && *pin; pin++)
        for (char *letter = g_strstrip(*pin); *letter; letter++)
            *letter = g_ascii_tolower(*letter);
    if ((!pins && !find_pins(&reading, nodes, error)) ||
        !place_pins(&reading, (const char *const *)part->pins, nodes, error) ||
        !(part->netlist = expand(&reading, nodes, error)) ||
        !check_continuity(part, reading.found.loose_end, reading.head, pins != NULL, error))
        return NULL;
    g_autoptr(QlNetwork) network = sweep(part->netlist, CHECKED_SPAN, CHECKED_POINTS);
    review(&reading, part->netlist, network);
    ql_part_check_winding_sense(part, network, QL_PORTS_IN_ORDER);
    ql_part_find_traits(part);
    return ql_part_ref(part);
}

typedef struct {
    double hz;
    QlComplex ohm;
} Sample;

static Sample sample_at(const QlNetlist *netlist, double hz)
{
    QlComplex s[16];
    ql_netlist_scatter(netlist, hz, s);
    return (Sample){.hz = hz, .ohm = QL_REFERENCE_OHM * (1 + s[0]) / (1 - s[0])};
}

/* Appends what lies between the last sample and `next`, and then that. */
static void sample_up_to(GArray *samples, const QlNetlist *netlist, Sample next, int halvings)
{
    const double most_bend = 0.002;
    Sample last = g_array_index(samples, Sample, samples->len - 1),
           middle = sample_at(netlist, sqrt(last.hz * next.hz));
    bool is_bent =
        halvings < MOST_HALVINGS && cabs(middle.ohm * middle.ohm / (last.ohm * next.ohm) - 1) > 2 * most_bend;
    if (is_bent) {
        sample_up_to(samples, netlist, middle, halvings + 1);
        sample_up_to(samples, netlist, next, halvings + 1);
    } else {
        g_array_append_vals(samples, (Sample[]){middle, next}, 2);
    }
}

/* NULL unless it is finite. */
static QlImpedance *impedance_of(const QlNetlist *netlist)
{
    QlSpan span = ql_span_overlap(IMPEDANCE_SPAN, netlist->span);
    g_autoptr(QlGrid) grid =
        ql_grid_new_sweep(span.stop_hz > span.start_hz ? span : netlist->span, FIRST_POINTS, true);
    g_autoptr(GArray) samples = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(Sample)),
                                                    (Sample[]){sample_at(netlist, grid->hz[0])}, 1);
    for (size_t i = 1; i < grid->count; i++)
        sample_up_to(samples, netlist, sample_at(netlist, grid->hz[i]),
                     samples->len < 20 * FIRST_POINTS ? 0 : MOST_HALVINGS);
    g_autofree double *hz = g_new(double, samples->len);
    g_autofree QlComplex *ohm = g_new(QlComplex, samples->len);
    for (guint i = 0; i < samples->len; i++) {
        hz[i] = g_array_index(samples, Sample, i).hz;
        ohm[i] = g_array_index(samples, Sample, i).ohm;
        if (!isfinite(ql_norm(ohm[i])))
            return NULL;
    }
    return ql_impedance_new(hz, ohm, samples->len);
}

static QlPart *read_two_pin(const QlModels *models, const QlDefinition *definition, GError **error)
{
    g_auto(Reading) reading = begin_reading(models, definition);
    const QlCard *head = reading.head;
    g_autoptr(QlNetlist) netlist =
        reading.pin_count == 2 ||
                ql_fail_at(error, head->path, head->line,
                           _("this model has %u pins; a two-terminal part needs two"), reading.pin_count)
            ? expand(&reading, (int[]){1, 0}, error)
            : NULL;
    if (!netlist || !((reading.part->impedance = impedance_of(netlist)) ||
                      ql_fail_at(error, head->path, head->line, _("the data give no finite impedance"))))
        return NULL;
    g_autoptr(QlNetwork) network = sweep(netlist, CHECKED_SPAN, CHECKED_POINTS);
    review(&reading, netlist, network);
    ql_part_find_traits(reading.part);
    return ql_part_ref(reading.part);
}

QlPart *ql_models_read(const QlModels *models, const QlDefinition *definition, GError **error)
{
    g_return_val_if_fail(models && definition && definition->outer == models->deck, NULL);
    const QlCard *head = definition->head;
    if (head->words->len < 2 + 2 || head->words->len == 2 + 3) {
        (void)ql_fail_at(error, head->path, head->line, _("a part has two pins, or four and any to earth"));
        return NULL;
    }
    return head->words->len == 2 + 2 ? read_two_pin(models, definition, error)
                                     : read_four_pin(models, definition, NULL, error);
}

QlPart *ql_part_read_subcircuit(QlModelChoice model, const char *const *pins, GError **error)
{
    g_autoptr(QlModels) models = ql_models_open(model.file, model.included, error);
    const QlDefinition *definition = models ? ql_models_choose(models, model.name, error) : NULL;
    return definition ? read_four_pin(models, definition, pins, error) : NULL;
}

QlPart *ql_part_read_two_pin(QlModelChoice model, GError **error)
{
    g_autoptr(QlModels) models = ql_models_open(model.file, model.included, error);
    const QlDefinition *definition = models ? ql_models_choose(models, model.name, error) : NULL;
    return definition ? read_two_pin(models, definition, error) : NULL;
}

QlPart *ql_part_rewire(const QlPart *part, QlPortMap map, GError **error)
{
    g_return_val_if_fail(part && part->pins && ql_port_map_is_valid(map), NULL);
    g_autoptr(GPtrArray) included = g_ptr_array_new();
    for (guint i = 0; i < part->members->len; i++)
        g_ptr_array_add(included, ql_part_member(part, i)->file);
    g_autofree const char **pins = g_memdup2(part->pins, (g_strv_length(part->pins) + 1) * sizeof *pins);
    for (int line = 0; line < 2; line++) {
        pins[line] = part->pins[map.device[line]];
        pins[2 + line] = part->pins[map.mains[line]];
    }
    return ql_part_read_subcircuit(
        (QlModelChoice){.file = part->file, .name = part->subcircuit, .included = included}, pins, error);
}

#include "core/model/library.h"

#include "core/math/phasor.h"
#include "core/model/choke.h"
#include "core/model/exchange.h"
#include "core/model/typical.h"

static void clear_part(void *part)
{
    g_free(((QlLibraryPart *)part)->name);
    ql_part_unref(((QlLibraryPart *)part)->stage.part);
}

static void clear_library(void *data)
{
    QlLibrary *library = data;
    g_free(library->name);
    g_array_unref(library->parts);
    g_array_unref(library->listings);
    g_ptr_array_unref(library->notes);
    g_ptr_array_unref(library->faults);
}

QL_DEFINE_SHARED(QlLibrary, ql_library, clear_library)

QlLibrary *ql_library_new(const char *name)
{
    QlLibrary *library = g_atomic_rc_box_new(QlLibrary);
    *library = (QlLibrary){.name = g_strdup(name),
                           .parts = g_array_new(FALSE, FALSE, sizeof(QlLibraryPart)),
                           .listings = g_array_new(FALSE, FALSE, sizeof(QlLibraryPart)),
                           .notes = ql_notes_new(),
                           .faults = ql_notes_new()};
    g_array_set_clear_func(library->parts, clear_part);
    g_array_set_clear_func(library->listings, clear_part);
    return library;
}

void ql_library_add(QlLibrary *library, QlLibraryPart part)
{
    g_return_if_fail(library && part.name);
    GArray *list = part.stage.type ? library->parts : library->listings;
    if (list->len < QL_MAX_LIBRARY_PARTS) {
        g_array_append_val(list, part);
        return;
    }
    ql_note(library->faults, _("%s: a library has at most %d parts; the rest are left out"), library->name,
            QL_MAX_LIBRARY_PARTS);
    clear_part(&part);
}

/* Makers put the order code into a longer name, such as 1210_744032001_1u, or into that of a file. */
static const QlLibraryPart *find_listing(GHashTable *listings, const char *name)
{
    const size_t shortest_code = 5;
    g_autofree char *key = g_ascii_strdown(name, -1);
    const QlLibraryPart *listing = g_hash_table_lookup(listings, key);
    if (!listing && strrchr(key, '.')) {
        *strrchr(key, '.') = '\0';
        listing = g_hash_table_lookup(listings, key);
    }
    g_auto(GStrv) words = g_strsplit_set(key, "_ ", -1);
    for (GStrv word = words; !listing && *word; word++)
        listing = strlen(*word) >= shortest_code ? g_hash_table_lookup(listings, *word) : NULL;
    return listing;
}

static void take_listing(QlLibraryPart *part, const QlLibraryPart *listing)
{
    const QlArticle *listed = &listing->stage.article;
    part->price = isnan(listing->price) ? part->price : listing->price;
    part->volume_cm3 = isnan(listing->volume_cm3) ? part->volume_cm3 : listing->volume_cm3;
    part->leakage_a = isnan(listing->leakage_a) ? part->leakage_a : listing->leakage_a;
    part->capacitor_class = listing->capacitor_class ? listing->capacitor_class : part->capacitor_class;
    if (listed->rated_a > 0)
        part->stage.article.rated_a = listed->rated_a;
    if (listed->rated_v > 0) {
        part->stage.article.rated_v = listed->rated_v;
        part->stage.article.rated_dc = listed->rated_dc;
    }
}

static void add_copies(QlLibrary *library, const GArray *parts)
{
    for (guint i = 0; i < parts->len; i++) {
        QlLibraryPart copy = g_array_index(parts, QlLibraryPart, i);
        copy.name = g_strdup(copy.name);
        ql_part_ref(copy.stage.part);
        ql_library_add(library, copy);
    }
}

QlLibrary *ql_library_merge(const char *name, const GPtrArray *libraries)
{
    g_return_val_if_fail(name && libraries, NULL);
    QlLibrary *merged = ql_library_new(name);
    for (guint i = 0; i < libraries->len; i++) {
        const QlLibrary *library = libraries->pdata[i];
        add_copies(merged, library->parts);
        add_copies(merged, library->listings);
        ql_notes_extend(merged->notes, library->notes);
        ql_notes_extend(merged->faults, library->faults);
    }
    g_autoptr(GHashTable) listings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < merged->listings->len; i++) {
        QlLibraryPart *listing = &g_array_index(merged->listings, QlLibraryPart, i);
        g_hash_table_insert(listings, g_ascii_strdown(listing->name, -1), listing);
    }
    for (guint i = 0; merged->listings->len > 0 && i < merged->parts->len; i++) {
        const QlLibraryPart *listing = find_listing(listings, ql_library_part(merged, i)->name);
        if (listing)
            take_listing(ql_library_part(merged, i), listing);
    }
    return merged;
}

QlStage ql_library_stage(const QlLibraryPart *part, QlPartPlace place)
{
    g_return_val_if_fail(part, (QlStage){0});
    QlStage stage = part->stage;
    if (stage.type == &ql_part_type)
        stage.values[0] = place;
    if (stage.article.number && !isnan(part->price))
        stage.article.price = part->price * (stage.type == &ql_part_type ? ql_stage_pieces(&stage) : 1);
    return stage;
}

bool ql_library_part_fits(const QlLibraryPart *part, QlPartPlace place)
{
    g_return_val_if_fail(part, false);
    if (!part->place_is_open)
        return place == ql_stage_place(&part->stage);
    if (part->stage.part->traits.kind != QL_KIND_CAPACITOR)
        return place >= QL_PLACE_IN_BOTH;
    return place == QL_PLACE_ACROSS || (place < QL_PLACE_IN_BOTH && part->capacitor_class != QL_CLASS_X);
}

char *ql_library_part_describe(const QlLibraryPart *part)
{
    g_return_val_if_fail(part, NULL);
    QlTraits traits = ql_stage_traits(&part->stage);
    bool is_lumped = ql_stage_type_is_lumped(part->stage.type);
    g_autofree char *values = is_lumped ? ql_stage_summary(&part->stage) : ql_traits_describe(traits),
                    *ratings = ql_article_ratings(&part->stage.article);
    const char *kind = is_lumped || traits.kind != QL_KIND_CAPACITOR || !part->capacitor_class
                           ? is_lumped ? _(part->stage.type->label) : ql_part_kind_name(traits.kind)
                       : part->capacitor_class == QL_CLASS_X ? _("X capacitor")
                                                             : _("Y capacitor");
    return g_strconcat(kind, *values ? " · " : "", values, *ratings ? " · " : "", ratings, NULL);
}

bool ql_library_part_matches(const QlLibraryPart *part, const char *wanted)
{
    g_return_val_if_fail(part && wanted, false);
    if (!*wanted)
        return true;
    g_autofree char *description = ql_library_part_describe(part),
                    *all = g_strjoin(" ", part->name, description, part->source, NULL),
                    *text = g_utf8_casefold(all, -1);
    g_auto(GStrv) words = g_strsplit(wanted, " ", -1);
    QlTraits traits = ql_stage_traits(&part->stage);
    for (GStrv word = words; *word; word++) {
        g_autofree char *folded = g_utf8_casefold(*word, -1);
        double value = 0;
        bool is_value = ql_si_parse(*word, traits.kind == QL_KIND_CAPACITOR ? "F" : "H", &value, NULL) &&
                        fabs(traits.value / value - 1) < 0.05;
        if (!is_value && !strstr(text, folded))
            return false;
    }
    return true;
}

static void set(QlStage *stage, const char *key, double value)
{
    ql_stage_set(stage, ql_stage_param_index(stage->type, key), ql_round_to_digits(value, 2));
}

QlStage ql_generic_stage(const QlStageType *type, double value, double ampere, QlBasis basis)
{
    g_return_val_if_fail(type && value > 0, (QlStage){0});
    QlStage stage = ql_stage_rated(type);
    ql_stage_set(&stage, 0, value);
    if (type == &ql_x_cap_type)
        set(&stage, "bleeder", value > 150e-9 ? 1 / value : 0);
    if (type == &ql_cm_choke_type)
        ql_stage_set(&stage, QL_CHOKE_CORE, QL_CORE_MNZN);
    if (type == &ql_cm_choke_type || type == &ql_dm_choke_type)
        set(&stage, "r",
            0.2 * pow(value / (type == &ql_cm_choke_type ? 4.7e-3 : 100e-6), 0.6) / fmax(ampere, 0.5));
    const QlStage typical = ql_stage_typical(&stage);
    for (int i = 0; basis == QL_BASIS_AS_DRAWN && i < type->param_count; i++)
        if (typical.values[i] != stage.values[i])
            set(&stage, type->params[i].key, typical.values[i]);
    return stage;
}

double ql_generic_volume_cm3(const QlStage *stage, double ampere)
{
    double volume = 0, squared = pow(fmax(ampere, 0.5), 2);
    bool is_common = stage->type == &ql_cm_choke_type || stage->type == &ql_tapped_choke_type;
    for (int i = 0; i < stage->type->param_count; i++) {
        const QlParam *param = &stage->type->params[i];
        if (!param->parasitic && strcmp(param->unit, "F") == 0)
            volume += stage->type == &ql_y_caps_type         ? 0.2 * pow(stage->values[i] / 1e-9, 0.5)
                      : stage->type == &ql_ceramic_type      ? 0.01 * pow(stage->values[i] / 1e-6, 0.75)
                      : stage->type == &ql_electrolytic_type ? 0.5 * pow(stage->values[i] / 100e-6, 0.75)
                                                             : 7 * pow(stage->values[i] / 1e-6, 0.75);
        else if (!param->parasitic && strcmp(param->unit, "H") == 0)
            volume += pow(stage->values[i] * squared / (is_common ? 2e-3 : 70e-6), 0.75);
    }
    return volume;
}

QlLibrary *ql_library_generic(double ampere, QlBasis basis, QlSupply supply)
{
    static const struct {
        const QlStageType *type;
        const char *name;
        bool is_for_dc;
        double base_price, values[8];
    } families[] = {
        {&ql_x_cap_type, "X", false, 0.08, {22e-9, 47e-9, 100e-9, 220e-9, 470e-9, 1e-6, 2.2e-6}},
        {&ql_y_caps_type, "Y", false, 0.1, {470e-12, 1e-9, 2.2e-9, 3.3e-9, 4.7e-9, 6.8e-9, 22e-9}},
        {&ql_cm_choke_type, "CM", false, 0.5, {100e-6, 470e-6, 1e-3, 2.2e-3, 4.7e-3, 10e-3, 22e-3, 47e-3}},
        {&ql_dm_choke_type, "DM", false, 0.4, {2.2e-6, 10e-6, 22e-6, 47e-6, 100e-6, 220e-6, 470e-6, 1e-3}},
        {&ql_ceramic_type, "C", true, 0.02, {100e-9, 470e-9, 1e-6, 2.2e-6, 4.7e-6, 10e-6, 22e-6}},
        {&ql_electrolytic_type, N_("Electrolytic"), true, 0.1, {47e-6, 100e-6, 220e-6, 470e-6}},
        {&ql_inductor_type, "L", true, 0.2, {470e-9, 1e-6, 2.2e-6, 4.7e-6, 10e-6, 22e-6, 47e-6}},
        {&ql_cm_choke_type, "CM", true, 0.5, {10e-6, 47e-6, 100e-6, 470e-6, 1e-3}},
        {&ql_y_caps_type, N_("To chassis"), true, 0.04, {1e-9, 4.7e-9, 22e-9, 100e-9}},
    };
    QlLibrary *library = ql_library_new(_("Generic parts"));
    ql_note(
        library->notes,
        _("The parts are generic, with plausible parasitics, prices and sizes. They are no real products."));
    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        for (size_t k = 0; k < 8 && families[i].values[k] > 0; k++) {
            QlLibraryPart part = {.stage =
                                      ql_generic_stage(families[i].type, families[i].values[k], ampere, basis),
                                  .leakage_a = NAN};
            if (families[i].is_for_dc != (supply == QL_SUPPLY_DC) || !ql_supply_offers(supply, &part.stage))
                continue;
            part.volume_cm3 = ql_round_to_digits(0.3 + ql_generic_volume_cm3(&part.stage, ampere), 3);
            part.price = ql_round_to_digits(families[i].base_price + 0.08 * part.volume_cm3, 3);
            part.name = g_strdup_printf("%s %s", _(families[i].name),
                                        ql_param_format(part.stage.type->params, families[i].values[k]).text);
            g_array_append_val(library->parts, part);
        }
    }
    return library;
}

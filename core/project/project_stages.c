#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/project/project_parts.h"

static const char *const port_keys[] = {"device_l", "device_n", "mains_l", "mains_n"};

static int *port_slot(QlPortMap *map, size_t index)
{
    return index < 2 ? &map->device[index] : &map->mains[index - 2];
}

static bool port_map_from_json(QlValue object, QlPortMap *map, GError **error)
{
    if (!ql_value_object(object, "device_l device_n mains_l mains_n", error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(port_keys); i++) {
        QlValue port = ql_value_member(object, port_keys[i]);
        if (!ql_value_require(port, error) || !ql_value_integer(port, 1, 4, port_slot(map, i), error))
            return false;
        --*port_slot(map, i);
    }
    return ql_port_map_is_valid(*map) ||
           ql_value_fail(object, error, _("“ports” has to name each of the ports 1 to 4 once"));
}

static void port_map_to_json(JsonBuilder *builder, QlPortMap map)
{
    ql_json_begin_object(builder, "ports");
    for (size_t i = 0; i < G_N_ELEMENTS(port_keys); i++)
        ql_json_add_integer(builder, port_keys[i], *port_slot(&map, i) + 1);
    json_builder_end_object(builder);
}

/* Fills in a model's name and its file, and the copies in `included`. */
static bool model_from_json(QlArchive *archive, QlValue object, QlModelChoice *model, GPtrArray *included,
                            GError **error)
{
    QlValue list = ql_value_member(object, "includes");
    model->included = included;
    if (!ql_value_string(ql_value_member(object, "subcircuit"), &model->name, error) ||
        !ql_value_array(list, 64, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue entry = ql_value_element(list, i);
        const QlFile *file = ql_value_object(entry, "file", error)
                                 ? ql_archive_get(archive, ql_value_member(entry, "file"), error)
                                 : NULL;
        if (!file)
            return false;
        g_ptr_array_add(included, (void *)file);
    }
    return (model->file = ql_archive_get(archive, ql_value_member(object, "file"), error)) != NULL;
}

static void model_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_json_add_string(builder, "subcircuit", part->subcircuit);
    if (part->members->len == 0)
        return;
    ql_json_begin_array(builder, "includes");
    for (guint i = 0; i < part->members->len; i++) {
        json_builder_begin_object(builder);
        ql_archive_put(archive, builder, "file", ql_part_member(part, i)->file);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

QlPart *ql_impedance_part_from_json(QlArchive *archive, QlValue object, GError **error)
{
    QlTableOptions options = {0};
    int fixture = QL_FIXTURE_UNSTATED;
    if (!ql_value_object(object, "file subcircuit includes fixture " QL_TABLE_KEYS, error) ||
        !ql_table_options_from_json(archive, object, &options, error) ||
        !ql_value_choice(ql_value_member(object, "fixture"), ql_fixture_keys, &fixture, error))
        return NULL;
    g_autoptr(GPtrArray) included = g_ptr_array_new();
    QlModelChoice model = {0};
    if (!model_from_json(archive, object, &model, included, error))
        return NULL;
    return model.name ? ql_part_read_two_pin(model, error)
                      : ql_part_read_impedance(model.file, (QlFixture)fixture, &options, error);
}

void ql_impedance_part_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const QlPart *part)
{
    ql_json_begin_object(builder, key);
    ql_archive_put(archive, builder, "file", part->file);
    ql_table_options_to_json(builder, &part->table);
    if (part->subcircuit)
        model_to_json(archive, builder, part);
    if (part->fixture != QL_FIXTURE_UNSTATED)
        ql_json_add_string(builder, "fixture", ql_fixture_keys[part->fixture]);
    json_builder_end_object(builder);
}

static QlPart *four_port_from_json(QlArchive *archive, QlValue object, GError **error)
{
    QlPortMap map = {0};
    if (!port_map_from_json(ql_value_member(object, "ports"), &map, error))
        return NULL;
    const QlFile *file = ql_archive_get(archive, ql_value_member(object, "file"), error);
    return file ? ql_part_read_four_port(file, map, error) : NULL;
}

static void four_port_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_archive_put(archive, builder, "file", part->file);
    port_map_to_json(builder, part->network->map);
}

static QlPart *two_terminal_from_json(QlArchive *archive, QlValue object, GError **error)
{
    return ql_impedance_part_from_json(archive, ql_value_member(object, "impedance"), error);
}

static void two_terminal_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_impedance_part_to_json(archive, builder, "impedance", part);
}

static QlPart *netlist_from_json(QlArchive *archive, QlValue object, GError **error)
{
    enum {
        MOST_PINS = 64
    };
    g_autoptr(GPtrArray) included = g_ptr_array_new();
    QlModelChoice model = {0};
    const char *pins[MOST_PINS + 1] = {0};
    QlValue list = ql_value_member(object, "pins");
    if (!ql_value_array(list, MOST_PINS, error))
        return NULL;
    for (guint i = 0; i < ql_value_length(list); i++)
        if (!ql_value_string(ql_value_element(list, i), &pins[i], error))
            return NULL;
    return model_from_json(archive, object, &model, included, error)
               ? ql_part_read_subcircuit(model, *pins ? pins : NULL, error)
               : NULL;
}

static void netlist_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_archive_put(archive, builder, "file", part->file);
    model_to_json(archive, builder, part);
    ql_json_begin_array(builder, "pins");
    for (GStrv pin = part->pins; *pin; pin++)
        json_builder_add_string_value(builder, *pin);
    json_builder_end_array(builder);
}

static QlPart *currents_from_json(QlArchive *archive, QlValue object, GError **error)
{
    QlValue list = ql_value_member(object, "files");
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func(ql_part_unref);
    if (!ql_value_array(list, 64, error))
        return NULL;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue entry = ql_value_element(list, i), current = ql_value_member(entry, "current");
        QlPart *member = ql_value_object(entry, "file ports current", error)
                             ? four_port_from_json(archive, entry, error)
                             : NULL;
        if (member)
            g_ptr_array_add(members, member);
        if (!member || !ql_value_require(current, error) || !ql_value_number(current, "A", &member->tag, error))
            return NULL;
    }
    QlPart *set = ql_part_new_current_set(g_steal_pointer(&members), error);
    if (!set)
        ql_value_blame(list, error);
    return set;
}

static void currents_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_json_begin_array(builder, "files");
    for (guint i = 0; i < part->members->len; i++) {
        json_builder_begin_object(builder);
        four_port_to_json(archive, builder, ql_part_member(part, i));
        ql_json_add_number(builder, "current", ql_part_member(part, i)->tag);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

static const char *const input_keys[] = {"z_cm", "z_dm"};

static QlPart *datasheet_from_json(QlArchive *archive, QlValue object, GError **error)
{
    QlTableOptions options = {0};
    const QlFile *file = ql_table_options_from_json(archive, object, &options, error)
                             ? ql_archive_get(archive, ql_value_member(object, "file"), error)
                             : NULL;
    g_autoptr(QlPart) part = file ? ql_part_read_datasheet(file, &options, error) : NULL;
    for (int mode = 0; part && mode < 2; mode++) {
        QlValue input = ql_value_member(object, input_keys[mode]);
        if (!ql_value_is_set(input))
            continue;
        QlPart *member = ql_impedance_part_from_json(archive, input, error);
        if (!member)
            return NULL;
        member->tag = mode;
        g_ptr_array_add(part->members, member);
    }
    return g_steal_pointer(&part);
}

static void datasheet_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_archive_put(archive, builder, "file", part->file);
    ql_table_options_to_json(builder, &part->table);
    for (guint i = 0; i < part->members->len; i++)
        ql_impedance_part_to_json(archive, builder, input_keys[(int)ql_part_member(part, i)->tag],
                                  ql_part_member(part, i));
}

static QlPart *curve_from_json(QlArchive *archive, QlValue object, GError **error)
{
    return ql_impedance_part_from_json(archive, ql_value_member(object, "cm_impedance"), error);
}

static void curve_to_json(QlArchive *archive, JsonBuilder *builder, const QlPart *part)
{
    ql_impedance_part_to_json(archive, builder, "cm_impedance", part);
}

/* The keys that a stage's data bring with them, by QlStageData. */
static const struct {
    const char *keys;
    QlPart *(*from_json)(QlArchive *archive, QlValue object, GError **error);
    void (*to_json)(QlArchive *archive, JsonBuilder *builder, const QlPart *part);
} data_formats[] = {
    [QL_STAGE_DATA_NONE] = {""},
    [QL_STAGE_DATA_FOUR_PORT] = {" file ports", four_port_from_json, four_port_to_json},
    [QL_STAGE_DATA_IMPEDANCE] = {" impedance", two_terminal_from_json, two_terminal_to_json},
    [QL_STAGE_DATA_NETLIST] = {" file subcircuit includes pins", netlist_from_json, netlist_to_json},
    [QL_STAGE_DATA_CURRENTS] = {" files", currents_from_json, currents_to_json},
    [QL_STAGE_DATA_DATASHEET] = {" file z_cm z_dm " QL_TABLE_KEYS, datasheet_from_json, datasheet_to_json},
    [QL_STAGE_DATA_CM_CURVE] = {" cm_impedance", curve_from_json, curve_to_json},
};

static const QlStageType *type_from_json(QlValue object, GError **error)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (int i = 0; ql_stage_types[i]; i++)
        g_ptr_array_add(keys, (void *)ql_stage_types[i]->key);

    QlValue key = ql_value_member(object, "type");
    int index = 0;
    if (!ql_value_object(object, NULL, error) || !ql_value_require(key, error) ||
        !ql_value_choice(key, (const char *const *)keys->pdata, &index, error))
        return NULL;
    return ql_stage_types[index];
}

static bool ref_from_json(QlValue value, QlStage *stage, GError **error)
{
    const char *ref = "";
    return ql_value_string(value, &ref, error) &&
           (g_strlcpy(stage->ref, ref, sizeof stage->ref) < sizeof stage->ref ||
            ql_value_fail(value, error, _("a designator has at most %d bytes"), QL_REF_BYTES - 1));
}

static bool article_from_json(QlValue object, QlArticle *article, GError **error)
{
    const char *number = NULL;
    if (!ql_value_string(ql_value_member(object, "part_number"), &number, error) ||
        !ql_value_number(ql_value_member(object, "price"), "", &article->price, error) ||
        !ql_value_number(ql_value_member(object, "rated_current"), "A", &article->rated_a, error) ||
        !ql_value_number(ql_value_member(object, "rated_voltage"), "V", &article->rated_v, error) ||
        !ql_value_boolean(ql_value_member(object, "rated_dc"), &article->rated_dc, error))
        return false;
    article->number = g_intern_string(number);
    return true;
}

static void article_to_json(JsonBuilder *builder, const QlArticle *article)
{
    const char *const keys[] = {"price", "rated_current", "rated_voltage"};
    const double figures[] = {article->price, article->rated_a, article->rated_v};
    if (article->number)
        ql_json_add_string(builder, "part_number", article->number);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (figures[i] != 0)
            ql_json_add_number(builder, keys[i], figures[i]);
    ql_json_add_flag(builder, "rated_dc", article->rated_dc);
}

static bool stage_from_json(QlArchive *archive, QlValue object, QlStage *stage, GError **error)
{
    const QlStageType *type = stage->type = type_from_json(object, error);
    if (!type)
        return false;

    g_autoptr(GString) keys = g_string_new("type ref");
    for (int i = 0; i < QL_STAGE_VALUES; i++)
        if (ql_stage_param(type, i))
            g_string_append_printf(keys, " %s", ql_stage_param(type, i)->key);
    g_string_append_printf(
        keys, "%s bypassed unlinked locked fitted_up_to part_number price rated_current rated_voltage rated_dc",
        data_formats[type->data].keys);
    if (!ql_value_object(object, keys->str, error) || !article_from_json(object, &stage->article, error) ||
        !ql_value_number(ql_value_member(object, "fitted_up_to"), "Hz", &stage->fitted_to_hz, error) ||
        !ref_from_json(ql_value_member(object, "ref"), stage, error) ||
        !ql_value_boolean(ql_value_member(object, "bypassed"), &stage->bypassed, error) ||
        !ql_value_boolean(ql_value_member(object, "locked"), &stage->locked, error) ||
        !ql_value_boolean(ql_value_member(object, "unlinked"), &stage->unlinked, error))
        return false;

    for (int i = 0; i < QL_STAGE_VALUES; i++) {
        const QlParam *param = ql_stage_param(type, i);
        if (param && !ql_value_param(ql_value_member(object, param->key), param, &stage->values[i], error))
            return false;
        /* In version 1, a choke without k had no coupling. */
        if (param && !ql_value_is_set(ql_value_member(object, param->key)) &&
            (param->scale != QL_SCALE_COUPLING || ql_archive_version(archive) > 1))
            ql_stage_unstate(stage, i);
    }
    stage->unlinked |= !ql_stage_is_balanced(stage);
    return (ql_stage_type_is_lumped(type) && !ql_value_is_set(ql_value_member(object, "cm_impedance"))) ||
           (stage->part = data_formats[type->data].from_json(archive, object, error));
}

bool ql_stages_from_json(QlArchive *archive, QlValue list, GArray *stages, GError **error)
{
    if (!ql_value_array(list, QL_MAX_STAGES, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlStage stage = {0};
        if (!stage_from_json(archive, ql_value_element(list, i), &stage, error))
            return false;
        g_array_append_val(stages, stage);
        for (guint k = 0; *stage.ref && k + 1 < stages->len; k++)
            if (strcmp(ql_stage_at(stages, k)->ref, stage.ref) == 0)
                return ql_value_fail(ql_value_element(list, i), error, _("two stages are called “%s”"),
                                     stage.ref);
        if (stage.type->check && !stage.type->check(&stage, error))
            return ql_value_blame(ql_value_element(list, i), error);
    }
    return true;
}

void ql_stages_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const GArray *stages)
{
    ql_json_begin_array(builder, key);
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        json_builder_begin_object(builder);
        ql_json_add_string(builder, "type", stage->type->key);
        if (*stage->ref)
            ql_json_add_string(builder, "ref", stage->ref);
        article_to_json(builder, &stage->article);
        for (int k = 0; k < QL_STAGE_VALUES; k++) {
            const QlParam *param = ql_stage_param(stage->type, k);
            if (param && ql_stage_is_stated(stage, k) &&
                (stage->values[k] != 0 || !param->parasitic || param->typical.median > 0))
                ql_json_add_param(builder, param, stage->values[k]);
        }
        if (stage->fitted_to_hz > 0)
            ql_json_add_number(builder, "fitted_up_to", stage->fitted_to_hz);
        ql_json_add_flag(builder, "locked", stage->locked);
        if (stage->part)
            data_formats[stage->type->data].to_json(archive, builder, stage->part);
        ql_json_add_flag(builder, "bypassed", stage->bypassed);
        ql_json_add_flag(builder, "unlinked", stage->unlinked && ql_stage_is_balanced(stage));
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

#include "core/io/parts/part_file.h"
#include "core/model/converter.h"
#include "core/model/review.h"
#include "core/project/project_parts.h"

static const char *const source_keys[] = {"v_l", "v_n"};

static bool params_from_json(QlValue object, QlTerminal *terminal, size_t first, size_t count, GError **error)
{
    for (size_t i = first; i < first + count; i++)
        if (!ql_value_param(ql_value_member(object, ql_terminal_params[i].key), &ql_terminal_params[i],
                            &terminal->values[i], error))
            return false;
    return true;
}

static void params_to_json(JsonBuilder *builder, const char *key, const QlTerminal *terminal, size_t first,
                           size_t count)
{
    ql_json_begin_object(builder, key);
    for (size_t i = first; i < first + count; i++)
        if (terminal->values[i] != 0 || ql_terminal_params[i].scale == QL_SCALE_LINEAR)
            ql_json_add_number(builder, ql_terminal_params[i].key, terminal->values[i]);
    json_builder_end_object(builder);
}

static bool branch_from_json(QlArchive *archive, QlValue value, QlTerminal *terminal, size_t place,
                             GError **error)
{
    if (!value.node)
        return true;
    memset(terminal->values + place * QL_VALUES_PER_BRANCH, 0, QL_VALUES_PER_BRANCH * sizeof(double));
    terminal->open[place] = !ql_value_is_set(value);
    if (terminal->open[place])
        return true;
    if (ql_value_member(value, "file").node)
        return (terminal->branch_parts[place] = ql_impedance_part_from_json(archive, value, error)) != NULL;
    return ql_value_object(value, "r l c", error) &&
           params_from_json(value, terminal, place * QL_VALUES_PER_BRANCH, QL_VALUES_PER_BRANCH, error);
}

/* The keys of ql_value_object() for an impedance; a preset gives the branches that are not written. */
#define IMPEDANCE_KEYS "z_l z_n z_t preset y_capacitance x_capacitance file estimated"

/* Any terminal but a LISN may have scans, beside its own sources or its model. */
#define COMMON_KEYS "type name emissions measured_on mostly dominance_db"

static bool impedance_from_json(QlArchive *archive, QlValue object, QlTerminal *terminal, GError **error)
{
    QlValue name = ql_value_member(object, "file"), preset = ql_value_member(object, "preset");
    if (name.node) {
        for (size_t i = 0; i <= QL_BRANCH_COUNT; i++)
            if (ql_value_member(object, i < QL_BRANCH_COUNT ? ql_branch_keys[i] : "preset").node)
                return ql_value_fail(name, error,
                                     _("an impedance is either a file or three branches, not both"));
        const QlFile *file = ql_archive_get(archive, name, error);
        return file && ql_value_boolean(ql_value_member(object, "estimated"), &terminal->is_estimated, error) &&
               (terminal->two_port = ql_part_read_two_port(file, error));
    }

    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const QlPreset *known = ql_presets; known->key; known++)
        g_ptr_array_add(keys, (void *)known->key);
    int index = -1;
    if (!ql_value_choice(preset, (const char *const *)keys->pdata, &index, error))
        return false;
    if (index >= 0)
        ql_terminal_apply_preset(terminal, &ql_presets[index]);
    for (size_t i = 0; i < G_N_ELEMENTS(terminal->knows_own); i++) {
        QlValue own = ql_value_member(object, ql_terminal_params[QL_VALUE_OWN_Y_F + i].key);
        terminal->knows_own[i] = ql_value_is_set(own);
        if (terminal->knows_own[i] && index < 0)
            return ql_value_fail(own, error,
                                 _("this adds to a “preset”; without one, the branches are all there is"));
    }
    if (!params_from_json(object, terminal, QL_VALUE_OWN_Y_F, 2, error))
        return false;

    for (size_t i = 0; i < QL_BRANCH_COUNT; i++)
        if (!branch_from_json(archive, ql_value_member(object, ql_branch_keys[i]), terminal, i, error))
            return false;
    return true;
}

static void impedance_to_json(QlArchive *archive, JsonBuilder *builder, const QlTerminal *terminal)
{
    if (terminal->two_port) {
        ql_archive_put(archive, builder, "file", terminal->two_port->file);
        ql_json_add_flag(builder, "estimated", terminal->is_estimated);
        return;
    }
    if (terminal->preset)
        ql_json_add_string(builder, "preset", terminal->preset->key);
    for (size_t i = 0; terminal->preset && i < G_N_ELEMENTS(terminal->knows_own); i++)
        if (terminal->knows_own[i])
            ql_json_add_param(builder, &ql_terminal_params[QL_VALUE_OWN_Y_F + i],
                              terminal->values[QL_VALUE_OWN_Y_F + i]);
    for (size_t i = 0; i < QL_BRANCH_COUNT; i++) {
        if (terminal->open[i])
            json_builder_add_null_value(json_builder_set_member_name(builder, ql_branch_keys[i]));
        else if (terminal->branch_parts[i])
            ql_impedance_part_to_json(archive, builder, ql_branch_keys[i], terminal->branch_parts[i]);
        else
            params_to_json(builder, ql_branch_keys[i], terminal, i * QL_VALUES_PER_BRANCH,
                           QL_VALUES_PER_BRANCH);
    }
}

static bool pi_from_json(QlArchive *archive, QlValue object, QlTerminal *terminal, GError **error)
{
    if (!ql_value_object(object, COMMON_KEYS " " IMPEDANCE_KEYS " v_l v_n", error) ||
        !impedance_from_json(archive, object, terminal, error))
        return false;
    for (size_t i = 0; i < 2; i++) {
        QlValue source = ql_value_member(object, source_keys[i]);
        terminal->has_source[i] = ql_value_is_set(source);
        if (terminal->has_source[i] && !(ql_value_object(source, "dbuv deg", error) &&
                                         ql_value_require(ql_value_member(source, "dbuv"), error) &&
                                         params_from_json(source, terminal, QL_VALUE_L_DBUV + 2 * i, 2, error)))
            return false;
    }
    return true;
}

static bool scans_from_json(QlArchive *archive, QlValue object, QlTerminal *terminal, GError **error)
{
    QlValue value = ql_value_member(object, "emissions"), on = ql_value_member(object, "measured_on");
    g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
    if (!ql_value_is_set(value))
        return true;
    if (!ql_scans_from_json(archive, value, QL_SCAN_OF_DEVICE, scans, error) ||
        (ql_value_is_set(on) && !(terminal->measured_on = ql_terminal_from_json(archive, on, false, error))))
        return false;
    if (!ql_terminal_set_scans(terminal, scans, NULL, error))
        return ql_value_blame(value, error);

    int dominant = -1;
    if (!ql_value_choice(ql_value_member(object, "mostly"), (const char *const[]){"cm", "dm", NULL}, &dominant,
                         error) ||
        !params_from_json(object, terminal, QL_VALUE_DOMINANCE_DB, 1, error))
        return false;
    terminal->dominant = dominant < 0 ? QL_LINE_UNSTATED : (QlLine)(QL_LINE_CM + dominant);
    return true;
}

static bool measured_from_json(QlArchive *archive, QlValue object, bool is_device, QlTerminal *terminal,
                               GError **error)
{
    QlValue impedance = ql_value_member(object, "impedance");
    if (!ql_value_object(object, COMMON_KEYS " impedance", error))
        return false;
    if (is_device && !ql_value_is_set(impedance))
        ql_terminal_apply_preset(terminal, ql_presets);
    else if (!ql_value_object(impedance, IMPEDANCE_KEYS, error) ||
             !impedance_from_json(archive, impedance, terminal, error))
        return false;

    return !is_device || ql_archive_version(archive) > 1 ||
           ql_value_require(ql_value_member(object, "emissions"), error);
}

static bool network_from_json(QlArchive *archive, QlValue object, QlTerminal *terminal, GError **error)
{
    QlValue ends = ql_value_member(object, "ends");
    if (!ql_value_object(object, COMMON_KEYS " stages ends", error) ||
        !ql_value_array(ends, QL_MAX_OUTLETS, error) ||
        !ql_stages_from_json(archive, ql_value_member(object, "stages"), terminal->stages, error))
        return false;
    for (guint i = 0; i < ql_value_length(ends); i++) {
        QlTerminal *end = ql_terminal_from_json(archive, ql_value_element(ends, i), false, error);
        if (!end)
            return false;
        g_ptr_array_add(terminal->ends, end);
    }
    return true;
}

static void network_to_json(QlArchive *archive, JsonBuilder *builder, const QlTerminal *terminal)
{
    ql_stages_to_json(archive, builder, "stages", terminal->stages);
    ql_json_begin_array(builder, "ends");
    for (guint i = 0; i < terminal->ends->len; i++)
        ql_terminal_to_json(archive, builder, NULL, ql_terminal_end(terminal, i));
    json_builder_end_array(builder);
}

static bool converter_from_json(QlValue object, bool is_device, QlTerminal *terminal, GError **error)
{
    g_autoptr(GString) keys = g_string_new(COMMON_KEYS);
    for (int i = QL_VALUE_TOPOLOGY; i < QL_TERMINAL_VALUES; i++)
        g_string_append_printf(keys, " %s", ql_terminal_params[i].key);
    if (!is_device)
        return ql_value_fail(object, error, _("only the device can be a converter model"));
    terminal->values[QL_VALUE_MAINS_HZ] = ql_setting_params[QL_SETTING_MAINS_HZ].initial;
    return ql_value_object(object, keys->str, error) &&
           ql_value_require(ql_value_member(object, "topology"), error) &&
           params_from_json(object, terminal, QL_VALUE_TOPOLOGY, QL_TERMINAL_VALUES - QL_VALUE_TOPOLOGY,
                            error) &&
           (ql_converter_check(terminal, error) || ql_value_blame(object, error));
}

static bool lisn_from_json(QlValue object, QlTerminal *terminal, GError **error)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const QlLisn *known = ql_lisns; known->key; known++)
        g_ptr_array_add(keys, (void *)known->key);

    QlValue model = ql_value_member(object, "model");
    int index = 0;
    bool read = ql_value_object(object, "type name model", error) && ql_value_require(model, error) &&
                ql_value_choice(model, (const char *const *)keys->pdata, &index, error);
    terminal->lisn = &ql_lisns[index];
    return read;
}

QlTerminal *ql_terminal_from_json(QlArchive *archive, QlValue object, bool is_device, GError **error)
{
    QlValue type = ql_value_member(object, "type");
    int kind = 0;
    if (!ql_value_object(object, NULL, error) || !ql_value_require(type, error) ||
        !ql_value_choice(type, ql_terminal_keys, &kind, error))
        return NULL;

    g_autoptr(QlTerminal) terminal = ql_terminal_new((QlTerminalKind)kind);
    const char *name = NULL;
    if (!ql_value_string(ql_value_member(object, "name"), &name, error))
        return NULL;
    terminal->name = g_strdup(name);
    bool read = false;
    switch (terminal->kind) {
    case QL_TERMINAL_NETWORK:
        read = network_from_json(archive, object, terminal, error);
        break;
    case QL_TERMINAL_CONVERTER:
        read = converter_from_json(object, is_device, terminal, error);
        break;
    case QL_TERMINAL_PI:
        read = pi_from_json(archive, object, terminal, error);
        break;
    case QL_TERMINAL_MEASURED:
        read = measured_from_json(archive, object, is_device, terminal, error);
        break;
    case QL_TERMINAL_LISN:
        read = lisn_from_json(object, terminal, error);
        break;
    }
    return read && scans_from_json(archive, object, terminal, error) ? g_steal_pointer(&terminal) : NULL;
}

static void scans_to_json(QlArchive *archive, JsonBuilder *builder, const QlTerminal *terminal)
{
    ql_scans_to_json(archive, builder, "emissions", terminal->survey->scans);
    ql_terminal_to_json(archive, builder, "measured_on", terminal->measured_on);
    if (terminal->dominant != QL_LINE_UNSTATED) {
        ql_json_add_string(builder, "mostly", ql_line_keys[terminal->dominant]);
        ql_json_add_number(builder, "dominance_db", terminal->values[QL_VALUE_DOMINANCE_DB]);
    }
}

void ql_terminal_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const QlTerminal *terminal)
{
    ql_json_begin_object(builder, key);
    ql_json_add_string(builder, "type", ql_terminal_keys[terminal->kind]);
    if (terminal->name)
        ql_json_add_string(builder, "name", terminal->name);
    switch (terminal->kind) {
    case QL_TERMINAL_NETWORK:
        network_to_json(archive, builder, terminal);
        break;
    case QL_TERMINAL_CONVERTER:
        for (int i = QL_VALUE_TOPOLOGY; i < QL_TERMINAL_VALUES; i++)
            if (ql_converter_uses(terminal, i))
                ql_json_add_param(builder, &ql_terminal_params[i], terminal->values[i]);
        break;
    case QL_TERMINAL_PI:
        impedance_to_json(archive, builder, terminal);
        for (size_t i = 0; i < 2; i++)
            if (terminal->has_source[i])
                params_to_json(builder, source_keys[i], terminal, QL_VALUE_L_DBUV + 2 * i, 2);
        break;
    case QL_TERMINAL_MEASURED:
        ql_json_begin_object(builder, "impedance");
        impedance_to_json(archive, builder, terminal);
        json_builder_end_object(builder);
        break;
    case QL_TERMINAL_LISN:
        ql_json_add_string(builder, "model", terminal->lisn->key);
        break;
    }
    if (terminal->survey && terminal->kind != QL_TERMINAL_LISN)
        scans_to_json(archive, builder, terminal);
    json_builder_end_object(builder);
}

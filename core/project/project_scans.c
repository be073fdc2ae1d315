#include "core/project/project_parts.h"

#include "core/model/lumped.h"
#include "core/project/capture_scan.h"

enum {
    MOST_PICKS = 256,
    MOST_CORRECTIONS = 16
};

static const QlParam decibels = {.unit = "dB", .scale = QL_SCALE_LINEAR}, fundamental = {.unit = "Hz"};

#define SETUP_KEYS "state taken_with presumed measured_on holds_peaks fundamental noise_floor"

static bool unit_from_json(QlValue value, QlQuantity quantities, char out[16], GError **error)
{
    const char *text = NULL;
    if (!ql_value_string(value, &text, error))
        return false;
    const QlUnit *unit = text ? ql_unit_parse(text, strlen(text)) : NULL;
    if (text && !(unit && (unit->quantity & quantities)))
        return ql_value_fail(value, error, _("unknown unit “%s”"), text);
    g_strlcpy(out, unit ? unit->name : "", 16);
    return true;
}

static bool name_from_json(QlValue value, char *out, size_t size, GError **error)
{
    const char *text = "";
    return ql_value_string(value, &text, error) &&
           (g_strlcpy(out, text, size) < size ||
            ql_value_fail(value, error, _("“%s” has at most %zu bytes"), value.key, size - 1));
}

bool ql_table_options_from_json(const QlArchive *archive, QlValue object, QlTableOptions *options,
                                GError **error)
{
    int decimal = QL_DECIMAL_DETECT;
    bool read =
        unit_from_json(ql_value_member(object, "unit"), QL_QUANTITY_VALUES, options->unit, error) &&
        unit_from_json(ql_value_member(object, "frequency_unit"), QL_QUANTITY_FREQUENCY,
                       options->frequency_unit, error) &&
        ql_value_choice(ql_value_member(object, "decimal"), ql_decimal_mark_keys, &decimal, error) &&
        name_from_json(ql_value_member(object, "sheet"), options->sheet, sizeof options->sheet, error) &&
        name_from_json(ql_value_member(object, "column"), options->column, sizeof options->column, error);
    options->takes_first = ql_archive_version(archive) == 1;
    options->decimal = (QlDecimalMark)decimal;
    return read;
}

void ql_table_options_to_json(JsonBuilder *builder, const QlTableOptions *options)
{
    if (*options->unit)
        ql_json_add_string(builder, "unit", options->unit);
    if (*options->frequency_unit)
        ql_json_add_string(builder, "frequency_unit", options->frequency_unit);
    if (*options->sheet)
        ql_json_add_string(builder, "sheet", options->sheet);
    if (*options->column)
        ql_json_add_string(builder, "column", options->column);
    if (options->decimal != QL_DECIMAL_DETECT)
        ql_json_add_string(builder, "decimal", ql_decimal_mark_keys[options->decimal]);
}

static bool label_from_json(QlValue object, QlPick *pick, GError **error)
{
    int line = (int)pick->line, detector = (int)pick->detector;
    bool read = ql_value_choice(ql_value_member(object, "line"), ql_line_keys, &line, error) &&
                ql_value_choice(ql_value_member(object, "detector"), ql_detector_keys, &detector, error);
    *pick = (QlPick){pick->column, (QlLine)line, (QlDetector)detector};
    return read;
}

/* By its number, or by its title. */
static bool column_from_json(QlValue value, const GArray *columns, int *column, GError **error)
{
    const char *title = NULL;
    if (!ql_value_require(value, error))
        return false;
    if (!ql_value_string(value, &title, NULL))
        return ql_value_integer(value, 1, (int)columns->len, column, error);
    for (guint i = 0; i < columns->len; i++) {
        *column = (int)i + 1;
        if (g_ascii_strcasecmp(g_array_index(columns, QlLevelColumn, i).level->title, title) == 0)
            return true;
    }
    return ql_value_fail(value, error, _("the file has no level column titled “%.60s”"), title);
}

/* A trace's own keys win over those of the scan, and those over the column's title. */
static bool picks_from_json(QlValue object, const QlSheet *sheet, QlScanPurpose purpose, QlScanRecipe *recipe,
                            GError **error)
{
    QlValue list = ql_value_member(object, "traces");
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    if (!ql_value_array(list, MOST_PICKS, error))
        return false;
    g_autoptr(GArray) suggested = ql_default_picks(columns, purpose, recipe->noise_floor);

    for (guint i = 0; i < (ql_value_length(list) ? ql_value_length(list) : suggested->len); i++) {
        QlValue entry = ql_value_length(list) ? ql_value_element(list, i) : object;
        int column = ql_value_length(list) ? 0 : g_array_index(suggested, QlPick, i).column;
        if (ql_value_length(list) &&
            !(ql_value_object(entry, "column line detector", error) &&
              column_from_json(ql_value_member(entry, "column"), columns, &column, error)))
            return false;
        QlPick pick = ql_suggested_pick(columns, column);
        if (!label_from_json(object, &pick, error) || !label_from_json(entry, &pick, error))
            return false;
        g_array_append_val(recipe->picks, pick);
    }
    return true;
}

static bool corrections_from_json(QlArchive *archive, QlValue list, QlScanRecipe *recipe, GError **error)
{
    if (!ql_value_array(list, MOST_CORRECTIONS, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue entry = ql_value_element(list, i);
        QlCorrection correction = {0};
        int sign = QL_SIGN_DETECT;
        if (!ql_value_object(entry, "file sign frequency_unit decimal sheet column", error) ||
            !ql_table_options_from_json(archive, entry, &correction.table, error) ||
            !ql_value_choice(ql_value_member(entry, "sign"), ql_correction_sign_keys, &sign, error) ||
            !(correction.file = ql_file_ref(ql_archive_get(archive, ql_value_member(entry, "file"), error))))
            return false;
        correction.sign = (QlCorrectionSign)sign;
        g_array_append_val(recipe->corrections, correction);
    }
    return true;
}

static bool setup_from_json(QlArchive *archive, QlValue object, QlSetup *setup, GError **error)
{
    const char *state = "";
    QlValue on = ql_value_member(object, "measured_on"), filter = ql_value_member(object, "taken_with");
    setup->taken_with = ql_stages_new();
    if (!ql_value_string(ql_value_member(object, "state"), &state, error) ||
        !ql_value_boolean(ql_value_member(object, "presumed"), &setup->is_presumed, error) ||
        !ql_stages_from_json(archive, filter, setup->taken_with, error))
        return false;
    setup->state = g_strstrip(g_strdup(state));
    return (ql_stages_check(setup->taken_with, error) || ql_value_blame(filter, error)) &&
           (!ql_value_is_set(on) || (setup->measured_on = ql_terminal_from_json(archive, on, false, error)));
}

static void setup_to_json(QlArchive *archive, JsonBuilder *builder, const QlSetup *setup)
{
    if (setup->state)
        ql_json_add_string(builder, "state", setup->state);
    if (setup->taken_with)
        ql_stages_to_json(archive, builder, "taken_with", setup->taken_with);
    ql_json_add_flag(builder, "presumed", setup->is_presumed);
    if (setup->measured_on)
        ql_terminal_to_json(archive, builder, "measured_on", setup->measured_on);
}

static bool choices_from_json(QlArchive *archive, QlValue object, QlScanRecipe *recipe, GError **error)
{
    int convention = QL_MODES_STANDARD;
    bool read =
        setup_from_json(archive, object, &recipe->setup, error) &&
        ql_table_options_from_json(archive, object, &recipe->table, error) &&
        ql_value_choice(ql_value_member(object, "modes"), ql_mode_convention_keys, &convention, error) &&
        ql_value_param(ql_value_member(object, "probe_dbohm"), &decibels, &recipe->probe_dbohm, error) &&
        ql_value_param(ql_value_member(object, "offset_db"), &decibels, &recipe->offset_db, error) &&
        ql_value_boolean(ql_value_member(object, "holds_peaks"), &recipe->holds_peaks, error) &&
        ql_value_param(ql_value_member(object, "fundamental"), &fundamental, &recipe->fundamental_hz, error) &&
        ql_value_boolean(ql_value_member(object, "noise_floor"), &recipe->noise_floor, error) &&
        corrections_from_json(archive, ql_value_member(object, "corrections"), recipe, error);
    recipe->convention = (QlModeConvention)convention;
    recipe->current_probe = ql_value_is_set(ql_value_member(object, "probe_dbohm"));
    return read;
}

static bool capture_options_from_json(QlValue object, QlCaptureOptions *options, GError **error)
{
    QlValue channels = ql_value_member(object, "channels"), rate = ql_value_member(object, "sample_rate");
    if (!ql_value_object(object, "channels scale from to sample_rate step periodic flat_tops", error) ||
        !ql_value_array(channels, 2, error))
        return false;
    for (guint i = 0; i < ql_value_length(channels); i++)
        if (!ql_value_integer(ql_value_element(channels, i), 1, G_MAXINT, &options->channels[i], error))
            return false;
    return ql_value_number(ql_value_member(object, "scale"), "", &options->scale, error) &&
           ql_value_number(ql_value_member(object, "from"), "s", &options->from_s, error) &&
           ql_value_number(ql_value_member(object, "to"), "s", &options->to_s, error) &&
           ql_value_param(rate, &ql_sample_rate_param, &options->sample_rate_hz, error) &&
           ql_value_integer(ql_value_member(object, "step"), 1, G_MAXINT, &options->step, error) &&
           ql_value_boolean(ql_value_member(object, "periodic"), &options->periodic, error) &&
           ql_value_boolean(ql_value_member(object, "flat_tops"), &options->flat_tops, error);
}

static void capture_to_json(JsonBuilder *builder, const QlScanRecipe *recipe)
{
    const QlCaptureOptions *options = &recipe->capture;
    if (recipe->single_line != QL_LINE_UNSTATED)
        ql_json_add_string(builder, "line", ql_line_keys[recipe->single_line]);
    ql_json_begin_object(builder, "capture");
    ql_json_begin_array(builder, "channels");
    for (int side = 0; side < 2 && options->channels[side]; side++)
        ql_json_add_integer(builder, NULL, options->channels[side]);
    json_builder_end_array(builder);
    ql_json_add_number(builder, "scale", options->scale);
    if (!isnan(options->from_s))
        ql_json_add_number(builder, "from", options->from_s);
    if (!isnan(options->to_s))
        ql_json_add_number(builder, "to", options->to_s);
    if (options->sample_rate_hz > 0)
        ql_json_add_number(builder, "sample_rate", options->sample_rate_hz);
    if (options->step > 1)
        ql_json_add_integer(builder, "step", options->step);
    ql_json_add_flag(builder, "periodic", options->periodic);
    ql_json_add_flag(builder, "flat_tops", options->flat_tops);
    json_builder_end_object(builder);
}

static QlScan *capture_from_json(QlArchive *archive, QlValue object, QlScanRecipe *recipe, GError **error)
{
    QlValue options = ql_value_member(object, "capture");
    QlPick label = {0, QL_LINE_UNSTATED};
    recipe->is_capture = true;
    if (!ql_value_object(object, "file capture line decimal sheet " SETUP_KEYS, error) ||
        !label_from_json(object, &label, error) ||
        (options.node && !capture_options_from_json(options, &recipe->capture, error)))
        return NULL;
    recipe->single_line = label.line;

    g_autoptr(QlWaveform) waveform = ql_waveform_read(recipe->file, &recipe->table, &recipe->capture, error);
    if (waveform && waveform->channels->len > 1 && ql_value_length(ql_value_member(options, "channels")) == 0) {
        (void)ql_value_fail(
            object, error,
            _("%s has %u channels; say which are L and N, as in \"capture\": {\"channels\": [1, 2]}"),
            recipe->file->name, waveform->channels->len);
        return NULL;
    }
    return waveform ? ql_scan_from_waveform(waveform, recipe, ql_archive_progress(archive), error) : NULL;
}

#define SCAN_KEYS \
    "file " QL_TABLE_KEYS " line detector traces modes probe_dbohm offset_db corrections capture " SETUP_KEYS

static QlScan *scan_from_json(QlArchive *archive, QlValue object, QlScanPurpose purpose, GError **error)
{
    QlValue name = ql_value_member(object, "file");
    const QlFile *file =
        ql_value_object(object, SCAN_KEYS, error) ? ql_archive_get(archive, name, error) : NULL;
    if (!file)
        return NULL;

    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    if (!choices_from_json(archive, object, recipe, error))
        return NULL;
    bool is_spectrum =
        ql_value_member(object, "traces").node || *recipe->table.unit || *recipe->table.frequency_unit;
    if (ql_value_member(object, "capture").node || (!is_spectrum && ql_waveform_recognise(file)))
        return capture_from_json(archive, object, recipe, error);
    g_autoptr(QlSheet) sheet = ql_sheet_read(file, &recipe->table, error);
    purpose = recipe->setup.taken_with->len > 0 ? QL_SCAN_TO_COMPARE : purpose;
    if (!sheet || !picks_from_json(object, sheet, purpose, recipe, error))
        return NULL;
    QlScan *scan = ql_scan_from_sheet(sheet, recipe, purpose, error);
    /* In version 1, levels with phase are a complete list of tones. */
    if (scan && ql_archive_version(archive) == 1 && ((const QlTrace *)scan->traces->pdata[0])->degrees)
        scan->recipe->holds_peaks = true;
    return scan;
}

bool ql_scans_from_json(QlArchive *archive, QlValue value, QlScanPurpose purpose, GPtrArray *scans,
                        GError **error)
{
    bool single = ql_value_is(value, JSON_NODE_OBJECT);
    if (!single && !ql_value_array(value, QL_MAX_SCANS, error))
        return false;
    for (guint i = 0; i < (single ? 1 : ql_value_length(value)); i++) {
        QlScan *scan = scan_from_json(archive, single ? value : ql_value_element(value, i), purpose, error);
        if (!scan)
            return false;
        g_ptr_array_add(scans, scan);
    }
    return true;
}

static void spectrum_to_json(QlArchive *archive, JsonBuilder *builder, const QlScanRecipe *recipe)
{
    if (recipe->convention != QL_MODES_STANDARD)
        ql_json_add_string(builder, "modes", ql_mode_convention_keys[recipe->convention]);
    if (recipe->current_probe)
        ql_json_add_number(builder, "probe_dbohm", recipe->probe_dbohm);
    if (recipe->offset_db != 0)
        ql_json_add_number(builder, "offset_db", recipe->offset_db);

    ql_json_begin_array(builder, "traces");
    for (guint i = 0; i < recipe->picks->len; i++) {
        QlPick pick = g_array_index(recipe->picks, QlPick, i);
        json_builder_begin_object(builder);
        ql_json_add_integer(builder, "column", pick.column);
        ql_json_add_string(builder, "line", ql_line_keys[pick.line]);
        ql_json_add_string(builder, "detector", ql_detector_keys[pick.detector]);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);

    for (guint i = 0; i < recipe->corrections->len; i++) {
        const QlCorrection *correction = &g_array_index(recipe->corrections, QlCorrection, i);
        if (i == 0)
            ql_json_begin_array(builder, "corrections");
        json_builder_begin_object(builder);
        ql_archive_put(archive, builder, "file", correction->file);
        ql_table_options_to_json(builder, &correction->table);
        ql_json_add_string(builder, "sign", ql_correction_sign_keys[correction->sign]);
        json_builder_end_object(builder);
        if (i + 1 == recipe->corrections->len)
            json_builder_end_array(builder);
    }
}

static void recipe_to_json(QlArchive *archive, JsonBuilder *builder, const char *key,
                           const QlScanRecipe *recipe)
{
    ql_json_begin_object(builder, key);
    ql_archive_put(archive, builder, "file", recipe->file);
    ql_table_options_to_json(builder, &recipe->table);
    ql_json_add_flag(builder, "noise_floor", recipe->noise_floor);
    ql_json_add_flag(builder, "holds_peaks", recipe->holds_peaks);
    if (recipe->fundamental_hz > 0)
        ql_json_add_number(builder, "fundamental", recipe->fundamental_hz);
    setup_to_json(archive, builder, &recipe->setup);
    if (recipe->is_capture)
        capture_to_json(builder, recipe);
    else
        spectrum_to_json(archive, builder, recipe);
    json_builder_end_object(builder);
}

void ql_scans_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const GPtrArray *scans)
{
    if (scans->len > 1)
        ql_json_begin_array(builder, key);
    for (guint i = 0; i < scans->len; i++)
        recipe_to_json(archive, builder, scans->len > 1 ? NULL : key,
                       ((const QlScan *)scans->pdata[i])->recipe);
    if (scans->len > 1)
        json_builder_end_array(builder);
}

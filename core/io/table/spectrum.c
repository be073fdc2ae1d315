#include "core/io/table/spectrum.h"

#include "core/io/table/correction.h"
#include "core/io/table/settings.h"
#include "core/io/text.h"
#include "core/math/si.h"

/* A megavolt; a higher number is a misread, not a level. */
#define HIGHEST_DBUV 240.0
/* What analysers write for a point that has no value. */
#define NO_VALUE_BELOW_DB (-399.0)
#define NO_VALUE_ABOVE 1e30
/* SCPI writes this for “not a number”, and 9.9e37 for an overload. */
#define SCPI_NAN 9.91e37

/* Beside columns that state a level, one that states none is something else: a height, a temperature, a note.
 */
static bool could_be_level(const QlSeries *series, bool others_state_levels)
{
    if (!others_state_levels || (series->unit && (series->unit->quantity & QL_QUANTITY_LEVELS)))
        return true;
    return !series->unit && (ql_detector_in_words(series->words) != QL_DETECTOR_UNSTATED ||
                             ql_line_in_words(series->words) != QL_LINE_UNSTATED);
}

/* Version 1 counted these, and its projects name them by that count. */
static bool had_a_number(const QlSeries *series)
{
    bool was_phase =
        series->unit && series->unit_is_own
            ? series->unit->quantity == QL_QUANTITY_ANGLE
            : ql_words_have(series->words, "phase|angle") && !ql_words_have(series->words, "level|peak|qp|avg");
    return !series->is_sorted_out && !was_phase &&
           !ql_words_have(series->words, "margin*|delta|corr*|factor*|transducer|abstand");
}

static QlLevelColumn describe_column(const QlSeries *series)
{
    const char *words = series->words;
    QlLevelColumn column = {.level = series,
                            .line = series->line != QL_LINE_UNSTATED ? series->line : ql_line_in_words(words),
                            .detector = series->detector != QL_DETECTOR_UNSTATED ? series->detector
                                                                                 : ql_detector_in_words(words),
                            .is_level = series->role == QL_COLUMN_VALUE};
    const char *settings = series->detector_words ? series->detector_words : " ";
    if (column.detector == QL_DETECTOR_UNSTATED)
        column.detector = ql_detector_in_words(settings);

    /* An auto-peak trace has the maximum of each point, then its minimum. */
    bool is_minimum = ql_words_have(words, "min|minimum|minpeak|neg|negative") ||
                      ql_words_have(settings, "min|minpeak|neg*") ||
                      (ql_words_have(settings, "autopeak|auto peak") && series->position == 1);
    column.is_aside = is_minimum || !column.is_level;
    column.is_floor = ql_words_have(words, "floor|ambient|background") && !ql_words_have(words, "standing");
    column.is_filtered = ql_words_have(words, "filtered|with filter|gefiltert|after") &&
                         !ql_words_have(words, "not|non|un|nicht|warm*");
    return column;
}

/* A phase belongs to the level that names the same line, and among several to the nearest. */
static void attach_phase(GArray *columns, const QlSeries *phase)
{
    QlLevelColumn wanted = describe_column(phase), *best = NULL;
    for (guint i = 0; i < columns->len; i++) {
        QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        bool fits = column->is_level && !column->phase && column->level->axis == phase->axis &&
                    (wanted.line == QL_LINE_UNSTATED || wanted.line == column->line) &&
                    (wanted.detector == QL_DETECTOR_UNSTATED || wanted.detector == column->detector);
        if (fits && (!best || ABS(column->level->position - phase->position) <
                                  ABS(best->level->position - phase->position)))
            best = column;
    }
    if (best)
        best->phase = phase;
}

GArray *ql_level_columns(const QlSheet *sheet)
{
    GArray *columns = g_array_new(FALSE, FALSE, sizeof(QlLevelColumn));
    bool any_states_level = false, has_imaginary = false;
    for (guint i = 0; i < sheet->series->len; i++) {
        const QlSeries *series = sheet->series->pdata[i];
        any_states_level |=
            series->unit && (series->unit->quantity & QL_QUANTITY_LEVELS) && !describe_column(series).is_aside;
        has_imaginary |= series->role == QL_COLUMN_IMAGINARY;
    }
    for (int later = 0; later < 2; later++) {
        for (guint i = 0; i < sheet->series->len; i++) {
            QlSeries series = *(const QlSeries *)sheet->series->pdata[i];
            /* Some analysers title every trace "real". */
            series.role = series.role == QL_COLUMN_REAL && !has_imaginary ? QL_COLUMN_VALUE : series.role;
            QlLevelColumn column = describe_column(&series);
            column.level = sheet->series->pdata[i];
            if (could_be_level(&series, any_states_level) &&
                (later ? column.is_level && !had_a_number(&series) : had_a_number(&series)))
                g_array_append_val(columns, column);
        }
    }
    for (guint i = 0; i < sheet->series->len; i++)
        if (((const QlSeries *)sheet->series->pdata[i])->role == QL_COLUMN_PHASE)
            attach_phase(columns, sheet->series->pdata[i]);
    return columns;
}

char *ql_level_column_title(const GArray *columns, guint index)
{
    const char *title = g_array_index(columns, QlLevelColumn, index).level->title;
    return *title && !ql_unit_parse(title, strlen(title)) ? g_strdup(title)
                                                          : g_strdup_printf(_("Trace %u"), index + 1);
}

/* Higher is a better fit; the columns with the highest rank are picked. */
static int rank_for(const QlLevelColumn *column, QlScanPurpose purpose, bool noise_floor)
{
    /* A file of nothing but a limit can be looked at. */
    if (!column->is_level)
        return column->level->role == QL_COLUMN_LIMIT ? -3 : G_MININT;
    if (purpose == QL_SCAN_EVERYTHING)
        return 0;
    if (column->is_aside)
        return -2;
    if (column->is_floor)
        return noise_floor ? 2 : -1;
    return column->is_filtered == (purpose == QL_SCAN_TO_COMPARE);
}

GArray *ql_default_picks(const GArray *columns, QlScanPurpose purpose, bool noise_floor)
{
    GArray *picks = g_array_new(FALSE, FALSE, sizeof(QlPick));
    int best = G_MININT;
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        int rank = rank_for(column, purpose, noise_floor);
        if (rank > best)
            g_array_set_size(picks, 0);
        best = MAX(best, rank);
        if (rank == best && rank > G_MININT)
            g_array_append_vals(picks, (QlPick[]){ql_suggested_pick(columns, (int)i + 1)}, 1);
    }
    return picks;
}

QlPick ql_suggested_pick(const GArray *columns, int column)
{
    g_return_val_if_fail(columns && column >= 1 && (guint)column <= columns->len, (QlPick){0});
    const QlLevelColumn *own = &g_array_index(columns, QlLevelColumn, column - 1);
    return (QlPick){.column = column, .line = own->line, .detector = own->detector};
}

GPtrArray *ql_picked_series(const QlSheet *sheet, const GArray *picks, bool with_floors)
{
    g_return_val_if_fail(sheet && picks, NULL);
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    GPtrArray *used = g_ptr_array_new();
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        bool is_used = with_floors && column->is_floor && !column->is_aside;
        for (guint k = 0; k < picks->len; k++)
            is_used |= g_array_index(picks, QlPick, k).column == (int)i + 1;
        if (is_used)
            g_ptr_array_add(used, (void *)column->level);
        if (is_used && column->phase)
            g_ptr_array_add(used, (void *)column->phase);
    }
    return used;
}

static const QlUnit *level_unit(const QlSeries *series, QlScan *scan, GError **error)
{
    const QlFile *file = scan->recipe->file;
    const QlUnit *chosen;
    if (!ql_options_unit(&scan->recipe->table, file, &chosen, error))
        return NULL;

    /* A bare "dB" says nothing about its reference. */
    const QlUnit *stated = series->unit && series->unit->quantity != QL_QUANTITY_RATIO ? series->unit : NULL;
    bool is_firm = stated && !(stated->quantity & (QL_QUANTITY_VOLTAGE | QL_QUANTITY_CURRENT));
    const QlUnit *unit = chosen && !is_firm ? chosen : stated;
    size_t line = ql_series_line(series);

    if (!unit && series->unit)
        (void)ql_fail_as(
            error, QL_ERROR_NEEDS_UNIT, file->path, line,
            _("the values are in dB, a ratio; the unit of a level needs a reference, as in dBµV or dBm"));
    else if (!unit)
        (void)ql_fail_as(error, QL_ERROR_NEEDS_UNIT, file->path, line,
                         _("the unit of the values is not stated"));
    else if (unit->quantity == QL_QUANTITY_FIELD)
        (void)ql_fail_at(error, file->path, line,
                         _("the levels are a field strength (%s), not a voltage at the terminals"), unit->name);
    else if (unit->quantity == QL_QUANTITY_DENSITY)
        (void)ql_fail_at(error, file->path, line,
                         _("the levels are a density per hertz, not a receiver reading"));
    else if (!(unit->quantity & QL_QUANTITY_LEVELS))
        (void)ql_fail_at(error, file->path, line, _("the values are in %s, which is not a level"), unit->name);
    else if (unit->quantity == QL_QUANTITY_CURRENT && !scan->recipe->current_probe)
        (void)ql_fail_as(error, QL_ERROR_NEEDS_PROBE, file->path, line,
                         _("the levels are a current (%s) and need the probe's factor; it is 0 dBΩ if the "
                           "instrument applied it"),
                         unit->name);
    else {
        if (stated && unit != stated)
            ql_note(scan->notes, _("%s states %s but is read as %s, as asked."), file->name, stated->name,
                    unit->name);
        return unit;
    }
    return NULL;
}

/* From what the instrument saw to V_L, V_N, (V_L + V_N)/2 or V_L - V_N. */
static double convention_db(const QlScanRecipe *recipe, QlLine line)
{
    /* A probe round both wires reads I_L + I_N, or I_L - I_N with one reversed (Kostov 2.13-2.16). */
    if (recipe->current_probe)
        return ql_db(line == QL_LINE_CM ? QL_REFERENCE_OHM / 2 : QL_REFERENCE_OHM) - recipe->probe_dbohm;
    if (recipe->convention == QL_MODES_HALF && line == QL_LINE_DM)
        return QL_DB_OF_TWO;
    return recipe->convention == QL_MODES_COMBINER && line == QL_LINE_CM ? -QL_DB_OF_TWO : 0;
}

static bool has_value(const QlLevelColumn *column, const QlUnit *unit, size_t row)
{
    double value = column->level->values[row];
    return value < NO_VALUE_ABOVE && (unit->form != QL_UNIT_DECIBELS || value > NO_VALUE_BELOW_DB) &&
           !(column->phase && isnan(column->phase->values[row]));
}

/* Where sweeps join, a frequency comes twice; the higher reading stays. Returns true for such a repeat. */
static bool append_point(QlTrace *trace, double hz, double dbuv, double degrees)
{
    bool repeat = trace->count > 0 && hz <= trace->hz[trace->count - 1] * (1 + QL_SAME_FREQUENCY);
    if (repeat && dbuv <= trace->dbuv[trace->count - 1])
        return true;
    size_t at = repeat ? trace->count - 1 : trace->count++;
    trace->hz[at] = hz;
    trace->dbuv[at] = dbuv;
    if (trace->degrees)
        trace->degrees[at] = degrees;
    return repeat;
}

static bool fill_trace(QlTrace *trace, const QlLevelColumn *column, const QlUnit *unit, QlScan *scan,
                       GError **error)
{
    const QlAxis *axis = column->level->axis;
    const QlFile *file = scan->recipe->file;
    double offset_db = scan->recipe->offset_db + convention_db(scan->recipe, trace->line);
    double to_degrees = column->phase && column->phase->unit_is_own ? column->phase->unit->factor : 1;
    size_t repeats = 0, overloads = 0, missing = 0, first_missing = 0;

    trace->count = 0;
    for (size_t row = 0; row < axis->count; row++) {
        double value = column->level->values[row];
        if (axis->hz[row] == 0)
            continue;
        if (!has_value(column, unit, row)) {
            first_missing = missing++ ? first_missing : axis->lines[row];
            if (value >= NO_VALUE_ABOVE && fabs(value / SCPI_NAN - 1) > 1e-6 && overloads++ == 0)
                ql_note(scan->doubts, _("%s is over the instrument's range on line %zu."), file->name,
                        (size_t)axis->lines[row]);
            if (trace->count > 0)
                trace->gap_after[trace->count - 1] = true;
            continue;
        }
        double dbuv = ql_unit_to_db_micro(unit, value);
        if (dbuv > HIGHEST_DBUV || (unit->form != QL_UNIT_DECIBELS && value < 0))
            return ql_fail_at(error, file->path, axis->lines[row], _("%s %s is not a possible level"),
                              ql_general(value, 9).text, unit->name);
        repeats += append_point(trace, axis->hz[row], dbuv + offset_db,
                                column->phase ? column->phase->values[row] * to_degrees : 0);
    }
    /* Traces on different grids, merged into one table, leave each other's rows empty. */
    if (trace->is_list || column->level->is_sorted_out || missing > axis->count / 3)
        memset(trace->gap_after, 0, axis->count * sizeof *trace->gap_after);
    else if (missing > 0)
        ql_note(scan->notes, _("%s: “%s” has no value on line %zu (empty rows: %zu)."), file->name,
                trace->title, first_missing, missing);
    if (repeats > 0)
        ql_note(scan->notes, _("%s repeats some frequencies; the higher level is kept."), file->name);
    ql_trace_find_gaps(trace);
    for (size_t i = 0; trace->is_list && i < trace->count; i++)
        trace->gap_after[i] = true;
    return true;
}

static bool add_trace(QlScan *scan, const GArray *columns, QlPick pick, GError **error)
{
    const QlFile *file = scan->recipe->file;
    if (pick.column < 1 || (guint)pick.column > columns->len)
        return ql_fail_at(error, file->path, 0, _("there is no level column %d; the file has %u"), pick.column,
                          columns->len);

    const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, pick.column - 1);
    const QlUnit *unit = level_unit(column->level, scan, error);
    g_autofree char *title = ql_level_column_title(columns, (guint)pick.column - 1);
    g_autoptr(QlTrace) trace = ql_trace_new(title, column->level->axis->count, column->phase != NULL);
    trace->line = pick.line;
    trace->detector = pick.detector;
    trace->rbw_hz = column->level->rbw_hz;
    trace->is_list = column->level->is_list && (column->level->is_sorted_out || !scan->recipe->holds_peaks);
    trace->holds_peaks =
        column->level->holds_peaks && !column->is_aside && column->detector == QL_DETECTOR_PEAK;
    if (!unit || !fill_trace(trace, column, unit, scan, error))
        return false;
    if (trace->count > 0)
        g_ptr_array_add(scan->traces, g_steal_pointer(&trace));
    return true;
}

static double highest_value(const QlSeries *series)
{
    double highest = -INFINITY;
    for (size_t row = 0; row < series->axis->count; row++)
        highest = fmax(highest, series->values[row]);
    return highest;
}

static const QlLevelColumn *picked_column(const QlScan *scan, const GArray *columns, guint pick)
{
    return &g_array_index(columns, QlLevelColumn, g_array_index(scan->recipe->picks, QlPick, pick).column - 1);
}

static bool is_picked(const QlScan *scan, const GArray *columns, const QlLevelColumn *column)
{
    for (guint k = 0; k < scan->recipe->picks->len; k++)
        if (picked_column(scan, columns, k) == column)
            return true;
    return false;
}

/* 0 for the bare device, 1 behind a filter, 2 for a noise floor. */
static int quietness(const QlLevelColumn *column)
{
    return column->is_floor ? 2 : column->is_filtered;
}

/* A title can mislead. If it is true, a column that it leaves out has a partner of the same line that is used,
 * and the one that it calls quieter is so. */
static void explain_left_out(QlScan *scan, const GArray *columns)
{
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        bool is_choice = column->is_aside, is_covered = false;
        for (guint k = 0; k < scan->recipe->picks->len; k++) {
            const QlLevelColumn *picked = picked_column(scan, columns, k);
            is_choice |= quietness(picked) == quietness(column);
            is_covered |=
                (column->line == picked->line || column->line == QL_LINE_UNSTATED) &&
                (quietness(column) < quietness(picked) || column->level->unit != picked->level->unit ||
                 highest_value(column->level) <= highest_value(picked->level));
        }
        g_autofree char *title = ql_level_column_title(columns, i);
        if (!is_choice && !(is_covered && column->is_floor))
            ql_note(is_covered ? scan->notes : scan->doubts,
                    _("%s: “%s” is left out, since the titles name a noise floor or a filter. Choose the "
                      "columns if that is wrong."),
                    scan->recipe->file->name, title);
    }
}

static bool apply_corrections(QlScan *scan, GError **error)
{
    for (guint i = 0; i < scan->recipe->corrections->len; i++)
        if (!ql_correction_apply(&g_array_index(scan->recipe->corrections, QlCorrection, i), scan, error))
            return false;
    return true;
}

/* A floor only says where the levels are bounds, so one that cannot be read is done without. */
static void add_floors(QlScan *scan, const GArray *columns)
{
    g_autoptr(QlScan) floors = ql_scan_new(scan->recipe);
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        if (column->is_floor && !column->is_aside && !is_picked(scan, columns, column))
            add_trace(floors, columns,
                      (QlPick){.column = (int)i + 1, .line = column->line, .detector = column->detector}, NULL);
    }
    if (floors->traces->len > 0 && apply_corrections(floors, NULL)) {
        g_ptr_array_unref(scan->floors);
        scan->floors = g_ptr_array_ref(floors->traces);
    }
}

QlScan *ql_scan_from_sheet(const QlSheet *sheet, const QlScanRecipe *recipe, QlScanPurpose purpose,
                           GError **error)
{
    g_autoptr(QlScan) scan = ql_scan_new(recipe);
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    ql_notes_extend(scan->notes, sheet->notes);
    if (recipe->picks->len == 0) {
        g_array_unref(scan->recipe->picks);
        scan->recipe->picks = ql_default_picks(columns, purpose, recipe->noise_floor);
    }
    for (guint i = 0; i < scan->recipe->picks->len; i++)
        if (!add_trace(scan, columns, g_array_index(scan->recipe->picks, QlPick, i), error)) {
            ql_text_blame_code_page(sheet->file, error);
            return NULL;
        }
    if (scan->traces->len == 0) {
        (void)ql_fail_at(error, sheet->file->path, 0,
                         scan->recipe->picks->len
                             ? _("there are no levels in this file")
                             : _("the columns are titled as corrections, margins or phases; none is a level"));
        return NULL;
    }
    if (purpose != QL_SCAN_EVERYTHING && !recipe->noise_floor)
        explain_left_out(scan, columns);
    if (recipe->current_probe)
        ql_note(scan->notes, _("The currents in %s are turned into voltages across 50 Ω per line."),
                sheet->file->name);
    if (!apply_corrections(scan, error))
        return NULL;
    add_floors(scan, columns);
    return g_steal_pointer(&scan);
}

QlScan *ql_scan_read(const QlScanRecipe *recipe, QlScanPurpose purpose, GError **error)
{
    g_autoptr(QlSheet) sheet = ql_sheet_read(recipe->file, &recipe->table, error);
    return sheet ? ql_scan_from_sheet(sheet, recipe, purpose, error) : NULL;
}

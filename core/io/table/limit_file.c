#include "core/io/table/limit_file.h"

#include "core/io/table/cell.h"
#include "core/io/table/source.h"
#include "core/io/table/spectrum.h"
#include "core/io/text.h"

enum {
    MOST_SEGMENTS = 10000
};

static int compare_segments(const void *a, const void *b)
{
    return ql_compare_doubles(&((const QlLimitSegment *)a)->span.start_hz,
                              &((const QlLimitSegment *)b)->span.start_hz);
}

/* One column of the table. */
typedef struct {
    QlLimit *limit;
    const QlSheet *sheet;
    const QlSeries *series;
    const QlUnit *unit;
    QlDetector detector;
} Line;

static bool add_segment(const Line *line, QlSpan span, size_t from, size_t to, GError **error)
{
    QlLimitSegment segment = {span, {NAN, NAN, NAN}, {NAN, NAN, NAN}};
    double start_dbuv = ql_unit_to_db_micro(line->unit, line->series->values[from]),
           stop_dbuv = ql_unit_to_db_micro(line->unit, line->series->values[to]);
    if (span.start_hz == 0 || span.stop_hz < span.start_hz ||
        !(fabs(start_dbuv) <= 300 && fabs(stop_dbuv) <= 300))
        return ql_fail_at(error, line->sheet->file->path, line->series->axis->lines[from],
                          _("this is not a possible point of a limit"));
    segment.start_dbuv[line->detector] = start_dbuv;
    segment.stop_dbuv[line->detector] = stop_dbuv;
    if (span.stop_hz > span.start_hz)
        g_array_append_val(line->limit->segments, segment);
    return true;
}

static bool is_row_empty(const Line *line, size_t row)
{
    for (guint i = 0; i < line->sheet->series->len; i++) {
        const QlSeries *series = line->sheet->series->pdata[i];
        if (series->axis == line->series->axis && !isnan(series->values[row]))
            return false;
    }
    return true;
}

/* An empty row, or a step to an empty cell, ends the line. Any other empty cell is another column's corner. */
static bool add_corners(const Line *line, GError **error)
{
    const QlAxis *axis = line->series->axis;
    size_t previous = 0, points = 0;
    for (size_t row = 0; row <= axis->count; row++) {
        if (row < axis->count && !isnan(line->series->values[row])) {
            if (points++ > 0 &&
                !add_segment(line, (QlSpan){axis->hz[previous], axis->hz[row]}, previous, row, error))
                return false;
            previous = row;
        } else if (row == axis->count || is_row_empty(line, row) || axis->hz[row] == axis->hz[previous]) {
            if (points == 1)
                return ql_fail_at(error, line->sheet->file->path, axis->lines[previous],
                                  _("a limit needs levels at two frequencies at least"));
            points = 0;
        }
    }
    return true;
}

/* The column of frequencies just before the series' own, if it has no levels: the starts of bands. */
static const QlAxis *band_starts(const QlSheet *sheet, const QlAxis *stops)
{
    guint index = 0;
    if (!g_ptr_array_find(sheet->axes, stops, &index) || index == 0)
        return NULL;
    for (guint i = 0; i < sheet->series->len; i++)
        if (((const QlSeries *)sheet->series->pdata[i])->axis == sheet->axes->pdata[index - 1])
            return NULL;
    return sheet->axes->pdata[index - 1];
}

static bool add_bands(const Line *line, const QlAxis *starts, GError **error)
{
    const QlAxis *stops = line->series->axis;
    for (size_t row = 0; row < stops->count; row++) {
        if (row >= starts->count || starts->lines[row] != stops->lines[row])
            return ql_fail_at(error, line->sheet->file->path, stops->lines[row],
                              _("this is not a possible point of a limit"));
        if (!isnan(line->series->values[row]) &&
            !add_segment(line, (QlSpan){starts->hz[row], stops->hz[row]}, row, row, error))
            return false;
    }
    return true;
}

static bool add_line(QlLimit *limit, const QlSheet *sheet, const QlSeries *series, QlDetector detector,
                     GError **error)
{
    const char *path = limit->file->path;
    const QlUnit *unit;
    if (!ql_options_unit(&limit->table, limit->file, &unit, error))
        return false;
    if (!unit || (series->unit && series->unit->quantity == QL_QUANTITY_FIELD))
        unit = series->unit;
    if (!unit || unit->quantity == QL_QUANTITY_RATIO)
        return ql_fail_as(error, QL_ERROR_NEEDS_UNIT, path, ql_series_line(series),
                          _("the unit of the values is not stated"));
    if (unit->quantity != QL_QUANTITY_VOLTAGE)
        return ql_fail_at(error, path, ql_series_line(series),
                          _("the limit is in %s, not a voltage at the terminals"), unit->name);
    if (detector == QL_DETECTOR_UNSTATED)
        return ql_fail_at(error, path, ql_series_line(series),
                          _("the limit names no detector; put peak, QP or average in the column's title"));

    if (ql_words_have(series->words, "start|stop|begin|end"))
        return ql_fail_at(error, path, ql_series_line(series),
                          _("write a sloping limit as one frequency and its level in each row"));

    Line line = {limit, sheet, series, unit, detector};
    const QlAxis *starts = band_starts(sheet, series->axis);
    if (!(starts ? add_bands(&line, starts, error) : add_corners(&line, error)))
        return false;
    return limit->segments->len <= MOST_SEGMENTS ||
           ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0, _("the limit has more than %d segments"),
                      MOST_SEGMENTS);
}

GPtrArray *ql_limit_series(const QlSheet *sheet)
{
    g_return_val_if_fail(sheet, NULL);
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    GPtrArray *used = g_ptr_array_new();
    bool has_margin = false;
    for (guint i = 0; i < sheet->series->len; i++)
        has_margin |= ((const QlSeries *)sheet->series->pdata[i])->role == QL_COLUMN_MARGIN;
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        /* Where there are margins, the levels are readings. */
        if (column->level->role == QL_COLUMN_LIMIT || (column->is_level && !has_margin))
            g_ptr_array_add(used, (void *)column->level);
    }
    return used;
}

/* Standards print "0.15 - 0.5, 66 to 56", which would read as other numbers. */
static bool check_for_ranges(const QlFile *file, const QlTableOptions *options, GError **error)
{
    g_autoptr(GString) text = ql_table_text(file, options->sheet, NULL, NULL);
    if (!text)
        return true;
    ql_text_simplify(text);
    g_autoptr(GRegex) range = g_regex_new(
        "^[ \"]*\\d[\\d.,]*(?: *(?:to|bis|–|~) *| - |-)\\d[\\d.]*[ \"]*[,;\\t ]+\"?\\d", 0, 0, NULL);
    QlLines lines = ql_lines(text->str, text->len);
    for (QlSlice line; ql_lines_next(&lines, &line) && lines.number <= MOST_SEGMENTS;)
        if (g_regex_match_full(range, line.start, (gssize)line.length, 0, 0, NULL, NULL))
            return ql_fail_at(
                error, file->path, lines.number,
                _("this row has a range of frequencies; write one frequency and its levels in each row"));
    return true;
}

QlLimit *ql_limit_read(const QlFile *file, const QlTableOptions *options, QlDetector detector, GError **error)
{
    g_return_val_if_fail(file && options, NULL);
    g_autoptr(QlSheet) sheet =
        check_for_ranges(file, options, error) ? ql_sheet_read(file, options, error) : NULL;
    if (!sheet)
        return NULL;

    g_autoptr(QlLimit) limit = ql_limit_new(file->name);
    limit->file = ql_file_ref(file);
    limit->table = *options;
    limit->detector = detector;
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    g_autoptr(GPtrArray) used = ql_limit_series(sheet);
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        if (g_ptr_array_find(used, column->level, NULL) &&
            !add_line(limit, sheet, column->level,
                      column->detector == QL_DETECTOR_UNSTATED ? detector : column->detector, error))
            return NULL;
    }
    if (limit->segments->len == 0) {
        (void)ql_fail_at(error, file->path, 0, _("a limit needs levels at two frequencies at least"));
        return NULL;
    }
    g_array_sort(limit->segments, compare_segments);
    return g_steal_pointer(&limit);
}

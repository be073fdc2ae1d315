#include "core/io/limit_file.h"

#include "core/io/spectrum.h"

enum {
    MOST_SEGMENTS = 10000
};

static int compare_segments(const void *a, const void *b)
{
    return ql_compare_doubles(&((const QlLimitSegment *)a)->span.start_hz,
                              &((const QlLimitSegment *)b)->span.start_hz);
}

static bool add_line(QlLimit *limit, const QlSeries *series, QlDetector detector, GError **error)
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

    const double *hz = series->axis->hz;
    for (size_t row = 0; row + 1 < series->axis->count; row++) {
        QlLimitSegment segment = {{hz[row], hz[row + 1]}, {NAN, NAN, NAN}, {NAN, NAN, NAN}};
        segment.start_dbuv[detector] = ql_unit_to_db_micro(unit, series->values[row]);
        segment.stop_dbuv[detector] = ql_unit_to_db_micro(unit, series->values[row + 1]);
        if (hz[row] == 0 || fabs(segment.start_dbuv[detector]) > 300 || fabs(segment.stop_dbuv[detector]) > 300)
            return ql_fail_at(error, path, series->axis->lines[row],
                              _("this is not a possible point of a limit"));
        if (hz[row + 1] > hz[row] && !isnan(segment.start_dbuv[detector] + segment.stop_dbuv[detector]))
            g_array_append_val(limit->segments, segment);
    }
    return limit->segments->len <= MOST_SEGMENTS ||
           ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0, _("the limit has more than %d segments"),
                      MOST_SEGMENTS);
}

QlLimit *ql_limit_read(const QlFile *file, const QlTableOptions *options, QlDetector detector, GError **error)
{
    g_autoptr(QlSheet) sheet = ql_sheet_read(file, options, error);
    if (!sheet)
        return NULL;

    g_autoptr(QlLimit) limit = ql_limit_new(file->name);
    limit->file = ql_file_ref(file);
    limit->table = *options;
    limit->detector = detector;
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    for (guint i = 0; i < columns->len; i++) {
        const QlLevelColumn *column = &g_array_index(columns, QlLevelColumn, i);
        if (!add_line(limit, column->level,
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

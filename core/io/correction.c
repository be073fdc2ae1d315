#include "core/io/correction.h"

#include "core/io/sheet.h"
#include "core/math/si.h"

#define LARGEST_DB 200.0

static bool check_unit(const QlSeries *series, const QlFile *file, GError **error)
{
    const QlUnit *unit = series->unit;
    if (!unit || unit->quantity == QL_QUANTITY_RATIO ||
        (unit->quantity == QL_QUANTITY_IMPEDANCE && unit->form == QL_UNIT_DECIBELS))
        return true;
    return ql_fail_at(error, file->path, ql_series_line(series),
                      _("the values are in %s; a correction is in dB"), unit->name);
}

QlTrace *ql_correction_read(QlCorrection *correction, GPtrArray *notes, GError **error)
{
    const QlFile *file = correction->file;
    g_autoptr(QlSheet) sheet = ql_sheet_read(file, &correction->table, error);
    if (!sheet || !check_unit(sheet->series->pdata[0], file, error))
        return NULL;

    const QlSeries *series = sheet->series->pdata[0];
    g_autoptr(QlTrace) table = ql_trace_new(file->name, series->axis->count, false);
    double sum_db = 0;
    table->count = 0;
    for (size_t row = 0; row < series->axis->count; row++) {
        if (fabs(series->values[row]) > LARGEST_DB) {
            (void)ql_fail_at(error, file->path, series->axis->lines[row],
                             _("%s dB is not a possible correction"), ql_general(series->values[row], 9).text);
            return NULL;
        }
        if (isnan(series->values[row]))
            continue;
        table->hz[table->count] = series->axis->hz[row];
        sum_db += table->dbuv[table->count++] = series->values[row];
    }
    /* A probe's transfer impedance is a gain; any other table is a loss, whichever sign it is written with. */
    bool is_probe = series->unit && series->unit->quantity == QL_QUANTITY_IMPEDANCE;
    if (correction->sign == QL_SIGN_DETECT) {
        correction->sign = is_probe || sum_db < 0 ? QL_SIGN_SUBTRACT : QL_SIGN_ADD;
        ql_note(notes,
                correction->sign == QL_SIGN_ADD ? _("The dB in %s are added to the readings.")
                                                : _("The dB in %s are subtracted from the readings."),
                file->name);
    }
    for (size_t i = 0; correction->sign == QL_SIGN_SUBTRACT && i < table->count; i++)
        table->dbuv[i] = -table->dbuv[i];
    return g_steal_pointer(&table);
}

static void correct(QlTrace *trace, const QlTrace *table)
{
    size_t kept = 0;
    for (size_t i = 0; i < trace->count; i++) {
        double db = ql_interpolate(table->hz, table->dbuv, table->count, trace->hz[i]);
        if (isnan(db))
            continue;
        trace->hz[kept] = trace->hz[i];
        trace->gap_after[kept] = trace->gap_after[i];
        if (trace->degrees)
            trace->degrees[kept] = trace->degrees[i];
        trace->dbuv[kept++] = trace->dbuv[i] + db;
    }
    trace->count = kept;
}

bool ql_correction_apply(QlCorrection *correction, QlScan *scan, GError **error)
{
    g_autoptr(QlTrace) table = ql_correction_read(correction, scan->notes, error);
    if (!table)
        return false;

    QlText start = ql_hz(table->hz[0]), stop = ql_hz(ql_trace_span(table).stop_hz);
    for (guint i = 0; i < scan->traces->len; i++) {
        QlTrace *trace = scan->traces->pdata[i];
        size_t count = trace->count;
        correct(trace, table);
        if (trace->count == 0)
            return ql_fail_at(error, correction->file->path, 0,
                              _("the correction (%s to %s) and %s do not overlap in frequency"), start.text,
                              stop.text, scan->recipe->file->name);
        if (trace->count < count)
            ql_note(scan->notes, _("%s covers only %s to %s; readings outside that are left out."),
                    correction->file->name, start.text, stop.text);
    }
    return true;
}

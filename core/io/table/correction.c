#include "core/io/table/correction.h"

#include "core/io/text.h"
#include "core/math/si.h"

#define LARGEST_DB 200.0

/* The header of an analyser's correction names the unit of the readings once they are corrected. */
static const QlUnit *unit_of(const QlSheet *sheet, const QlSeries *series)
{
    bool is_correction = series->role == QL_COLUMN_CORRECTION ||
                         ql_words_have(sheet->heading, "corr*|transducer|antenna|factor*");
    return series->unit && !series->unit_is_own && (series->unit->quantity & QL_QUANTITY_LEVELS) &&
                   is_correction
               ? NULL
               : series->unit;
}

/* Higher is a better fit; 0 is none. */
static int rank_of(const QlSheet *sheet, const QlSeries *series)
{
    const QlUnit *unit = unit_of(sheet, series);
    bool is_ohm = unit && unit->quantity == QL_QUANTITY_IMPEDANCE;
    if (series->role != QL_COLUMN_VALUE && series->role != QL_COLUMN_CORRECTION &&
        series->role != QL_COLUMN_REAL)
        return 0;
    if (is_ohm && unit->form != QL_UNIT_DECIBELS)
        return ql_words_have(series->words, "transfer|zt") ? 1 : 0;
    return unit && !is_ohm && unit->quantity != QL_QUANTITY_RATIO
               ? 0
               : 2 + (series->role == QL_COLUMN_CORRECTION || unit);
}

const QlSeries *ql_correction_series(const QlSheet *sheet, QlTableOptions *options, GError **error)
{
    g_return_val_if_fail(sheet && options, NULL);
    g_autoptr(GPtrArray) candidates = g_ptr_array_new();
    int best = 0;
    for (guint i = 0; i < sheet->series->len; i++) {
        int rank = rank_of(sheet, sheet->series->pdata[i]);
        g_ptr_array_set_size(candidates, rank > best ? 0 : (int)candidates->len);
        if (rank >= best && (rank > 0 || i == 0))
            g_ptr_array_add(candidates, sheet->series->pdata[i]);
        best = MAX(best, rank);
    }
    const QlSeries *series = ql_sheet_choose(sheet, candidates, options, error);
    if (!series || rank_of(sheet, series) > 0)
        return series;
    const QlUnit *unit = unit_of(sheet, series);
    (void)ql_fail_at(
        error, sheet->file->path, ql_series_line(series),
        unit && unit->quantity != QL_QUANTITY_RATIO ? _("the values are in %s; a correction is in dB")
                                                    : _("this column is %s, not a correction"),
        unit && unit->quantity != QL_QUANTITY_RATIO ? unit->name : ql_column_role_name(series->role));
    return NULL;
}

QlTrace *ql_correction_read(QlCorrection *correction, GPtrArray *notes, GError **error)
{
    g_return_val_if_fail(correction, NULL);
    const QlFile *file = correction->file;
    g_autoptr(QlSheet) sheet = ql_sheet_read(file, &correction->table, error);
    const QlSeries *series = sheet ? ql_correction_series(sheet, &correction->table, error) : NULL;
    if (!series)
        return NULL;
    ql_notes_extend(notes, sheet->notes);
    bool is_probe = series->unit && series->unit->quantity == QL_QUANTITY_IMPEDANCE;
    for (size_t row = 0; is_probe && series->unit->form != QL_UNIT_DECIBELS && row < series->axis->count; row++)
        series->values[row] =
            isnan(series->values[row]) ? NAN : ql_db(fabs(series->values[row]) * series->unit->factor);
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
    /* A gain is taken off, and so is a probe's transfer impedance. Any other table is a loss, whatever its
     * sign. */
    bool is_gain = is_probe || (ql_words_have(series->words, "gain|verstärkung|ganancia|s21") &&
                                !ql_words_have(series->words, "loss|corr*|factor*"));
    if (correction->sign == QL_SIGN_DETECT) {
        correction->sign = is_gain || sum_db < 0 ? QL_SIGN_SUBTRACT : QL_SIGN_ADD;
        ql_note(notes,
                correction->sign == QL_SIGN_ADD ? _("The dB in %s are added to the readings.")
                                                : _("The dB in %s are subtracted from the readings."),
                file->name);
    }
    for (size_t i = 0; correction->sign == QL_SIGN_SUBTRACT && i < table->count; i++)
        table->dbuv[i] = -table->dbuv[i];
    return g_steal_pointer(&table);
}

/* Returns a new trace of the readings that the table does not reach. */
static QlTrace *correct(QlTrace *trace, const QlTrace *table)
{
    QlTrace *rest = ql_trace_new(trace->title, trace->count, false);
    rest->line = trace->line;
    rest->detector = trace->detector;
    rest->count = 0;
    size_t kept = 0;
    for (size_t i = 0; i < trace->count; i++) {
        double db = ql_interpolate(table->hz, table->dbuv, table->count, trace->hz[i]);
        if (isnan(db)) {
            rest->hz[rest->count] = trace->hz[i];
            rest->dbuv[rest->count++] =
                trace->dbuv[i] + table->dbuv[trace->hz[i] < table->hz[0] ? 0 : table->count - 1];
            continue;
        }
        trace->hz[kept] = trace->hz[i];
        trace->gap_after[kept] = trace->gap_after[i];
        if (trace->degrees)
            trace->degrees[kept] = trace->degrees[i];
        trace->dbuv[kept++] = trace->dbuv[i] + db;
    }
    trace->count = kept;
    return rest;
}

bool ql_correction_apply(QlCorrection *correction, QlScan *scan, GError **error)
{
    g_autoptr(QlTrace) table = ql_correction_read(correction, scan->notes, error);
    if (!table)
        return false;

    QlText start = ql_hz(table->hz[0]), stop = ql_hz(ql_trace_span(table).stop_hz);
    for (guint i = 0; i < scan->traces->len; i++) {
        QlTrace *trace = scan->traces->pdata[i];
        g_autoptr(QlTrace) rest = correct(trace, table);
        if (trace->count == 0)
            return ql_fail_at(error, correction->file->path, 0,
                              _("the correction (%s to %s) and %s do not overlap in frequency"), start.text,
                              stop.text, scan->recipe->file->name);
        if (rest->count == 0)
            continue;
        ql_note(scan->notes, _("%s covers only %s to %s; readings outside that are left out."),
                correction->file->name, start.text, stop.text);
        g_ptr_array_add(scan->left_out, g_steal_pointer(&rest));
    }
    return true;
}

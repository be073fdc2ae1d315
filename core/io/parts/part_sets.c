/* Parts that are more than one curve: a datasheet's pair, and a filter at several currents. */
#include "core/io/parts/part_file.h"
#include "core/io/text.h"
#include "core/math/si.h"

static QlTrace *loss_of(const QlSeries *series)
{
    const QlAxis *axis = series->axis;
    QlTrace *trace = ql_trace_new(series->title, axis->count, false);
    double sum_db = 0;
    trace->count = 0;
    for (size_t i = 0; i < axis->count; i++) {
        if (!(fabs(series->values[i]) < 400) || axis->hz[i] <= (trace->count ? trace->hz[trace->count - 1] : 0))
            continue;
        trace->hz[trace->count] = axis->hz[i];
        sum_db += trace->dbuv[trace->count++] = series->values[i];
    }
    /* Some write the loss, some the transmission. */
    for (size_t i = 0; sum_db < 0 && i < trace->count; i++)
        trace->dbuv[i] = -trace->dbuv[i];
    return trace;
}

QlPart *ql_part_read_datasheet(const QlFile *file, const QlTableOptions *options, GError **error)
{
    static const char *const titles[] = {"cm|common|asym*", "dm|diff*|sym*|normal"};
    g_autoptr(QlSheet) sheet = ql_sheet_read(file, options, error);
    g_autoptr(QlPart) part = ql_part_new(file);
    part->table = *options;
    for (int mode = 0; sheet && mode < 2; mode++) {
        int found = 0;
        for (guint i = 0; i < sheet->series->len; i++) {
            const QlSeries *series = sheet->series->pdata[i];
            if (ql_words_have(series->words, titles[mode]) &&
                (!series->unit || series->unit->quantity == QL_QUANTITY_RATIO) && found++ == 0)
                part->loss[mode] = loss_of(series);
        }
        if (found != 1 || part->loss[mode]->count == 0) {
            (void)ql_fail_at(error, file->path, ql_series_line(sheet->series->pdata[0]),
                             _("exactly one column of loss in dB has to be titled %s"), mode ? "DM" : "CM");
            return NULL;
        }
        ql_notes_extend(part->notes, sheet->notes);
    }
    return sheet ? g_steal_pointer(&part) : NULL;
}

static int compare_tags(const void *a, const void *b)
{
    return ql_compare_doubles(&(*(const QlPart *const *)a)->tag, &(*(const QlPart *const *)b)->tag);
}

QlPart *ql_part_new_current_set(GPtrArray *members, GError **error)
{
    g_autoptr(GPtrArray) sorted = members;
    g_ptr_array_sort(sorted, compare_tags);
    bool distinct = sorted->len >= 2;
    for (guint i = 1; i < sorted->len; i++)
        distinct &= compare_tags(&sorted->pdata[i - 1], &sorted->pdata[i]) != 0;
    if (!distinct) {
        (void)ql_fail(error, _("a set needs two or more files, each at a current of its own"));
        return NULL;
    }
    QlPart *set = ql_part_new(((const QlPart *)sorted->pdata[0])->file);
    for (guint i = 0; i < sorted->len; i++) {
        g_ptr_array_add(set->members, ql_part_ref(sorted->pdata[i]));
        ql_notes_extend(set->notes, ql_part_member(set, i)->notes);
    }
    return set;
}

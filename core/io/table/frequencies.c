#include "core/io/table/frequencies.h"

#include "core/math/si.h"

#include <stdlib.h>

#define HIGHEST_HZ 1e13

static const QlBlock *block_at(QlWhere where)
{
    return where.blocks->pdata[where.block];
}

/* Mostly in one direction, never negative. Returns the ratio of the largest value to the smallest, or 0. */
static double sweep_ratio(const QlColumn *column, size_t rows, double *largest)
{
    size_t up = 0, down = 0;
    double smallest = INFINITY;
    *largest = 0;
    for (size_t i = 0; i < rows; i++) {
        up += i > 0 && column->values[i] > column->values[i - 1];
        down += i > 0 && column->values[i] < column->values[i - 1];
        smallest = fmin(smallest, column->values[i]);
        *largest = fmax(*largest, column->values[i]);
    }
    bool ordered = rows == 1 || (up + down > 0 && 10 * MIN(up, down) <= up + down);
    return ordered && smallest >= 0 ? *largest / fmax(smallest, 1e-9) : 0;
}

/* Without titles: the first sweep, unless it could be a level and a later one could not. */
static int guess_frequency_column(const QlBlock *block)
{
    int found = -1;
    for (guint i = 0; i < block->columns->len; i++) {
        const QlColumn *column = ql_block_column(block, i);
        double largest, ratio = sweep_ratio(column, block->rows, &largest);
        if (ratio == 0 || ql_column_unit(column, QL_QUANTITY_VALUES) ||
            (block->columns->len > 2 && ql_column_counts_rows(column, block->rows)))
            continue;
        if (ratio > 3 || largest > 200)
            return (int)i;
        found = found < 0 ? (int)i : found;
    }
    return found;
}

static bool is_waveform(QlWhere where, const QlColumnRole *roles)
{
    const QlColumn *first = ql_block_column(block_at(where), 0);
    return roles[0] == QL_COLUMN_TIME || ql_column_has_word(first, "sequence") ||
           ql_settings_find(where, "sample interval|horizontal units");
}

bool ql_find_frequency_columns(const QlFile *file, QlWhere where, const QlColumnRole *roles, bool *is_frequency,
                               GError **error)
{
    g_return_val_if_fail(file && where.blocks && roles && is_frequency, false);
    const QlBlock *block = block_at(where);
    const char *path = file->path;
    bool any = false;
    for (guint i = 0; i < block->columns->len; i++)
        any |= is_frequency[i] = roles[i] == QL_COLUMN_FREQUENCY;
    if (!any && is_waveform(where, roles))
        return ql_fail_at(error, path, ql_block_line(block, 0),
                          _("this is a waveform against time, not a table against frequency"));
    if (block->columns->len < 2)
        return ql_fail_at(error, path, ql_block_line(block, 0),
                          _("there is only one column of numbers; a frequency and a value are needed"));
    if (any)
        return true;

    int guess = guess_frequency_column(block);
    if (guess < 0)
        return ql_fail_at(error, path, ql_block_line(block, 0),
                          _("no column is titled as frequency, and none rises like one"));
    for (guint i = 0; i < block->columns->len; i++)
        is_frequency[i] =
            memcmp(ql_block_column(block, i)->values, ql_block_column(block, (guint)guess)->values,
                   block->rows * sizeof(double)) == 0;
    return true;
}

static bool find_frequency_scale(const QlSheet *sheet, QlWhere where, const QlColumn *column, const char *asked,
                                 double *scale, GError **error)
{
    const QlFile *file = sheet->file;
    const QlBlock *block = block_at(where);
    const QlUnit *stated = ql_column_unit(column, QL_QUANTITY_FREQUENCY),
                 *chosen = ql_unit_parse(asked, strlen(asked));
    if (!stated && ql_simulated_unit(ql_block_column(block, 1)->title, false))
        stated = ql_unit_parse("Hz", 2);
    stated = stated ? stated : ql_settings_unit(where, QL_QUANTITY_FREQUENCY);
    if (*asked && !(chosen && chosen->quantity == QL_QUANTITY_FREQUENCY))
        return ql_fail_at(error, file->path, 0, _("unknown unit “%s”"), asked);
    if (chosen && stated && chosen != stated)
        ql_note(sheet->notes, _("%s states %s but is read as %s, as asked."), file->name, stated->name,
                chosen->name);
    if (chosen || stated) {
        *scale = (chosen ? chosen : stated)->factor;
        return true;
    }

    double lowest = INFINITY, highest = 0;
    for (size_t i = 0; i < block->rows; i++) {
        lowest = fmin(lowest, column->values[i]);
        highest = fmax(highest, column->values[i]);
    }
    /* In any other unit, such numbers would lie beyond conducted measurements altogether. */
    if (highest < 1e6 && !(lowest >= 1000 && highest >= 1e5))
        return ql_fail_as(error, QL_ERROR_NEEDS_FREQUENCY_UNIT, file->path, ql_block_line(block, 0),
                          _("the unit of the frequencies (%s to %s) is not stated"), ql_general(lowest, 6).text,
                          ql_general(highest, 6).text);
    ql_note(sheet->notes, _("%s does not state the unit of frequency; it is read as Hz, from %s to %s."),
            file->name, ql_hz(lowest).text, ql_hz(highest).text);
    *scale = 1;
    return true;
}

static int compare_ordered(const void *a, const void *b)
{
    const QlOrderedRow *x = a, *y = b;
    return x->hz != y->hz ? (x->hz > y->hz) - (x->hz < y->hz) : (x->rank > y->rank) - (x->rank < y->rank);
}

GArray *ql_order_rows(const QlSheet *sheet, QlWhere where, const QlColumn *column, const char *unit,
                      GError **error)
{
    g_return_val_if_fail(sheet && where.blocks && column && unit, NULL);
    const QlBlock *block = block_at(where);
    double scale = 1;
    if (!find_frequency_scale(sheet, where, column, unit, &scale, error))
        return NULL;

    g_autoptr(GArray) order = g_array_sized_new(FALSE, FALSE, sizeof(QlOrderedRow), (guint)column->filled);
    size_t falls = 0, rises = 0;
    for (size_t row = 0; row < block->rows; row++) {
        QlOrderedRow entry = {.hz = column->values[row] * scale, .row = row, .rank = row};
        if (entry.hz < 0 || entry.hz > HIGHEST_HZ || (entry.hz > 0 && entry.hz < 1 / HIGHEST_HZ)) {
            (void)ql_fail_at(error, sheet->file->path, ql_block_line(block, row),
                             _("%s is not a possible frequency"), ql_hz(entry.hz).text);
            return NULL;
        }
        if (isnan(entry.hz))
            continue;
        falls += order->len > 0 && entry.hz < g_array_index(order, QlOrderedRow, order->len - 1).hz;
        rises += order->len > 0 && entry.hz > g_array_index(order, QlOrderedRow, order->len - 1).hz;
        g_array_append_val(order, entry);
    }
    /* A table that runs downwards is read from its end, so that a limit's steps stay as they are. */
    for (guint i = 0; falls > rises && i < order->len; i++)
        g_array_index(order, QlOrderedRow, i).rank = order->len - i;
    if (falls > 0)
        qsort(order->data, order->len, sizeof(QlOrderedRow), compare_ordered);
    if (falls > 0 && rises > 0 && block->texts->len == 0)
        ql_note(sheet->notes, _("The frequencies in %s are out of order and were sorted."), sheet->file->name);
    return g_steal_pointer(&order);
}

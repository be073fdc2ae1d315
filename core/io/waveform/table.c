/* Waveforms as text: oscilloscope exports, simulator listings and bare columns. */
#include "core/io/table/cell.h"
#include "core/io/table/roles.h"
#include "core/io/table/settings.h"
#include "core/io/table/source.h"
#include "core/io/table/workbook.h"
#include "core/io/text.h"
#include "core/io/waveform/waveform.h"
#include "core/math/si.h"

static bool is_titled_time(const QlColumn *column)
{
    return ql_column_role_by_title(column) == QL_COLUMN_TIME;
}

/* Times that were rounded to few digits repeat, but rise on the whole. */
static bool rises(const QlColumn *column, size_t rows)
{
    size_t up = 0, down = 0;
    for (size_t i = 1; i < rows; i++) {
        up += column->values[i] > column->values[i - 1];
        down += column->values[i] < column->values[i - 1];
    }
    return 2 * up >= rows && down <= rows / 50;
}

static bool counts_rows(const QlColumn *column, size_t rows)
{
    return rows > 2 && column->values[1] == column->values[0] + 1 &&
           column->values[2] == column->values[0] + 2 && column->values[0] == floor(column->values[0]) &&
           rises(column, rows) && !is_titled_time(column);
}

/* -1 if there is none. */
static int find_time_column(const QlBlock *block)
{
    for (guint i = 0; i < block->columns->len; i++)
        if (is_titled_time(ql_block_column(block, i)))
            return (int)i;
    const QlColumn *first = ql_block_column(block, 0);
    return block->columns->len > 1 && rises(first, block->rows) && !counts_rows(first, block->rows) &&
                   !ql_column_unit(first, QL_QUANTITY_ANY)
               ? 0
               : -1;
}

bool ql_table_looks_like_waveform(const QlFile *file)
{
    enum {
        LOOKED_AT = 40000
    };
    g_autoptr(GBytes) head =
        g_bytes_new_from_bytes(file->bytes, 0, MIN(g_bytes_get_size(file->bytes), LOOKED_AT));
    QlFile start = *file;
    start.bytes = head;
    g_autoptr(GString) text =
        ql_is_workbook(file) ? ql_table_text(file, "", NULL, NULL) : ql_text_decode(&start, NULL);
    bool is_cut = text && (text->len >= LOOKED_AT || g_bytes_get_size(head) == LOOKED_AT);
    if (is_cut && strrchr(g_string_truncate(text, MIN(text->len, LOOKED_AT))->str, '\n'))
        *strrchr(text->str, '\n') = '\0';
    g_autoptr(QlFile) lines = text ? ql_file_new_from_text("", text->str) : NULL;
    g_autoptr(GPtrArray) blocks =
        lines ? ql_table_read(lines, &(QlTableOptions){0}, LOOKED_AT, NULL, NULL) : NULL;
    if (!blocks)
        return false;

    const QlBlock *block = blocks->pdata[0];
    for (guint i = 0; i < block->columns->len; i++)
        if (ql_column_role_by_title(ql_block_column(block, i)) == QL_COLUMN_FREQUENCY)
            return false;
    const QlColumn *first = ql_block_column(block, 0);
    if (block->columns->len == 1)
        return !*first->title || ql_column_unit(first, QL_QUANTITY_VOLTAGE);
    int time = find_time_column(block);
    if ((time >= 0 && is_titled_time(ql_block_column(block, (guint)time))) ||
        ql_column_has_word(first, "sequence") ||
        ql_settings_find((QlWhere){blocks}, "sample interval|horizontal units"))
        return true;
    /* No sweep starts below 0 Hz, or moves in steps this small in any unit. */
    return time == 0 && (first->values[0] < 0 ||
                         (first->values[block->rows - 1] - first->values[0]) / (double)block->rows < 1e-5);
}

static double number_in(const char *text)
{
    double value = NAN;
    const QlUnit *unit;
    if (text)
        ql_cell_read((QlSlice){text, strlen(text)}, strchr(text, '.') ? '.' : ',', &value, &unit);
    return value;
}

/* The value under a title such as "Increment", in the row of units. */
static double number_under(const QlBlock *block, const char *title)
{
    for (guint i = 0; i + 1 < block->preamble->len; i++) {
        GStrv below = block->preamble->pdata[i + 1];
        int index = ql_name_index(block->preamble->pdata[i], title);
        if (index >= 0 && (guint)index < g_strv_length(below))
            return number_in(below[index]);
    }
    return NAN;
}

static double stated_rate_hz(QlWhere where)
{
    const char *const *interval = ql_settings_find(where, "sample interval|increment|xincrement|tinc"),
                      *const *rate =
                          ql_settings_find(where, "sample rate|samplerate|sampling rate|sampling frequency");
    double rate_hz = 1 / number_under(where.blocks->pdata[0], "Increment");
    rate_hz = rate_hz > 0 || !interval ? rate_hz : 1 / number_in(interval[1]);
    return rate_hz > 0 || !rate ? rate_hz : number_in(rate[1]);
}

static void add_channel(QlWaveform *waveform, QlColumn *column, QlWhere where)
{
    const QlQuantity kinds = QL_QUANTITY_VOLTAGE | QL_QUANTITY_CURRENT;
    const QlUnit *unit = ql_column_unit(column, kinds);
    unit = unit ? unit : ql_settings_unit(where, kinds);
    const char *title = column->title, *name = unit ? unit->quantity == QL_QUANTITY_CURRENT ? "A" : "V" : NULL;

    /* A simulator's V(out) or I(L1). */
    if (!unit && *title && strchr("VvIi", *title) && strchr(title, '(') && strchr(title, '(') - title <= 2) {
        name = g_ascii_tolower(*title) == 'v' ? "V" : "A";
        waveform->simulated = true;
    }
    for (size_t i = 0; unit && unit->factor != 1 && i < waveform->count; i++)
        column->values[i] *= unit->factor;
    ql_waveform_add_channel(waveform, ql_unit_parse(title, strlen(title)) ? "" : title, name,
                            g_steal_pointer(&column->values));
}

static bool check_columns(const QlFile *file, const QlBlock *block, int time, QlDecimalMark decimal,
                          GError **error)
{
    bool could_be_split = decimal == QL_DECIMAL_DETECT && time < 0 && block->columns->len == 2 &&
                          block->separator == ',' && !*ql_block_column(block, 1)->title;
    for (guint k = 0; k < block->columns->len; k++) {
        const QlColumn *column = ql_block_column(block, k);
        const QlUnit *unit = ql_column_unit(column, QL_QUANTITY_ANY);
        if (ql_column_role_by_title(column) == QL_COLUMN_FREQUENCY || (unit && unit->form != QL_UNIT_LINEAR))
            return ql_fail_at(error, file->path, ql_block_line(block, 0),
                              _("this is a table against frequency or in dB, not a waveform"));
        for (size_t i = 0; i < block->rows; i++) {
            if (isnan(column->values[i]) && 2 * column->filled > block->rows)
                return ql_fail_at(error, file->path, ql_block_line(block, i), _("a sample is missing"));
            could_be_split &= k == 0 ? column->values[i] == floor(column->values[i]) : column->values[i] >= 0;
        }
    }
    return !could_be_split ||
           ql_fail_as(error, QL_ERROR_NEEDS_DECIMAL_MARK, file->path, ql_block_line(block, 0),
                      _("the comma could be a decimal mark, or separate two channels"));
}

static bool take_times(QlWaveform *waveform, const QlFile *file, QlWhere where, int time, double sample_rate_hz,
                       GError **error)
{
    const QlBlock *block = where.blocks->pdata[0];
    if (time < 0) {
        double stated_hz = stated_rate_hz(where);
        waveform->rate_hz = stated_hz > 0 ? ql_round_to_digits(stated_hz, 12) : sample_rate_hz;
        waveform->start_s = fabs(number_under(block, "Start")) < 1e6 ? number_under(block, "Start") : 0;
        return waveform->rate_hz > 0 ||
               ql_fail_as(error, QL_ERROR_NEEDS_SAMPLE_RATE, file->path, ql_block_line(block, 0),
                          _("the file has no time axis and states no sample rate"));
    }
    QlColumn *column = ql_block_column(block, (guint)time);
    const QlUnit *unit = ql_column_unit(column, QL_QUANTITY_TIME);
    unit = unit ? unit : ql_settings_unit(where, QL_QUANTITY_TIME);
    waveform->time_s = g_steal_pointer(&column->values);
    for (size_t i = 0; unit && unit->factor != 1 && i < waveform->count; i++)
        waveform->time_s[i] *= unit->factor;
    if (!unit)
        ql_note(waveform->notes, _("%s does not state the unit of time; it is read as seconds, from %s to %s."),
                file->name, ql_si(waveform->time_s[0], "s", 4).text,
                ql_si(waveform->time_s[waveform->count - 1], "s", 4).text);
    return true;
}

/* An oscilloscope may write a last time without samples. */
static void drop_empty_end(QlBlock *block, int time)
{
    for (; time >= 0 && block->columns->len > 1 && block->rows > 1; block->rows--) {
        for (guint k = 0; k < block->columns->len; k++)
            if ((int)k != time && !isnan(ql_block_column(block, k)->values[block->rows - 1]))
                return;
        ql_block_column(block, (guint)time)->filled -=
            !isnan(ql_block_column(block, (guint)time)->values[block->rows - 1]);
    }
}

QlWaveform *ql_waveform_table_read(const QlFile *file, const QlTableOptions *table, double sample_rate_hz,
                                   GError **error)
{
    g_autoptr(QlWaveform) waveform = ql_waveform_new(0);
    g_autoptr(GPtrArray) blocks = ql_table_read(file, table, QL_MAX_SAMPLES, waveform->notes, error);
    if (!blocks)
        return NULL;

    /* Page headers and the steps of a simulation split the table; the times tell later where a step begins. */
    QlBlock *block = blocks->pdata[0];
    while (blocks->len > 1 && ql_blocks_match(block, blocks->pdata[1]))
        ql_table_join(blocks, 0);
    if (blocks->len > 1)
        ql_note(waveform->notes, _("%s holds further tables from line %zu on; only the first is used."),
                file->name, ql_block_line(blocks->pdata[1], 0));

    int time = find_time_column(block);
    drop_empty_end(block, time);
    QlWhere where = {blocks};
    const char *const *length = ql_settings_find(where, "record length");
    waveform->count = block->rows;
    waveform->ends_early = length && length[1] && number_in(length[1]) > (double)block->rows + 1;
    if (!check_columns(file, block, time, table->decimal, error) ||
        !take_times(waveform, file, where, time, sample_rate_hz, error))
        return NULL;
    for (guint i = 0; i < block->columns->len; i++) {
        QlColumn *column = ql_block_column(block, i);
        bool is_index = i == 0 && block->columns->len > 1 && column->values && counts_rows(column, block->rows);
        bool is_time =
            !column->values || is_titled_time(column) ||
            (time >= 0 && memcmp(column->values, waveform->time_s, block->rows * sizeof(double)) == 0);
        if (!is_index && !is_time && column->filled == block->rows) {
            add_channel(waveform, column, where);
            where.column++;
        } else if (column->values && *column->title) {
            ql_note(waveform->notes, _("%s: “%s” is left out (%s)."), file->name, column->title,
                    ql_column_role_name(is_index  ? QL_COLUMN_COUNTER
                                        : is_time ? QL_COLUMN_TIME
                                                  : QL_COLUMN_EMPTY));
        }
    }
    for (guint i = 0; i < block->texts->len; i++)
        if (*((const QlTextColumn *)block->texts->pdata[i])->title && block->margin->len == 0)
            ql_note(waveform->notes, _("%s: “%s” is left out (%s)."), file->name,
                    ((const QlTextColumn *)block->texts->pdata[i])->title, ql_column_role_name(QL_COLUMN_TEXT));
    return g_steal_pointer(&waveform);
}

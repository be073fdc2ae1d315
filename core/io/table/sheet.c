#include "core/io/table/sheet.h"

#include "core/io/table/frequencies.h"
#include "core/io/table/pages.h"
#include "core/io/table/settings.h"
#include "core/io/text.h"
#include "core/math/phasor.h"

enum {
    MOST_SERIES = 256,
    LONGEST_LIST = 60
};

typedef struct {
    QlSheet *sheet;
    const QlTableOptions *options;
    QlWhere where;
    const QlBlock *block;
    QlColumnRole *roles; /* by column of that block */
    QlLine headed_line;
} Builder;

static void free_axis(void *data)
{
    QlAxis *axis = data;
    g_free(axis->hz);
    g_free(axis->lines);
    g_free(axis);
}

static void free_series(void *data)
{
    QlSeries *series = data;
    g_free(series->title);
    g_free(series->words);
    g_free(series->detector_words);
    g_free(series->values);
    g_free(series);
}

void ql_sheet_free(QlSheet *sheet)
{
    if (!sheet)
        return;
    ql_file_unref(sheet->file);
    g_ptr_array_unref(sheet->axes);
    g_ptr_array_unref(sheet->series);
    g_ptr_array_unref(sheet->notes);
    for (guint i = 0; i < sheet->others->len; i++)
        g_free(g_array_index(sheet->others, QlOtherColumn, i).title);
    g_array_unref(sheet->others);
    g_free(sheet->heading);
    g_free(sheet);
}

bool ql_axis_equal(const QlAxis *a, const QlAxis *b)
{
    return a == b || (a->count == b->count && memcmp(a->hz, b->hz, a->count * sizeof *a->hz) == 0);
}

bool ql_options_unit(const QlTableOptions *options, const QlFile *file, const QlUnit **unit, GError **error)
{
    *unit = ql_unit_parse(options->unit, strlen(options->unit));
    if (*options->unit && !(*unit && ((*unit)->quantity & QL_QUANTITY_VALUES)))
        return ql_fail_at(error, file->path, 0, _("unknown unit “%s”"), options->unit);
    return true;
}

static const QlAxis *add_axis(const Builder *builder, const GArray *order)
{
    QlAxis *axis = g_new(QlAxis, 1);
    *axis = (QlAxis){.count = order->len, .hz = g_new(double, order->len), .lines = g_new(guint32, order->len)};
    for (guint i = 0; i < order->len; i++) {
        axis->hz[i] = g_array_index(order, QlOrderedRow, i).hz;
        axis->lines[i] = (guint32)ql_block_line(builder->block, g_array_index(order, QlOrderedRow, i).row);
    }
    g_ptr_array_add(builder->sheet->axes, axis);
    return axis;
}

/* Analysers fill an unused trace with one impossible value, and the second half of a real-valued one with 0. */
static bool is_empty_trace(const QlColumn *column, size_t rows, const QlUnit *unit, bool is_first)
{
    double first = NAN;
    for (size_t i = 0; i < rows; i++) {
        first = isnan(first) ? column->values[i] : first;
        if (!isnan(column->values[i]) && column->values[i] != first)
            return false;
    }
    if (unit && !(unit->quantity & QL_QUANTITY_LEVELS))
        return false;
    bool is_sign_of_line = ql_column_has_word(column, "phase|angle|deg|reactance|x");
    return first <= -200 || first > 1e30 || (first == 0 && rows > 2 && !is_first && !is_sign_of_line);
}

static void pass_over(const Builder *builder, const char *title, QlColumnRole role)
{
    g_array_append_vals(builder->sheet->others, &(QlOtherColumn){.title = g_strdup(title), .role = role}, 1);
}

/* The header speaks only where the column's title does not contradict it. */
static void find_unit(const Builder *builder, const QlColumn *column, QlSeries *series)
{
    const QlUnit *own = ql_column_unit(column, QL_QUANTITY_VALUES),
                 *simulated = !own || own->quantity == QL_QUANTITY_RATIO
                                  ? ql_simulated_unit(column->title, own != NULL)
                                  : NULL;
    if (simulated && !*builder->options->unit && simulated->quantity != QL_QUANTITY_IMPEDANCE)
        ql_note(builder->sheet->notes,
                _("The traces of %s are named as a simulator's, and are read as RMS volts and amperes."),
                builder->sheet->file->name);
    own = simulated ? simulated : own;
    series->unit_is_own = own != NULL;
    series->unit =
        own ? own
            : ql_settings_unit(builder->where, ql_words_name_an_impedance(series->words) ? QL_QUANTITY_IMPEDANCE
                                                                                         : QL_QUANTITY_VALUES);
}

static bool count_series(Builder *builder, GError **error)
{
    return ++builder->where.series <= MOST_SERIES ||
           ql_fail_as(error, QL_ERROR_TOO_LARGE, builder->sheet->file->path, ql_block_line(builder->block, 0),
                      _("the file has more than the limit of %d traces"), MOST_SERIES);
}

static bool add_series(Builder *builder, guint index, const QlColumn *frequency, const GArray *order,
                       const QlAxis *axis, GError **error)
{
    const QlBlock *block = builder->block;
    const QlColumn *column = ql_block_column(block, index);
    for (size_t row = 0; row < block->rows; row++)
        if (isnan(frequency->values[row]) && !isnan(column->values[row]))
            return ql_fail_at(error, builder->sheet->file->path, ql_block_line(block, row),
                              _("this row has no frequency"));

    QlSeries *series = g_new(QlSeries, 1);
    *series = (QlSeries){.title = g_strdup(column->title),
                         .words = ql_words(column->title),
                         .detector_words = ql_settings_detector_words(builder->where),
                         .rbw_hz = ql_settings_rbw_hz(builder->where),
                         .holds_peaks = ql_settings_hold_peaks(builder->where),
                         .axis = axis,
                         .values = g_new(double, order->len),
                         .position = builder->where.column,
                         .role = builder->roles[index],
                         .detector = QL_DETECTOR_UNSTATED};
    series->line =
        ql_line_in_words(series->words) == QL_LINE_UNSTATED ? builder->headed_line : QL_LINE_UNSTATED;
    find_unit(builder, column, series);
    if (column->is_completed)
        ql_note(builder->sheet->notes,
                _("%s gives no corrected level for “%s”, so its corrections are added to it."),
                builder->sheet->file->name, column->title);
    for (guint i = 0; i < order->len; i++)
        series->values[i] = column->values[g_array_index(order, QlOrderedRow, i).row];
    if (is_empty_trace(column, block->rows, series->unit, builder->where.column == 0)) {
        pass_over(builder, column->title, QL_COLUMN_EMPTY);
        free_series(series);
    } else {
        g_ptr_array_add(builder->sheet->series, series);
    }
    builder->where.column++;
    return count_series(builder, error);
}

static bool is_series(const Builder *builder, guint index)
{
    const QlColumn *column = ql_block_column(builder->block, index);
    bool is_setting = ql_column_unit(column, QL_QUANTITY_FREQUENCY | QL_QUANTITY_TIME) ||
                      ql_column_has_word(column, "rbw|bandwidth|time|date");
    return builder->block->columns->len == 2 || ql_column_unit(column, QL_QUANTITY_VALUES) ||
           !(is_setting || ql_column_counts_rows(column, builder->block->rows));
}

/* A complex cell without units holds a real and an imaginary part. They become a size and a phase. */
static void make_polar(const QlBlock *block)
{
    for (guint i = 1; i < block->columns->len; i++) {
        QlColumn *first = block->columns->pdata[i - 1], *second = block->columns->pdata[i];
        if (!second->is_second_half || first->unit || second->unit)
            continue;
        for (size_t row = 0; row < block->rows; row++) {
            QlComplex value = ql_complex(first->values[row], second->values[row]);
            first->values[row] = cabs(value);
            second->values[row] = ql_degrees(value);
        }
        second->unit = ql_unit_parse("deg", 3);
    }
}

/* What the columns of text say of each row; each is NULL if none does. */
typedef struct {
    QlLine *lines;
    QlDetector *detectors;
} Labels;

static Labels find_labels(const Builder *builder)
{
    Labels labels = {0};
    for (guint i = 0; i < builder->block->texts->len; i++) {
        const QlTextColumn *column = builder->block->texts->pdata[i];
        bool is_label = (!labels.lines && (labels.lines = ql_text_column_lines(column))) ||
                        (!labels.detectors && (labels.detectors = ql_text_column_detectors(column)));
        pass_over(builder, column->title, is_label ? QL_COLUMN_LABELS : QL_COLUMN_TEXT);
    }
    return labels;
}

/* A new series of the rows with that line and detector; NULL if none has a value. */
static QlSeries *sort_out(const QlSeries *whole, const GArray *order, Labels labels, QlLine line,
                          QlDetector detector)
{
    g_autofree double *values = g_new(double, order->len);
    size_t filled = 0;
    for (guint i = 0; i < order->len; i++) {
        size_t row = g_array_index(order, QlOrderedRow, i).row;
        bool is_own = (labels.lines ? labels.lines[row] : QL_LINE_UNSTATED) == line &&
                      (labels.detectors ? labels.detectors[row] : QL_DETECTOR_UNSTATED) == detector;
        values[i] = is_own ? whole->values[i] : NAN;
        filled += !isnan(values[i]);
    }
    if (filled == 0)
        return NULL;
    QlSeries *series = g_memdup2(whole, sizeof *whole);
    series->title = g_strconcat(whole->title, labels.lines ? ", " : "", labels.lines ? ql_line_name(line) : "",
                                labels.detectors ? ", " : "",
                                labels.detectors ? ql_detector_abbreviation(detector) : "", NULL);
    series->words = g_strdup(whole->words);
    series->detector_words = g_strdup(whole->detector_words);
    series->values = g_steal_pointer(&values);
    series->line = line == QL_LINE_UNSTATED ? whole->line : line;
    series->detector = detector;
    series->is_sorted_out = true;
    series->is_list = filled <= LONGEST_LIST;
    return series;
}

/* Of the series from `first` on. A short table with margins is a list of readings, too. */
static bool sort_by_labels(Builder *builder, guint first, const GArray *order, Labels labels, GError **error)
{
    GPtrArray *all = builder->sheet->series;
    bool has_margin = false;
    for (guint i = first; i < all->len; i++)
        has_margin |= ((const QlSeries *)all->pdata[i])->role == QL_COLUMN_MARGIN;
    for (guint i = first, end = all->len; i < end; i++) {
        QlSeries *whole = all->pdata[i];
        whole->is_list = has_margin && order->len <= LONGEST_LIST;
        if (whole->role != QL_COLUMN_VALUE || !(labels.lines || labels.detectors))
            continue;
        for (int k = 0; k < (QL_LINE_COUNT + 1) * (QL_DETECTOR_COUNT + 1); k++) {
            QlSeries *series = sort_out(whole, order, labels, (QlLine)(k / (QL_DETECTOR_COUNT + 1)),
                                        (QlDetector)(k % (QL_DETECTOR_COUNT + 1)));
            if (series)
                g_ptr_array_add(all, series);
            if (series && !count_series(builder, error))
                return false;
        }
        whole->role = QL_COLUMN_BY_ROWS;
    }
    return true;
}

/* A final table may give the frequency once for the rows of both detectors. */
static void fill_down(double *values, size_t rows)
{
    for (size_t row = 1; row < rows; row++)
        values[row] = isnan(values[row]) ? values[row - 1] : values[row];
}

static bool add_columns(Builder *builder, const bool *is_frequency, Labels labels, GError **error)
{
    const QlBlock *block = builder->block;
    guint from = 0;
    for (guint f = 0; f < block->columns->len; f++) {
        if (!is_frequency[f])
            continue;
        if (labels.lines || labels.detectors)
            fill_down(ql_block_column(block, f)->values, block->rows);
        g_autoptr(GArray) order = ql_order_rows(builder->sheet, builder->where, ql_block_column(block, f),
                                                builder->options->frequency_unit, error);
        if (!order)
            return false;
        const QlAxis *axis = add_axis(builder, order);
        guint first = builder->sheet->series->len;
        for (; from < block->columns->len && (from <= f || !is_frequency[from]); from++) {
            if (from == f || !is_series(builder, from))
                pass_over(builder, ql_block_column(block, from)->title,
                          from == f ? QL_COLUMN_FREQUENCY : builder->roles[from]);
            else if (!add_series(builder, from, ql_block_column(block, f), order, axis, error))
                return false;
        }
        if (!sort_by_labels(builder, first, order, labels, error))
            return false;
    }
    return true;
}

static bool add_block(Builder *builder, GError **error)
{
    make_polar(builder->block);
    g_autofree bool *is_frequency = g_new0(bool, builder->block->columns->len);
    builder->roles = ql_column_roles(builder->block);
    builder->headed_line = ql_settings_line(builder->block);
    ql_complete_raw_readings(builder->block, builder->roles);
    Labels labels = find_labels(builder);
    bool is_read =
        ql_find_frequency_columns(builder->sheet->file, builder->where, builder->roles, is_frequency, error) &&
        add_columns(builder, is_frequency, labels, error);
    g_clear_pointer(&builder->roles, g_free);
    g_free(labels.lines);
    g_free(labels.detectors);
    return is_read;
}

static char *heading_words(const QlBlock *block)
{
    g_autoptr(GString) all = g_string_new(NULL);
    for (guint i = 0; i < block->preamble->len; i++)
        for (GStrv cell = block->preamble->pdata[i]; *cell; cell++)
            g_string_append_printf(all, "%s ", *cell);
    return ql_words(all->str);
}

static QlSheet *read_sheet(const QlFile *file, const QlTableOptions *options, GError **error)
{
    g_autoptr(QlSheet) sheet = g_new(QlSheet, 1);
    *sheet = (QlSheet){.file = ql_file_ref(file),
                       .axes = g_ptr_array_new_with_free_func(free_axis),
                       .series = g_ptr_array_new_with_free_func(free_series),
                       .notes = ql_notes_new(),
                       .others = g_array_new(FALSE, FALSE, sizeof(QlOtherColumn))};
    g_autoptr(GPtrArray) blocks = ql_table_read(file, options, QL_MAX_POINTS, sheet->notes, error);
    if (!blocks)
        return NULL;
    sheet->heading = heading_words(blocks->pdata[0]);

    ql_table_join_pages(blocks);
    Builder builder = {.sheet = sheet, .options = options};
    for (guint i = 0; i < blocks->len; i++) {
        builder.where = (QlWhere){.blocks = blocks, .block = i, .series = builder.where.series};
        builder.block = blocks->pdata[i];
        if (!add_block(&builder, error))
            return NULL;
    }
    if (sheet->series->len == 0) {
        (void)ql_fail_at(error, file->path, ql_block_line(blocks->pdata[0], 0),
                         _("every trace in this file is empty"));
        return NULL;
    }
    return g_steal_pointer(&sheet);
}

QlSheet *ql_sheet_read(const QlFile *file, const QlTableOptions *options, GError **error)
{
    g_return_val_if_fail(file && options, NULL);
    QlSheet *sheet = read_sheet(file, options, error);
    ql_text_blame_code_page(file, error);
    return sheet;
}

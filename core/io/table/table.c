#include "core/io/table/table.h"

#include "core/io/table/header.h"
#include "core/io/table/settings.h"
#include "core/io/table/source.h"
#include "core/io/text.h"

enum {
    MOST_BLOCKS = 4096,
    MOST_PREAMBLE_LINES = 2000,
    MARGIN_ROWS = 30,
    LONGEST_QUOTE = 40
};
/* Bounds the memory of a table that is both long and wide, or mostly empty. */
#define MOST_CELLS 250000000

typedef struct {
    GArray *values;
    QlTextColumn *words; /* from its first text on */
    size_t filled, texts;
    const QlUnit *unit, *text_unit;
    int origin;
    QlSlice first_text;
    size_t first_text_line, first_line;
} Growing;

typedef struct {
    const char *path;
    QlLayout layout;
    size_t most_rows, rows_left;
    GPtrArray *blocks, *notes;

    QlBlock *block; /* being filled; its preamble grows while it has no rows */
    QlSlice header_lines[QL_HEADER_ROWS], first_row;
    Growing columns[QL_MAX_COLUMNS];
    int width, last_count, previous_count;

    QlSlice suspect; /* the bad cell of the line before, if that looked like a damaged row */
    size_t suspect_line;
    int suspect_count;
    int titles_count; /* the cells of the line before, if that clearly was a row of titles; else 0 */
} Reader;

typedef struct {
    QlCells cells;
    QlCellKind kinds[QL_MAX_COLUMNS];
    double values[QL_MAX_COLUMNS];
    const QlUnit *units[QL_MAX_COLUMNS];
    int numbers, solid_numbers, texts, solid_texts, bad_column;
    size_t line;
} Row;

static void free_column(void *data)
{
    QlColumn *column = data;
    g_free(column->title);
    g_free(column->values);
    g_free(column);
}

static void free_text_column(void *data)
{
    QlTextColumn *column = data;
    g_free(column->title);
    g_clear_pointer(&column->words, g_ptr_array_unref);
    g_byte_array_unref(column->rows);
    g_free(column);
}

static void free_block(void *data)
{
    QlBlock *block = data;
    g_ptr_array_unref(block->preamble);
    g_ptr_array_unref(block->columns);
    g_ptr_array_unref(block->texts);
    g_ptr_array_unref(block->margin);
    g_array_unref(block->lines);
    g_free(block);
}

static void start_block(Reader *reader)
{
    for (int i = 0; i < reader->width; i++) {
        g_clear_pointer(&reader->columns[i].values, g_array_unref);
        g_clear_pointer(&reader->columns[i].words, free_text_column);
    }
    reader->width = 0;
    memset(reader->header_lines, 0, sizeof reader->header_lines);
    reader->block = g_new(QlBlock, 1);
    *reader->block = (QlBlock){.preamble = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev),
                               .columns = g_ptr_array_new_with_free_func(free_column),
                               .texts = g_ptr_array_new_with_free_func(free_text_column),
                               .lines = g_array_new(FALSE, FALSE, sizeof(guint32)),
                               .margin = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev),
                               .separator = reader->layout.separator};
    g_ptr_array_add(reader->blocks, reader->block);
}

static bool fail_on_cell(const Reader *reader, size_t line, QlSlice cell, GError **error)
{
    return ql_fail_at(error, reader->path, line, _("“%.*s” is not a number"),
                      (int)MIN(cell.length, LONGEST_QUOTE), cell.start);
}

/* Its title promises levels or impedances, so text in it is damage and no remark. */
static bool promises_values(const Growing *growing, const GPtrArray *titles)
{
    const char *title = (guint)growing->origin < titles->len ? titles->pdata[growing->origin] : "";
    g_autofree char *words = ql_words(title);
    QlSlice cell = growing->first_text;
    bool has_digit = false;
    for (size_t i = 0; i < MIN(cell.length, 3); i++)
        has_digit |= g_ascii_isdigit(cell.start[i]) && !g_ascii_isalpha(*cell.start);
    return !growing->text_unit && !ql_words_have(words, "limit*|margin*|grenzwert*|time|date") &&
           (ql_unit_in_title(title, QL_QUANTITY_LEVELS | QL_QUANTITY_IMPEDANCE) ||
            (has_digit && (ql_detector_in_words(words) != QL_DETECTOR_UNSTATED ||
                           ql_line_in_words(words) != QL_LINE_UNSTATED)));
}

static bool add_column(Reader *reader, int index, const GPtrArray *titles, GError **error)
{
    Growing *growing = &reader->columns[index];
    if (growing->texts > 0 && (growing->filled > 3 * growing->texts || promises_values(growing, titles)))
        return fail_on_cell(reader, growing->first_text_line, growing->first_text, error);
    if (growing->texts > 0 && !growing->text_unit) {
        growing->words->title =
            g_strdup((guint)growing->origin < titles->len ? titles->pdata[growing->origin] : "");
        g_ptr_array_add(reader->block->texts, g_steal_pointer(&growing->words));
    }
    if (growing->texts > 0 || growing->filled == 0)
        return true;

    /* An unquoted decimal comma between comma separators shows as a cell too many. */
    bool untitled = (guint)growing->origin >= titles->len;
    bool stray = untitled && 2 * growing->filled < reader->block->rows;
    if (stray ||
        (untitled && titles->len >= 2 && reader->layout.separator == ',' && !reader->layout.has_decimal_points))
        return ql_fail_at(error, reader->path, growing->first_line,
                          _("this row has more values than the table has columns; a decimal comma cannot also "
                            "be the separator"));

    const Growing *beside = index + 1 < reader->width ? &reader->columns[index + 1] : NULL;
    QlColumn *column = g_new(QlColumn, 1);
    *column = (QlColumn){.title = g_strdup(untitled ? "" : titles->pdata[growing->origin]),
                         .unit = growing->unit,
                         .filled = growing->filled,
                         .is_second_half = index > 0 && growing[-1].origin == growing->origin &&
                                           growing[-1].filled > 0 && growing[-1].texts == 0};
    if (!column->unit && beside && beside->texts == reader->block->rows)
        column->unit = beside->text_unit;
    column->values = (double *)(void *)g_array_free(g_steal_pointer(&growing->values), FALSE);
    g_ptr_array_add(reader->block->columns, column);
    return true;
}

static bool finish_block(Reader *reader, GError **error)
{
    int width = reader->width ? reader->columns[reader->width - 1].origin + 1 : 0;
    g_autoptr(GPtrArray) titles =
        ql_header_titles(reader->header_lines, reader->first_row, &reader->layout, width);
    for (int i = 0; i < reader->width; i++)
        if (!add_column(reader, i, titles, error))
            return false;
    if (reader->blocks->len >= MOST_BLOCKS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, reader->path, ql_block_line(reader->block, 0),
                          _("the file has more than the limit of %d separate tables"), MOST_BLOCKS);
    start_block(reader);
    return true;
}

static void classify(const QlLayout *layout, Row *row)
{
    row->numbers = row->solid_numbers = row->texts = row->solid_texts = 0;
    for (int i = 0; i < row->cells.count; i++) {
        QlCellKind kind = row->kinds[i] =
            ql_cell_read(row->cells.at[i], layout->decimal_mark[i], &row->values[i], &row->units[i]);
        row->numbers += kind == QL_CELL_NUMBER;
        row->texts += kind == QL_CELL_TEXT;
        row->solid_numbers += kind == QL_CELL_NUMBER && layout->solid[i];
        if (kind == QL_CELL_TEXT && layout->solid[i] && row->solid_texts++ == 0)
            row->bad_column = i;
    }
}

static bool is_data(const Reader *reader, const Row *row, QlSlice line)
{
    if (row->solid_numbers == 0 || row->solid_texts > 0)
        return false;
    return row->numbers >= reader->layout.least_numbers || reader->block->rows > 0 ||
           (row->texts == 0 && reader->layout.separator != ' ' &&
            memchr(line.start, reader->layout.separator, line.length));
}

/* Tells "15O000,62.5" and "150000,high" from "Points,401". */
static bool looks_damaged(const Reader *reader, const Row *row)
{
    if (row->solid_texts > 0 && row->solid_numbers > 0 &&
        ql_cell_is_formula_error(row->cells.at[row->bad_column]))
        return true;
    if (row->solid_texts == 0 || strchr("#!%", *row->cells.at[0].start))
        return false;
    QlSlice cell = row->cells.at[row->bad_column];
    size_t digits = 0;
    for (size_t i = 0; i < cell.length; i++)
        digits += g_ascii_isdigit(cell.start[i]) != 0;
    bool numeric_look = digits > 0 && strspn(cell.start, "0123456789+-.,eE' ") >= cell.length;
    if (row->solid_numbers == 0)
        return numeric_look && (row->solid_texts > 1 || reader->layout.least_numbers == 1);
    bool after_number = row->bad_column > 0 && row->kinds[row->bad_column - 1] == QL_CELL_NUMBER;
    bool is_slip = memchr(cell.start, '.', cell.length) && digits > 0 && digits + 2 >= cell.length;
    return numeric_look || after_number || is_slip || digits >= 3 || g_ascii_isdigit(*cell.start);
}

static GStrv copy_cells(const QlCells *cells)
{
    GStrv copy = g_new0(char *, cells->count + 1);
    for (int i = 0; i < cells->count; i++)
        copy[i] = g_strndup(cells->at[i].start, cells->at[i].length);
    return copy;
}

static bool add_text_row(Reader *reader, const Row *row, QlSlice line, GError **error)
{
    bool damaged =
        looks_damaged(reader, row) || (reader->block->rows == 0 && row->solid_numbers > 0 &&
                                       row->cells.count == reader->titles_count && !strchr("#!%", *line.start));
    /* LTspice gives the titles once for all the steps of a simulation. */
    bool is_step = g_str_has_prefix(line.start, "Step Information");
    QlSlice titles[QL_HEADER_ROWS];
    memcpy(titles, reader->header_lines, sizeof titles);
    g_autofree char *text = g_strndup(line.start, MIN(line.length, 400)), *words = ql_words(text);
    reader->titles_count = row->numbers == 0 && row->texts > 1 && ql_words_have(words, "freq*") &&
                                   ql_unit_in_title(text, QL_QUANTITY_VALUES)
                               ? row->cells.count
                               : 0;
    if (reader->block->rows > 0) {
        if (damaged && row->cells.count <= reader->width)
            return fail_on_cell(reader, row->line, row->cells.at[row->bad_column], error);
        if (row->solid_numbers > 0 && row->cells.count == reader->last_count && !strchr("#!%", *line.start))
            ql_note(reader->notes, _("%s: line %zu is not a row of data and was skipped."), reader->path,
                    row->line);
        if (!finish_block(reader, error))
            return false;
    }
    reader->suspect = damaged ? row->cells.at[row->bad_column] : (QlSlice){0};
    reader->suspect_line = row->line;
    reader->suspect_count = row->cells.count;

    memmove(reader->header_lines + !is_step, is_step ? titles : reader->header_lines,
            (QL_HEADER_ROWS - !is_step) * sizeof line);
    reader->header_lines[0] = is_step ? titles[0] : line;
    if (reader->block->preamble->len < MOST_PREAMBLE_LINES)
        g_ptr_array_add(reader->block->preamble, copy_cells(&row->cells));
    return true;
}

static bool add_value(Reader *reader, const Row *row, int index, GError **error)
{
    Growing *column = &reader->columns[index];
    QlCellKind kind = index < row->cells.count ? row->kinds[index] : QL_CELL_BLANK;
    double value = kind == QL_CELL_NUMBER ? row->values[index] : NAN;

    if (kind == QL_CELL_TEXT && column->texts++ == 0) {
        column->first_text = row->cells.at[index];
        column->first_text_line = row->line;
        /* A lone letter, such as the A of average, is a unit only if it is a volt. */
        if (column->first_text.length > 1 || *column->first_text.start == 'V')
            column->text_unit = ql_unit_parse(column->first_text.start, column->first_text.length);
        column->words = g_memdup2(
            &(QlTextColumn){.words = g_ptr_array_new_with_free_func(g_free), .rows = g_byte_array_new()},
            sizeof(QlTextColumn));
        for (size_t earlier = 0; earlier < reader->block->rows; earlier++)
            ql_text_column_add(column->words, "", 0);
    } else if (kind == QL_CELL_TEXT && column->text_unit &&
               strncmp(column->first_text.start, row->cells.at[index].start, column->first_text.length) != 0) {
        return ql_fail_at(error, reader->path, row->line, _("the unit changes within a column"));
    }
    if (kind == QL_CELL_NUMBER && column->filled++ == 0) {
        column->unit = row->units[index];
        column->first_line = row->line;
    } else if (kind == QL_CELL_NUMBER && column->unit != row->units[index] && reader->layout.solid[index]) {
        return ql_fail_at(error, reader->path, row->line, _("the unit changes within a column"));
    }
    if (column->words)
        ql_text_column_add(column->words, kind == QL_CELL_TEXT ? row->cells.at[index].start : "",
                           kind == QL_CELL_TEXT ? row->cells.at[index].length : 0);
    g_array_append_val(column->values, value);
    return true;
}

static bool add_data_row(Reader *reader, const Row *row, GError **error)
{
    QlBlock *block = reader->block;
    if (block->rows == 0 && reader->suspect.start && reader->suspect_count == row->cells.count)
        return fail_on_cell(reader, reader->suspect_line, reader->suspect, error);
    if (row->cells.overflow)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, reader->path, row->line,
                          _("the row has more than the limit of %d columns"), QL_MAX_COLUMNS);
    if (reader->rows_left-- == 0 || block->rows * (size_t)MAX(reader->width, row->cells.count) > MOST_CELLS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, reader->path, row->line,
                          _("the table is larger than the limit of %zu rows or 250,000,000 cells"),
                          reader->most_rows);

    for (; reader->width < row->cells.count; reader->width++) {
        Growing *column = &reader->columns[reader->width];
        *column =
            (Growing){g_array_new(FALSE, FALSE, sizeof(double)), .origin = row->cells.origin[reader->width]};
        for (double missing = NAN; column->values->len < block->rows;)
            g_array_append_val(column->values, missing);
    }
    for (int i = 0; i < reader->width; i++)
        if (!add_value(reader, row, i, error))
            return false;

    if (block->rows < MARGIN_ROWS && row->kinds[0] == QL_CELL_TEXT)
        g_ptr_array_add(block->margin, copy_cells(&row->cells));
    guint32 line = (guint32)row->line;
    g_array_append_val(block->lines, line);
    block->rows++;
    reader->previous_count = reader->last_count;
    reader->last_count = row->cells.count;
    return true;
}

static bool read_rows(Reader *reader, const GString *text, GError **error)
{
    g_autofree Row *row = g_new(Row, 1);
    QlLines lines = ql_lines(text->str, text->len);
    QlSlice line;

    while (ql_lines_next(&lines, &line)) {
        ql_cells_split(line, reader->layout.separator, &row->cells);
        row->line = lines.number;
        classify(&reader->layout, row);
        bool is_empty_comment = reader->block->rows == 0 && strspn(line.start, "#!%/ \t") >= line.length;
        if (row->numbers + row->texts == 0 || is_empty_comment)
            continue;
        if (reader->block->rows == 0)
            reader->first_row = line;
        if (!(is_data(reader, row, line) ? add_data_row(reader, row, error)
                                         : add_text_row(reader, row, line, error)))
            return false;
    }
    if (reader->block->rows > 1 && reader->last_count < reader->previous_count &&
        !strchr("\n,;\t", text->str[text->len - 1]))
        return ql_fail_at(error, reader->path, lines.number, _("the file ends in the middle of a row"));
    if (reader->block->rows > 0)
        return finish_block(reader, error);
    if (reader->blocks->len == 1 && reader->suspect.start)
        return fail_on_cell(reader, reader->suspect_line, reader->suspect, error);
    return true;
}

/* A row or two of numbers among the settings above a long table is a setting too, not a table. */
static void drop_fragments(Reader *reader)
{
    GPtrArray *blocks = reader->blocks;
    const QlBlock *longest = blocks->pdata[0];
    for (guint i = 1; i < blocks->len; i++)
        if (((QlBlock *)blocks->pdata[i])->rows > longest->rows)
            longest = blocks->pdata[i];
    size_t most_rows = longest->rows, its_columns = longest->columns->len;

    for (guint i = 0; i < blocks->len;) {
        QlBlock *block = blocks->pdata[i];
        bool fragment = block->rows <= 2 && most_rows >= 10 && block->columns->len != its_columns;
        if (block->columns->len > 0 && !fragment) {
            i++;
            continue;
        }
        if (block->rows > 0)
            ql_note(reader->notes, _("%s: line %zu is not a row of data and was skipped."), reader->path,
                    ql_block_line(block, 0));
        if (i + 1 < blocks->len && block->preamble->len < MOST_PREAMBLE_LINES) {
            QlBlock *next = blocks->pdata[i + 1];
            g_ptr_array_extend_and_steal(block->preamble, next->preamble);
            next->preamble = g_ptr_array_ref(block->preamble);
        }
        g_ptr_array_remove_index(blocks, i);
    }
}

static bool check_line_count(const GString *text, const char *path, size_t most_rows, GError **error)
{
    size_t lines = 0;
    const char *end = text->str + text->len;
    for (const char *at = text->str; text->len > most_rows && (at = memchr(at, '\n', (size_t)(end - at))); at++)
        if (at[1] != '\n' && ++lines > most_rows + MOST_PREAMBLE_LINES)
            return ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0,
                              _("the file has more than the limit of %zu rows"), most_rows);
    return true;
}

GPtrArray *ql_table_read(const QlFile *file, const QlTableOptions *options, size_t most_rows, GPtrArray *notes,
                         GError **error)
{
    g_return_val_if_fail(file && options, NULL);
    g_autoptr(GString) text = ql_table_text(file, options->sheet, notes, error);
    if (!text || !check_line_count(text, file->path, most_rows, error))
        return NULL;
    ql_text_simplify(text);

    g_autoptr(GPtrArray) blocks = g_ptr_array_new_with_free_func(free_block);
    g_autofree Reader *reader = g_new0(Reader, 1);
    reader->path = file->path;
    reader->rows_left = reader->most_rows = most_rows;
    reader->blocks = blocks;
    reader->notes = notes;
    if (!ql_layout_detect(text, file->path, options->decimal, &reader->layout, error))
        return NULL;

    start_block(reader);
    bool read = read_rows(reader, text, error);
    start_block(reader);
    if (!read)
        return NULL;
    drop_fragments(reader);
    if (blocks->len == 0) {
        (void)ql_fail_at(error, file->path, 0, _("there are no rows of numbers in this file"));
        return NULL;
    }
    return g_steal_pointer(&blocks);
}

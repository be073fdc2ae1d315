#include "core/io/table/header.h"

#include "core/io/text.h"

static QlSlice without_comment_mark(QlSlice line)
{
    while (line.length > 0 && strchr("#!%/ ", *line.start)) {
        line.start++;
        line.length--;
    }
    return line;
}

/* Between blanks, "Frequency (MHz)  Peak level" has more words than the table has columns. */
static void join_words(QlCells *cells, int width)
{
    for (int pass = 0; pass < 2 && cells->count > width; pass++) {
        int kept = 1;
        for (int i = 1; i < cells->count; i++) {
            QlSlice *last = &cells->at[kept - 1], word = cells->at[i];
            bool is_unit =
                word.length > 0 && (strchr("([/", *word.start) || ql_unit_parse(word.start, word.length));
            bool adjoins = word.start == last->start + last->length + 1 && word.start[-1] == ' ';
            if (pass == 0 ? is_unit : adjoins)
                last->length = (size_t)(word.start - last->start) + word.length;
            else
                cells->at[kept++] = word;
        }
        cells->count = kept;
    }
}

/* A dash in a row of units stands for no unit. */
static bool is_row_of_units(const QlCells *cells, int width)
{
    int units = 0, others = 0;
    for (int i = 0; i < MIN(cells->count, width); i++) {
        bool is_unit = ql_unit_parse(cells->at[i].start, cells->at[i].length) != NULL;
        units += is_unit;
        others += !is_unit && cells->at[i].length > 0 && !strchr("([-", *cells->at[i].start);
    }
    return units > 0 && others <= (width > 2 && units > 1 ? 1 : 0);
}

/* False for a line that is not a row of titles: prose, or a setting such as "Points,401". */
static bool split_header(QlSlice line, const QlLayout *layout, int width, QlCells *cells)
{
    if (!line.start)
        return false;
    ql_cells_split(without_comment_mark(line), layout->separator, cells);
    if (cells->count == 0)
        return false;
    if (layout->separator == ' ')
        join_words(cells, width);

    for (int i = 0; i < MIN(cells->count, width); i++) {
        double value;
        const QlUnit *unit;
        if (layout->solid[i] && ql_cell_read(cells->at[i], '.', &value, &unit) == QL_CELL_NUMBER && !unit &&
            width <= 2)
            return false;
    }
    g_autofree char *key = g_strndup(cells->at[0].start, MIN(cells->at[0].length, 40)), *words = ql_words(key);
    if (cells->count == 2 && ql_words_have(words, "xunit*|yunit*|x unit*|y unit*"))
        return false;
    if (layout->separator == ' ')
        return cells->count == width;
    if (is_row_of_units(cells, width))
        return true;
    return cells->count >= MIN(width, 2) &&
           !(cells->count == 2 && g_ascii_isdigit(*cells->at[1].start) && width > 2);
}

/* A group name stands over the first of its columns and holds for those to its right. */
static void prepend_row(GPtrArray *titles, const QlCells *cells, bool spans, bool are_units)
{
    QlSlice word = {"", 0};
    for (guint i = 0; i < titles->len; i++) {
        if (!spans || ((int)i < cells->count && cells->at[i].length > 0))
            word = (int)i < cells->count ? cells->at[i] : (QlSlice){"", 0};
        char *below = titles->pdata[i];
        if (are_units && *below == '-')
            *below = '\0';
        bool bracket = are_units && *below && !strchr("([", *below);
        titles->pdata[i] =
            g_strstrip(g_strdup_printf(bracket ? "%.*s (%s)" : "%.*s %s", (int)word.length, word.start, below));
        g_free(below);
    }
}

static bool has_word(QlSlice text, const char *candidates)
{
    g_autofree char *copy = g_strndup(text.start, MIN(text.length, 400)), *words = ql_words(copy);
    return ql_words_have(words, candidates);
}

/* The cell of `data` that the word stands over, or next to; -1 if there is none. */
static int column_below(QlSlice line, QlSlice word, QlSlice row, const QlCells *data)
{
    long start = g_utf8_strlen(line.start, word.start - line.start),
         end = start + g_utf8_strlen(word.start, (gssize)word.length), most_shared = -2;
    int best = -1;
    for (int i = 0; i < data->count; i++) {
        long from = data->at[i].start - row.start,
             shared = MIN(end, from + (long)data->at[i].length) - MAX(start, from);
        best = shared > most_shared ? i : best;
        most_shared = MAX(most_shared, shared);
    }
    return best;
}

/* Puts the words of a line of fixed-width text before the titles below them. False if they do not line up. */
static bool prepend_aligned(GPtrArray *titles, QlSlice line, QlSlice row, const QlCells *data)
{
    if (!line.start || !g_strstr_len(line.start, (gssize)line.length, "  ") ||
        memchr(line.start, ':', line.length) || memchr(line.start, '\t', line.length))
        return false;
    QlCells words;
    int columns[QL_MAX_COLUMNS];
    ql_cells_split(line, ' ', &words);
    for (int i = 0; i < words.count; i++) {
        columns[i] = column_below(line, words.at[i], row, data);
        bool adjoins = i > 0 && words.at[i].start == words.at[i - 1].start + words.at[i - 1].length + 1;
        columns[i] = columns[i] < 0 && adjoins ? columns[i - 1] : columns[i];
        if (columns[i] < 0 && words.at[i].start - line.start < (ptrdiff_t)row.length)
            return false;
    }
    for (int i = words.count; i-- > 0;) {
        if (columns[i] < 0 || (guint)columns[i] >= titles->len)
            continue;
        char *below = titles->pdata[columns[i]];
        titles->pdata[columns[i]] =
            g_strstrip(g_strdup_printf("%.*s %s", (int)words.at[i].length, words.at[i].start, below));
        g_free(below);
    }
    return words.count > 0;
}

/* A report's titles of several lines, with gaps that only their places explain. NULL for any other header. */
static GPtrArray *aligned_titles(const QlSlice lines[QL_HEADER_ROWS], QlSlice row, const QlLayout *layout,
                                 int width)
{
    QlCells data, cells;
    ql_cells_split(row, ' ', &data);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func(g_free);
    while (titles->len < (guint)width)
        g_ptr_array_add(titles, g_strdup(""));
    bool has_gaps = false, has_frequency = false;
    for (int i = 0; i < QL_HEADER_ROWS && prepend_aligned(titles, lines[i], row, &data); i++) {
        has_gaps |= !split_header(lines[i], layout, width, &cells);
        has_frequency |= has_word(lines[i], "freq*");
    }
    return has_gaps && has_frequency && width > 3 ? g_steal_pointer(&titles) : NULL;
}

/* Text that is copied from a page has single blanks. Its units belong to the titles that can have one. */
static GPtrArray *titles_over_fewer_units(const QlSlice lines[QL_HEADER_ROWS], const QlLayout *layout,
                                          int width)
{
    QlCells units, names;
    if (!lines[0].start || !split_header(lines[1], layout, width, &names))
        return NULL;
    ql_cells_split(lines[0], ' ', &units);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func(g_free);
    int used = 0;
    for (int i = 0; i < width; i++) {
        bool has_unit =
            layout->solid[i] && *names.at[i].start != '#' && !has_word(names.at[i], "no|nr|mk|index|item");
        QlSlice unit = has_unit && used < units.count ? units.at[used] : (QlSlice){.start = ""};
        used += has_unit;
        g_ptr_array_add(titles, g_strstrip(g_strdup_printf("%.*s %.*s", (int)names.at[i].length,
                                                           names.at[i].start, (int)unit.length, unit.start)));
    }
    return used == units.count && used < width && is_row_of_units(&units, width) ? g_steal_pointer(&titles)
                                                                                 : NULL;
}

GPtrArray *ql_header_titles(const QlSlice lines[QL_HEADER_ROWS], QlSlice first_row, const QlLayout *layout,
                            int width)
{
    g_return_val_if_fail(lines && layout, NULL);
    GPtrArray *titles = layout->separator == ' ' ? titles_over_fewer_units(lines, layout, width) : NULL;
    titles = !titles && layout->separator == ' ' ? aligned_titles(lines, first_row, layout, width) : titles;
    if (titles)
        return titles;
    titles = g_ptr_array_new_with_free_func(g_free);
    QlCells cells;
    bool below_are_units = false;

    for (int row = 0; row < QL_HEADER_ROWS && split_header(lines[row], layout, width, &cells); row++) {
        bool is_group_row = row > 0 && !below_are_units;
        /* Merged cells leave the frequency's title in the upper row. */
        if (is_group_row && cells.at[0].length > 0 &&
            (!has_word(lines[row], "freq*") || has_word(lines[row - 1], "freq*") || width < 3 ||
             cells.count < 3))
            break;
        while (titles->len < (guint)(is_group_row ? MIN(cells.count, width) : cells.count))
            g_ptr_array_add(titles, g_strdup(""));
        prepend_row(titles, &cells, is_group_row, below_are_units);
        below_are_units = row == 0 && is_row_of_units(&cells, width);
    }
    for (guint i = 0; i < titles->len; i++)
        g_strdelimit(titles->pdata[i], "\n\t", ' ');
    return titles;
}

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

GPtrArray *ql_header_titles(const QlSlice lines[QL_HEADER_ROWS], const QlLayout *layout, int width)
{
    GPtrArray *titles = g_ptr_array_new_with_free_func(g_free);
    QlCells cells;
    bool below_are_units = false;

    for (int row = 0; row < QL_HEADER_ROWS && split_header(lines[row], layout, width, &cells); row++) {
        bool is_group_row = row > 0 && !below_are_units;
        if (is_group_row && cells.at[0].length > 0)
            break;
        while (!is_group_row && titles->len < (guint)cells.count)
            g_ptr_array_add(titles, g_strdup(""));
        prepend_row(titles, &cells, is_group_row, below_are_units);
        below_are_units = row == 0 && is_row_of_units(&cells, width);
    }
    for (guint i = 0; i < titles->len; i++)
        g_strdelimit(titles->pdata[i], "\n\t", ' ');
    return titles;
}

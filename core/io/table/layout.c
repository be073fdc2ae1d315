#include "core/io/table/layout.h"

enum {
    SAMPLED_LINES = 600
};

/* Every line of a short text; evenly spread ones of a long text, where data outweigh any header. */
static GArray *sample_lines(const GString *text)
{
    GArray *sample = g_array_new(FALSE, FALSE, sizeof(QlSlice));
    const char *end = text->str + text->len;
    QlLines lines = ql_lines(text->str, text->len);
    QlSlice line;

    while (ql_lines_next(&lines, &line)) {
        if (line.length > 0)
            g_array_append_val(sample, line);
        const char *wanted = text->str + text->len / SAMPLED_LINES * MIN(sample->len, SAMPLED_LINES);
        const char *newline = wanted > lines.at ? memchr(wanted, '\n', (size_t)(end - wanted)) : NULL;
        lines.at = newline ? newline + 1 : lines.at;
        if (sample->len > 4 * SAMPLED_LINES)
            break;
    }
    return sample;
}

typedef struct {
    bool as_point, as_comma, differs, text;
} Reading;

static Reading read_both_ways(QlSlice cell)
{
    double point, comma;
    const QlUnit *unit;
    QlCellKind kinds[] = {ql_cell_read(cell, '.', &point, &unit), ql_cell_read(cell, ',', &comma, &unit)};
    Reading reading = {kinds[0] == QL_CELL_NUMBER, kinds[1] == QL_CELL_NUMBER};
    reading.differs = reading.as_point && reading.as_comma && point != comma;
    reading.text = kinds[0] == QL_CELL_TEXT && kinds[1] == QL_CELL_TEXT;
    return reading;
}

typedef struct {
    int rows, text_cells;
    int numbers[QL_MAX_COLUMNS], points[QL_MAX_COLUMNS], commas[QL_MAX_COLUMNS];
    QlSlice doubtful; /* a cell with a comma that reads both ways */
} Census;

static void take_census(const GArray *sample, char separator, int least_numbers, Census *census)
{
    QlCells cells;
    Reading readings[QL_MAX_COLUMNS];
    memset(census, 0, sizeof *census);

    for (guint row = 0; row < sample->len; row++) {
        int numbers = 0;
        ql_cells_split(g_array_index(sample, QlSlice, row), separator, &cells);
        for (int i = 0; i < cells.count; i++) {
            readings[i] = read_both_ways(cells.at[i]);
            numbers += readings[i].as_point || readings[i].as_comma;
        }
        if (numbers < least_numbers || (least_numbers == 1 && cells.count > 1))
            continue;
        census->rows++;
        for (int i = 0; i < cells.count; i++) {
            census->text_cells += readings[i].text;
            census->numbers[i] += readings[i].as_point || readings[i].as_comma;
            census->points[i] += readings[i].as_point && !readings[i].as_comma;
            census->commas[i] += readings[i].as_comma && !readings[i].as_point;
            if (readings[i].differs && memchr(cells.at[i].start, ',', cells.at[i].length) &&
                !census->doubtful.start)
                census->doubtful = cells.at[i];
        }
    }
}

static size_t line_of(const GString *text, const char *at)
{
    size_t line = 1;
    for (const char *c = text->str; c < at; c++)
        line += *c == '\n';
    return line;
}

/* A column follows its own evidence, and without any that of the other columns. */
static bool choose_marks(const Census *census, QlDecimalMark decimal, QlLayout *layout)
{
    int points = 0, commas = 0;
    for (int i = 0; i < QL_MAX_COLUMNS; i++) {
        layout->solid[i] = 2 * census->numbers[i] > census->rows;
        points += layout->solid[i] ? census->points[i] : 0;
        commas += layout->solid[i] ? census->commas[i] : 0;
    }
    bool undecided = points == commas && census->doubtful.start;
    char usual = commas > points || undecided ? ',' : '.';
    for (int i = 0; i < QL_MAX_COLUMNS; i++) {
        char own = census->commas[i] > census->points[i] ? ',' : '.';
        layout->decimal_mark[i] = census->commas[i] == census->points[i] ? usual : own;
    }
    layout->has_decimal_points = points > 0;
    if (decimal != QL_DECIMAL_DETECT)
        memset(layout->decimal_mark, decimal == QL_DECIMAL_COMMA ? ',' : '.', sizeof layout->decimal_mark);
    /* Semicolons are what spreadsheets use where the comma is the decimal mark. */
    return decimal != QL_DECIMAL_DETECT || !undecided || layout->separator == ';';
}

bool ql_layout_detect(const GString *text, const char *path, QlDecimalMark decimal, QlLayout *layout,
                      GError **error)
{
    static const char separators[] = "\t;|, ";
    g_autoptr(GArray) sample = sample_lines(text);
    Census best = {0}, census;

    for (const char *separator = separators; *separator; separator++) {
        take_census(sample, *separator, 2, &census);
        /* A few rows more or less are header lines that happen to fit. */
        bool as_many = 10 * census.rows >= 9 * best.rows;
        if (9 * census.rows > 10 * best.rows ||
            (as_many && 2 * census.text_cells + census.rows / 2 < best.text_cells)) {
            best = census;
            *layout = (QlLayout){*separator, 2};
        }
    }
    take_census(sample, ';', 1, &census);
    if (census.rows > 2 * best.rows || (decimal == QL_DECIMAL_COMMA && census.rows >= best.rows)) {
        best = census;
        *layout = (QlLayout){';', 1};
    }
    if (best.rows == 0)
        return ql_fail_at(error, path, 0, _("there are no rows of numbers in this file"));
    if (!choose_marks(&best, decimal, layout))
        return ql_fail_as(error, QL_ERROR_NEEDS_DECIMAL_MARK, path, line_of(text, best.doubtful.start),
                          _("the comma in “%.*s” could mark decimals or thousands"),
                          (int)MIN(best.doubtful.length, 40), best.doubtful.start);
    return true;
}

#include "core/io/table/cell.h"

QlLines ql_lines(const char *text, size_t length)
{
    return (QlLines){text, text + length, 0, 1};
}

static const char *line_end(const char *from, const char *end)
{
    const char *newline = memchr(from, '\n', (size_t)(end - from));
    return newline ? newline : end;
}

static bool has_open_quote(const char *from, const char *to)
{
    const char *open = NULL;
    for (const char *at = from; (at = memchr(at, '"', (size_t)(to - at))); at++)
        open = open ? NULL : at;
    return open && (open == from || strchr(",;\t", open[-1]));
}

bool ql_lines_next(QlLines *lines, QlSlice *line)
{
    enum {
        MOST_JOINED = 3
    };
    if (lines->at >= lines->end)
        return false;

    const char *stop = line_end(lines->at, lines->end);
    size_t taken = 1;
    const char *further = stop;
    for (size_t joined = 1; joined <= MOST_JOINED && further < lines->end && has_open_quote(lines->at, further);
         joined++) {
        further = line_end(further + 1, lines->end);
        if (!has_open_quote(lines->at, further)) {
            stop = further;
            taken += joined;
        }
    }
    *line = (QlSlice){lines->at, (size_t)(stop - lines->at)};
    lines->at = stop < lines->end ? stop + 1 : stop;
    lines->number = lines->next_number;
    lines->next_number += taken;
    return true;
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

static inline QlSlice trim(const char *from, const char *to)
{
    while (from < to && is_blank(*from))
        from++;
    while (to > from && is_blank(to[-1]))
        to--;
    return (QlSlice){from, (size_t)(to - from)};
}

static inline void add_cell(QlCells *cells, QlSlice cell, int origin)
{
    if (cells->count == QL_MAX_COLUMNS) {
        cells->overflow |= cell.length > 0;
        return;
    }
    cells->origin[cells->count] = (guint8)origin;
    cells->at[cells->count++] = cell;
}

/* Just behind the closing quote of the cell that opens at `at`; NULL if it is never closed. */
static const char *quoted_end(const char *at, const char *end)
{
    for (at++; (at = memchr(at, '"', (size_t)(end - at))); at += 2)
        if (at + 1 == end || at[1] != '"')
            return at + 1;
    return NULL;
}

/* A separator between brackets belongs to the cell, as in "V(a,b)". */
static inline const char *plain_end(const char *at, const char *end, char separator)
{
    enum {
        LONGEST_BRACKET = 80
    };
    for (; at < end && *at != separator && !(separator == ' ' && *at == '\t'); at++) {
        const char *close = *at == '(' ? memchr(at, ')', MIN((size_t)(end - at), LONGEST_BRACKET)) : NULL;
        at = close ? close : at;
    }
    return at;
}

static bool is_exact_number(QlSlice cell)
{
    double value;
    const QlUnit *unit;
    return ql_cell_read(cell, '.', &value, &unit) == QL_CELL_NUMBER && !unit &&
           memchr(cell.start, '.', cell.length);
}

/*
 * A simulator's "(-3dB,45°)" or "0.1,0.2" is two cells of one column; "-60.2 -63.5" is two columns. In a line's
 * first cell, the comma or the blank is the line's own separator.
 */
static void add_plain_cell(QlCells *cells, QlSlice cell, int *origin)
{
    const char *end = cell.start + cell.length, *comma = memchr(cell.start, ',', cell.length), *blank;
    bool has_brackets = cell.length > 4 && *cell.start == '(' && end[-1] == ')';
    if (comma && (has_brackets || (*origin > 0 && is_exact_number(trim(cell.start, comma)) &&
                                   is_exact_number(trim(comma + 1, end))))) {
        add_cell(cells, trim(cell.start + has_brackets, comma), *origin);
        cell = trim(comma + 1, end - has_brackets);
    }
    while (*origin > 0 && !comma && (blank = memchr(cell.start, ' ', cell.length)) &&
           is_exact_number(trim(cell.start, blank)) &&
           strspn(blank, " +-.0123456789eE") >= (size_t)(end - blank) &&
           memchr(blank, '.', (size_t)(end - blank))) {
        add_cell(cells, trim(cell.start, blank), (*origin)++);
        cell = trim(blank, end);
    }
    add_cell(cells, cell, *origin);
}

void ql_cells_split(QlSlice line, char separator, QlCells *cells)
{
    const char *at = line.start, *end = line.start + line.length;
    cells->count = 0;
    cells->overflow = false;

    /* A spreadsheet that did not know the separator saves each row as one quoted cell. */
    if (line.length > 2 && *at == '"' && memchr(at + 1, '"', line.length - 1) == end - 1 && separator != ' ') {
        at++;
        end--;
    }
    for (int origin = 0; at < end && !cells->overflow; origin++) {
        while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
            at++;
        const char *closed = at < end && *at == '"' ? quoted_end(at, end) : NULL;
        const char *stop = plain_end(closed ? closed : at, end, separator);
        /* Between blanks, a star after the number of a row is no column. */
        bool is_mark = separator == ' ' && origin == 1 && stop == at + 1 && (*at == '*' || *at == '!') &&
                       cells->at[0].length <= 2;
        if (is_mark)
            origin--;
        else if (closed)
            add_cell(cells, trim(at + 1, closed - 1), origin);
        else
            add_plain_cell(cells, trim(at, stop), &origin);
        at = stop < end ? stop + 1 : end;
    }
    while (cells->count > 0 && cells->at[cells->count - 1].length == 0)
        cells->count--;
}

/* Infinity is an overload, not an empty cell, and is read as the number that instruments write for one. */
#define SCPI_OVERLOAD 9.9e37

static bool is_infinity(QlSlice cell)
{
    char text[16] = "";
    memcpy(text, cell.start, cell.length < sizeof text ? cell.length : 0);
    return g_ascii_strcasecmp(text, "inf") == 0 || g_ascii_strcasecmp(text, "infinity") == 0 ||
           strcmp(text, "∞") == 0;
}

static bool is_missing_marker(QlSlice cell)
{
    static const char *const markers[] = {"nan",  "-nan",      "n/a",  "na",  "n.a.", "null", "none",
                                          "-inf", "-infinity", "#n/a", "#nv", "-∞",   NULL};
    char text[16] = "";
    if (cell.length >= sizeof text)
        return false;
    memcpy(text, cell.start, cell.length);
    return strspn(text, "-*") == cell.length || ql_name_index(markers, text) >= 0;
}

bool ql_cell_is_formula_error(QlSlice cell)
{
    g_return_val_if_fail(cell.start || cell.length == 0, false);
    return cell.length > 3 && cell.length < 16 && *cell.start == '#' &&
           strchr("!?", cell.start[cell.length - 1]) && !memchr(cell.start, ' ', cell.length);
}

static inline bool is_digit(const char *at, const char *end)
{
    return at < end && (unsigned)(*at - '0') < 10;
}

/* The digits of a number, without its marks. */
typedef struct {
    char digits[64];
    int count, exponent;
    guint64 mantissa;
} Digits;

static inline const char *take_digits(const char *at, const char *end, bool fraction, Digits *number)
{
    for (; is_digit(at, end); at++) {
        if (number->count < 40) {
            number->mantissa = number->mantissa * 10 + (guint64)(*at - '0');
            if (number->count > 0 || *at != '0')
                number->digits[number->count++] = *at;
            number->exponent -= fraction && number->exponent > -9999;
        } else {
            number->exponent += !fraction && number->exponent < 9999;
        }
    }
    return at;
}

static const char *take_whole_part(const char *start, const char *end, char decimal_mark, Digits *number)
{
    const char *at = take_digits(start, end, false, number);
    if (at == start || at - start > 3 || *start == '0')
        return at;
    while (at < end && *at != decimal_mark && strchr(".,' ", *at) && is_digit(at + 1, end) &&
           is_digit(at + 2, end) && is_digit(at + 3, end) && !is_digit(at + 4, end))
        at = take_digits(at + 1, end, false, number);
    return at;
}

static const char *take_exponent(const char *at, const char *end, Digits *number)
{
    if (at == end || (*at != 'e' && *at != 'E'))
        return at;
    const char *digit = at + 1 + (at + 1 < end && (at[1] == '+' || at[1] == '-'));
    if (!is_digit(digit, end))
        return at;
    int exponent = 0;
    for (; is_digit(digit, end); digit++)
        exponent = MIN(exponent * 10 + (*digit - '0'), 9999);
    number->exponent += at[1] == '-' ? -exponent : exponent;
    return digit;
}

static double to_double(Digits *number)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0)
        return 0;
    /* Both operands are exact here, so the one operation rounds correctly. */
    if (number->count <= 15 && ABS(number->exponent) <= 22)
        return number->exponent < 0 ? (double)number->mantissa / powers[-number->exponent]
                                    : (double)number->mantissa * powers[number->exponent];
    g_snprintf(number->digits + number->count, sizeof number->digits - (size_t)number->count, "e%d",
               number->exponent);
    return g_ascii_strtod(number->digits, NULL);
}

static bool read_suffix(QlSlice suffix, Digits *number, const QlUnit **unit)
{
    static const char prefixes[] = "kMG";
    const char *prefix = suffix.length == 1 ? strchr(prefixes, *suffix.start) : NULL;
    if (prefix) {
        number->exponent += 3 * (int)(prefix - prefixes + 1);
        return true;
    }
    *unit = is_digit(suffix.start, suffix.start + 1) || strchr(",;.", *suffix.start)
                ? NULL
                : ql_unit_parse(suffix.start, suffix.length);
    if (*unit && ((*unit)->quantity & (QL_QUANTITY_FREQUENCY | QL_QUANTITY_TIME))) {
        number->exponent += (int)lround(log10((*unit)->factor));
        *unit = (*unit)->quantity == QL_QUANTITY_TIME ? ql_unit_parse("s", 1) : ql_unit_parse("Hz", 2);
    }
    return *unit != NULL;
}

/* Laboratories mark their worst reading with a star. */
static inline QlSlice without_mark(QlSlice cell)
{
    const char *end = cell.start + cell.length;
    if (cell.length > 1 && *cell.start == '*' && is_digit(cell.start + 1, end))
        return trim(cell.start + 1, end);
    return cell.length > 1 && (end[-1] == '*' || end[-1] == '!') ? trim(cell.start, end - 1) : cell;
}

QlCellKind ql_cell_read(QlSlice cell, char decimal_mark, double *value, const QlUnit **unit)
{
    cell = without_mark(cell);
    const char *end = cell.start + cell.length;
    bool negative = cell.length > 0 && *cell.start == '-';
    const char *first = cell.start + (negative || (cell.length > 0 && *cell.start == '+'));
    Digits number;
    number.count = number.exponent = 0;
    number.mantissa = 0;
    *value = NAN;
    *unit = NULL;

    const char *at = take_whole_part(first, end, decimal_mark, &number);
    if (at < end && *at == decimal_mark && (at > first || is_digit(at + 1, end)) &&
        (decimal_mark == '.' || is_digit(at + 1, end)))
        at = take_digits(at + 1, end, true, &number);
    if (at == first && !negative && is_infinity((QlSlice){first, (size_t)(end - first)})) {
        *value = SCPI_OVERLOAD;
        return QL_CELL_NUMBER;
    }
    if (at == first)
        return is_missing_marker(cell) ? QL_CELL_BLANK : QL_CELL_TEXT;

    at = take_exponent(at, end, &number);
    if (at < end && !read_suffix(trim(at, end), &number, unit))
        return QL_CELL_TEXT;
    *value = negative ? -to_double(&number) : to_double(&number);
    return isfinite(*value) ? QL_CELL_NUMBER : QL_CELL_TEXT;
}

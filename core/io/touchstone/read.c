#include "core/io/table/cell.h"
#include "core/io/text.h"
#include "core/io/touchstone/header.h"
#include "core/math/si.h"

#include <stdlib.h>

#define fail(reader, error, ...) ql_fail_at(error, (reader)->header.path, (reader)->header.line, __VA_ARGS__)

enum {
    NOISE_VALUES = 5
};
#define LARGEST_VALUE 1e30

/* A line of data: where its numbers start, and how many it has. */
typedef struct {
    size_t line, first, count;
} DataLine;

typedef struct {
    QlTouchstoneHeader header;
    GArray *numbers, *lines;
    GArray *port_ohm; /* from a field solver's comments: for each point, a real and an imaginary part by port */
    bool is_not_renormalised, lists_ports;
    bool says_mixed_mode, has_noise, has_decimal_comma;
} Reader;

typedef struct {
    double hz;
    const double *values;
    size_t line, number;
} Point;

/* 0 for a name that does not say. */
static int ports_in_name(const QlFile *file)
{
    g_autofree char *extension = ql_file_extension(file);
    char *end;
    if (!*extension || !strchr("syzhg", *extension) || !g_ascii_isdigit(extension[1]))
        return 0;
    long ports = strtol(extension + 1, &end, 10);
    return strcmp(end, "p") == 0 ? (int)MIN(ports, 9999) : 0;
}

bool ql_touchstone_recognise(const QlFile *file)
{
    g_autofree char *extension = ql_file_extension(file);
    if (ports_in_name(file) > 0 || strcmp(extension, "ts") == 0 || strcmp(extension, "snp") == 0)
        return true;

    g_autoptr(GBytes) head = g_bytes_new_from_bytes(file->bytes, 0, MIN(g_bytes_get_size(file->bytes), 16384));
    QlFile start = *file;
    start.bytes = head;
    g_autoptr(GString) text = ql_text_decode(&start, NULL);
    return text && g_regex_match_simple(
                       "\\A(\\s*![^\\n]*\\n)*+\\s*(\\[version\\]|#\\s*[kmg]?hz\\s+[syzhg]\\s+(ri|ma|db)\\b)",
                       text->str, G_REGEX_CASELESS, 0);
}

static bool read_number(Reader *reader, QlSlice word, GError **error)
{
    /* The format has no thousands marks: a comma inside a number is a decimal comma. */
    word.length -= word.length > 1 && word.start[word.length - 1] == ',';
    bool has_comma = memchr(word.start, ',', word.length) != NULL;
    double value;
    const QlUnit *unit;
    QlCellKind kind = ql_cell_read(word, has_comma ? ',' : '.', &value, &unit);

    /* Some simulators write the dB of an exact zero. */
    if (word.length == 4 && g_ascii_strncasecmp(word.start, "-inf", 4) == 0 &&
        reader->header.format == QL_PAIR_DB)
        value = 2 * QL_FLOOR_DB;
    else if (kind != QL_CELL_NUMBER || unit || fabs(value) > LARGEST_VALUE ||
             (has_comma && memchr(word.start, '.', word.length)) ||
             g_ascii_isalpha(word.start[word.length - 1]))
        return fail(reader, error, _("“%.*s” is not a number"), (int)MIN(word.length, 40), word.start);
    reader->has_decimal_comma |= has_comma;
    g_array_append_val(reader->numbers, value);
    return true;
}

static bool read_data_line(Reader *reader, const char *text, GError **error)
{
    DataLine line = {reader->header.line, reader->numbers->len};
    for (const char *at = text; *(at += strspn(at, " \t")); line.count++) {
        QlSlice word = {at, strcspn(at, " \t")};
        if (!read_number(reader, word, error))
            return false;
        at += word.length;
    }
    g_array_append_val(reader->lines, line);
    reader->header.place = QL_PLACE_DATA;
    return true;
}

/* The list may go on in the next comments. */
static void read_port_impedances(Reader *reader, const char *comment)
{
    static const char key[] = "Port Impedance";
    const char *at = comment + strspn(comment, "! \t");
    reader->is_not_renormalised |= strstr(at, "not renormalized") != NULL;
    bool begins = g_ascii_strncasecmp(at, key, strlen(key)) == 0;
    reader->lists_ports = begins || (reader->lists_ports && !g_ascii_isalpha(*at));
    at += begins ? strlen(key) : 0;
    for (char *end; reader->lists_ports; at = end) {
        double value = g_ascii_strtod(at, &end);
        if (end == at)
            break;
        g_array_append_val(reader->port_ohm, value);
    }
}

/* Sets the references of that point, if the data were left in those of the solver's ports. */
static bool take_port_impedances(Reader *reader, const Point *point, GError **error)
{
    QlParameterForm *form = &reader->header.form;
    size_t each = 2 * (size_t)form->ports;
    if (!reader->is_not_renormalised || form->kind != QL_PARAMETERS_S)
        return true;
    reader->header.line = point->line;
    if (reader->port_ohm->len < (point->number + 1) * each)
        return fail(reader, error,
                    _("the data are not renormalised, and this point's port impedances are missing; export "
                      "them in 50 Ω"));
    for (size_t i = 0; i < (size_t)form->ports; i++) {
        const double *ohm = &g_array_index(reader->port_ohm, double, point->number *each + 2 * i);
        if (!(ohm[0] > 1e-6 && ohm[0] < 1e9 && fabs(ohm[1]) <= 0.02 * ohm[0]))
            return fail(reader, error,
                        _("the data are referred to port impedances that are not real; export them in 50 Ω"));
        form->reference_ohm[i] = ohm[0];
    }
    return true;
}

static bool read_line(Reader *reader, char *text, GError **error)
{
    QlTouchstoneHeader *header = &reader->header;
    char *comment = strchr(text, '!');
    if (comment && reader->lines->len == 0) {
        g_autofree char *words = ql_words(comment);
        reader->says_mixed_mode |=
            ql_words_have(words, "sdd11|sdd21|scc11|scc21|sd1d1|mixed mode|mixedmode|balanced topology");
    }
    if (comment)
        read_port_impedances(reader, comment);
    if (comment)
        *comment = '\0';
    text = g_strstrip(text);

    if (!*text || header->place == QL_PLACE_END)
        return true;
    if (*text == '[')
        return ql_touchstone_read_keyword(header, text, error);
    if (header->place == QL_PLACE_INFORMATION)
        return true;
    if (*text == '#')
        return ql_touchstone_read_options(header, text + 1, error);
    if (header->place == QL_PLACE_REFERENCE || header->place == QL_PLACE_MODE_ORDER)
        return ql_touchstone_read_list(header, text, error);
    if (header->place == QL_PLACE_NOISE)
        return reader->has_noise = true;
    if (!header->has_options)
        return ql_touchstone_complete(header, error);
    return read_data_line(reader, text, error);
}

/* A point starts on a line with an odd count: its frequency, then pairs. */
static int ports_in_data(const Reader *reader)
{
    size_t values = 0;
    for (guint i = 0;
         i < reader->lines->len && (i == 0 || g_array_index(reader->lines, DataLine, i).count % 2 == 0); i++)
        values += g_array_index(reader->lines, DataLine, i).count;
    int ports = (int)lround(sqrt((double)values / 2));
    return 2 * (size_t)ports * ports + 1 == values ? ports : 0;
}

static size_t values_per_point(const QlTouchstoneHeader *header)
{
    size_t n = (size_t)header->form.ports;
    return 1 + (header->shape == QL_MATRIX_FULL ? 2 * n * n : n * (n + 1));
}

/* In version 1, a two-port's noise rows follow the data, marked only by a frequency that does not rise. */
static bool is_noise_start(const Reader *reader, guint index, const GArray *points)
{
    const DataLine *line = &g_array_index(reader->lines, DataLine, index);
    if (reader->header.version != 1 || reader->header.form.ports != 2 || points->len == 0 ||
        g_array_index(reader->numbers, double, line->first) * reader->header.hz_per_unit >
            g_array_index(points, Point, points->len - 1).hz)
        return false;
    for (; index < reader->lines->len; index++)
        if (g_array_index(reader->lines, DataLine, index).count != NOISE_VALUES)
            return false;
    return true;
}

static bool collect_points(Reader *reader, GArray *points, GError **error)
{
    size_t wanted = values_per_point(&reader->header);
    for (guint i = 0; i < reader->lines->len;) {
        if (is_noise_start(reader, i, points))
            return reader->has_noise = true;

        const DataLine *first = &g_array_index(reader->lines, DataLine, i++);
        size_t count = first->count;
        /* Version 2 may break a point anywhere; version 1 only between pairs. */
        while (count < wanted && i < reader->lines->len &&
               (g_array_index(reader->lines, DataLine, i).count % 2 == 0 ||
                (reader->header.version == 2 &&
                 count + g_array_index(reader->lines, DataLine, i).count <= wanted)))
            count += g_array_index(reader->lines, DataLine, i++).count;

        const double *values = &g_array_index(reader->numbers, double, first->first);
        Point point = {.hz = values[0] * reader->header.hz_per_unit,
                       .values = values + 1,
                       .line = first->line,
                       .number = points->len};
        reader->header.line = first->line;
        if (count != wanted)
            return fail(reader, error,
                        _("this point has %zu values after its frequency, but a %d-port needs %zu"), count - 1,
                        reader->header.form.ports, wanted - 1);
        if (point.hz < 0 || point.hz > 1e15)
            return fail(reader, error, _("%s is not a possible frequency"), ql_hz(point.hz).text);
        if (points->len == QL_MAX_POINTS)
            return ql_fail_as(error, QL_ERROR_TOO_LARGE, reader->header.path, first->line,
                              _("the file has more than the limit of %d points"), QL_MAX_POINTS);
        g_array_append_val(points, point);
    }
    return true;
}

static int compare_points(const void *a, const void *b)
{
    return ql_compare_doubles(&((const Point *)a)->hz, &((const Point *)b)->hz);
}

/* Returns whether anything had to change. */
static bool sort_points(GArray *points)
{
    Point *all = &g_array_index(points, Point, 0);
    guint kept = 1;
    while (kept < points->len && all[kept].hz > all[kept - 1].hz * (1 + QL_SAME_FREQUENCY))
        kept++;
    if (kept == points->len)
        return false;

    g_array_sort(points, compare_points);
    kept = 1;
    for (guint i = 1; i < points->len; i++)
        if (all[i].hz > all[kept - 1].hz * (1 + QL_SAME_FREQUENCY))
            all[kept++] = all[i];
    g_array_set_size(points, kept);
    return true;
}

static void fill_matrix(const QlTouchstoneHeader *header, const double *values, QlComplex *matrix)
{
    int n = header->form.ports;
    bool transposed = n == 2 && !header->by_rows;
    for (int row = 0; row < n; row++) {
        int first = header->shape == QL_MATRIX_UPPER ? row : 0,
            last = header->shape == QL_MATRIX_LOWER ? row : n - 1;
        for (int column = first; column <= last; column++, values += 2) {
            QlComplex value =
                header->format == QL_PAIR_RI
                    ? ql_complex(values[0], values[1])
                    : ql_polar(header->format == QL_PAIR_DB ? ql_from_db(MIN(values[0], 600)) : values[0],
                               values[1]);
            if (!transposed || header->shape != QL_MATRIX_FULL)
                matrix[row * n + column] = value;
            if (transposed || header->shape != QL_MATRIX_FULL)
                matrix[column * n + row] = value;
        }
    }
}

static void add_notes(const Reader *reader, const char *name, GPtrArray *notes)
{
    const QlParameterForm *form = &reader->header.form;
    g_autoptr(GString) references = g_string_new(NULL);
    bool renormalised = false, uniform = true;
    for (int i = 0; i < form->ports; i++) {
        renormalised |= form->reference_ohm[i] != QL_REFERENCE_OHM;
        uniform &= form->reference_ohm[i] == form->reference_ohm[0];
    }
    for (int i = 0; i < (uniform ? 1 : form->ports); i++)
        g_string_append_printf(references, "%s%s", i ? ", " : "", ql_general(form->reference_ohm[i], 6).text);

    if (renormalised && form->kind == QL_PARAMETERS_S)
        ql_note(notes, _("%s is renormalised from %s Ω to 50 Ω."), name, references->str);
    if (form->kind != QL_PARAMETERS_S)
        ql_note(notes, _("%s holds %s-parameters; they are converted to S-parameters in 50 Ω."), name,
                ql_parameter_keys[form->kind]);
    if (reader->header.roles > 0)
        ql_note(notes, _("%s holds mixed-mode data; they are converted to single-ended ports."), name);
    if (reader->says_mixed_mode && reader->header.roles == 0 && form->ports > 1)
        ql_note(notes,
                _("The comments in %s say that it holds mixed-mode terms, but it is read as single-ended. "
                  "Export it single-ended, or as Touchstone 2 with [Mixed-Mode Order]."),
                name);
    if (reader->has_noise)
        ql_note(notes, _("The noise data in %s are not used."), name);
    if (reader->has_decimal_comma)
        ql_note(notes, _("The commas in the numbers of %s are read as decimal marks."), name);
}

static QlNetwork *build_network(Reader *reader, const QlFile *file, GError **error)
{
    QlTouchstoneHeader *header = &reader->header;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(Point));
    if (!collect_points(reader, points, error))
        return NULL;
    if (header->promised_points >= 0 && header->promised_points != points->len) {
        (void)fail(reader, error, _("[Number of Frequencies] is %d, but the data end after %u"),
                   (int)header->promised_points, points->len);
        return NULL;
    }
    bool sorted = sort_points(points);

    g_autoptr(QlNetwork) network = ql_network_new(header->form.ports, points->len);
    for (guint i = 0; i < points->len; i++) {
        const Point *point = &g_array_index(points, Point, i);
        network->hz[i] = point->hz;
        fill_matrix(header, point->values, ql_network_at(network, i));
        if (!take_port_impedances(reader, point, error))
            return NULL;
        if (!ql_parameters_to_s(&header->form, ql_network_at(network, i))) {
            (void)ql_fail_at(error, file->path, point->line, _("these values have no S-parameters in 50 Ω"));
            return NULL;
        }
    }
    add_notes(reader, file->name, network->notes);
    if (sorted)
        ql_note(network->notes,
                _("The frequencies in %s are out of order or repeat; they were sorted and repeats dropped."),
                file->name);
    ql_network_inspect(network, file->name);
    return g_steal_pointer(&network);
}

static bool read_text(Reader *reader, const QlFile *file, char *text, GError **error)
{
    for (char *line = text, *next; line; line = next) {
        next = strchr(line, '\n');
        if (next)
            *next++ = '\0';
        reader->header.line++;
        if (!read_line(reader, line, error))
            return false;
    }
    if (reader->lines->len == 0)
        return ql_fail_at(error, file->path, 0, _("there are no rows of numbers in this file"));

    QlParameterForm *form = &reader->header.form;
    reader->header.line = g_array_index(reader->lines, DataLine, 0).line;
    if (form->ports == 0)
        form->ports = ports_in_name(file) ? ports_in_name(file) : ports_in_data(reader);
    if (form->ports > QL_MAX_PORTS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, 0,
                          _("the file has more than the limit of %d ports"), QL_MAX_PORTS);
    return ql_touchstone_complete(&reader->header, error);
}

QlNetwork *ql_touchstone_read(const QlFile *file, GError **error)
{
    g_autoptr(GString) text = ql_text_decode(file, error);
    if (!text)
        return NULL;
    ql_text_simplify(text);

    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(DataLine));
    g_autoptr(GArray) port_ohm = g_array_new(FALSE, FALSE, sizeof(double));
    Reader reader = {
        .header = ql_touchstone_header(file->path), .numbers = numbers, .lines = lines, .port_ohm = port_ohm};
    return read_text(&reader, file, text->str, error) ? build_network(&reader, file, error) : NULL;
}

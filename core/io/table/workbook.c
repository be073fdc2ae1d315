#include "core/io/table/workbook.h"

#include <gsf/gsf.h>

enum {
    MOST_SHEETS = 256,
    MOST_ROWS = 1 << 20,
    MOST_COLUMNS = 1 << 14,
    DEEPEST = 64
};

typedef struct {
    GPtrArray *sheets, *strings;
    GPtrArray *relation_ids; /* by sheet */
    GHashTable *targets;     /* by relation */
    size_t bytes_left;

    QlWorksheet *sheet; /* being filled */
    size_t rows, columns, row_start, cells_in_row, table_rows;
    size_t row_repeats, cell_repeats, cell_column;
    bool has_titles, row_has_number, needs_value, is_formula, is_number, is_shared, takes_text;
    int skipped; /* how deep inside a remark or a phonetic spelling */
    GString *cell;
} Book;

static void free_sheet(void *data)
{
    QlWorksheet *sheet = data;
    g_free(sheet->name);
    g_string_free(sheet->text, TRUE);
    g_free(sheet);
}

bool ql_is_workbook(const QlFile *file)
{
    g_return_val_if_fail(file, false);
    return g_bytes_get_size(file->bytes) > 4 && memcmp(g_bytes_get_data(file->bytes, NULL), "PK\3\4", 4) == 0;
}

static bool is_named(const char *name, const char *wanted)
{
    return strcmp(strchr(name, ':') ? strchr(name, ':') + 1 : name, wanted) == 0;
}

/* "" if there is none. */
static const char *attribute(const char **names, const char **values, const char *wanted)
{
    for (; *names; names++, values++)
        if (is_named(*names, wanted))
            return *values;
    return "";
}

static size_t count_in(const char *text, size_t otherwise)
{
    return *text ? CLAMP(g_ascii_strtoull(text, NULL, 10), 1, MOST_ROWS) : otherwise;
}

static bool spend(Book *book, size_t bytes, GError **error)
{
    if (bytes > book->bytes_left)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, NULL, 0,
                          _("unpacked, the workbook is larger than the limit of 256 MiB"));
    book->bytes_left -= bytes;
    return true;
}

static void begin_sheet(Book *book, QlWorksheet *sheet)
{
    book->sheet = sheet;
    book->has_titles = false;
    book->rows = book->columns = book->table_rows = book->row_start = book->cells_in_row = 0;
}

static bool add_sheet(Book *book, const char *name, GError **error)
{
    if (book->sheets->len == MOST_SHEETS)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, NULL, 0, _("a workbook has at most %d sheets"),
                          MOST_SHEETS);
    g_ptr_array_add(book->sheets,
                    g_memdup2(&(QlWorksheet){.name = g_utf8_make_valid(name, -1), .text = g_string_new(NULL)},
                              sizeof(QlWorksheet)));
    return true;
}

static void begin_row(Book *book, size_t number, size_t repeats, GError **error)
{
    for (; book->rows + 1 < number && spend(book, 1, error); book->rows++)
        g_string_append_c(book->sheet->text, '\n');
    book->row_start = book->sheet->text->len;
    book->row_repeats = repeats;
    book->columns = book->cell_column = book->cells_in_row = 0;
    book->row_has_number = false;
}

static void end_row(Book *book, GError **error)
{
    GString *text = g_string_append_c(book->sheet->text, '\n');
    g_autofree char *row = g_strdup(text->str + book->row_start);
    if (!spend(book, strlen(row) * (book->row_repeats - 1), error))
        return;
    for (size_t i = 1; i < book->row_repeats; i++)
        g_string_append(text, row);
    book->rows += book->row_repeats;
    book->table_rows += book->row_has_number && book->cells_in_row > 1 ? book->row_repeats : 0;
    book->sheet->has_table |=
        book->table_rows > 1 || (book->has_titles && book->row_has_number && book->cells_in_row > 1);
    book->has_titles |=
        !book->row_has_number && book->cells_in_row > 1 && (strstr(row, "Hz") || strstr(row, "Freq"));
}

static void end_cell(Book *book, GError **error)
{
    guint64 index = g_ascii_strtoull(book->cell->str, NULL, 10);
    if (book->is_shared)
        g_string_assign(book->cell,
                        book->cell->len && index < book->strings->len ? book->strings->pdata[index] : "");
    char *text = g_strstrip(g_strdelimit(g_strdelimit(book->cell->str, "\t\r\n", ' '), "\"", '\''));
    if (!*text && book->is_formula && book->needs_value && !book->sheet->uncomputed_row)
        book->sheet->uncomputed_row = book->rows + 1;
    size_t end = MIN(book->cell_column + book->cell_repeats, MOST_COLUMNS);
    for (size_t column = book->cell_column;
         *text && column < end && spend(book, strlen(text) + column - MIN(column, book->columns), error);
         column++) {
        for (; book->columns < column; book->columns++)
            g_string_append_c(book->sheet->text, '\t');
        g_string_append(book->sheet->text, text);
        book->cells_in_row++;
        book->row_has_number |= book->is_number || g_ascii_isdigit(*text);
    }
    book->cell_column = end;
}

/* "AB12" is in column 27, counted from 0. */
static size_t column_of(const char *reference)
{
    size_t number = 0;
    for (; g_ascii_isupper(*reference) && number <= MOST_COLUMNS; reference++)
        number = 26 * number + (size_t)(*reference - 'A' + 1);
    return number - 1;
}

static void begin_cell(Book *book, const char **names, const char **values)
{
    const char *reference = attribute(names, values, "r"), *type = attribute(names, values, "t"),
               *number = attribute(names, values, "value");
    book->cell_column =
        g_ascii_isupper(*reference) ? MAX(column_of(reference), book->cell_column) : book->cell_column;
    book->cell_repeats = count_in(attribute(names, values, "number-columns-repeated"), 1);
    book->is_shared = strcmp(type, "s") == 0;
    book->is_formula = *attribute(names, values, "formula");
    book->needs_value = strcmp(type, "str") != 0 && !*attribute(names, values, "value-type");
    /* OpenDocument has the number in an attribute, and in the text as it is shown. */
    book->is_number = *number;
    g_string_assign(book->cell, number);
}

static bool is_cell(const char *name)
{
    return is_named(name, "c") || is_named(name, "table-cell") || is_named(name, "covered-table-cell");
}

static bool is_text(const char *name)
{
    return is_named(name, "v") || is_named(name, "t") || is_named(name, "p");
}

static void on_start(GMarkupParseContext *context, const char *name, const char **names, const char **values,
                     void *data, GError **error)
{
    Book *book = data;
    if (book->skipped || is_named(name, "rPh") || is_named(name, "annotation") || is_named(name, "shapes")) {
        book->skipped++;
    } else if (is_named(name, "Relationship")) {
        g_hash_table_insert(book->targets, g_strdup(attribute(names, values, "Id")),
                            g_strdup(attribute(names, values, "Target")));
    } else if (is_named(name, "sheet") && book->relation_ids &&
               add_sheet(book, attribute(names, values, "name"), error)) {
        g_ptr_array_add(book->relation_ids, g_strdup(attribute(names, values, "id")));
    } else if (strcmp(name, "table:table") == 0 && add_sheet(book, attribute(names, values, "name"), error)) {
        begin_sheet(book, book->sheets->pdata[book->sheets->len - 1]);
    } else if (book->sheet && (is_named(name, "row") || is_named(name, "table-row"))) {
        begin_row(book, count_in(attribute(names, values, "r"), 0),
                  count_in(attribute(names, values, "number-rows-repeated"), 1), error);
    } else if (is_cell(name) || is_named(name, "si")) {
        begin_cell(book, names, values);
    } else if (!book->is_number && (is_named(name, "s") || (is_named(name, "p") && book->cell->len))) {
        g_string_append_c(book->cell, ' ');
    }
    book->is_formula |= is_named(name, "f");
    book->takes_text |= !book->skipped && !book->is_number && is_text(name);
}

static void on_end(GMarkupParseContext *context, const char *name, void *data, GError **error)
{
    Book *book = data;
    if (book->skipped)
        book->skipped--;
    else if (is_text(name))
        book->takes_text = false;
    else if (is_named(name, "si"))
        g_ptr_array_add(book->strings, g_strdup(book->cell->str));
    else if (book->sheet && is_cell(name))
        end_cell(book, error);
    else if (book->sheet && book->row_repeats && (is_named(name, "row") || is_named(name, "table-row")))
        end_row(book, error);
}

static void on_text(GMarkupParseContext *context, const char *text, gsize length, void *data, GError **error)
{
    Book *book = data;
    if (book->takes_text && !book->skipped)
        g_string_append_len(book->cell, text, (gssize)length);
}

/* NULL for a missing entry, and with an error for a damaged one, which libgsf's wrapper would only log. */
static GsfInput *open_entry(GsfInfile *archive, const char *path, GError **error)
{
    g_auto(GStrv) names = g_strsplit(path, "/", DEEPEST);
    GsfInput *input = GSF_INPUT(g_object_ref(archive));
    for (GStrv name = names; input && *name; name++) {
        GsfInput *child =
            GSF_IS_INFILE(input) && gsf_infile_num_children(GSF_INFILE(input)) > 0
                ? GSF_INFILE_CLASS(G_OBJECT_GET_CLASS(input))->child_by_name(GSF_INFILE(input), *name, error)
                : NULL;
        g_object_unref(input);
        input = child;
    }
    return input;
}

/* An entry that is missing counts as empty. */
static bool parse_entry(Book *book, GsfInfile *archive, const char *path, GError **error)
{
    static const GMarkupParser parser = {.start_element = on_start, .end_element = on_end, .text = on_text};
    g_autoptr(GError) cause = NULL;
    g_autoptr(GObject) entry = (GObject *)open_entry(archive, path, &cause);
    if (!entry)
        return !cause || ql_fail(error, _("the workbook is damaged in “%s”"), path);
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, book, NULL);
    bool is_read = spend(book, (size_t)gsf_input_size(GSF_INPUT(entry)), &cause);
    for (size_t size; is_read && (size = (size_t)MIN(gsf_input_remaining(GSF_INPUT(entry)), 65536)) > 0;) {
        bool is_first = gsf_input_tell(GSF_INPUT(entry)) == 0;
        const char *bytes = (const char *)gsf_input_read(GSF_INPUT(entry), size, NULL);
        size_t mark = is_first && bytes && size > 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        is_read = bytes && g_markup_parse_context_parse(context, bytes + mark, (gssize)(size - mark), &cause);
    }
    if (is_read && g_markup_parse_context_end_parse(context, &cause))
        return true;
    return cause && cause->domain == QL_ERROR ? ql_fail_as(error, cause->code, NULL, 0, "%s", cause->message)
                                              : ql_fail(error, _("the workbook is damaged in “%s”"), path);
}

static bool parse_sheets(Book *book, GsfInfile *archive, GError **error)
{
    g_autoptr(GPtrArray) ids = book->relation_ids = g_ptr_array_new_with_free_func(g_free);
    bool is_read = parse_entry(book, archive, "xl/workbook.xml", error);
    book->relation_ids = NULL;
    is_read = is_read && parse_entry(book, archive, "xl/_rels/workbook.xml.rels", error) &&
              parse_entry(book, archive, "xl/sharedStrings.xml", error);
    for (guint i = 0; is_read && i < ids->len; i++) {
        const char *target = g_hash_table_lookup(book->targets, ids->pdata[i]);
        g_autofree char *path = !target          ? NULL
                                : *target == '/' ? g_strdup(target + 1)
                                                 : g_strconcat("xl/", target, NULL);
        begin_sheet(book, book->sheets->pdata[i]);
        is_read = !path || parse_entry(book, archive, path, error);
    }
    return is_read && (ids->len > 0 || parse_entry(book, archive, "content.xml", error));
}

static void keep_tables(GPtrArray *sheets)
{
    bool has_any = false;
    for (guint i = 0; i < sheets->len; i++)
        has_any |= ((const QlWorksheet *)sheets->pdata[i])->has_table;
    for (guint i = sheets->len; i-- > 0;) {
        QlWorksheet *sheet = sheets->pdata[i];
        size_t length = sheet->text->len;
        while (length > 0 && sheet->text->str[length - 1] == '\n')
            length--;
        g_string_append_c(g_string_truncate(sheet->text, length), '\n');
        if (has_any ? !sheet->has_table : length == 0)
            g_ptr_array_remove_index(sheets, i);
    }
}

GPtrArray *ql_workbook_read(const QlFile *file, GError **error)
{
    g_return_val_if_fail(file, NULL);
    size_t size = 0;
    const guint8 *bytes = g_bytes_get_data(file->bytes, &size);
    g_autoptr(GObject) input = G_OBJECT(gsf_input_memory_new(bytes, (gsf_off_t)size, FALSE)),
                       archive = (GObject *)gsf_infile_zip_new(GSF_INPUT(input), NULL);
    g_autoptr(GPtrArray) sheets = g_ptr_array_new_with_free_func(free_sheet),
                         strings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) targets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GString) cell = g_string_new(NULL);
    Book book = {.sheets = sheets,
                 .strings = strings,
                 .targets = targets,
                 .bytes_left = QL_MAX_WORKBOOK_BYTES,
                 .cell = cell};
    bool is_read =
        (archive || ql_fail(error, _("this workbook or archive is damaged"))) &&
        parse_sheets(&book, GSF_INFILE(archive), error) &&
        (sheets->len > 0 || ql_fail(error, _("this is an archive, not a workbook; unpack it first")));
    keep_tables(sheets);
    if (is_read && (sheets->len > 0 || ql_fail(error, _("the file is empty"))))
        return g_steal_pointer(&sheets);
    g_prefix_error(error, "%s: ", file->path);
    return NULL;
}

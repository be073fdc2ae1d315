#include "core/io/output_table.h"

#include "core/math/si.h"

enum {
    CSV_DIGITS = 12
};

struct QlOutputTable {
    bool csv;
    GString *cells; /* each ended by a NUL; the header first */
    GArray *widths; /* size_t per column, in characters */
    size_t filled;  /* cells below the header */
};

QlOutputTable *ql_output_table_new(bool csv)
{
    QlOutputTable *table = g_new(QlOutputTable, 1);
    *table = (QlOutputTable){csv, g_string_new(NULL), g_array_new(FALSE, TRUE, sizeof(size_t))};
    return table;
}

void ql_output_table_free(QlOutputTable *table)
{
    g_string_free(table->cells, TRUE);
    g_array_unref(table->widths);
    g_free(table);
}

static void add_cell(QlOutputTable *table, size_t column, const char *text)
{
    size_t *width = &g_array_index(table->widths, size_t, column);
    if (!table->csv)
        *width = MAX(*width, (size_t)g_utf8_strlen(text, -1));
    g_string_append_len(table->cells, text, (gssize)strlen(text) + 1);
}

static char *as_text(const QlOutputTable *table, const char *text)
{
    g_autoptr(GString) cell = g_string_new(text);
    for (char *at = cell->str; *at; at++)
        *at = g_ascii_iscntrl(*at) ? ' ' : *at;
    const char *first = cell->str + strspn(cell->str, " ");
    if (table->csv && *first && strchr("=+-@", *first))
        g_string_prepend_c(cell, '\'');
    if (!table->csv || !strpbrk(cell->str, ",\";"))
        return g_strdup(cell->str);
    g_string_replace(cell, "\"", "\"\"", 0);
    return g_strdup_printf("\"%s\"", cell->str);
}

void ql_output_table_column(QlOutputTable *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *name = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *cell = as_text(table, name);
    g_array_set_size(table->widths, table->widths->len + 1);
    add_cell(table, table->widths->len - 1, cell);
}

void ql_output_table_columns(QlOutputTable *table, const char *names)
{
    g_auto(GStrv) list = g_strsplit(names, ",", -1);
    for (GStrv name = list; *name; name++)
        ql_output_table_column(table, "%s", *name);
}

static void add_next(QlOutputTable *table, const char *text)
{
    add_cell(table, table->filled++ % table->widths->len, text);
}

void ql_output_table_number(QlOutputTable *table, double value, int decimals)
{
    add_next(table, !isfinite(value) ? ""
                    : table->csv     ? ql_general(value, CSV_DIGITS).text
                                     : ql_fixed(value, decimals).text);
}

void ql_output_table_value(QlOutputTable *table, double value)
{
    add_next(table, !isfinite(value) ? "" : ql_general(value, table->csv ? CSV_DIGITS : 6).text);
}

void ql_output_table_si(QlOutputTable *table, double value)
{
    add_next(table, !isfinite(value) ? ""
                    : table->csv     ? ql_general(value, CSV_DIGITS).text
                                     : ql_si(value, "", 7).text);
}

void ql_output_table_text(QlOutputTable *table, const char *text)
{
    g_autofree char *cell = as_text(table, text);
    add_next(table, cell);
}

char *ql_output_table_render(const QlOutputTable *table)
{
    GString *out = g_string_sized_new(table->cells->len);
    size_t columns = table->widths->len, column = 0;
    for (const char *cell = table->cells->str; cell < table->cells->str + table->cells->len;
         cell += strlen(cell) + 1) {
        if (table->csv) {
            g_string_append(out, cell);
        } else {
            const char *shown = *cell ? cell : "-";
            size_t padding =
                g_array_index(table->widths, size_t, column) + (column > 0) - (size_t)g_utf8_strlen(shown, -1);
            g_string_append_printf(out, "%*s%s", (int)padding, "", shown);
        }
        column = (column + 1) % columns;
        g_string_append_c(out, column == 0 ? '\n' : table->csv ? ',' : ' ');
    }
    return g_string_free(out, FALSE);
}

/* Which of a sheet's columns are used, and why the others are not. */
#include "core/io/table/sheet.h"

char *ql_series_key(const QlSheet *sheet, const QlSeries *series)
{
    g_return_val_if_fail(sheet && series, NULL);
    guint index = 0, namesakes = 0;
    g_ptr_array_find(sheet->series, series, &index);
    for (guint i = 0; i < index; i++)
        namesakes += strcmp(((const QlSeries *)sheet->series->pdata[i])->title, series->title) == 0;
    bool is_usable =
        *series->title && namesakes == 0 && strlen(series->title) < sizeof((QlTableOptions){0}).column;
    return is_usable ? g_strdup(series->title) : g_strdup_printf("%u", index + 1);
}

const QlSeries *ql_sheet_choose(const QlSheet *sheet, const GPtrArray *candidates, QlTableOptions *options,
                                GError **error)
{
    g_return_val_if_fail(sheet && candidates && candidates->len > 0 && options, NULL);
    const QlSeries *first = candidates->pdata[0];
    for (guint i = 0; *options->column && i < sheet->series->len; i++) {
        g_autofree char *key = ql_series_key(sheet, sheet->series->pdata[i]);
        if (g_ascii_strcasecmp(key, options->column) == 0)
            return sheet->series->pdata[i];
    }
    g_autoptr(GString) keys = g_string_new(NULL);
    bool are_alike = true;
    for (guint i = 0; i < candidates->len; i++) {
        const QlSeries *series = candidates->pdata[i];
        g_autofree char *key = ql_series_key(sheet, series);
        g_string_append_printf(keys, "%s“%s”", i ? ", " : "", key);
        are_alike &= ql_axis_equal(series->axis, first->axis) &&
                     memcmp(series->values, first->values, first->axis->count * sizeof(double)) == 0;
    }
    if (*options->column || (!are_alike && !options->takes_first)) {
        (void)ql_fail_as(error, QL_ERROR_NEEDS_COLUMN, sheet->file->path, ql_series_line(first),
                         _("choose one of the columns %.400s"), keys->str);
        return NULL;
    }
    g_autofree char *key = ql_series_key(sheet, first);
    g_strlcpy(options->column, are_alike ? "" : key, sizeof options->column);
    return first;
}

static void add_phrase(GString *list, const char *title, const char *what)
{
    g_autofree char *name = *title ? g_strdup_printf("“%s”", title) : g_strdup(_("an untitled one"));
    g_string_append_printf(list, what ? "%s%s (%s)" : "%s%s", list->len ? ", " : "", name, what);
}

GPtrArray *ql_sheet_account(const QlSheet *sheet, const GPtrArray *used)
{
    g_return_val_if_fail(sheet && used, NULL);
    g_autoptr(GString) in = g_string_new(NULL), out = g_string_new(NULL);
    for (guint i = 0; i < sheet->others->len; i++) {
        const QlOtherColumn *column = &g_array_index(sheet->others, QlOtherColumn, i);
        add_phrase(column->role == QL_COLUMN_FREQUENCY || column->role == QL_COLUMN_LABELS ? in : out,
                   column->title, ql_column_role_name(column->role));
    }
    for (guint i = 0; i < sheet->series->len; i++) {
        const QlSeries *series = sheet->series->pdata[i];
        bool is_used = series->role == QL_COLUMN_BY_ROWS || g_ptr_array_find((GPtrArray *)used, series, NULL);
        if (!series->is_sorted_out || !is_used)
            add_phrase(is_used ? in : out, series->title,
                       is_used && series->role == QL_COLUMN_VALUE ? NULL : ql_column_role_name(series->role));
    }
    GPtrArray *sentences = ql_notes_new();
    ql_note(sentences, _("Columns in use: %s."), in->str);
    if (out->len > 0)
        ql_note(sentences, _("Left out: %s."), out->str);
    return sentences;
}

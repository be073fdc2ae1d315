#include "core/io/table/source.h"

#include "core/io/spice/raw.h"
#include "core/io/table/workbook.h"
#include "core/io/text.h"

static GStrv names_of(const GPtrArray *sheets)
{
    GStrv names = g_new0(char *, (sheets ? sheets->len : 0) + 1);
    for (guint i = 0; sheets && i < sheets->len; i++)
        names[i] = g_strdup(((const QlWorksheet *)sheets->pdata[i])->name);
    return names;
}

GStrv ql_sheet_names(const QlFile *file)
{
    g_autoptr(GPtrArray) sheets = ql_is_workbook(file) ? ql_workbook_read(file, NULL) : NULL;
    return names_of(sheets);
}

static GString *sheet_text(const QlFile *file, const char *sheet, GPtrArray *notes, GError **error)
{
    g_autoptr(GPtrArray) sheets = ql_workbook_read(file, error);
    if (!sheets)
        return NULL;
    g_auto(GStrv) names = names_of(sheets);
    g_autofree char *list = g_strjoinv("”, “", names);
    int index = *sheet ? ql_name_index((const char *const *)names, sheet) : sheets->len == 1 ? 0 : -1;
    if (index < 0) {
        (void)ql_fail_as(error, QL_ERROR_NEEDS_SHEET, file->path, 0,
                         _("choose one of the sheets with a table: “%.400s”"), list);
        return NULL;
    }
    const QlWorksheet *chosen = sheets->pdata[index];
    if (chosen->uncomputed_row) {
        (void)ql_fail_at(
            error, file->path, chosen->uncomputed_row,
            _("a formula was saved without its value; open the workbook in a spreadsheet and save it again"));
        return NULL;
    }
    if (!*sheet)
        ql_note(notes, _("Of %s, the sheet “%s” is read; no other holds a table."), file->name, list);
    return g_string_new(chosen->text->str);
}

GString *ql_table_text(const QlFile *file, const char *sheet, GPtrArray *notes, GError **error)
{
    g_return_val_if_fail(file && sheet, NULL);
    if (ql_is_workbook(file))
        return sheet_text(file, sheet, notes, error);
    if (ql_is_spice_raw(file))
        return ql_spice_raw_sweep_text(file, error);
    if (ql_text_is_in_other_code_page(file))
        ql_note(
            notes,
            _("%s is in a code page other than Windows-1252, so its titles may be garbled. Save it as UTF-8."),
            file->name);
    return ql_text_decode(file, error);
}

#include "tests/support/workbook.h"

#include <gsf/gsf.h>

static void add_entry(GsfOutfile *folder, const char *name, const GString *xml)
{
    GsfOutput *entry = gsf_outfile_new_child(folder, name, FALSE);
    g_assert_true(gsf_output_puts(entry, xml->str) && gsf_output_close(entry));
    g_object_unref(entry);
}

static void close_folder(GsfOutfile *folder)
{
    g_assert_true(gsf_output_close(GSF_OUTPUT(folder)));
    g_object_unref(folder);
}

/* With `strings`, as Excel does it; else as OpenDocument, where a number is shown with other digits than it
 * has. */
static void write_rows(GString *xml, const char *rows, GString *strings, int *string_count)
{
    g_auto(GStrv) lines = g_strsplit(rows, "\n", -1);
    for (int row = 0; lines[row]; row++) {
        g_auto(GStrv) cells = g_strsplit(lines[row], "\t", -1);
        g_string_append_printf(xml, strings ? "<row r='%d'>" : "<table:table-row x='%d'>", row + 1);
        for (int column = 0; cells[column]; column++) {
            g_autofree char *text = g_markup_escape_text(cells[column], -1);
            bool is_number = g_ascii_isdigit(text[*text == '-']);
            if (!strings)
                g_string_append_printf(
                    xml,
                    is_number ? "<table:table-cell office:value='%s'><text:p>0</text:p></table:table-cell>"
                              : "<table:table-cell><text:p>%s</text:p></table:table-cell>",
                    text);
            else if (*text == '=')
                g_string_append_printf(xml, "<c r='%c%d'><f>%s</f><v/></c>", 'A' + column, row + 1, text + 1);
            else if (is_number)
                g_string_append_printf(xml, "<c r='%c%d'><f>1+1</f><v>%s</v></c>", 'A' + column, row + 1, text);
            else if (*text &&
                     g_string_append(g_string_append(g_string_append(strings, "<si><t>"), text), "</t></si>"))
                g_string_append_printf(xml, "<c r='%c%d' t='s'><v>%d</v></c>", 'A' + column, row + 1,
                                       (*string_count)++);
        }
        g_string_append(
            xml,
            strings ? "</row>" : "<table:table-cell table:number-columns-repeated='16000'/></table:table-row>");
    }
}

static void write_excel(GsfOutfile *archive, const char *const *sheets)
{
    g_autoptr(GString) book = g_string_new("<workbook>"), relations = g_string_new("<Relationships>"),
                       strings = g_string_new("<sst>");
    GsfOutfile *xl = GSF_OUTFILE(gsf_outfile_new_child(archive, "xl", TRUE)),
               *rels = GSF_OUTFILE(gsf_outfile_new_child(xl, "_rels", TRUE));
    for (int i = 0, string_count = 0; sheets[i]; i += 2) {
        g_autoptr(GString) xml = g_string_new("<worksheet>");
        g_autofree char *name = g_strdup_printf("sheet%d.xml", i);
        write_rows(xml, sheets[i + 1], strings, &string_count);
        add_entry(xl, name, g_string_append(xml, "</worksheet>"));
        g_string_append_printf(book, "<sheet name='%s' r:id='r%d'/>", sheets[i], i);
        g_string_append_printf(relations, "<Relationship Id='r%d' Target='%s'/>", i, name);
    }
    add_entry(xl, "workbook.xml", g_string_append(book, "</workbook>"));
    add_entry(xl, "sharedStrings.xml", g_string_append(strings, "</sst>"));
    add_entry(rels, "workbook.xml.rels", g_string_append(relations, "</Relationships>"));
    close_folder(rels);
    close_folder(xl);
}

static void write_open_document(GsfOutfile *archive, const char *const *sheets)
{
    g_autoptr(GString) xml = g_string_new("<office:document-content>");
    for (; *sheets; sheets += 2) {
        g_string_append_printf(xml, "<table:table table:name='%s'>", sheets[0]);
        write_rows(xml, sheets[1], NULL, NULL);
        g_string_append(
            xml, "<table:table-row "
                 "table:number-rows-repeated='1048000'><table:table-cell/></table:table-row></table:table>");
    }
    add_entry(archive, "content.xml", g_string_append(xml, "</office:document-content>"));
}

const char *write_workbook(const char *name, const char *const *sheets)
{
    g_autoptr(GObject) file = G_OBJECT(gsf_output_stdio_new(scratch_path(name), NULL));
    GsfOutfile *archive = gsf_outfile_zip_new(GSF_OUTPUT(file), NULL);
    (g_str_has_suffix(name, ".ods") ? write_open_document : write_excel)(archive, sheets);
    close_folder(archive);
    return scratch_path(name);
}

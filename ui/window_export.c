/* The report, and the filter in other programs' formats. */
#include "core/io/text.h"
#include "core/io/writing.h"
#include "core/project/export.h"
#include "ui/files/dialogs.h"
#include "ui/plot/report.h"
#include "ui/window_private.h"

enum {
    REPORT = -1
};

static GBytes *contents_of(QlDocument *document, int kind, GError **error)
{
    const QlAnalysis *analysis = ql_document_analysis(document);
    if (kind != REPORT) {
        char *text = ql_export(ql_document_project(document), (QlExportKind)kind, error);
        return text ? g_bytes_new_take(text, strlen(text)) : NULL;
    }
    if (!analysis || ql_document_is_busy(document) || analysis->predictions[QL_METHOD_FULL]->is_estimate) {
        (void)ql_fail(error, _("the exact prediction is not ready yet"));
        return NULL;
    }
    g_autofree char *name = ql_document_name(document);
    return ql_report(analysis, name);
}

static void on_chosen(GtkWidget *window, GListModel *files, int kind)
{
    g_autoptr(GFile) file = g_list_model_get_item(files, 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = contents_of(QL_WINDOW(window)->document, kind, &error);
    g_autofree char *name = g_file_get_parse_name(file);
    g_autoptr(GPtrArray) inputs = ql_project_files(ql_document_project(QL_WINDOW(window)->document));
    if (bytes && ql_check_output(file, false, inputs, &error) &&
        ql_file_replace(file, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error))
        ql_document_say(QL_WINDOW(window)->document, _("Exported to %s"), name);
    else
        ql_show_error(window, _("Nothing was exported"), error);
}

static void on_export(GSimpleAction *action, GVariant *key, void *window)
{
    int kind = ql_name_index(ql_export_keys, g_variant_get_string(key, NULL));
    ql_ask_for_files(window,
                     (QlFileQuestion){_("Export"), kind == REPORT ? "report.pdf" : ql_export_names[kind]},
                     on_chosen, kind);
}

void ql_window_add_export_actions(QlWindow *self)
{
    static const GActionEntry entries[] = {{"export", on_export, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
}

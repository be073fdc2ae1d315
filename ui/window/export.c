/* The report, and the filter in other programs' formats. */
#include "core/project/export.h"
#include "core/io/text.h"
#include "core/io/writing.h"
#include "ui/files/dialogs.h"
#include "ui/plot/report/report.h"
#include "ui/window/private.h"
#include "ui/window/questions.h"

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
    if (ql_document_is_previewing(document)) {
        (void)ql_fail(error, _("a preview is being shown; apply it or leave its page first"));
        return NULL;
    }
    g_autofree char *name = ql_document_name(document);
    return ql_report(analysis, analysis->whole->title ? _(analysis->whole->title) : name,
                     analysis->whole->author);
}

static void on_chosen(GtkWidget *window, GListModel *files, int kind)
{
    g_autoptr(GFile) file = g_list_model_get_item(files, 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = contents_of(ql_window_of(window)->document, kind, &error);
    g_autofree char *name = g_file_get_parse_name(file);
    g_autoptr(GPtrArray) inputs = ql_project_files(ql_document_project(ql_window_of(window)->document));
    if (bytes && ql_check_output(file, false, inputs, &error) &&
        ql_file_replace(file, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error))
        ql_document_say(ql_window_of(window)->document, _("Exported to %s"), name);
    else
        ql_show_error(window, _("Nothing was exported"), error);
}

static void on_head(GtkWidget *window, const char *device, const char *author)
{
    QlDocument *document = ql_window_of(window)->document;
    const QlProject *project = ql_document_project(document);
    if (strcmp(device, project->title ? _(project->title) : "") != 0 ||
        strcmp(author, project->author ? project->author : "") != 0) {
        QlProject *draft = ql_document_draft(document);
        g_free(draft->title);
        g_free(draft->author);
        draft->title = *device ? g_strdup(device) : NULL;
        draft->author = *author ? g_strdup(author) : NULL;
        ql_document_commit(document, draft);
    }
    g_settings_set_string(ql_preferences(), "author", author);
    ql_ask_for_files(window, (QlFileQuestion){.title = _("Export"), .name = "report.pdf"}, on_chosen, REPORT);
}

static void on_export(GSimpleAction *action, GVariant *key, void *window)
{
    const QlProject *project = ql_document_project(ql_window_of(window)->document);
    int kind = ql_name_index(ql_export_keys, g_variant_get_string(key, NULL));
    g_autofree char *last_author = g_settings_get_string(ql_preferences(), "author");
    if (kind == REPORT)
        ql_ask_for_report_head(window, project->title ? _(project->title) : NULL,
                               project->author ? project->author : last_author, on_head);
    else
        ql_ask_for_files(window, (QlFileQuestion){.title = _("Export"), .name = ql_export_names[kind]},
                         on_chosen, kind);
}

void ql_window_add_export_actions(QlWindow *self)
{
    static const GActionEntry entries[] = {{"export", on_export, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
}

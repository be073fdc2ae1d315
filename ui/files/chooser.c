/* Choosing files, with GtkFileDialog where GTK has it. */
#include "ui/files/dialogs.h"

#include "ui/preferences.h"

typedef struct {
    GtkWidget *owner; /* weak */
    void (*chosen)(GtkWidget *owner, GListModel *files, int tag);
    int tag;
    QlFileQuestion asked; /* its texts are gone once the dialog is shown */
} Question;

/* Frees the question. `files` is NULL if the user cancelled. */
static void finish(Question *question, GListModel *files)
{
    g_autoptr(GFile) first = files ? g_list_model_get_item(files, 0) : NULL;
    g_autoptr(GFile) folder = first ? g_file_get_parent(first) : NULL;
    if (folder && question->owner) {
        g_autofree char *uri = g_file_get_uri(folder);
        g_settings_set_string(ql_preferences(), "last-folder", uri);
        question->chosen(question->owner, files, question->tag);
    }
    g_clear_weak_pointer(&question->owner);
    g_free(question);
}

static void add_filter(GListStore *filters, const char *name, const char *suffixes)
{
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
    g_auto(GStrv) list = g_strsplit(suffixes, " ", -1);
    gtk_file_filter_set_name(filter, name);
    for (GStrv suffix = list; *suffix; suffix++)
        gtk_file_filter_add_suffix(filter, *suffix);
    if (!*list)
        gtk_file_filter_add_pattern(filter, "*");
    g_list_store_append(filters, filter);
}

#if GTK_CHECK_VERSION(4, 10, 0)

static void on_chosen(GObject *source, GAsyncResult *result, void *data)
{
    Question *question = data;
    GtkFileDialog *dialog = GTK_FILE_DIALOG(source);
    if (question->asked.several) {
        g_autoptr(GListModel) files =
            (question->asked.folder ? gtk_file_dialog_select_multiple_folders_finish
                                    : gtk_file_dialog_open_multiple_finish)(dialog, result, NULL);
        finish(question, files);
        return;
    }
    g_autoptr(GListStore) files = g_list_store_new(G_TYPE_FILE);
    g_autoptr(GFile) file = (question->asked.folder ? gtk_file_dialog_select_folder_finish
                             : question->asked.name ? gtk_file_dialog_save_finish
                                                    : gtk_file_dialog_open_finish)(dialog, result, NULL);
    if (file)
        g_list_store_append(files, file);
    finish(question, G_LIST_MODEL(files));
}

static void show_chooser(Question *question, GtkWindow *parent, GFile *folder, GListModel *filters)
{
    QlFileQuestion asked = question->asked;
    g_autoptr(GtkFileDialog) dialog =
        g_object_new(GTK_TYPE_FILE_DIALOG, "title", asked.title, "initial-folder", folder, "initial-name",
                     asked.name, "filters", asked.kind ? filters : NULL, NULL);
    (asked.several  ? (asked.folder ? gtk_file_dialog_select_multiple_folders : gtk_file_dialog_open_multiple)
     : asked.folder ? gtk_file_dialog_select_folder
     : asked.name   ? gtk_file_dialog_save
                    : gtk_file_dialog_open)(dialog, parent, NULL, on_chosen, question);
}

#else

static void on_response(GtkFileChooser *chooser, int response, Question *question)
{
    g_autoptr(GListModel) files = gtk_file_chooser_get_files(chooser);
    finish(question, response == GTK_RESPONSE_ACCEPT ? files : NULL);
    g_object_unref(chooser);
}

static void show_chooser(Question *question, GtkWindow *parent, GFile *folder, GListModel *filters)
{
    QlFileQuestion asked = question->asked;
    GtkFileChooserAction action = asked.folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                  : asked.name ? GTK_FILE_CHOOSER_ACTION_SAVE
                                               : GTK_FILE_CHOOSER_ACTION_OPEN;
    GtkFileChooserNative *dialog = gtk_file_chooser_native_new(asked.title, parent, action, NULL, NULL);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(dialog);
    if (folder)
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    if (asked.name)
        gtk_file_chooser_set_current_name(chooser, asked.name);
    for (guint i = 0; i < g_list_model_get_n_items(filters); i++) {
        g_autoptr(GtkFileFilter) filter = g_list_model_get_item(filters, i);
        gtk_file_chooser_add_filter(chooser, filter);
    }
    gtk_file_chooser_set_select_multiple(chooser, asked.several);
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), question);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

#endif

void ql_ask_for_files(GtkWidget *owner, QlFileQuestion question,
                      void (*chosen)(GtkWidget *owner, GListModel *files, int tag), int tag)
{
    g_return_if_fail(GTK_IS_WIDGET(owner) && question.title && chosen);
    g_autofree char *uri = g_settings_get_string(ql_preferences(), "last-folder");
    g_autoptr(GFile) folder = g_file_new_for_uri(uri);
    g_autoptr(GListStore) filters = g_list_store_new(GTK_TYPE_FILE_FILTER);
    if (question.kind) {
        add_filter(filters, question.kind, question.suffixes);
        add_filter(filters, _("All files"), "");
    }
    Question *state = g_memdup2(&(Question){.chosen = chosen, .tag = tag, .asked = question}, sizeof *state);
    g_set_weak_pointer(&state->owner, owner);
    show_chooser(state, GTK_WINDOW(gtk_widget_get_root(owner)),
                 *uri && g_file_query_exists(folder, NULL) ? folder : NULL, G_LIST_MODEL(filters));
}

#include "ui/files/dialogs.h"

#include "ui/preferences.h"
#include "ui/widgets/form.h"

typedef struct {
    GtkWidget *owner; /* weak */
    void (*chosen)(GtkWidget *owner, GListModel *files, int tag);
    int tag;
} Question;

static void on_response(GtkFileChooser *chooser, int response, Question *question)
{
    g_autoptr(GListModel) files = gtk_file_chooser_get_files(chooser);
    g_autoptr(GFile) first = g_list_model_get_item(files, 0);
    g_autoptr(GFile) folder = first ? g_file_get_parent(first) : NULL;
    if (response == GTK_RESPONSE_ACCEPT && folder && question->owner) {
        g_autofree char *uri = g_file_get_uri(folder);
        g_settings_set_string(ql_preferences(), "last-folder", uri);
        question->chosen(question->owner, files, question->tag);
    }
    g_clear_weak_pointer(&question->owner);
    g_free(question);
    g_object_unref(chooser);
}

static void add_filter(GtkFileChooser *chooser, const char *name, const char *suffixes)
{
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
    g_auto(GStrv) list = g_strsplit(suffixes, " ", -1);
    gtk_file_filter_set_name(filter, name);
    for (GStrv suffix = list; *suffix; suffix++)
        gtk_file_filter_add_suffix(filter, *suffix);
    if (!*list)
        gtk_file_filter_add_pattern(filter, "*");
    gtk_file_chooser_add_filter(chooser, filter);
}

void ql_ask_for_files(GtkWidget *owner, QlFileQuestion question,
                      void (*chosen)(GtkWidget *owner, GListModel *files, int tag), int tag)
{
    GtkFileChooserAction action = question.folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                  : question.name ? GTK_FILE_CHOOSER_ACTION_SAVE
                                                  : GTK_FILE_CHOOSER_ACTION_OPEN;
    GtkFileChooserNative *dialog =
        gtk_file_chooser_native_new(question.title, GTK_WINDOW(gtk_widget_get_root(owner)), action, NULL, NULL);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(dialog);
    g_autofree char *uri = g_settings_get_string(ql_preferences(), "last-folder");
    g_autoptr(GFile) folder = g_file_new_for_uri(uri);

    if (*uri && g_file_query_exists(folder, NULL))
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    if (question.name)
        gtk_file_chooser_set_current_name(chooser, question.name);
    if (question.kind) {
        add_filter(chooser, question.kind, question.suffixes);
        add_filter(chooser, _("All files"), "");
    }
    gtk_file_chooser_set_select_multiple(chooser, question.several);

    Question *state = g_memdup2(&(Question){NULL, chosen, tag}, sizeof *state);
    g_set_weak_pointer(&state->owner, owner);
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), state);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

static const char *const answer_keys[] = {
    [QL_ANSWER_CANCEL] = "cancel", [QL_ANSWER_RISKY] = "risky", [QL_ANSWER_SAFE] = "safe", NULL};

typedef struct {
    GtkWidget *owner; /* weak */
    void (*answered)(GtkWidget *owner, QlAnswer answer);
} Listener;

static void on_answer(Listener *listener, const char *key)
{
    if (listener->owner && listener->answered)
        listener->answered(listener->owner, (QlAnswer)MAX(ql_name_index(answer_keys, key), 0));
}

static void free_listener(void *listener, GClosure *closure)
{
    g_clear_weak_pointer(&((Listener *)listener)->owner);
    g_free(listener);
}

void ql_ask(GtkWidget *owner, QlQuestion question, void (*answered)(GtkWidget *owner, QlAnswer answer))
{
    g_return_if_fail(GTK_IS_WIDGET(owner) && question.heading && question.cancel);
    const char *const labels[] = {question.cancel, question.risky, question.safe};
    const AdwResponseAppearance looks[] = {ADW_RESPONSE_DEFAULT, ADW_RESPONSE_DESTRUCTIVE,
                                           ADW_RESPONSE_SUGGESTED};
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(owner)), question.heading, question.body));
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        if (labels[i]) {
            adw_message_dialog_add_response(dialog, answer_keys[i], labels[i]);
            adw_message_dialog_set_response_appearance(dialog, answer_keys[i], looks[i]);
        }
    }
    adw_message_dialog_set_default_response(dialog,
                                            answer_keys[question.safe ? QL_ANSWER_SAFE : QL_ANSWER_CANCEL]);
    adw_message_dialog_set_close_response(dialog, answer_keys[QL_ANSWER_CANCEL]);
    Listener *listener = g_memdup2(&(Listener){.answered = answered}, sizeof *listener);
    g_set_weak_pointer(&listener->owner, owner);
    g_signal_connect_data(dialog, "response", G_CALLBACK(on_answer), listener, free_listener,
                          G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}

void ql_show_error(GtkWidget *owner, const char *heading, const GError *error)
{
    g_return_if_fail(error);
    g_autofree char *body = ql_as_sentence(error->message);
    ql_ask(owner, (QlQuestion){.heading = heading, .body = body, .cancel = _("_Close")}, NULL);
}

GtkWindow *ql_show_sheet(GtkWidget *owner, const char *title, GtkWidget *content)
{
    g_return_val_if_fail(GTK_IS_WIDGET(owner) && title && GTK_IS_WIDGET(content), NULL);
    GtkWidget *column = ql_column(0);
    ql_append(column, ql_styled(adw_header_bar_new(), "flat"));
    ql_append(column, ql_styled(content, "question"));
    GtkWindow *sheet = g_object_new(ADW_TYPE_WINDOW, "title", title, "transient-for",
                                    gtk_widget_get_root(owner), "modal", TRUE, "destroy-with-parent", TRUE,
                                    "resizable", FALSE, "default-width", 440, "content", column, NULL);
    ql_close_on_escape(sheet);
    gtk_window_present(sheet);
    return sheet;
}

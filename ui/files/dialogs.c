#include "ui/files/dialogs.h"

#include "ui/widgets/form.h"

/* The two kinds of dialog have the same functions, properties and signal. */
#if ADW_CHECK_VERSION(1, 5, 0)
#define add_response adw_alert_dialog_add_response
#define set_response_appearance adw_alert_dialog_set_response_appearance
#else
#define add_response adw_message_dialog_add_response
#define set_response_appearance adw_message_dialog_set_response_appearance
#endif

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
    void *dialog =
        g_object_new(QL_TYPE_QUESTION_DIALOG, "heading", question.heading, "body", question.body,
                     "default-response", answer_keys[question.safe ? QL_ANSWER_SAFE : QL_ANSWER_CANCEL],
                     "close-response", answer_keys[QL_ANSWER_CANCEL], NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        if (labels[i]) {
            add_response(dialog, answer_keys[i], labels[i]);
            set_response_appearance(dialog, answer_keys[i], looks[i]);
        }
    }
    Listener *listener = g_memdup2(&(Listener){.answered = answered}, sizeof *listener);
    g_set_weak_pointer(&listener->owner, owner);
    g_signal_connect_data(dialog, "response", G_CALLBACK(on_answer), listener, free_listener,
                          G_CONNECT_SWAPPED);
#if ADW_CHECK_VERSION(1, 5, 0)
    adw_dialog_present(dialog, owner);
#else
    gtk_window_set_transient_for(dialog, GTK_WINDOW(gtk_widget_get_root(owner)));
    gtk_window_present(dialog);
#endif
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

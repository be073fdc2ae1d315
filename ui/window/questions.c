#include "ui/window/questions.h"

#include "ui/files/dialogs.h"

typedef struct {
    GtkWindow *sheet;
    QlReaction answered;
} SupplyQuestion;

static void on_supply(int choice, void *data, int supply)
{
    SupplyQuestion question = *(SupplyQuestion *)data;
    gtk_window_destroy(question.sheet);
    question.answered.call(supply, question.answered.owner, question.answered.tag);
}

static gboolean on_supply_closed(SupplyQuestion *question)
{
    question->answered.call(-1, question->answered.owner, question->answered.tag);
    return FALSE;
}

void ql_ask_for_supply(GtkWidget *window, const char *note, QlReaction answered)
{
    g_return_if_fail(GTK_IS_WINDOW(window) && answered.call);
    SupplyQuestion *question = g_new(SupplyQuestion, 1);
    GtkWidget *box = ql_column(8);
    ql_append(box, ql_styled(ql_paragraph(_("What does the product run on?")), "title-3"));
    if (note)
        ql_append(box, ql_paragraph(note));
    for (int i = 0; i < QL_SUPPLY_COUNT; i++) {
        GtkWidget *words = ql_column(2);
        ql_append(words, ql_styled(ql_label(_(ql_supplies[i].label)), "heading"));
        ql_append(words, ql_hint(_(ql_supplies[i].explanation)));
        ql_append(box, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "child", words, "name",
                                                          ql_supply_keys[i], NULL),
                                             "answer"),
                                   (QlReaction){.call = on_supply, .owner = question, .tag = i}));
    }
    ql_append(box, ql_hint(_("The LISN and the limit can be changed at any time.")));
    *question = (SupplyQuestion){.sheet = ql_show_sheet(window, _("New Project"), box), .answered = answered};
    g_object_set_data_full(G_OBJECT(question->sheet), "question", question, g_free);
    g_signal_connect_swapped(question->sheet, "close-request", G_CALLBACK(on_supply_closed), question);
}

typedef struct {
    GtkWindow *sheet;
    GtkWidget *window, *device, *author;
    void (*answered)(GtkWidget *window, const char *device, const char *author);
} HeadQuestion;

static void on_head(int choice, void *data, int tag)
{
    HeadQuestion question = *(HeadQuestion *)data;
    g_autofree char *device = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(question.device)))),
                    *author = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(question.author))));
    gtk_window_destroy(question.sheet);
    question.answered(question.window, device, author);
}

static GtkWidget *add_entry(GtkWidget *box, const char *name, const char *caption, const char *text)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text ? text : "", "max-length", 120,
                                    "activates-default", TRUE, "name", name, NULL);
    ql_append(box, ql_captioned(caption, entry));
    return entry;
}

void ql_ask_for_report_head(GtkWidget *window, const char *device, const char *author,
                            void (*answered)(GtkWidget *window, const char *device, const char *author))
{
    g_return_if_fail(GTK_IS_WINDOW(window) && answered);
    HeadQuestion *question = g_new(HeadQuestion, 1);
    GtkWidget *box = ql_column(10);
    *question = (HeadQuestion){.window = window, .answered = answered};
    question->device = add_entry(box, "device", _("Device"), device);
    question->author = add_entry(box, "author", _("Author"), author);
    GtkWidget *button = ql_append(
        box, ql_on_click(ql_styled(gtk_button_new_with_label(_("Save the Report…")), "suggested-action"),
                         (QlReaction){.call = on_head, .owner = question}));
    question->sheet = ql_show_sheet(window, _("Report"), box);
    g_object_set_data_full(G_OBJECT(question->sheet), "question", question, g_free);
    gtk_window_set_default_widget(question->sheet, button);
    gtk_widget_grab_focus(question->device);
}

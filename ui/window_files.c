/* Opening, saving and closing. Nothing unsaved is dropped without asking, and a failure changes nothing. */
#include "core/io/lesson.h"
#include "core/io/project_file.h"
#include "core/io/text.h"
#include "ui/files/dialogs.h"
#include "ui/pages/pages.h"
#include "ui/sidebar/lesson_card.h"
#include "ui/window_private.h"

static const char *const examples[][2] = {
    {"flyback", N_("Simulated flyback supply")},
    {"bursts", N_("Simulated capture with mains-synchronous bursts")},
    {"house", N_("Simulated flyback supply in a house")},
    {"asymmetric", N_("Simulated asymmetric device")},
    {"buck", N_("Model of a 12 V buck converter")},
    {"pfc", N_("Model of a boost PFC")},
};

/* A load or a save: the request, and then its result. */
typedef struct {
    GFile *file;
    QlProject *project;
    QlLesson *lesson;
    GError *error;
} Transfer;

static Transfer *new_transfer(GFile *file, const QlProject *project)
{
    return g_memdup2(&(Transfer){g_object_ref(file), ql_project_ref(project)}, sizeof(Transfer));
}

static void free_transfer(void *data)
{
    Transfer *transfer = data;
    g_object_unref(transfer->file);
    ql_project_unref(transfer->project);
    ql_lesson_unref(transfer->lesson);
    g_clear_error(&transfer->error);
    g_free(transfer);
}

static void *transfer_project(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Transfer *request = data;
    Transfer *result = new_transfer(request->file, request->project);
    g_autoptr(QlFile) file = request->project ? NULL : ql_file_load(request->file, &result->error);
    if (request->project)
        ql_project_save(request->project, request->file, &result->error);
    else if (file && !g_str_has_suffix(file->name, ".lesson"))
        result->project = ql_project_parse(file, QL_DATA_AS_SAVED, progress, &result->error);
    else if (file && (result->lesson = ql_lesson_read(file, g_get_language_names(), &result->error)))
        result->project = ql_project_ref(result->lesson->project);
    return result;
}

static void on_loaded(void *result, void *owner)
{
    QlWindow *self = owner;
    Transfer *loaded = result;
    bool is_own = g_file_is_native(loaded->file);
    if (loaded->error) {
        ql_show_error(owner, _("The project could not be opened"), loaded->error);
        if (!ql_document_analysis(self->document) && !ql_document_is_busy(self->document) && is_own)
            ql_window_open_example(self, examples[0][0]);
    } else {
        ql_document_open(self->document, loaded->project, is_own && !loaded->lesson ? loaded->file : NULL,
                         false);

        if (loaded->lesson) {
            ql_lesson_card_show(self->lesson, loaded->lesson);
            const char *view = *loaded->lesson->view ? loaded->lesson->view : "overview";
            bool one_plot = strcmp(view, "emissions") == 0;
            GtkWidget *page = ql_stack_show(GTK_STACK(self->pages), one_plot ? "overview" : view);
            if (one_plot)
                ql_overview_page_show_only_emissions(page);
        }
        if (is_own)
            ql_remember_file(loaded->file);
    }
    free_transfer(loaded);
}

static void set_intent(QlWindow *self, QlIntent intent)
{
    g_set_object(&self->intent.open, intent.open);
    self->intent.close = intent.close;
}

static void carry_out_intent(QlWindow *self)
{
    g_autoptr(GFile) file = g_steal_pointer(&self->intent.open);
    if (file)
        ql_worker_submit(self->loader, new_transfer(file, NULL));
    if (self->intent.close) {
        self->may_close = true;
        gtk_window_close(GTK_WINDOW(self));
    }
}

static void on_saved(void *result, void *owner)
{
    QlWindow *self = owner;
    Transfer *saved = result;
    if (saved->error) {
        set_intent(self, (QlIntent){0});
        ql_show_error(owner, _("The project could not be saved"), saved->error);
    } else {
        ql_document_mark_saved(self->document, saved->project, saved->file);
        ql_remember_file(saved->file);
        if (!ql_document_is_unsaved(self->document))
            carry_out_intent(self);
    }
    free_transfer(saved);
}

static void on_save_file_chosen(GtkWidget *window, GListModel *files, int tag)
{
    QlWindow *self = QL_WINDOW(window);
    g_autoptr(GFile) chosen = g_list_model_get_item(files, 0);
    g_autofree char *uri = g_file_get_uri(chosen), *with_suffix = g_strconcat(uri, ".quietline", NULL);
    g_autoptr(GFile) completed = g_file_new_for_uri(with_suffix);
    /* The chooser has asked about replacing only the name that was typed. */
    bool complete = !g_str_has_suffix(uri, ".quietline") && !g_file_query_exists(completed, NULL);
    ql_worker_submit(self->saver,
                     new_transfer(complete ? completed : chosen, ql_document_project(self->document)));
}

static void save(QlWindow *self, bool ask_for_name)
{
    GFile *file = ql_document_file(self->document);
    if (file && !ask_for_name) {
        ql_worker_submit(self->saver, new_transfer(file, ql_document_project(self->document)));
        return;
    }
    g_autofree char *name = g_strdelimit(ql_document_name(self->document), "/", '-'),
                    *file_name = g_strconcat(name, ".quietline", NULL);
    ql_ask_for_files(GTK_WIDGET(self),
                     (QlFileQuestion){_("Save Project"), file_name, _("Quietline projects"), "quietline"},
                     on_save_file_chosen, 0);
}

static void on_unsaved_response(QlWindow *self, const char *response)
{
    if (strcmp(response, "save") == 0)
        save(self, false);
    else if (strcmp(response, "discard") == 0)
        carry_out_intent(self);
    else
        set_intent(self, (QlIntent){0});
}

static void after_asking(QlWindow *self, QlIntent intent)
{
    set_intent(self, intent);
    /* The sliders of a lesson are no work to lose. */
    if (!ql_document_is_unsaved(self->document) || gtk_widget_get_visible(self->lesson)) {
        carry_out_intent(self);
        return;
    }
    g_autofree char *name = ql_document_name(self->document);
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(self), _("Save changes?"), NULL));
    adw_message_dialog_format_body(dialog, _("“%s” has changes that are not saved."), name);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "discard", _("_Discard"), "save",
                                     _("_Save"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_response_appearance(dialog, "save", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "save");
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_unsaved_response), self, G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}

gboolean ql_window_on_close_request(QlWindow *self)
{
    if (!self->may_close && ql_document_is_unsaved(self->document)) {
        after_asking(self, (QlIntent){.close = true});
        return TRUE;
    }
    int width, height;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    g_settings_set(ql_preferences(), "window-size", "(ii)", width, height);
    self->may_close = true;
    if (self->autosave)
        ql_autosave_free(g_steal_pointer(&self->autosave), true);
    return FALSE;
}

void ql_window_open_project(QlWindow *self, GFile *file)
{
    after_asking(self, (QlIntent){file});
}

void ql_window_open_example(QlWindow *self, const char *name)
{
    g_autofree char *uri = g_strdup_printf("resource://" QL_RESOURCE_PATH "/examples/%s.quietline", name);
    g_autoptr(GFile) file = g_file_new_for_uri(uri);
    ql_window_open_project(self, file);
}

void ql_window_recover(QlWindow *self, QlRecovery *slot)
{
    g_autoptr(GFile) origin = NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(QlProject) project = ql_recovery_load(slot, &origin, &error);
    ql_autosave_free(self->autosave, true);
    if (project) {
        ql_document_open(self->document, project, origin, true);
        ql_document_say(self->document, "%s", _("Unsaved work from last time was recovered."));
    } else {
        ql_show_error(GTK_WIDGET(self), _("Unsaved work could not be recovered"), error);
        ql_window_open_example(self, examples[0][0]);
    }
    self->autosave = ql_autosave_new(self->document, slot);
}

static void on_open_file_chosen(GtkWidget *window, GListModel *files, int tag)
{
    g_autoptr(GFile) file = g_list_model_get_item(files, 0);
    ql_window_take_file(QL_WINDOW(window), file);
}

static void on_open(GSimpleAction *action, GVariant *parameter, void *window)
{
    ql_ask_for_files(window,
                     (QlFileQuestion){_("Open Project"), NULL, _("Quietline projects"), "quietline lesson"},
                     on_open_file_chosen, 0);
}

static void on_open_recent(GSimpleAction *action, GVariant *uri, void *window)
{
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
    ql_window_open_project(window, file);
}

static void on_open_example(GSimpleAction *action, GVariant *name, void *window)
{
    ql_window_open_example(window, g_variant_get_string(name, NULL));
}

static void on_save(GSimpleAction *action, GVariant *parameter, void *window)
{
    set_intent(window, (QlIntent){0});
    save(window, strcmp(g_action_get_name(G_ACTION(action)), "save-as") == 0);
}

static void add_item(GMenu *menu, const char *text, const char *action, const char *target)
{
    g_autoptr(GString) label = g_string_new(text);
    g_string_replace(label, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
    g_menu_item_set_action_and_target(item, action, "s", target);
    g_menu_append_item(menu, item);
}

static void list_recent_files(QlWindow *self)
{
    g_auto(GStrv) uris = ql_recent_files();
    g_menu_remove_all(self->recent_menu);
    for (GStrv uri = uris; *uri; uri++) {
        g_autoptr(GFile) file = g_file_new_for_uri(*uri);
        g_autofree char *base = g_file_get_basename(file), *name = g_filename_display_name(base ? base : *uri);
        add_item(self->recent_menu, name, "win.open-recent", *uri);
    }
}

static void list_lessons(QlWindow *self)
{
    g_auto(GStrv) names = g_resources_enumerate_children(QL_RESOURCE_PATH "/examples", 0, NULL);
    for (int number = 1; number <= 9; number++) {
        for (GStrv name = names; *name; name++) {
            if (!g_str_has_suffix(*name, ".lesson") || **name != '0' + number)
                continue;
            g_autofree char *uri = g_strconcat("resource://" QL_RESOURCE_PATH "/examples/", *name, NULL);
            g_autoptr(GFile) location = g_file_new_for_uri(uri);
            g_autoptr(QlFile) file = ql_file_load(location, NULL);
            g_autofree char *title = ql_lesson_read_title(file, g_get_language_names());
            add_item(self->lessons_menu, title, "win.open-recent", uri);
        }
    }
}

void ql_window_add_file_actions(QlWindow *self)
{
    static const QlJobKind loading = {transfer_project, on_loaded, free_transfer, free_transfer};
    static const QlJobKind saving = {transfer_project, on_saved, free_transfer, free_transfer};
    static const GActionEntry entries[] = {
        {"open", on_open},
        {"open-recent", on_open_recent, "s"},
        {"open-example", on_open_example, "s"},
        {"save", on_save},
        {"save-as", on_save},
    };
    self->loader = ql_worker_new(&loading, self);
    self->saver = ql_worker_new(&saving, self);
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);

    for (size_t i = 0; i < G_N_ELEMENTS(examples); i++)
        add_item(self->examples_menu, _(examples[i][1]), "win.open-example", examples[i][0]);
    g_signal_connect_object(ql_preferences(), "changed::recent-files", G_CALLBACK(list_recent_files), self,
                            G_CONNECT_SWAPPED);
    list_recent_files(self);
    list_lessons(self);
}

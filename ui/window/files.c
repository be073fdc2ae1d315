/* Opening, saving and closing. Nothing unsaved is dropped without asking, and a failure changes nothing. */
#include "core/io/text.h"
#include "core/project/lesson.h"
#include "core/project/project_file.h"
#include "ui/files/dialogs.h"
#include "ui/pages/pages.h"
#include "ui/window/private.h"
#include "ui/window/questions.h"

static const char *const examples[][2] = {
    {"flyback", N_("Simulated flyback supply")},
    {"bursts", N_("Simulated capture with mains-synchronous bursts")},
    {"house", N_("Simulated flyback supply in a house")},
    {"asymmetric", N_("Simulated asymmetric device")},
    {"buck", N_("Model of a 12 V buck converter")},
    {"pfc", N_("Model of a boost PFC")},
};

/* For a file whose contents are not known: any save has to ask. */
#define UNKNOWN_STAMP "?"

static void open_document(QlWindow *self, const QlProject *project, GFile *file, const char *stamp,
                          bool is_unsaved)
{
    self->openings++;
    self->shows_example = false;
    g_clear_object(&self->lesson_file);
    g_free(self->stamp);
    self->stamp = g_strdup(stamp);
    ql_document_open(self->document, project, file, is_unsaved);
}

static void show_loaded(QlWindow *self, const QlTransfer *loaded)
{
    bool is_own = g_file_is_native(loaded->file);
    open_document(self, loaded->project, is_own && !loaded->lesson ? loaded->file : NULL, loaded->stamp, false);
    self->shows_example = !is_own;
    if (loaded->lesson) {
        self->lesson_file = g_object_ref(loaded->file);
        ql_document_set_lesson(self->document, loaded->lesson);
        bool one_plot = strcmp(loaded->lesson->view, "emissions") == 0;
        GtkWidget *page = ql_stack_show(GTK_STACK(self->pages), one_plot ? "overview" : loaded->lesson->view);
        if (one_plot)
            ql_overview_page_show_only_emissions(page);
    }
    g_autoptr(GFile) next = loaded->lesson ? ql_lesson_after(loaded->file) : NULL;
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), "next-lesson")),
                                next != NULL);
    if (is_own)
        ql_remember_file(loaded->file);
}

static void avoid_empty_window(QlWindow *self)
{
    if (!ql_document_analysis(self->document) && !ql_document_is_busy(self->document))
        ql_window_open_example(self, examples[0][0]);
}

static void on_outside_answer(GtkWidget *window, QlAnswer answer)
{
    QlWindow *self = ql_window_of(window);
    g_autoptr(QlTransfer) loaded = g_steal_pointer(&self->held_back);
    if (loaded && answer == QL_ANSWER_RISKY)
        show_loaded(self, loaded);
    else
        avoid_empty_window(self);
}

static void on_loaded(void *result, void *owner)
{
    QlWindow *self = owner;
    g_autoptr(QlTransfer) loaded = result;
    g_autoptr(GPtrArray) outside = loaded->project ? ql_project_outside_files(loaded->project) : NULL;
    if (!outside) {
        ql_show_error(owner, _("The project could not be opened"), loaded->error);
        if (g_file_is_native(loaded->file))
            avoid_empty_window(self);
    } else if (outside->len == 0) {
        show_loaded(self, loaded);
    } else {
        g_ptr_array_add(outside, NULL);
        g_autofree char
            *paths = g_strjoinv("\n", (GStrv)outside->pdata),
            *body = g_strdup_printf(
                _("The project uses files outside its folder, and saving it would copy them into it:\n\n%s"),
                paths);
        g_clear_pointer(&self->held_back, ql_transfer_free);
        self->held_back = g_steal_pointer(&loaded);
        ql_ask(owner,
               (QlQuestion){.heading = _("Use these files?"),
                            .body = body,
                            .cancel = _("_Cancel"),
                            .risky = _("_Use Them")},
               on_outside_answer);
    }
}

static void set_intent(QlWindow *self, QlIntent intent)
{
    g_set_object(&self->intent.open, intent.open);
    ql_project_unref(self->intent.start);
    self->intent.start = ql_project_ref(intent.start);
    self->intent.close = intent.close;
    self->intent.is_decided = false;
}

static void give_up(QlWindow *self)
{
    set_intent(self, (QlIntent){0});
    g_clear_pointer(&self->held_batch, ql_batch_free);
}

/* A save that is under way ends first, since it belongs to the project that is about to go. */
static void carry_out_intent(QlWindow *self)
{
    if ((self->intent.is_decided = ql_worker_is_busy(self->saver)))
        return;
    g_autoptr(GFile) file = g_steal_pointer(&self->intent.open);
    if (file)
        ql_worker_submit(self->loader, ql_transfer_new(file, NULL, NULL));
    g_autoptr(QlProject) start = g_steal_pointer(&self->intent.start);
    if (start) {
        open_document(self, start, NULL, NULL, false);
        ql_stack_show(GTK_STACK(self->pages), "overview");
    }
    if (self->intent.close) {
        self->may_close = true;
        gtk_window_close(GTK_WINDOW(self));
    }
}

/* With a `stamp` of NULL, whatever is there is replaced. */
static void start_saving(QlWindow *self, GFile *file, const char *stamp)
{
    QlTransfer *request = ql_transfer_new(file, ql_document_project(self->document), stamp);
    request->opening = self->openings;
    ql_worker_submit(self->saver, request);
}

static void on_save_file_chosen(GtkWidget *window, GListModel *files, int tag)
{
    g_autoptr(GFile) chosen = g_list_model_get_item(files, 0);
    start_saving(ql_window_of(window), chosen, NULL);
}

static void save(QlWindow *self, bool ask_for_name)
{
    GFile *file = ql_document_file(self->document);
    if (file && !ask_for_name) {
        /* The running save is about to change the file's stamp. */
        if (!(self->saves_again = ql_worker_is_busy(self->saver)))
            start_saving(self, file, self->stamp);
        return;
    }
    g_autofree char *name = g_strdelimit(ql_document_name(self->document), "/", '-'),
                    *file_name = g_strconcat(name, ".quietline", NULL);
    ql_ask_for_files(GTK_WIDGET(self),
                     (QlFileQuestion){.title = _("Save Project"),
                                      .name = file_name,
                                      .kind = _("Quietline projects"),
                                      .suffixes = "quietline"},
                     on_save_file_chosen, 0);
}

static void on_conflict_answer(GtkWidget *window, QlAnswer answer)
{
    QlWindow *self = ql_window_of(window);
    if (answer == QL_ANSWER_SAFE)
        save(self, true);
    else if (answer == QL_ANSWER_RISKY && ql_document_file(self->document))
        start_saving(self, ql_document_file(self->document), NULL);
    else
        set_intent(self, (QlIntent){0});
}

static void ask_about_conflict(QlWindow *self, GFile *file)
{
    g_autofree char *path = g_file_get_parse_name(file),
                    *body = g_strdup_printf(_("%s may be newer than the project in this window. Replacing it "
                                              "loses what was saved there meanwhile."),
                                            path);
    ql_ask(GTK_WIDGET(self),
           (QlQuestion){.heading = _("Replace the file?"),
                        .body = body,
                        .cancel = _("_Cancel"),
                        .risky = _("_Replace"),
                        .safe = _("Save _As…")},
           on_conflict_answer);
}

static void on_saved(void *result, void *owner)
{
    QlWindow *self = owner;
    g_autoptr(QlTransfer) saved = result;
    bool is_current = saved->opening == self->openings, saves_again = self->saves_again && is_current;
    self->saves_again = false;
    if (saved->error || (saved->has_conflict && !is_current)) {
        set_intent(self, (QlIntent){0});
        if (!saved->error)
            (void)ql_fail(&saved->error, _("its file had changed meanwhile"));
        ql_show_error(owner, _("The project could not be saved"), saved->error);
        return;
    }
    if (saved->has_conflict) {
        ask_about_conflict(self, saved->file);
        return;
    }
    ql_remember_file(saved->file);
    if (is_current) {
        g_free(self->stamp);
        self->stamp = g_steal_pointer(&saved->stamp);
        ql_document_mark_saved(self->document, saved->project, saved->file);
    }
    if (saves_again && ql_document_is_unsaved(self->document))
        save(self, false);
    else if (self->intent.is_decided || !ql_document_is_unsaved(self->document))
        carry_out_intent(self);
}

static void on_unsaved_answer(GtkWidget *window, QlAnswer answer)
{
    if (answer == QL_ANSWER_SAFE)
        save(ql_window_of(window), false);
    else if (answer == QL_ANSWER_RISKY)
        carry_out_intent(ql_window_of(window));
    else
        give_up(ql_window_of(window));
}

static void after_asking(QlWindow *self, QlIntent intent)
{
    set_intent(self, intent);
    if (!ql_document_is_unsaved(self->document)) {
        carry_out_intent(self);
        return;
    }
    g_autofree char *name = ql_document_name(self->document),
                    *body = g_strdup_printf(_("“%s” has changes that are not saved."), name);
    ql_ask(GTK_WIDGET(self),
           (QlQuestion){.heading = _("Save changes?"),
                        .body = body,
                        .cancel = _("_Cancel"),
                        .risky = _("_Discard"),
                        .safe = _("_Save")},
           on_unsaved_answer);
}

gboolean ql_window_on_close_request(QlWindow *self)
{
    if (!self->may_close && (ql_document_is_unsaved(self->document) || ql_worker_is_busy(self->saver))) {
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

/* Whether all that has changed is what the lesson asked for, which its Reset gives up just as well. */
static bool has_only_been_played(QlWindow *self)
{
    const QlLesson *lesson = ql_document_lesson(self->document);
    const GArray *filter = ql_document_project(self->document)->filter;
    bool is_same = lesson && filter->len == lesson->project->filter->len && !ql_document_file(self->document);
    for (guint i = 0; is_same && i < filter->len; i++)
        is_same = ql_stage_at(filter, i)->id == ql_stage_at(lesson->project->filter, i)->id;
    return is_same;
}

void ql_window_open_project(QlWindow *self, GFile *file)
{
    g_autofree char *uri = g_file_get_uri(file);
    if (g_str_has_suffix(uri, ".lesson") && has_only_been_played(self)) {
        set_intent(self, (QlIntent){.open = file});
        carry_out_intent(self);
    } else {
        after_asking(self, (QlIntent){.open = file});
    }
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
        open_document(self, project, origin, UNKNOWN_STAMP, true);
        ql_document_say(self->document, "%s", _("Unsaved work from last time was recovered."));
    } else {
        ql_show_error(GTK_WIDGET(self), _("Unsaved work could not be recovered"), error);
        ql_window_open_example(self, examples[0][0]);
    }
    self->autosave = ql_autosave_new(self->document, slot);
}

static void on_supply_chosen(int supply, void *window, int tag)
{
    g_autoptr(QlProject) project = supply < 0 ? NULL : ql_project_start((QlSupply)supply);
    if (project)
        after_asking(window, (QlIntent){.start = project});
    else
        give_up(window);
}

void ql_window_start_project(QlWindow *self, const char *note)
{
    ql_ask_for_supply(GTK_WIDGET(self), note, (QlReaction){.call = on_supply_chosen, .owner = self});
}

static void on_new(GSimpleAction *action, GVariant *parameter, void *window)
{
    ql_window_start_project(window, NULL);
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
    g_autoptr(GFile) folder = g_file_new_for_uri("resource://" QL_RESOURCE_PATH "/examples");
    g_autoptr(GPtrArray) lessons = ql_lessons_in(folder);
    for (guint i = 0; i < lessons->len; i++) {
        g_autoptr(QlFile) file = ql_file_load(lessons->pdata[i], NULL);
        g_autofree char *title = ql_lesson_read_title(file, g_get_language_names()),
                        *uri = g_file_get_uri(lessons->pdata[i]),
                        *numbered = g_strdup_printf("%u  %s", i + 1, title);
        add_item(self->lessons_menu, numbered, "win.open-recent", uri);
    }
}

static void on_next_lesson(GSimpleAction *action, GVariant *parameter, void *window)
{
    QlWindow *self = window;
    g_autoptr(GFile) next = self->lesson_file ? ql_lesson_after(self->lesson_file) : NULL;
    if (next)
        ql_window_open_project(self, next);
}

void ql_window_add_file_actions(QlWindow *self)
{
    static const QlJobKind loading = {.compute = ql_transfer_run,
                                      .deliver = on_loaded,
                                      .free_request = ql_transfer_free,
                                      .free_result = ql_transfer_free};
    static const QlJobKind saving = {.compute = ql_transfer_run,
                                     .deliver = on_saved,
                                     .free_request = ql_transfer_free,
                                     .free_result = ql_transfer_free};
    static const GActionEntry entries[] = {
        {"new", on_new},
        {"next-lesson", on_next_lesson},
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

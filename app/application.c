#include "app/application.h"

#include "app/shortcuts.h"
#include "app/translations.h"
#include "ui/files/autosave.h"
#include "ui/help/help.h"
#include "ui/plot/drawing/map.h"
#include "ui/preferences.h"
#include "ui/window/window.h"

#include <malloc.h>
#include <stdlib.h>

static void on_quit(GSimpleAction *action, GVariant *parameter, void *application)
{
    g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
    for (GList *window = windows; window; window = window->next)
        gtk_window_close(window->data);
}

static void on_about(GSimpleAction *action, GVariant *parameter, void *application)
{
    adw_show_about_window(gtk_application_get_active_window(application), "application-name", "Quietline",
                          "application-icon", QL_APP_ID, "version", QL_VERSION, "developer-name",
                          _("The Quietline contributors"), "translator-credits", _("translator-credits"),
                          "license-type", GTK_LICENSE_GPL_3_0, "comments",
                          _("Predicts conducted emissions through a mains filter, with real impedances and "
                            "mode conversion. A prediction is not a compliance test."),
                          NULL);
}

static void on_help(GSimpleAction *action, GVariant *parameter, void *application)
{
    ql_help_show(gtk_application_get_active_window(application));
}

static void on_shortcuts(GSimpleAction *action, GVariant *parameter, void *application)
{
    ql_shortcuts_show(gtk_application_get_active_window(application));
}

static void add_preference_actions(GtkApplication *application)
{
    static const char *const keys[] = {"snap", "style", "presentation"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        g_autoptr(GAction) action = g_settings_create_action(ql_preferences(), keys[i]);
        g_action_map_add_action(G_ACTION_MAP(application), action);
    }
}

/* Each step of a drag frees megabytes and needs them again; getting them from the kernel costs more than the
 * solve. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
    mallopt(M_ARENA_MAX, 1);
#endif
}

static void on_startup(GtkApplication *application)
{
    static const GActionEntry entries[] = {
        {"quit", on_quit}, {"about", on_about}, {"shortcuts", on_shortcuts}, {"help", on_help}};
    keep_freed_memory();
    g_autofree char *schemas = ql_build_tree_folder("resources");
    g_autoptr(GError) error = NULL;
    if (!ql_map_check_driver(&error) || !ql_preferences_init(schemas, &error)) {
        g_printerr("quietline: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
    g_action_map_add_action_entries(G_ACTION_MAP(application), entries, G_N_ELEMENTS(entries), application);
    add_preference_actions(application);
    ql_shortcuts_install(application);
    gtk_window_set_default_icon_name(QL_APP_ID);
}

static QlWindow *show_window(GtkApplication *application)
{
    QlWindow *window = ql_window_new(application);
    gtk_window_present(GTK_WINDOW(window));
    return window;
}

/* Each piece of unsaved work that a killed program left gets a window. Returns whether there was any. */
static bool recover(GtkApplication *application)
{
    g_autofree char *folder = ql_autosave_folder();
    bool any = false;
    for (QlRecovery *slot; (slot = ql_recovery_claim(folder)); any = true)
        ql_window_recover(show_window(application), slot);
    return any;
}

static void open_last_project(QlWindow *window)
{
    g_auto(GStrv) recent = ql_recent_files();
    g_autoptr(GFile) last = *recent ? g_file_new_for_uri(*recent) : NULL;
    if (last && g_file_query_exists(last, NULL))
        ql_window_take_file(window, last);
    else
        ql_window_open_example(window, "flyback");
}

static void on_activate(GtkApplication *application)
{
    if (!recover(application))
        open_last_project(show_window(application));
}

/* Projects get a window each. Data files go into the last of them, or into the example, which makes way for
 * scans. */
static void on_open(GtkApplication *application, GFile **files, int count)
{
    QlWindow *window = NULL;
    recover(application);
    for (int i = 0; i < count; i++) {
        bool is_project = ql_is_project_file(files[i]);
        if (is_project || !window) {
            window = show_window(application);
            if (!is_project)
                ql_window_open_example(window, "flyback");
        }
        ql_window_take_file(window, files[i]);
    }
}

static int on_local_options(GApplication *application, GVariantDict *options)
{
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("quietline %s\n", QL_VERSION);
    return EXIT_SUCCESS;
}

AdwApplication *ql_application_new(void)
{
    /* GTK would load a GL driver all the same, which takes a fifth of the start. */
    if (g_strcmp0(g_getenv("GSK_RENDERER"), "cairo") == 0 && gtk_get_minor_version() < 16)
        g_setenv("GDK_DEBUG", "gl-disable", FALSE);
    AdwApplication *application =
        adw_application_new(QL_APP_ID, G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE);
    g_application_add_main_option(G_APPLICATION(application), "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
    g_application_set_option_context_parameter_string(G_APPLICATION(application), _("[PROJECT] [DATA FILE…]"));
    g_signal_connect(application, "handle-local-options", G_CALLBACK(on_local_options), NULL);
    g_signal_connect(application, "startup", G_CALLBACK(on_startup), NULL);
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), NULL);
    g_signal_connect(application, "open", G_CALLBACK(on_open), NULL);
    return application;
}

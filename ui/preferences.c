#include "ui/preferences.h"

#define G_SETTINGS_ENABLE_BACKEND
#include <gio/gsettingsbackend.h>

enum {
    MOST_RECENT_FILES = 8
};

static GSettings *settings;

static void apply_colour_scheme(void)
{
    g_autofree char *style = g_settings_get_string(settings, "style");
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       strcmp(style, "dark") == 0    ? ADW_COLOR_SCHEME_FORCE_DARK
                                       : strcmp(style, "light") == 0 ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                                     : ADW_COLOR_SCHEME_DEFAULT);
}

bool ql_preferences_init(const char *schema_folder, GError **error)
{
    g_autoptr(GSettingsSchemaSource) built =
        schema_folder ? g_settings_schema_source_new_from_directory(schema_folder, NULL, TRUE, NULL) : NULL;
    GSettingsSchemaSource *source = built ? built : g_settings_schema_source_get_default();
    g_autoptr(GSettingsSchema) schema =
        source ? g_settings_schema_source_lookup(source, QL_APP_ID, TRUE) : NULL;
    if (!schema)
        return ql_fail(error, _("the settings schema %s is not installed"), QL_APP_ID);

    /* A key file works without a session bus, as on a bare X server or in a sandbox. */
    g_autofree char *path = g_build_filename(g_get_user_config_dir(), "quietline", "settings.ini", NULL);
    g_autoptr(GSettingsBackend) backend =
        g_keyfile_settings_backend_new(path, g_settings_schema_get_path(schema), "quietline");
    g_clear_object(&settings);
    settings = g_settings_new_full(schema, backend, NULL);
    g_signal_connect(settings, "changed::style", G_CALLBACK(apply_colour_scheme), NULL);
    apply_colour_scheme();
    return true;
}

GSettings *ql_preferences(void)
{
    return settings;
}

QlESeries ql_preferred_series(void)
{
    return (QlESeries)g_settings_get_enum(settings, "snap");
}

QlTheme ql_current_theme(void)
{
    return (QlTheme){adw_style_manager_get_dark(adw_style_manager_get_default()),
                     g_settings_get_boolean(settings, "presentation") ? 1.5 : 1};
}

void ql_watch_theme(GtkWidget *widget, void (*callback)(GtkWidget *widget))
{
    g_signal_connect_object(settings, "changed::presentation", G_CALLBACK(callback), widget, G_CONNECT_SWAPPED);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(callback), widget,
                            G_CONNECT_SWAPPED);
}

GStrv ql_recent_files(void)
{
    return g_settings_get_strv(settings, "recent-files");
}

void ql_remember_file(GFile *file)
{
    g_auto(GStrv) old = ql_recent_files();
    g_autofree char *uri = g_file_get_uri(file);
    const char *list[MOST_RECENT_FILES + 1] = {uri};
    size_t count = 1;
    for (GStrv other = old; *other && count < MOST_RECENT_FILES; other++)
        if (strcmp(*other, uri) != 0)
            list[count++] = *other;
    g_settings_set_strv(settings, "recent-files", list);
}

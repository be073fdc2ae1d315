/* What the user has set for the program as a whole. */
#pragma once

#include "core/math/eseries.h"
#include "ui/plot/drawing/theme.h"

#include <adwaita.h>

#define QL_RESOURCE_PATH "/org/quietline/Quietline"

/* `schema_folder` holds the compiled schema of a build tree; NULL looks among the installed ones. */
bool ql_preferences_init(const char *schema_folder, GError **error);
GSettings *ql_preferences(void);

QlESeries ql_preferred_series(void);
QlTheme ql_current_theme(void);
/* Calls `callback` with the widget whenever the theme changes. */
void ql_watch_theme(GtkWidget *widget, void (*callback)(GtkWidget *widget));

/* Newest first. */
GStrv ql_recent_files(void);
void ql_remember_file(GFile *file);

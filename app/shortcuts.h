#pragma once

#include <gtk/gtk.h>

void ql_shortcuts_install(GtkApplication *application);
void ql_shortcuts_show(GtkWindow *parent);

/* The manual, which is built into the program. */
#pragma once

#include <gtk/gtk.h>

/* Opens it in a window of its own, which closes with `parent`, and returns that. */
GtkWindow *ql_help_show(GtkWindow *parent);

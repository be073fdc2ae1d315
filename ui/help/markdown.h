/* Markdown as widgets. */
#pragma once

#include <gtk/gtk.h>

/* Gets the target of a link that was clicked, as it is written, and returns TRUE. */
typedef gboolean (*QlLinkHandler)(void *owner, const char *target);

/*
 * A new column of labels, tables and pictures. Pictures are resources in `folder`. Each heading has its anchor
 * as its widget's name.
 */
GtkWidget *ql_markdown_new(const char *text, const char *folder, QlLinkHandler follow, void *owner);

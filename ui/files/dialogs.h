/* Asking for a file, and saying that something went wrong. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

typedef struct {
    const char *title;
    const char *name;     /* the name to propose when saving; NULL to open */
    const char *kind;     /* names the filter; NULL for any file */
    const char *suffixes; /* separated by spaces */
    bool several, folder;
} QlFileQuestion;

/* Calls `chosen` with a list of GFile unless the user cancels or `owner` is gone by then. */
void ql_ask_for_files(GtkWidget *owner, QlFileQuestion question,
                      void (*chosen)(GtkWidget *owner, GListModel *files, int tag), int tag);

void ql_show_error(GtkWidget *owner, const char *heading, const GError *error);

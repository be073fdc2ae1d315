#pragma once

#include "core/project/recovery.h"
#include "ui/document.h"

#include <adwaita.h>

#define QL_TYPE_WINDOW (ql_window_get_type())
G_DECLARE_FINAL_TYPE(QlWindow, ql_window, QL, WINDOW, AdwApplicationWindow)

QlWindow *ql_window_new(GtkApplication *application);
QlDocument *ql_window_document(QlWindow *self);

/* By its name, or without an ending by its contents. */
bool ql_is_project_file(GFile *file);

/* Opens a project, after asking about unsaved work, or shows any other file in the import dialog. */
void ql_window_take_file(QlWindow *self, GFile *file);
/* By its name in resources/examples, without the suffix. */
void ql_window_open_example(QlWindow *self, const char *name);
/* Takes the slot, and opens the unsaved work in it. */
void ql_window_recover(QlWindow *self, QlRecovery *slot);

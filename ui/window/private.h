/* Shared by the files that make up the window. */
#pragma once

#include "core/project/import_batch.h"
#include "ui/files/autosave.h"
#include "ui/files/transfer.h"
#include "ui/preferences.h"
#include "ui/widgets/plot_link.h"
#include "ui/window/window.h"
#include "ui/worker.h"

/* What waits for the answer about unsaved work. */
typedef struct {
    GFile *open;      /* a project to open */
    QlProject *start; /* or one to begin */
    bool close;
    bool is_decided; /* it only waits for a save to end */
} QlIntent;

struct _QlWindow {
    AdwApplicationWindow parent;
    QlDocument *document;
    QlPlotLink *link;
    QlAutosave *autosave;
    QlWorker *loader, *saver, *sorter;
    QlIntent intent;
    guint openings;        /* how many projects have been opened */
    char *stamp;           /* of the file as it was when last loaded or saved */
    QlTransfer *held_back; /* a loaded project that waits for an answer */
    bool may_close, awaits_analysis, saves_again;
    bool shows_example;  /* or a lesson: its device is not the user's */
    GFile *lesson_file;  /* NULL unless a lesson was opened */
    QlBatch *held_batch; /* scans that wait for a project of their own */
    GQueue imports;      /* GFile: waiting for the dialog */
    guint pending_import;
    QlRole import_role;
    GtkWindow *import_dialog;
    GPtrArray *asked_parts; /* QlPart: the user has been shown their wiring */

    GtkWidget *toasts, *column, *body, *overlay, *pages, *schematic_place, *name, *add_button;
    GMenu *recent_menu, *examples_menu, *lessons_menu;
};

/* The parts of the window do not call back into the file that defines its type. */
static inline QlWindow *ql_window_of(void *window)
{
    return window;
}

void ql_window_add_edit_actions(QlWindow *self);
void ql_window_add_file_actions(QlWindow *self);
void ql_window_add_import_actions(QlWindow *self);
void ql_window_add_export_actions(QlWindow *self);

gboolean ql_window_on_close_request(QlWindow *self);
/* Asks for the supply and then about unsaved work. `note` may be NULL. Giving up drops the held batch. */
void ql_window_start_project(QlWindow *self, const char *note);
void ql_window_open_project(QlWindow *self, GFile *file);

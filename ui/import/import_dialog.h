/* Shows what a file was understood to be, lets the user correct that, and then changes the project. */
#pragma once

#include "core/io/import.h"
#include "ui/document.h"

#include <adwaita.h>

#define QL_TYPE_IMPORT_DIALOG (ql_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(QlImportDialog, ql_import_dialog, QL, IMPORT_DIALOG, AdwWindow)

/* Exactly one of the first three is set. */
typedef struct {
    GFile *location;      /* a new file */
    const QlScan *scan;   /* a scan of the project, to read another way */
    const QlStage *stage; /* a measured stage, to wire another way */
    QlRole role;
} QlImportSubject;

GtkWindow *ql_import_dialog_open(GtkWindow *parent, QlDocument *document, QlImportSubject subject);

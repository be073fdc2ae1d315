/* Shows what files were understood to be, lets the user correct that, and then changes the project. */
#pragma once

#include "core/project/import_batch.h"
#include "ui/document.h"

#include <adwaita.h>

#define QL_TYPE_IMPORT_DIALOG (ql_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(QlImportDialog, ql_import_dialog, QL, IMPORT_DIALOG, AdwWindow)

/* Takes the batch, which is for the document's project and has a file. The details of file `chosen` show first.
 */
GtkWindow *ql_import_dialog_open(GtkWindow *parent, QlDocument *document, QlBatch *batch, guint chosen);

/* Keeps a recoverable copy of a document while it has unsaved changes. */
#pragma once

#include "core/project/recovery.h"
#include "ui/document.h"

typedef struct QlAutosave QlAutosave;

char *ql_autosave_folder(void);

/* Takes `slot`, which may be NULL for a new one. */
QlAutosave *ql_autosave_new(QlDocument *document, QlRecovery *slot);
/* With `discard`, the user has saved the work or let it go. */
void ql_autosave_free(QlAutosave *autosave, bool discard);

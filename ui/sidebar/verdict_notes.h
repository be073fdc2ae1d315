/* All that stands behind a verdict: what is open, what would help, and what is accepted or assumed. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

/* A button that counts these notes, follows the document, and lists them in its popover. */
GtkWidget *ql_verdict_notes_new(QlDocument *document);

/* A bar that appears when a data file of the project has changed on disk, and offers to read it again. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

GtkWidget *ql_source_bar_new(QlDocument *document);

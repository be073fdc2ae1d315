/* A progress bar with a cancel button, which shows while a worker is busy for longer than a moment. */
#pragma once

#include "ui/worker.h"

#include <gtk/gtk.h>

/* Lays it over the lower edge of `overlay`. */
void ql_progress_attach(GtkWidget *overlay, QlWorker *worker, const char *label);

/* `child` in an overlay. */
GtkWidget *ql_overlay(GtkWidget *child);

/* What the window asks before a new project, and before a report. */
#pragma once

#include "core/model/supply.h"
#include "ui/widgets/form.h"

/* Calls with a QlSupply, or with -1 if the user closes the question. `note` may be NULL. */
void ql_ask_for_supply(GtkWidget *window, const char *note, QlReaction answered);

/* Both texts are proposals and may be NULL. Calls `answered` unless the user closes the question. */
void ql_ask_for_report_head(GtkWidget *window, const char *device, const char *author,
                            void (*answered)(GtkWidget *window, const char *device, const char *author));

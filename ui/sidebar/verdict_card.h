/* The verdict. Its height never changes, so that the sliders below it hold still during a drag. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

GtkWidget *ql_verdict_card_new(QlDocument *document);

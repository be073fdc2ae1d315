/* A lesson's text, sliders and progress. It is visible while the document has a lesson. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

GtkWidget *ql_lesson_card_new(QlDocument *document);

/* A lesson's text, sliders and goal. It is visible from ql_lesson_card_show() until another project is opened.
 */
#pragma once

#include "core/project/lesson.h"
#include "ui/document.h"

#include <gtk/gtk.h>

GtkWidget *ql_lesson_card_new(QlDocument *document);
/* The document already holds the lesson's project. */
void ql_lesson_card_show(GtkWidget *widget, const QlLesson *lesson);

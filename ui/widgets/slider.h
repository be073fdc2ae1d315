/* A slider and an entry for one value of the project. The project holds the value; these only show it. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

#define QL_TYPE_SLIDER (ql_slider_get_type())
G_DECLARE_FINAL_TYPE(QlSlider, ql_slider, QL, SLIDER, GtkBox)

/* `label` is the accessible name, and is shown above the slider if `captioned`. */
GtkWidget *ql_slider_new(QlDocument *document, QlKnob knob, const char *label, bool captioned);

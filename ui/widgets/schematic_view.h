/* The schematic: click selects, drag reorders, and the keyboard does both. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

#define QL_TYPE_SCHEMATIC_VIEW (ql_schematic_view_get_type())
G_DECLARE_FINAL_TYPE(QlSchematicView, ql_schematic_view, QL, SCHEMATIC_VIEW, GtkWidget)

GtkWidget *ql_schematic_view_new(QlDocument *document);

/* What can be done with a stage. */
GMenuModel *ql_stage_menu(guint id, QlSupply supply);

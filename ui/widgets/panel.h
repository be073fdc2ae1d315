/* A form that is built from the project, and built again when what it was built from changes. */
#pragma once

#include "ui/document.h"
#include "ui/widgets/form.h"

#define QL_TYPE_PANEL (ql_panel_get_type())
G_DECLARE_FINAL_TYPE(QlPanel, ql_panel, QL, PANEL, GtkBox)

typedef struct {
    /* Writes all that the layout depends on; values that sliders follow by themselves are not part of it. */
    void (*describe)(GString *shape, const QlProject *project, guint id);
    void (*build)(QlPanel *panel, const QlProject *project, guint id);
} QlPanelKind;

/* `id` is passed on, and is the stage or terminal that selecting the panel selects; 0 for none. */
GtkWidget *ql_panel_new(QlDocument *document, const QlPanelKind *kind, guint id);
QlDocument *ql_panel_document(QlPanel *self);
guint ql_panel_id(QlPanel *self);
GtkWidget *ql_panel_add(QlPanel *self, GtkWidget *child);

/* Changes a draft; the panel commits it. */
typedef void (*QlEdit)(QlProject *draft, guint id, int choice, int tag);

/* A reaction that makes one edit. It is valid until the panel is built again. */
QlReaction ql_panel_edit(QlPanel *self, QlEdit edit, int tag);

/* Adds a folded box, which stays open across rebuilds once opened, and returns its inside. */
GtkWidget *ql_panel_add_fold(QlPanel *self, const char *label);

/* Runs `build`, and gives the focus back to the new widget that has the name of the one that had it. */
void ql_rebuild_keeping_focus(GtkWidget *box, void (*build)(void *data), void *data);

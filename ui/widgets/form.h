/* Small parts that forms are built from. Every text is shown as it is, never as markup. */
#pragma once

#include "core/model/param.h"

#include <adwaita.h>

/* What a control calls when the user has chosen. `tag` tells the controls of one owner apart. */
typedef struct {
    void (*call)(int choice, void *owner, int tag);
    void *owner;
    int tag;
} QlReaction;

GtkWidget *ql_row(int spacing);
/* Its children share the width evenly. */
GtkWidget *ql_even_row(void);
GtkWidget *ql_column(int spacing);
/* These two return the child, or the widget. */
GtkWidget *ql_append(GtkWidget *box, GtkWidget *child);
GtkWidget *ql_styled(GtkWidget *widget, const char *css_class);
void ql_clear_box(GtkWidget *box);
/* NULL-terminated. */
void ql_add_controllers(GtkWidget *widget, GtkEventController *const *controllers);
void ql_close_on_escape(GtkWindow *window);
void ql_set_accessible_name(GtkWidget *widget, const char *name);

/* One line that takes the spare width and is shortened if it lacks room. */
GtkWidget *ql_label(const char *text);
/* Wrapped. */
GtkWidget *ql_paragraph(const char *text);
GtkWidget *ql_hint(const char *text);
/* Leaves the label alone if it already says this, which spares a layout. */
void ql_set_label(GtkWidget *label, const char *text);
/* A control under its caption, which also becomes its accessible name. */
GtkWidget *ql_captioned(const char *caption, GtkWidget *control);
GtkWidget *ql_scrolled(GtkWidget *child);
/* Two panes with a handle between them; `share` is the first one's part of the room. */
GtkWidget *ql_split(GtkOrientation orientation, GtkWidget *first, GtkWidget *second, double share);

GtkWidget *ql_icon_button(const char *icon, const char *tooltip);
GtkWidget *ql_menu_button(const char *icon, const char *tooltip);
/* Returns the button; a click calls with choice 0, or for a toggle with its new state. */
GtkWidget *ql_on_click(GtkWidget *button, QlReaction reaction);
GtkWidget *ql_icon_toggle(const char *icon, const char *tooltip, bool active, QlReaction reaction);
GtkWidget *ql_check(const char *label, bool active, QlReaction reaction);

/* `labels` is NULL-terminated. */
GtkWidget *ql_drop_down(const char *name, const char *const *labels, int chosen, QlReaction reaction);
GtkWidget *ql_button_row(const char *const *labels, int chosen, QlReaction reaction);

/* An entry for a value that lives at `value`; it calls when a valid new one has been typed. Empty gives the
 * initial value. */
GtkWidget *ql_value_entry(const QlParam *param, double *value, QlReaction reaction);
/* Marks an entry as wrong and says why, or clears the mark with NULL. */
void ql_entry_set_fault(GtkWidget *entry, const char *cause);

/* "no such file" becomes "No such file." */
char *ql_as_sentence(const char *message);

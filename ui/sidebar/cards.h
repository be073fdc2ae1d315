/* The cards of the sidebar, one per stage and one per end of the filter. */
#pragma once

#include "core/project/import.h"
#include "ui/widgets/panel.h"

extern const QlPanelKind ql_stage_card, ql_device_card, ql_state_card, ql_mains_card, ql_checks_card;

/* The drop-down for a value that is a choice. */
GtkWidget *ql_card_choice(QlPanel *card, QlKnob knob);
/* Adds a captioned slider to `box`, or a drop-down for a choice. */
void ql_card_add_value(QlPanel *card, GtkWidget *box, QlKnob knob);
/* A small button for an action that takes a string. */
GtkWidget *ql_action_button(const char *label, const char *action, const char *target);

/* Adds the row with a card's title, and returns it for buttons. */
GtkWidget *ql_card_add_title(QlPanel *card, const char *title);

/* A button that asks for a file and opens it in the import dialog with that role. `icon` may be NULL. */
GtkWidget *ql_import_button(const char *icon, const char *label, QlRole role);

/* A line that names a data file, for buttons to be added to. */
GtkWidget *ql_file_row(const char *name, const char *detail);

/* The branches and sources of a terminal, folded away. */
void ql_card_add_pi_network(QlPanel *card, const QlTerminal *terminal);
void ql_describe_terminal(GString *shape, const QlProject *project, guint id);

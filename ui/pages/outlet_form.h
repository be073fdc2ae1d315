#pragma once

#include "ui/widgets/panel.h"

/* Edits one junction or load of the wiring. */
extern const QlPanelKind ql_outlet_form;

/* A cable of the usual kind that leads to an empty junction. */
QlTerminal *ql_new_branch(void);

/* The further choices for one file of an import, as controls that write straight into it. */
#pragma once

#include "ui/import/import_table.h"

typedef struct {
    QlImport *import;
    const QlContents *contents;
    const QlProject *project;
    QlReaction changed; /* gets a QlImportChange */
} QlImportForm;

/* The part of the form for a waveform. */
void ql_import_form_add_capture(QlImportForm *form, GtkWidget *box);

/* The part for the wiring of a four-port or a model, with its picture. */
void ql_import_form_add_port_map(QlImportForm *form, GtkWidget *box);

/* `form` has to outlive the controls. */
void ql_import_form_build(QlImportForm *form, GtkWidget *box);

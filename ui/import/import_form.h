/* The choices of an import, as controls that write straight into it. */
#pragma once

#include "core/io/import.h"
#include "ui/widgets/form.h"

typedef enum {
    QL_CHANGE_VALUE, /* the preview is out of date */
    QL_CHANGE_SHAPE, /* the form too */
    QL_CHANGE_ROLE,  /* the choices have to be proposed anew */
} QlImportChange;

typedef struct {
    QlImport *import;
    const QlContents *contents;
    const QlProject *project;
    QlReaction changed; /* gets a QlImportChange */
} QlImportForm;

/* The part of the form for a waveform. */
void ql_import_form_add_capture(QlImportForm *form, GtkWidget *box);

/* `form` has to outlive the controls. */
void ql_import_form_build(QlImportForm *form, GtkWidget *box);

/* A row for each file of an import, with what a scan is of. Its controls write straight into the imports. */
#pragma once

#include "core/project/import_batch.h"
#include "ui/widgets/form.h"

typedef enum {
    QL_CHANGE_SETUP,   /* the result is out of date */
    QL_CHANGE_VALUE,   /* the file has to be read anew, too */
    QL_CHANGE_SHAPE,   /* and the controls built again */
    QL_CHANGE_ANSWER,  /* the controls, but not the reading */
    QL_CHANGE_ROLE,    /* the choices have to be proposed anew */
    QL_CHANGE_CHOSEN,  /* this file is the one whose details are shown */
    QL_CHANGE_REMOVED, /* it is to be left out */
} QlImportChange;

typedef struct {
    QlBatch *batch;
    guint chosen;
    bool describes_filter; /* the project has none, and the user has said that the product has one */
    QlReaction changed;    /* gets a QlImportChange, and the file's place as its tag */
} QlImportTable;

/* `table` has to outlive the controls. */
void ql_import_table_build(QlImportTable *table, GtkWidget *box);
/* Writes what the layout depends on beyond the user's own choices. */
void ql_import_table_describe(const QlImportTable *table, GString *shape);

/* Several files that come into a project together, or not at all. */
#pragma once

#include "core/project/import.h"

typedef struct {
    GFile *location;      /* may be NULL if there is a recipe */
    QlScanRecipe *recipe; /* the file, and how to read it; NULL until it is loaded */
    QlContents *contents; /* NULL, or read with other options: read again */
    QlImport *import;     /* NULL: propose one for `role` */
    QlRole role;
    /* What ql_batch_run() found. */
    bool is_proposed; /* the import is a new one */
    QlImported *imported;
    GError *error; /* the file could not be loaded */
} QlBatchFile;

typedef struct {
    QlProject *project;
    GPtrArray *files;     /* QlBatchFile */
    guint selection;      /* the id of the stage that a file with the role of a part is for; 0 for none */
    QlProject *result;    /* NULL unless every file went in */
    bool asks_for_filter; /* even a project without a filter does not say what its scans were taken with */
} QlBatch;

QlBatch *ql_batch_new(const QlProject *project);
void ql_batch_free(void *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlBatch, ql_batch_free)

/* `role` may be QL_ROLE_UNCHOSEN. A file that is in the batch already is not added again. */
void ql_batch_add_location(QlBatch *batch, GFile *location, QlRole role);
/* For text that is in no file, such as a pasted table. */
void ql_batch_add_text(QlBatch *batch, const char *name, const char *text);
/* Takes the import, of a file that the project has. */
void ql_batch_add_import(QlBatch *batch, QlImport *import);

static inline QlBatchFile *ql_batch_file(const QlBatch *batch, guint index)
{
    return batch->files->pdata[index];
}

/* What keeps that file out, borrowed; NULL if nothing does. */
static inline const GError *ql_batch_file_error(const QlBatchFile *file)
{
    return file->imported ? file->imported->error : file->error;
}

/* A new batch with the same choices and no results. */
QlBatch *ql_batch_copy(const QlBatch *batch);
/* Loads, proposes and applies whatever is still open, on a batch without results. */
void ql_batch_run(QlBatch *batch, QlProgress *progress);

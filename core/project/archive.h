/* The data files of a project: where they lie, and the copies that a saved project carries. */
#pragma once

#include "core/project/json.h"

typedef enum {
    QL_DATA_AS_SAVED,  /* a copy in the project wins, so that it opens as it was left */
    QL_DATA_FROM_DISK, /* a source file that can be read wins */
} QlDataChoice;

typedef struct QlArchive QlArchive;

/* `folder` is the project's, and may be NULL; `embedded` is its key of that name. */
QlArchive *ql_archive_new_for_reading(GFile *folder, QlValue embedded, QlDataChoice choice,
                                      QlProgress *progress);
QlArchive *ql_archive_new_for_writing(GFile *folder);
void ql_archive_free(QlArchive *archive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlArchive, ql_archive_free)

/* The format version of the project that is being read. */
void ql_archive_set_version(QlArchive *archive, int version);
int ql_archive_version(const QlArchive *archive);

/* For the long work that a file may lead to. */
QlProgress *ql_archive_progress(const QlArchive *archive);

/* The file that a "file" key names. It belongs to the archive. */
const QlFile *ql_archive_get(QlArchive *archive, QlValue name, GError **error);

/* Writes a "file" key, and remembers to embed the file. */
void ql_archive_put(QlArchive *archive, JsonBuilder *builder, const char *key, const QlFile *file);
/* Writes the "embedded" key. */
void ql_archive_embed(const QlArchive *archive, JsonBuilder *builder);

/* True if the source can be read and differs from these bytes. */
bool ql_file_has_changed(const QlFile *file);

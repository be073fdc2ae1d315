/* NAME.quietline. docs/project-file.md describes the format. */
#pragma once

#include "core/model/project.h"
#include "core/project/archive.h"

#define QL_PROJECT_VERSION 2

/* The result has passed ql_project_validate(). */
QlProject *ql_project_parse(const QlFile *file, QlDataChoice choice, QlProgress *progress, GError **error);
/* The same for a project that is a value in `file`. */
QlProject *ql_project_from_value(QlValue root, const QlFile *file, QlDataChoice choice, QlProgress *progress,
                                 GError **error);
QlProject *ql_project_load(GFile *location, QlDataChoice choice, GError **error);

/* Paths are written relative to `folder`, or whole if it is NULL. */
char *ql_project_serialise(const QlProject *project, GFile *folder);
bool ql_project_save(const QlProject *project, GFile *location, GError **error);

/* The same project with each data file read again from its source, where that still exists. */
QlProject *ql_project_reload(const QlProject *project, GError **error);
/* The paths of the data files whose source differs from the project's copy. */
GPtrArray *ql_project_changed_files(const QlProject *project);
/* A new array with a sentence on each of them. */
GPtrArray *ql_project_source_notes(const QlProject *project);
/* A new array of the paths of the files that opening it read from outside its folder. */
GPtrArray *ql_project_outside_files(const QlProject *project);

/* Catalogues: makers' SPICE libraries, Touchstone files, tables of parts, and folders of these. */
#pragma once

#include "core/model/library.h"

/*
 * Each gives a new library, whose faults list what could not be read; or NULL with an error, if nothing could.
 * `progress` may be NULL.
 */
QlLibrary *ql_library_read(const QlFile *file, GError **error);
/* A file, or a folder with those below it. A library.csv that lists parts stands for its folder. */
QlLibrary *ql_library_load(GFile *location, QlProgress *progress, GError **error);

/* Whether it is a folder, a SPICE library or a table of parts, rather than a measurement. */
bool ql_is_catalogue(GFile *location);

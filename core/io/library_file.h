/* A library of parts: a CSV table, or a folder of measured parts with or without a library.csv. */
#pragma once

#include "core/design/library.h"

QlLibrary *ql_library_read(const QlFile *file, GError **error);
QlLibrary *ql_library_load(GFile *location, GError **error);

/* Writing files without losing any. */
#pragma once

#include "core/model/file.h"

/*
 * Replaces the file so that it is either whole or untouched, and keeps its mode, its owner and its links. One
 * that is write-protected is refused.
 */
bool ql_file_replace(GFile *location, const char *contents, size_t length, GError **error);

/*
 * Fails if the location holds one of the `inputs` (QlFile; may be NULL), or if writing there would put a
 * project in the place of another kind of file, or the other way round.
 */
bool ql_check_output(GFile *location, bool is_project, const GPtrArray *inputs, GError **error);

bool ql_location_holds_project(GFile *location);

/* A new text that differs whenever the contents do. */
char *ql_bytes_stamp(GBytes *bytes);

/* What the name and the header of a scan suggest. The user sees each of these before it counts. */
#pragma once

#include "core/io/table/spectrum.h"

/* Gives each QlPick the line and the detector that the file's name has, where its column names none. */
void ql_picks_follow_name(GArray *picks, const char *file_name);

/* "230 V, full load" for psu_230V_fullload_L.csv. `heading` holds the words above the table, and may be NULL.
 * The caller frees the result, which is NULL if neither names an operating point. */
char *ql_state_from_name(const char *file_name, const char *heading);

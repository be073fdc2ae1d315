/* The text of a table, whatever kind of file it lies in. */
#pragma once

#include "core/model/file.h"

/*
 * A new text: that of a plain file, of a workbook's sheet, or of a simulator's results against frequency.
 * `sheet` may be empty if only one holds a table, which `notes` (may be NULL) then name.
 */
GString *ql_table_text(const QlFile *file, const char *sheet, GPtrArray *notes, GError **error);
/* The sheets to choose from, as a new list that is empty for any other kind of file. */
GStrv ql_sheet_names(const QlFile *file);

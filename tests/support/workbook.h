#pragma once

#include "tests/support/support.h"

/* Writes an .xlsx or .ods file into the scratch folder, and returns its path. `sheets` holds a name and then
 * the rows, with tabs between the cells, for each; it ends with NULL. */
const char *write_workbook(const char *name, const char *const *sheets);

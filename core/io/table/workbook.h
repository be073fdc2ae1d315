/* The sheets of .xlsx and .ods files, as text. */
#pragma once

#include "core/model/file.h"

#define QL_MAX_WORKBOOK_BYTES (256 << 20)

typedef struct {
    char *name;
    GString *text;         /* a line for each row, with tabs between its cells */
    bool has_table;        /* two rows, or one below titles, have several cells with a number among them */
    size_t uncomputed_row; /* the first with a formula whose value was not saved; else 0 */
} QlWorksheet;

/* By its first bytes, which are those of any ZIP archive. */
bool ql_is_workbook(const QlFile *file);
/* A new array of at least one QlWorksheet: those with a table, or else all that are not empty. NULL with an
 * error. */
GPtrArray *ql_workbook_read(const QlFile *file, GError **error);

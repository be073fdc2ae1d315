/* Which columns of a table hold frequencies, in what unit, and in what order. */
#pragma once

#include "core/io/table/settings.h"
#include "core/io/table/sheet.h"

typedef struct {
    double hz;
    size_t row, rank; /* the rank orders the rows of one frequency */
} QlOrderedRow;

/*
 * Marks them in `is_frequency`, which like `roles` has an entry for each column of the block at `where`. A
 * value column belongs to the one before it, or else to the first. Fails if there is none.
 */
bool ql_find_frequency_columns(const QlFile *file, QlWhere where, const QlColumnRole *roles, bool *is_frequency,
                               GError **error);

/*
 * A new array of QlOrderedRow: the rows of `column` that have a frequency, rising. `unit` is the user's choice,
 * or empty. What had to be assumed goes to the sheet's notes.
 */
GArray *ql_order_rows(const QlSheet *sheet, QlWhere where, const QlColumn *column, const char *unit,
                      GError **error);

/* Finds how a text is laid out as a table, from a sample of its lines. */
#pragma once

#include "core/io/table/cell.h"
#include "core/model/file.h"

typedef struct {
    char separator;
    int least_numbers;          /* in a row of data: 2, or 1 for a bare column */
    bool solid[QL_MAX_COLUMNS]; /* columns that hold a number in most rows */
    char decimal_mark[QL_MAX_COLUMNS];
    bool has_decimal_points;
} QlLayout;

bool ql_layout_detect(const GString *text, const char *path, QlDecimalMark decimal, QlLayout *layout,
                      GError **error);

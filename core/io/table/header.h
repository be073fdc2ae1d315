/* Column titles, from the lines just above a table. */
#pragma once

#include "core/io/table/layout.h"

/* Group names, titles and units. */
enum {
    QL_HEADER_ROWS = 3
};

/* `lines` run upwards from `first_row` of the data, which are `width` cells wide. A new array of texts, which
 * is empty if they hold no header. */
GPtrArray *ql_header_titles(const QlSlice lines[QL_HEADER_ROWS], QlSlice first_row, const QlLayout *layout,
                            int width);

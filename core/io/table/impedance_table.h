/* Impedances against frequency, as tables. */
#pragma once

#include "core/io/table/sheet.h"
#include "core/model/part.h"

/* Whether the titles or units of a table say that it holds an impedance. */
bool ql_sheet_is_impedance(const QlSheet *sheet);
/* A new array of the borrowed QlSeries that the impedance is read from; empty if that is open. */
GPtrArray *ql_impedance_series(const QlSheet *sheet, const QlTableOptions *options);
/* Gives the part the impedance in its file, read with its options. */
bool ql_impedance_table_read(QlPart *part, GError **error);

/* The user's own limit lines: a frequency and one level per detector in each row. */
#pragma once

#include "core/io/table/sheet.h"
#include "core/model/limit.h"

/*
 * Rows are joined by straight lines against log frequency. A repeated frequency makes a step, an empty cell a
 * gap. `detector` is for a column whose title names none.
 */
QlLimit *ql_limit_read(const QlFile *file, const QlTableOptions *options, QlDetector detector, GError **error);
/* A new array of the borrowed QlSeries that a limit is read from. */
GPtrArray *ql_limit_series(const QlSheet *sheet);

/* What the lines above a table say about it. These few rules are all that tells one instrument from another. */
#pragma once

#include "core/io/table/table.h"
#include "core/model/trace.h"

/* A place in a table: the `column`th value column of a block, which is the `series`th of the whole file. */
typedef struct {
    const GPtrArray *blocks;
    guint block;
    int column, series;
} QlWhere;

/* The nearest statement of a unit of one of `quantities`; NULL if there is none. */
const QlUnit *ql_settings_unit(QlWhere where, QlQuantity quantities);

/* The words that name the column's detector, for ql_words_have(); NULL if there are none. */
char *ql_settings_detector_words(QlWhere where);

/* Whether the settings name a sweep with a peak detector, which keeps the highest level between two points. A
 * receiver's stepped scan does not. */
bool ql_settings_hold_peaks(QlWhere where);

/* The widest resolution bandwidth that is stated; 0 if there is none. */
double ql_settings_rbw_hz(QlWhere where);

/* The cells of the nearest line whose first cell has one of these words; NULL if there is none. */
const char *const *ql_settings_find(QlWhere where, const char *candidates);

QlDetector ql_detector_in_words(const char *words);
QlLine ql_line_in_words(const char *words);
/* The line that a heading above the block names, as in "Phase: L1" or "Neutral". */
QlLine ql_settings_line(const QlBlock *block);

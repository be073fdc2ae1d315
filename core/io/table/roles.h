/*
 * What each column of a table is. The evidence is ranked: what the user said (which the readers apply), the
 * column's own title and unit, its numbers, and last the lines above the table.
 */
#pragma once

#include "core/io/table/table.h"
#include "core/model/trace.h"

typedef enum {
    QL_COLUMN_VALUE, /* a level, an impedance or a signal */
    QL_COLUMN_FREQUENCY,
    QL_COLUMN_TIME,
    QL_COLUMN_PHASE,
    QL_COLUMN_REAL,
    QL_COLUMN_IMAGINARY,
    QL_COLUMN_CORRECTION,
    QL_COLUMN_LIMIT,
    QL_COLUMN_MARGIN,
    QL_COLUMN_UNCORRECTED,
    QL_COLUMN_COUNTER,
    QL_COLUMN_SETTING,
    QL_COLUMN_EMPTY,
    QL_COLUMN_TEXT,
    QL_COLUMN_LABELS,  /* the line or the detector of each row */
    QL_COLUMN_BY_ROWS, /* levels that those sort into traces */
} QlColumnRole;

/* Translated and borrowed, such as "a margin". */
const char *ql_column_role_name(QlColumnRole role);

/* By its own title and unit alone. */
QlColumnRole ql_column_role_by_title(const QlColumn *column);
/* By that and by the numbers, for each column of the block; a new array. */
QlColumnRole *ql_column_roles(const QlBlock *block);
/* Adds the block's corrections to each raw reading that has no corrected column beside it. */
void ql_complete_raw_readings(const QlBlock *block, const QlColumnRole *roles);
/* Whether it counts the rows, as its title or its numbers show. */
bool ql_column_counts_rows(const QlColumn *column, size_t rows);

bool ql_words_name_a_limit(const char *words);
bool ql_words_name_an_impedance(const char *words);
/* The unit that a simulator's name for a trace implies, such as V(out) or V(in)/I(I1); else NULL. */
const QlUnit *ql_simulated_unit(const char *title, bool in_decibels);

/* If the column names the line, or the detector, of each row: a new array of those by row. Else NULL. */
QlLine *ql_text_column_lines(const QlTextColumn *column);
QlDetector *ql_text_column_detectors(const QlTextColumn *column);

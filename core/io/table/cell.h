/* Lines, cells and numbers of delimited text. */
#pragma once

#include "core/io/table/unit.h"

#define QL_MAX_COLUMNS 256

typedef struct {
    const char *start;
    size_t length;
} QlSlice;

typedef struct {
    const char *at, *end;
    size_t number; /* of the line last taken, from 1 */
    size_t next_number;
} QlLines;

QlLines ql_lines(const char *text, size_t length);
/* A line break inside a quoted cell does not end the line. */
bool ql_lines_next(QlLines *lines, QlSlice *line);

typedef struct {
    int count; /* without empty cells at the end */
    bool overflow;
    QlSlice at[QL_MAX_COLUMNS];
    guint8 origin[QL_MAX_COLUMNS]; /* the column of the header: a "(dB,degrees)" cell becomes two */
} QlCells;

/* Cells come trimmed and without their quotes. A `separator` of ' ' stands for any run of blanks. */
void ql_cells_split(QlSlice line, char separator, QlCells *cells);

typedef enum {
    QL_CELL_BLANK, /* also "---", "NaN", "#N/A" and the like */
    QL_CELL_NUMBER,
    QL_CELL_TEXT,
} QlCellKind;

/*
 * Reads a number with `decimal_mark`; the other mark, a space or an apostrophe may group thousands. A unit
 * may follow: frequencies and times are then returned in Hz and s.
 */
QlCellKind ql_cell_read(QlSlice cell, char decimal_mark, double *value, const QlUnit **unit);

/* "#REF!", "#DIV/0!", "#NAME?" and their translations: text that stands for a lost number, and no comment. */
bool ql_cell_is_formula_error(QlSlice cell);

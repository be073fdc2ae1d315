/* The tolerant table reader: finds the runs of numbers in a text, with the titles and notes above each. */
#pragma once

#include "core/io/table/unit.h"
#include "core/model/file.h"

typedef struct {
    char *title;        /* "" without a header */
    const QlUnit *unit; /* written in the cells, or in a column beside them; else NULL */
    double *values;     /* NAN for an empty cell */
    size_t filled;
    bool is_second_half; /* of a complex cell */
    bool is_completed;   /* the table's own corrections were added to it */
} QlColumn;

/* A column of words. */
typedef struct {
    char *title;
    GPtrArray *words; /* its different cells; NULL if there are too many */
    GByteArray *rows; /* by row: a place in `words` */
} QlTextColumn;

typedef struct {
    GPtrArray *preamble; /* the lines since the previous block, each a GStrv of cells */
    GPtrArray *columns;  /* QlColumn; only those that hold numbers */
    GPtrArray *texts;    /* QlTextColumn */
    size_t rows;
    GArray *lines;     /* guint32: the line number of each row */
    GPtrArray *margin; /* lines of text beside the first rows, each a GStrv */
    char separator;
} QlBlock;

/* An array of QlBlock, at least one. Text after the last block is dropped. */
GPtrArray *ql_table_read(const QlFile *file, const QlTableOptions *options, size_t most_rows, GPtrArray *notes,
                         GError **error);

/* Borrowed. */
static inline QlColumn *ql_block_column(const QlBlock *block, guint index)
{
    return block->columns->pdata[index];
}

static inline size_t ql_block_line(const QlBlock *block, size_t row)
{
    return g_array_index(block->lines, guint32, row);
}

/* The unit that a column's cells or title state, if it is one of `quantities`. */
const QlUnit *ql_column_unit(const QlColumn *column, QlQuantity quantities);
/* See ql_words_have(). */
bool ql_column_has_word(const QlColumn *column, const char *candidates);

void ql_text_column_add(QlTextColumn *column, const char *cell, size_t length);

/* Whether `later` has the same columns, so that it could go on from `earlier`. */
bool ql_blocks_match(const QlBlock *earlier, const QlBlock *later);
/* Appends the block after `index` to the one there. */
void ql_table_join(GPtrArray *blocks, guint index);

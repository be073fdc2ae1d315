/* The option line and the keywords of a Touchstone file. Private to its reader. */
#pragma once

#include "core/io/touchstone/touchstone.h"

typedef enum {
    QL_MATRIX_FULL,
    QL_MATRIX_LOWER,
    QL_MATRIX_UPPER,
} QlMatrixShape;

typedef enum {
    QL_PLACE_HEADER,
    QL_PLACE_REFERENCE,
    QL_PLACE_MODE_ORDER,
    QL_PLACE_INFORMATION,
    QL_PLACE_DATA,
    QL_PLACE_NOISE,
    QL_PLACE_END,
} QlTouchstonePlace;

typedef struct {
    const char *path;
    size_t line;
    QlTouchstonePlace place;
    int version;
    bool has_options, has_order;
    double hz_per_unit;
    QlPairFormat format;
    QlParameterForm form; /* its `ports` is 0 until known */
    int references, roles;
    bool by_rows; /* a two-port has S12 before S21 */
    QlMatrixShape shape;
    gint64 promised_points;
} QlTouchstoneHeader;

QlTouchstoneHeader ql_touchstone_header(const char *path);

/* `text` follows the '#'. */
bool ql_touchstone_read_options(QlTouchstoneHeader *header, const char *text, GError **error);
/* `text` starts with '['. */
bool ql_touchstone_read_keyword(QlTouchstoneHeader *header, const char *text, GError **error);
/* More of a [Reference] or [Mixed-Mode Order] list. */
bool ql_touchstone_read_list(QlTouchstoneHeader *header, const char *text, GError **error);
/* Checks what has to be known before the data, and fills in the defaults. */
bool ql_touchstone_complete(QlTouchstoneHeader *header, GError **error);

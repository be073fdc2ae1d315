/* Touchstone 1.0 to 2.1. */
#pragma once

#include "core/model/file.h"
#include "core/network/convert.h"

/* By its name, or else by its first line that is not a comment. */
bool ql_touchstone_recognise(const QlFile *file);

QlNetwork *ql_touchstone_read(const QlFile *file, GError **error);

typedef enum {
    QL_PAIR_RI,
    QL_PAIR_MA,
    QL_PAIR_DB,
} QlPairFormat;

/* As in the option line, by value; NULL-terminated. */
extern const char *const ql_parameter_keys[];
extern const char *const ql_pair_format_keys[];

typedef struct {
    int version; /* 1 or 2; references per port and mixed modes need 2 */
    QlPairFormat format;
    QlParameterForm form;
    const char *comment; /* may be NULL */
} QlTouchstoneStyle;

/* Version 1, S-parameters as real and imaginary part, 50 ohm. */
QlTouchstoneStyle ql_touchstone_style(int ports);
char *ql_touchstone_write(const QlNetwork *network, const QlTouchstoneStyle *style, GError **error);

/* A data file as it was when read. A saved project carries these bytes. */
#pragma once

#include "core/base.h"

#include <gio/gio.h>

typedef struct {
    GFile *location; /* NULL for data that the program made */
    char *name;      /* the base name, for labels */
    char *path;      /* for messages */
    GBytes *bytes;
    bool is_lost; /* it was to be read again, but its source is gone; these are the bytes of the saved copy */
    bool is_outside; /* a project had it read from outside its own folder */
} QlFile;

QL_DECLARE_SHARED(QlFile, ql_file)

QlFile *ql_file_new(GFile *location, GBytes *bytes);
QlFile *ql_file_new_from_text(const char *name, const char *text);

typedef enum {
    QL_DECIMAL_DETECT,
    QL_DECIMAL_POINT,
    QL_DECIMAL_COMMA,
} QlDecimalMark;

extern const char *const ql_decimal_mark_keys[];

/* What the user says where a table is silent. Empty strings leave it to the file. */
typedef struct {
    char unit[16];
    char frequency_unit[16];
    QlDecimalMark decimal;
    char sheet[128];  /* of a workbook */
    char column[128]; /* the title or the number of the one column that is wanted */
    bool takes_first; /* as version 1 did, where several columns could be meant */
} QlTableOptions;

/* A figure as a file. */
#pragma once

#include "ui/plot/drawing/figure.h"

typedef enum {
    QL_FORMAT_PNG,
    QL_FORMAT_SVG,
    QL_FORMAT_PDF,
    QL_FORMAT_CSV,
} QlFormat;

/* Also the endings of the file names. */
extern const char *const ql_format_keys[];

/* -1 for a name with none of these endings. */
int ql_format_of_name(const char *name);

/* With its title. A PNG has twice as many pixels each way; CSV holds the curves that are shown, one row per
 * point. */
GBytes *ql_figure_save(const QlFigure *figure, const QlView *view, const QlTheme *theme, QlFormat format,
                       int width, int height);

/* Draws the title above the figure, inside `place`. */
void ql_draw_titled_figure(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme,
                           QlRect place);

/* A cairo_write_func_t for a GByteArray. */
cairo_status_t ql_append_to_bytes(void *bytes, const unsigned char *data, unsigned length);

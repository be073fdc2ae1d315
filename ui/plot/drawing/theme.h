/* Colours, sizes and text for everything that is drawn. One ink means one thing everywhere. */
#pragma once

#include "core/model/trace.h"

#include <cairo.h>

typedef enum {
    QL_INK_L,
    QL_INK_N,
    QL_INK_CM,
    QL_INK_DM,
    QL_INK_CONVERSION,
    QL_INK_ACROSS, /* between L and N */
    QL_INK_PEAK,   /* and its limit; the other detectors follow in their order */
    QL_INK_QP,
    QL_INK_AVG,
    QL_INK_LIMIT,
    QL_INK_MEASURED,
    QL_INK_FAINT,
    QL_INK_PASS,
    QL_INK_OPEN,
    QL_INK_ACCENT,
    QL_INK_TEXT,
    QL_INK_DIM_TEXT,
    QL_INK_GRID,
    QL_INK_PAPER,
    QL_INK_COUNT,
} QlInk;

typedef struct {
    bool dark;
    double scale; /* of type and lines: 1, or more for a projector */
} QlTheme;

typedef struct {
    double red, green, blue;
} QlColour;

QlColour ql_theme_colour(const QlTheme *theme, QlInk ink);
static inline QlColour ql_mix_colours(QlColour a, QlColour b, double share)
{
    return (QlColour){.red = a.red + (b.red - a.red) * share,
                      .green = a.green + (b.green - a.green) * share,
                      .blue = a.blue + (b.blue - a.blue) * share};
}

void ql_set_ink(cairo_t *cr, const QlTheme *theme, QlInk ink, double alpha);

static inline QlInk ql_line_ink(QlLine line)
{
    return line == QL_LINE_UNSTATED ? QL_INK_MEASURED : (QlInk)(QL_INK_L + line);
}

typedef struct {
    double x, y, width, height;
} QlRect;

static inline bool ql_rect_contains(QlRect rect, double x, double y)
{
    return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

void ql_rounded_rectangle(cairo_t *cr, QlRect rect, double radius);

typedef struct {
    double size_px;
    double align;      /* 0 starts at x, 0.5 centres, 1 ends there */
    double most_width; /* 0 for any; longer text is shortened, or wrapped */
    bool bold, wrap;
    bool subscripts; /* "Z_CM": only for the program's own labels */
} QlType;

/* Draws plain text with the current source, centred on `y` (or below it, if wrapped), and returns its size. */
QlRect ql_draw_text(cairo_t *cr, const char *text, double x, double y, QlType type);
QlRect ql_measure_text(cairo_t *cr, const char *text, QlType type);

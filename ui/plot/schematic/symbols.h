/* Circuit symbols. Each is drawn with the current source and line width along a wire from one point to another.
 */
#pragma once

#include "core/model/section.h"
#include "ui/plot/drawing/theme.h"

typedef struct {
    double x, y;
} QlPoint;

void ql_draw_wire(cairo_t *cr, QlPoint from, QlPoint to);
void ql_draw_junction(cairo_t *cr, QlPoint at);
/* Hangs below `at`. */
void ql_draw_earth(cairo_t *cr, QlPoint at);

typedef enum {
    QL_SYMBOL_RESISTOR,
    QL_SYMBOL_CAPACITOR,
    QL_SYMBOL_INDUCTOR, /* the turns bulge to the left of the direction of the wire */
    QL_SYMBOL_IMPEDANCE,
    QL_SYMBOL_SOURCE,
} QlSymbol;

void ql_draw_symbol(cairo_t *cr, QlSymbol symbol, QlPoint from, QlPoint to);

/* A section between the L wire (the top of `place`) and the N wire (its bottom). */
void ql_draw_section(cairo_t *cr, const QlSection *section, QlRect place, const QlTheme *theme);
/* A box with the names of its pins: device L and N on the left, mains L and N on the right. */
void ql_draw_wiring_box(cairo_t *cr, QlRect place, const char *const corners[4]);

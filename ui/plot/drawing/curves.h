/* Draws curves of any length in a time that depends on the pixels, without ever hiding a peak. */
#pragma once

#include "ui/plot/drawing/frame.h"

void ql_set_pen(cairo_t *cr, const QlTheme *theme, QlPen pen);

/* Those curves that are shown and whose `moves` equals `moving`. */
void ql_curves_draw(cairo_t *cr, const QlFrame *frame, bool moving);

/* The top that `box` has once it is lifted off the highest point of each shown curve within its width. */
double ql_curves_clear_above(const QlFrame *frame, QlRect box);

/* The curve's value at `x`; of several points within a pixel of it, the highest. NAN if there is none. */
double ql_curve_read(const QlCurve *curve, const QlFrame *frame, double x);

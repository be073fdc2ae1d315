/* Draws a figure on any Cairo context, in layers that a caller may keep apart. */
#pragma once

#include "ui/plot/drawing/frame.h"

/* Places the figure. `legend`, if not NULL, receives a QlRect per switch. The area is empty if there is no
 * room. */
QlFrame ql_frame_new(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme,
                     double width, double height, GArray *legend);

/* Paper, legend, axes, zones and the curves that stay. */
void ql_draw_background(cairo_t *cr, const QlFrame *frame);
/* The curves that move, and the markers. */
void ql_draw_foreground(cairo_t *cr, const QlFrame *frame);
/* A line at `x` with the value of each curve there. */
void ql_draw_cursor(cairo_t *cr, const QlFrame *frame, double x);

/* Both layers, at the origin. */
void ql_draw_figure(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme, double width,
                    double height);

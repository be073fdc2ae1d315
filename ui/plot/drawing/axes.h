/* Grid, frame and labels. Not by PLplot, whose streams and text take too long for a zoom to follow the hand. */
#pragma once

#include "ui/plot/drawing/frame.h"

/* Over an image, the grid is left out. */
void ql_axes_draw(cairo_t *cr, const QlFrame *frame);

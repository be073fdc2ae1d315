/* Images and their contours, drawn by PLplot. Only one thread may call these. */
#pragma once

#include "ui/plot/drawing/frame.h"

/* Without its Cairo driver, PLplot would ask for another on standard input. */
bool ql_map_check_driver(GError **error);

void ql_map_draw(cairo_t *cr, const QlFrame *frame);

/* The colour of an image at `fraction` of its range. */
QlColour ql_image_colour(const QlImage *image, const QlTheme *theme, double fraction);

/* A shape as a row of thin upright strips, each with a top and a bottom. A strip with top > bottom is empty. */
#pragma once

#include "ui/plot/drawing/theme.h"

typedef struct {
    double left, width; /* of the first strip, and of each */
    int count;
    float *top, *bottom;
} QlStrips;

QlStrips ql_strips(double left, double width, int count);
void ql_strips_clear(QlStrips *strips);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlStrips, ql_strips_clear)

void ql_strips_empty(QlStrips *strips);

/* The shape that a round pen of that radius leaves when it follows `line`. */
void ql_strips_thicken(const QlStrips *line, double radius, QlStrips *shape);

void ql_strips_fill(cairo_t *cr, const QlStrips *strips, QlRect clip, QlColour colour, double alpha);

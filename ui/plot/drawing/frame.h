/* A figure placed on a surface: the map between values and pixels. */
#pragma once

#include "ui/plot/drawing/figure.h"

typedef struct {
    const QlFigure *figure;
    const QlView *view;
    const QlTheme *theme;
    double width, height;
    QlRect area; /* inside the axes */
} QlFrame;

/* From 0 at the low end of the range to 1 at the high end. */
static inline double ql_range_fraction(QlRange range, bool logarithmic, double value)
{
    return logarithmic ? log(value / range.low) / log(range.high / range.low)
                       : (value - range.low) / (range.high - range.low);
}

static inline double ql_range_value(QlRange range, bool logarithmic, double fraction)
{
    return logarithmic ? range.low * pow(range.high / range.low, fraction)
                       : range.low + (range.high - range.low) * fraction;
}

static inline double ql_frame_x(const QlFrame *frame, double value)
{
    return frame->area.x +
           frame->area.width * ql_range_fraction(frame->view->x, frame->figure->x.logarithmic, value);
}

static inline double ql_frame_y(const QlFrame *frame, double value)
{
    return frame->area.y +
           frame->area.height * (1 - ql_range_fraction(frame->view->y, frame->figure->y.logarithmic, value));
}

static inline double ql_frame_x_value(const QlFrame *frame, double x)
{
    return ql_range_value(frame->view->x, frame->figure->x.logarithmic,
                          (x - frame->area.x) / frame->area.width);
}

static inline double ql_frame_y_value(const QlFrame *frame, double y)
{
    return ql_range_value(frame->view->y, frame->figure->y.logarithmic,
                          1 - (y - frame->area.y) / frame->area.height);
}

static inline double ql_frame_type_size(const QlFrame *frame)
{
    return 12 * frame->theme->scale;
}

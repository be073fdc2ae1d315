/* Renders a figure to pixels again and again, keeping the layer that a drag does not change. */
#pragma once

#include "ui/plot/drawing/draw.h"

typedef struct {
    QlFigure *figure;
    QlView view;
    QlTheme theme;
    QlFrame frame;  /* valid after ql_layers_render() */
    GArray *legend; /* QlRect per switch, likewise */
    cairo_surface_t *background;
    bool has_background, has_moved;
    cairo_surface_t *images[2]; /* the last two, which are used again once nobody else has them */
    bool is_current;            /* the first of them */
    double density;
} QlLayers;

void ql_layers_init(QlLayers *layers);
void ql_layers_clear(QlLayers *layers);

/* Takes the figure, which may be NULL. */
void ql_layers_set_figure(QlLayers *layers, QlFigure *figure);
void ql_layers_set_ranges(QlLayers *layers, QlRange x, QlRange y);
/* After a change of the theme or of a switch. */
void ql_layers_invalidate(QlLayers *layers);

/* An opaque image of the figure, with `density` pixels to each unit of width and height. Borrowed; it stays
 * as it is while someone holds a reference. The same image comes back for as long as nothing has changed. */
cairo_surface_t *ql_layers_render(QlLayers *layers, int width, int height, double density);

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
    int density;
} QlLayers;

void ql_layers_init(QlLayers *layers);
void ql_layers_clear(QlLayers *layers);

/* Takes the figure, which may be NULL. */
void ql_layers_set_figure(QlLayers *layers, QlFigure *figure);
void ql_layers_set_ranges(QlLayers *layers, QlRange x, QlRange y);
/* After a change of the theme or of a switch. */
void ql_layers_invalidate(QlLayers *layers);

/* A new opaque image of the figure, with `density` pixels to each unit of width and height. */
cairo_surface_t *ql_layers_render(QlLayers *layers, int width, int height, int density);

#include "ui/plot/drawing/layers.h"

void ql_layers_init(QlLayers *layers)
{
    *layers = (QlLayers){.theme.scale = 1, .legend = g_array_new(FALSE, FALSE, sizeof(QlRect))};
    layers->view.flipped = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

void ql_layers_clear(QlLayers *layers)
{
    ql_layers_set_figure(layers, NULL);
    g_array_unref(layers->legend);
    g_hash_table_unref(layers->view.flipped);
}

void ql_layers_invalidate(QlLayers *layers)
{
    g_clear_pointer(&layers->background, cairo_surface_destroy);
}

void ql_layers_set_figure(QlLayers *layers, QlFigure *figure)
{
    if (!figure || !layers->figure || !ql_figure_same_background(layers->figure, figure)) {
        ql_layers_invalidate(layers);
        g_array_set_size(layers->legend, 0);
    }
    ql_figure_free(layers->figure);
    layers->frame.figure = layers->figure = figure;
    if (!figure)
        layers->frame.area = (QlRect){0};
}

void ql_layers_set_ranges(QlLayers *layers, QlRange x, QlRange y)
{
    QlView *view = &layers->view;
    if (view->x.low != x.low || view->x.high != x.high || view->y.low != y.low || view->y.high != y.high)
        ql_layers_invalidate(layers);
    view->x = x;
    view->y = y;
}

static cairo_surface_t *new_image(int width, int height, int density)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width * density, height * density);
    cairo_surface_set_device_scale(image, density, density);
    return image;
}

cairo_surface_t *ql_layers_render(QlLayers *layers, int width, int height, int density)
{
    if (layers->frame.width != width || layers->frame.height != height || layers->density != density)
        ql_layers_invalidate(layers);
    if (!layers->background) {
        layers->density = density;
        layers->background = new_image(width, height, density);
        cairo_t *cr = cairo_create(layers->background);
        layers->frame = ql_frame_new(cr, layers->figure, &layers->view, &layers->theme, width, height,
                                     g_array_set_size(layers->legend, 0));
        ql_draw_background(cr, &layers->frame);
        cairo_destroy(cr);
        cairo_surface_flush(layers->background);
    }
    /* Not cairo_image_surface_create(), which would clear what the copy overwrites. */
    static const cairo_user_data_key_t pixels_key;
    int stride = cairo_image_surface_get_stride(layers->background);
    unsigned char *pixels =
        g_memdup2(cairo_image_surface_get_data(layers->background), (size_t)stride * height * density);
    cairo_surface_t *image = cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_RGB24, width * density,
                                                                 height * density, stride);
    cairo_surface_set_user_data(image, &pixels_key, pixels, g_free);
    cairo_surface_set_device_scale(image, density, density);

    cairo_t *cr = cairo_create(image);
    ql_draw_foreground(cr, &layers->frame);
    cairo_destroy(cr);
    cairo_surface_flush(image);
    return image;
}

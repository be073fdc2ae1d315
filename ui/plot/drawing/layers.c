#include "ui/plot/drawing/layers.h"

void ql_layers_init(QlLayers *layers)
{
    *layers = (QlLayers){.theme.scale = 1, .legend = g_array_new(FALSE, FALSE, sizeof(QlRect))};
    layers->view.flipped = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

void ql_layers_clear(QlLayers *layers)
{
    ql_layers_set_figure(layers, NULL);
    g_clear_pointer(&layers->background, cairo_surface_destroy);
    for (size_t i = 0; i < G_N_ELEMENTS(layers->images); i++)
        g_clear_pointer(&layers->images[i], cairo_surface_destroy);
    g_array_unref(layers->legend);
    g_hash_table_unref(layers->view.flipped);
}

void ql_layers_invalidate(QlLayers *layers)
{
    layers->has_background = layers->is_current = false;
}

static bool is_still(const QlFigure *figure)
{
    bool moves = figure->markers->len > 0;
    for (guint i = 0; i < figure->curves->len; i++)
        moves |= g_array_index(figure->curves, QlCurve, i).moves;
    return !moves;
}

void ql_layers_set_figure(QlLayers *layers, QlFigure *figure)
{
    if (!figure || !layers->figure || !ql_figure_same_background(layers->figure, figure)) {
        ql_layers_invalidate(layers);
        g_array_set_size(layers->legend, 0);
    }
    layers->is_current = layers->is_current && figure && is_still(figure) && is_still(layers->figure);
    ql_figure_free(layers->figure);
    layers->frame.figure = layers->figure = figure;
    if (!figure)
        layers->frame.area = (QlRect){0};
}

void ql_layers_set_ranges(QlLayers *layers, QlRange x, QlRange y)
{
    QlView *view = &layers->view;
    if (view->x.low != x.low || view->x.high != x.high || view->y.low != y.low || view->y.high != y.high) {
        ql_layers_invalidate(layers);
        layers->has_moved = true;
    }
    view->x = x;
    view->y = y;
}

/* Keeps the image if it fits and is free: fresh memory costs more than drawing on it. */
static void provide_image(cairo_surface_t **image, int width, int height, double density)
{
    int columns = (int)ceil(width * density), rows = (int)ceil(height * density);
    if (!*image || cairo_surface_get_reference_count(*image) > 1 ||
        cairo_image_surface_get_width(*image) != columns || cairo_image_surface_get_height(*image) != rows) {
        g_clear_pointer(image, cairo_surface_destroy);
        *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows);
    }
    cairo_surface_set_device_scale(*image, density, density);
}

static void copy_pixels(cairo_surface_t *to, cairo_surface_t *from)
{
    cairo_surface_flush(from);
    cairo_surface_flush(to);
    memcpy(cairo_image_surface_get_data(to), cairo_image_surface_get_data(from),
           (size_t)cairo_image_surface_get_stride(to) * cairo_image_surface_get_height(to));
    cairo_surface_mark_dirty(to);
}

cairo_surface_t *ql_layers_render(QlLayers *layers, int width, int height, double density)
{
    g_return_val_if_fail(layers && layers->figure && width > 0 && height > 0 && density > 0, NULL);
    if (layers->frame.width != width || layers->frame.height != height || layers->density != density)
        ql_layers_invalidate(layers);
    if (layers->is_current)
        return layers->images[0];

    cairo_surface_t *last = layers->images[0];
    if (last && cairo_surface_get_reference_count(last) > 1) {
        layers->images[0] = layers->images[1];
        layers->images[1] = last;
    }
    provide_image(&layers->images[0], width, height, layers->density = density);
    /* While the view moves, each background is seen once, and is not worth keeping. */
    if (!layers->has_background) {
        bool is_kept = !layers->has_moved;
        if (is_kept)
            provide_image(&layers->background, width, height, density);
        cairo_t *cr = cairo_create(is_kept ? layers->background : layers->images[0]);
        layers->frame = ql_frame_new(cr, layers->figure, &layers->view, &layers->theme, width, height,
                                     g_array_set_size(layers->legend, 0));
        ql_draw_background(cr, &layers->frame);
        cairo_destroy(cr);
        layers->has_background = is_kept;
    }
    if (layers->has_background)
        copy_pixels(layers->images[0], layers->background);

    cairo_t *cr = cairo_create(layers->images[0]);
    ql_draw_foreground(cr, &layers->frame);
    cairo_destroy(cr);
    cairo_surface_flush(layers->images[0]);
    layers->is_current = true;
    layers->has_moved = false;
    return layers->images[0];
}

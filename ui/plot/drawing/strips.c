#include "ui/plot/drawing/strips.h"

QlStrips ql_strips(double left, double width, int count)
{
    return (QlStrips){left, width, count, g_new(float, count), g_new(float, count)};
}

void ql_strips_clear(QlStrips *strips)
{
    g_free(strips->top);
    g_free(strips->bottom);
}

void ql_strips_empty(QlStrips *strips)
{
    for (int i = 0; i < strips->count; i++) {
        strips->top[i] = INFINITY;
        strips->bottom[i] = -INFINITY;
    }
}

void ql_strips_thicken(const QlStrips *line, double radius, QlStrips *shape)
{
    int across = MAX((int)lround(2 * radius / line->width), 1);
    ql_strips_empty(shape);
    for (int k = 0; k < across; k++) {
        int shift = k - across / 2;
        double from_centre = (2.0 * k + 1) / across - 1;
        float rise = (float)(radius * sqrt(1 - from_centre * from_centre));
        for (int i = MAX(0, -shift); i < MIN(line->count, line->count - shift); i++) {
            shape->top[i] = MIN(shape->top[i], line->top[i + shift] - rise);
            shape->bottom[i] = MAX(shape->bottom[i], line->bottom[i + shift] + rise);
        }
    }
}

/* One outline per unbroken run of strips: along the tops, and back along the bottoms. */
static void fill_as_path(cairo_t *cr, const QlStrips *strips, QlRect clip)
{
    double least = clip.y - 2, most = clip.y + clip.height + 2;
    for (int first = 0, last = 0; first < strips->count; first = last + 1) {
        for (last = first; last < strips->count && strips->top[last] <= strips->bottom[last];)
            last++;
        cairo_new_sub_path(cr);
        for (int i = first; i < last; i++)
            cairo_line_to(cr, strips->left + (i + 0.5) * strips->width, CLAMP(strips->top[i], least, most));
        for (int i = last - 1; i >= first; i--)
            cairo_line_to(cr, strips->left + (i + 0.5) * strips->width, CLAMP(strips->bottom[i], least, most));
        cairo_close_path(cr);
    }
    cairo_fill(cr);
}

/* `weight` runs from 0 to 256. Red and blue are mixed in one multiplication. */
static inline guint32 blend(guint32 below, guint32 colour, guint32 weight)
{
    guint32 red_blue = ((below & 0xff00ff) * (256 - weight) + (colour & 0xff00ff) * weight) >> 8 & 0xff00ff;
    guint32 green = ((below & 0xff00) * (256 - weight) + (colour & 0xff00) * weight) >> 8 & 0xff00;
    return 0xff000000 | red_blue | green;
}

typedef struct {
    guint32 *pixels; /* the first column of the shape, in row 0 */
    size_t stride;
    float scale, shift, least, most; /* from a height to a row, and the rows that may be touched */
    guint32 colour;
    float opacity; /* of one strip that covers a whole row, from 0 to 128 */
} Canvas;

static inline float overlap(float top, float bottom, float row)
{
    float covered = MIN(bottom, row + 1) - MAX(top, row);
    return MAX(covered, 0);
}

static void blend_columns(const Canvas *canvas, const QlStrips *strips)
{
    for (size_t column = 0; column < (size_t)strips->count / 2; column++) {
        float top[2], bottom[2];
        for (size_t k = 0; k < 2; k++) {
            top[k] = strips->top[2 * column + k] * canvas->scale + canvas->shift;
            bottom[k] = strips->bottom[2 * column + k] * canvas->scale + canvas->shift;
        }
        float from = MIN(top[0], top[1]), to = MAX(bottom[0], bottom[1]);
        from = MAX(from, canvas->least);
        to = MIN(to, canvas->most);
        if (!(from < to))
            continue;

        float full_from = MAX(top[0], top[1]), full_to = MIN(bottom[0], bottom[1]) - 1;
        guint32 *pixel = canvas->pixels + (size_t)from * canvas->stride + column,
                full = (guint32)(2 * canvas->opacity);
        for (int row = (int)from; (float)row < to; row++, pixel += canvas->stride) {
            float y = (float)row;
            guint32 weight = y >= full_from && y <= full_to
                                 ? full
                                 : (guint32)((overlap(top[0], bottom[0], y) + overlap(top[1], bottom[1], y)) *
                                             canvas->opacity);
            *pixel = blend(*pixel, canvas->colour, weight);
        }
    }
}

/* On an opaque image with two strips to a pixel, writing the pixels is many times faster than a path. */
static bool fill_as_pixels(cairo_t *cr, const QlStrips *strips, QlRect clip, QlColour colour, double alpha)
{
    cairo_surface_t *surface = cairo_get_group_target(cr);
    if (cairo_surface_get_type(surface) != CAIRO_SURFACE_TYPE_IMAGE ||
        cairo_image_surface_get_format(surface) != CAIRO_FORMAT_RGB24)
        return false;

    cairo_matrix_t matrix;
    double density, unused;
    cairo_get_matrix(cr, &matrix);
    cairo_surface_get_device_scale(surface, &density, &unused);
    double scale = matrix.yy * density, left = (strips->left * matrix.xx + matrix.x0) * density;
    if (fabs(2 * strips->width * scale - 1) > 1e-6 || left < 0 ||
        lround(left) + strips->count / 2 > cairo_image_surface_get_width(surface))
        return false;

    cairo_surface_flush(surface);
    double shift = matrix.y0 * density;
    Canvas canvas = {
        .pixels = (guint32 *)(void *)cairo_image_surface_get_data(surface) + lround(left),
        .stride = (size_t)cairo_image_surface_get_stride(surface) / 4,
        .scale = (float)scale,
        .shift = (float)shift,
        .least = (float)fmax(clip.y * scale + shift, 0),
        .most = (float)fmin((clip.y + clip.height) * scale + shift, cairo_image_surface_get_height(surface)),
        .colour = (guint32)(lround(255 * colour.red) << 16 | lround(255 * colour.green) << 8 |
                            lround(255 * colour.blue)),
        .opacity = (float)(128 * alpha),
    };
    blend_columns(&canvas, strips);
    cairo_surface_mark_dirty(surface);
    return true;
}

void ql_strips_fill(cairo_t *cr, const QlStrips *strips, QlRect clip, QlColour colour, double alpha)
{
    if (fill_as_pixels(cr, strips, clip, colour, alpha))
        return;
    cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, alpha);
    fill_as_path(cr, strips, clip);
}

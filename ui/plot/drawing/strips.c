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

static void widen(float *restrict top, float *restrict bottom, const float *restrict line_top,
                  const float *restrict line_bottom, int count, float rise)
{
    for (int i = 0; i < count; i++) {
        top[i] = MIN(line_top[i] - rise, top[i]);
        bottom[i] = MAX(line_bottom[i] + rise, bottom[i]);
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
        int first = MAX(0, -shift);
        widen(shape->top + first, shape->bottom + first, line->top + first + shift,
              line->bottom + first + shift, line->count - ABS(shift), rise);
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

/* Four neighbouring pixels of a row at a time. */
enum {
    LANES = 4
};

typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
typedef gint32 Pixels __attribute__((vector_size(LANES * sizeof(gint32))));
typedef guint16 Channels __attribute__((vector_size(LANES * sizeof(gint32))));

typedef struct {
    guint32 *pixels; /* the first column of the shape, in row 0 */
    size_t stride;
    float scale, shift, least, most; /* from a height to a row, and the rows that may be touched */
    gint32 colour;
    float opacity; /* of one strip that covers a whole row, from 0 to 128 */
} Canvas;

/* `weights` run from 0 to 256. Red and blue are mixed in one multiplication, and so are green and alpha. */
static inline void blend(guint32 *to, gint32 colour, Pixels weights)
{
    Channels below, ink = (Channels)((Pixels){0} + colour), weight = (Channels)(weights | weights << 16);
    memcpy(&below, to, sizeof below);
    Channels low = (below & 0xff) * (256 - weight) + (ink & 0xff) * weight,
             high = (below >> 8) * (256 - weight) + (ink >> 8) * weight, mixed = low >> 8 | (high & 0xff00);
    memcpy(to, &mixed, sizeof mixed);
}

static inline Floats overlap(Floats top, Floats bottom, float row)
{
    Floats covered;
    for (int i = 0; i < LANES; i++) {
        float length = MIN(bottom[i], row + 1) - MAX(top[i], row);
        covered[i] = MAX(length, 0);
    }
    return covered;
}

static void blend_group(const Canvas *canvas, const QlStrips *strips, size_t column)
{
    Floats top[2], bottom[2];
    float from = INFINITY, to = -INFINITY, full_from = -INFINITY, full_to = INFINITY;
    for (size_t k = 0; k < 2 * (size_t)LANES; k++) {
        bool exists = 2 * column + k < (size_t)strips->count;
        float upper = exists ? MAX(strips->top[2 * column + k] * canvas->scale + canvas->shift, canvas->least)
                             : INFINITY,
              lower = exists ? MIN(strips->bottom[2 * column + k] * canvas->scale + canvas->shift, canvas->most)
                             : -INFINITY;
        top[k % 2][k / 2] = upper;
        bottom[k % 2][k / 2] = lower;
        from = MIN(from, upper);
        to = MAX(to, lower);
        full_from = MAX(full_from, upper);
        full_to = MIN(full_to, lower - 1);
    }
    if (!(from < to))
        return;
    guint32 *pixel = canvas->pixels + (size_t)from * canvas->stride + column;
    Pixels full = (Pixels){0} + (gint32)(2 * canvas->opacity);
    for (int row = (int)from; (float)row < to; row++, pixel += canvas->stride) {
        float y = (float)row;
        blend(pixel, canvas->colour,
              y >= full_from && y <= full_to
                  ? full
                  : __builtin_convertvector((overlap(top[0], bottom[0], y) + overlap(top[1], bottom[1], y)) *
                                                canvas->opacity,
                                            Pixels));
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
        lround(left) + strips->count / 2 + LANES > cairo_image_surface_get_width(surface))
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
        .colour = (gint32)(guint32)(0xff000000 | lround(255 * colour.red) << 16 |
                                    lround(255 * colour.green) << 8 | lround(255 * colour.blue)),
        .opacity = (float)(128 * alpha),
    };
    for (size_t column = 0; column < (size_t)strips->count / 2; column += LANES)
        blend_group(&canvas, strips, column);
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

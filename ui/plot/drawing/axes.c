#include "ui/plot/drawing/axes.h"

#include "ui/plot/drawing/ticks.h"

/* On whole pixels of the surface, which keeps a hairline sharp and quick to fill. */
static void fill_line(cairo_t *cr, QlRect line, QlColour colour)
{
    double density, unused;
    cairo_surface_get_device_scale(cairo_get_target(cr), &density, &unused);
    cairo_set_source_rgb(cr, colour.red, colour.green, colour.blue);
    cairo_rectangle(cr, floor(line.x * density) / density, floor(line.y * density) / density,
                    round(line.width * density) / density, round(line.height * density) / density);
    cairo_fill(cr);
}

static void draw_ticks(cairo_t *cr, const QlFrame *frame, bool vertical_axis)
{
    const QlFigure *figure = frame->figure;
    QlRect area = frame->area;
    double size = ql_frame_type_size(frame);
    QlColour grid = ql_theme_colour(frame->theme, QL_INK_GRID),
             fine = ql_mix_colours(grid, ql_theme_colour(frame->theme, QL_INK_PAPER), 0.55);
    g_autoptr(GArray) ticks = vertical_axis ? ql_ticks(&figure->y, frame->view->y, area.height, 1.7 * size)
                                            : ql_ticks(&figure->x, frame->view->x, area.width, 3.4 * size);
    for (guint i = 0; i < ticks->len; i++) {
        const QlTick *tick = &g_array_index(ticks, QlTick, i);
        double at = vertical_axis ? ql_frame_y(frame, tick->value) : ql_frame_x(frame, tick->value);
        if (!figure->image.values)
            fill_line(cr,
                      vertical_axis ? (QlRect){.x = area.x, .y = at, .width = area.width, .height = 1}
                                    : (QlRect){.x = at, .y = area.y, .width = 1, .height = area.height},
                      tick->major ? grid : fine);
        if (!*tick->label.text)
            continue;

        ql_set_ink(cr, frame->theme, QL_INK_DIM_TEXT, 1);
        ql_draw_text(cr, tick->label.text, vertical_axis ? area.x - 0.45 * size : at,
                     vertical_axis ? at : area.y + area.height + 0.95 * size,
                     (QlType){.size_px = size, .align = vertical_axis ? 1 : 0.5});
    }
}

void ql_axes_draw(cairo_t *cr, const QlFrame *frame)
{
    g_return_if_fail(cr && frame);
    QlRect area = frame->area;
    QlColour colour = ql_mix_colours(ql_theme_colour(frame->theme, QL_INK_GRID),
                                     ql_theme_colour(frame->theme, QL_INK_DIM_TEXT), 0.45);
    draw_ticks(cr, frame, false);
    draw_ticks(cr, frame, true);
    for (int side = 0; side < 2; side++) {
        fill_line(cr,
                  (QlRect){.x = area.x, .y = area.y + side * area.height, .width = area.width + 1, .height = 1},
                  colour);
        fill_line(cr, (QlRect){.x = area.x + side * area.width, .y = area.y, .width = 1, .height = area.height},
                  colour);
    }
}

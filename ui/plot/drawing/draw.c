#include "ui/plot/drawing/draw.h"

#include "ui/plot/drawing/axes.h"
#include "ui/plot/drawing/curves.h"
#include "ui/plot/drawing/map.h"

enum {
    MOST_READOUT_ROWS = 14
};

/* Lengths in units of the type size. */
#define LEFT_MARGIN 3.7
#define ROW 1.55
#define SWATCH 1.5
#define GAP 0.4

static QlType legend_type(const QlFrame *frame, bool users_label)
{
    double size = ql_frame_type_size(frame);
    return (QlType){size, .most_width = 15 * size, .subscripts = !users_label};
}

/* Flows the entries into rows, and returns where they end. Those that would crowd out the plot are left to the
 * menu. */
static double place_legend(cairo_t *cr, const QlFrame *frame, GArray *places)
{
    double size = ql_frame_type_size(frame), left = round(LEFT_MARGIN * size), x = left + GAP * size, y = 0;
    for (guint i = 0; i < frame->figure->switches->len; i++) {
        const QlSwitch *entry = &g_array_index(frame->figure->switches, QlSwitch, i);
        double width = ql_measure_text(cr, entry->label, legend_type(frame, entry->users_label)).width +
                       (SWATCH + GAP + 0.9) * size;
        if (x + width - 0.5 * size > frame->width && i > 0) {
            if (y + 2 * ROW * size > 0.3 * frame->height)
                break;
            x = left + GAP * size;
            y += ROW * size;
        }
        QlRect place = {x, y, width, ROW * size};
        if (places)
            g_array_append_val(places, place);
        x += width;
    }
    return y + ROW * size;
}

QlFrame ql_frame_new(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme,
                     double width, double height, GArray *legend)
{
    QlFrame frame = {figure, view, theme, floor(width), floor(height)};
    double size = ql_frame_type_size(&frame);
    double left = round(LEFT_MARGIN * size), top = round(place_legend(cr, &frame, legend) + 0.45 * size);
    QlRect area = {left, top, frame.width - left - round(2.9 * size), frame.height - top - round(1.9 * size)};
    bool ranges_are_open = view->x.high > view->x.low && view->y.high > view->y.low;
    if (area.width >= 20 && area.height >= 20 && ranges_are_open)
        frame.area = area;
    return frame;
}

static void draw_swatch(cairo_t *cr, const QlFrame *frame, QlPen pen, double x, double y)
{
    pen.width = fmax(pen.width, 1.2) + 0.6;
    cairo_save(cr);
    ql_set_pen(cr, frame->theme, pen);
    cairo_move_to(cr, x, y);
    cairo_rel_line_to(cr, SWATCH * ql_frame_type_size(frame), 0);
    cairo_stroke(cr);
    cairo_restore(cr);
}

static void draw_legend(cairo_t *cr, const QlFrame *frame)
{
    double size = ql_frame_type_size(frame);
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(QlRect));
    place_legend(cr, frame, places);

    for (guint i = 0; i < places->len; i++) {
        const QlSwitch *entry = &g_array_index(frame->figure->switches, QlSwitch, i);
        QlRect place = g_array_index(places, QlRect, i);
        bool on = ql_switch_is_on(entry, frame->view);
        QlPen pen = entry->pen;
        pen.alpha = on ? fmax(pen.alpha, 0.5) : 0.2;
        draw_swatch(cr, frame, pen, place.x, round(place.y + place.height / 2));
        ql_set_ink(cr, frame->theme, QL_INK_TEXT, on ? 1 : 0.4);
        ql_draw_text(cr, entry->label, place.x + (SWATCH + GAP) * size, place.y + place.height / 2,
                     legend_type(frame, entry->users_label));
    }
}

static void draw_colour_scale(cairo_t *cr, const QlFrame *frame)
{
    enum {
        STEPS = 32
    };
    const QlImage *image = &frame->figure->image;
    double size = ql_frame_type_size(frame), right = frame->area.x + frame->area.width,
           y = frame->area.y - 1.2 * size, step = ceil(0.25 * size);
    QlAxisSpec axis = {.unit = image->unit};

    ql_set_ink(cr, frame->theme, QL_INK_DIM_TEXT, 1);
    double x = ql_draw_text(cr, ql_axis_format(&axis, image->range.high).text, right, y, (QlType){size, 1}).x -
               0.5 * size - STEPS * step;
    ql_draw_text(cr, ql_signed(image->range.low, 0).text + (image->range.low >= 0), x - 0.5 * size, y,
                 (QlType){size, 1});
    for (int i = 0; i < STEPS; i++) {
        QlColour colour = ql_image_colour(image, frame->theme, (i + 0.5) / STEPS);
        cairo_set_source_rgb(cr, colour.red, colour.green, colour.blue);
        cairo_rectangle(cr, round(x) + i * step, round(y - 0.35 * size), step, round(0.7 * size));
        cairo_fill(cr);
    }
}

static void draw_zones(cairo_t *cr, const QlFrame *frame)
{
    QlRect area = frame->area;
    QlType type = {ql_frame_type_size(frame), 0.5};
    for (guint i = 0; i < frame->figure->zones->len; i++) {
        const QlZone *zone = &g_array_index(frame->figure->zones, QlZone, i);
        double left = fmax(ql_frame_x(frame, zone->x.low), area.x),
               right = fmin(ql_frame_x(frame, zone->x.high), area.x + area.width);
        if (right <= left)
            continue;
        ql_set_ink(cr, frame->theme, zone->ink, right - left < 4 ? 0.5 : 0.13);
        cairo_rectangle(cr, left, area.y, fmax(right - left, 1), area.height);
        cairo_fill(cr);
        ql_set_ink(cr, frame->theme, zone->ink, 1);
        if (zone->label && ql_measure_text(cr, zone->label, type).width < right - left - 4)
            ql_draw_text(cr, zone->label, (left + right) / 2, area.y + type.size_px, type);
    }
}

void ql_draw_background(cairo_t *cr, const QlFrame *frame)
{
    const QlFigure *figure = frame->figure;
    QlRect area = frame->area;
    double size = ql_frame_type_size(frame);
    ql_set_ink(cr, frame->theme, QL_INK_PAPER, 1);
    cairo_rectangle(cr, 0, 0, frame->width + 1, frame->height + 1);
    cairo_fill(cr);
    if (area.width == 0)
        return;

    draw_legend(cr, frame);
    if (figure->image.values) {
        ql_map_draw(cr, frame);
        draw_colour_scale(cr, frame);
    }
    ql_axes_draw(cr, frame);
    draw_zones(cr, frame);
    ql_curves_draw(cr, frame, false);

    ql_set_ink(cr, frame->theme, QL_INK_DIM_TEXT, 1);
    ql_draw_text(cr, figure->y.unit, area.x - 0.45 * size, area.y - 1.22 * size,
                 (QlType){size, 1, .bold = true});
    ql_draw_text(cr, figure->x.unit, frame->width - 0.15 * size, area.y + area.height + 0.95 * size,
                 (QlType){size, 1, .bold = true});
    if (figure->message)
        ql_draw_text(cr, figure->message, area.x + area.width / 2,
                     area.y + area.height / 2 - (figure->offer ? 3.2 : 1) * size,
                     (QlType){1.1 * size, 0.5, 0.85 * area.width, .wrap = true});
}

static void draw_marker(cairo_t *cr, const QlFrame *frame, const QlMarker *marker)
{
    QlRect area = frame->area;
    double size = ql_frame_type_size(frame), x = ql_frame_x(frame, marker->x), y = ql_frame_y(frame, marker->y);
    if (!(x > area.x - 0.5 && x < area.x + area.width + 0.5 && y < area.y + area.height))
        return;
    y = fmax(y, area.y + 0.3 * size);

    ql_set_ink(cr, frame->theme, marker->ink, 1);
    cairo_set_line_width(cr, 1.5 * frame->theme->scale);
    cairo_arc(cr, x, y, 0.33 * size, 0, QL_TAU);
    cairo_stroke(cr);
    if (!marker->label)
        return;

    QlType type = {size, .bold = true};
    double width = ql_measure_text(cr, marker->label, type).width + 0.8 * size, height = 1.45 * size;
    QlRect tag = {CLAMP(x - width / 2, area.x + 2, area.x + area.width - width - 2), y - 0.65 * size - height,
                  width, height};
    tag.y = ql_curves_clear_above(frame, tag);
    if (tag.y < area.y) {
        /* Without room above the peak, it stands beside it. */
        tag.y = area.y + 2;
        tag.x = x + 0.65 * size + width < area.x + area.width ? x + 0.65 * size : x - 0.65 * size - width;
    } else {
        cairo_set_line_width(cr, frame->theme->scale);
        cairo_move_to(cr, x, y - 0.33 * size);
        cairo_line_to(cr, x, tag.y + height);
        cairo_stroke(cr);
    }
    ql_rounded_rectangle(cr, tag, 0.35 * size);
    cairo_fill(cr);
    ql_set_ink(cr, frame->theme, QL_INK_PAPER, 1);
    ql_draw_text(cr, marker->label, tag.x + 0.4 * size, tag.y + height / 2, type);
}

void ql_draw_foreground(cairo_t *cr, const QlFrame *frame)
{
    if (frame->area.width == 0)
        return;
    ql_curves_draw(cr, frame, true);
    for (guint i = frame->figure->markers->len; i-- > 0;)
        draw_marker(cr, frame, &g_array_index(frame->figure->markers, QlMarker, i));
}

typedef struct {
    const QlCurve *curve;
    double value;
} Reading;

static int take_readings(const QlFrame *frame, double x, Reading *readings)
{
    int count = 0,
        room = MIN((int)(frame->area.height / (1.25 * ql_frame_type_size(frame))) - 2, MOST_READOUT_ROWS);
    for (guint i = frame->figure->curves->len; i-- > 0 && count < room;) {
        const QlCurve *curve = &g_array_index(frame->figure->curves, QlCurve, i);
        double value = curve->label && ql_curve_is_shown(curve, frame->figure, frame->view)
                           ? ql_curve_read(curve, frame, x)
                           : NAN;
        if (value > QL_FLOOR_DB + 50)
            readings[count++] = (Reading){curve, value};
    }
    return count;
}

void ql_draw_cursor(cairo_t *cr, const QlFrame *frame, double x)
{
    QlRect area = frame->area;
    double size = ql_frame_type_size(frame), pixel = floor(ql_frame_x(frame, x)) + 0.5, row = 1.25 * size;
    if (area.width == 0 || !(pixel >= area.x && pixel <= area.x + area.width + 1))
        return;
    ql_set_ink(cr, frame->theme, QL_INK_TEXT, 0.55);
    cairo_rectangle(cr, pixel - 0.5, area.y, 1, area.height);
    cairo_fill(cr);

    Reading readings[MOST_READOUT_ROWS];
    int count = take_readings(frame, x, readings);
    double label_width = 0;
    for (int i = 0; i < count; i++)
        label_width = fmax(label_width, ql_measure_text(cr, readings[i].curve->label,
                                                        legend_type(frame, readings[i].curve->users_label))
                                            .width);

    QlRect box = {pixel + 0.7 * size, area.y + 0.3 * size,
                  count ? label_width + (SWATCH + 7.8) * size : 6.5 * size, (count + 1) * row + 0.5 * size};
    if (box.x + box.width > frame->width - 2)
        box.x = fmax(pixel - 0.7 * size - box.width, 2);
    ql_rounded_rectangle(cr, box, 0.4 * size);
    ql_set_ink(cr, frame->theme, QL_INK_PAPER, 0.92);
    cairo_fill_preserve(cr);
    ql_set_ink(cr, frame->theme, QL_INK_FAINT, 0.6);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);

    double left = box.x + 0.5 * size, y = box.y + 0.25 * size + row / 2;
    ql_set_ink(cr, frame->theme, QL_INK_TEXT, 1);
    ql_draw_text(cr, ql_axis_format(&frame->figure->x, x).text, left, y, (QlType){size, .bold = true});
    for (int i = 0; i < count; i++) {
        const QlCurve *curve = readings[i].curve;
        y += row;
        draw_swatch(cr, frame, curve->pen, left, round(y));
        ql_draw_text(cr, curve->label, left + (SWATCH + GAP) * size, y, legend_type(frame, curve->users_label));
        ql_draw_text(cr, ql_axis_format(&frame->figure->y, readings[i].value).text,
                     box.x + box.width - 0.5 * size, y, (QlType){size, 1});
    }
}

void ql_draw_figure(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme, double width,
                    double height)
{
    QlFrame frame = ql_frame_new(cr, figure, view, theme, width, height, NULL);
    ql_draw_background(cr, &frame);
    ql_draw_foreground(cr, &frame);
}

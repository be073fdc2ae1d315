#include "ui/plot/drawing/curves.h"

#include "ui/plot/drawing/strips.h"

/* Strips per device pixel; two give a slanted line smooth sides. */
enum {
    STRIPS_PER_PIXEL = 2
};

static const double dash_patterns[][4] = {
    [QL_DASH_LONG] = {6, 4, 6, 4}, [QL_DASH_DOTS] = {1.5, 3, 1.5, 3}, [QL_DASH_MIXED] = {8, 3, 2, 3}};

void ql_set_pen(cairo_t *cr, const QlTheme *theme, QlPen pen)
{
    double dashes[4];
    for (int i = 0; i < 4; i++)
        dashes[i] = dash_patterns[pen.dash][i] * theme->scale;
    ql_set_ink(cr, theme, pen.ink, pen.alpha);
    cairo_set_line_width(cr, pen.width * theme->scale);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
    cairo_set_dash(cr, dashes, pen.dash == QL_DASH_SOLID ? 0 : 4, 0);
}

/* The heights of one edge of a curve, in a form that interpolates straight on the screen. */
typedef struct {
    const QlCurve *curve;
    bool logarithmic;
    double offset, factor, least, most;
} Heights;

static inline double height_at(const Heights *heights, double y)
{
    double pixel = heights->offset + heights->factor * (heights->logarithmic ? log(y) : y);
    return pixel < heights->least ? heights->least : pixel > heights->most ? heights->most : pixel;
}

static inline double height_of(const Heights *heights, size_t i)
{
    return height_at(heights, ql_curve_y(heights->curve, i));
}

static Heights heights_for(const QlCurve *curve, const QlFrame *frame)
{
    bool logarithmic = frame->figure->y.logarithmic;
    double at_one = ql_frame_y(frame, logarithmic ? G_E : 1), at_zero = ql_frame_y(frame, logarithmic ? 1 : 0);
    /* Far enough outside that the slope into the area is right, near enough for Cairo's fixed point. */
    return (Heights){curve, logarithmic, at_zero, at_one - at_zero, -1e6, 1e6};
}

/* A NAN changes nothing. */
static inline void include(QlStrips *strips, int strip, double y)
{
    strips->top[strip] = MIN((float)y, strips->top[strip]);
    strips->bottom[strip] = MAX((float)y, strips->bottom[strip]);
}

/* Each strip gets the highest and lowest point of the curve inside it, its two borders included. */
static void trace_strips(const QlCurve *curve, const QlFrame *frame, const double *borders, QlStrips *strips)
{
    Heights heights = heights_for(curve, frame);
    size_t i = ql_lower_bound(curve->x, curve->count, borders[0]), known = G_MAXSIZE;
    double from_y = 0, to_y = 0, slope = 0;
    bool is_bent = false;

    ql_strips_empty(strips);
    for (int border = 0; border <= strips->count; border++) {
        double least = INFINITY, most = -INFINITY;
        for (; border > 0 && i < curve->count && curve->x[i] <= borders[border]; i++) {
            double value = ql_curve_y(curve, i);
            least = value < least ? value : least;
            most = value > most ? value : most;
        }
        if (least <= most) {
            include(strips, border - 1, height_at(&heights, least));
            include(strips, border - 1, height_at(&heights, most));
        }
        if (i == 0 || i == curve->count)
            continue;
        if (known != i) {
            /* Over a short step, a logarithmic axis is as good as straight. */
            is_bent =
                frame->figure->x.logarithmic && curve->x[i - 1] > 0 && curve->x[i] > 1.02 * curve->x[i - 1];
            from_y = known == i - 1 ? to_y : height_of(&heights, i - 1);
            to_y = height_of(&heights, i);
            slope = (to_y - from_y) /
                    (is_bent ? log(curve->x[i] / curve->x[i - 1]) : curve->x[i] - curve->x[i - 1]);
            known = i;
        }
        double y = from_y + slope * (is_bent ? log(borders[border] / curve->x[i - 1])
                                             : borders[border] - curve->x[i - 1]);
        if (border > 0)
            include(strips, border - 1, y);
        if (border < strips->count)
            include(strips, border, y);
    }
}

/* Dashes would hide the peaks of a ragged curve. */
static bool is_smooth(const QlStrips *strips, const QlFrame *frame)
{
    double travel = 0;
    for (int i = 0; i < strips->count; i++)
        if (strips->bottom[i] > strips->top[i])
            travel += MIN(strips->bottom[i], frame->height) - MAX(strips->top[i], 0);
    return travel < 5 * frame->area.height;
}

/* Empties the strips that fall between the dashes, which the round pen then lengthens by its width. */
static void cut_dashes(QlStrips *strips, const QlTheme *theme, QlPen pen)
{
    const double *lengths = dash_patterns[pen.dash];
    double period = lengths[0] + lengths[1] + lengths[2] + lengths[3], second = lengths[0] + lengths[1], at = 0;
    for (int i = 0; i < strips->count; i++) {
        /* Each piece of the curve begins and ends with ink. */
        if (strips->top[i] > strips->bottom[i] ||
            (i + 1 < strips->count && strips->top[i + 1] > strips->bottom[i + 1])) {
            at = 0;
            continue;
        }
        double rise = fmin(strips->bottom[i] - strips->top[i], 1e4), from = at;
        at += sqrt(rise * rise + strips->width * strips->width) / theme->scale;
        bool is_inked = from <= fmax(lengths[0] - pen.width, 0) || at > period ||
                        (at > second && from <= second + fmax(lengths[2] - pen.width, 0));
        at = at > period ? fmod(at, period) : at;
        if (!is_inked) {
            strips->top[i] = INFINITY;
            strips->bottom[i] = -INFINITY;
        }
    }
}

static void draw_dots(cairo_t *cr, const QlCurve *curve, const QlFrame *frame)
{
    double last_x = -INFINITY, last_y = -INFINITY, radius = (curve->pen.width + 1) * frame->theme->scale;
    for (size_t i = ql_lower_bound(curve->x, curve->count, frame->view->x.low);
         i < curve->count && curve->x[i] <= frame->view->x.high; i++) {
        double x = ql_frame_x(frame, curve->x[i]), y = ql_frame_y(frame, curve->y[i]);
        if (!(fabs(y) < 1e5) || (x - last_x < 1 && fabs(y - last_y) < radius))
            continue;
        cairo_arc(cr, last_x = x, last_y = y, radius, 0, QL_TAU);
        cairo_fill(cr);
    }
}

static void shade_band(cairo_t *cr, const QlCurve *curve, const QlFrame *frame, const double *borders,
                       const QlStrips *upper, QlStrips *band)
{
    QlCurve lower = ql_curve_lower_edge(curve);
    trace_strips(&lower, frame, borders, band);
    for (int i = 0; i < band->count; i++)
        band->top[i] = upper->top[i];
    ql_strips_fill(cr, band, frame->area, ql_theme_colour(frame->theme, curve->pen.ink),
                   0.13 * curve->pen.alpha);
}

static void draw_curve(cairo_t *cr, const QlCurve *curve, const QlFrame *frame, const double *borders,
                       QlStrips *strips, QlStrips *spare)
{
    ql_set_pen(cr, frame->theme, curve->pen);
    if (curve->dots) {
        draw_dots(cr, curve, frame);
        return;
    }
    trace_strips(curve, frame, borders, strips);
    if (curve->y_low)
        shade_band(cr, curve, frame, borders, strips, spare);
    if (curve->pen.width == 0)
        return;
    if (curve->pen.dash != QL_DASH_SOLID && is_smooth(strips, frame))
        cut_dashes(strips, frame->theme, curve->pen);
    ql_strips_thicken(strips, curve->pen.width * frame->theme->scale / 2, spare);
    ql_strips_fill(cr, spare, frame->area, ql_theme_colour(frame->theme, curve->pen.ink), curve->pen.alpha);
}

void ql_curves_draw(cairo_t *cr, const QlFrame *frame, bool moving)
{
    QlRect area = frame->area;
    double pixels = area.width, unused = 0, density = 1;
    cairo_user_to_device_distance(cr, &pixels, &unused);
    cairo_surface_get_device_scale(cairo_get_target(cr), &density, &unused);
    /* The strips lie on the surface's pixels, also at a fractional scale. */
    density = fmax(density * pixels / area.width, 1);
    int count = STRIPS_PER_PIXEL * (int)lround(area.width * density);
    double left = round(area.x * density) / density, width = 1 / (STRIPS_PER_PIXEL * density);

    g_auto(QlStrips) strips = ql_strips(left, width, count), spare = ql_strips(left, width, count);
    g_autofree double *borders = g_new0(double, MAX(count, 0) + 1);
    borders[0] = frame->view->x.low;
    double second = ql_frame_x_value(frame, area.x + area.width / count);
    for (int i = 1; i <= count; i++)
        borders[i] = frame->figure->x.logarithmic ? borders[i - 1] * (second / borders[0])
                                                  : borders[0] + i * (second - borders[0]);

    cairo_save(cr);
    cairo_rectangle(cr, area.x, area.y, area.width, area.height);
    cairo_clip(cr);
    for (guint i = 0; i < frame->figure->curves->len; i++) {
        const QlCurve *curve = &g_array_index(frame->figure->curves, QlCurve, i);
        if (curve->moves == moving && curve->count > 0 && ql_curve_is_shown(curve, frame->figure, frame->view))
            draw_curve(cr, curve, frame, borders, &strips, &spare);
    }
    cairo_restore(cr);
}

double ql_curves_clear_above(const QlFrame *frame, QlRect box)
{
    g_return_val_if_fail(frame, box.y);
    double low = ql_frame_x_value(frame, box.x), high = ql_frame_x_value(frame, box.x + box.width);
    g_autoptr(GArray) tips = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint k = 0; k < frame->figure->curves->len; k++) {
        const QlCurve *curve = &g_array_index(frame->figure->curves, QlCurve, k);
        if (curve->count == 0 || !ql_curve_is_shown(curve, frame->figure, frame->view))
            continue;
        double most = -INFINITY;
        for (size_t i = ql_lower_bound(curve->x, curve->count, low); i < curve->count && curve->x[i] <= high;
             i++)
            most = MAX(ql_curve_y(curve, i), most);
        double tip = ql_frame_y(frame, most) - 3 * frame->theme->scale;
        if (isfinite(tip))
            g_array_append_val(tips, tip);
    }
    g_array_sort(tips, ql_compare_doubles);
    for (guint k = tips->len; k-- > 0;) {
        double tip = g_array_index(tips, double, k);
        if (tip > box.y - 3 * frame->theme->scale && tip < box.y + box.height)
            box.y = tip - box.height;
    }
    return box.y;
}

double ql_curve_read(const QlCurve *curve, const QlFrame *frame, double x)
{
    double pixel = ql_frame_x(frame, x), reach = curve->dots ? 4 : 1, highest = NAN;
    double right = ql_frame_x_value(frame, pixel + reach);
    size_t first = ql_lower_bound(curve->x, curve->count, ql_frame_x_value(frame, pixel - reach)), i = first;
    for (; i < curve->count && curve->x[i] <= right; i++)
        highest = fmax(highest, ql_curve_y(curve, i));
    if (i > first + 1 || curve->dots)
        return highest;

    i = ql_lower_bound(curve->x, curve->count, x);
    if (i == 0 || i == curve->count)
        return highest;
    bool logarithmic = frame->figure->x.logarithmic && curve->x[i - 1] > 0;
    double fraction = ql_range_fraction((QlRange){curve->x[i - 1], curve->x[i]}, logarithmic, x);
    return ql_range_value((QlRange){ql_curve_y(curve, i - 1), ql_curve_y(curve, i)},
                          frame->figure->y.logarithmic, fraction);
}

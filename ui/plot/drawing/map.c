#include "ui/plot/drawing/map.h"

#include <plplot.h>

#define DRIVER "extcairo"

enum {
    PEN_CONTOUR = 1,
    IMAGE_COLOURS = 64
};

bool ql_map_check_driver(GError **error)
{
    enum {
        ROOM = 100
    };
    const char *descriptions[ROOM], *names[ROOM], **description_list = descriptions, **name_list = names;
    int count = ROOM;
    plgDevs(&description_list, &name_list, &count);
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], DRIVER) == 0)
            return true;
    return ql_fail(error,
                   _("PLplot's Cairo driver is missing; on Debian it is the package plplot-driver-cairo"));
}

QlColour ql_image_colour(const QlImage *image, const QlTheme *theme, double fraction)
{
    if (image->diverging) {
        double signed_share = 2 * fraction - 1;
        return ql_mix_colours(ql_theme_colour(theme, QL_INK_PAPER),
                              ql_theme_colour(theme, signed_share < 0 ? QL_INK_LIMIT : QL_INK_PASS),
                              0.08 + 0.72 * fabs(signed_share));
    }
    /* Dark violet to yellow, rising steadily in lightness. */
    static const QlColour stops[] = {
        {0.16, 0.04, 0.30}, {0.23, 0.32, 0.55}, {0.13, 0.57, 0.55}, {0.37, 0.79, 0.38}, {0.99, 0.91, 0.15}};
    double place = CLAMP(fraction, 0, 1) * 3.999;
    return ql_mix_colours(stops[(int)place], stops[(int)place + 1], place - floor(place));
}

static void define_pen(int pen, QlColour colour)
{
    plscol0(pen, (PLINT)lround(255 * colour.red), (PLINT)lround(255 * colour.green),
            (PLINT)lround(255 * colour.blue));
}

static void set_viewport(const QlFrame *frame)
{
    QlRect area = frame->area;
    plvpor(area.x / frame->width, (area.x + area.width) / frame->width,
           1 - (area.y + area.height) / frame->height, 1 - area.y / frame->height);
    /* The window is in pixels: its range is never flat or huge, which PLplot does not survive. */
    plwind(area.x, area.x + area.width, area.y + area.height, area.y);
}

static void begin_stream(cairo_t *cr, const QlFrame *frame)
{
    const QlTheme *theme = frame->theme;
    PLINT stream;
    plmkstrm(&stream);
    plsdev(DRIVER);
    plspage(0, 0, (PLINT)frame->width, (PLINT)frame->height, 0, 0);
    define_pen(PEN_CONTOUR, ql_theme_colour(theme, QL_INK_TEXT));
    plinit();
    pl_cmd(PLESC_DEVINIT, cr);
    pladv(0);
    set_viewport(frame);
    plwidth(1);
}

static void grid_to_pixels(PLFLT column, PLFLT row, PLFLT *x, PLFLT *y, PLPointer data)
{
    const QlFrame *frame = data;
    const QlFigure *figure = frame->figure;
    *x = ql_frame_x(
        frame, ql_range_value(figure->x.range, figure->x.logarithmic, column / (figure->image.columns - 1)));
    *y = ql_frame_y(frame,
                    ql_range_value(figure->y.range, figure->y.logarithmic, row / (figure->image.rows - 1)));
    *x = CLAMP(*x, frame->area.x, frame->area.x + frame->area.width);
    *y = CLAMP(*y, frame->area.y, frame->area.y + frame->area.height);
}

/* A cell reaches half a step to each side of its value. */
static void cell_to_pixels(PLFLT column, PLFLT row, PLFLT *x, PLFLT *y, PLPointer data)
{
    grid_to_pixels(column - 0.5, row - 0.5, x, y, data);
}

static void draw_image(cairo_t *cr, const QlFrame *frame)
{
    const QlImage *image = &frame->figure->image;
    PLINT red[IMAGE_COLOURS], green[IMAGE_COLOURS], blue[IMAGE_COLOURS];
    for (int i = 0; i < IMAGE_COLOURS; i++) {
        QlColour colour = ql_image_colour(image, frame->theme, (i + 0.5) / IMAGE_COLOURS);
        red[i] = (PLINT)lround(255 * colour.red);
        green[i] = (PLINT)lround(255 * colour.green);
        blue[i] = (PLINT)lround(255 * colour.blue);
    }
    plscmap1(red, green, blue, IMAGE_COLOURS);

    PLFLT **values;
    plAlloc2dGrid(&values, image->columns, image->rows);
    for (int column = 0; column < image->columns; column++) {
        for (int row = 0; row < image->rows; row++) {
            double value = image->values[row * image->columns + column];
            values[column][row] =
                isnan(value) ? image->range.low : CLAMP(value, image->range.low, image->range.high);
        }
    }
    QlRange range = image->range;
    plimagefr((PLFLT_MATRIX)values, image->columns, image->rows, 0, 1, 0, 1, range.low, range.high, range.low,
              range.high, cell_to_pixels, (void *)frame);
    if (image->diverging) {
        const PLFLT zero = 0;
        plcol0(PEN_CONTOUR);
        plwidth(1.5 * frame->theme->scale);
        plcont((PLFLT_MATRIX)values, image->columns, image->rows, 1, image->columns, 1, image->rows, &zero, 1,
               grid_to_pixels, (void *)frame);
        plwidth(1);
    }
    plFree2dGrid(values, image->columns, image->rows);
}

void ql_map_draw(cairo_t *cr, const QlFrame *frame)
{
    g_return_if_fail(cr && frame && frame->figure->image.values);
    cairo_save(cr);
    begin_stream(cr, frame);
    draw_image(cr, frame);
    plend1();
    cairo_restore(cr);
}

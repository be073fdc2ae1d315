#include "ui/plot/drawing/save.h"

#include "core/io/output_table.h"
#include "ui/plot/drawing/draw.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

const char *const ql_format_keys[] = {"png", "svg", "pdf", "csv", NULL};

int ql_format_of_name(const char *name)
{
    g_autofree char *ending = g_ascii_strdown(strrchr(name, '.') ? strrchr(name, '.') + 1 : "", -1);
    return ql_name_index(ql_format_keys, ending);
}

cairo_status_t ql_append_to_bytes(void *bytes, const unsigned char *data, unsigned length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static void add_row(QlOutputTable *table, const char *name, double x, double y, const char *unit, double extra)
{
    ql_output_table_text(table, name);
    ql_output_table_value(table, x);
    ql_output_table_value(table, y);
    ql_output_table_text(table, unit);
    ql_output_table_value(table, extra);
}

static char *as_csv(const QlFigure *figure, const QlView *view)
{
    const QlImage *image = &figure->image;
    g_autoptr(QlOutputTable) table = ql_output_table_new(true);
    ql_output_table_column(table, "curve");
    ql_output_table_column(table, "%s",
                           strcmp(figure->x.unit, "Hz") == 0  ? "frequency_hz"
                           : strcmp(figure->x.unit, "s") == 0 ? "time_s"
                                                              : "x");
    ql_output_table_columns(table, image->values ? "y,unit,value" : "value,unit,lower_value");
    for (guint k = 0; k < figure->curves->len; k++) {
        const QlCurve *curve = &g_array_index(figure->curves, QlCurve, k);
        QlCurve lower = ql_curve_lower_edge(curve);
        g_autofree char *name = curve->label ? g_strstrip(g_strdup(curve->label))
                                             : g_strjoin(" ", curve->keys[0], curve->keys[1], NULL);
        for (size_t i = 0; *name && ql_curve_is_shown(curve, figure, view) && i < curve->count; i++)
            add_row(table, name, curve->x[i], ql_curve_y(curve, i), figure->y.unit,
                    curve->y_low ? ql_curve_y(&lower, i) : NAN);
    }
    for (int row = 0; image->values && row < image->rows; row++)
        for (int column = 0; column < image->columns; column++)
            add_row(
                table, image->unit,
                ql_range_value(figure->x.range, figure->x.logarithmic, column / fmax(image->columns - 1, 1)),
                ql_range_value(figure->y.range, figure->y.logarithmic, row / fmax(image->rows - 1, 1)),
                figure->y.unit, image->values[row * image->columns + column]);
    return ql_output_table_render(table);
}

void ql_draw_titled_figure(cairo_t *cr, const QlFigure *figure, const QlView *view, const QlTheme *theme,
                           QlRect place)
{
    double heading = round(28 * theme->scale);
    cairo_save(cr);
    cairo_translate(cr, place.x, place.y + heading);
    cairo_rectangle(cr, 0, -heading, place.width, place.height);
    cairo_clip(cr);
    ql_set_ink(cr, theme, QL_INK_PAPER, 1);
    cairo_paint(cr);
    ql_draw_figure(cr, figure, view, theme, place.width, place.height - heading);
    ql_set_ink(cr, theme, QL_INK_TEXT, 1);
    ql_draw_text(cr, figure->title, 10, -heading / 2,
                 (QlType){14 * theme->scale, 0, place.width - 20, .bold = true});
    cairo_restore(cr);
}

GBytes *ql_figure_save(const QlFigure *figure, const QlView *view, const QlTheme *theme, QlFormat format,
                       int width, int height)
{
    if (format == QL_FORMAT_CSV) {
        char *text = as_csv(figure, view);
        return g_bytes_new_take(text, strlen(text));
    }
    GByteArray *bytes = g_byte_array_new();
    cairo_surface_t *surface = format == QL_FORMAT_PNG
                                   ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, 2 * width, 2 * height)
                                   : (format == QL_FORMAT_SVG ? cairo_svg_surface_create_for_stream
                                                              : cairo_pdf_surface_create_for_stream)(
                                         ql_append_to_bytes, bytes, width, height);
    if (format == QL_FORMAT_PNG)
        cairo_surface_set_device_scale(surface, 2, 2);
    cairo_t *cr = cairo_create(surface);
    ql_draw_titled_figure(cr, figure, view, theme, (QlRect){0, 0, width, height});
    cairo_destroy(cr);
    if (format == QL_FORMAT_PNG)
        cairo_surface_write_to_png_stream(surface, ql_append_to_bytes, bytes);
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
    return g_byte_array_free_to_bytes(bytes);
}

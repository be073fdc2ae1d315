#include "ui/plot/drawing/theme.h"

#include <pango/pangocairo.h>

/* The trace colours follow the Okabe-Ito palette, which colour-blind readers can tell apart. */
static const guint32 palettes[QL_INK_COUNT][2] = {
    [QL_INK_L] = {0x0072b2, 0x56b4e9},          [QL_INK_N] = {0xe08e00, 0xf0a830},
    [QL_INK_CM] = {0xa8479a, 0xdf8fd0},         [QL_INK_DM] = {0x00926a, 0x35c9a0},
    [QL_INK_CONVERSION] = {0x9a8500, 0xe6d84a}, [QL_INK_ACROSS] = {0x6b5b95, 0xb3a6dd},
    [QL_INK_PEAK] = {0x7b3294, 0xd9a6f5},       [QL_INK_QP] = {0x2338a8, 0x93a9ff},
    [QL_INK_AVG] = {0x0a9fb5, 0x3fd9d0},        [QL_INK_LIMIT] = {0xd02f1c, 0xff6f5e},
    [QL_INK_MEASURED] = {0x202020, 0xf2f2f2},   [QL_INK_FAINT] = {0x8b8f96, 0x8d929b},
    [QL_INK_PASS] = {0x1b8553, 0x78e9ab},       [QL_INK_OPEN] = {0x9c6e03, 0xf8d25c},
    [QL_INK_ACCENT] = {0x1c71d8, 0x78aeed},     [QL_INK_TEXT] = {0x2e3436, 0xe8e8e8},
    [QL_INK_DIM_TEXT] = {0x666a70, 0xa4a8ad},   [QL_INK_GRID] = {0xdcdfe3, 0x3a3c40},
    [QL_INK_PAPER] = {0xffffff, 0x1e1e1e},
};

QlColour ql_theme_colour(const QlTheme *theme, QlInk ink)
{
    guint32 rgb = palettes[ink][theme->dark];
    return (QlColour){(rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0};
}

void ql_set_ink(cairo_t *cr, const QlTheme *theme, QlInk ink, double alpha)
{
    QlColour colour = ql_theme_colour(theme, ink);
    cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, alpha);
}

void ql_rounded_rectangle(cairo_t *cr, QlRect rect, double radius)
{
    const double xs[] = {rect.x + rect.width - radius, rect.x + radius},
                 ys[] = {rect.y + rect.height - radius, rect.y + radius};
    cairo_new_sub_path(cr);
    for (int corner = 0; corner < 4; corner++)
        cairo_arc(cr, xs[corner == 1 || corner == 2], ys[corner >= 2], radius, corner * G_PI / 2,
                  (corner + 1) * G_PI / 2);
    cairo_close_path(cr);
}

/* Drops each '_' and lowers the letters that follow it. */
static void set_text_with_subscripts(PangoLayout *layout, const char *text, double size_px)
{
    g_autoptr(GString) plain = g_string_new(NULL);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    for (const char *at = text; *at; at++) {
        if (*at != '_') {
            g_string_append_c(plain, *at);
            continue;
        }
        PangoAttribute *lowered[] = {pango_attr_rise_new((int)(-0.2 * size_px * PANGO_SCALE)),
                                     pango_attr_scale_new(0.78)};
        for (size_t i = 0; i < G_N_ELEMENTS(lowered); i++) {
            lowered[i]->start_index = (guint)plain->len;
            lowered[i]->end_index = (guint)(plain->len + strcspn(at + 1, " ,"));
            pango_attr_list_insert(attributes, lowered[i]);
        }
    }
    pango_layout_set_text(layout, plain->str, -1);
    pango_layout_set_attributes(layout, attributes);
}

static PangoLayout *new_layout(cairo_t *cr, const char *text, QlType type)
{
    PangoLayout *layout = pango_cairo_create_layout(cr);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string("Cantarell, Sans");
    pango_font_description_set_absolute_size(font, type.size_px * PANGO_SCALE);
    pango_font_description_set_weight(font, type.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    if (type.subscripts)
        set_text_with_subscripts(layout, text, type.size_px);
    else
        pango_layout_set_text(layout, text, -1);

    if (type.most_width > 0) {
        pango_layout_set_width(layout, (int)(type.most_width * PANGO_SCALE));
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout, type.wrap ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_MIDDLE);
    }
    return layout;
}

/* Shaping takes far longer than drawing, and every frame shows the same few labels. Borrowed. */
static PangoLayout *lay_out(cairo_t *cr, const char *text, QlType type, QlRect *size)
{
    enum {
        MOST_KEPT = 500
    };
    static GPrivate kept = G_PRIVATE_INIT((GDestroyNotify)g_hash_table_unref);
    if (!g_private_get(&kept))
        g_private_set(&kept, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref));
    GHashTable *layouts = g_private_get(&kept);
    cairo_matrix_t matrix;
    cairo_get_matrix(cr, &matrix);
    g_autofree char *key =
        g_strdup_printf("%d %d %d %d %d%d%d %s", cairo_surface_get_type(cairo_get_target(cr)),
                        (int)(matrix.xx * PANGO_SCALE), (int)(type.size_px * PANGO_SCALE),
                        (int)(type.most_width * PANGO_SCALE), type.bold, type.wrap, type.subscripts, text);
    PangoLayout *layout = g_hash_table_lookup(layouts, key);
    if (!layout) {
        if (g_hash_table_size(layouts) >= MOST_KEPT)
            g_hash_table_remove_all(layouts);
        g_hash_table_insert(layouts, g_steal_pointer(&key), layout = new_layout(cr, text, type));
    }
    int width, height;
    pango_layout_get_pixel_size(layout, &width, &height);
    *size = (QlRect){.width = width, .height = height};
    return layout;
}

QlRect ql_measure_text(cairo_t *cr, const char *text, QlType type)
{
    QlRect size;
    lay_out(cr, text, type, &size);
    return size;
}

QlRect ql_draw_text(cairo_t *cr, const char *text, double x, double y, QlType type)
{
    QlRect rect;
    PangoLayout *layout = lay_out(cr, text, type, &rect);
    rect.x = round(x - type.align * rect.width);
    /* By the baseline, so that labels with and without subscripts line up. */
    rect.y = round(
        type.wrap ? y : y + 0.35 * type.size_px - (double)pango_layout_get_baseline(layout) / PANGO_SCALE);
    cairo_move_to(cr, rect.x, rect.y);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
    return rect;
}

#include "ui/plot/schematic/wiring.h"

#include "core/predict/outlets.h"
#include "ui/plot/schematic/symbols.h"

#define BOX_WIDTH 88.0
#define BOX_HEIGHT 24.0
#define WIRE_LENGTH 62.0
#define ROW_HEIGHT 36.0
#define BORDER 12.0

/* Returns the next free row. */
static int place(GArray *layout, const QlTerminal *terminal, double x, int row)
{
    QlRect box = {x + (terminal->stages->len ? WIRE_LENGTH : 22), BORDER + row * ROW_HEIGHT, BOX_WIDTH,
                  BOX_HEIGHT};
    g_array_append_val(layout, box);
    for (guint i = 0; i < terminal->ends->len; i++)
        row = place(layout, ql_terminal_end(terminal, i), box.x + BOX_WIDTH, row);
    return row + (terminal->ends->len == 0);
}

GArray *ql_wiring_layout(const QlProject *project)
{
    GArray *layout = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlRect)),
                                         &(QlRect){BORDER, BORDER, 64, BOX_HEIGHT}, 1);
    place(layout, project->mains, BORDER + 64, 0);
    return layout;
}

QlRect ql_wiring_extent(const GArray *layout)
{
    QlRect extent = {0};
    for (guint i = 0; i < layout->len; i++) {
        QlRect box = g_array_index(layout, QlRect, i);
        extent = (QlRect){0, 0, fmax(extent.width, box.x + box.width + BORDER),
                          fmax(extent.height, box.y + box.height + BORDER)};
    }
    return extent;
}

static void draw_box(cairo_t *cr, QlRect box, const char *name, QlInk ink, bool selected, const QlTheme *theme)
{
    ql_rounded_rectangle(cr, box, 6);
    ql_set_ink(cr, theme, selected ? QL_INK_ACCENT : ink, selected ? 0.25 : 0.1);
    cairo_fill_preserve(cr);
    ql_set_ink(cr, theme, selected ? QL_INK_ACCENT : ink, 1);
    cairo_stroke(cr);
    ql_set_ink(cr, theme, QL_INK_TEXT, 1);
    ql_draw_text(cr, name, box.x + box.width / 2, box.y + box.height / 2,
                 (QlType){11.5, 0.5, box.width - 6, selected});
}

static void draw_wire(cairo_t *cr, QlRect from, QlRect to, const GArray *stages, const QlTheme *theme)
{
    double fork = from.x + from.width + 10, y = to.y + to.height / 2, length_m = 0;
    ql_set_ink(cr, theme, QL_INK_TEXT, 0.8);
    cairo_move_to(cr, from.x + from.width, from.y + from.height / 2);
    cairo_line_to(cr, fork, from.y + from.height / 2);
    cairo_line_to(cr, fork, y);
    cairo_line_to(cr, to.x, y);
    cairo_stroke(cr);
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        if (stage->type == &ql_cable_type)
            length_m += stage->bypassed ? 0 : stage->values[0];
        else
            cairo_rectangle(cr, fork + (to.x - fork) * (i + 0.5) / stages->len - 6, y - 3, 12, 6);
    }
    cairo_fill(cr);
    if (length_m > 0)
        ql_draw_text(cr, ql_param_format(ql_cable_type.params, ql_round_to_digits(length_m, 3)).text,
                     (fork + to.x) / 2, y - 11, (QlType){11, 0.5});
}

void ql_wiring_draw(cairo_t *cr, const QlProject *project, guint selected, const QlTheme *theme)
{
    g_autoptr(GArray) layout = ql_wiring_layout(project);
    g_autoptr(GPtrArray) outlets = ql_terminal_outlets(project->mains);
    g_autofree char *socket = g_strdup_printf("0 %s", _("Filter"));
    const QlRect *boxes = &g_array_index(layout, QlRect, 0);
    cairo_scale(cr, theme->scale, theme->scale);
    cairo_set_line_width(cr, 1.4);
    draw_box(cr, boxes[0], socket, QL_INK_FAINT, selected == project->device->id, theme);
    draw_wire(cr, boxes[0], boxes[1], project->mains->stages, theme);
    for (guint i = 0; i < outlets->len; i++) {
        const QlTerminal *outlet = outlets->pdata[i];
        g_autofree char *name = ql_outlet_name(project, i + 1);
        draw_box(cr, boxes[i + 1], name,
                 outlet->kind != QL_TERMINAL_NETWORK && ql_terminal_is_noisy(outlet) ? QL_INK_LIMIT
                                                                                     : QL_INK_FAINT,
                 outlet->id == selected, theme);
        for (guint k = 0, index = 0; k < outlet->ends->len; k++)
            if (g_ptr_array_find(outlets, ql_terminal_end(outlet, k), &index))
                draw_wire(cr, boxes[i + 1], boxes[index + 1], ql_terminal_end(outlet, k)->stages, theme);
    }
}

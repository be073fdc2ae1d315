#include "ui/plot/schematic/schematic.h"

#include "core/model/exchange.h"
#include "ui/plot/schematic/symbols.h"

#define END_WIDTH 190.0
#define LEAST_STAGE_WIDTH 92.0
#define MOST_STAGE_WIDTH 170.0
#define L_WIRE_Y 18.0
#define WIRE_SPACING 46.0

double ql_schematic_least_width(const QlProject *project, const QlTheme *theme)
{
    return theme->scale * (2 * END_WIDTH + LEAST_STAGE_WIDTH * MAX(project->filter->len, 1));
}

/* At a theme scale of 1. */
static QlRect plain_cell(const QlSchematic *schematic, int cell)
{
    int count = (int)schematic->project->filter->len, slots = MAX(count, 1);
    double width = schematic->width / schematic->theme->scale;
    double stage = floor(CLAMP((width - 2 * END_WIDTH) / slots, LEAST_STAGE_WIDTH, MOST_STAGE_WIDTH));
    double left = round(fmax((width - slots * stage) / 2, END_WIDTH));
    if (cell < 0 || cell >= count)
        return (QlRect){cell < 0 ? left - END_WIDTH : left + slots * stage, 0, END_WIDTH, QL_SCHEMATIC_HEIGHT};
    return (QlRect){left + cell * stage, 0, stage, QL_SCHEMATIC_HEIGHT};
}

QlRect ql_schematic_cell(const QlSchematic *schematic, int cell)
{
    QlRect plain = plain_cell(schematic, cell);
    double scale = schematic->theme->scale;
    return (QlRect){plain.x * scale, 0, plain.width * scale, plain.height * scale};
}

guint ql_schematic_cell_id(const QlProject *project, int cell)
{
    return cell < 0                              ? project->device->id
           : (guint)cell >= project->filter->len ? project->mains->id
                                                 : ql_stage_at(project->filter, cell)->id;
}

char *ql_terminal_summary(const QlTerminal *terminal)
{
    if (terminal->kind == QL_TERMINAL_LISN)
        return g_strdup(_(terminal->lisn->label));
    if (terminal->kind == QL_TERMINAL_NETWORK)
        return g_strdup(_("Wiring"));
    if (terminal->kind == QL_TERMINAL_CONVERTER)
        return g_strdup_printf(
            _("%s model"),
            ql_param_format(&ql_terminal_params[QL_VALUE_TOPOLOGY], terminal->values[QL_VALUE_TOPOLOGY]).text);
    if (terminal->emissions) {
        const GPtrArray *scans = terminal->survey->scans;
        const char *name = ((const QlScan *)scans->pdata[0])->recipe->file->name;
        return scans->len > 1 ? g_strdup_printf("%s +%u", name, scans->len - 1) : g_strdup(name);
    }
    return g_strdup(terminal->two_port ? terminal->two_port->file->name
                    : terminal->preset ? _(terminal->preset->label)
                                       : _("Pi network"));
}

static void draw_caption(cairo_t *cr, const QlTheme *theme, QlRect cell, const char *name, const char *value)
{
    double x = cell.x + cell.width / 2;
    ql_set_ink(cr, theme, QL_INK_DIM_TEXT, 1);
    ql_draw_text(cr, name, x, 83, (QlType){11.5, 0.5, cell.width - 6});
    ql_set_ink(cr, theme, QL_INK_TEXT, 1);
    ql_draw_text(cr, value, x, 97, (QlType){12.5, 0.5, cell.width - 6, .bold = true});
}

/* Inside its box, each line goes to earth through an impedance, and a noisy terminal has a source. */
static void draw_terminal(cairo_t *cr, const QlTheme *theme, QlRect cell, const QlTerminal *terminal,
                          bool is_device, QlSupply supply)
{
    double inward = is_device ? 1 : -1, centre = cell.x + cell.width / 2, middle = L_WIRE_Y + WIRE_SPACING / 2;
    bool is_lisn = terminal->kind == QL_TERMINAL_LISN;
    ql_rounded_rectangle(cr, (QlRect){centre - 52, L_WIRE_Y - 9, 104, WIRE_SPACING + 18}, 6);
    ql_set_ink(cr, theme, QL_INK_FAINT, 0.1);
    cairo_fill_preserve(cr);
    ql_set_ink(cr, theme, QL_INK_FAINT, 0.7);
    cairo_stroke(cr);

    ql_set_ink(cr, theme, QL_INK_TEXT, 1);
    double leg = centre + inward * (is_lisn ? 26 : 8), back = centre - inward * 30;
    for (int side = 0; side < 2; side++) {
        double y = L_WIRE_Y + side * WIRE_SPACING;
        ql_draw_wire(cr, (QlPoint){leg, y}, (QlPoint){centre + inward * cell.width / 2, y});
        if (is_lisn && terminal->lisn->l_h > 0)
            ql_draw_symbol(cr, QL_SYMBOL_INDUCTOR, (QlPoint){side ? leg : leg + 66 * -inward, y},
                           (QlPoint){side ? leg + 66 * -inward : leg, y});
        else if (!is_lisn)
            ql_draw_wire(cr, (QlPoint){back, y}, (QlPoint){leg, y});
        ql_draw_symbol(cr, QL_SYMBOL_RESISTOR, (QlPoint){leg, y}, (QlPoint){leg, middle});
        ql_draw_junction(cr, (QlPoint){leg, y});
    }
    double earth = leg + inward * (is_lisn ? -20 : 22);
    ql_draw_junction(cr, (QlPoint){leg, middle});
    ql_draw_wire(cr, (QlPoint){leg, middle}, (QlPoint){earth, middle});
    ql_draw_earth(cr, (QlPoint){earth, middle});
    if (!is_lisn)
        ql_draw_symbol(cr, ql_terminal_is_noisy(terminal) ? QL_SYMBOL_SOURCE : QL_SYMBOL_RESISTOR,
                       (QlPoint){back, L_WIRE_Y}, (QlPoint){back, L_WIRE_Y + WIRE_SPACING});

    for (QlLine line = QL_LINE_L; line <= QL_LINE_N; line++) {
        ql_set_ink(cr, theme, ql_line_ink(line), 1);
        ql_draw_text(cr, ql_supply_line_name(supply, line), centre + inward * 70,
                     L_WIRE_Y + (line == QL_LINE_L ? 9 : WIRE_SPACING - 9), (QlType){11, 0.5, .bold = true});
    }
    g_autofree char *summary = ql_terminal_summary(terminal);
    draw_caption(cr, theme, cell,
                 !is_device         ? ql_supply_word(supply, N_("Mains"))
                 : terminal->preset ? _("Device, impedance assumed")
                                    : _("Device"),
                 summary);
}

static void draw_through_wires(cairo_t *cr, double left, double right)
{
    for (int side = 0; side < 2; side++)
        ql_draw_wire(cr, (QlPoint){left, L_WIRE_Y + side * WIRE_SPACING},
                     (QlPoint){right, L_WIRE_Y + side * WIRE_SPACING});
}

static void draw_stage(cairo_t *cr, const QlTheme *theme, QlRect cell, const QlStage *stage, QlSupply supply)
{
    QlStage plain = ql_stage_stand_in(stage);
    QlSections sections = ql_stage_sections(&plain);

    ql_set_ink(cr, theme, QL_INK_TEXT, stage->bypassed ? 0.22 : 1);
    for (int i = 0; i < sections.count; i++)
        if (!sections.at[i].is_stray)
            ql_draw_section(cr, &sections.at[i], (QlRect){cell.x, L_WIRE_Y, cell.width, WIRE_SPACING}, theme);
    ql_set_ink(cr, theme, QL_INK_TEXT, 1);
    if (stage->bypassed)
        draw_through_wires(cr, cell.x, cell.x + cell.width);

    g_autofree char *summary = ql_stage_summary(stage);
    g_autofree char *name = g_strdup_printf("%s%s%s", stage->ref, *stage->ref ? " " : "",
                                            ql_supply_word(supply, ql_stage_kind_name(stage)));
    draw_caption(cr, theme, cell, name, stage->bypassed ? _("bypassed") : summary);
}

void ql_schematic_draw(cairo_t *cr, const QlSchematic *schematic)
{
    const QlProject *project = schematic->project;
    const QlTheme *theme = schematic->theme;
    int count = (int)project->filter->len;
    double left, top, right, bottom;

    cairo_save(cr);
    cairo_scale(cr, theme->scale, theme->scale);
    cairo_clip_extents(cr, &left, &top, &right, &bottom);
    cairo_set_line_width(cr, 1.4);
    for (int i = -1; i <= count; i++) {
        QlRect cell = plain_cell(schematic, i);
        guint id = ql_schematic_cell_id(project, i);
        if (cell.x >= right || cell.x + cell.width <= left)
            continue;
        if (id == schematic->selected || id == schematic->hovered) {
            ql_rounded_rectangle(cr, (QlRect){cell.x + 2, 2, cell.width - 4, cell.height - 3}, 8);
            ql_set_ink(cr, theme, id == schematic->selected ? QL_INK_ACCENT : QL_INK_FAINT, 0.14);
            cairo_fill(cr);
        }
        if (i < 0 || i == count)
            draw_terminal(cr, theme, cell, i < 0 ? project->device : project->mains, i < 0, project->supply);
        else
            draw_stage(cr, theme, cell, ql_stage_at(project->filter, i), project->supply);
    }
    if (count == 0) {
        QlRect gap = {plain_cell(schematic, -1).x + END_WIDTH};
        gap.width = plain_cell(schematic, 0).x - gap.x;
        draw_through_wires(cr, gap.x, gap.x + gap.width);
        draw_caption(cr, theme, gap, _("No filter"), "");
    }
    cairo_restore(cr);
}

void ql_draw_set_up(cairo_t *cr, const char *const names[4], const QlTheme *theme, double width, double height)
{
    const double gap = 14, bottom = height - 16;
    int count = 1;
    while (count < 4 && names[count])
        count++;
    double box = (width - 2 - gap * (count - 1)) / count;
    cairo_set_line_width(cr, 1.4);
    for (int i = 0; i < count; i++) {
        double x = 1 + i * (box + gap);
        for (QlLine line = QL_LINE_L; i > 0 && line <= QL_LINE_N; line++) {
            ql_set_ink(cr, theme, ql_line_ink(line), 1);
            ql_draw_wire(cr, (QlPoint){x - gap, bottom * (0.35 + 0.4 * line)},
                         (QlPoint){x, bottom * (0.35 + 0.4 * line)});
        }
        ql_set_ink(cr, theme, QL_INK_DIM_TEXT, 1);
        ql_rounded_rectangle(cr, (QlRect){x, 4, box, bottom - 4}, 5);
        cairo_stroke(cr);
        ql_draw_earth(cr, (QlPoint){x + box / 2, bottom});
        ql_set_ink(cr, theme, QL_INK_TEXT, 1);
        ql_draw_text(cr, _(names[i]), x + box / 2, bottom / 2 + 2, (QlType){11.5, 0.5, box - 2});
    }
}

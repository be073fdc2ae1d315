#include "ui/plot/schematic/symbols.h"

#include "core/math/si.h"

void ql_draw_wire(cairo_t *cr, QlPoint from, QlPoint to)
{
    cairo_move_to(cr, from.x, from.y);
    cairo_line_to(cr, to.x, to.y);
    cairo_stroke(cr);
}

void ql_draw_junction(cairo_t *cr, QlPoint at)
{
    cairo_arc(cr, at.x, at.y, 2.3, 0, QL_TAU);
    cairo_fill(cr);
}

void ql_draw_earth(cairo_t *cr, QlPoint at)
{
    ql_draw_wire(cr, at, (QlPoint){at.x, at.y + 5});
    for (int bar = 0; bar < 3; bar++)
        ql_draw_wire(cr, (QlPoint){at.x - 6 + 2.2 * bar, at.y + 5 + 3 * bar},
                     (QlPoint){at.x + 6 - 2.2 * bar, at.y + 5 + 3 * bar});
}

/* Along the x axis, from -half to half. */
static void trace_body(cairo_t *cr, QlSymbol symbol, double half)
{
    switch (symbol) {
    case QL_SYMBOL_CAPACITOR:
        for (int side = -1; side <= 1; side += 2) {
            cairo_move_to(cr, side * half, -8);
            cairo_line_to(cr, side * half, 8);
        }
        break;
    case QL_SYMBOL_INDUCTOR:
        cairo_move_to(cr, -half, 0);
        for (int turn = 0; turn < 4; turn++)
            cairo_arc(cr, -half + (turn + 0.5) * half / 2, 0, half / 4, G_PI, QL_TAU);
        break;
    case QL_SYMBOL_SOURCE:
        cairo_new_sub_path(cr);
        cairo_arc(cr, 0, 0, half, 0, QL_TAU);
        cairo_move_to(cr, 0, -0.6 * half);
        cairo_curve_to(cr, half, 0, -half, 0, 0, 0.6 * half);
        break;
    case QL_SYMBOL_IMPEDANCE:
        cairo_move_to(cr, -half, 4);
        cairo_line_to(cr, half, -4);
        G_GNUC_FALLTHROUGH;
    case QL_SYMBOL_RESISTOR:
        cairo_rectangle(cr, -half, -4, 2 * half, 8);
        break;
    }
}

void ql_draw_symbol(cairo_t *cr, QlSymbol symbol, QlPoint from, QlPoint to)
{
    static const double sizes[] = {[QL_SYMBOL_RESISTOR] = 10,
                                   [QL_SYMBOL_CAPACITOR] = 2.5,
                                   [QL_SYMBOL_INDUCTOR] = 20,
                                   [QL_SYMBOL_IMPEDANCE] = 10,
                                   [QL_SYMBOL_SOURCE] = 9};
    double reach = hypot(to.x - from.x, to.y - from.y) / 2, half = fmin(sizes[symbol], 0.8 * reach);
    cairo_save(cr);
    cairo_translate(cr, (from.x + to.x) / 2, (from.y + to.y) / 2);
    cairo_rotate(cr, atan2(to.y - from.y, to.x - from.x));
    for (int side = -1; side <= 1; side += 2) {
        cairo_move_to(cr, side * reach, 0);
        cairo_line_to(cr, side * half, 0);
    }
    trace_body(cr, symbol, half);
    cairo_stroke(cr);
    cairo_restore(cr);
}

static void draw_branch(cairo_t *cr, const QlBranch *branch, QlPoint from, QlPoint to)
{
    if (!branch->measured && branch->c_f > 0 && branch->r_ohm > 2 && fabs(to.y - from.y) > 40) {
        QlPoint between = {.x = from.x, .y = from.y + 0.62 * (to.y - from.y)};
        ql_draw_symbol(cr, QL_SYMBOL_RESISTOR, from, between);
        ql_draw_symbol(cr, QL_SYMBOL_CAPACITOR, between, to);
        ql_draw_junction(cr, from);
        return;
    }
    ql_draw_symbol(cr,
                   branch->measured || (branch->c_f > 0 && branch->r_ohm > 2) ? QL_SYMBOL_IMPEDANCE
                   : branch->c_f > 0                                          ? QL_SYMBOL_CAPACITOR
                                                                              : QL_SYMBOL_RESISTOR,
                   from, to);
    ql_draw_junction(cr, from);
}

static void draw_shunt(cairo_t *cr, const QlBranch *branches, QlRect place)
{
    double x = round(place.x + place.width / 2), middle = place.y + place.height / 2;
    const double lines[] = {place.y, place.y + place.height};
    const QlBranch *across = &branches[QL_BRANCH_T];
    for (int side = 0; side < 2; side++)
        ql_draw_wire(cr, (QlPoint){place.x, lines[side]}, (QlPoint){place.x + place.width, lines[side]});

    if (branches[QL_BRANCH_L].present || branches[QL_BRANCH_N].present) {
        for (int side = 0; side < 2; side++)
            if (branches[side].present)
                draw_branch(cr, &branches[side], (QlPoint){x - 8, lines[side]}, (QlPoint){x - 8, middle});
        ql_draw_junction(cr, (QlPoint){x - 8, middle});
        ql_draw_wire(cr, (QlPoint){x - 8, middle}, (QlPoint){x + 13, middle});
        ql_draw_earth(cr, (QlPoint){x + 13, middle});
    }
    double shift = across->present && across->across_ohm > 0 ? 10 : 0;
    if (across->present) {
        draw_branch(cr, across, (QlPoint){x - shift, lines[0]}, (QlPoint){x - shift, lines[1]});
        ql_draw_junction(cr, (QlPoint){x - shift, lines[1]});
    }
    if (across->across_ohm > 0) {
        draw_branch(cr, &(QlBranch){0}, (QlPoint){x + shift, lines[0]}, (QlPoint){x + shift, lines[1]});
        ql_draw_junction(cr, (QlPoint){x + shift, lines[1]});
    }
}

static void draw_windings(cairo_t *cr, const QlWindings *windings, QlRect place)
{
    double x = place.x + place.width / 2, half = fmin(20, 0.4 * place.width);
    for (int side = 0; side < 2; side++) {
        /* Drawn in opposite directions, so that the turns face each other. */
        double y = place.y + side * place.height, inward = side ? -1 : 1;
        QlPoint from = {x + inward * place.width / 2, y}, to = {x - inward * place.width / 2, y};
        if (windings->l_h[side] > 0)
            ql_draw_symbol(cr, QL_SYMBOL_INDUCTOR, from, to);
        else if (windings->r_ohm[side] > 0)
            ql_draw_symbol(cr, QL_SYMBOL_RESISTOR, from, to);
        else
            ql_draw_wire(cr, from, to);
        if (windings->mutual_h == 0)
            continue;

        /* The core, and the dots that give the sense of the coupling. */
        double core_y = place.y + place.height / 2 - inward * 2;
        ql_draw_wire(cr, (QlPoint){x - half, core_y}, (QlPoint){x + half, core_y});
        ql_draw_junction(
            cr, (QlPoint){x + (side && windings->mutual_h < 0 ? 1 : -1) * (half - 2), y + inward * 12});
    }
}

static void draw_extras(cairo_t *cr, const QlWindings *windings, QlRect place)
{
    double x = place.x + place.width / 2, middle = place.y + place.height / 2,
           reach = fmin(30, 0.45 * place.width);
    for (int side = 0; side < 2; side++) {
        double y = place.y + side * place.height, inward = side ? -1 : 1;
        if (windings->diagonal.present) {
            QlPoint from = {x - reach, y}, crossing = {x, middle};
            draw_branch(cr, &windings->diagonal, from, crossing);
            ql_draw_wire(cr, crossing, (QlPoint){x + reach, y + inward * place.height});
        }
        if (windings->parallel.present) {
            ql_draw_symbol(cr, QL_SYMBOL_RESISTOR, (QlPoint){x - reach, y + inward * 14},
                           (QlPoint){x + reach, y + inward * 14});
            for (int end = -1; end <= 1; end += 2)
                ql_draw_wire(cr, (QlPoint){x + end * reach, y}, (QlPoint){x + end * reach, y + inward * 14});
        }
        if (windings->tap_f > 0) {
            ql_draw_wire(cr, (QlPoint){x, y}, (QlPoint){x + reach, y + inward * 9});
            ql_draw_symbol(cr, QL_SYMBOL_CAPACITOR, (QlPoint){x + reach, y + inward * 9},
                           (QlPoint){x + reach, middle});
        }
    }
    if (windings->tap_f > 0) {
        ql_draw_wire(cr, (QlPoint){x + reach, middle}, (QlPoint){x + reach + 14, middle});
        ql_draw_earth(cr, (QlPoint){x + reach + 14, middle});
    }
}

static void draw_star(cairo_t *cr, QlRect place)
{
    double x = round(place.x + place.width / 2) - 16, middle = place.y + place.height / 2;
    for (int side = 0; side < 2; side++) {
        double y = place.y + side * place.height;
        ql_draw_wire(cr, (QlPoint){place.x, y}, (QlPoint){place.x + place.width, y});
        draw_branch(cr, &(QlBranch){.c_f = 1}, (QlPoint){x, y}, (QlPoint){x, middle});
    }
    draw_branch(cr, &(QlBranch){.c_f = 1}, (QlPoint){x, middle}, (QlPoint){x + 38, middle});
    ql_draw_earth(cr, (QlPoint){x + 38, middle});
}

static void draw_cable(cairo_t *cr, QlRect place)
{
    for (int side = 0; side < 2; side++) {
        double y = place.y + side * place.height;
        ql_draw_wire(cr, (QlPoint){place.x, y}, (QlPoint){place.x + place.width, y});
        ql_rounded_rectangle(cr, (QlRect){place.x + 0.18 * place.width, y - 5, 0.64 * place.width, 10}, 5);
        cairo_stroke(cr);
    }
}

static void draw_box(cairo_t *cr, QlRect place, const char *name, const char *const corners[4])
{
    double half = fmin(28, 0.42 * place.width), x = round(place.x + place.width / 2);
    ql_rounded_rectangle(cr, (QlRect){x - half, place.y - 7, 2 * half, place.height + 14}, 3);
    cairo_stroke(cr);
    ql_draw_text(cr, name, x, place.y + place.height / 2, (QlType){13, 0.5, .bold = true});
    for (int i = 0; i < 4; i++) {
        double y = place.y + (i % 2) * place.height, outward = i < 2 ? -1 : 1;
        ql_draw_wire(cr, (QlPoint){x + outward * half, y},
                     (QlPoint){i < 2 ? place.x : place.x + place.width, y});
        if (corners)
            ql_draw_text(cr, corners[i], x + outward * (half - 7), y + (i % 2 ? -1 : 1), (QlType){10, 0.5});
    }
}

void ql_draw_wiring_box(cairo_t *cr, QlRect place, const char *const corners[4])
{
    g_return_if_fail(cr && corners);
    const double lead = 12;
    ql_rounded_rectangle(cr, (QlRect){place.x + lead, place.y - 10, place.width - 2 * lead, place.height + 20},
                         3);
    cairo_stroke(cr);
    for (int i = 0; i < 4; i++) {
        double y = place.y + (i % 2) * place.height, end = i < 2 ? place.x : place.x + place.width,
               inward = i < 2 ? 1 : -1;
        ql_draw_wire(cr, (QlPoint){end, y}, (QlPoint){end + inward * lead, y});
        ql_draw_text(cr, corners[i], end + inward * (lead + 5), y,
                     (QlType){.size_px = 11, .align = i >= 2, .most_width = place.width / 2 - lead - 8});
    }
}

void ql_draw_section(cairo_t *cr, const QlSection *section, QlRect place, const QlTheme *theme)
{
    static const char *const numbers[] = {"1", "2", "3", "4"};
    switch (section->kind) {
    case QL_SECTION_SHUNT:
        draw_shunt(cr, section->shunt, place);
        break;
    case QL_SECTION_WINDINGS:
        draw_windings(cr, &section->windings, place);
        draw_extras(cr, &section->windings, place);
        break;
    case QL_SECTION_STAR:
        if (section->shunt[QL_BRANCH_T].c_f == 0 && section->shunt[QL_BRANCH_T].present)
            draw_shunt(cr,
                       (QlBranch[QL_BRANCH_COUNT]){section->shunt[QL_BRANCH_L], section->shunt[QL_BRANCH_N]},
                       place);
        else
            draw_star(cr, place);
        break;
    case QL_SECTION_CABLE:
        draw_cable(cr, place);
        break;
    case QL_SECTION_NETLIST:
        draw_box(cr, place, "RLC", NULL);
        break;
    case QL_SECTION_DERIVED:
        draw_box(cr, place, section->derived.symbol, NULL);
        break;
    case QL_SECTION_FOUR_PORT: {
        QlPortMap map = section->four_port->map;
        draw_box(cr, place, "S",
                 (const char *[]){numbers[map.device[0]], numbers[map.device[1]], numbers[map.mains[0]],
                                  numbers[map.mains[1]]});
        break;
    }
    }
}

/* The row of device, stages and mains. Cell -1 is the device, and the cell after the last stage the mains. */
#pragma once

#include "core/model/project.h"
#include "ui/plot/drawing/theme.h"

/* At a theme scale of 1. */
#define QL_SCHEMATIC_HEIGHT 108.0

typedef struct {
    const QlProject *project;
    const QlTheme *theme;
    double width;
    guint selected, hovered; /* ids */
} QlSchematic;

double ql_schematic_least_width(const QlProject *project, const QlTheme *theme);
QlRect ql_schematic_cell(const QlSchematic *schematic, int cell);
guint ql_schematic_cell_id(const QlProject *project, int cell);
void ql_schematic_draw(cairo_t *cr, const QlSchematic *schematic);

/* A few words on a device or mains. */
char *ql_terminal_summary(const QlTerminal *terminal);

/* Up to four named boxes in a row, joined by L and N. */
void ql_draw_set_up(cairo_t *cr, const char *const names[4], const QlTheme *theme, double width, double height);

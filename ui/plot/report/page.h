/* Text that flows down A4 pages. */
#pragma once

#include "ui/plot/drawing/theme.h"

/* In the screen's units; the page is scaled to A4. */
#define QL_PAGE_WIDTH 900.0
#define QL_PAGE_HEIGHT 1273.0
#define QL_PAGE_MARGIN 60.0
#define QL_TEXT_WIDTH (QL_PAGE_WIDTH - 2 * QL_PAGE_MARGIN)

extern const QlTheme ql_paper;

typedef struct {
    cairo_t *cr;
    double y;
    int number;
    const char *footer; /* borrowed */
} QlSheetOfPaper;

void ql_paper_end_page(QlSheetOfPaper *page);
/* Begins a new page unless that height is left. */
void ql_paper_make_room(QlSheetOfPaper *page, double height);
/* `lead` stands to the left of the text, if it is not NULL. */
void ql_paper_text(QlSheetOfPaper *page, const char *lead, const char *text, QlInk ink, QlType type);
/* The same in the usual type. */
void ql_paper_row(QlSheetOfPaper *page, const char *lead, const char *text);
void ql_paper_heading(QlSheetOfPaper *page, const char *text);
/* Nothing if there are no notes. */
void ql_paper_notes(QlSheetOfPaper *page, const char *heading, const GPtrArray *notes);
/* One ruled row of a table. `widths` end with 0; a negative one aligns its cell to the right. */
void ql_paper_cells(QlSheetOfPaper *page, const char *const *cells, const double *widths, QlInk ink, bool bold);

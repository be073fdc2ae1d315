#include "ui/plot/report/page.h"

const QlTheme ql_paper = {.dark = false, .scale = 1};

void ql_paper_end_page(QlSheetOfPaper *page)
{
    g_autofree char *footer = g_strdup_printf("%s · %d", page->footer, ++page->number);
    ql_set_ink(page->cr, &ql_paper, QL_INK_DIM_TEXT, 1);
    ql_draw_text(page->cr, footer, QL_PAGE_WIDTH / 2, QL_PAGE_HEIGHT - QL_PAGE_MARGIN / 2,
                 (QlType){.size_px = 11, .align = 0.5, .most_width = QL_TEXT_WIDTH});
    cairo_show_page(page->cr);
    page->y = QL_PAGE_MARGIN;
}

void ql_paper_make_room(QlSheetOfPaper *page, double height)
{
    if (page->y + height > QL_PAGE_HEIGHT - QL_PAGE_MARGIN && page->y > QL_PAGE_MARGIN)
        ql_paper_end_page(page);
}

void ql_paper_text(QlSheetOfPaper *page, const char *lead, const char *text, QlInk ink, QlType type)
{
    double indent = lead ? 190 : 0;
    QlType lead_type = {type.size_px, 0, indent - 10, true, true};
    type.most_width = QL_TEXT_WIDTH - indent;
    type.wrap = true;
    double height = fmax(ql_measure_text(page->cr, text, type).height,
                         lead ? ql_measure_text(page->cr, lead, lead_type).height : 0) +
                    4;
    ql_paper_make_room(page, height);
    ql_set_ink(page->cr, &ql_paper, ink, 1);
    if (lead)
        ql_draw_text(page->cr, lead, QL_PAGE_MARGIN, page->y, lead_type);
    ql_draw_text(page->cr, text, QL_PAGE_MARGIN + indent, page->y, type);
    page->y += height;
}

void ql_paper_row(QlSheetOfPaper *page, const char *lead, const char *text)
{
    ql_paper_text(page, lead, text, QL_INK_TEXT, (QlType){13});
}

void ql_paper_heading(QlSheetOfPaper *page, const char *text)
{
    page->y += 14;
    ql_paper_make_room(page, 70);
    ql_paper_text(page, NULL, text, QL_INK_TEXT, (QlType){17, .bold = true});
}

void ql_paper_notes(QlSheetOfPaper *page, const char *heading, const GPtrArray *notes)
{
    if (notes->len > 0)
        ql_paper_heading(page, heading);
    for (guint i = 0; i < notes->len; i++)
        ql_paper_row(page, NULL, notes->pdata[i]);
}

void ql_paper_cells(QlSheetOfPaper *page, const char *const *cells, const double *widths, QlInk ink, bool bold)
{
    g_return_if_fail(page && cells && widths);
    const double height = 21, gap = 12;
    ql_paper_make_room(page, height);
    ql_set_ink(page->cr, &ql_paper, ink, 1);
    double x = QL_PAGE_MARGIN;
    for (int i = 0; widths[i] != 0; i++) {
        ql_draw_text(page->cr, cells[i], widths[i] < 0 ? x - widths[i] - gap : x, page->y + height / 2,
                     (QlType){.size_px = 12.5,
                              .align = widths[i] < 0,
                              .most_width = fabs(widths[i]) - gap / 2,
                              .bold = bold});
        x += fabs(widths[i]);
    }
    page->y += height;
    ql_set_ink(page->cr, &ql_paper, bold ? QL_INK_DIM_TEXT : QL_INK_GRID, 1);
    cairo_rectangle(page->cr, QL_PAGE_MARGIN, page->y - 0.4, QL_TEXT_WIDTH, 0.8);
    cairo_fill(page->cr);
}

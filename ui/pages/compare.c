#include "core/design/headline.h"
#include "ui/pages/pages.h"
#include "ui/sidebar/cards.h"
#include "ui/sidebar/scan_list.h"
#include "ui/widgets/rows.h"

typedef struct {
    QlDocument *document;
    QlPlotLink *link;
    GtkWidget *margins, *errors, *errors_hint;
} Page;

static void build_scans(QlPanel *panel, const QlProject *project, guint id)
{
    ql_append(ql_card_add_title(panel, _("Measured")),
              ql_styled(ql_import_button(NULL, _("Add Scans…"), QL_ROLE_SCAN), "small"));
    ql_scan_list_add(panel, project);
}

static void jump_to_margin(int row, void *owner, int tag)
{
    const Page *page = owner;
    const QlVerdict *verdict = ql_document_analysis(page->document)->verdict;
    if (row < verdict->margin_count)
        ql_plot_link_jump(page->link, verdict->margins[row].hz);
}

static void jump_to_error(int row, void *owner, int tag)
{
    const Page *page = owner;
    const GPtrArray *comparisons = ql_document_analysis(page->document)->comparisons;
    const QlComparison *comparison = (guint)row < comparisons->len ? comparisons->pdata[row] : NULL;
    if (comparison && comparison->peaks->len > 0)
        ql_plot_link_jump(page->link, comparison->worst_hz);
}

static void show_margins(const Page *page, const QlVerdict *verdict)
{
    ql_rows_set_count(page->margins, verdict->margin_count);
    for (int i = 0; i < verdict->margin_count; i++) {
        const QlMargin *margin = &verdict->margins[i];
        g_autofree char *where = ql_margin_describe(margin, ql_document_project(page->document)->supply);
        ql_rows_set(page->margins, i,
                    (const char *[]){ql_signed(margin->margin_db, 1).text, where,
                                     ql_margin_mode_name(ql_document_analysis(page->document), margin)},
                    (const char *[]){"success", "error", "warning"}[margin->outcome]);
    }
}

static void show_errors(const Page *page, const GPtrArray *comparisons)
{
    g_autoptr(GString) hint = g_string_new(_("Each scan against the prediction for its own filter, at the "
                                             "peaks that stand 6 dB above any noise floor."));
    bool other_detector = false;
    QlSupply supply = ql_document_project(page->document)->supply;
    ql_rows_set_count(page->errors, (int)comparisons->len);
    for (guint i = 0; i < comparisons->len; i++) {
        const QlComparison *c = comparisons->pdata[i];
        bool any = c->peaks->len > 0;
        const QlComparison *first = comparisons->pdata[0], *last = comparisons->pdata[comparisons->len - 1];
        const char *file = c->scan->recipe->file->name;
        g_autofree char *name =
            c->scan->traces->len == 1 ? g_strdup(file)
            : first->scan == last->scan
                ? ql_trace_name(c->trace, supply)
                : g_strdup_printf("%s %s", ql_supply_line_name(supply, c->trace->line), file);
        ql_rows_set(page->errors, (int)i,
                    (const char *[]){name, any ? ql_signed(c->mean_db, 1).text : "–",
                                     any ? ql_fixed(c->rms_db, 1).text : "–",
                                     any ? ql_signed(c->worst_db, 1).text : "–"},
                    NULL);
        other_detector |= c->trace->detector != QL_DETECTOR_UNSTATED && c->trace->detector != c->predicted_with;
    }
    if (other_detector)
        g_string_append_printf(
            hint, " %s", _("The device was not measured with every detector here; the nearest one stands in."));
    ql_set_label(page->errors_hint, hint->str);
    gtk_widget_set_visible(page->errors_hint, comparisons->len > 0);
}

static void update(GtkWidget *column)
{
    const Page *page = g_object_get_data(G_OBJECT(column), "page");
    const QlAnalysis *analysis = ql_document_analysis(page->document);
    if (!analysis || !gtk_widget_get_mapped(column))
        return;
    show_margins(page, analysis->verdict);
    show_errors(page, analysis->comparisons);
}

static void on_shortcuts(int active, void *document, int tag)
{
    ql_document_set_shortcuts(document, active);
}

static GtkWidget *side_column(QlDocument *document, QlPlotLink *link)
{
    static const QlPanelKind scans = {.describe = ql_scan_list_describe, .build = build_scans};
    GtkWidget *column = ql_styled(ql_column(8), "page-form");
    Page *page = g_memdup2(&(Page){document, link}, sizeof *page);
    g_object_set_data_full(G_OBJECT(column), "page", page, g_free);

    ql_append(column, ql_panel_new(document, &scans, 0));
    page->errors =
        ql_append(column, ql_rows_new((const char *[]){_("Error"), _("Mean"), _("RMS"), _("Worst"), NULL},
                                      (int[]){0, 5, 5, 5}, (QlReaction){jump_to_error, page}));
    page->errors_hint = ql_append(column, ql_hint(""));
    ql_append(column, ql_styled(ql_label(_("Worst margins")), "heading"));
    page->margins = ql_append(column, ql_rows_new((const char *[]){_("dB"), _("Where"), _("Mode"), NULL},
                                                  (int[]){5, 0, 5}, (QlReaction){jump_to_margin, page}));
    gtk_widget_set_name(page->margins, "margins");
    ql_append(column, ql_check(_("Show the usual shortcuts"), false, (QlReaction){on_shortcuts, document}));
    ql_append(
        column,
        ql_hint(
            _("What subtracting the 50 Ω insertion loss, or ignoring mode conversion, would have predicted.")));

    g_signal_connect_object(document, "analysed", G_CALLBACK(update), column, G_CONNECT_SWAPPED);
    g_signal_connect_after(column, "map", G_CALLBACK(update), NULL);
    return column;
}

GtkWidget *ql_compare_page_new(QlDocument *document, QlPlotLink *link)
{
    GtkWidget *emissions =
        GTK_WIDGET(ql_pane_new_computed(document, link, ql_chart_learning, false, "compared"));
    GtkWidget *difference = GTK_WIDGET(ql_pane_new_for_chart(document, link, ql_chart_difference, -1));
    return ql_page_with_form(ql_split(GTK_ORIENTATION_VERTICAL, emissions, difference, 0.62),
                             side_column(document, link));
}

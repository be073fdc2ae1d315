/* The Device page's view of a capture: spectrum and spectrogram beside waveform and zero span. */
#include "ui/pages/pages.h"
#include "ui/plot/charts/capture.h"
#include "ui/sidebar/cards.h"
#include "ui/widgets/progress.h"

enum {
    LINE,
    BAND,
    WINDOW,
    CHOICE_COUNT
};
enum {
    SPECTRUM,
    SPECTROGRAM,
    WAVEFORM,
    ZERO_SPAN,
    PANE_COUNT
};

typedef struct {
    QlScan *scan;
    int choices[CHOICE_COUNT];
} Request;

typedef struct {
    QlDocument *document;
    QlPlotLink *link;
    QlWorker *worker;
    Request asked;
    QlCaptureView *view;
    double tuned_hz;
    GtkWidget *stack, *lines;
    QlPane *panes[PANE_COUNT];
} Page;

static void free_request(void *request)
{
    ql_scan_unref(((Request *)request)->scan);
    g_free(request);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Request *request = data;
    return ql_capture_view_new(request->scan, (QlLine)request->choices[LINE], &ql_bands[request->choices[BAND]],
                               (QlWindowShape)request->choices[WINDOW], progress);
}

static double strongest_hz(const QlCaptureView *view)
{
    const QlTrace *plain = view->spectrum;
    size_t best = MIN(ql_lower_bound(plain->hz, plain->count, view->span.start_hz), plain->count - 1);
    for (size_t i = best; i < plain->count && plain->hz[i] <= view->span.stop_hz; i++)
        best = plain->dbuv[i] > plain->dbuv[best] ? i : best;
    return plain->hz[best];
}

static void deliver(void *view, void *owner)
{
    Page *page = owner;
    ql_capture_view_unref(page->view);
    page->view = view;
    if (!ql_span_contains(page->view->span, page->tuned_hz))
        page->tuned_hz = strongest_hz(view);
    for (int i = 0; i < PANE_COUNT; i++)
        ql_pane_refresh(page->panes[i]);
}

static void ask(Page *page)
{
    Request request = page->asked;
    ql_scan_ref(request.scan);
    ql_worker_cancel(page->worker);
    ql_worker_submit(page->worker, g_memdup2(&request, sizeof request));
}

static void on_choice(int choice, void *owner, int which)
{
    Page *page = owner;
    page->asked.choices[which] = choice;
    if (page->asked.scan)
        ask(page);
}

static const QlScan *first_capture(const QlTerminal *device)
{
    const GPtrArray *const lists[] = {device->emissions ? device->emissions->scans : NULL,
                                      device->survey ? device->survey->scans : NULL};
    for (size_t k = 0; k < G_N_ELEMENTS(lists); k++)
        for (guint i = 0; lists[k] && i < lists[k]->len; i++)
            if (((const QlScan *)lists[k]->pdata[i])->capture)
                return lists[k]->pdata[i];
    return NULL;
}

static void update(GtkWidget *stack)
{
    Page *page = g_object_get_data(G_OBJECT(stack), "page");
    const QlAnalysis *analysis = ql_document_analysis(page->document);
    const QlScan *scan = analysis ? first_capture(analysis->project->device) : NULL;
    if (!gtk_widget_get_mapped(stack) || scan == page->asked.scan)
        return;
    ql_scan_unref(page->asked.scan);
    page->asked.scan = ql_scan_ref(scan);
    gtk_stack_set_visible_child_name(GTK_STACK(stack), scan ? "plots" : "empty");
    if (scan) {
        gtk_widget_set_visible(page->lines, scan->capture->channels == 2);
        ask(page);
    }
}

static void follow_cursor(GtkWidget *stack)
{
    Page *page = g_object_get_data(G_OBJECT(stack), "page");
    if (isnan(ql_plot_link_cursor(page->link)))
        return;
    page->tuned_hz = ql_plot_link_cursor(page->link);
    ql_pane_refresh(page->panes[ZERO_SPAN]);
}

static QlFigure *build(QlPane *pane, void *data)
{
    const Page *page = data;
    if (!page->view)
        return NULL;
    if (pane == page->panes[SPECTRUM] || pane == page->panes[SPECTROGRAM])
        return (pane == page->panes[SPECTRUM] ? ql_chart_capture_spectrum : ql_chart_spectrogram)(page->view);
    return pane == page->panes[WAVEFORM] ? ql_chart_capture(page->view->scan->capture)
                                         : ql_chart_zero_span(page->view, page->tuned_hz);
}

static GtkWidget *plots(Page *page)
{
    const char *lines[QL_LINE_COUNT + 1] = {0}, *shapes[QL_WINDOW_COUNT + 1] = {0};
    for (QlLine line = 0; line < QL_LINE_COUNT; line++)
        lines[line] = ql_line_name(line);
    for (QlWindowShape shape = 0; shape < QL_WINDOW_COUNT; shape++)
        shapes[shape] = ql_window_shape_name(shape);

    g_autoptr(QlPlotLink) time_link = ql_plot_link_new();
    for (int i = 0; i < PANE_COUNT; i++) {
        page->panes[i] = ql_pane_new(page->document, i < WAVEFORM ? page->link : time_link, build, page);
        ql_pane_ignore_analyses(page->panes[i]);
    }
    gtk_widget_set_name(GTK_WIDGET(page->panes[ZERO_SPAN]), "zero-span");
    page->lines = ql_button_row(lines, 0, (QlReaction){on_choice, page, LINE});
    ql_pane_add_control(page->panes[SPECTRUM], page->lines);
    ql_pane_add_control(page->panes[SPECTRUM],
                        ql_drop_down(_("Window"), shapes, 0, (QlReaction){on_choice, page, WINDOW}));
    ql_pane_add_control(page->panes[SPECTROGRAM],
                        ql_button_row((const char *[]){_("Band A"), _("Band B"), _("Band C"), NULL}, QL_BAND_B,
                                      (QlReaction){on_choice, page, BAND}));

    GtkWidget *overlay = ql_overlay(ql_split(
        GTK_ORIENTATION_HORIZONTAL, ql_pane_stack(page->panes[SPECTRUM], page->panes[SPECTROGRAM], 0.5),
        ql_pane_stack(page->panes[WAVEFORM], page->panes[ZERO_SPAN], 0.5), 0.6));
    ql_progress_attach(overlay, page->worker, _("Transforming the capture"));
    return overlay;
}

static void free_page(void *data)
{
    Page *page = data;
    ql_worker_free(page->worker);
    ql_scan_unref(page->asked.scan);
    ql_capture_view_unref(page->view);
    g_free(page);
}

GtkWidget *ql_capture_view_page_new(QlDocument *document, QlPlotLink *link)
{
    static const QlJobKind kind = {compute, deliver, free_request, ql_capture_view_unref};
    Page *page = g_new(Page, 1);
    *page = (Page){document, link, ql_worker_new(&kind, page), .asked.choices[BAND] = QL_BAND_B,
                   .stack = gtk_stack_new()};
    g_object_set_data_full(G_OBJECT(page->stack), "page", page, free_page);

    GtkWidget *empty = ql_invitation(_("No capture yet"),
                                     _("Two channels from an oscilloscope at the LISN, or from a simulator, "
                                       "give the phase between L and N and noise that changes with time."),
                                     ql_import_button(NULL, _("Load Capture…"), QL_ROLE_SCAN), "bursts");
    gtk_stack_add_named(GTK_STACK(page->stack), empty, "empty");
    gtk_stack_add_named(GTK_STACK(page->stack), plots(page), "plots");
    g_signal_connect_object(document, "analysed", G_CALLBACK(update), page->stack, G_CONNECT_SWAPPED);
    g_signal_connect_object(link, "moved", G_CALLBACK(follow_cursor), page->stack, G_CONNECT_SWAPPED);
    g_signal_connect_after(page->stack, "map", G_CALLBACK(update), NULL);
    return page->stack;
}

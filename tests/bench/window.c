/* The real window. It needs a display, and so is a program of its own. */
#include "tests/support/window.h"
#include "tests/bench/bench.h"
#include "ui/preferences.h"

#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>

typedef struct {
    QlWindow *window;
    QlDocument *document;
    QlPane *panes[3];
    int step, analyses;
} Bench;

static void count_analysis(Bench *bench)
{
    bench->analyses++;
}

static void wait_for_analysis(Bench *bench)
{
    for (int before = bench->analyses; bench->analyses == before || ql_document_is_busy(bench->document);)
        g_main_context_iteration(NULL, TRUE);
}

static void move_slider(Bench *bench)
{
    QlProject *draft = ql_document_draft(bench->document);
    ql_stage_set(ql_stage_at(draft->filter, 1), 0, 1e-3 * pow(1.02, bench->step++ % 150));
    ql_document_commit(bench->document, draft);
    wait_for_analysis(bench);
}

static gboolean hold_frames(void *data)
{
    g_usleep(20);
    return G_SOURCE_CONTINUE;
}

/* Up to the panes' finished pixels; putting them on the screen is the work of GTK's renderer. */
static void move_and_redraw(void *data)
{
    Bench *bench = data;
    /* GTK paints at a lower priority, so with this source ready it does not get in between. */
    guint hold = g_idle_add_full(G_PRIORITY_HIGH_IDLE, hold_frames, NULL, NULL);
    move_slider(bench);
    g_source_remove(hold);
    for (size_t i = 0; i < G_N_ELEMENTS(bench->panes); i++) {
        GtkWidget *view = GTK_WIDGET(ql_pane_view(bench->panes[i]));
        GtkSnapshot *snapshot = gtk_snapshot_new();
        GTK_WIDGET_GET_CLASS(view)->snapshot(view, snapshot);
        gsk_render_node_unref(gtk_snapshot_free_to_node(snapshot));
    }
}

static QlText noisy_comb(double hz)
{
    return ql_fixed(85 - 14 * log10(hz / 150e3) + 14 * pow(cos(G_PI * hz / 67e3), 8) + 3 * sin(hz), 2);
}

static void open_scan(Bench *bench, size_t points)
{
    g_autoptr(GString) scan = g_string_new("frequency_hz,peak_dbuv\n");
    for (size_t i = 0; i < points; i++) {
        double hz = 150e3 + 29.85e6 * (double)i / (double)(points - 1);
        g_string_append_printf(scan, "%.1f,%s\n", hz, noisy_comb(hz).text);
    }
    scratch_write("scan.csv", scan->str);
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'measured', 'emissions': {'file': 'scan.csv'}}, " FILTER_JSON
                   ", " LISN_JSON ", 'limit': 'cispr32-b'");
    ql_document_open(bench->document, project, NULL, false);
    settle(&(Desk){bench->window, bench->document});
}

static void time_drag(Bench *bench, size_t points, const char *what, double goal_ms)
{
    open_scan(bench, points);
    ql_document_begin_drag(bench->document);
    g_autoptr(GArray) times_ms = time_calls(move_and_redraw, bench, 400);
    ql_document_end_drag(bench->document);
    report_at_most(what, percentile(times_ms, 0.95), "ms", goal_ms);
    report("  median", percentile(times_ms, 0.5), "ms");
}

static double allocated_mb(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd) / 1e6;
}

static void drag_often(Bench *bench, int count)
{
    for (int i = 0; i < count; i++) {
        ql_document_begin_drag(bench->document);
        move_slider(bench);
        ql_document_end_drag(bench->document);
    }
    settle(&(Desk){bench->window, bench->document});
}

static gboolean set_flag(void *flag)
{
    *(bool *)flag = true;
    return G_SOURCE_REMOVE;
}

static double cpu_ms_while_idle(guint seconds, int *wakings)
{
    struct rusage usage[2];
    bool over = false;
    getrusage(RUSAGE_SELF, &usage[0]);
    g_timeout_add(1000 * seconds, set_flag, &over);
    do {
        g_main_context_iteration(NULL, TRUE);
        ++*wakings;
    } while (!*(volatile bool *)&over);
    getrusage(RUSAGE_SELF, &usage[1]);
    double ms = 0;
    for (int i = 0; i < 2; i++)
        ms += (2 * i - 1) * (1e3 * (double)(usage[i].ru_utime.tv_sec + usage[i].ru_stime.tv_sec) +
                             1e-3 * (double)(usage[i].ru_utime.tv_usec + usage[i].ru_stime.tv_usec));
    return ms;
}

static Bench start(void)
{
    g_application_activate(g_application_get_default());
    Bench bench = {QL_WINDOW(gtk_application_get_windows(GTK_APPLICATION(g_application_get_default()))->data)};
    bench.document = ql_window_document(bench.window);
    const char *const names[] = {"emissions", "scattering", "impedances"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        bench.panes[i] = QL_PANE(find(bench.window, names[i]));
    wait_until(ql_plot_view_layers(ql_pane_view(bench.panes[0]))->background);
    gdk_display_sync(gdk_display_get_default());
    return bench;
}

static void start_again(void *program)
{
    g_auto(Run) run = run_program((const char *[]){program, "first-plot", NULL});
    g_assert_cmpint(run.status, ==, 0);
}

int main(int argc, char **argv)
{
    window_test_begin(&argc, &argv);
    if (argc > 1) {
        start();
        return test_end();
    }
    printf("window\n");
    report_at_most("from the start of the process to the first plot", median_ms(start_again, argv[0], 5), "ms",
                   500);
    g_settings_set(ql_preferences(), "window-size", "(ii)", 1600, 900);
    Bench bench = start();
    g_signal_connect_swapped(bench.document, "analysed", G_CALLBACK(count_analysis), &bench);
    time_drag(&bench, 13268, "slider to three panes, 13,268 points, 95th percentile", 8);
    time_drag(&bench, 132680, "at ten times the points", 16);

    /* The first drags fill the undo history. */
    open_scan(&bench, 13268);
    drag_often(&bench, 1000);
    double before_mb = allocated_mb();
    drag_often(&bench, 10000);
    report_at_most("growth of memory over 10,000 drags", allocated_mb() - before_mb, "MB", 2);
    cpu_ms_while_idle(5, &(int){0});
    int wakings = 0;
    report("processor time in 5 idle seconds", cpu_ms_while_idle(5, &wakings), "ms");
    report_at_most("  wakings, other than to end the wait", wakings - 1, "", 0);
    return test_end() || missed_goals() > 0;
}

/* The real window. It needs a display, and so is a program of its own. */
#include "tests/support/window.h"
#include "tests/bench/bench.h"
#include "ui/preferences.h"
#include "ui/window/private.h"

#include <gdk/x11/gdkx.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>

/* The 95th percentile of commit 92b2543 for the drag of time_drag(), as drawn, in units of the fixed work. */
#define FIRST_RELEASE_W 6.5

enum {
    POINTS = 13268
};

typedef struct {
    QlWindow *window;
    QlDocument *document;
    QlPane *panes[3];
    int step, analyses, painted;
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
static void redraw(const Bench *bench)
{
    for (size_t i = 0; i < G_N_ELEMENTS(bench->panes); i++) {
        GtkWidget *view = GTK_WIDGET(ql_pane_view(bench->panes[i]));
        GtkSnapshot *snapshot = gtk_snapshot_new();
        GTK_WIDGET_GET_CLASS(view)->snapshot(view, snapshot);
        gsk_render_node_unref(gtk_snapshot_free_to_node(snapshot));
    }
}

static void move_and_redraw(void *bench)
{
    /* GTK paints at a lower priority, so with this source ready it does not get in between. */
    guint hold = g_idle_add_full(G_PRIORITY_HIGH_IDLE, hold_frames, NULL, NULL);
    move_slider(bench);
    g_source_remove(hold);
    redraw(bench);
}

/* Each step zooms and pans all three panes. */
static void zoom_and_redraw(void *data)
{
    Bench *bench = data;
    double share = (bench->step++ % 100) / 100.0;
    ql_plot_link_zoom(bench->window->link,
                      (QlRange){.low = 150e3 * pow(10, share), .high = 30e6 / pow(2, share)});
    redraw(bench);
}

static QlText noisy_comb(double hz)
{
    return ql_fixed(85 - 14 * log10(hz / 150e3) + 14 * pow(cos(G_PI * hz / 67e3), 8) + 3 * sin(hz), 2);
}

static void open_scan(Bench *bench, size_t points, QlBasis basis)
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
    project->basis = basis;
    ql_document_open(bench->document, project, NULL, false);
    settle(&(Desk){bench->window, bench->document});
}

static gboolean set_flag(void *flag)
{
    *(bool *)flag = true;
    return G_SOURCE_REMOVE;
}

static double cpu_ms_while_idle(guint wait_ms, int *wakings)
{
    struct rusage usage[2];
    bool over = false;
    getrusage(RUSAGE_SELF, &usage[0]);
    g_timeout_add(wait_ms, set_flag, &over);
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

static double time_drag(Bench *bench, size_t points, QlBasis basis)
{
    open_scan(bench, points, basis);
    ql_document_begin_drag(bench->document);
    g_autoptr(GArray) times_ms = time_calls(move_and_redraw, bench, 400);
    ql_document_end_drag(bench->document);
    settle(&(Desk){.window = bench->window, .document = bench->document});
    return percentile(times_ms, 0.95);
}

static double time_zoom(Bench *bench)
{
    g_autoptr(GArray) times_ms = time_calls(zoom_and_redraw, bench, 400);
    ql_plot_link_reset(bench->window->link);
    return percentile(times_ms, 0.95);
}

static double time_drag_at_scale_2(const char *program, QlBasis basis)
{
    g_auto(Run) run = run_program((const char *[]){"env", "GDK_SCALE=2", program, ql_basis_keys[basis], NULL});
    g_assert_cmpint(run.status, ==, 0);
    return g_ascii_strtod(strrchr(run.out, '=') + 1, NULL);
}

static void time_panes(Bench *bench, const char *program, QlBasis basis)
{
    double drag_ms = time_drag(bench, POINTS, basis);
    report_at_most(basis == QL_BASIS_AS_BUILT ? "as built: slider to three panes, 13,268 points"
                                              : "as drawn: slider to three panes, 13,268 points",
                   drag_ms, "ms", ql_round_to_digits(FIRST_RELEASE_W / 2 * fixed_work_ms(), 3));
    report_at_most("  zoom and pan", time_zoom(bench) / drag_ms, "times", 1);
    report_at_most("  ten times the points", time_drag(bench, (size_t)10 * POINTS, basis) / drag_ms, "times",
                   1.5);
    report_at_most("  scale 2", time_drag_at_scale_2(program, basis) / drag_ms, "times", 2);
}

static void note_frame(Bench *bench)
{
    bench->painted = bench->analyses;
}

/* From a move of the X server's pointer until the server has the frame that shows its result. */
static void move_pointer(void *data)
{
    Bench *bench = data;
    GdkDisplay *display = gdk_display_get_default();
    int before = bench->analyses;
    XWarpPointer(gdk_x11_display_get_xdisplay(display), None, None, 0, 0, 0, 0, bench->step++ / 20 % 2 ? 3 : -3,
                 0);
    gdk_display_flush(display);
    while (bench->painted <= before)
        g_main_context_iteration(NULL, TRUE);
    gdk_display_sync(display);
}

static void time_hand(Bench *bench)
{
    Desk desk = {.window = bench->window, .document = bench->document};
    open_scan(bench, POINTS, QL_BASIS_AS_BUILT);
    g_signal_connect_swapped(gtk_widget_get_frame_clock(GTK_WIDGET(bench->window)), "after-paint",
                             G_CALLBACK(note_frame), bench);
    GtkWidget *scale = find_slider(&desk, "slider", 1, 0);
    point_at(scale, 0.05 + 0.9 * gtk_range_get_value(GTK_RANGE(scale)), 0.5);
    xdotool("mousedown 1");
    settle(&desk);
    bench->step = 0;
    g_autoptr(GArray) times_ms = g_array_new(FALSE, FALSE, sizeof(double));
    for (int i = 0; i < 300; i++) {
        /* GTK paints 60 frames a second at most; the wait for the next one's turn is not counted. */
        cpu_ms_while_idle(20, &(int){0});
        double ms = median_ms(move_pointer, bench, 1);
        g_array_append_val(times_ms, ms);
    }
    xdotool("mouseup 1 mousemove 0 0");
    g_array_sort(times_ms, ql_compare_doubles);
    g_autofree char *what =
        g_strdup_printf("pointer to painted frame, as built, %s",
                        G_OBJECT_TYPE_NAME(gtk_native_get_renderer(GTK_NATIVE(bench->window))));
    report_at_most(what, percentile(times_ms, 0.95), "ms", 16);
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

static Bench start(void)
{
    g_application_activate(g_application_get_default());
    Bench bench = {QL_WINDOW(gtk_application_get_windows(GTK_APPLICATION(g_application_get_default()))->data)};
    bench.document = ql_window_document(bench.window);
    const char *const names[] = {"emissions", "scattering", "impedances"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        bench.panes[i] = QL_PANE(find(bench.window, names[i]));
    wait_until(ql_plot_view_layers(ql_pane_view(bench.panes[0]))->is_current);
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
    bench_begin();
    window_test_begin(&argc, &argv);
    if (argc > 1 && strcmp(argv[1], "first-plot") == 0) {
        start();
        return test_end();
    }
    if (argc == 1) {
        print_group("window (times are 95th percentiles)");
        report_at_most("from the start of the process to the first plot, median",
                       median_ms(start_again, argv[0], 5), "ms", 500);
    }
    g_settings_set(ql_preferences(), "window-size", "(ii)", 1600, 900);
    Bench bench = start();
    g_assert_cmpint(gtk_widget_get_height(GTK_WIDGET(bench.window)), >, 880);
    g_signal_connect_swapped(bench.document, "analysed", G_CALLBACK(count_analysis), &bench);
    if (argc > 1 && strcmp(argv[1], "hand") == 0) {
        time_hand(&bench);
        return test_end();
    }
    if (argc > 1 && strcmp(argv[1], "zoom") == 0) {
        open_scan(&bench, POINTS, QL_BASIS_AS_DRAWN);
        report("zoom and pan", time_zoom(&bench), "ms");
        return test_end();
    }
    if (argc > 1) {
        printf("ms=%g\n", time_drag(&bench, POINTS, (QlBasis)MAX(ql_name_index(ql_basis_keys, argv[1]), 0)));
        return test_end();
    }
    time_hand(&bench);
    time_panes(&bench, argv[0], QL_BASIS_AS_DRAWN);
    time_panes(&bench, argv[0], QL_BASIS_AS_BUILT);

    /* The first drags fill the undo history. */
    open_scan(&bench, POINTS, QL_BASIS_AS_DRAWN);
    drag_often(&bench, 1000);
    double before_mb = allocated_mb();
    drag_often(&bench, 10000);
    report_at_most("growth of memory over 10,000 drags", allocated_mb() - before_mb, "MB", 2);
    cpu_ms_while_idle(5000, &(int){0});
    int wakings = 0;
    report("processor time in 5 idle seconds", cpu_ms_while_idle(5000, &wakings), "ms");
    report_at_most("  wakings, other than to end the wait", wakings - 1, "", 0);
    return test_end() || missed_goals() > 0;
}

#include "tests/support/support.h"
#include "ui/plot/charts/charts.h"
#include "ui/plot/drawing/layers.h"
#include "ui/plot/drawing/ticks.h"

static guint32 pixel_at(cairo_surface_t *image, double x, double y)
{
    const unsigned char *row =
        cairo_image_surface_get_data(image) + (size_t)y * cairo_image_surface_get_stride(image);
    return ((const guint32 *)(const void *)row)[(size_t)x] & 0xffffff;
}

static bool is_bluish(guint32 rgb)
{
    return (int)(rgb & 0xff) - (int)(rgb >> 16) > 50;
}

static void test_frequency_labels(void)
{
    QlAxisSpec axis = {true, "Hz"};
    g_autoptr(GArray) ticks = ql_ticks(&axis, (QlRange){150e3, 30e6}, 300, 40);
    g_autoptr(GPtrArray) labels = ql_notes_new();
    for (guint i = 0; i < ticks->len; i++)
        if (*g_array_index(ticks, QlTick, i).label.text)
            ql_note(labels, "<%s>", g_array_index(ticks, QlTick, i).label.text);
    g_assert_cmpuint(labels->len, ==, 4);
    static const char *const expected[] = {"<150k>", "<1M>", "<10M>", "<30M>"};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        assert_notes_contain(labels, expected[i]);
}

/* On the screen's path and on the path that exports take. */
static void test_no_peak_is_hidden(void)
{
    enum {
        POINTS = 200001,
        WIDTH = 500,
        HEIGHT = 300
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(10);
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){150e3, 30e6}, POINTS, false);
    g_autofree double *dbuv = g_new0(double, POINTS);
    QlTheme theme = {false, 1};

    for (int round = 0; round < 20; round++) {
        size_t spike = (size_t)g_rand_int_range(random, 1, POINTS - 2000);
        dbuv[spike] = 75;
        g_autoptr(QlFigure) figure =
            ql_figure_new("", ql_frequency_axis(ql_grid_span(grid)), (QlAxisSpec){false, "dB", {-10, 100}});
        ql_figure_add(figure, (QlCurve){.pen = ql_detector_pen(QL_INK_L, 0), POINTS, grid->hz, dbuv});
        /* Its label would lie on the spike's tip. */
        QlMarker beside = {.x = grid->hz[spike] * 1.06, .y = 66, .ink = QL_INK_LIMIT, .label = "−1.0 dB"};
        g_array_append_val(figure->markers, beside);
        QlView view = ql_figure_view(figure);
        cairo_surface_t *image =
            cairo_image_surface_create(round % 2 ? CAIRO_FORMAT_RGB24 : CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
        cairo_t *cr = cairo_create(image);
        QlFrame frame = ql_frame_new(cr, figure, &view, &theme, WIDTH, HEIGHT, NULL);
        ql_draw_figure(cr, figure, &view, &theme, WIDTH, HEIGHT);
        cairo_surface_flush(image);

        double x = ql_frame_x(&frame, grid->hz[spike]), y = ql_frame_y(&frame, 75);
        g_assert_true(is_bluish(pixel_at(image, x, y + 1)));
        g_assert_false(is_bluish(pixel_at(image, x, y - 4)));
        cairo_destroy(cr);
        cairo_surface_destroy(image);
        dbuv[spike] = 0;
    }
}

static void test_imported_trace_leaves_the_axes_alone(void)
{
    scratch_write("wild.csv", "MHz,<b>#d & \xff dBuV\n0.001,230\n1,-150\n1000,200\n");
    g_autoptr(QlProject) plain =
        project_of(PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON ", 'limit': 'cispr32-b'");
    g_autoptr(QlProject) overlaid =
        project_of(PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON
                                  ", 'limit': 'cispr32-b', 'measured': {'file': 'wild.csv'}");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlAnalysis) before = ql_analyse(solver, plain, 0, NULL),
                          after = ql_analyse(solver, overlaid, 0, NULL);
    g_autoptr(QlFigure) a = ql_chart_emissions((QlChartInput){before}),
                        b = ql_chart_emissions((QlChartInput){after});
    g_assert_cmpuint(b->curves->len, ==, a->curves->len + 1);
    g_assert_cmpmem(&a->x.range, sizeof(QlRange), &b->x.range, sizeof(QlRange));
    g_assert_cmpmem(&a->y.range, sizeof(QlRange), &b->y.range, sizeof(QlRange));
}

/* What is drawn over a kept background equals what is drawn from nothing, at any size, for any project. */
static void test_kept_background_is_never_stale(void)
{
    QlFigure *(*const charts[])(QlChartInput) = {ql_chart_emissions, ql_chart_scattering, ql_chart_impedances,
                                                 ql_chart_difference};
    const char *const paths[] = {
        EXAMPLE_DIR "/flyback.quietline", REFERENCE_DIR "/lab-lines.quietline",
        REFERENCE_DIR "/floating-device.quietline",
        write_project("point.quietline",
                      "'frequencies': {'list': ['1M']}, 'device': {'type': 'pi'}, " LISN_JSON)};
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (size_t chart = 0; chart < G_N_ELEMENTS(charts); chart++) {
        QlLayers kept, fresh;
        ql_layers_init(&kept);
        for (size_t round = 0; round < 3 * G_N_ELEMENTS(paths); round++) {
            g_autoptr(QlProject) project = load_project(paths[round / 3]);
            if (project->filter->len > 0)
                ql_stage_at(project->filter, 0)->values[0] *= 1 + (double)(round % 3);
            g_autoptr(QlAnalysis) analysis =
                ql_analyse(solver, project, round % 3 == 2 ? QL_ANALYSE_SHORTCUTS : 0, NULL);
            int width = round == 4 ? 30 : 420;
            cairo_surface_t *images[2];
            ql_layers_init(&fresh);
            for (int k = 0; k < 2; k++) {
                QlLayers *layers = k ? &fresh : &kept;
                ql_layers_set_figure(layers, charts[chart]((QlChartInput){analysis, NULL, round % 6 > 3}));
                ql_layers_set_ranges(layers, layers->figure->x.range, layers->figure->y.range);
                images[k] = ql_layers_render(layers, width, 240, 1);
            }
            g_assert_cmpmem(cairo_image_surface_get_data(images[0]), width * 240 * 4,
                            cairo_image_surface_get_data(images[1]), width * 240 * 4);
            ql_layers_clear(&fresh);
        }
        ql_layers_clear(&kept);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/plot/frequency-labels", test_frequency_labels);
    g_test_add_func("/plot/no-peak-is-hidden", test_no_peak_is_hidden);
    g_test_add_func("/plot/imported-trace-leaves-the-axes-alone", test_imported_trace_leaves_the_axes_alone);
    g_test_add_func("/plot/kept-background-is-never-stale", test_kept_background_is_never_stale);
    return test_end();
}

#include "tests/support/window.h"
#include "ui/plot/schematic/schematic.h"
#include "ui/preferences.h"

enum {
    Y_CAPS,
    CHOKE,
    X_CAP
};

static GtkWidget *plot_of(const Desk *desk, const char *pane)
{
    return GTK_WIDGET(ql_pane_view(QL_PANE(find(desk->window, pane))));
}

static const QlLayers *layers_of(const Desk *desk, const char *pane)
{
    return ql_plot_view_layers(QL_PLOT_VIEW(plot_of(desk, pane)));
}

static void grab_knob(const Desk *desk, guint stage)
{
    GtkWidget *scale = find_slider(desk, "slider", stage, 0);
    point_at(scale, 0.05 + 0.9 * gtk_range_get_value(GTK_RANGE(scale)), 0.5);
    xdotool("mousedown 1");
}

static void test_drag_into_a_pass(Desk *desk, const void *data)
{
    GtkWidget *outcome = find(desk->window, "outcome"), *scale = find_slider(desk, "slider", X_CAP, 0);
    double first_value = stage_of(desk, X_CAP)->values[0];
    QlRange first_axis = layers_of(desk, "scattering")->view.y;
    g_autoptr(GBytes) emissions = pixels_of(plot_of(desk, "emissions")),
                      scattering = pixels_of(plot_of(desk, "scattering"));
    g_assert_cmpstr(text_of(outcome), ==, "FAIL");

    grab_knob(desk, X_CAP);
    for (int step = 6; step <= 8; step++) {
        point_at(scale, 0.1 * step, 0.5);
        settle(desk);
    }
    /* The button is still down. */
    g_assert_true(ql_document_is_dragging(desk->document));
    g_assert_cmpstr(text_of(outcome), ==, "PASS");
    g_autoptr(GBytes) new_emissions = pixels_of(plot_of(desk, "emissions")),
                      new_scattering = pixels_of(plot_of(desk, "scattering"));
    g_assert_false(g_bytes_equal(emissions, new_emissions));
    g_assert_false(g_bytes_equal(scattering, new_scattering));
    g_assert_cmpfloat(layers_of(desk, "scattering")->view.y.low, ==, first_axis.low);

    xdotool("mouseup 1");
    wait_until(!ql_document_is_dragging(desk->document));
    xdotool("key ctrl+z");
    settle(desk);
    g_assert_cmpfloat(stage_of(desk, X_CAP)->values[0], ==, first_value);
    g_assert_false(ql_document_can_step(desk->document, -1));
    g_autoptr(GBytes) undone = pixels_of(plot_of(desk, "emissions"));
    g_assert_true(g_bytes_equal(emissions, undone));
}

static void type_value(const Desk *desk, guint stage, int param, const char *text)
{
    click(find_slider(desk, "entry", stage, param));
    xdotool("key ctrl+a type '%s'", text);
    xdotool("key Return");
    settle(desk);
}

static QlText level_of_long_scan(double hz)
{
    return ql_fixed(60 + sin(hz), 2);
}

static void count_points(GArray *counts, QlDocument *document)
{
    g_array_append_val(counts, ql_document_analysis(document)->shown->prediction->grid->count);
}

static void test_resting_slider_gets_every_point(Desk *desk, const void *data)
{
    g_autofree char *scan = scan_text("frequency_hz,peak_dbuv", (QlSpan){.start_hz = 150e3, .stop_hz = 30e6},
                                      30000, level_of_long_scan);
    scratch_write("long.csv", scan);
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'measured', 'emissions': {'file': 'long.csv'}}, " FILTER_JSON
                   ", " LISN_JSON ", 'limit': 'cispr32-b'");
    ql_document_open(desk->document, project, NULL, false);
    settle(desk);
    size_t all = ql_document_analysis(desk->document)->shown->prediction->grid->count;

    g_autoptr(GArray) counts = g_array_new(FALSE, FALSE, sizeof(size_t));
    gulong handler = g_signal_connect_swapped(desk->document, "analysed", G_CALLBACK(count_points), counts);
    ql_document_begin_drag(desk->document);
    QlProject *draft = ql_document_draft(desk->document);
    ql_stage_set(ql_stage_at(draft->filter, CHOKE), 0, 3e-3);
    ql_document_commit(desk->document, draft);
    wait_until(counts->len > 0 && g_array_index(counts, size_t, counts->len - 1) == all);
    g_assert_true(ql_document_is_dragging(desk->document));
    g_signal_handler_disconnect(desk->document, handler);
    ql_document_end_drag(desk->document);
}

static void test_typing_and_keys(Desk *desk, const void *data)
{
    type_value(desk, Y_CAPS, 0, "4n7");
    g_assert_cmpfloat(stage_of(desk, Y_CAPS)->values[0], ==, 4.7e-9);
    g_assert_cmpfloat(stage_of(desk, Y_CAPS)->values[1], ==, 4.7e-9);
    g_assert_cmpstr(gtk_editable_get_text(GTK_EDITABLE(find_slider(desk, "entry", Y_CAPS, 0))), ==, "4.7 nF");

    const QlProject *before = ql_document_project(desk->document);
    type_value(desk, Y_CAPS, 0, "0-1n");
    g_assert_true(ql_document_project(desk->document) == before);
    g_assert_true(gtk_widget_has_css_class(find_slider(desk, "entry", Y_CAPS, 0), "error"));

    click(find(desk->window, "ql-link-symbolic"));
    type_value(desk, Y_CAPS, 1, "1,5 nF");
    g_assert_cmpfloat(stage_of(desk, Y_CAPS)->values[0], ==, 4.7e-9);
    g_assert_cmpfloat(stage_of(desk, Y_CAPS)->values[1], ==, 1.5e-9);

    g_settings_set_string(ql_preferences(), "snap", "e6");
    gtk_widget_grab_focus(find_slider(desk, "slider", CHOKE, 0));
    xdotool("key Right Right Right Left");
    settle(desk);
    g_assert_cmpfloat(stage_of(desk, CHOKE)->values[0], ==, 22e-3);
}

static void point_at_cell(const Desk *desk, int cell)
{
    GtkWidget *view = find(desk->window, "schematic");
    QlTheme theme = ql_current_theme();
    QlSchematic schematic = {ql_document_project(desk->document), &theme, gtk_widget_get_width(view)};
    QlRect place = ql_schematic_cell(&schematic, cell);
    point_at(view, (place.x + place.width / 2) / schematic.width, 0.4);
}

static void test_schematic(Desk *desk, const void *data)
{
    double first_margin = ql_document_analysis(desk->document)->verdict->margins[0].margin_db;
    point_at_cell(desk, X_CAP);
    xdotool("mousedown 1");
    point_at_cell(desk, CHOKE);
    settle(desk);
    point_at_cell(desk, Y_CAPS);
    xdotool("mouseup 1");
    settle(desk);
    g_assert_true(stage_of(desk, 0)->type == &ql_x_cap_type);
    g_assert_cmpuint(ql_document_selection(desk->document), ==, stage_of(desk, 0)->id);

    xdotool("key ctrl+z b");
    settle(desk);
    g_assert_true(stage_of(desk, X_CAP)->bypassed);
    g_assert_cmpfloat(ql_document_analysis(desk->document)->verdict->margins[0].margin_db, <, first_margin - 6);

    xdotool("key Left Delete");
    settle(desk);
    g_assert_true(stage_of(desk, 1)->type == &ql_x_cap_type);
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "add-stage", g_variant_new_string("dm_choke"));
    settle(desk);
    g_assert_true(stage_of(desk, 2)->type == &ql_dm_choke_type);
    find_slider(desk, "slider", 2, 0);
}

static void test_plots(Desk *desk, const void *data)
{
    GtkWidget *plot = plot_of(desk, "emissions");
    g_autoptr(GBytes) plain = pixels_of(plot_of(desk, "impedances"));
    point_at(plot, 0.5, 0.5);
    settle(desk);
    g_autoptr(GBytes) with_cursor = pixels_of(plot_of(desk, "impedances"));
    g_assert_false(g_bytes_equal(plain, with_cursor));

    xdotool("click 4 click 4 click 4");
    settle(desk);
    QlRange zoomed = layers_of(desk, "scattering")->view.x;
    g_assert_true(zoomed.low > 200e3 && zoomed.high < 25e6);
    xdotool("mousedown 1");
    point_at(plot, 0.4, 0.5);
    point_at(plot, 0.3, 0.5);
    xdotool("mouseup 1");
    settle(desk);
    g_assert_cmpfloat(layers_of(desk, "scattering")->view.x.low, >, 1.2 * zoomed.low);
    xdotool("key Home");
    settle(desk);
    g_assert_cmpfloat(layers_of(desk, "scattering")->view.x.low, ==, 150e3);

    const QlLayers *layers = layers_of(desk, "emissions");
    QlRect entry = g_array_index(layers->legend, QlRect, 0);
    point_at(plot, (entry.x + 8) / layers->frame.width, (entry.y + 8) / layers->frame.height);
    xdotool("click 1");
    settle(desk);
    g_assert_false(ql_switch_is_on(&g_array_index(layers->figure->switches, QlSwitch, 0), &layers->view));

    click(find(find(desk->window, "emissions"), "CM/DM"));
    settle(desk);
    g_assert_cmpstr(g_array_index(layers->figure->switches, QlSwitch, 0).key, ==, "cm");
}

static void test_pin(Desk *desk, const void *data)
{
    guint curves = layers_of(desk, "emissions")->figure->curves->len;
    click(find(desk->window, "pin"));
    type_value(desk, X_CAP, 0, "1u");
    g_assert_cmpuint(layers_of(desk, "emissions")->figure->curves->len, ==, curves + 1);
    g_assert_cmpint(ql_document_pinned(desk->document)->verdict->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_cmpint(ql_document_analysis(desk->document)->verdict->outcome, ==, QL_OUTCOME_PASS);
}

static void test_limit_and_lisn(Desk *desk, const void *data)
{
    gtk_drop_down_set_selected(GTK_DROP_DOWN(find(desk->window, "Limit")), 1);
    settle(desk);
    g_assert_cmpstr(ql_document_project(desk->document)->limit->key, ==, "cispr32-a");
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "PASS");
    xdotool("key ctrl+z");
    settle(desk);
    g_assert_cmpuint(gtk_drop_down_get_selected(GTK_DROP_DOWN(find(desk->window, "Limit"))), ==, 0);
}

static void test_margin_table_jumps(Desk *desk, const void *data)
{
    const QlMargin *second = &ql_document_analysis(desk->document)->verdict->margins[1];
    g_autofree char *where = ql_margin_describe(second, QL_SUPPLY_EARTHED);
    double hz = second->hz;
    click(find(desk->window, "Compare"));
    click(find(find(desk->window, "margins"), where));
    click(find(desk->window, "Overview"));
    settle(desk);
    QlRange range = layers_of(desk, "emissions")->view.x;
    g_assert_cmpfloat_with_epsilon(sqrt(range.low * range.high), hz, 1);
}

static void test_capture_estimate_and_zero_span(Desk *desk, const void *data)
{
    ql_window_open_example(desk->window, "bursts");
    wait_until(ql_document_project(desk->document)->device->emissions->capture);
    settle(desk);
    point_at(find_slider(desk, "slider", X_CAP, 0), 0.8, 0.5);
    xdotool("mousedown 1 mousemove_relative 5 0");
    settle(desk);
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "Estimate");
    xdotool("mouseup 1");
    settle(desk);
    g_assert_false(ql_document_analysis(desk->document)->predictions[QL_METHOD_FULL]->is_estimate);

    xdotool("key alt+3");
    click(find(desk->window, "Capture"));
    wait_until(layers_of(desk, "zero-span")->figure);
    g_assert_cmpuint(layers_of(desk, "zero-span")->figure->curves->len, >, 0);
}

static void test_link_button_then_up(Desk *desk, const void *data)
{
    for (int round = 0; round < 2; round++) {
        click(find(desk->window, "ql-link-symbolic"));
        settle(desk);
        xdotool("key Up Down Down");
        g_assert_cmpint(stage_of(desk, Y_CAPS)->unlinked, ==, round == 0);
    }
}

static void test_touchpad_zooms_by_distance(void)
{
    g_assert_cmpfloat(ql_zoom_steps(-1, GDK_SCROLL_UNIT_WHEEL), ==, 1);
    g_assert_cmpfloat(ql_zoom_steps(-10, GDK_SCROLL_UNIT_SURFACE), <, 0.5);
    g_assert_cmpfloat(ql_zoom_steps(-10, GDK_SCROLL_UNIT_SURFACE), >, 0);
}

static void test_help(Desk *desk, const void *data)
{
    xdotool("key F1");
    GtkWindow *manual = find_dialog(ADW_TYPE_WINDOW);
    g_assert_nonnull(gtk_picture_get_paintable(GTK_PICTURE(find(manual, "GtkPicture"))));
    click(find(manual, "Teaching"));
    find(manual, "your-own-lesson");
    gtk_window_close(manual);
}

int main(int argc, char **argv)
{
    window_test_begin(&argc, &argv);
    add_window_test("/window/capture", test_capture_estimate_and_zero_span);
    add_window_test("/window/drag-into-a-pass", test_drag_into_a_pass);
    add_window_test("/window/resting-slider", test_resting_slider_gets_every_point);
    add_window_test("/window/typing-and-keys", test_typing_and_keys);
    add_window_test("/window/schematic", test_schematic);
    add_window_test("/window/plots", test_plots);
    add_window_test("/window/pin", test_pin);
    add_window_test("/window/limit-and-lisn", test_limit_and_lisn);
    add_window_test("/window/margin-table-jumps", test_margin_table_jumps);
    add_window_test("/window/link-button-then-up", test_link_button_then_up);
    add_window_test("/window/help", test_help);
    g_test_add_func("/window/touchpad", test_touchpad_zooms_by_distance);
    return test_end();
}

#include "core/design/guidance.h"
#include "core/io/text.h"
#include "core/predict/outlets.h"
#include "tests/support/catalogue.h"
#include "tests/support/window.h"
#include "ui/catalogues.h"
#include "ui/import/import_dialog.h"
#include "ui/preferences.h"
#include "ui/widgets/pane_export.h"

static void show(Desk *desk, const char *path)
{
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.view", "s", path);
    settle(desk);
}

static const QlFigure *figure_of(Desk *desk, const char *pane)
{
    GtkWidget *found = find(desk->window, pane);
    g_assert_cmpstr(G_OBJECT_TYPE_NAME(found), ==, "QlPane");
    const QlLayers *layers = ql_plot_view_layers(ql_pane_view(QL_PANE(found)));
    wait_until(layers->figure);
    return layers->figure;
}

static void test_every_view_draws(Desk *desk, const void *data)
{
    static const char *const views[][2] = {
        {"filter/loss", "loss"},        {"filter/scattering", "phases"}, {"filter/impedances", "ports"},
        {"device/model", "noise"},      {"mains/model", "terminal"},     {"mains/lisn", "on-lisn"},
        {"design/by-hand", "required"}, {"design/sweep", "sweep"},       {"design/tolerances", "builds"}};
    for (size_t i = 0; i < G_N_ELEMENTS(views); i++) {
        show(desk, views[i][0]);
        g_assert_cmpuint(figure_of(desk, views[i][1])->curves->len, >=, 2);
    }
    assert_contains(figure_of(desk, "builds")->title, "of 1000 builds");
}

static void test_each_method_has_an_example(Desk *desk, const void *data)
{
    int counts[3] = {0};
    for (int i = 0; ql_extractors[i]; i++) {
        const QlProject *before = ql_document_project(desk->document);
        show(desk, (const char *[]){"device/model", "mains/model", "filter/files"}[ql_extractors[i]->home]);
        gtk_drop_down_set_selected(GTK_DROP_DOWN(find(desk->window, "method")),
                                   (guint)counts[ql_extractors[i]->home]++);
        settle(desk);
        GtkWidget *example = gtk_widget_get_ancestor(find(desk->window, "Try the Example"), GTK_TYPE_BUTTON);
        g_signal_emit_by_name(example, "clicked");
        wait_until(gtk_widget_is_sensitive(find(desk->window, "Apply")));
        g_assert_true(ql_document_is_previewing(desk->document) &&
                      ql_document_project(desk->document) == before);
        click(find(desk->window, "Apply"));
        wait_until(ql_document_project(desk->document) != before);
        settle(desk);
        g_assert_cmpint(ql_document_analysis(desk->document)->verdict->margin_count, >, 0);
        xdotool("key ctrl+z");
        wait_until(ql_document_project(desk->document) == before);
    }
    gtk_drop_down_set_selected(GTK_DROP_DOWN(find(desk->window, "method")), 0);
    wait_until(!gtk_widget_is_sensitive(find(desk->window, "Apply")));
    assert_contains(text_of(find(desk->window, "dim-label")), "once you have given");
}

static void test_wiring(Desk *desk, const void *data)
{
    show(desk, "mains/wiring");
    click(find(desk->window, "Start with a Cable"));
    click(find(desk->window, "Branch"));
    settle(desk);
    click(find(desk->window, "Noisy device"));
    settle(desk);
    const QlProject *project = ql_document_project(desk->document);
    g_assert_cmpuint(ql_outlet_count(project), ==, 5);

    double before_db = ql_document_analysis(desk->document)->verdict->margins[0].margin_db;
    g_autofree char *name = g_strdup_printf("slider-%u-0", ql_stage_at(project->mains->stages, 0)->id);
    point_at(find(desk->window, name), 0.85, 0.5);
    xdotool("click 1");
    settle(desk);
    g_assert_cmpfloat(ql_stage_at(ql_document_project(desk->document)->mains->stages, 0)->values[0], >, 30);
    g_assert_cmpfloat(ql_document_analysis(desk->document)->verdict->margins[0].margin_db, !=, before_db);

    gtk_drop_down_set_selected(GTK_DROP_DOWN(find(desk->window, "Outlet")), 4);
    wait_until(strstr(figure_of(desk, "outlet-levels")->title, "4 Noisy device"));
}

static void test_search_previews_and_applies(Desk *desk, const void *data)
{
    const QlProject *before = ql_document_project(desk->document);
    wait_until(ql_document_tint(desk->document, (QlKnob){stage_of(desk, 2)->id, 0}));
    assert_contains(ql_document_advice(desk->document), "X capacitor C2 at 150 nF");

    show(desk, "design/library");
    click(find(desk->window, "start"));
    GtkWidget *first = find(desk->window, "candidate");
    settle(desk);
    point_at(first, 0.5, 0.5);
    wait_until(ql_document_is_previewing(desk->document));
    settle(desk);
    g_assert_cmpstr(strstr(text_of(find(desk->window, "outcome")), "PASS"), ==, "PASS");
    g_assert_true(ql_document_project(desk->document) == before);
    xdotool("click 1");
    wait_until(ql_document_project(desk->document) != before);
    xdotool("key ctrl+z");
    settle(desk);
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "FAIL");

    g_assert_nonnull(look_for(desk->window, "candidate"));
    click(find(desk->window, "Drawn"));
    wait_until(!look_for(desk->window, "candidate"));
}

static void test_real_parts(Desk *desk, const void *data)
{
    open_path(desk, write_catalogue("parts", 100, 1));
    click(find(desk->window, "part"));
    wait_until(ql_document_project(desk->document)->filter->len == 4);
    g_assert_cmpint(stage_of(desk, 3)->part->traits.kind, ==, QL_KIND_CAPACITOR);
    g_auto(GStrv) remembered = g_settings_get_strv(ql_preferences(), "catalogues");
    g_assert_true(g_str_has_suffix(remembered[0], "/parts"));

    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.replace-stage", "u", stage_of(desk, 1)->id);
    GtkWidget *nearest = find(desk->window, "candidate");
    settle(desk);
    point_at(nearest, 0.4, 0.6);
    wait_until(ql_document_is_previewing(desk->document));
    xdotool("click 1");
    wait_until(stage_of(desk, 1)->part);
    g_assert_cmpstr(stage_of(desk, 1)->ref, ==, "L1");
    g_assert_true(g_str_has_prefix(stage_of(desk, 1)->article.number, "CMC_"));

    open_path(desk, scratch_write("open.lib", ".subckt Unclear p q r s\nR1 p r 1\nR2 q s 1\n.ends\n"));
    wait_until(ql_catalogues_all(ql_catalogues_get())->parts->len == 101);
    click(find(desk->window, "All Parts"));
    gtk_editable_set_text(GTK_EDITABLE(find(desk->window, "part-search")), "unclear");
    click(find(desk->window, "Unclear"));
    GtkWindow *question = find_dialog(QL_TYPE_IMPORT_DIALOG);
    find(question, "Mains N");
    gtk_window_close(question);
    for (guint i = 0; i < 2; i++)
        ql_catalogues_remove(ql_catalogues_get(), i);
    wait_until(ql_catalogues_each(ql_catalogues_get())->len == 0);
}

static void test_every_stage_type_can_be_added(Desk *desk, const void *data)
{
    for (int i = 0; ql_stage_type_is_lumped(ql_stage_types[i]); i++) {
        gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.add-stage", "s", ql_stage_types[i]->key);
        settle(desk);
        g_assert_true(stage_of(desk, 3 + (guint)i)->type == ql_stage_types[i]);
        g_assert_cmpint(ql_document_analysis(desk->document)->verdict->margin_count, >, 0);
    }
}

static void test_lesson(Desk *desk, const void *data)
{
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/4-parasitics.lesson");
    wait_until(g_str_has_suffix(text_of(find(desk->window, "count")), "dB to go"));
    settle(desk);
    point_at(find_slider(desk, "slider", 0, ql_stage_param_index(&ql_x_cap_type, "esl")), 0.3, 0.5);
    xdotool("click 1");
    wait_until(g_str_has_prefix(text_of(find(desk->window, "count")), "Goal reached"));
    click(find(desk->window, "Reset"));
    wait_until(g_str_has_suffix(text_of(find(desk->window, "count")), "dB to go"));

    xdotool("key F5");
    const QlLayers *layers = ql_plot_view_layers(ql_pane_view(QL_PANE(find(desk->window, "loss"))));
    wait_until(layers->theme.scale > 1);
    xdotool("key F5");
    wait_until(layers->theme.scale == 1);
}

static void test_lessons_lead_on(Desk *desk, const void *data)
{
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/9-built.lesson");
    wait_until(strstr(text_of(find(desk->window, "count")), "switch to Built"));
    settle(desk);
    click(find(desk->window, "Built"));
    wait_until(g_str_has_suffix(text_of(find(desk->window, "count")), "dB to go"));
    click(find(desk->window, "Next"));
    find(desk->window, "Add the Prototype's Scan");
    settle(desk);
    click(find(desk->window, "Add the Prototype's Scan"));
    wait_until(g_str_has_prefix(text_of(find(desk->window, "count")), "Goal reached"));
    g_assert_false(gtk_widget_is_sensitive(find(desk->window, "Next")));
}

static void test_lesson_shows_its_point(Desk *desk, const void *data)
{
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/5-conversion.lesson");
    find(desk->window, "count");
    settle(desk);
    const QlFigure *figure = figure_of(desk, "emissions");
    g_assert_cmpstr(g_array_index(figure->switches, QlSwitch, 1).key, ==, "dm");
    const QlCurve *goal = &g_array_index(figure->curves, QlCurve, figure->curves->len - 1);
    g_assert_true(goal->x[0] < 500e3 && goal->x[1] > 500e3 && goal->y[0] == 45);
    g_assert_null(look_for(desk->window, "outcome"));
}

static void test_one_plot_alone(Desk *desk, const void *data)
{
    GtkWidget *other = find(desk->window, "scattering");
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/7-detectors.lesson");
    wait_until(!gtk_widget_get_mapped(other));
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/flyback.quietline");
    wait_until(gtk_widget_get_mapped(other));
}

static void test_exports(Desk *desk, const void *data)
{
    static const char *const files[][2] = {{"plot.png", "\x89PNG"},
                                           {"plot.svg", "<?xml"},
                                           {"plot.pdf", "%PDF"},
                                           {"plot.csv", "curve,frequency_hz,value"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GFile) location = g_file_new_for_path(scratch_path(files[i][0]));
        g_assert_true(ql_plot_export(ql_pane_view(QL_PANE(find(desk->window, "emissions"))), desk->document,
                                     location, NULL));
        g_autoptr(QlFile) file = ql_file_load(location, NULL);
        g_assert_cmpmem(g_bytes_get_data(file->bytes, NULL), strlen(files[i][1]), files[i][1],
                        strlen(files[i][1]));
    }
    click(find(find(desk->window, "emissions"), "view-more-symbolic"));
    g_signal_emit_by_name(gtk_widget_get_ancestor(find(desk->window, "Picture"), GTK_TYPE_BUTTON), "clicked");
    g_assert_true(gdk_content_formats_contain_mime_type(
        gdk_clipboard_get_formats(gtk_widget_get_clipboard(GTK_WIDGET(desk->window))), "image/png"));

    gtk_widget_activate_action(GTK_WIDGET(desk->window), "app.shortcuts", NULL);
    gtk_window_destroy(find_dialog(GTK_TYPE_SHORTCUTS_WINDOW));
}

int main(int argc, char **argv)
{
    window_test_begin(&argc, &argv);
    add_window_test("/pages/every-view-draws", test_every_view_draws);
    add_window_test("/pages/method-examples", test_each_method_has_an_example);
    add_window_test("/pages/wiring", test_wiring);
    add_window_test("/pages/search", test_search_previews_and_applies);
    add_window_test("/pages/real-parts", test_real_parts);
    add_window_test("/pages/stage-types", test_every_stage_type_can_be_added);
    add_window_test("/pages/lesson", test_lesson);
    add_window_test("/pages/lessons-lead-on", test_lessons_lead_on);
    add_window_test("/pages/lesson-shows-its-point", test_lesson_shows_its_point);
    add_window_test("/pages/one-plot-alone", test_one_plot_alone);
    add_window_test("/pages/exports", test_exports);
    return test_end();
}

#include "tests/support/window.h"
#include "tests/support/workbook.h"
#include "ui/files/autosave.h"
#include "ui/import/import_dialog.h"
#include "ui/preferences.h"

static void accept_import(const Desk *desk, GtkWindow *dialog)
{
    const QlProject *before = ql_document_project(desk->document);
    wait_until(gtk_widget_get_sensitive(find(dialog, "accept")));
    click(find(dialog, "accept"));
    wait_until(ql_document_project(desk->document) != before);
    focus_window(GTK_WINDOW(desk->window));
    settle(desk);
}

static void choose(GtkWindow *dialog, const char *name, guint choice)
{
    gtk_drop_down_set_selected(GTK_DROP_DOWN(find(dialog, name)), choice);
}

enum {
    NO_FILTER = 1,
    THIS_FILTER
};

/* A scan never lands behind the example's filter. */
static GtkWindow *start_project(const char *supply)
{
    click(find(find_dialog(ADW_TYPE_WINDOW), supply));
    return find_dialog(QL_TYPE_IMPORT_DIALOG);
}

static void type_into(GtkWindow *dialog, const char *name, const char *text)
{
    gtk_editable_set_text(GTK_EDITABLE(find(dialog, name)), text);
}

static double first_level(const Desk *desk)
{
    const QlScan *scan = ql_document_project(desk->document)->device->emissions->scans->pdata[0];
    return ((const QlTrace *)scan->traces->pdata[0])->dbuv[0];
}

static void test_unit_is_asked_for(Desk *desk, const void *data)
{
    open_path(desk, scratch_write("<b>&scan.csv", "150000,-40\n200000,-45\n250000,-50\n30000000,-60\n"));
    GtkWindow *dialog = start_project("ac-earthed");
    assert_contains(text_of(find(dialog, "cause")), "<b>&scan.csv:1: the unit of the values is not stated");
    g_assert_false(gtk_widget_get_sensitive(find(dialog, "accept")));

    choose(dialog, "Unit", 2);
    wait_until(strstr(text_of(find(dialog, "cause")), "which filter"));
    g_assert_false(gtk_widget_get_sensitive(find(dialog, "accept")));
    choose(dialog, "Taken with 1", NO_FILTER);
    accept_import(desk, dialog);
    g_assert_cmpfloat_with_epsilon(first_level(desk), 66.99, 0.01);
    g_assert_nonnull(ql_document_project(desk->document)->device->preset);
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "NOT PROVEN");

    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "edit-scan", g_variant_new_uint32(0));
    dialog = find_dialog(QL_TYPE_IMPORT_DIALOG);
    gtk_editable_set_text(GTK_EDITABLE(find(dialog, "offset_db")), "10");
    accept_import(desk, dialog);
    g_assert_cmpfloat_with_epsilon(first_level(desk), 76.99, 0.01);
    g_assert_cmpuint(ql_document_project(desk->document)->device->emissions->scans->len, ==, 1);
}

/* One harmonic, 6 dB over the quasi-peak limit at 230 V. The scans end a little early. */
static void drop_scans_of_two_states(const Desk *desk)
{
    for (int i = 0; i < 4; i++) {
        g_autoptr(GString) text = g_string_new("Hz,QP (dBuV)\n");
        for (int hz = 150000; hz <= 29780000; hz += 5000)
            g_string_append_printf(text, "%d,%d\n", hz, hz == 500000 ? 62 - 4 * (i / 2) : 25);
        g_autofree char *name = g_strdup_printf("psu_%s_%s.csv", i / 2 ? "115V" : "230V", i % 2 ? "N" : "L");
        g_autoptr(GFile) file = g_file_new_for_path(scratch_write(name, text->str));
        ql_window_take_file(desk->window, file);
    }
}

static void test_two_states_with_the_filter(Desk *desk, const void *data)
{
    drop_scans_of_two_states(desk);
    GtkWindow *dialog = start_project("ac-earthed");
    g_assert_cmpstr(gtk_editable_get_text(GTK_EDITABLE(find(dialog, "State 3"))), ==, "115 V");
    choose(dialog, "Taken with 0", THIS_FILTER);
    type_into(dialog, "usual-2", "2.2n");
    type_into(dialog, "usual-4", "10m");
    accept_import(desk, dialog);
    g_assert_cmpuint(ql_document_project(desk->document)->filter->len, ==, 2);
    g_assert_true(stage_of(desk, 1)->type == &ql_cm_choke_type && stage_of(desk, 1)->values[0] == 10e-3);
    g_assert_cmpuint(ql_document_project(desk->document)->device->survey->scans->len, ==, 4);
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "FAIL");
    g_assert_cmpstr(text_of(find(desk->window, "margin")), ==, "−6.0 dB");
    g_assert_cmpstr(text_of(find(desk->window, "qualifier")), ==, "as measured");
    g_assert_cmpstr(ql_document_analysis(desk->document)->shown->name, ==, "230 V");
    click(find(find(desk->window, "states"), "115 V"));
    wait_until(g_strcmp0(ql_document_analysis(desk->document)->shown->name, "115 V") == 0);
    g_assert_cmpstr(text_of(find(desk->window, "margin")), ==, "−6.0 dB");

    click(find(desk->window, "notes"));
    g_signal_emit_by_name(find(desk->window, "accept-gap"), "clicked");
    settle(desk);
    g_assert_cmpuint(ql_document_analysis(desk->document)->verdict->accepted->len, ==, 1);
    click(find(desk->window, "Drawn"));
    wait_until(strcmp(text_of(find(desk->window, "qualifier")), "as drawn") == 0);
}

static void test_new_project_for_a_vehicle(Desk *desk, const void *data)
{
    xdotool("key ctrl+n");
    click(find(find_dialog(ADW_TYPE_WINDOW), "dc"));
    wait_until(ql_document_project(desk->document)->supply == QL_SUPPLY_DC);
    settle(desk);
    g_assert_cmpuint(ql_document_project(desk->document)->filter->len, ==, 0);
    g_assert_cmpstr(text_of(find(desk->window, "outcome")), ==, "No scan yet");
    assert_contains(text_of(find(desk->window, "against")), "CISPR 25 class 5");
    find(desk->window, "Supply");
    find(desk->window, "Import Scans…");
    g_assert_null(look_for(desk->window, "Mains"));
}

static void test_changed_source_is_offered(Desk *desk, const void *data)
{
    open_path(desk, scratch_write("bench.csv", "MHz,dBuV\n1,60\n1.5,61\n"));
    choose(start_project("ac-two-wire"), "Taken with 1", NO_FILTER);
    accept_import(desk, find_dialog(QL_TYPE_IMPORT_DIALOG));
    scratch_write("bench.csv", "MHz,dBuV\n1,70\n1.5,71\n");
    GtkWidget *reload = find(desk->window, "Reload");
    g_assert_cmpfloat(first_level(desk), ==, 60);
    click(reload);
    wait_until(first_level(desk) == 70);
}

static void test_bad_project_changes_nothing(Desk *desk, const void *data)
{
    const QlProject *before = ql_document_project(desk->document);
    open_path(desk, write_project("bad.quietline",
                                  PI_DEVICE_JSON ", 'filter': [{'type': 'cm_choke', 'k': 2}], " LISN_JSON));
    answer("Close", "bad.quietline:2: “k”: 2 is above 1");
    g_assert_true(ql_document_project(desk->document) == before);
}

static void change_first_value(const Desk *desk, double value)
{
    QlProject *draft = ql_document_draft(desk->document);
    ql_stage_set(ql_stage_at(draft->filter, 0), 0, value);
    ql_document_commit(desk->document, draft);
}

static void test_closing_asks_and_saves(Desk *desk, const void *data)
{
    const char *path = write_project("mine.quietline", PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    open_path(desk, path);
    wait_until(ql_document_file(desk->document));
    g_auto(GStrv) recent = ql_recent_files();
    g_assert_true(g_str_has_suffix(recent[0], "/mine.quietline"));

    change_first_value(desk, 9e-9);
    xdotool("key ctrl+w");
    answer("Cancel", "not saved");
    focus_window(GTK_WINDOW(desk->window));
    xdotool("key ctrl+w");
    answer("Save", "not saved");
    wait_until(!desk->window);
    g_autoptr(QlProject) saved = load_project(path);
    g_assert_cmpfloat(ql_stage_at(saved->filter, 0)->values[0], ==, 9e-9);
}

static const char *open_new_project(const Desk *desk, const char *name)
{
    const char *path = write_project(name, PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    open_path(desk, path);
    wait_until(ql_document_file(desk->document) &&
               strcmp(g_file_peek_path(ql_document_file(desk->document)), path) == 0);
    return path;
}

static double first_value_in(const char *path)
{
    g_autoptr(QlProject) project = load_project(path);
    return ql_stage_at(project->filter, 0)->values[0];
}

static void test_opening_during_a_save(Desk *desk, const void *data)
{
    const char *first = open_new_project(desk, "first.quietline");
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    const char *second = open_new_project(desk, "second.quietline");
    change_first_value(desk, 8e-9);
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    change_first_value(desk, 9e-9);
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    wait_until(!ql_document_is_unsaved(desk->document));
    g_assert_cmpfloat(first_value_in(first), ==, 3.3e-9);
    g_assert_cmpfloat(first_value_in(second), ==, 9e-9);
}

static void test_newer_file_is_not_replaced_unasked(Desk *desk, const void *data)
{
    const char *path = open_new_project(desk, "both.quietline");
    write_project("both.quietline", PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': '5n'}], " LISN_JSON);
    change_first_value(desk, 9e-9);
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    answer("Cancel", "may be newer");
    g_assert_cmpfloat(first_value_in(path), ==, 5e-9);
    settle(desk);
    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    answer("Replace", "may be newer");
    wait_until(!ql_document_is_unsaved(desk->document));
    g_assert_cmpfloat(first_value_in(path), ==, 9e-9);
}

static void test_edited_lesson_asks(Desk *desk, const void *data)
{
    gtk_widget_activate_action(GTK_WIDGET(desk->window), "win.open-recent", "s",
                               "resource://" QL_RESOURCE_PATH "/examples/4-parasitics.lesson");
    find(desk->window, "count");
    change_first_value(desk, 9e-9);
    xdotool("key ctrl+w");
    answer("Cancel", "not saved");
    g_assert_cmpfloat(stage_of(desk, 0)->values[0], ==, 9e-9);
}

static void test_file_from_outside_is_shown(Desk *desk, const void *data)
{
    const QlProject *before = ql_document_project(desk->document);
    const char *private = scratch_write("private/scan.csv", "MHz,dBuV\n1,50\n1.005,51\n");
    const char *theirs =
        write_project("mail/theirs.quietline", "'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                                               "}, 'emissions': {'file': '../private/scan.csv'}}, " LISN_JSON);
    open_path(desk, theirs);
    answer("Cancel", private);
    settle(desk);
    g_assert_true(ql_document_project(desk->document) == before);
    open_path(desk, theirs);
    answer("Use Them", private);
    wait_until(ql_document_project(desk->document) != before);
}

static void test_pasted_table_and_workbook(Desk *desk, const void *data)
{
    gdk_clipboard_set_text(
        gtk_widget_get_clipboard(GTK_WIDGET(desk->window)),
        "MHz\tLevel (dBuV)\tLimit (dBuV)\tDetector\tLine\n0.7\t58.5\t56\tQP\tN\n2.2\t41\t46\tAV\tL1\n");
    xdotool("key ctrl+v");
    GtkWindow *dialog = start_project("ac-earthed");
    assert_contains(text_of(find(dialog, "left-out")), "(a limit)");
    choose(dialog, "Taken with 1", NO_FILTER);
    accept_import(desk, dialog);
    g_assert_cmpfloat(first_level(desk), ==, 41);

    open_path(desk, write_workbook("two.xlsx", (const char *[]){"L", "MHz\tdBuV\n1\t50\n1.005\t51\n", "N",
                                                                "MHz\tdBuV\n1\t60\n1.005\t61\n", NULL}));
    dialog = find_dialog(QL_TYPE_IMPORT_DIALOG);
    choose(dialog, "Sheet", 2);
    choose(dialog, "Taken with 1", NO_FILTER);
    accept_import(desk, dialog);
    const QlScan *scan = ql_document_project(desk->document)->device->survey->scans->pdata[1];
    const QlTrace *trace = scan->traces->pdata[0];
    g_assert_true(trace->line == QL_LINE_N && trace->dbuv[0] == 60);
}

/* Under a portal, only the name that was chosen may be written. */
static void test_chosen_name_is_kept(Desk *desk, const void *data)
{
    const char *path = scratch_path("no-ending");
    xdotool("key ctrl+s");
    find_dialog(GTK_TYPE_FILE_CHOOSER);
    xdotool("key ctrl+a type '%s'", path);
    xdotool("sleep 0.5 key Return");
    wait_until(ql_document_file(desk->document));
    g_assert_cmpstr(g_file_peek_path(ql_document_file(desk->document)), ==, path);
    g_assert_cmpfloat(first_value_in(path), ==, stage_of(desk, 0)->values[0]);
}

static bool has_autosave(void)
{
    g_autofree char *path = ql_autosave_folder();
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));)
        if (g_str_has_suffix(name, ".quietline"))
            return true;
    return false;
}

/* The installed program, in a process of its own, is edited by keyboard and then killed. */
static void test_work_survives_a_kill(Desk *desk, const void *data)
{
    const char *path = write_project("victim.quietline", PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    g_autoptr(GSubprocess) victim =
        g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, NULL, QL_BUILD_DIR "/app/quietline", path, NULL);
    xdotool("search --sync --onlyvisible --name '^victim' windowraise windowfocus --sync");
    wait_until((xdotool("mousemove 640 90 click 1 key Delete sleep 1"), has_autosave()));
    g_subprocess_force_exit(victim);
    g_assert_true(g_subprocess_wait(victim, NULL, NULL));

    g_autofree char *folder = ql_autosave_folder();
    ql_window_recover(desk->window, ql_recovery_claim(folder));
    g_assert_cmpuint(ql_document_project(desk->document)->filter->len, <, 3);
    g_assert_true(ql_document_is_unsaved(desk->document));
    g_assert_cmpstr(g_file_peek_path(ql_document_file(desk->document)), ==, path);

    g_action_group_activate_action(G_ACTION_GROUP(desk->window), "save", NULL);
    answer("Replace", "may be newer");
    wait_until(!has_autosave());
}

int main(int argc, char **argv)
{
    window_test_begin(&argc, &argv);
    add_window_test("/files/unit-is-asked-for", test_unit_is_asked_for);
    add_window_test("/files/two-states-with-the-filter", test_two_states_with_the_filter);
    add_window_test("/files/new-project", test_new_project_for_a_vehicle);
    add_window_test("/files/changed-source-is-offered", test_changed_source_is_offered);
    add_window_test("/files/bad-project-changes-nothing", test_bad_project_changes_nothing);
    add_window_test("/files/closing-asks-and-saves", test_closing_asks_and_saves);
    add_window_test("/files/opening-during-a-save", test_opening_during_a_save);
    add_window_test("/files/newer-file", test_newer_file_is_not_replaced_unasked);
    add_window_test("/files/edited-lesson", test_edited_lesson_asks);
    add_window_test("/files/file-from-outside", test_file_from_outside_is_shown);
    add_window_test("/files/pasted-table-and-workbook", test_pasted_table_and_workbook);
    add_window_test("/files/chosen-name", test_chosen_name_is_kept);
    add_window_test("/files/work-survives-a-kill", test_work_survives_a_kill);
    return test_end();
}

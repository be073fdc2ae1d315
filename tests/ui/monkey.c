/* Seeded clicks, drags and keys all over the window. A critical, a crash or a hang fails. */
#include "tests/support/window.h"

enum {
    STEPS = 120
};

static void collect_controls(GtkWidget *widget, GPtrArray *controls)
{
    /* The window's own buttons would end the test. */
    if (!gtk_widget_get_mapped(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    if (gtk_widget_get_focusable(widget) && gtk_widget_is_sensitive(widget) && gtk_widget_get_width(widget) > 0)
        g_ptr_array_add(controls, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        collect_controls(child, controls);
}

/* Dialogs have tests of their own, and a file chooser would lead out of the scratch folder. */
static void dismiss_dialogs(const Desk *desk)
{
#if ADW_CHECK_VERSION(1, 5, 0)
    AdwDialog *question = adw_application_window_get_visible_dialog(ADW_APPLICATION_WINDOW(desk->window));
    if (question)
        adw_dialog_close(question);
#endif
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (GList *item = windows; item; item = item->next) {
        if (item->data != desk->window && gtk_widget_get_mapped(item->data)) {
            gtk_window_close(item->data);
            return;
        }
    }
}

static void act(const Desk *desk, GRand *random)
{
    static const char *const keys[] = {"Up",     "Down",  "Left",  "Right", "Tab",    "Delete", "Escape",
                                       "ctrl+z", "b",     "plus",  "Home",  "F5",     "alt+1",  "alt+2",
                                       "alt+3",  "alt+4", "alt+5", "alt+6", "ctrl+p", "5"};
    g_autoptr(GPtrArray) controls = g_ptr_array_new();
    collect_controls(GTK_WIDGET(desk->window), controls);
    double across = g_rand_double_range(random, 0.1, 0.9);
    point_at(controls->pdata[g_rand_int(random) % controls->len], across, 0.5);
    const char *key = keys[g_rand_int(random) % G_N_ELEMENTS(keys)];
    int distance = g_rand_int_range(random, -60, 60);
    switch (g_rand_int_range(random, 0, 4)) {
    case 0:
        xdotool("mousedown 1 mousemove_relative -- %d 1 mouseup 1", distance);
        break;
    case 1:
        xdotool("click --delay 1 %d key %s", distance > 0 ? 4 : 5, key);
        break;
    default:
        xdotool("click --delay 1 1 key %s", key);
    }
}

static void test_monkey(Desk *desk, const void *seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(GPOINTER_TO_UINT(seed));
    const QlProject *first = ql_document_project(desk->document);
    int changed = 0;
    for (int step = 0; step < STEPS; step++) {
        act(desk, random);
        dismiss_dialogs(desk);
        changed += ql_document_project(desk->document) != first;
    }
    xdotool("key Escape Escape");
    dismiss_dialogs(desk);
    settle(desk);
    g_assert_cmpint(changed, >, 0);
}

/* With GLib's -m thorough, many more seeds. */
int main(int argc, char **argv)
{
    window_test_begin(&argc, &argv);
    for (guint seed = 1; seed <= (g_test_thorough() ? 30 : 2); seed++) {
        g_autofree char *path = g_strdup_printf("/monkey/%u", seed);
        add_window_test_with(path, test_monkey, GUINT_TO_POINTER(seed));
    }
    return test_end();
}

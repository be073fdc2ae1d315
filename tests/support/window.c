#include "tests/support/window.h"

#include "app/application.h"
#include "ui/files/dialogs.h"
#include "ui/preferences.h"

#include <X11/Xutil.h>
#include <gdk/x11/gdkx.h>

static AdwApplication *application;

void window_test_begin(int *argc, char ***argv)
{
    test_begin(argc, argv);
    /* A bare X server makes GTK warn about missing services; criticals stay fatal. */
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_ERROR);
    application = ql_application_new();
    g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-cursor-blink", FALSE, NULL);
}

void keep_waiting(gint64 deadline, const char *what)
{
    if (g_get_monotonic_time() > deadline)
        g_error("never came true: %s", what);
    if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(1000);
}

static gboolean count_frame(GtkWidget *widget, GdkFrameClock *clock, void *frames)
{
    return --*(int *)frames > 0;
}

static void wait_for_frames(GtkWidget *widget)
{
    int frames = 4;
    gtk_widget_add_tick_callback(widget, count_frame, &frames, NULL);
    wait_until(frames == 0);
    gdk_display_sync(gtk_widget_get_display(widget));
}

void settle(const Desk *desk)
{
    wait_for_frames(GTK_WIDGET(desk->window));
    wait_until(ql_document_analysis(desk->document) && !ql_document_is_busy(desk->document));
    wait_for_frames(GTK_WIDGET(desk->window));
}

static void on_exited(GObject *process, GAsyncResult *result, void *done)
{
    g_assert_true(g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, NULL));
    *(bool *)done = true;
}

void xdotool(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments),
                    *command = g_strconcat("xdotool ", words, NULL);
    va_end(arguments);

    g_auto(GStrv) parts = NULL;
    g_assert_true(g_shell_parse_argv(command, NULL, &parts, NULL));
    g_autoptr(GSubprocess) process =
        g_subprocess_newv((const char *const *)parts, G_SUBPROCESS_FLAGS_NONE, NULL);
    bool done = false;
    g_subprocess_wait_check_async(process, NULL, on_exited, &done);
    wait_until(done);
    gdk_display_sync(gdk_display_get_default());
    while (g_main_context_iteration(NULL, FALSE))
        continue;
}

static Window x_window_of(GtkWidget *widget)
{
    return gdk_x11_surface_get_xid(gtk_native_get_surface(gtk_widget_get_native(widget)));
}

/* Inside its X window. */
static GdkRectangle place_of(GtkWidget *widget)
{
    GtkNative *native = gtk_widget_get_native(widget);
    graphene_rect_t bounds;
    double x, y;
    g_assert_true(gtk_widget_compute_bounds(widget, GTK_WIDGET(native), &bounds));
    gtk_native_get_surface_transform(native, &x, &y);
    return (GdkRectangle){(int)(bounds.origin.x + x), (int)(bounds.origin.y + y), (int)bounds.size.width,
                          (int)bounds.size.height};
}

void point_at(GtkWidget *widget, double across, double down)
{
    GdkRectangle place = place_of(widget);
    xdotool("mousemove --window %lu %d %d", x_window_of(widget), place.x + (int)(across * place.width),
            place.y + (int)(down * place.height));
}

void click(GtkWidget *widget)
{
    wait_for_frames(widget);
    point_at(widget, 0.5, 0.5);
    xdotool("click 1");
}

void focus_window(GtkWindow *window)
{
    wait_until(gtk_widget_get_mapped(GTK_WIDGET(window)));
    wait_for_frames(GTK_WIDGET(window));
    xdotool("windowfocus --sync %lu", x_window_of(GTK_WIDGET(window)));
    wait_until(gtk_window_is_active(window));
}

static GtkWidget *search(GtkWidget *widget, const char *name, bool by_label)
{
    GtkWidget *found = NULL;
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    if (strcmp(by_label && GTK_IS_LABEL(widget) ? text_of(widget) : gtk_widget_get_name(widget), name) == 0)
        return widget;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = search(child, name, by_label);
    return found;
}

GtkWidget *look_for(void *root, const char *name)
{
    GtkWidget *named = search(root, name, false);
    return named ? named : search(root, name, true);
}

GtkWidget *find(void *root, const char *name)
{
    for (gint64 deadline = g_get_monotonic_time() + 60 * G_TIME_SPAN_SECOND; !look_for(root, name);)
        keep_waiting(deadline, name);
    return look_for(root, name);
}

const QlStage *stage_of(const Desk *desk, guint index)
{
    const GArray *filter = ql_document_project(desk->document)->filter;
    g_assert_cmpuint(index, <, filter->len);
    return ql_stage_at(filter, index);
}

GtkWidget *find_slider(const Desk *desk, const char *kind, guint stage, int param)
{
    g_autofree char *name = g_strdup_printf("%s-%u-%d", kind, stage_of(desk, stage)->id, param);
    return find(desk->window, name);
}

const char *text_of(GtkWidget *label)
{
    return gtk_label_get_text(GTK_LABEL(label));
}

static GtkWindow *shown_window(GType type)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (GList *item = windows; item; item = item->next)
        if (G_TYPE_CHECK_INSTANCE_TYPE(item->data, type) && gtk_widget_get_mapped(item->data))
            return item->data;
    return NULL;
}

GtkWindow *find_dialog(GType type)
{
    wait_until(shown_window(type));
    focus_window(shown_window(type));
    return shown_window(type);
}

static GtkWidget *shown_question(void)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    GtkWidget *found = NULL;
    for (GList *item = windows; item && !found; item = item->next)
        found = search(item->data, g_type_name(QL_TYPE_QUESTION_DIALOG), false);
    return found;
}

void answer(const char *label, const char *expected_text)
{
    wait_until(shown_question());
    GtkWidget *question = shown_question();
    g_autofree char *body = NULL;
    g_object_get(question, "body", &body, NULL);
    assert_contains(body, expected_text);
    focus_window(GTK_WINDOW(gtk_widget_get_root(question)));
    click(find(question, label));
}

GBytes *pixels_of(GtkWidget *widget)
{
    GdkRectangle place = place_of(widget);
    XImage *image =
        XGetImage(gdk_x11_display_get_xdisplay(gtk_widget_get_display(widget)), x_window_of(widget), place.x,
                  place.y, (unsigned)place.width, (unsigned)place.height, AllPlanes, ZPixmap);
    g_assert_nonnull(image);
    GBytes *bytes = g_bytes_new(image->data, (size_t)image->bytes_per_line * image->height);
    XDestroyImage(image);
    return bytes;
}

void open_path(const Desk *desk, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    ql_window_take_file(desk->window, file);
}

static void set_up(Desk *desk, const void *data)
{
    static const char *const keys[] = {"presentation", "recent-files", "snap", "style", "window-size"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        g_settings_reset(ql_preferences(), keys[i]);
    g_application_activate(G_APPLICATION(application));
    desk->window = QL_WINDOW(gtk_application_get_windows(GTK_APPLICATION(application))->data);
    desk->document = ql_window_document(desk->window);
    g_object_add_weak_pointer(G_OBJECT(desk->window), (void **)&desk->window);
    focus_window(GTK_WINDOW(desk->window));
    settle(desk);
}

/* Also shows that nothing keeps a closed window alive. */
static void tear_down(Desk *desk, const void *data)
{
    if (desk->window) {
        ql_document_mark_saved(desk->document, ql_document_project(desk->document), NULL);
        gtk_window_close(GTK_WINDOW(desk->window));
    }
    wait_until(!desk->window);
}

void add_window_test_with(const char *path, void (*test)(Desk *desk, const void *data), const void *data)
{
    g_test_add(path, Desk, data, set_up, test, tear_down);
}

void add_window_test(const char *path, void (*test)(Desk *desk, const void *data))
{
    add_window_test_with(path, test, NULL);
}

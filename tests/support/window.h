/* The real application in this process, driven from outside by xdotool and watched through the X server. */
#pragma once

#include "tests/support/support.h"
#include "ui/widgets/pane.h"
#include "ui/window/window.h"

typedef struct {
    QlWindow *window;
    QlDocument *document;
} Desk;

void window_test_begin(int *argc, char ***argv);
/* Each test gets a new window that shows the first-start example. */
void add_window_test(const char *path, void (*test)(Desk *desk, const void *data));
void add_window_test_with(const char *path, void (*test)(Desk *desk, const void *data), const void *data);

/* Runs the main loop until the condition holds; a test that waits for a minute has failed. */
#define wait_until(condition)                                               \
    do {                                                                    \
        gint64 deadline = g_get_monotonic_time() + 60 * G_TIME_SPAN_SECOND; \
        while (!(condition))                                                \
            keep_waiting(deadline, #condition);                             \
    } while (0)
void keep_waiting(gint64 deadline, const char *what);

/* Until the analysis is that of the current project, and all of it is on the screen. */
void settle(const Desk *desk);

void xdotool(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* To a place given as fractions of the widget's size. */
void point_at(GtkWidget *widget, double across, double down);
void click(GtkWidget *widget);
void focus_window(GtkWindow *window);

/* The first visible widget of that name, or with that label; NULL if there is none. */
GtkWidget *look_for(void *root, const char *name);
/* The same, waiting for it. */
GtkWidget *find(void *root, const char *name);
GtkWidget *find_slider(const Desk *desk, const char *kind, guint stage, int param);
const char *text_of(GtkWidget *label);
/* Another window of that type, once it shows. */
GtkWindow *find_dialog(GType type);

/* Waits for a question with that text in its body, and clicks the answer. */
void answer(const char *label, const char *expected_text);

/* What the X server shows where the widget is. */
GBytes *pixels_of(GtkWidget *widget);

const QlStage *stage_of(const Desk *desk, guint index);
void open_path(const Desk *desk, const char *path);

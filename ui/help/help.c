#include "ui/help/help.h"

#include "ui/help/markdown.h"
#include "ui/preferences.h"
#include "ui/widgets/form.h"

#define FOLDER QL_RESOURCE_PATH "/manual"

static const char *const page_names[] = {
    "worked-example.md", "first-prediction.md", "measuring.md",   "design.md",       "formats.md",
    "project-file.md",   "method.md",           "accuracy.md",    "limits.md",       "command-line.md",
    "teaching.md",       "installing.md",       "performance.md", "architecture.md", NULL};

static gboolean scroll_to_heading(GtkWidget *heading, GdkFrameClock *clock, void *data)
{
    graphene_rect_t bounds;
    if (gtk_widget_get_height(heading) == 0 ||
        !gtk_widget_compute_bounds(heading, gtk_widget_get_parent(heading), &bounds))
        return G_SOURCE_CONTINUE;
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(
                                 gtk_widget_get_ancestor(heading, GTK_TYPE_SCROLLED_WINDOW))),
                             bounds.origin.y);
    return G_SOURCE_REMOVE;
}

static gboolean follow_link(void *stack, const char *target)
{
    g_auto(GStrv) parts = g_strsplit(target, "#", 2);
    if (gtk_stack_get_child_by_name(stack, parts[0]))
        gtk_stack_set_visible_child_name(stack, parts[0]);
    else if (*parts[0])
        return FALSE;
    GtkWidget *viewport =
        gtk_scrolled_window_get_child(GTK_SCROLLED_WINDOW(gtk_stack_get_visible_child(stack)));
    for (GtkWidget *child = gtk_widget_get_first_child(gtk_widget_get_first_child(viewport)); child;
         child = gtk_widget_get_next_sibling(child))
        if (g_strcmp0(gtk_widget_get_name(child), parts[1]) == 0)
            gtk_widget_add_tick_callback(child, scroll_to_heading, NULL, NULL);
    return TRUE;
}

static void add_page(GtkStack *stack, const char *name)
{
    g_autofree char *path = g_strconcat(FOLDER "/", name, NULL);
    g_autoptr(GBytes) text = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    GtkWidget *page =
        ql_styled(ql_markdown_new(g_bytes_get_data(text, NULL), FOLDER, follow_link, stack), "manual");
    gtk_stack_add_titled(stack, ql_scrolled(page), name,
                         gtk_label_get_text(GTK_LABEL(gtk_widget_get_first_child(page))));
}

GtkWindow *ql_help_show(GtkWindow *parent)
{
    GtkStack *stack =
        g_object_new(GTK_TYPE_STACK, "hexpand", TRUE, "hhomogeneous", FALSE, "vhomogeneous", FALSE, NULL);
    for (int i = 0; page_names[i]; i++)
        add_page(stack, page_names[i]);
    GtkWidget *column = ql_column(0), *row = ql_row(0);
    ql_append(column, adw_header_bar_new());
    ql_append(ql_append(column, row), g_object_new(GTK_TYPE_STACK_SIDEBAR, "stack", stack, NULL));
    ql_append(row, GTK_WIDGET(stack));
    GtkWindow *window = g_object_new(ADW_TYPE_WINDOW, "title", _("Manual (in English)"), "transient-for",
                                     parent, "destroy-with-parent", TRUE, "default-width", 1000,
                                     "default-height", 660, "content", column, NULL);
    ql_close_on_escape(window);
    gtk_window_present(window);
    return window;
}

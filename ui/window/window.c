#include "ui/files/source_bar.h"
#include "ui/pages/pages.h"
#include "ui/preferences.h"
#include "ui/sidebar/sidebar.h"
#include "ui/widgets/progress.h"
#include "ui/widgets/schematic_view.h"
#include "ui/window/private.h"

G_DEFINE_FINAL_TYPE(QlWindow, ql_window, ADW_TYPE_APPLICATION_WINDOW)

QlWindow *ql_window_new(GtkApplication *application)
{
    return g_object_new(QL_TYPE_WINDOW, "application", application, NULL);
}

QlDocument *ql_window_document(QlWindow *self)
{
    return self->document;
}

static void show_name(QlWindow *self)
{
    g_autofree char *name = ql_document_name(self->document);
    g_autofree char *marked = g_strconcat(ql_document_is_unsaved(self->document) ? "• " : "", name, NULL);
    g_autofree char *title = g_strdup_printf("%s – Quietline", marked);
    ql_set_label(self->name, marked);
    GtkStackPage *mains = gtk_stack_get_page(GTK_STACK(self->pages),
                                             gtk_stack_get_child_by_name(GTK_STACK(self->pages), "mains"));
    if (strcmp(gtk_stack_page_get_title(mains), ql_document_word(self->document, N_("Mains"))) != 0)
        gtk_stack_page_set_title(mains, ql_document_word(self->document, N_("Mains")));
    if (g_strcmp0(gtk_window_get_title(GTK_WINDOW(self)), title) != 0)
        gtk_window_set_title(GTK_WINDOW(self), title);
}

static void show_message(QlWindow *self, const char *message)
{
    /* A toast's title is markup and one line; a label of our own is neither. */
    GtkWidget *label = ql_paragraph(message);
    gtk_label_set_max_width_chars(GTK_LABEL(label), 90);
    adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(self->toasts),
                                g_object_new(ADW_TYPE_TOAST, "custom-title", label, "priority",
                                             ADW_TOAST_PRIORITY_HIGH, "timeout", 6, NULL));
}

static gboolean on_drop(GtkDropTarget *target, const GValue *value, double x, double y, QlWindow *self)
{
    for (GSList *item = g_value_get_boxed(value); item; item = item->next)
        ql_window_take_file(self, item->data);
    return TRUE;
}

static void on_view(GSimpleAction *action, GVariant *path, void *window)
{
    ql_stack_show(GTK_STACK(QL_WINDOW(window)->pages), g_variant_get_string(path, NULL));
}

static void add_pages(QlWindow *self)
{
    static const QlPage pages[] = {
        {"overview", N_("Overview"), ql_overview_page_new},
        {"filter", N_("Filter"), ql_filter_page_new},
        {"device", N_("Device"), ql_device_page_new},
        {"mains", N_("Mains"), ql_mains_page_new},
        {"design", N_("Design"), ql_design_page_new},
        {"compare", N_("Compare"), ql_compare_page_new},
        {NULL},
    };
    static const GActionEntry entries[] = {{"view", on_view, "s"}};
    ql_stack_add_pages(GTK_STACK(self->pages), pages, self->document, self->link);
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
}

static void follow_presentation(GtkWidget *window)
{
    (ql_current_theme().scale > 1 ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(window,
                                                                                            "presentation");
}

/* A change and its result then share a frame; otherwise the curves would be a frame behind the slider. */
static gboolean await_analysis(GtkWidget *window, GdkFrameClock *clock, void *data)
{
    const gint64 half_a_frame_us = 8000;
    QL_WINDOW(window)->awaits_analysis = false;
    ql_document_await(QL_WINDOW(window)->document, half_a_frame_us);
    return G_SOURCE_REMOVE;
}

static void on_changed(QlWindow *self)
{
    show_name(self);
    if (!self->awaits_analysis)
        gtk_widget_add_tick_callback(GTK_WIDGET(self), await_analysis, NULL, NULL);
    self->awaits_analysis = true;
}

static void on_zoomed(QlWindow *self)
{
    QlRange hz = ql_plot_link_range(self->link, (QlRange){.low = G_MINDOUBLE, .high = INFINITY});
    ql_document_set_shown_span(self->document, (QlSpan){.start_hz = hz.low, .stop_hz = hz.high});
}

static void dispose(GObject *object)
{
    QlWindow *self = QL_WINDOW(object);

    g_signal_handlers_disconnect_by_data(self->document, self);
    g_clear_pointer(&self->loader, ql_worker_free);
    g_clear_pointer(&self->saver, ql_worker_free);
    g_clear_pointer(&self->sorter, ql_worker_free);
    if (self->autosave)
        ql_autosave_free(g_steal_pointer(&self->autosave), self->may_close);
    g_clear_handle_id(&self->pending_import, g_source_remove);
    g_queue_clear_full(&self->imports, g_object_unref);
    G_OBJECT_CLASS(ql_window_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    QlWindow *self = QL_WINDOW(object);
    g_clear_object(&self->intent.open);
    ql_project_unref(self->intent.start);
    g_clear_object(&self->lesson_file);
    ql_batch_free(self->held_batch);
    g_clear_pointer(&self->held_back, ql_transfer_free);
    g_free(self->stamp);
    g_ptr_array_unref(self->asked_parts);
    g_object_unref(self->link);
    g_object_unref(self->document);
    G_OBJECT_CLASS(ql_window_parent_class)->finalize(object);
}

static void ql_window_class_init(QlWindowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    /* No accelerator, since that would take the key from the entries. */
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_v, GDK_CONTROL_MASK, "win.paste", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, QL_RESOURCE_PATH "/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, QlWindow, toasts);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, column);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, body);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, overlay);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, pages);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, schematic_place);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, name);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, add_button);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, examples_menu);
    gtk_widget_class_bind_template_child(widget_class, QlWindow, lessons_menu);
}

static void ql_window_init(QlWindow *self)
{
    self->document = ql_document_new();
    self->link = ql_plot_link_new();
    self->autosave = ql_autosave_new(self->document, NULL);
    gtk_widget_init_template(GTK_WIDGET(self));

    ql_window_add_edit_actions(self);
    ql_window_add_file_actions(self);
    ql_window_add_import_actions(self);
    ql_window_add_export_actions(self);
    if (!gdk_display_is_composited(gtk_widget_get_display(GTK_WIDGET(self))))
        gtk_widget_add_css_class(GTK_WIDGET(self), "opaque");
    ql_watch_theme(GTK_WIDGET(self), follow_presentation);
    follow_presentation(GTK_WIDGET(self));
    gtk_box_prepend(GTK_BOX(self->column), ql_source_bar_new(self->document));
    gtk_box_prepend(GTK_BOX(self->body), ql_sidebar_new(self->document));
    gtk_scrolled_window_set_child(GTK_SCROLLED_WINDOW(self->schematic_place),
                                  ql_schematic_view_new(self->document));
    add_pages(self);
    ql_progress_attach(self->overlay, self->sorter, _("Reading"));
    ql_progress_attach(self->overlay, self->loader, _("Opening the project"));
    ql_progress_attach(self->overlay, ql_document_exact_worker(self->document),
                       _("Reading the filtered capture"));

    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect(drop, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(self->toasts, GTK_EVENT_CONTROLLER(drop));
    g_signal_connect_swapped(self->document, "changed", G_CALLBACK(on_changed), self);
    g_signal_connect_object(self->link, "zoomed", G_CALLBACK(on_zoomed), self, G_CONNECT_SWAPPED);
    g_signal_connect_swapped(self->document, "message", G_CALLBACK(show_message), self);
    g_signal_connect(self, "close-request", G_CALLBACK(ql_window_on_close_request), NULL);

    int width, height;
    g_settings_get(ql_preferences(), "window-size", "(ii)", &width, &height);
    gtk_window_set_default_size(GTK_WINDOW(self), width, height);
    show_name(self);
}

#include "ui/pages/pages.h"

#include "ui/widgets/slider.h"

GtkWidget *ql_page_with_form(GtkWidget *plots, GtkWidget *form)
{
    GtkWidget *row = ql_row(0);
    gtk_widget_set_hexpand(ql_append(row, plots), TRUE);
    ql_append(row, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    GtkWidget *scrolled = ql_append(row, ql_styled(ql_scrolled(form), "page-side"));
    gtk_widget_set_hexpand(scrolled, FALSE);
    return row;
}

GtkWidget *ql_pane_stack(QlPane *upper, QlPane *lower, double share)
{
    return ql_split(GTK_ORIENTATION_VERTICAL, GTK_WIDGET(upper), GTK_WIDGET(lower), share);
}

GtkWidget *ql_invitation(const char *title, const char *text, GtkWidget *button, const char *example)
{
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", 12, "halign", GTK_ALIGN_CENTER, NULL);
    ql_append(row, ql_styled(button, "suggested-action"));
    GtkWidget *open = ql_append(row, gtk_button_new_with_label(_("Open the Example")));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(open), "s", example);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(open), "win.open-example");
    g_autofree char *description = g_markup_escape_text(text, -1);
    return ql_styled(
        g_object_new(ADW_TYPE_STATUS_PAGE, "title", title, "description", description, "child", row, NULL),
        "compact");
}

static void make_page(GtkWidget *bin)
{
    const QlPage *page = g_object_get_data(G_OBJECT(bin), "maker");
    if (!adw_bin_get_child(ADW_BIN(bin)))
        adw_bin_set_child(ADW_BIN(bin), page->make(g_object_get_data(G_OBJECT(bin), "document"),
                                                   g_object_get_data(G_OBJECT(bin), "link")));
}

static void on_page_chosen(GtkStack *stack)
{
    if (gtk_stack_get_visible_child(stack) && !gtk_widget_in_destruction(GTK_WIDGET(stack)) &&
        gtk_widget_get_parent(GTK_WIDGET(stack)))
        make_page(gtk_stack_get_visible_child(stack));
}

void ql_stack_add_pages(GtkStack *stack, const QlPage *pages, QlDocument *document, QlPlotLink *link)
{
    for (const QlPage *page = pages; page->name; page++) {
        GtkWidget *bin = adw_bin_new();
        g_object_set_data(G_OBJECT(bin), "maker", (void *)page);
        g_object_set_data(G_OBJECT(bin), "document", document);
        g_object_set_data(G_OBJECT(bin), "link", link);
        gtk_stack_add_titled(stack, bin, page->name, _(page->title));
    }
    g_signal_connect(stack, "notify::visible-child", G_CALLBACK(on_page_chosen), NULL);
    on_page_chosen(stack);
}

GtkWidget *ql_stack_show(GtkStack *stack, const char *path)
{
    g_autofree char *name = g_strndup(path, strcspn(path, "/"));
    GtkWidget *bin = gtk_stack_get_child_by_name(stack, name);
    if (!bin)
        return NULL;
    gtk_stack_set_visible_child(stack, bin);
    GtkWidget *page = adw_bin_get_child(ADW_BIN(bin));
    GtkStack *views = g_object_get_data(G_OBJECT(page), "views");
    return views && strchr(path, '/') ? ql_stack_show(views, strchr(path, '/') + 1) : page;
}

GtkWidget *ql_page_of_views(const QlPage *views, QlDocument *document, QlPlotLink *link)
{
    GtkWidget *column = ql_column(0), *stack = g_object_new(GTK_TYPE_STACK, "vexpand", TRUE, "hhomogeneous",
                                                            FALSE, "vhomogeneous", FALSE, NULL);
    ql_append(column,
              ql_styled(g_object_new(GTK_TYPE_STACK_SWITCHER, "stack", stack, "halign", GTK_ALIGN_START, NULL),
                        "views"));
    ql_append(column, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    ql_stack_add_pages(GTK_STACK(ql_append(column, stack)), views, document, link);
    g_object_set_data(G_OBJECT(column), "views", stack);
    return column;
}

GtkWidget *ql_page_form(const char *explanation)
{
    GtkWidget *form = ql_styled(ql_column(6), "page-form");
    if (explanation)
        ql_append(form, ql_hint(explanation));
    return form;
}

static void show_if_it_applies(GtkWidget *slider, QlDocument *document)
{
    gtk_widget_set_visible(slider,
                           ql_setting_applies(GPOINTER_TO_INT(g_object_get_data(G_OBJECT(slider), "setting")),
                                              ql_document_project(document)->supply));
}

void ql_form_add_settings(GtkWidget *form, QlDocument *document, int first, int last)
{
    for (int setting = first; setting <= last; setting++) {
        GtkWidget *slider =
            ql_append(form, ql_slider_new(document, (QlKnob){.id = QL_SETTINGS_ID, .param = setting},
                                          _(ql_setting_params[setting].label), true));
        g_object_set_data(G_OBJECT(slider), "setting", GINT_TO_POINTER(setting));
        g_signal_connect_object(document, "changed", G_CALLBACK(show_if_it_applies), slider, G_CONNECT_SWAPPED);
        show_if_it_applies(slider, document);
    }
}

/* A lesson about the loss of one mode shows only that one. */
static void show_lessons_mode(GtkWidget *paned, QlDocument *document)
{
    const QlLesson *lesson = ql_document_lesson(document);
    const QlMeasure *goal =
        lesson && lesson->goals->len == 1 ? &g_array_index(lesson->goals, QlCondition, 0).measure : NULL;
    if (goal && goal->kind >= QL_MEASURE_LOSS_50)
        ql_pane_set_alone(QL_PANE((goal->line == QL_LINE_CM ? gtk_paned_get_start_child
                                                            : gtk_paned_get_end_child)(GTK_PANED(paned))),
                          true);
}

GtkWidget *ql_mode_panes(QlDocument *document, QlPlotLink *link, QlChart chart, const char *name,
                         QlPane **upper)
{
    QlPane *cm = ql_pane_new_computed(document, link, chart, -1, name),
           *dm = ql_pane_new_computed(document, link, chart, -1, name);
    ql_pane_lead(cm, ql_pane_set_option(dm, QL_OPTION_MODE, 1));
    if (upper)
        *upper = cm;
    GtkWidget *paned = ql_pane_stack(cm, dm, 0.5);
    g_signal_connect_object(document, "taught", G_CALLBACK(show_lessons_mode), paned, G_CONNECT_SWAPPED);
    show_lessons_mode(paned, document);
    return paned;
}

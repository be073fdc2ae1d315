#include "ui/widgets/pane.h"

#include "ui/widgets/form.h"
#include "ui/widgets/pane_export.h"

struct _QlPane {
    GtkBox parent;
    QlDocument *document;
    QlPaneBuilder build;
    void *data;
    QlChart chart;
    double options[QL_OPTION_COUNT];
    QlWorker *worker; /* of a chart that computes */
    QlPane *follower;
    bool was_dragging;
    GtkWidget *title, *controls, *reset, *view, *offer, *modes;
    bool is_alone;
};

G_DEFINE_FINAL_TYPE(QlPane, ql_pane, GTK_TYPE_BOX)

static void show_figure(void *data, void *owner)
{
    QlPane *self = owner;
    QlFigure *figure = data;
    if (figure && strcmp(gtk_label_get_text(GTK_LABEL(self->title)), figure->title) != 0) {
        gtk_label_set_text(GTK_LABEL(self->title), figure->title);
        ql_set_accessible_name(self->view, figure->title);
    }
    gtk_widget_set_visible(self->offer, figure && figure->offer);
    if (figure && figure->offer) {
        g_autofree char *action = NULL;
        g_autoptr(GVariant) target = NULL;
        g_action_parse_detailed_name(figure->offer_action, &action, &target, NULL);
        /* GTK warns of an action whose target does not fit, even in between. */
        g_object_set(self->offer, "label", figure->offer, "action-name", NULL, "action-target", target,
                     "action-name", action, NULL);
    }
    if (self->modes)
        ql_set_label(gtk_button_get_child(GTK_BUTTON(gtk_widget_get_first_child(self->modes))),
                     ql_document_word(self->document, N_("L/N")));
    ql_plot_view_set_figure(ql_pane_view(self), figure, ql_document_is_dragging(self->document));
}

static QlChartInput chart_input(QlPane *self)
{
    QlChartInput input = {ql_document_analysis(self->document), ql_document_pinned(self->document),
                          self->options[QL_OPTION_MODAL] != 0, ql_document_is_dragging(self->document)};
    input.lesson = ql_document_lesson(self->document);
    memcpy(input.options, self->options, sizeof input.options);
    return input;
}

typedef struct {
    QlChart chart;
    QlChartInput input;
} Request;

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    Request request = *(const Request *)data;
    request.input.solver = solver;
    request.input.progress = progress;
    return request.chart(request.input);
}

static void free_request(void *data)
{
    Request *request = data;
    ql_analysis_unref((void *)request->input.analysis);
    ql_analysis_unref((void *)request->input.pinned);
    ql_lesson_unref((void *)request->input.lesson);
    g_free(request);
}

void ql_pane_refresh(QlPane *self)
{
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)) || !ql_document_analysis(self->document))
        return;
    if (!self->worker) {
        show_figure(self->chart ? self->chart(chart_input(self)) : self->build(self, self->data), self);
        return;
    }
    Request request = {self->chart, chart_input(self)};
    ql_analysis_ref(request.input.analysis);
    ql_analysis_ref(request.input.pinned);
    ql_lesson_ref(request.input.lesson);
    /* Within a drag each figure is shown, however late; otherwise only the newest matters. */
    if (!request.input.is_dragging || !self->was_dragging)
        ql_worker_cancel(self->worker);
    self->was_dragging = request.input.is_dragging;
    ql_worker_submit(self->worker, g_memdup2(&request, sizeof request));
}

void ql_pane_ignore_analyses(QlPane *self)
{
    g_signal_handlers_disconnect_by_data(self->document, self);
}

QlPlotView *ql_pane_view(QlPane *self)
{
    return QL_PLOT_VIEW(self->view);
}

QlPane *ql_pane_set_option(QlPane *self, int option, double value)
{
    self->options[option] = value;
    if (self->follower)
        ql_pane_set_option(self->follower, option, value);
    ql_pane_refresh(self);
    return self;
}

void ql_pane_lead(QlPane *self, QlPane *follower)
{
    self->follower = follower;
}

static void on_chosen(int choice, void *pane, int option)
{
    ql_pane_set_option(pane, option, choice);
}

void ql_pane_add_control(QlPane *self, GtkWidget *control)
{
    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    gtk_box_append(GTK_BOX(self->controls), control);
}

void ql_pane_add_choice(QlPane *self, int option, const char *const *labels, int initial)
{
    QlReaction reaction = {on_chosen, self, option};
    self->options[option] = initial;
    ql_pane_add_control(self, g_strv_length((GStrv)labels) > 3
                                  ? ql_drop_down(_("View"), labels, initial, reaction)
                                  : ql_button_row(labels, initial, reaction));
}

static void on_switch_toggled(GtkWidget *check, QlPane *self)
{
    ql_plot_view_flip_switch(ql_pane_view(self), gtk_widget_get_name(check));
}

static bool is_plots_only(GtkWidget *widget)
{
    return QL_IS_PANE(widget) ||
           (GTK_IS_PANED(widget) && is_plots_only(gtk_paned_get_start_child(GTK_PANED(widget))) &&
            is_plots_only(gtk_paned_get_end_child(GTK_PANED(widget))));
}

void ql_pane_set_alone(QlPane *self, bool alone)
{
    self->is_alone = alone;
    for (GtkWidget *widget = GTK_WIDGET(self); is_plots_only(gtk_widget_get_parent(widget));
         widget = gtk_widget_get_parent(widget)) {
        GtkPaned *split = GTK_PANED(gtk_widget_get_parent(widget));
        GtkWidget *start = gtk_paned_get_start_child(split);
        gtk_widget_set_visible(start == widget ? gtk_paned_get_end_child(split) : start, !alone);
    }
}

static void on_alone_toggled(GtkCheckButton *check, QlPane *self)
{
    gtk_popover_popdown(GTK_POPOVER(gtk_widget_get_ancestor(GTK_WIDGET(check), GTK_TYPE_POPOVER)));
    ql_pane_set_alone(self, gtk_check_button_get_active(check));
}

static void on_replaced(QlPane *self)
{
    ql_plot_view_reset(ql_pane_view(self));
    if (self->is_alone)
        ql_pane_set_alone(self, false);
}

/* The legend's switches once more, for the keyboard. */
static void fill_menu(GtkMenuButton *button, void *data)
{
    QlPane *self = data;
    const QlLayers *layers = ql_plot_view_layers(ql_pane_view(self));
    GtkWidget *box = ql_column(2), *popover = gtk_popover_new();
    for (guint i = 0; layers->figure && i < layers->figure->switches->len; i++) {
        const QlSwitch *entry = &g_array_index(layers->figure->switches, QlSwitch, i);
        g_autoptr(GString) label = g_string_new(entry->label);
        if (!entry->users_label)
            g_string_replace(label, "_", " ", 0);
        GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", label->str, "name", entry->key,
                                        "active", ql_switch_is_on(entry, &layers->view), NULL);
        g_signal_connect(check, "toggled", G_CALLBACK(on_switch_toggled), self);
        ql_append(box, check);
    }
    if (is_plots_only(gtk_widget_get_parent(GTK_WIDGET(self)))) {
        ql_append(box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
        g_signal_connect(ql_append(box, g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _("Show only this plot"),
                                                     "active", self->is_alone, NULL)),
                         "toggled", G_CALLBACK(on_alone_toggled), self);
    }
    ql_append(box, ql_plot_export_buttons(ql_pane_view(self), self->document));
    ql_append(box, ql_hint(_("Wheel: zoom; with Ctrl, the level axis.\nDrag: pan. Double-click: reset.")));
    gtk_popover_set_child(GTK_POPOVER(popover), box);
    gtk_menu_button_set_popover(button, popover);
}

static void on_viewed(QlPane *self)
{
    gtk_widget_set_visible(self->reset, ql_plot_view_is_zoomed(ql_pane_view(self)));
}

QlPane *ql_pane_new(QlDocument *document, QlPlotLink *link, QlPaneBuilder build, void *data)
{
    QlPane *self = g_object_new(QL_TYPE_PANE, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
    self->document = g_object_ref(document);
    self->build = build;
    self->data = data;

    GtkWidget *header = ql_append(GTK_WIDGET(self), ql_styled(ql_row(6), "pane-header"));
    self->view = ql_plot_view_new(link);
    self->offer = g_object_new(GTK_TYPE_BUTTON, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER,
                               "margin-top", 24, "visible", FALSE, "name", "offer", NULL);
    gtk_overlay_add_overlay(
        GTK_OVERLAY(ql_append(GTK_WIDGET(self), g_object_new(GTK_TYPE_OVERLAY, "child", self->view, NULL))),
        ql_styled(self->offer, "offer"));
    self->title = ql_append(header, ql_styled(ql_label(""), "heading"));
    self->reset = ql_append(header, ql_icon_button("zoom-fit-best-symbolic", _("Reset the zoom")));
    self->controls = ql_append(header, ql_row(6));
    GtkWidget *menu = ql_append(header, ql_menu_button("view-more-symbolic", _("Traces and export")));

    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(menu), fill_menu, self, NULL);
    gtk_widget_set_visible(self->reset, FALSE);
    g_signal_connect_swapped(self->reset, "clicked", G_CALLBACK(ql_plot_view_reset), self->view);
    g_signal_connect_swapped(self->view, "viewed", G_CALLBACK(on_viewed), self);
    g_signal_connect_after(self, "map", G_CALLBACK(ql_pane_refresh), NULL);
    g_signal_connect_object(document, "analysed", G_CALLBACK(ql_pane_refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "taught", G_CALLBACK(ql_pane_refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "replaced", G_CALLBACK(on_replaced), self, G_CONNECT_SWAPPED);
    return self;
}

QlPane *ql_pane_new_for_chart(QlDocument *document, QlPlotLink *link, QlChart chart, int modal)
{
    QlPane *self = ql_pane_new(document, link, NULL, NULL);
    self->chart = chart;
    if (modal < 0)
        return self;
    ql_pane_add_choice(self, QL_OPTION_MODAL, (const char *[]){_("L/N"), _("CM/DM"), NULL}, modal);
    self->modes = gtk_widget_get_last_child(self->controls);
    gtk_widget_set_tooltip_text(self->modes, _("By line, or by mode: common (CM) and differential (DM)"));
    return self;
}

static void show_lessons_modes(QlPane *self)
{
    const QlLesson *lesson = ql_document_lesson(self->document);
    gtk_toggle_button_set_active(
        GTK_TOGGLE_BUTTON((lesson && lesson->shows_modes ? gtk_widget_get_last_child
                                                         : gtk_widget_get_first_child)(self->modes)),
        TRUE);
}

QlPane *ql_pane_follow_lessons(QlPane *self)
{
    g_return_val_if_fail(QL_IS_PANE(self) && self->modes, self);
    g_signal_connect_object(self->document, "taught", G_CALLBACK(show_lessons_modes), self, G_CONNECT_SWAPPED);
    show_lessons_modes(self);
    return self;
}

static void free_figure(void *figure)
{
    ql_figure_free(figure);
}

QlPane *ql_pane_new_computed(QlDocument *document, QlPlotLink *link, QlChart chart, int modal, const char *name)
{
    static const QlJobKind kind = {compute, show_figure, free_request, free_figure};
    QlPane *self = ql_pane_new_for_chart(document, link, chart, modal);
    self->worker = ql_worker_new(&kind, self);
    gtk_widget_set_name(GTK_WIDGET(self), name);
    return self;
}

static void dispose(GObject *object)
{
    g_clear_pointer(&QL_PANE(object)->worker, ql_worker_free);
    G_OBJECT_CLASS(ql_pane_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_clear_object(&QL_PANE(object)->document);
    G_OBJECT_CLASS(ql_pane_parent_class)->finalize(object);
}

static void ql_pane_class_init(QlPaneClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "pane");
}

static void ql_pane_init(QlPane *self)
{
}

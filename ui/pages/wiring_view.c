/* The drawn tree of the mains, the form of the chosen outlet, and what arrives there. */
#include "core/predict/outlets.h"
#include "ui/pages/outlet_form.h"
#include "ui/pages/pages.h"
#include "ui/plot/schematic/wiring.h"
#include "ui/preferences.h"

typedef struct {
    QlDocument *document;
    guint outlet; /* id */
    char *names;  /* of the outlets, as the drop-downs have them */
    GtkWidget *stack, *drawing, *chooser, *source, *form, *plots;
    QlPane *levels, *between;
    bool updating;
} View;

static void choose_outlet(int number, void *owner, int tag)
{
    View *view = owner;
    if (view->updating || number < 0)
        return;
    view->outlet = ql_outlet_id(ql_document_project(view->document), (guint)number);
    view->updating = true;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(view->chooser), (guint)number);
    view->updating = false;
    ql_clear_box(view->form);
    ql_append(view->form, number ? ql_panel_new(view->document, &ql_outlet_form, view->outlet)
                                 : ql_hint(_("Choose a junction or a load to edit it.")));
    ql_pane_set_option(view->levels, QL_OPTION_FIRST, view->outlet);
    gtk_widget_queue_draw(view->drawing);
}

static void list_outlets(View *view, const QlProject *project)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    guint chosen = 1, source = gtk_drop_down_get_selected(GTK_DROP_DOWN(view->source));
    for (guint number = 0; number < ql_outlet_count(project); number++) {
        g_ptr_array_add(names, ql_outlet_name(project, number));
        chosen = ql_outlet_id(project, number) == view->outlet ? number : chosen;
    }
    g_autofree char *all = g_strjoinv("\n", (GStrv)names->pdata);
    if (g_strcmp0(all, view->names) != 0) {
        g_autoptr(GtkStringList) list = gtk_string_list_new((const char *const *)names->pdata);
        g_free(view->names);
        view->names = g_steal_pointer(&all);
        view->updating = true;
        g_object_set(view->chooser, "model", list, "selected", chosen, NULL);
        g_object_set(view->source, "model", list, "selected", source < names->len ? source : 0, NULL);
        view->updating = false;
    }
    if (ql_outlet_id(project, chosen) != view->outlet)
        choose_outlet((int)chosen, view, 0);
}

static void update(GtkWidget *stack)
{
    View *view = g_object_get_data(G_OBJECT(stack), "view");
    const QlProject *project = ql_document_project(view->document);
    bool has_wiring = project->mains->kind == QL_TERMINAL_NETWORK;
    gtk_stack_set_visible_child_name(GTK_STACK(stack), has_wiring ? "tree" : "empty");
    if (!has_wiring)
        return;
    g_autoptr(GArray) layout = ql_wiring_layout(project);
    QlRect extent = ql_wiring_extent(layout);
    double scale = ql_current_theme().scale;
    g_object_set(view->drawing, "content-width", (int)(extent.width * scale), "content-height",
                 (int)(extent.height * scale), NULL);
    gtk_widget_queue_draw(view->drawing);
    list_outlets(view, project);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data)
{
    const View *view = data;
    QlTheme theme = ql_current_theme();
    ql_wiring_draw(cr, ql_document_project(view->document), view->outlet, &theme);
}

static void on_press(GtkGesture *gesture, int clicks, double x, double y, View *view)
{
    g_autoptr(GArray) layout = ql_wiring_layout(ql_document_project(view->document));
    double scale = ql_current_theme().scale;
    for (guint number = 0; number < layout->len; number++)
        if (ql_rect_contains(g_array_index(layout, QlRect, number), x / scale, y / scale))
            choose_outlet((int)number, view, 0);
}

static void choose_source(int number, void *view, int tag)
{
    ql_pane_set_option(((View *)view)->between, QL_OPTION_SECOND, MAX(number, 0));
}

static void choose_plot(int choice, void *view, int tag)
{
    gtk_stack_set_visible_child(GTK_STACK(((View *)view)->plots),
                                GTK_WIDGET(choice ? ((View *)view)->between : ((View *)view)->levels));
}

/* The present mains moves to the far end of a cable. */
static void start_wiring(int choice, void *document, int tag)
{
    QlProject *draft = ql_document_draft(document);
    QlTerminal *branch = ql_new_branch();
    g_ptr_array_add(branch->ends, ql_terminal_copy(draft->mains));
    ql_terminal_replace(&draft->mains, branch);
    ql_document_commit(document, draft);
}

static GtkWidget *tree_and_plots(View *view, QlPlotLink *link)
{
    GtkGesture *click = gtk_gesture_click_new();
    view->drawing = ql_styled(g_object_new(GTK_TYPE_DRAWING_AREA, "name", "tree", NULL), "plot-paper");
    ql_set_accessible_name(view->drawing, _("Wiring"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(view->drawing), draw, view, NULL);
    g_signal_connect(click, "pressed", G_CALLBACK(on_press), view);
    gtk_widget_add_controller(view->drawing, GTK_EVENT_CONTROLLER(click));

    view->levels = ql_pane_new_computed(view->document, link, ql_chart_outlet, -1, "outlet-levels");
    view->between = ql_pane_new_computed(view->document, NULL, ql_chart_between_outlets, -1, "between");
    view->source = ql_drop_down(_("S-parameters to here from"), (const char *[]){NULL}, 0,
                                (QlReaction){choose_source, view});
    gtk_widget_set_size_request(view->source, 170, -1);
    ql_pane_lead(view->levels, view->between);
    ql_pane_add_control(view->between, view->source);
    ql_pane_add_choice(view->between, QL_OPTION_VIEW, (const char *[]){"21", "11", "12", "22", NULL}, 0);
    view->plots = gtk_stack_new();
    gtk_stack_add_child(GTK_STACK(view->plots), GTK_WIDGET(view->levels));
    gtk_stack_add_child(GTK_STACK(view->plots), GTK_WIDGET(view->between));
    return ql_split(GTK_ORIENTATION_VERTICAL,
                    g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view->drawing, NULL), view->plots, 0.3);
}

static void free_view(void *view)
{
    g_free(((View *)view)->names);
    g_free(view);
}

GtkWidget *ql_wiring_view_new(QlDocument *document, QlPlotLink *link)
{
    View *view = g_memdup2(&(View){document, .stack = gtk_stack_new()}, sizeof *view);
    g_object_set_data_full(G_OBJECT(view->stack), "view", view, free_view);
    GtkWidget *side = ql_page_form(NULL), *plots = tree_and_plots(view, link);
    ql_append(side, ql_button_row((const char *[]){_("Levels"), _("S-Parameters"), NULL}, 0,
                                  (QlReaction){choose_plot, view}));
    view->chooser = ql_append(
        side, ql_drop_down(_("Outlet"), (const char *[]){NULL}, 0, (QlReaction){choose_outlet, view}));
    view->form = ql_append(side, ql_column(0));

    GtkWidget *start =
        ql_on_click(gtk_button_new_with_label(_("Start with a Cable")), (QlReaction){start_wiring, document});
    gtk_stack_add_named(GTK_STACK(view->stack),
                        ql_invitation(_("No wiring yet"),
                                      _("A tree of cables, breakers, loads and noisy devices shows what the "
                                        "filter does in a real house."),
                                      start, "house"),
                        "empty");
    gtk_stack_add_named(GTK_STACK(view->stack), ql_page_with_form(plots, side), "tree");
    g_signal_connect_object(document, "changed", G_CALLBACK(update), view->stack, G_CONNECT_SWAPPED);
    ql_watch_theme(view->stack, update);
    update(view->stack);
    return view->stack;
}

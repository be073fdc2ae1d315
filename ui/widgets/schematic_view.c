#include "ui/widgets/schematic_view.h"

#include "core/predict/project_key.h"
#include "ui/plot/schematic/schematic.h"
#include "ui/preferences.h"
#include "ui/widgets/form.h"

enum {
    NO_CELL = -2
};

struct _QlSchematicView {
    GtkWidget parent;
    QlDocument *document;
    QlTheme theme;
    guint hovered, dragged;
    GtkWidget *menu;
    QlProject *drawn; /* what `cells` show, during a drag; else NULL */
    GPtrArray *cells; /* a GskRenderNode for the device, each stage and the mains */
};

G_DEFINE_FINAL_TYPE(QlSchematicView, ql_schematic_view, GTK_TYPE_WIDGET)

GMenuModel *ql_stage_menu(guint id, QlSupply supply)
{
    static const char *const items[][2] = {
        {N_("Replace with a Real Part…"), "win.replace-stage"},
        {N_("Use a Measurement of It…"), "win.measure-stage"},
        {N_("Move Towards the Device"), "win.move-stage-left"},
        {N_("Move Towards the Mains"), "win.move-stage-right"},
        {N_("Bypass or Restore"), "win.bypass-stage"},
        {N_("Lock or Unlock for Design"), "win.lock-stage"},
        {N_("Duplicate"), "win.duplicate-stage"},
        {N_("Remove"), "win.remove-stage"},
    };
    GMenu *menu = g_menu_new();
    for (size_t i = 0; i < G_N_ELEMENTS(items); i++) {
        g_autoptr(GMenuItem) item = g_menu_item_new(ql_supply_word(supply, items[i][0]), NULL);
        g_menu_item_set_action_and_target(item, items[i][1], "u", id);
        g_menu_append_item(menu, item);
    }
    return G_MENU_MODEL(menu);
}

static QlSchematic describe(QlSchematicView *self)
{
    return (QlSchematic){ql_document_shown_project(self->document), &self->theme,
                         gtk_widget_get_width(GTK_WIDGET(self)), ql_document_selection(self->document),
                         self->hovered};
}

static int cell_at(QlSchematicView *self, double x)
{
    QlSchematic schematic = describe(self);
    for (int cell = -1; cell <= (int)schematic.project->filter->len; cell++)
        if (ql_rect_contains(ql_schematic_cell(&schematic, cell), x, 1))
            return cell;
    return NO_CELL;
}

static guint id_at(QlSchematicView *self, double x)
{
    int cell = cell_at(self, x);
    return cell == NO_CELL ? 0 : ql_schematic_cell_id(ql_document_project(self->document), cell);
}

static void on_motion(GtkEventController *controller, double x, double y, QlSchematicView *self)
{
    guint id = id_at(self, x);
    if (id != self->hovered)
        gtk_widget_queue_draw(GTK_WIDGET(self));
    self->hovered = id;
}

static void on_leave(QlSchematicView *self)
{
    on_motion(NULL, -1, 0, self);
}

static void show_menu(QlSchematicView *self)
{
    QlSchematic schematic = describe(self);
    int cell = ql_stages_find(schematic.project->filter, schematic.selected);
    if (cell < 0)
        return;
    g_autoptr(GMenuModel) model =
        ql_stage_menu(schematic.selected, ql_document_project(self->document)->supply);
    QlRect place = ql_schematic_cell(&schematic, cell);
    gtk_popover_menu_set_menu_model(GTK_POPOVER_MENU(self->menu), model);
    gtk_popover_set_pointing_to(GTK_POPOVER(self->menu),
                                &(GdkRectangle){(int)place.x, 0, (int)place.width, (int)place.height});
    gtk_popover_popup(GTK_POPOVER(self->menu));
}

static void on_press(GtkGesture *gesture, int clicks, double x, double y, QlSchematicView *self)
{
    gtk_widget_grab_focus(GTK_WIDGET(self));
    ql_document_select(self->document, id_at(self, x));
    if (gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture)) == GDK_BUTTON_SECONDARY)
        show_menu(self);
}

static void on_drag_begin(GtkGesture *gesture, double x, double y, QlSchematicView *self)
{
    self->dragged = id_at(self, x);
    ql_document_begin_drag(self->document);
}

/* The stage changes place as soon as the pointer is over another, so the plots follow. */
static void on_drag(GtkGestureDrag *gesture, double dx, double dy, QlSchematicView *self)
{
    const GArray *filter = ql_document_project(self->document)->filter;
    double x = 0, y = 0;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    int from = ql_stages_find(filter, self->dragged), over = cell_at(self, x + dx),
        to = CLAMP(over, 0, (int)filter->len - 1);
    if (from < 0 || over == NO_CELL || to == from)
        return;
    QlProject *draft = ql_document_draft(self->document);
    ql_stages_move(draft->filter, (guint)from, (guint)to);
    ql_document_commit(self->document, draft);
}

static void on_drag_end(QlSchematicView *self)
{
    self->dragged = 0;
    ql_document_end_drag(self->document);
}

static void select_neighbour(QlSchematicView *self, int direction)
{
    const QlProject *project = ql_document_project(self->document);
    int count = (int)project->filter->len, cell = -1;
    while (cell <= count && ql_schematic_cell_id(project, cell) != ql_document_selection(self->document))
        cell++;
    cell = cell > count ? 0 : CLAMP(cell + direction, -1, count);
    ql_document_select(self->document, ql_schematic_cell_id(project, cell));
}

static gboolean on_key(GtkEventController *controller, guint key, guint code, GdkModifierType state,
                       QlSchematicView *self)
{
    bool sideways = key == GDK_KEY_Left || key == GDK_KEY_Right;
    const char *action = NULL;
    if (sideways && (state & GDK_CONTROL_MASK))
        action = key == GDK_KEY_Left ? "win.move-stage-left" : "win.move-stage-right";
    else if (key == GDK_KEY_Delete || key == GDK_KEY_BackSpace)
        action = "win.remove-stage";
    else if (key == GDK_KEY_b || key == GDK_KEY_space)
        action = "win.bypass-stage";
    else if (sideways)
        select_neighbour(self, key == GDK_KEY_Left ? -1 : 1);
    else if (key == GDK_KEY_Menu || key == GDK_KEY_Return)
        show_menu(self);
    else
        return FALSE;
    if (action)
        gtk_widget_activate_action(GTK_WIDGET(self), action, "u", ql_document_selection(self->document));
    return TRUE;
}

/* Each cell reaches from its own left edge to that of the next, and the outer ones to the widget's edges. */
static GskRenderNode *draw_cell(const QlSchematic *schematic, int cell, int height)
{
    double left = cell < 0 ? 0 : round(ql_schematic_cell(schematic, cell).x),
           right = cell == (int)schematic->project->filter->len
                       ? schematic->width
                       : round(ql_schematic_cell(schematic, cell + 1).x);
    GskRenderNode *node =
        gsk_cairo_node_new(&GRAPHENE_RECT_INIT((float)left, 0, (float)(right - left), (float)height));
    cairo_t *cr = gsk_cairo_node_get_draw_context(node);
    cairo_rectangle(cr, left, 0, right - left, height);
    cairo_clip(cr);
    ql_schematic_draw(cr, schematic);
    cairo_destroy(cr);
    return node;
}

/* While a value is dragged, only its own stage is drawn again. */
static void snapshot(GtkWidget *widget, GtkSnapshot *out)
{
    QlSchematicView *self = QL_SCHEMATIC_VIEW(widget);
    QlSchematic schematic = describe(self);
    const GArray *filter = schematic.project->filter;
    bool keeps = self->drawn && !self->dragged && ql_document_is_dragging(self->document) &&
                 self->drawn->filter->len == filter->len &&
                 ql_projects_differ_only_in_filter(self->drawn, schematic.project);
    g_autoptr(GPtrArray) old = self->cells;
    self->cells = g_ptr_array_new_with_free_func((GDestroyNotify)gsk_render_node_unref);
    for (int cell = -1; cell <= (int)filter->len; cell++) {
        bool is_same =
            keeps && (cell < 0 || cell == (int)filter->len ||
                      ql_stages_alike(ql_stage_at(filter, cell), ql_stage_at(self->drawn->filter, cell)));
        g_ptr_array_add(self->cells, is_same ? gsk_render_node_ref(old->pdata[cell + 1])
                                             : draw_cell(&schematic, cell, gtk_widget_get_height(widget)));
        gtk_snapshot_append_node(out, self->cells->pdata[cell + 1]);
    }
    ql_project_unref(self->drawn);
    self->drawn = ql_document_is_dragging(self->document) ? ql_project_ref(schematic.project) : NULL;
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    gtk_popover_present(GTK_POPOVER(QL_SCHEMATIC_VIEW(widget)->menu));
}

static void refresh(GtkWidget *widget)
{
    QlSchematicView *self = QL_SCHEMATIC_VIEW(widget);
    self->theme = ql_current_theme();
    self->theme.scale = MIN(self->theme.scale, 1.2); /* the plots need the height more */
    gtk_widget_set_size_request(
        widget, (int)ql_schematic_least_width(ql_document_project(self->document), &self->theme),
        (int)(QL_SCHEMATIC_HEIGHT * self->theme.scale));
    gtk_widget_queue_draw(widget);
}

GtkWidget *ql_schematic_view_new(QlDocument *document)
{
    GtkWidget *widget =
        g_object_new(QL_TYPE_SCHEMATIC_VIEW, "hexpand", TRUE, "focusable", TRUE, "name", "schematic", NULL);
    QL_SCHEMATIC_VIEW(widget)->document = g_object_ref(document);
    ql_set_accessible_name(widget, _("Schematic"));
    g_signal_connect_object(document, "changed", G_CALLBACK(refresh), widget, G_CONNECT_SWAPPED);
    ql_watch_theme(widget, refresh);
    refresh(widget);
    return widget;
}

static void dispose(GObject *object)
{
    g_clear_pointer(&QL_SCHEMATIC_VIEW(object)->menu, gtk_widget_unparent);
    G_OBJECT_CLASS(ql_schematic_view_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    ql_project_unref(QL_SCHEMATIC_VIEW(object)->drawn);
    g_clear_pointer(&QL_SCHEMATIC_VIEW(object)->cells, g_ptr_array_unref);
    g_object_unref(QL_SCHEMATIC_VIEW(object)->document);
    G_OBJECT_CLASS(ql_schematic_view_parent_class)->finalize(object);
}

static void ql_schematic_view_class_init(QlSchematicViewClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    GTK_WIDGET_CLASS(klass)->snapshot = snapshot;
    GTK_WIDGET_CLASS(klass)->size_allocate = size_allocate;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "schematic");
}

static void ql_schematic_view_init(QlSchematicView *self)
{
    GtkEventController *motion = gtk_event_controller_motion_new(), *keys = gtk_event_controller_key_new();
    GtkEventController *click = g_object_new(GTK_TYPE_GESTURE_CLICK, "button", 0, NULL),
                       *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
    g_signal_connect(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), self);
    g_signal_connect(click, "pressed", G_CALLBACK(on_press), self);
    g_signal_connect(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    ql_add_controllers(GTK_WIDGET(self), (GtkEventController *[]){motion, keys, click, drag, NULL});

    self->menu = gtk_popover_menu_new_from_model(NULL);
    gtk_widget_set_parent(self->menu, GTK_WIDGET(self));
}

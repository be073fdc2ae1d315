#include "ui/widgets/plot_view.h"

#include "ui/plot/charts/glossary.h"
#include "ui/preferences.h"
#include "ui/widgets/form.h"

#define ZOOM_PER_STEP 0.8
/* A touchpad reports pixels, and a wheel its clicks. */
#define PIXELS_PER_STEP 50.0
/* How far a view can be narrowed or widened, against the figure's own range. */
#define NARROWEST 1e-4
#define WIDEST 4.0

struct _QlPlotView {
    GtkWidget parent;
    QlPlotLink *link;
    QlLayers layers;
    GskRenderNode *picture; /* of the layers' current image */
    bool y_is_zoomed;
    double pointer_x, pointer_y;
    QlView at_drag_start;
    bool panning;
};

G_DEFINE_FINAL_TYPE(QlPlotView, ql_plot_view, GTK_TYPE_WIDGET)

static void redraw(QlPlotView *self)
{
    if (self->layers.is_current)
        return;
    g_clear_pointer(&self->picture, gsk_render_node_unref);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void set_ranges(QlPlotView *self, QlRange x, QlRange y)
{
    ql_layers_set_ranges(&self->layers, x, y);
    redraw(self);
    g_signal_emit_by_name(self, "viewed");
}

static void follow_link(QlPlotView *self)
{
    const QlFigure *figure = self->layers.figure;
    self->y_is_zoomed &= ql_plot_link_is_zoomed(self->link);
    if (figure)
        set_ranges(self, ql_plot_link_range(self->link, figure->x.range),
                   self->y_is_zoomed ? self->layers.view.y : figure->y.range);
}

void ql_plot_view_set_figure(QlPlotView *self, QlFigure *figure, bool hold_axes)
{
    const QlFigure *old = self->layers.figure;
    bool same_axes =
        old && figure && strcmp(old->y.unit, figure->y.unit) == 0 && strcmp(old->x.unit, figure->x.unit) == 0;
    self->y_is_zoomed &= same_axes;
    ql_layers_set_figure(&self->layers, figure);
    if (!hold_axes || !same_axes)
        follow_link(self);
    redraw(self);
}

const QlLayers *ql_plot_view_layers(QlPlotView *self)
{
    return &self->layers;
}

void ql_plot_view_flip_switch(QlPlotView *self, const char *key)
{
    if (!g_hash_table_remove(self->layers.view.flipped, key))
        g_hash_table_add(self->layers.view.flipped, g_strdup(key));
    ql_layers_invalidate(&self->layers);
    redraw(self);
}

bool ql_plot_view_is_zoomed(QlPlotView *self)
{
    return ql_plot_link_is_zoomed(self->link);
}

void ql_plot_view_reset(QlPlotView *self)
{
    ql_plot_link_reset(self->link);
}

static bool is_drawn(QlPlotView *self)
{
    return self->layers.figure && self->layers.frame.area.width > 0;
}

/* The part of `range` between two fractions of it, if that is neither absurdly narrow nor far from the figure.
 */
static QlRange part_of(QlRange range, const QlAxisSpec *axis, double from, double to)
{
    QlRange part = {ql_range_value(range, axis->logarithmic, from),
                    ql_range_value(range, axis->logarithmic, to)};
    double low = ql_range_fraction(axis->range, axis->logarithmic, part.low),
           high = ql_range_fraction(axis->range, axis->logarithmic, part.high);
    return high - low > NARROWEST && low > -WIDEST && high < 1 + WIDEST ? part : range;
}

static void show(QlPlotView *self, QlRange x, QlRange y)
{
    self->y_is_zoomed |= y.low != self->layers.view.y.low || y.high != self->layers.view.y.high;
    ql_layers_set_ranges(&self->layers, x, y);
    ql_plot_link_zoom(self->link, x);
}

static void zoom(QlPlotView *self, bool vertical, double about, double steps)
{
    const QlFigure *figure = self->layers.figure;
    QlView view = self->layers.view;
    double factor = pow(ZOOM_PER_STEP, steps), from = about * (1 - factor);
    if (vertical)
        show(self, view.x, part_of(view.y, &figure->y, from, from + factor));
    else
        show(self, part_of(view.x, &figure->x, from, from + factor), view.y);
}

double ql_zoom_steps(double scrolled, GdkScrollUnit unit)
{
    double steps = -scrolled / (unit == GDK_SCROLL_UNIT_SURFACE ? PIXELS_PER_STEP : 1);
    return CLAMP(steps, -3, 3);
}

static gboolean on_scroll(GtkEventController *controller, double dx, double dy, QlPlotView *self)
{
    if (!is_drawn(self))
        return FALSE;
    QlRect area = self->layers.frame.area;
    bool vertical = self->pointer_x < area.x ||
                    (gtk_event_controller_get_current_event_state(controller) & GDK_CONTROL_MASK);
    double about =
        vertical ? 1 - (self->pointer_y - area.y) / area.height : (self->pointer_x - area.x) / area.width;
    zoom(self, vertical, CLAMP(about, 0, 1),
         ql_zoom_steps(dy, gtk_event_controller_scroll_get_unit(GTK_EVENT_CONTROLLER_SCROLL(controller))));
    return TRUE;
}

static const QlSwitch *switch_at(QlPlotView *self, double x, double y)
{
    for (guint i = 0; i < self->layers.legend->len; i++)
        if (ql_rect_contains(g_array_index(self->layers.legend, QlRect, i), x, y))
            return &g_array_index(self->layers.figure->switches, QlSwitch, i);
    return NULL;
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
    const QlSwitch *entry = switch_at(QL_PLOT_VIEW(widget), x, y);
    g_autofree char *text = entry && !entry->users_label ? ql_explain_label(entry->label) : NULL;
    gtk_tooltip_set_text(tooltip, text ? text : _("Click to show or hide"));
    return entry != NULL;
}

static void on_motion(GtkEventController *controller, double x, double y, QlPlotView *self)
{
    if (x == self->pointer_x && y == self->pointer_y)
        return;
    self->pointer_x = x;
    self->pointer_y = y;
    bool inside = is_drawn(self) && ql_rect_contains(self->layers.frame.area, x, y);
    ql_plot_link_set_cursor(self->link,
                            inside && !self->panning ? ql_frame_x_value(&self->layers.frame, x) : NAN);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), self->panning           ? "grabbing"
                                                      : inside                ? "crosshair"
                                                      : switch_at(self, x, y) ? "pointer"
                                                                              : NULL);
}

static void on_leave(QlPlotView *self)
{
    ql_plot_link_set_cursor(self->link, NAN);
}

static void on_press(GtkGesture *gesture, int clicks, double x, double y, QlPlotView *self)
{
    const QlSwitch *entry = switch_at(self, x, y);
    gtk_widget_grab_focus(GTK_WIDGET(self));
    self->at_drag_start = self->layers.view;
    if (entry)
        ql_plot_view_flip_switch(self, entry->key);
    else if (clicks == 2)
        ql_plot_view_reset(self);
}

static void on_drag(GtkGesture *gesture, double dx, double dy, QlPlotView *self)
{
    self->panning |= hypot(dx, dy) > 4;
    if (!self->panning || !is_drawn(self))
        return;
    const QlFigure *figure = self->layers.figure;
    double across = -dx / self->layers.frame.area.width, up = dy / self->layers.frame.area.height;
    QlRange x = part_of(self->at_drag_start.x, &figure->x, across, 1 + across),
            y = part_of(self->at_drag_start.y, &figure->y, up, 1 + up);
    show(self, x, dy == 0 ? self->at_drag_start.y : y);
}

static void on_drag_end(QlPlotView *self)
{
    self->panning = false;
}

/* Returns the cursor's new place, from 0 to 1; the view follows it at its edges. */
static double move_cursor(QlPlotView *self, double by)
{
    const QlAxisSpec *axis = &self->layers.figure->x;
    QlRange range = self->layers.view.x;
    double at = ql_range_fraction(range, axis->logarithmic, ql_plot_link_cursor(self->link));
    at = at >= 0 && at <= 1 ? at + by : 0.5;
    double beyond = at - CLAMP(at, 0.001, 0.999);
    if (beyond != 0 && ql_plot_view_is_zoomed(self))
        show(self, part_of(range, axis, beyond, 1 + beyond), self->layers.view.y);
    ql_plot_link_set_cursor(self->link, ql_range_value(self->layers.view.x, axis->logarithmic, at - beyond));
    return at - beyond;
}

static gboolean on_key(GtkEventController *controller, guint key, guint code, GdkModifierType state,
                       QlPlotView *self)
{
    if (!is_drawn(self) || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
        return FALSE;
    if (key == GDK_KEY_Left || key == GDK_KEY_Right)
        move_cursor(self, (key == GDK_KEY_Left ? -1 : 1) * (state & GDK_SHIFT_MASK ? 0.05 : 0.004));
    else if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        zoom(self, false, move_cursor(self, 0), 2);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        zoom(self, false, move_cursor(self, 0), -2);
    else if (key == GDK_KEY_Home || key == GDK_KEY_0)
        ql_plot_view_reset(self);
    else if (key == GDK_KEY_Escape)
        on_leave(self);
    else
        return FALSE;
    return TRUE;
}

/* The node holds a reference to the image. */
static GskRenderNode *picture_of(GtkWidget *widget, cairo_surface_t *image, double density)
{
    int width = cairo_image_surface_get_width(image), height = cairo_image_surface_get_height(image);
    graphene_rect_t bounds = GRAPHENE_RECT_INIT(0, 0, (float)(width / density), (float)(height / density));
    /* Without a GPU, GTK converts each pixel of a texture through floating point. */
    if (GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(gtk_widget_get_native(widget)))) {
        static const cairo_user_data_key_t image_key;
        GskRenderNode *node = gsk_cairo_node_new(&bounds);
        cairo_t *cr = gsk_cairo_node_get_draw_context(node);
        cairo_set_source_surface(cr, image, 0, 0);
        cairo_paint(cr);
        cairo_surface_set_user_data(cairo_get_target(cr), &image_key, cairo_surface_reference(image),
                                    (cairo_destroy_func_t)cairo_surface_destroy);
        cairo_destroy(cr);
        return node;
    }
    size_t stride = (size_t)cairo_image_surface_get_stride(image);
    g_autoptr(GBytes) bytes =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(image), stride * height,
                                   (GDestroyNotify)cairo_surface_destroy, cairo_surface_reference(image));
    g_autoptr(GdkTexture) texture = gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, bytes, stride);
    return gsk_texture_node_new(texture, &bounds);
}

static double density_of(GtkWidget *widget)
{
#if GTK_CHECK_VERSION(4, 12, 0)
    return gdk_surface_get_scale(gtk_native_get_surface(gtk_widget_get_native(widget)));
#else
    return gtk_widget_get_scale_factor(widget);
#endif
}

static void snapshot(GtkWidget *widget, GtkSnapshot *out)
{
    QlPlotView *self = QL_PLOT_VIEW(widget);
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    double density = density_of(widget);
    if (!self->layers.figure || width <= 0 || height <= 0)
        return;
    /* In a small pane, a projector's type would leave no room for the curves. */
    double scale = CLAMP(floor(height / 60.0) / 4, 1, ql_current_theme().scale);
    if (scale != self->layers.theme.scale) {
        self->layers.theme.scale = scale;
        ql_layers_invalidate(&self->layers);
    }
    const QlLayers *layers = &self->layers;
    if (!layers->is_current || layers->frame.width != width || layers->frame.height != height ||
        layers->density != density) {
        g_clear_pointer(&self->picture, gsk_render_node_unref);
        self->picture = picture_of(widget, ql_layers_render(&self->layers, width, height, density), density);
    }
    gtk_snapshot_append_node(out, self->picture);

    double cursor = ql_plot_link_cursor(self->link);
    if (!isnan(cursor)) {
        cairo_t *cr = gtk_snapshot_append_cairo(out, &GRAPHENE_RECT_INIT(0, 0, (float)width, (float)height));
        ql_draw_cursor(cr, &self->layers.frame, cursor);
        cairo_destroy(cr);
    }
}

static void on_theme(GtkWidget *widget)
{
    QlPlotView *self = QL_PLOT_VIEW(widget);
    self->layers.theme = ql_current_theme();
    ql_layers_invalidate(&self->layers);
    redraw(self);
}

GtkWidget *ql_plot_view_new(QlPlotLink *link)
{
    QlPlotView *self = g_object_new(QL_TYPE_PLOT_VIEW, "hexpand", TRUE, "vexpand", TRUE, "focusable", TRUE,
                                    "has-tooltip", TRUE, "width-request", 200, "height-request", 110, NULL);
    self->link = link ? g_object_ref(link) : ql_plot_link_new();
    g_signal_connect_object(self->link, "zoomed", G_CALLBACK(follow_link), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->link, "moved", G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}

static void finalize(GObject *object)
{
    QlPlotView *self = QL_PLOT_VIEW(object);
    ql_layers_clear(&self->layers);
    g_clear_pointer(&self->picture, gsk_render_node_unref);
    g_clear_object(&self->link);
    G_OBJECT_CLASS(ql_plot_view_parent_class)->finalize(object);
}

static void ql_plot_view_class_init(QlPlotViewClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    GTK_WIDGET_CLASS(klass)->snapshot = snapshot;
    GTK_WIDGET_CLASS(klass)->query_tooltip = query_tooltip;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "plot");
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(klass), GTK_ACCESSIBLE_ROLE_IMG);
    g_signal_new("viewed", QL_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void ql_plot_view_init(QlPlotView *self)
{
    GtkEventController *motion = gtk_event_controller_motion_new(), *keys = gtk_event_controller_key_new();
    GtkEventController *scroll = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    GtkEventController *click = GTK_EVENT_CONTROLLER(gtk_gesture_click_new()),
                       *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
    g_signal_connect(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), self);
    g_signal_connect(scroll, "scroll", G_CALLBACK(on_scroll), self);
    g_signal_connect(click, "pressed", G_CALLBACK(on_press), self);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);

    ql_add_controllers(GTK_WIDGET(self), (GtkEventController *[]){motion, keys, scroll, click, drag, NULL});
    ql_layers_init(&self->layers);
    ql_watch_theme(GTK_WIDGET(self), on_theme);
    on_theme(GTK_WIDGET(self));
}

#include "ui/widgets/slider.h"

#include "core/design/guidance.h"
#include "core/model/choke.h"
#include "core/model/typical.h"
#include "ui/plot/charts/glossary.h"
#include "ui/preferences.h"
#include "ui/widgets/form.h"

/* Arrow keys on a slider without preferred values. */
#define STEPS_PER_TRAVEL 80.0

struct _QlSlider {
    GtkBox parent;
    QlDocument *document;
    QlKnob knob;
    const QlParam *param;
    double shown;
    bool held;
    guint64 tint;
    GtkWidget *scale, *entry, *typical, *way_back;
};

G_DEFINE_FINAL_TYPE(QlSlider, ql_slider, GTK_TYPE_BOX)

/* The stage, if this value of it may be left to what is typical. As drawn, only a choke's leakage may. */
static const QlStage *stage_with_typical(QlSlider *self)
{
    const QlProject *project = ql_document_project(self->document);
    const QlStage *stage =
        self->param->typical.median > 0 ? ql_project_find_stage(project, self->knob.id) : NULL;
    bool is_leakage = stage && stage->type == &ql_cm_choke_type &&
                      (self->knob.param == QL_CHOKE_LEAKAGE || self->knob.param == QL_CHOKE_K);
    return project->basis == QL_BASIS_AS_BUILT || is_leakage ? stage : NULL;
}

static double current_value(QlSlider *self)
{
    const QlProject *project = ql_document_project(self->document);
    if (ql_project_knob_param(project, self->knob) != self->param)
        return NAN;
    const QlStage *stage = stage_with_typical(self);
    return stage && !ql_stage_is_stated(stage, self->knob.param)
               ? ql_round_to_digits(ql_stage_typical(stage).values[self->knob.param], 2)
               : ql_project_knob_value(project, self->knob);
}

static void show_origin(QlSlider *self)
{
    const QlStage *stage = stage_with_typical(self);
    bool is_typical = stage && !ql_stage_is_stated(stage, self->knob.param);
    (is_typical ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self), "typical");
    gtk_widget_set_visible(self->typical, is_typical);
    gtk_widget_set_visible(self->way_back, stage && !is_typical);
}

static void leave_to_typical(int choice, void *slider, int tag)
{
    QlSlider *self = slider;
    QlProject *draft = ql_document_draft(self->document);
    ql_stage_unstate(ql_project_find_stage(draft, self->knob.id), self->knob.param);
    ql_document_commit(self->document, draft);
}

static void show_value(QlSlider *self)
{
    self->shown = current_value(self);
    if (isnan(self->shown))
        return;
    QlText text = ql_param_format(self->param, self->shown);
    gtk_range_set_value(GTK_RANGE(self->scale), ql_param_to_position(self->param, self->shown));
    gtk_editable_set_text(GTK_EDITABLE(self->entry), text.text);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, text.text,
                                   -1);
    ql_entry_set_fault(self->entry, NULL);
}

static void on_changed(QlSlider *self)
{
    if (current_value(self) != self->shown)
        show_value(self);
    if (self->typical)
        show_origin(self);
}

/* Where this value would pass does not depend on the value itself, so a held slider keeps its tint. */
static void on_guided(QlSlider *self)
{
    guint64 tint = self->held ? self->tint : ql_document_tint(self->document, self->knob);
    if (tint != self->tint)
        gtk_widget_queue_draw(GTK_WIDGET(self));
    self->tint = tint;
}

static void snapshot(GtkWidget *widget, GtkSnapshot *out)
{
    QlSlider *self = QL_SLIDER(widget);
    GdkRectangle track;
    graphene_point_t origin;
    gtk_range_get_range_rect(GTK_RANGE(self->scale), &track);
    if (self->tint && gtk_widget_compute_point(self->scale, widget,
                                               &GRAPHENE_POINT_INIT((float)track.x, (float)track.y), &origin)) {
        QlTheme theme = ql_current_theme();
        QlColour green = ql_theme_colour(&theme, QL_INK_PASS);
        for (int step = 0; step < QL_TINT_STEPS; step++) {
            int left = track.width * step / QL_TINT_STEPS, right = track.width * (step + 1) / QL_TINT_STEPS;
            if (self->tint >> step & 1)
                gtk_snapshot_append_color(
                    out, &(GdkRGBA){(float)green.red, (float)green.green, (float)green.blue, 0.4F},
                    &GRAPHENE_RECT_INIT(origin.x + (float)left, origin.y - 4, (float)(right - left),
                                        (float)track.height + 8));
        }
    }
    GTK_WIDGET_CLASS(ql_slider_parent_class)->snapshot(widget, out);
}

static void set_value(QlSlider *self, double value)
{
    if (value == current_value(self) || isnan(current_value(self)))
        return;
    QlProject *draft = ql_document_draft(self->document);
    ql_project_set_knob(draft, self->knob, value);
    ql_document_commit(self->document, draft);
}

/* Only parts that are bought snap to a series; parasitics and impedances are what they are. */
static QlESeries series_of(QlSlider *self)
{
    bool is_part =
        !self->param->parasitic && ql_project_find_stage(ql_document_project(self->document), self->knob.id);
    return is_part && strcmp(self->param->unit, "m") != 0 ? ql_preferred_series() : QL_SERIES_NONE;
}

static double value_at(QlSlider *self, double position)
{
    const QlParam *param = self->param;
    double value = ql_param_from_position(param, position);
    if (param->scale == QL_SCALE_LOG)
        return ql_series_snap(series_of(self), value);
    if (param->scale == QL_SCALE_COUPLING)
        return ql_round_to_digits(1 - ql_round_to_digits(1 - value, 2), 8);
    double grain = pow(10, floor(log10((param->high - param->low) / 200)));
    return ql_round_to_digits(round(value / grain) * grain, 8) + 0.0;
}

static double stepped(QlSlider *self, int steps)
{
    const QlParam *param = self->param;
    double value = self->shown;
    if (param->scale != QL_SCALE_LOG)
        return value_at(self, ql_param_to_position(param, value) + steps / STEPS_PER_TRAVEL);
    if (value == 0)
        return steps > 0 ? param->low : 0;
    for (int i = 0; i < ABS(steps); i++)
        value = ql_series_step(series_of(self), value, steps > 0 ? 1 : -1);
    return CLAMP(value, fmin(param->low, self->shown), fmax(param->high, self->shown));
}

static gboolean on_change_value(GtkRange *range, GtkScrollType scroll, double position, QlSlider *self)
{
    int direction = position > gtk_range_get_value(range) ? 1 : -1;
    bool is_step = scroll == GTK_SCROLL_STEP_BACKWARD || scroll == GTK_SCROLL_STEP_FORWARD ||
                   (scroll >= GTK_SCROLL_STEP_UP && scroll <= GTK_SCROLL_STEP_DOWN) ||
                   (scroll >= GTK_SCROLL_STEP_LEFT && scroll <= GTK_SCROLL_STEP_RIGHT);
    if (scroll == GTK_SCROLL_JUMP || scroll == GTK_SCROLL_START || scroll == GTK_SCROLL_END)
        set_value(self, value_at(self, position));
    else
        set_value(self, stepped(self, is_step ? direction : 6 * direction));
    return TRUE;
}

static void release(QlSlider *self)
{
    if (self->held)
        ql_document_end_drag(self->document);
    self->held = false;
}

static gboolean on_event(GtkEventController *controller, GdkEvent *event, QlSlider *self)
{
    GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) {
        self->held = true;
        ql_document_begin_drag(self->document);
        gtk_widget_grab_focus(self->scale);
    } else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
               type == GDK_GRAB_BROKEN) {
        release(self);
    }
    return FALSE;
}

static void on_entered(QlSlider *self)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(self->entry));
    g_autoptr(GError) error = NULL;
    double value = 0;
    /* The text shows four digits; left as it is, it must not round the value. */
    if (isnan(self->shown) || strcmp(text, ql_param_format(self->param, self->shown).text) == 0)
        return;
    if (ql_param_parse(self->param, text, &value, &error)) {
        set_value(self, value);
        show_value(self);
    } else if (!gtk_widget_has_css_class(self->entry, "error")) {
        ql_entry_set_fault(self->entry, error->message);
        ql_document_say(self->document, "%s: %s", _(self->param->label), error->message);
    }
}

static void on_typing(QlSlider *self)
{
    ql_entry_set_fault(self->entry, NULL);
}

static void on_entry_left(QlSlider *self)
{
    on_entered(self);
    if (gtk_widget_has_css_class(self->entry, "error"))
        show_value(self);
}

static gboolean on_entry_key(GtkEventController *controller, guint key, guint code, GdkModifierType state,
                             QlSlider *self)
{
    if (key == GDK_KEY_Escape)
        show_value(self);
    else if (key == GDK_KEY_Up || key == GDK_KEY_Down)
        set_value(self, stepped(self, key == GDK_KEY_Up ? 1 : -1));
    else
        return FALSE;
    return TRUE;
}

/* The wheel scrolls the list of sliders; it must not change whichever value passes under the pointer. */
static void ignore_wheel(GtkWidget *scale)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(scale);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
    }
}

static void set_up_scale(QlSlider *self)
{
    GtkEventController *events = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
    g_signal_connect(events, "event", G_CALLBACK(on_event), self);
    gtk_widget_add_controller(GTK_WIDGET(self->scale), events);
    g_signal_connect(self->scale, "change-value", G_CALLBACK(on_change_value), self);
    g_signal_connect_swapped(self->scale, "unmap", G_CALLBACK(release), self);
    ignore_wheel(self->scale);
}

static void set_up_entry(QlSlider *self)
{
    GtkEventController *focus = gtk_event_controller_focus_new(), *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_entry_left), self);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_entry_key), self);
    gtk_widget_add_controller(self->entry, focus);
    gtk_widget_add_controller(self->entry, keys);
    g_signal_connect_swapped(self->entry, "activate", G_CALLBACK(on_entered), self);
    g_signal_connect_swapped(self->entry, "changed", G_CALLBACK(on_typing), self);
}

static void add_caption(QlSlider *self, GtkWidget *row, const char *label)
{
    g_autofree char *explanation = ql_explain_label(_(self->param->label));
    gtk_widget_set_tooltip_text(
        ql_append(row, ql_styled(ql_styled(ql_label(ql_document_word(self->document, label)), "dim-label"),
                                 "caption")),
        explanation);
    if (self->param->typical.median == 0)
        return;
    self->typical = ql_append(row, ql_styled(ql_styled(gtk_label_new(_("typical")), "dim-label"), "caption"));
    self->way_back =
        ql_append(row, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", _("yours ✕"), "has-frame",
                                                          FALSE, "name", "way-back", "tooltip-text",
                                                          _("Forget this value, and take a typical one"), NULL),
                                             "way-back"),
                                   (QlReaction){leave_to_typical, self}));
    show_origin(self);
}

GtkWidget *ql_slider_new(QlDocument *document, QlKnob knob, const char *label, bool captioned)
{
    QlSlider *self = g_object_new(QL_TYPE_SLIDER, "spacing", 4, NULL);
    self->document = g_object_ref(document);
    self->knob = knob;
    self->param = ql_project_knob_param(ql_document_project(document), knob);

    g_autofree char *name = g_strdup_printf("slider-%u-%d", knob.id, knob.param),
                    *entry_name = g_strdup_printf("entry-%u-%d", knob.id, knob.param);
    GtkWidget *left =
        ql_append(GTK_WIDGET(self), g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                                 "valign", GTK_ALIGN_CENTER, NULL));
    if (captioned)
        add_caption(self, ql_append(left, ql_row(4)), label);
    self->scale =
        ql_append(left, g_object_new(GTK_TYPE_SCALE, "adjustment", gtk_adjustment_new(0, 0, 1, 0.01, 0.1, 0),
                                     "round-digits", -1, "hexpand", TRUE, "name", name, NULL));
    self->entry = ql_append(GTK_WIDGET(self), g_object_new(GTK_TYPE_ENTRY, "width-chars", 8, "max-width-chars",
                                                           8, "xalign", 1.0, "valign", GTK_ALIGN_END,
                                                           "enable-undo", FALSE, "name", entry_name, NULL));
    ql_set_accessible_name(self->scale, label);
    ql_set_accessible_name(self->entry, label);
    set_up_scale(self);
    set_up_entry(self);
    on_guided(self);
    g_signal_connect_object(document, "guided", G_CALLBACK(on_guided), self, G_CONNECT_SWAPPED);
    show_value(self);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}

static void dispose(GObject *object)
{
    QlSlider *self = QL_SLIDER(object);
    g_signal_handlers_disconnect_by_data(self->document, self);
    self->shown = NAN;
    G_OBJECT_CLASS(ql_slider_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_object_unref(QL_SLIDER(object)->document);
    G_OBJECT_CLASS(ql_slider_parent_class)->finalize(object);
}

static void ql_slider_class_init(QlSliderClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    GTK_WIDGET_CLASS(klass)->snapshot = snapshot;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "knob");
}

static void ql_slider_init(QlSlider *self)
{
}

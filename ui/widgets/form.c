#include "ui/widgets/form.h"

GtkWidget *ql_row(int spacing)
{
    return gtk_box_new(GTK_ORIENTATION_HORIZONTAL, spacing);
}

GtkWidget *ql_even_row(void)
{
    return g_object_new(GTK_TYPE_BOX, "spacing", 8, "homogeneous", TRUE, NULL);
}

GtkWidget *ql_column(int spacing)
{
    return gtk_box_new(GTK_ORIENTATION_VERTICAL, spacing);
}

GtkWidget *ql_append(GtkWidget *box, GtkWidget *child)
{
    gtk_box_append(GTK_BOX(box), child);
    return child;
}

GtkWidget *ql_styled(GtkWidget *widget, const char *css_class)
{
    gtk_widget_add_css_class(widget, css_class);
    return widget;
}

void ql_clear_box(GtkWidget *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_last_child(box));)
        gtk_box_remove(GTK_BOX(box), child);
}

void ql_add_controllers(GtkWidget *widget, GtkEventController *const *controllers)
{
    for (; *controllers; controllers++)
        gtk_widget_add_controller(widget, *controllers);
}

void ql_close_on_escape(GtkWindow *window)
{
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys),
        gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0), gtk_named_action_new("window.close")));
    gtk_widget_add_controller(GTK_WIDGET(window), keys);
}

void ql_set_accessible_name(GtkWidget *widget, const char *name)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

GtkWidget *ql_label(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "hexpand", TRUE, "ellipsize",
                        PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
}

GtkWidget *ql_paragraph(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "max-width-chars", 48, NULL);
}

GtkWidget *ql_hint(const char *text)
{
    return ql_styled(ql_styled(ql_paragraph(text), "dim-label"), "caption");
}

void ql_set_label(GtkWidget *label, const char *text)
{
    if (strcmp(gtk_label_get_text(GTK_LABEL(label)), text) != 0)
        gtk_label_set_text(GTK_LABEL(label), text);
}

GtkWidget *ql_captioned(const char *caption, GtkWidget *control)
{
    GtkWidget *box = ql_column(2);
    ql_append(box, ql_styled(ql_styled(ql_label(caption), "dim-label"), "caption"));
    ql_set_accessible_name(ql_append(box, control), caption);
    return box;
}

GtkWidget *ql_scrolled(GtkWidget *child)
{
    GtkWidget *viewport = g_object_new(GTK_TYPE_VIEWPORT, "child", child, "scroll-to-focus", TRUE, NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", viewport, "hscrollbar-policy", GTK_POLICY_NEVER,
                        "vexpand", TRUE, NULL);
}

/* The share holds when the window is resized, until the user moves the handle to another. */
static void on_split_changed(GObject *paned, GParamSpec *property, double *share)
{
    int room = gtk_widget_get_size(GTK_WIDGET(paned), gtk_orientable_get_orientation(GTK_ORIENTABLE(paned)));
    if (room > 0 && share[1] != room) {
        share[1] = room;
        gtk_paned_set_position(GTK_PANED(paned), (int)(*share * room));
    } else if (room > 0 && strcmp(property->name, "position") == 0) {
        *share = (double)gtk_paned_get_position(GTK_PANED(paned)) / room;
    }
}

GtkWidget *ql_split(GtkOrientation orientation, GtkWidget *first, GtkWidget *second, double share)
{
    GtkWidget *paned =
        g_object_new(GTK_TYPE_PANED, "orientation", orientation, "start-child", first, "end-child", second,
                     "shrink-start-child", FALSE, "shrink-end-child", FALSE, NULL);
    double *state = g_memdup2((double[]){share, 0}, 2 * sizeof(double));
    g_object_set_data_full(G_OBJECT(paned), "share", state, g_free);
    g_signal_connect(paned, "notify::max-position", G_CALLBACK(on_split_changed), state);
    g_signal_connect(paned, "notify::position", G_CALLBACK(on_split_changed), state);
    return paned;
}

static GtkWidget *new_icon_control(GType type, const char *icon, const char *tooltip)
{
    GtkWidget *button = g_object_new(type, "icon-name", icon, "tooltip-text", tooltip, "has-frame", FALSE,
                                     "valign", GTK_ALIGN_CENTER, "name", icon, NULL);
    ql_set_accessible_name(button, tooltip);
    return ql_styled(button, "small");
}

GtkWidget *ql_icon_button(const char *icon, const char *tooltip)
{
    return new_icon_control(GTK_TYPE_BUTTON, icon, tooltip);
}

GtkWidget *ql_menu_button(const char *icon, const char *tooltip)
{
    return new_icon_control(GTK_TYPE_MENU_BUTTON, icon, tooltip);
}

static void free_closure_data(void *data, GClosure *closure)
{
    g_free(data);
}

static void connect_reaction(void *control, const char *signal, GCallback callback, QlReaction reaction)
{
    g_signal_connect_data(control, signal, callback, g_memdup2(&reaction, sizeof reaction), free_closure_data,
                          0);
}

static void on_clicked(GtkWidget *button, QlReaction *reaction)
{
    gboolean active = FALSE;
    if (GTK_IS_TOGGLE_BUTTON(button) || GTK_IS_CHECK_BUTTON(button))
        g_object_get(button, "active", &active, NULL);
    reaction->call(active, reaction->owner, reaction->tag);
}

GtkWidget *ql_on_click(GtkWidget *button, QlReaction reaction)
{
    connect_reaction(button,
                     GTK_IS_TOGGLE_BUTTON(button) || GTK_IS_CHECK_BUTTON(button) ? "toggled" : "clicked",
                     G_CALLBACK(on_clicked), reaction);
    return button;
}

GtkWidget *ql_icon_toggle(const char *icon, const char *tooltip, bool active, QlReaction reaction)
{
    GtkWidget *toggle = new_icon_control(GTK_TYPE_TOGGLE_BUTTON, icon, tooltip);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(toggle), active);
    return ql_on_click(toggle, reaction);
}

GtkWidget *ql_check(const char *label, bool active, QlReaction reaction)
{
    return ql_on_click(g_object_new(GTK_TYPE_CHECK_BUTTON, "child", ql_label(label), "hexpand", TRUE, "name",
                                    label, "active", active, NULL),
                       reaction);
}

static void on_selected(GtkDropDown *drop_down, GParamSpec *property, QlReaction *reaction)
{
    reaction->call((int)gtk_drop_down_get_selected(drop_down), reaction->owner, reaction->tag);
}

static void set_up_item(GtkListItemFactory *factory, GtkListItem *item, void *shortened)
{
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                               shortened ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE, NULL));
}

static void bind_item(GtkListItemFactory *factory, GtkListItem *item, void *data)
{
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

static GtkListItemFactory *label_factory(bool shortened)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_item), GINT_TO_POINTER(shortened));
    g_signal_connect(factory, "bind", G_CALLBACK(bind_item), NULL);
    return factory;
}

GtkWidget *ql_drop_down(const char *name, const char *const *labels, int chosen, QlReaction reaction)
{
    /* A long choice is shortened on the button, so that it cannot widen the form. */
    g_autoptr(GtkListItemFactory) on_button = label_factory(true), in_list = label_factory(false);
    GtkWidget *drop_down = gtk_drop_down_new_from_strings(labels);
    g_object_set(drop_down, "factory", on_button, "list-factory", in_list, "selected", chosen, "name", name,
                 NULL);
    ql_set_accessible_name(drop_down, name);
    connect_reaction(drop_down, "notify::selected", G_CALLBACK(on_selected), reaction);
    return drop_down;
}

static void on_row_toggled(GtkWidget *button, QlReaction *reaction)
{
    int index = 0;
    for (GtkWidget *other = button; (other = gtk_widget_get_prev_sibling(other));)
        index++;
    if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)))
        reaction->call(index, reaction->owner, reaction->tag);
}

GtkWidget *ql_button_row(const char *const *labels, int chosen, QlReaction reaction)
{
    GtkWidget *row = ql_styled(ql_styled(ql_row(0), "linked"), "choices");
    for (int i = 0; labels[i]; i++) {
        GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", labels[i], "name", labels[i], "group",
                                         gtk_widget_get_first_child(row), "active", i == chosen, NULL);
        connect_reaction(ql_append(row, button), "toggled", G_CALLBACK(on_row_toggled), reaction);
    }
    return row;
}

void ql_entry_set_fault(GtkWidget *entry, const char *cause)
{
    /* Setting a tooltip asks the display where the pointer is, and this runs in every frame of a drag. */
    if (!cause && !gtk_widget_has_css_class(entry, "error"))
        return;
    (cause ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(entry, "error");
    gtk_widget_set_tooltip_text(entry, cause);
}

typedef struct {
    GtkWidget *entry;
    const QlParam *param;
    double *value;
    QlReaction reaction;
} ValueEntry;

static void on_value_typed(ValueEntry *field)
{
    g_autoptr(GError) error = NULL;
    const char *text = gtk_editable_get_text(GTK_EDITABLE(field->entry));
    double value = field->param->initial;
    bool valid = !*text || ql_param_parse(field->param, text, &value, &error);
    ql_entry_set_fault(field->entry, valid ? NULL : error->message);
    if (valid && value != *field->value) {
        *field->value = value;
        field->reaction.call(0, field->reaction.owner, field->reaction.tag);
    }
}

GtkWidget *ql_value_entry(const QlParam *param, double *value, QlReaction reaction)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text",
                                    isnan(*value) || (*value == 0 && param->scale == QL_SCALE_LOG)
                                        ? ""
                                        : ql_param_format(param, *value).text,
                                    "width-chars", 8, "name", param->key, NULL);
    ValueEntry *field = g_memdup2(&(ValueEntry){entry, param, value, reaction}, sizeof *field);
    g_signal_connect_data(entry, "changed", G_CALLBACK(on_value_typed), field, free_closure_data,
                          G_CONNECT_SWAPPED);
    return entry;
}

char *ql_as_sentence(const char *message)
{
    /* A message that starts with a file's name keeps its letters. */
    size_t first_word = strcspn(message, " ");
    bool is_word = strcspn(message, "./_:0123456789") >= first_word;
    GString *sentence = g_string_new(NULL);
    if (*message && is_word)
        g_string_append_unichar(sentence, g_unichar_toupper(g_utf8_get_char(message)));
    g_string_append(sentence, *message && is_word ? g_utf8_next_char(message) : message);
    return g_string_free(g_str_has_suffix(message, ".") ? sentence : g_string_append_c(sentence, '.'), FALSE);
}

#include "ui/widgets/panel.h"

struct _QlPanel {
    GtkBox parent;
    QlDocument *document;
    const QlPanelKind *kind;
    guint id;
    char *shape;
    guint pending_build;
    GPtrArray *edits;
    GHashTable *open_folds;
};

G_DEFINE_FINAL_TYPE(QlPanel, ql_panel, GTK_TYPE_BOX)

typedef struct {
    QlPanel *panel;
    QlEdit edit;
} BoundEdit;

static GtkWidget *find_named(GtkWidget *widget, const char *name)
{
    if (strcmp(gtk_widget_get_name(widget), name) == 0)
        return widget;
    GtkWidget *found = NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find_named(child, name);
    return found;
}

void ql_rebuild_keeping_focus(GtkWidget *box, void (*build)(void *data), void *data)
{
    GtkRoot *root = gtk_widget_get_root(box);
    GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;
    bool had_focus = focus && gtk_widget_is_ancestor(focus, box);
    /* An unnamed widget reports the name of its type. */
    while (had_focus && focus != box && strcmp(gtk_widget_get_name(focus), G_OBJECT_TYPE_NAME(focus)) == 0)
        focus = gtk_widget_get_parent(focus);
    g_autofree char *name = had_focus ? g_strdup(gtk_widget_get_name(focus)) : NULL;
    if (had_focus)
        gtk_root_set_focus(root, NULL);

    ql_clear_box(box);
    build(data);
    GtkWidget *successor = name ? find_named(box, name) : NULL;
    if (successor && !gtk_widget_grab_focus(successor))
        gtk_widget_child_focus(successor, GTK_DIR_TAB_FORWARD);
}

static char *current_shape(QlPanel *self)
{
    const QlProject *project = ql_document_project(self->document);
    GString *shape = g_string_new(NULL);
    if (self->id == 0 || ql_project_find_stage(project, self->id) ||
        ql_project_find_terminal(project, self->id))
        g_string_append(shape, ql_supply_keys[project->supply]);
    if (shape->len > 0 && self->kind->describe)
        self->kind->describe(shape, project, self->id);
    return g_string_free(shape, FALSE);
}

static void build(void *data)
{
    QlPanel *self = data;
    g_ptr_array_set_size(self->edits, 0);
    g_free(self->shape);
    self->shape = current_shape(self);
    if (*self->shape)
        self->kind->build(self, ql_document_project(self->document), self->id);
}

static gboolean build_later(void *data)
{
    QlPanel *self = data;
    self->pending_build = 0;
    ql_rebuild_keeping_focus(GTK_WIDGET(self), build, self);
    return G_SOURCE_REMOVE;
}

/* Not at once: the control that made the change may still be running. */
static void schedule_build(QlPanel *self)
{
    if (!self->pending_build)
        self->pending_build = g_idle_add_full(G_PRIORITY_HIGH_IDLE, build_later, self, NULL);
}

static void on_changed(QlPanel *self)
{
    g_autofree char *shape = current_shape(self);
    bool selected = self->id != 0 && self->id == ql_document_selection(self->document);
    (selected ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self), "selected");
    if (strcmp(shape, self->shape) != 0)
        schedule_build(self);
}

GtkWidget *ql_panel_new(QlDocument *document, const QlPanelKind *kind, guint id)
{
    QlPanel *self = g_object_new(QL_TYPE_PANEL, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 4, NULL);
    self->document = g_object_ref(document);
    self->kind = kind;
    self->id = id;
    build(self);
    on_changed(self);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "replaced", G_CALLBACK(schedule_build), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}

QlDocument *ql_panel_document(QlPanel *self)
{
    return self->document;
}

guint ql_panel_id(QlPanel *self)
{
    return self->id;
}

GtkWidget *ql_panel_add(QlPanel *self, GtkWidget *child)
{
    return ql_append(GTK_WIDGET(self), child);
}

static void run_edit(int choice, void *owner, int tag)
{
    const BoundEdit *bound = owner;
    QlPanel *self = bound->panel;
    /* A control of an outdated form may name things that are gone. */
    if (self->pending_build)
        return;
    QlProject *draft = ql_document_draft(self->document);
    bound->edit(draft, self->id, choice, tag);
    if (!ql_document_commit(self->document, draft))
        schedule_build(self);
}

QlReaction ql_panel_edit(QlPanel *self, QlEdit edit, int tag)
{
    BoundEdit *bound = g_memdup2(&(BoundEdit){self, edit}, sizeof *bound);
    g_ptr_array_add(self->edits, bound);
    return (QlReaction){run_edit, bound, tag};
}

static void on_fold(GtkExpander *fold, GParamSpec *property, QlPanel *self)
{
    if (gtk_expander_get_expanded(fold))
        g_hash_table_add(self->open_folds, g_strdup(gtk_widget_get_name(GTK_WIDGET(fold))));
    else
        g_hash_table_remove(self->open_folds, gtk_widget_get_name(GTK_WIDGET(fold)));
}

GtkWidget *ql_panel_add_fold(QlPanel *self, const char *label)
{
    GtkWidget *inside = ql_styled(ql_column(2), "folded");
    GtkWidget *fold =
        g_object_new(GTK_TYPE_EXPANDER, "label-widget", ql_styled(ql_label(label), "caption"), "name", label,
                     "child", inside, "expanded", g_hash_table_contains(self->open_folds, label), NULL);
    g_signal_connect(ql_panel_add(self, fold), "notify::expanded", G_CALLBACK(on_fold), self);
    return inside;
}

static void dispose(GObject *object)
{
    QlPanel *self = QL_PANEL(object);
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_clear_handle_id(&self->pending_build, g_source_remove);
    G_OBJECT_CLASS(ql_panel_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    QlPanel *self = QL_PANEL(object);
    g_object_unref(self->document);
    g_free(self->shape);
    g_ptr_array_unref(self->edits);
    g_hash_table_unref(self->open_folds);
    G_OBJECT_CLASS(ql_panel_parent_class)->finalize(object);
}

static void ql_panel_class_init(QlPanelClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "panel");
}

static void ql_panel_init(QlPanel *self)
{
    self->edits = g_ptr_array_new_with_free_func(g_free);
    self->open_folds = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

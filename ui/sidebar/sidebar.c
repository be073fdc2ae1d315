#include "ui/sidebar/sidebar.h"

#include "ui/sidebar/cards.h"
#include "ui/sidebar/lesson_card.h"
#include "ui/sidebar/verdict_card.h"

typedef struct {
    QlDocument *document;
    GtkWidget *list, *scrolled;
    guint shown_selection;
} Sidebar;

static guint card_id(GtkWidget *card)
{
    return ql_panel_id(QL_PANEL(card));
}

static void on_card_focused(GtkEventController *focus, Sidebar *sidebar)
{
    /* The card is in view already, and must not move under the pointer. */
    sidebar->shown_selection = card_id(gtk_event_controller_get_widget(focus));
    ql_document_select(sidebar->document, sidebar->shown_selection);
}

/* Puts the card of that id behind `previous`, making it if there is none yet, and returns it. */
static GtkWidget *place_card(Sidebar *sidebar, GtkWidget *previous, const QlPanelKind *kind, guint id)
{
    GtkWidget *card =
        previous ? gtk_widget_get_next_sibling(previous) : gtk_widget_get_first_child(sidebar->list);
    while (card && (card_id(card) != id || g_object_get_data(G_OBJECT(card), "kind") != kind))
        card = gtk_widget_get_next_sibling(card);
    if (!card) {
        GtkEventController *focus = gtk_event_controller_focus_new();
        card = ql_append(sidebar->list, ql_styled(ql_panel_new(sidebar->document, kind, id), "card"));
        g_object_set_data(G_OBJECT(card), "kind", (void *)kind);
        g_signal_connect(focus, "enter", G_CALLBACK(on_card_focused), sidebar);
        gtk_widget_add_controller(card, focus);
    }
    if (gtk_widget_get_prev_sibling(card) != previous)
        gtk_box_reorder_child_after(GTK_BOX(sidebar->list), card, previous);
    return card;
}

/* Runs once a new card has been given its place. */
static gboolean scroll_to_selection(GtkWidget *list, GdkFrameClock *clock, void *data)
{
    const Sidebar *sidebar = data;
    GtkWidget *card = gtk_widget_get_first_child(list);
    while (card && card_id(card) != sidebar->shown_selection)
        card = gtk_widget_get_next_sibling(card);
    graphene_rect_t bounds;
    if (!card || sidebar->shown_selection == 0 || !gtk_widget_compute_bounds(card, list, &bounds))
        return G_SOURCE_REMOVE;
    if (gtk_widget_get_height(card) == 0)
        return G_SOURCE_CONTINUE;
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(sidebar->scrolled)),
                              bounds.origin.y, bounds.origin.y + bounds.size.height + 16);
    return G_SOURCE_REMOVE;
}

static void update(GtkWidget *list)
{
    Sidebar *sidebar = g_object_get_data(G_OBJECT(list), "sidebar");
    const QlProject *project = ql_document_project(sidebar->document);
    GtkWidget *last = NULL;
    for (guint i = 0; i < project->filter->len; i++)
        last = place_card(sidebar, last, &ql_stage_card, ql_stage_at(project->filter, i)->id);
    last = place_card(sidebar, last, &ql_device_card, project->device->id);
    for (guint i = 0; i < project->states->len; i++)
        last = place_card(sidebar, last, &ql_state_card, ((const QlTerminal *)project->states->pdata[i])->id);
    last = place_card(sidebar, last, &ql_mains_card, project->mains->id);
    last = place_card(sidebar, last, &ql_checks_card, 0);
    for (GtkWidget *gone; (gone = gtk_widget_get_next_sibling(last));)
        gtk_box_remove(GTK_BOX(list), gone);

    if (sidebar->shown_selection != ql_document_selection(sidebar->document)) {
        sidebar->shown_selection = ql_document_selection(sidebar->document);
        gtk_widget_add_tick_callback(list, scroll_to_selection, sidebar, NULL);
    }
}

GtkWidget *ql_sidebar_new(QlDocument *document)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    Sidebar *sidebar = g_new0(Sidebar, 1);
    GtkWidget *box = ql_styled(ql_column(0), "sidebar-column");
    sidebar->document = document;
    sidebar->list = ql_styled(ql_column(6), "cards");
    ql_append(box, ql_verdict_card_new(document));
    sidebar->scrolled = ql_append(box, ql_scrolled(sidebar->list));
    g_object_bind_property(ql_append(box, ql_lesson_card_new(document)), "visible", sidebar->scrolled,
                           "visible", G_BINDING_INVERT_BOOLEAN);
    gtk_widget_set_hexpand(box, FALSE);

    g_object_set_data_full(G_OBJECT(sidebar->list), "sidebar", sidebar, g_free);
    g_signal_connect_object(document, "changed", G_CALLBACK(update), sidebar->list, G_CONNECT_SWAPPED);
    update(sidebar->list);
    return box;
}

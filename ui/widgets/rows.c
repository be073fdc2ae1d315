#include "ui/widgets/rows.h"

enum {
    MOST_COLUMNS = 8
};

typedef struct {
    GtkListBox *list;
    int columns, widths[MOST_COLUMNS];
    QlReaction on_click;
} Rows;

static GtkWidget *new_line(const Rows *rows, const char *const *texts)
{
    GtkWidget *line = ql_row(8);
    for (int i = 0; i < rows->columns; i++) {
        GtkWidget *cell = ql_append(line, ql_styled(ql_label(texts ? texts[i] : ""), "numeric"));
        if (rows->widths[i] > 0)
            g_object_set(cell, "hexpand", FALSE, "width-chars", rows->widths[i], "max-width-chars",
                         rows->widths[i], "xalign", 1.0, NULL);
    }
    return line;
}

static void on_activated(GtkListBox *list, GtkListBoxRow *row, Rows *rows)
{
    if (rows->on_click.call)
        rows->on_click.call(gtk_list_box_row_get_index(row), rows->on_click.owner, rows->on_click.tag);
}

GtkWidget *ql_rows_new(const char *const *titles, const int *widths, QlReaction on_click)
{
    Rows *rows = g_new(Rows, 1);
    *rows = (Rows){g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL),
                   (int)g_strv_length((GStrv)titles), .on_click = on_click};
    memcpy(rows->widths, widths, rows->columns * sizeof *widths);

    GtkWidget *box = ql_styled(ql_column(0), "rows");
    ql_append(box, ql_styled(ql_styled(new_line(rows, titles), "dim-label"), "titles"));
    ql_append(box, GTK_WIDGET(rows->list));
    g_object_set_data_full(G_OBJECT(box), "rows", rows, g_free);
    g_signal_connect(rows->list, "row-activated", G_CALLBACK(on_activated), rows);
    return box;
}

GtkListBox *ql_rows_list(GtkWidget *rows)
{
    return ((const Rows *)g_object_get_data(G_OBJECT(rows), "rows"))->list;
}

void ql_rows_set_count(GtkWidget *rows, int count)
{
    const Rows *state = g_object_get_data(G_OBJECT(rows), "rows");
    for (GtkListBoxRow *spare; (spare = gtk_list_box_get_row_at_index(state->list, count));)
        gtk_list_box_remove(state->list, GTK_WIDGET(spare));
    while (count > 0 && !gtk_list_box_get_row_at_index(state->list, count - 1))
        gtk_list_box_append(state->list, new_line(state, NULL));
    gtk_widget_set_visible(rows, count > 0);
}

void ql_rows_set(GtkWidget *rows, int row, const char *const *cells, const char *css_class)
{
    static const char *const colours[] = {"success", "error", "warning"};
    GtkWidget *first = gtk_widget_get_first_child(
        gtk_list_box_row_get_child(gtk_list_box_get_row_at_index(ql_rows_list(rows), row)));
    for (GtkWidget *cell = first; cell; cell = gtk_widget_get_next_sibling(cell))
        ql_set_label(cell, *cells++);
    for (size_t i = 0; i < G_N_ELEMENTS(colours); i++)
        (g_strcmp0(css_class, colours[i]) == 0 ? gtk_widget_add_css_class
                                               : gtk_widget_remove_css_class)(first, colours[i]);
}

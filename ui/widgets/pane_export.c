#include "ui/widgets/pane_export.h"

#include "core/io/text.h"
#include "core/io/writing.h"
#include "ui/files/dialogs.h"
#include "ui/plot/drawing/save.h"
#include "ui/widgets/form.h"

/* As it is zoomed and switched, on white paper, and no smaller than a figure in a report. */
static GBytes *contents_of(QlPlotView *view, QlFormat format)
{
    const QlLayers *layers = ql_plot_view_layers(view);
    return layers->figure
               ? ql_figure_save(layers->figure, &layers->view, &(QlTheme){false, layers->theme.scale}, format,
                                MAX(gtk_widget_get_width(GTK_WIDGET(view)), 800),
                                MAX(gtk_widget_get_height(GTK_WIDGET(view)), 440))
               : NULL;
}

bool ql_plot_export(QlPlotView *view, QlDocument *document, GFile *file, GError **error)
{
    g_return_val_if_fail(QL_IS_PLOT_VIEW(view) && QL_IS_DOCUMENT(document) && G_IS_FILE(file), false);
    g_autofree char *name = g_file_get_parse_name(file);
    int format = ql_format_of_name(name);
    if (format < 0)
        return ql_fail_at(error, name, 0, _("the name has to end in .png, .svg, .pdf or .csv"));
    g_autoptr(GPtrArray) inputs = ql_project_files(ql_document_project(document));
    if (!ql_check_output(file, false, inputs, error))
        return false;
    g_autoptr(GBytes) bytes = contents_of(view, (QlFormat)format);
    return bytes ? ql_file_replace(file, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error)
                 : ql_fail(error, _("there is nothing to export yet"));
}

static void on_chosen(GtkWidget *view, GListModel *files, int tag)
{
    g_autoptr(GFile) file = g_list_model_get_item(files, 0);
    g_autoptr(GError) error = NULL;
    if (!ql_plot_export(QL_PLOT_VIEW(view), g_object_get_data(G_OBJECT(view), "document"), file, &error))
        ql_show_error(view, _("Nothing was exported"), error);
}

static void on_save(int choice, void *view, int format)
{
    g_autofree char *name = g_strdup_printf("plot.%s", ql_format_keys[format]);
    ql_ask_for_files(view, (QlFileQuestion){_("Export"), name}, on_chosen, 0);
}

static void on_copy(int choice, void *view, int format)
{
    g_autoptr(GBytes) bytes = contents_of(view, (QlFormat)format);
    g_autoptr(GdkContentProvider) content =
        bytes ? gdk_content_provider_new_for_bytes(
                    format == QL_FORMAT_PNG ? "image/png" : "text/plain;charset=utf-8", bytes)
              : NULL;
    if (content)
        gdk_clipboard_set_content(gtk_widget_get_clipboard(view), content);
}

static void close_menu(GtkWidget *button)
{
    gtk_popover_popdown(GTK_POPOVER(gtk_widget_get_ancestor(button, GTK_TYPE_POPOVER)));
}

static void add_button(GtkWidget *row, const char *label, QlReaction reaction)
{
    GtkWidget *button = ql_append(row, ql_styled(gtk_button_new_with_label(label), "small"));
    g_signal_connect(button, "clicked", G_CALLBACK(close_menu), NULL);
    ql_on_click(button, reaction);
}

GtkWidget *ql_plot_export_buttons(QlPlotView *view, QlDocument *document)
{
    g_return_val_if_fail(QL_IS_PLOT_VIEW(view) && QL_IS_DOCUMENT(document), NULL);
    g_object_set_data(G_OBJECT(view), "document", document);
    GtkWidget *box = ql_column(4), *save = ql_even_row(), *copy = ql_even_row();
    for (int format = 0; ql_format_keys[format]; format++) {
        g_autofree char *label = g_ascii_strup(ql_format_keys[format], -1);
        add_button(save, label, (QlReaction){on_save, view, format});
    }
    add_button(copy, _("Picture"), (QlReaction){on_copy, view, QL_FORMAT_PNG});
    add_button(copy, _("Data"), (QlReaction){on_copy, view, QL_FORMAT_CSV});
    ql_append(box, ql_captioned(_("Save as"), save));
    ql_append(box, ql_captioned(_("Copy to the clipboard"), copy));
    return box;
}

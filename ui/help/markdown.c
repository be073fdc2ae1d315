#include "ui/help/markdown.h"

#include "ui/widgets/form.h"

#include <md4c.h>

typedef struct {
    GtkWidget *column, *grid;
    GString *markup;
    const char *folder;
    QlLinkHandler follow;
    void *owner;
    int row, cell;
    unsigned number; /* of the next item of a list; 0 for bullets */
    bool in_picture;
} Writer;

/* Of all the text since the last one. */
static GtkWidget *take_label(Writer *writer)
{
    GtkWidget *label = ql_paragraph(g_strchomp(writer->markup->str));
    g_object_set(label, "use-markup", TRUE, "max-width-chars", 60, "yalign", 0.0, NULL);
    g_signal_connect_swapped(label, "activate-link", G_CALLBACK(writer->follow), writer->owner);
    g_string_truncate(writer->markup, 0);
    return label;
}

static void add_heading(Writer *writer, unsigned level)
{
    g_autofree char *anchor = g_strdelimit(g_ascii_strdown(writer->markup->str, -1), " ", '-');
    g_object_set(ql_append(writer->column, ql_styled(take_label(writer), level == 1 ? "title-1" : "title-3")),
                 "name", anchor, "margin-top", 10, NULL);
}

static void add_item(Writer *writer)
{
    g_autofree char *mark = writer->number ? g_strdup_printf("%u.", writer->number++) : g_strdup("•");
    GtkWidget *row = ql_append(writer->column, ql_row(8));
    ql_append(row, g_object_new(GTK_TYPE_LABEL, "label", mark, "yalign", 0.0, "width-chars", 2, NULL));
    gtk_widget_set_hexpand(ql_append(row, take_label(writer)), TRUE);
}

static void add_cell(Writer *writer, bool is_title)
{
    GtkWidget *label = take_label(writer);
    g_object_set(label, "hexpand", writer->cell > 0, "width-chars",
                 (int)MIN(g_utf8_strlen(gtk_label_get_text(GTK_LABEL(label)), -1), 14), NULL);
    gtk_grid_attach(GTK_GRID(writer->grid), is_title ? ql_styled(label, "heading") : label, writer->cell++,
                    writer->row, 1, 1);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    Writer *writer = data;
    if (type == MD_BLOCK_OL || type == MD_BLOCK_UL)
        writer->number = type == MD_BLOCK_OL ? ((MD_BLOCK_OL_DETAIL *)detail)->start : 0;
    if (type == MD_BLOCK_TABLE)
        writer->grid = ql_append(writer->column, gtk_grid_new());
    if (type == MD_BLOCK_TR) {
        writer->row++;
        writer->cell = 0;
    }
    return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    Writer *writer = data;
    if (type == MD_BLOCK_TH || type == MD_BLOCK_TD)
        add_cell(writer, type == MD_BLOCK_TH);
    else if (writer->markup->len == 0)
        return 0;
    else if (type == MD_BLOCK_H)
        add_heading(writer, ((MD_BLOCK_H_DETAIL *)detail)->level);
    else if (type == MD_BLOCK_LI)
        add_item(writer);
    else if (type == MD_BLOCK_CODE)
        gtk_label_set_selectable(GTK_LABEL(ql_append(writer->column, ql_styled(take_label(writer), "code"))),
                                 TRUE);
    else
        ql_append(writer->column, take_label(writer));
    return 0;
}

static const char *tag_of(MD_SPANTYPE type)
{
    return type == MD_SPAN_EM ? "i" : type == MD_SPAN_STRONG ? "b" : type == MD_SPAN_CODE ? "tt" : "a";
}

static int enter_span(MD_SPANTYPE type, void *detail, void *data)
{
    Writer *writer = data;
    if ((writer->in_picture = type == MD_SPAN_IMG)) {
        const MD_ATTRIBUTE *name = &((MD_SPAN_IMG_DETAIL *)detail)->src;
        g_autofree char *path = g_strdup_printf("%s/%.*s", writer->folder, (int)name->size, name->text);
        gtk_widget_set_size_request(ql_append(writer->column, gtk_picture_new_for_resource(path)), -1, 400);
    } else if (type == MD_SPAN_A) {
        const MD_ATTRIBUTE *link = &((MD_SPAN_A_DETAIL *)detail)->href;
        g_autofree char *target = g_markup_escape_text(link->text, link->size);
        g_string_append_printf(writer->markup, "<a href='%s'>", target);
    } else {
        g_string_append_printf(writer->markup, "<%s>", tag_of(type));
    }
    return 0;
}

static int leave_span(MD_SPANTYPE type, void *detail, void *data)
{
    Writer *writer = data;
    if (type != MD_SPAN_IMG)
        g_string_append_printf(writer->markup, "</%s>", tag_of(type));
    writer->in_picture = false;
    return 0;
}

static int add_text(MD_TEXTTYPE type, const char *text, MD_SIZE size, void *data)
{
    Writer *writer = data;
    g_autofree char *escaped = g_markup_escape_text(text, size);
    if (writer->in_picture)
        ql_set_accessible_name(gtk_widget_get_last_child(writer->column), escaped);
    else if (type != MD_TEXT_HTML)
        g_string_append(writer->markup, type == MD_TEXT_SOFTBR ? " " : escaped);
    return 0;
}

GtkWidget *ql_markdown_new(const char *text, const char *folder, QlLinkHandler follow, void *owner)
{
    g_return_val_if_fail(text && folder && follow, NULL);
    static const MD_PARSER parser = {.flags = MD_FLAG_TABLES | MD_FLAG_NOHTMLBLOCKS,
                                     .enter_block = enter_block,
                                     .leave_block = leave_block,
                                     .enter_span = enter_span,
                                     .leave_span = leave_span,
                                     .text = add_text};
    g_autoptr(GString) markup = g_string_new(NULL);
    Writer writer = {
        .column = ql_column(10), .markup = markup, .folder = folder, .follow = follow, .owner = owner};
    md_parse(text, (MD_SIZE)strlen(text), &parser, &writer);
    return writer.column;
}

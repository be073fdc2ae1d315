/* Which port of a four-port, or pin of a model, is which terminal. */
#include "ui/import/import_form.h"
#include "ui/plot/schematic/symbols.h"
#include "ui/preferences.h"

static int *port_slot(QlPortMap *map, int terminal)
{
    return terminal < 2 ? &map->device[terminal] : &map->mains[terminal - 2];
}

/* The terminal that had this port takes the other one's, so that the map stays whole. */
static void on_port(int port, void *owner, int terminal)
{
    QlImportForm *form = owner;
    for (int other = 0; other < 4; other++)
        if (other != terminal && *port_slot(&form->import->map, other) == port)
            *port_slot(&form->import->map, other) = *port_slot(&form->import->map, terminal);
    *port_slot(&form->import->map, terminal) = port;
    form->changed.call(QL_CHANGE_SHAPE, form->changed.owner, form->changed.tag);
}

static void draw_port_map(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data)
{
    QlImport *import = ((const QlImportForm *)data)->import;
    QlTheme theme = ql_current_theme();
    QlRect place = {width / 2.0 - 70, 18, 140, height - 36};
    const char *corners[4];
    for (int terminal = 0; terminal < 4; terminal++) {
        int port = *port_slot(&import->map, terminal);
        corners[terminal] =
            import->model ? import->model->pins[port] : (const char *[]){"1", "2", "3", "4"}[port];
    }
    cairo_set_line_width(cr, 1.4);
    ql_set_ink(cr, &theme, QL_INK_TEXT, 1);
    ql_draw_wiring_box(cr, place, corners);
    ql_draw_text(cr, _("Device"), place.x - 22, height / 2.0, (QlType){13, 1, .bold = true});
    ql_draw_text(cr, _("Mains"), place.x + place.width + 22, height / 2.0, (QlType){13, 0, .bold = true});
    for (int i = 0; i < 4; i++) {
        ql_set_ink(cr, &theme, ql_line_ink((QlLine)(i % 2)), 1);
        ql_draw_text(cr, ql_line_name((QlLine)(i % 2)), i < 2 ? place.x - 10 : place.x + place.width + 10,
                     place.y + (i % 2) * place.height, (QlType){12, 0.5, .bold = true});
    }
}

void ql_import_form_add_port_map(QlImportForm *form, GtkWidget *box)
{
    g_return_if_fail(form && GTK_IS_BOX(box));
    const char *const names[] = {_("Device L"), _("Device N"), _("Mains L"), _("Mains N")};
    GtkWidget *drawing = ql_append(box, g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", 92, NULL));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(drawing), draw_port_map, form, NULL);
    const char *ports[] = {_("Port 1"), _("Port 2"), _("Port 3"), _("Port 4"), NULL};
    if (form->import->model)
        memcpy(ports, form->import->model->pins, 4 * sizeof *ports);
    for (int line = 0; line < 2; line++) {
        GtkWidget *row = ql_append(box, ql_even_row());
        for (int terminal = line; terminal < 4; terminal += 2)
            ql_append(
                row, ql_captioned(names[terminal],
                                  ql_drop_down(names[terminal], ports, *port_slot(&form->import->map, terminal),
                                               (QlReaction){.call = on_port, .owner = form, .tag = terminal})));
    }
    ql_append(box,
              form->import->map_is_clear
                  ? ql_hint(_("The through paths were found in the data. Which side faces the device cannot be "
                              "known; check that."))
                  : ql_styled(ql_paragraph(
                                  _("The data do not show the wiring clearly. Check it against your set-up.")),
                              "warning"));
}

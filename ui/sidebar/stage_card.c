#include "ui/sidebar/cards.h"
#include "ui/widgets/schematic_view.h"
#include "ui/widgets/slider.h"

static void describe(GString *shape, const QlProject *project, guint id)
{
    const QlStage *stage = ql_project_find_stage(project, id);
    if (stage)
        g_string_append_printf(shape, "%s %d %d %p", stage->type->key, stage->bypassed, stage->unlinked,
                               (void *)stage->part);
}

static void set_linked(QlProject *draft, guint id, int linked, int tag)
{
    ql_stage_set_linked(ql_project_find_stage(draft, id), linked);
}

static void set_bypassed(QlProject *draft, guint id, int bypassed, int tag)
{
    ql_project_find_stage(draft, id)->bypassed = bypassed;
}

static void add_title(QlPanel *card, const QlStage *stage)
{
    g_autofree char *title = stage->bypassed ? g_strdup_printf(_("%s (bypassed)"), _(stage->type->label))
                                             : g_strdup(_(stage->type->label));
    GtkWidget *row = ql_card_add_title(card, title);
    if (ql_stage_has_twins(stage))
        ql_append(row, ql_icon_toggle("ql-link-symbolic", _("Keep L and N equal"), !stage->unlinked,
                                      ql_panel_edit(card, set_linked, 0)));
    ql_append(row, ql_icon_toggle("ql-bypass-symbolic", _("Bypass this stage"), stage->bypassed,
                                  ql_panel_edit(card, set_bypassed, 0)));

    g_autoptr(GMenuModel) menu = ql_stage_menu(stage->id);
    gtk_menu_button_set_menu_model(
        GTK_MENU_BUTTON(ql_append(row, ql_menu_button("view-more-symbolic", _("Move or remove")))), menu);
}

static void add_part(QlPanel *card, const QlStage *stage)
{
    const QlPortMap *map = &stage->part->network->map;
    g_autofree char *ports = g_strdup_printf(_("L: port %d to %d · N: port %d to %d"), map->device[0] + 1,
                                             map->mains[0] + 1, map->device[1] + 1, map->mains[1] + 1);
    GtkWidget *row = ql_panel_add(card, ql_file_row(stage->part->file->name, ports));
    GtkWidget *edit = ql_append(row, ql_icon_button("document-edit-symbolic", _("Change the ports")));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(edit), "u", stage->id);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(edit), "win.edit-ports");
}

static void add_sliders(QlPanel *card, const QlStage *stage, bool parasitic)
{
    const QlStageType *type = stage->type;
    int shown[QL_MAX_PARAMS], count = 0;
    for (int i = 0; i < type->param_count; i++)
        if (type->params[i].parasitic == parasitic &&
            (stage->unlinked || i == 0 || !type->params[i - 1].linked_label))
            shown[count++] = i;

    GtkWidget *box = parasitic && count > 0 ? ql_panel_add_fold(card, _("Parasitics")) : GTK_WIDGET(card);
    for (int i = 0; i < count; i++) {
        const QlParam *param = &type->params[shown[i]];
        const char *label = param->linked_label && !stage->unlinked ? _(param->linked_label) : _(param->label);
        ql_append(box, ql_slider_new(ql_panel_document(card), (QlKnob){stage->id, shown[i]}, label,
                                     parasitic || count > 1));
    }
}

static void build(QlPanel *card, const QlProject *project, guint id)
{
    const QlStage *stage = ql_project_find_stage(project, id);
    if (!stage)
        return;
    (stage->bypassed ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(card), "bypassed");
    add_title(card, stage);
    if (stage->part)
        add_part(card, stage);
    add_sliders(card, stage, false);
    add_sliders(card, stage, true);
}

const QlPanelKind ql_stage_card = {describe, build};

#include "core/model/choke.h"
#include "core/model/exchange.h"
#include "ui/sidebar/cards.h"
#include "ui/widgets/schematic_view.h"
#include "ui/widgets/slider.h"

/* How many of the following stages it can be coupled to. */
static int coupling_reach(const QlProject *project, const QlStage *stage)
{
    int index = ql_stages_find(project->filter, stage->id);
    return index < 0 || !ql_stage_param(stage->type, QL_MAX_PARAMS)
               ? 0
               : MIN((int)project->filter->len - 1 - index, QL_COUPLING_REACH);
}

static void describe(GString *shape, const QlProject *project, guint id)
{
    const QlStage *stage = ql_project_find_stage(project, id);
    if (!stage)
        return;
    g_string_append_printf(shape, "%s %d %d %d %d %p", stage->type->key, stage->bypassed, stage->unlinked,
                           stage->locked, coupling_reach(project, stage), (void *)stage->part);
    g_string_append_printf(shape, " %s %p %d%d", stage->ref, (const void *)stage->article.number,
                           project->basis,
                           ql_stage_is_stated(stage, QL_CHOKE_K) && stage->type == &ql_cm_choke_type);
    for (int i = 0; i < stage->type->param_count; i++)
        if (stage->type->params[i].choices)
            g_string_append_printf(shape, " %d", (int)stage->values[i]);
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
    QlSupply supply = ql_document_project(ql_panel_document(card))->supply;
    g_autofree char *name = g_strdup_printf("%s%s%s", stage->ref, *stage->ref ? " · " : "",
                                            ql_supply_word(supply, ql_stage_kind_name(stage))),
                    *title = stage->bypassed ? g_strdup_printf(_("%s (bypassed)"), name)
                             : stage->locked ? g_strdup_printf(_("%s (locked)"), name)
                                             : g_strdup(name);
    GtkWidget *row = ql_card_add_title(card, title);
    if (ql_stage_has_twins(stage))
        ql_append(row, ql_icon_toggle("ql-link-symbolic", ql_supply_word(supply, N_("Keep L and N equal")),
                                      !stage->unlinked, ql_panel_edit(card, set_linked, 0)));
    ql_append(row, ql_icon_toggle("ql-bypass-symbolic", _("Bypass this stage"), stage->bypassed,
                                  ql_panel_edit(card, set_bypassed, 0)));

    g_autoptr(GMenuModel) menu = ql_stage_menu(stage->id, supply);
    gtk_menu_button_set_menu_model(
        GTK_MENU_BUTTON(ql_append(row, ql_menu_button("view-more-symbolic", _("Replace, move or remove")))),
        menu);
}

static void choose_geometry(QlProject *draft, guint id, int choice, int tag)
{
    if (choice > 0)
        ql_cable_set_geometry(ql_project_find_stage(draft, id), &ql_cable_presets[choice - 1]);
}

static void add_geometries(QlPanel *card)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    g_ptr_array_add(labels, (void *)_("Choose a geometry…"));
    for (const QlCableGeometry *preset = ql_cable_presets; preset->label; preset++)
        g_ptr_array_add(labels, (void *)_(preset->label));
    ql_panel_add(card, ql_drop_down(_("Geometry"), (const char *const *)labels->pdata, 0,
                                    ql_panel_edit(card, choose_geometry, 0)));
}

static void remove_curve(QlProject *draft, guint id, int choice, int tag)
{
    g_clear_pointer(&ql_project_find_stage(draft, id)->part, ql_part_unref);
}

static void add_stage_button(GtkWidget *row, GtkWidget *button, const char *action, const QlStage *stage)
{
    gtk_actionable_set_action_target(GTK_ACTIONABLE(ql_append(row, button)), "u", stage->id);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
}

/* The values that were read off it, or else its wiring or its range. */
static char *describe_data(const QlStage *stage)
{
    const QlPart *part = stage->part;
    g_autofree char *values = ql_traits_describe(part->traits), *ratings = ql_article_ratings(&stage->article);
    QlSpan span = ql_part_span(part);
    if (part->wiring_is_open)
        return g_strdup(_("Its wiring is a guess"));
    if (*values && stage->type != &ql_cm_choke_type)
        return g_strconcat(values, *ratings ? " · " : "", ratings, NULL);
    if (part->pins)
        return g_strjoinv(" ", part->pins);
    const QlPortMap *map = part->network ? &part->network->map : NULL;
    return map ? g_strdup_printf(_("L: port %d to %d · N: port %d to %d"), map->device[0] + 1,
                                 map->mains[0] + 1, map->device[1] + 1, map->mains[1] + 1)
               : g_strdup_printf("%s – %s", ql_hz(span.start_hz).text, ql_hz(span.stop_hz).text);
}

static void add_part(QlPanel *card, const QlStage *stage)
{
    const QlPart *part = stage->part;
    g_autofree char *name = ql_stage_summary(stage), *detail = describe_data(stage);
    GtkWidget *row = ql_panel_add(card, ql_file_row(name, detail));
    if (stage->type == &ql_cm_choke_type)
        ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this curve")),
                                   ql_panel_edit(card, remove_curve, 0)));
    else if (part->impedance || part->network)
        add_stage_button(
            row,
            ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", _("Fit"), "name", "Fit", "valign",
                                   GTK_ALIGN_CENTER, "tooltip-text", _("Fit an equivalent circuit"), NULL),
                      "small"),
            "win.fit-stage", stage);
    if (part->network || part->netlist)
        add_stage_button(row, ql_icon_button("document-edit-symbolic", _("Change the ports")), "win.edit-ports",
                         stage);
}

/* A CM choke has either its k or its leakage, and a curve stands for its core. */
static bool is_in_use(const QlProject *project, const QlStage *stage, int param)
{
    if (stage->type == &ql_part_type && param > 0) {
        QlPartPlace place = ql_stage_place(stage);
        return place < QL_PLACE_IN_BOTH &&
               param != ql_stage_param_index(stage->type, place == QL_PLACE_ACROSS ? "l_earth" : "bleeder");
    }
    if (stage->type != &ql_cm_choke_type)
        return true;
    if (param == QL_CHOKE_K || param == QL_CHOKE_LEAKAGE)
        return ql_stage_is_stated(stage, QL_CHOKE_K) == (param == QL_CHOKE_K);
    if (param == QL_CHOKE_CORE)
        return !stage->part && (project->basis == QL_BASIS_AS_BUILT || !ql_stage_is_stated(stage, QL_CHOKE_K));
    return !stage->part || (param > QL_CHOKE_L_N && param != QL_CHOKE_CORNER && param != QL_CHOKE_SLOPE);
}

static void add_core(QlPanel *card, const QlStage *choke)
{
    const QlParam *param = &choke->type->params[QL_CHOKE_CORE];
    GtkWidget *row = ql_panel_add(card, ql_row(6));
    ql_append(row, ql_styled(ql_styled(gtk_label_new(_(param->label)), "dim-label"), "caption"));
    gtk_widget_set_hexpand(ql_append(row, ql_card_choice(card, (QlKnob){choke->id, QL_CHOKE_CORE})), TRUE);
    add_stage_button(row, ql_icon_button("document-open-symbolic", _("Load its impedance curve")),
                     "win.measure-stage", choke);
}

static void add_sliders(QlPanel *card, const QlProject *project, const QlStage *stage, bool parasitic)
{
    const QlStageType *type = stage->type;
    int shown[QL_MAX_PARAMS], count = 0;
    for (int i = 0; i < type->param_count; i++)
        if (type->params[i].parasitic == parasitic && is_in_use(project, stage, i) &&
            !(type == &ql_cm_choke_type && i == QL_CHOKE_CORE) &&
            (stage->unlinked || i == 0 || !type->params[i - 1].linked_label))
            shown[count++] = i;

    int reach = parasitic ? coupling_reach(project, stage) : 0;
    GtkWidget *box =
        parasitic && count + reach > 0 ? ql_panel_add_fold(card, _("Parasitics")) : GTK_WIDGET(card);
    for (int i = 0; i < count; i++) {
        const QlParam *param = &type->params[shown[i]];
        const char *label = param->linked_label && !stage->unlinked ? _(param->linked_label) : _(param->label);
        if (param->choices)
            ql_card_add_value(card, box, (QlKnob){stage->id, shown[i]});
        else
            ql_append(box, ql_slider_new(ql_panel_document(card), (QlKnob){stage->id, shown[i]}, label,
                                         parasitic || count > 1 || stage->part));
    }
    if (reach > 0)
        ql_append(box, ql_styled(ql_label(_("Magnetic coupling")), "caption-heading"));
    for (int i = 0; i < reach; i++)
        ql_card_add_value(card, box, (QlKnob){stage->id, QL_MAX_PARAMS + i});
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
    else if (stage->article.number)
        ql_panel_add(card, ql_hint(stage->article.number));
    add_sliders(card, project, stage, false);
    if (stage->type == &ql_cm_choke_type && is_in_use(project, stage, QL_CHOKE_CORE))
        add_core(card, stage);
    if (stage->type == &ql_cable_type)
        add_geometries(card);
    add_sliders(card, project, stage, true);
}

const QlPanelKind ql_stage_card = {describe, build};

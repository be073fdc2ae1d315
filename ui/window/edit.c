/* Undo, the pin, and what can be done with a stage. */
#include "ui/pages/pages.h"
#include "ui/window/private.h"

static void on_step(GSimpleAction *action, GVariant *parameter, void *window)
{
    ql_document_step(ql_window_of(window)->document,
                     strcmp(g_action_get_name(G_ACTION(action)), "undo") == 0 ? -1 : 1);
}

static void on_pin(GSimpleAction *action, GVariant *state, void *window)
{
    ql_document_set_pinned(ql_window_of(window)->document, g_variant_get_boolean(state));
}

static void on_add_stage(GSimpleAction *action, GVariant *key, void *window)
{
    const QlStageType *type = ql_stage_type_find(g_variant_get_string(key, NULL));
    QlDocument *document = ql_window_of(window)->document;
    if (type && ql_stage_type_is_lumped(type))
        ql_document_insert_stage(document,
                                 (QlStage[]){ql_document_project(document)->basis == QL_BASIS_AS_BUILT
                                                 ? ql_stage_rated(type)
                                                 : ql_stage_initial(type)},
                                 true);
    else if (type == &ql_measured_type)
        g_action_group_activate_action(window, "import-as", g_variant_new_int32(QL_ROLE_FILTER));
    else if (type)
        ql_extraction_view_choose(ql_stack_show(GTK_STACK(ql_window_of(window)->pages), "filter/files"),
                                  ql_extractor_find(type->key), NULL);
}

static void on_fit_stage(GSimpleAction *action, GVariant *id, void *window)
{
    const QlStage *stage =
        ql_project_find_stage(ql_document_project(ql_window_of(window)->document), g_variant_get_uint32(id));
    if (stage && stage->part)
        ql_extraction_view_choose(ql_stack_show(GTK_STACK(ql_window_of(window)->pages), "filter/files"),
                                  &ql_fit_method, ql_inputs_to_fit(stage));
}

static void on_replace_stage(GSimpleAction *action, GVariant *id, void *window)
{
    ql_parts_view_replace(ql_stack_show(GTK_STACK(ql_window_of(window)->pages), "design/parts"),
                          g_variant_get_uint32(id));
}

static void on_stage_action(GSimpleAction *action, GVariant *id, void *window)
{
    QlDocument *document = ql_window_of(window)->document;
    const GArray *filter = ql_project_list_of(ql_document_project(document), g_variant_get_uint32(id));
    if (!filter)
        return;
    const char *name = g_action_get_name(G_ACTION(action));
    int index = ql_stages_find(filter, g_variant_get_uint32(id));
    int target = index + (strcmp(name, "move-stage-right") == 0) - (strcmp(name, "move-stage-left") == 0);
    if (index < 0 || target < 0 || target >= (int)filter->len)
        return;
    if (strcmp(name, "duplicate-stage") == 0) {
        ql_document_select(document, g_variant_get_uint32(id));
        ql_document_insert_stage(document, ql_stage_at(filter, index), false);
        return;
    }
    QlProject *draft = ql_document_draft(document);
    GArray *list = ql_project_list_of(draft, g_variant_get_uint32(id));
    if (target != index)
        ql_stages_move(list, (guint)index, (guint)target);
    else if (strcmp(name, "bypass-stage") == 0)
        ql_stage_at(list, index)->bypassed ^= true;
    else if (strcmp(name, "lock-stage") == 0)
        ql_stage_at(list, index)->locked ^= true;
    else
        g_array_remove_index(list, (guint)index);
    ql_document_commit(document, draft);
}

static void update_actions(QlWindow *self)
{
    GActionMap *map = G_ACTION_MAP(self);
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(map, "undo")),
                                ql_document_can_step(self->document, -1));
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(map, "redo")),
                                ql_document_can_step(self->document, 1));
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(map, "pin")),
                              g_variant_new_boolean(ql_document_pinned(self->document) != NULL));
}

static void list_stage_types(GtkMenuButton *button, void *window)
{
    QlSupply supply = ql_document_project(ql_window_of(window)->document)->supply;
    const char *const titles[QL_GROUP_COUNT] = {NULL, _("More Parts"), _("Cancellation"), _("Wiring"),
                                                _("From Files")};
    g_autoptr(GMenu) menu = g_menu_new();
    for (QlStageGroup group = 0; group < QL_GROUP_COUNT; group++) {
        g_autoptr(GMenu) items = group == QL_GROUP_BASIC ? g_object_ref(menu) : g_menu_new();
        for (int i = 0; ql_stage_types[i]; i++) {
            const QlStageType *type = ql_stage_types[i];
            g_autofree char *label = g_strconcat(ql_supply_word(supply, type->label),
                                                 ql_stage_type_is_lumped(type) ? "" : "…", NULL),
                            *action = g_strconcat("win.add-stage::", type->key, NULL);
            if (type->group == group && ql_supply_offers(supply, &(QlStage){.type = type}))
                g_menu_append(items, label, action);
        }
        if (group != QL_GROUP_BASIC)
            g_menu_append_submenu(menu, titles[group], G_MENU_MODEL(items));
    }
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

void ql_window_add_edit_actions(QlWindow *self)
{
    static const GActionEntry entries[] = {
        {"undo", on_step},
        {"redo", on_step},
        {"pin", NULL, NULL, "false", on_pin},
        {"add-stage", on_add_stage, "s"},
        {"move-stage-left", on_stage_action, "u"},
        {"move-stage-right", on_stage_action, "u"},
        {"bypass-stage", on_stage_action, "u"},
        {"duplicate-stage", on_stage_action, "u"},
        {"remove-stage", on_stage_action, "u"},
        {"lock-stage", on_stage_action, "u"},
        {"fit-stage", on_fit_stage, "u"},
        {"replace-stage", on_replace_stage, "u"},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    g_signal_connect_swapped(self->document, "changed", G_CALLBACK(update_actions), self);
    g_signal_connect_swapped(self->document, "analysed", G_CALLBACK(update_actions), self);
    update_actions(self);
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(self->add_button), list_stage_types, self, NULL);
}

#include "ui/pages/outlet_form.h"

#include "core/io/parts/part_file.h"
#include "core/io/text.h"
#include "ui/files/dialogs.h"
#include "ui/sidebar/cards.h"

enum {
    BRANCH,
    LOAD,
    NOISY_DEVICE,
    DEVICE_COPY
};

QlTerminal *ql_new_branch(void)
{
    QlTerminal *branch = ql_terminal_new(QL_TERMINAL_NETWORK);
    QlStage cable = ql_stage_initial(&ql_cable_type);
    ql_cable_set_geometry(&cable, ql_cable_presets);
    g_array_append_val(branch->stages, cable);
    return branch;
}

static QlTerminal *new_load(bool noisy)
{
    static const double lamp[] = {0, 0, 10e-12, 0, 0, 10e-12, 880, 2e-6, 0};
    QlTerminal *load = ql_terminal_new(QL_TERMINAL_PI);
    memcpy(load->values, noisy ? ql_presets->values : lamp, sizeof lamp);
    memset(load->open, 0, sizeof load->open);
    load->has_source[0] = load->has_source[1] = noisy;
    load->values[QL_VALUE_L_DBUV] = load->values[QL_VALUE_N_DBUV] = 60;
    return load;
}

static void add_end(QlProject *draft, guint id, int choice, int kind)
{
    QlTerminal *end = kind == BRANCH        ? ql_new_branch()
                      : kind == DEVICE_COPY ? ql_terminal_copy(draft->device)
                                            : new_load(kind == NOISY_DEVICE);
    g_ptr_array_add(ql_project_find_terminal(draft, id)->ends, end);
}

static void add_stage(QlProject *draft, guint id, int choice, int is_breaker)
{
    QlStage stage = ql_stage_initial(is_breaker ? &ql_breaker_type : &ql_cable_type);
    g_array_append_val(ql_project_find_terminal(draft, id)->stages, stage);
}

static void remove_outlet(QlProject *draft, guint id, int choice, int tag)
{
    g_ptr_array_remove(ql_project_parent_of(draft, id)->ends, ql_project_find_terminal(draft, id));
}

static void on_file_chosen(GtkWidget *panel, GListModel *files, int ports)
{
    QlDocument *document = ql_panel_document(QL_PANEL(panel));
    g_autoptr(GFile) location = g_list_model_get_item(files, 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(QlFile) file = ql_file_load(location, &error);
    QlPortMap map = {{0, 1}, {2, 3}};
    g_autoptr(QlPart) part = !file        ? NULL
                             : ports == 4 ? ql_part_read_four_port(file, map, &error)
                                          : ql_part_read_two_port(file, &error);
    g_autoptr(QlProject) draft = ql_document_draft(document);
    QlTerminal *outlet = ql_project_find_terminal(draft, ql_panel_id(QL_PANEL(panel)));
    if (!part)
        ql_show_error(panel, _("The file could not be read"), error);
    if (!part || !outlet)
        return;
    if (ports == 2) {
        ql_terminal_set_two_port(outlet, part);
    } else {
        ql_port_map_propose(part->network->network, &map);
        g_array_append_vals(
            outlet->stages,
            &(QlStage){&ql_measured_type, .part = ql_part_from_network(file, part->network->network, map)}, 1);
    }
    ql_document_commit(document, g_steal_pointer(&draft));
}

static void ask_for_file(int choice, void *panel, int ports)
{
    ql_ask_for_files(panel,
                     (QlFileQuestion){ports == 4 ? _("Measured four-port") : _("Two-port of the device")},
                     on_file_chosen, ports);
}

static void rename_outlet(GtkEditable *entry, QlPanel *panel)
{
    QlProject *draft = ql_document_draft(ql_panel_document(panel));
    QlTerminal *outlet = ql_project_find_terminal(draft, ql_panel_id(panel));
    g_free(outlet->name);
    outlet->name = *gtk_editable_get_text(entry) ? g_strdup(gtk_editable_get_text(entry)) : NULL;
    ql_document_commit(ql_panel_document(panel), draft);
}

static void add_button(GtkWidget *row, const char *label, QlReaction reaction)
{
    ql_append(row, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", label, "name", label, "hexpand",
                                                      TRUE, NULL),
                                         "small"),
                               reaction));
}

static void build_junction(QlPanel *panel, const QlProject *project, const QlTerminal *junction)
{
    GtkWidget *ends = ql_column(4), *first = ql_append(ends, ql_row(4)), *second = ql_append(ends, ql_row(4)),
              *stages = ql_row(4);
    add_button(first, _("Branch"), ql_panel_edit(panel, add_end, BRANCH));
    add_button(first, _("Load"), ql_panel_edit(panel, add_end, LOAD));
    add_button(second, _("Noisy device"), ql_panel_edit(panel, add_end, NOISY_DEVICE));
    if (project->device->kind != QL_TERMINAL_CONVERTER)
        add_button(second, _("Same device"), ql_panel_edit(panel, add_end, DEVICE_COPY));
    ql_panel_add(panel, ql_captioned(_("Connect here"), ends));
    add_button(stages, _("Cable"), ql_panel_edit(panel, add_stage, false));
    add_button(stages, _("Breaker"), ql_panel_edit(panel, add_stage, true));
    add_button(stages, _("File…"), (QlReaction){ask_for_file, panel, 4});
    ql_panel_add(panel, ql_captioned(_("Add on the way here"), stages));
    for (guint i = 0; i < junction->stages->len; i++)
        ql_panel_add(panel, ql_styled(ql_panel_new(ql_panel_document(panel), &ql_stage_card,
                                                   ql_stage_at(junction->stages, i)->id),
                                      "card"));
}

static void build(QlPanel *panel, const QlProject *project, guint id)
{
    const QlTerminal *outlet = ql_project_find_terminal(project, id);
    GtkWidget *row = ql_panel_add(panel, ql_row(4));
    GtkWidget *name =
        ql_append(row, g_object_new(GTK_TYPE_ENTRY, "text", outlet->name ? outlet->name : "",
                                    "placeholder-text", _("Name"), "hexpand", TRUE, "name", "name", NULL));
    ql_set_accessible_name(name, _("Name"));
    g_signal_connect(name, "activate", G_CALLBACK(rename_outlet), panel);
    if (outlet != project->mains)
        ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove")),
                                   ql_panel_edit(panel, remove_outlet, 0)));
    if (outlet->kind == QL_TERMINAL_NETWORK) {
        build_junction(panel, project, outlet);
    } else if (outlet->kind != QL_TERMINAL_LISN) {
        GtkWidget *file =
            ql_panel_add(panel, ql_file_row(outlet->two_port ? outlet->two_port->file->name : _("Known values"),
                                            _("Impedance")));
        ql_append(file, ql_on_click(ql_icon_button("document-open-symbolic", _("Two-port of the device")),
                                    (QlReaction){ask_for_file, panel, 2}));
        ql_card_add_pi_network(panel, outlet);
    }
}

static void describe(GString *shape, const QlProject *project, guint id)
{
    const QlTerminal *outlet = ql_project_find_terminal(project, id);
    ql_describe_terminal(shape, project, id);
    g_string_append_printf(shape, " %d %s", project->device->kind, outlet->name ? outlet->name : "");
    for (guint i = 0; i < outlet->stages->len; i++)
        g_string_append_printf(shape, " %u", ql_stage_at(outlet->stages, i)->id);
}

const QlPanelKind ql_outlet_form = {describe, build};

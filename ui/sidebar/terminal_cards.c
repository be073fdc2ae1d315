#include "core/model/converter.h"
#include "core/model/review.h"
#include "ui/plot/schematic/schematic.h"
#include "ui/sidebar/cards.h"
#include "ui/sidebar/scan_list.h"
#include "ui/widgets/slider.h"

/* Translated labels, and after them `other` if it is not NULL. */
static GPtrArray *lisn_labels(const char *other)
{
    GPtrArray *labels = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const QlLisn *lisn = ql_lisns; lisn->key; lisn++)
        g_ptr_array_add(labels, (void *)_(lisn->label));
    if (other)
        g_ptr_array_add(labels, (void *)other);
    return labels;
}

static void choose_lisn(QlProject *draft, guint id, int choice, int is_measured_on)
{
    QlTerminal **slot = is_measured_on ? &draft->device->measured_on : &draft->mains;
    QlTerminal *chosen = ql_terminal_new(ql_lisns[choice].key ? QL_TERMINAL_LISN : QL_TERMINAL_PI);

    chosen->lisn = ql_lisns[choice].key ? &ql_lisns[choice] : ql_lisns;
    for (size_t place = QL_BRANCH_L; place <= QL_BRANCH_N; place++) {
        chosen->open[place] = false;
        chosen->values[place * QL_VALUES_PER_BRANCH] = QL_REFERENCE_OHM;
    }
    ql_terminal_replace(slot, chosen);
}

static GtkWidget *lisn_drop_down(QlPanel *card, const char *name, const QlTerminal *terminal,
                                 bool is_measured_on)
{
    bool is_lisn = terminal->kind == QL_TERMINAL_LISN;
    g_autofree char *summary = is_lisn ? NULL : ql_terminal_summary(terminal);
    g_autoptr(GPtrArray) labels = lisn_labels(summary ? summary : is_measured_on ? NULL : _("Pi network"));
    return ql_drop_down(name, (const char *const *)labels->pdata,
                        is_lisn ? (int)(terminal->lisn - ql_lisns) : (int)labels->len - 1,
                        ql_panel_edit(card, choose_lisn, is_measured_on));
}

static void choose_preset(QlProject *draft, guint id, int choice, int tag)
{
    QlTerminal *device = ql_project_find_terminal(draft, id);
    if (ql_presets[choice].key)
        ql_terminal_apply_preset(device, &ql_presets[choice]);
    else
        device->preset = NULL;
}

static void add_impedance_choice(QlPanel *card, const QlTerminal *device)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    for (const QlPreset *preset = ql_presets; preset->key; preset++)
        g_ptr_array_add(labels, g_strdup_printf(_("%s (assumed)"), _(preset->label)));
    g_ptr_array_add(labels, g_strdup(device->two_port ? device->two_port->file->name : _("Known values")));

    GtkWidget *row = ql_row(4);
    int chosen = device->preset ? (int)(device->preset - ql_presets) : (int)labels->len - 1;
    gtk_widget_set_hexpand(ql_append(row, ql_drop_down(_("Impedance"), (const char *const *)labels->pdata,
                                                       chosen, ql_panel_edit(card, choose_preset, 0))),
                           TRUE);
    ql_append(row, ql_import_button("document-open-symbolic", _("Load the device's impedance"),
                                    QL_ROLE_DEVICE_TWO_PORT));
    ql_panel_add(card, ql_captioned(_("Impedance"), row));
}

static void choose_dominant(QlProject *draft, guint id, int choice, int tag)
{
    draft->device->dominant = choice == 0 ? QL_LINE_UNSTATED : (QlLine)(QL_LINE_CM + choice - 1);
}

static void add_scan_choices(QlPanel *card, const QlTerminal *device)
{
    ql_panel_add(card, ql_captioned(_("Measured on"),
                                    lisn_drop_down(card, _("Measured on"), device->measured_on, true)));
    if (!ql_emissions_leave_mode_open(device->emissions))
        return;

    int chosen = device->dominant == QL_LINE_UNSTATED ? 0 : 1 + (int)(device->dominant - QL_LINE_CM);
    ql_panel_add(card, ql_captioned(_("The noise is"),
                                    ql_drop_down(_("The noise is"),
                                                 (const char *[]){_("Of unknown mode"), _("Mostly CM"),
                                                                  _("Mostly DM"), NULL},
                                                 chosen, ql_panel_edit(card, choose_dominant, 0))));
    if (chosen)
        ql_panel_add(card, ql_slider_new(ql_panel_document(card), (QlKnob){device->id, QL_VALUE_DOMINANCE_DB},
                                         _(ql_terminal_params[QL_VALUE_DOMINANCE_DB].label), true));
}

/* The device, or one state's description of it, becomes `terminal`. */
static void replace(QlProject *draft, guint id, QlTerminal *terminal)
{
    if (id == draft->device->id) {
        ql_project_replace_device(draft, terminal);
        return;
    }
    guint index = 0;
    g_ptr_array_find(draft->states, ql_project_find_terminal(draft, id), &index);
    terminal->name = g_strdup(((QlTerminal *)draft->states->pdata[index])->name);
    ql_terminal_replace((QlTerminal **)&draft->states->pdata[index], terminal);
}

static void choose_topology(QlProject *draft, guint id, int topology, int tag)
{
    replace(draft, id, ql_converter_new((QlTopology)topology));
}

static void add_converter(QlPanel *card, const QlTerminal *device)
{
    const QlParam *topology = &ql_terminal_params[QL_VALUE_TOPOLOGY];
    g_autofree const char **labels = ql_param_choices(topology, true);
    ql_panel_add(card, ql_drop_down(_(topology->label), labels, (int)device->values[QL_VALUE_TOPOLOGY],
                                    ql_panel_edit(card, choose_topology, 0)));
    GtkWidget *box = GTK_WIDGET(card);
    for (int i = QL_VALUE_SWITCHING_HZ; i < QL_TERMINAL_VALUES; i++) {
        box = ql_terminal_params[i].parasitic && box == GTK_WIDGET(card)
                  ? ql_panel_add_fold(card, _("Parasitics"))
                  : box;
        if (ql_converter_uses(device, i))
            ql_card_add_value(card, box, (QlKnob){device->id, i});
    }
}

static void set_knows_own(QlProject *draft, guint id, int knows, int which)
{
    QlTerminal *device = ql_project_find_terminal(draft, id);
    device->knows_own[which] = knows;
    device->values[QL_VALUE_OWN_Y_F + which] = 0;
}

static void add_own_capacitors(QlPanel *card, const QlTerminal *device)
{
    GtkWidget *fold = ql_panel_add_fold(card, _("Its own capacitors"));
    for (int which = 0; which < 2; which++) {
        ql_append(fold,
                  ql_check(ql_document_word(ql_panel_document(card), which ? N_("I know its X capacitance")
                                                                           : N_("I know its Y capacitance")),
                           device->knows_own[which], ql_panel_edit(card, set_knows_own, which)));
        if (device->knows_own[which])
            ql_card_add_value(card, fold, (QlKnob){device->id, QL_VALUE_OWN_Y_F + which});
    }
}

static void add_circuit(QlPanel *card, const QlTerminal *device)
{
    if (device->kind == QL_TERMINAL_CONVERTER)
        add_converter(card, device);
    if (device->kind != QL_TERMINAL_PI && device->kind != QL_TERMINAL_MEASURED)
        return;
    add_impedance_choice(card, device);
    if (device->preset)
        add_own_capacitors(card, device);
    /* As built, a preset is a whole family, and its branches mean little. */
    if (!device->preset || ql_document_project(ql_panel_document(card))->basis == QL_BASIS_AS_DRAWN)
        ql_card_add_pi_network(card, device);
}

static void add_state(QlProject *draft, guint id, int choice, int tag)
{
    for (guint number = 2, before = draft->states->len; draft->states->len == before; number++) {
        g_autofree char *name = g_strdup_printf(_("State %u"), number);
        ql_project_describe_state(draft, name);
    }
}

static void describe_device(GString *shape, const QlProject *project, guint id)
{
    ql_describe_terminal(shape, project, id);
    ql_scan_list_describe(shape, project, id);
}

static void build_device(QlPanel *card, const QlProject *project, guint id)
{
    const QlTerminal *device = project->device;
    GtkWidget *row = ql_card_add_title(card, _("Device"));
    if (device->kind == QL_TERMINAL_CONVERTER)
        ql_append(row, ql_on_click(ql_icon_button("list-add-symbolic", _("Add another operating state")),
                                   ql_panel_edit(card, add_state, 0)));
    ql_append(row, ql_styled(ql_import_button(NULL, _("Add Scans…"), QL_ROLE_SCAN), "small"));
    ql_scan_list_add(card, project);
    if (device->emissions && device->kind != QL_TERMINAL_CONVERTER)
        add_scan_choices(card, device);
    add_circuit(card, device);
}

const QlPanelKind ql_device_card = {.describe = describe_device, .build = build_device};

static void remove_state(QlProject *draft, guint id, int choice, int tag)
{
    g_ptr_array_remove(draft->states, ql_project_find_terminal(draft, id));
}

static void set_modelled(QlProject *draft, guint id, int is_modelled, int tag)
{
    QlTerminal *terminal =
        is_modelled ? ql_converter_new(QL_TOPOLOGY_FLYBACK) : ql_terminal_new(QL_TERMINAL_MEASURED);
    if (!is_modelled)
        ql_terminal_apply_preset(terminal, ql_presets);
    replace(draft, id, terminal);
}

static void build_state(QlPanel *card, const QlProject *project, guint id)
{
    const QlTerminal *state = ql_project_find_terminal(project, id);
    g_autofree char *title = g_strdup_printf(_("Device in “%s”"), state->name);
    ql_append(ql_card_add_title(card, title),
              ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this description")),
                          ql_panel_edit(card, remove_state, 0)));
    ql_panel_add(card, ql_check(_("A converter model gives its noise"), state->kind == QL_TERMINAL_CONVERTER,
                                ql_panel_edit(card, set_modelled, 0)));
    add_circuit(card, state);
}

const QlPanelKind ql_state_card = {.describe = ql_describe_terminal, .build = build_state};

static void choose_limit(QlProject *draft, guint id, int choice, int tag)
{
    g_autoptr(QlLimit) limit =
        (size_t)choice < ql_limit_count() ? ql_limit_find(ql_limit_key_at((size_t)choice), NULL) : NULL;
    if (limit)
        ql_project_set_limit(draft, limit);
}

static void add_limit_choice(QlPanel *card, const QlLimit *limit)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    size_t chosen = ql_limit_count();
    for (size_t i = 0; i < ql_limit_count(); i++) {
        g_ptr_array_add(labels, (void *)ql_limit_title_at(i));
        chosen = limit && limit->key == ql_limit_key_at(i) ? i : chosen;
    }
    if (chosen == ql_limit_count())
        g_ptr_array_add(labels, limit ? limit->title : (void *)_("None"));

    GtkWidget *row = ql_row(4);
    gtk_widget_set_hexpand(ql_append(row, ql_drop_down(_("Limit"), (const char *const *)labels->pdata,
                                                       (int)chosen, ql_panel_edit(card, choose_limit, 0))),
                           TRUE);
    ql_append(row, ql_import_button("document-open-symbolic", _("Load your own limit line"), QL_ROLE_LIMIT));
    ql_panel_add(card, ql_captioned(_("Limit"), row));
}

static void follow_limit(QlProject *draft, guint id, int choice, int tag)
{
    ql_project_set_sweep(draft, QL_SWEEP_FROM_DATA, NULL);
}

static void choose_build(QlProject *draft, guint id, int build, int tag)
{
    ql_project_move_filter(draft, (QlBuild)build);
}

static void choose_supply(QlProject *draft, guint id, int supply, int tag)
{
    ql_project_change_supply(draft, (QlSupply)supply);
}

static void describe_mains(GString *shape, const QlProject *project, guint id)
{
    ql_describe_terminal(shape, project, id);
    g_string_append_printf(shape, " %p %p %d", (void *)project->limit, (void *)project->sweep, project->build);
}

static void build_mains(QlPanel *card, const QlProject *project, guint id)
{
    const char *mains = ql_supply_word(project->supply, N_("Mains")), *supplies[QL_SUPPLY_COUNT + 1] = {0};
    for (int i = 0; i < QL_SUPPLY_COUNT; i++)
        supplies[i] = _(ql_supplies[i].label);
    ql_card_add_title(card, ql_supply_word(project->supply, N_("Mains and limit")));
    ql_panel_add(card, ql_captioned(_("The product runs on"),
                                    ql_drop_down(_("The product runs on"), supplies, (int)project->supply,
                                                 ql_panel_edit(card, choose_supply, 0))));
    GtkWidget *row = ql_row(4);
    gtk_widget_set_hexpand(ql_append(row, lisn_drop_down(card, mains, project->mains, false)), TRUE);
    ql_append(row, ql_import_button("document-open-symbolic",
                                    ql_supply_word(project->supply, N_("Load the impedance of the mains")),
                                    QL_ROLE_MAINS_TWO_PORT));
    ql_panel_add(card, ql_captioned(mains, row));
    if (project->mains->kind == QL_TERMINAL_PI || project->mains->kind == QL_TERMINAL_MEASURED)
        ql_card_add_pi_network(card, project->mains);
    if (project->mains->kind == QL_TERMINAL_NETWORK)
        ql_panel_add(card, ql_action_button(_("Edit the Wiring"), "win.view", "mains/wiring"));
    add_limit_choice(card, project->limit);
    g_autofree char *misfit = ql_project_lisn_warning(project);
    if (misfit)
        ql_panel_add(card, ql_styled(ql_styled(ql_paragraph(misfit), "caption"), "error"));
    if (project->basis == QL_BASIS_AS_BUILT)
        ql_panel_add(
            card,
            ql_captioned(
                _("The filter sits"),
                ql_drop_down(_("The filter sits"),
                             (const char *[]){
                                 _("On the product's board"),
                                 ql_supply_word(project->supply, N_("In a shielded box at the inlet")), NULL},
                             (int)project->build, ql_panel_edit(card, choose_build, 0))));

    if (project->sweep) {
        QlSpan span = ql_grid_span(project->sweep);
        g_autofree char *range =
            g_strdup_printf("%s – %s", ql_hz(span.start_hz).text, ql_hz(span.stop_hz).text);
        ql_append(ql_panel_add(card, ql_file_row(range, _("The project's own frequency range"))),
                  ql_on_click(ql_icon_button("edit-clear-symbolic", _("Follow the data and the limit instead")),
                              ql_panel_edit(card, follow_limit, 0)));
    }
}

const QlPanelKind ql_mains_card = {describe_mains, build_mains};

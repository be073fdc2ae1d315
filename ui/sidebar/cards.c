#include "ui/sidebar/cards.h"

#include "ui/widgets/slider.h"

GtkWidget *ql_card_add_title(QlPanel *card, const char *title)
{
    GtkWidget *row = ql_panel_add(card, ql_row(0));
    ql_append(row, ql_styled(ql_label(title), "heading"));
    return row;
}

static void set_choice(QlProject *draft, guint id, int choice, int param)
{
    ql_project_set_knob(draft, (QlKnob){id, param}, choice);
}

GtkWidget *ql_card_choice(QlPanel *card, QlKnob knob)
{
    const QlProject *project = ql_document_project(ql_panel_document(card));
    const QlParam *param = ql_project_knob_param(project, knob);
    g_return_val_if_fail(param && param->choices, NULL);
    g_autofree const char **labels = ql_param_choices(param, true);
    return ql_drop_down(_(param->label), labels, (int)ql_project_knob_value(project, knob),
                        ql_panel_edit(card, set_choice, knob.param));
}

void ql_card_add_value(QlPanel *card, GtkWidget *box, QlKnob knob)
{
    const QlParam *param = ql_project_knob_param(ql_document_project(ql_panel_document(card)), knob);
    ql_append(box, param->choices ? ql_captioned(_(param->label), ql_card_choice(card, knob))
                                  : ql_slider_new(ql_panel_document(card), knob, _(param->label), true));
}

GtkWidget *ql_action_button(const char *label, const char *action, const char *target)
{
    GtkWidget *button = ql_styled(
        g_object_new(GTK_TYPE_BUTTON, "label", label, "name", label, "valign", GTK_ALIGN_CENTER, NULL),
        "small");
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", target);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
    return button;
}

GtkWidget *ql_import_button(const char *icon, const char *label, QlRole role)
{
    GtkWidget *button =
        icon ? ql_icon_button(icon, label) : g_object_new(GTK_TYPE_BUTTON, "label", label, "name", label, NULL);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "i", (int)role);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.import-as");
    return button;
}

GtkWidget *ql_file_row(const char *name, const char *detail)
{
    GtkWidget *row = ql_styled(ql_row(0), "file"), *text = ql_append(row, ql_column(0));
    g_object_set(ql_append(text, ql_label(name)), "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "tooltip-text", name,
                 NULL);
    gtk_widget_set_tooltip_text(ql_append(text, ql_styled(ql_styled(ql_label(detail), "dim-label"), "caption")),
                                detail);
    return row;
}

void ql_describe_terminal(GString *shape, const QlProject *project, guint id)
{
    const QlTerminal *t = ql_project_find_terminal(project, id);
    if (!t)
        return;
    g_string_append_printf(shape, "%d %p %p %p %p %d %d%d", t->kind, (void *)t->lisn, (void *)t->two_port,
                           (void *)t->preset, (void *)t->survey, t->dominant, t->has_source[0],
                           t->has_source[1]);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        g_string_append_printf(shape, " %d %p", t->open[i], (void *)t->branch_parts[i]);
    g_string_append_printf(shape, " %d %d%d %d", (int)t->values[QL_VALUE_TOPOLOGY], t->knows_own[0],
                           t->knows_own[1], project->basis);
    if (t->measured_on)
        ql_describe_terminal(shape, project, t->measured_on->id);
}

static void set_branch_connected(QlProject *draft, guint id, int connected, int place)
{
    QlTerminal *terminal = ql_project_find_terminal(draft, id);
    double *values = terminal->values + (size_t)place * QL_VALUES_PER_BRANCH;
    terminal->open[place] = !connected;
    g_clear_pointer(&terminal->branch_parts[place], ql_part_unref);
    if (connected && values[0] + values[1] + values[2] == 0)
        values[0] = QL_REFERENCE_OHM;
}

static void set_source(QlProject *draft, guint id, int present, int side)
{
    ql_project_find_terminal(draft, id)->has_source[side] = present;
}

static void add_sliders(QlPanel *card, GtkWidget *box, guint id, int first, int count)
{
    for (int param = first; param < first + count; param++)
        ql_card_add_value(card, box, (QlKnob){id, param});
}

void ql_card_add_pi_network(QlPanel *card, const QlTerminal *terminal)
{
    const char *const places[] = {N_("L to earth"), N_("N to earth"), N_("L to N")};
    for (int place = 0; !terminal->two_port && place < QL_BRANCH_COUNT; place++) {
        const char *name = ql_document_word(ql_panel_document(card), places[place]);
        const QlPart *part = terminal->branch_parts[place];
        if (part) {
            GtkWidget *row = ql_panel_add(card, ql_file_row(part->file->name, name));
            ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this branch")),
                                       ql_panel_edit(card, set_branch_connected, place)));
            continue;
        }
        GtkWidget *fold = ql_panel_add_fold(card, name);
        ql_append(fold, ql_check(_("Connected: R, L and C in series"), !terminal->open[place],
                                 ql_panel_edit(card, set_branch_connected, place)));
        if (!terminal->open[place])
            add_sliders(card, fold, terminal->id, place * QL_VALUES_PER_BRANCH, QL_VALUES_PER_BRANCH);
    }
    if (terminal->kind != QL_TERMINAL_PI)
        return;

    GtkWidget *fold = ql_panel_add_fold(card, _("Noise sources"));
    for (int side = 0; side < 2; side++) {
        ql_append(fold, ql_check(ql_document_word(ql_panel_document(card),
                                                  side ? N_("Source on N") : N_("Source on L")),
                                 terminal->has_source[side], ql_panel_edit(card, set_source, side)));
        if (terminal->has_source[side])
            add_sliders(card, fold, terminal->id, QL_VALUE_L_DBUV + 2 * side, 2);
    }
}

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

void ql_card_add_value(QlPanel *card, GtkWidget *box, QlKnob knob)
{
    const QlProject *project = ql_document_project(ql_panel_document(card));
    const QlParam *param = ql_project_knob_param(project, knob);
    g_autofree const char **labels = param->choices ? ql_param_choices(param, true) : NULL;
    ql_append(box,
              labels ? ql_captioned(_(param->label), ql_drop_down(_(param->label), labels,
                                                                  (int)ql_project_knob_value(project, knob),
                                                                  ql_panel_edit(card, set_choice, knob.param)))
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

static char *describe_scan(const QlScan *scan)
{
    g_autoptr(GPtrArray) words = ql_notes_new();
    if (scan->recipe->noise_floor)
        ql_note(words, "%s", _("noise floor"));
    for (guint i = 0; i < scan->traces->len; i++)
        ql_note(words, "%s", ql_line_name(((const QlTrace *)scan->traces->pdata[i])->line));
    for (guint i = 0; i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        if (trace->detector != QL_DETECTOR_UNSTATED)
            ql_note(words, "%s", ql_detector_abbreviation(trace->detector));
    }
    ql_note(words, "%s",
            ((const QlTrace *)scan->traces->pdata[0])->degrees ||
                    (scan->capture && scan->capture->channels == 2)
                ? _("with phase")
                : _("no phase"));
    if (scan->recipe->corrections->len > 0 || scan->recipe->offset_db != 0)
        ql_note(words, "%s", _("corrected"));
    g_ptr_array_add(words, NULL);
    return g_strjoinv(" · ", (GStrv)words->pdata);
}

void ql_card_add_scans(QlPanel *card, const GPtrArray *scans, bool of_device, QlEdit remove)
{
    for (guint i = 0; i < scans->len; i++) {
        const QlScan *scan = scans->pdata[i];
        g_autofree char *detail = describe_scan(scan);
        GtkWidget *row = ql_panel_add(card, ql_file_row(scan->recipe->file->name, detail));
        GtkWidget *edit =
            ql_append(row, ql_icon_button("document-edit-symbolic", _("Change how this file is read")));
        gtk_actionable_set_action_target(GTK_ACTIONABLE(edit), "(bu)", of_device, i);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(edit), "win.edit-scan");
        if (!of_device || scans->len > 1)
            ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this scan")),
                                       ql_panel_edit(card, remove, (int)i)));
    }
}

void ql_describe_terminal(GString *shape, const QlProject *project, guint id)
{
    const QlTerminal *t = ql_project_find_terminal(project, id);
    if (!t)
        return;
    g_string_append_printf(shape, "%d %p %p %p %p %d %d%d", t->kind, (void *)t->lisn, (void *)t->two_port,
                           (void *)t->preset, (void *)t->emissions, t->dominant, t->has_source[0],
                           t->has_source[1]);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        g_string_append_printf(shape, " %d %p", t->open[i], (void *)t->branch_parts[i]);
    g_string_append_printf(shape, " %d", (int)t->values[QL_VALUE_TOPOLOGY]);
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
    const char *const places[] = {_("L to earth"), _("N to earth"), _("L to N")};
    for (int place = 0; !terminal->two_port && place < QL_BRANCH_COUNT; place++) {
        const QlPart *part = terminal->branch_parts[place];
        if (part) {
            GtkWidget *row = ql_panel_add(card, ql_file_row(part->file->name, places[place]));
            ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this branch")),
                                       ql_panel_edit(card, set_branch_connected, place)));
            continue;
        }
        GtkWidget *fold = ql_panel_add_fold(card, places[place]);
        ql_append(fold, ql_check(_("Connected: R, L and C in series"), !terminal->open[place],
                                 ql_panel_edit(card, set_branch_connected, place)));
        if (!terminal->open[place])
            add_sliders(card, fold, terminal->id, place * QL_VALUES_PER_BRANCH, QL_VALUES_PER_BRANCH);
    }
    if (terminal->kind != QL_TERMINAL_PI)
        return;

    GtkWidget *fold = ql_panel_add_fold(card, _("Noise sources"));
    for (int side = 0; side < 2; side++) {
        ql_append(fold, ql_check(side ? _("Source on N") : _("Source on L"), terminal->has_source[side],
                                 ql_panel_edit(card, set_source, side)));
        if (terminal->has_source[side])
            add_sliders(card, fold, terminal->id, QL_VALUE_L_DBUV + 2 * side, 2);
    }
}

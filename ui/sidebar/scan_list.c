#include "ui/sidebar/scan_list.h"

#include "ui/sidebar/cards.h"

static const QlScan *scan_at(const QlProject *project, guint index)
{
    return project->device->survey->scans->pdata[index];
}

/* The filter by its parts, so that a drag changes nothing here. */
static char *describe_scan(const QlScan *scan, QlSupply supply)
{
    const QlScanRecipe *recipe = scan->recipe;
    g_autoptr(GPtrArray) words = ql_notes_new();
    g_autofree char *filter = ql_filter_describe(recipe->setup.taken_with);
    for (guint i = 0; i < scan->traces->len; i++)
        if (((const QlTrace *)scan->traces->pdata[i])->line != QL_LINE_UNSTATED)
            ql_note(words, "%s", ql_supply_line_name(supply, ((const QlTrace *)scan->traces->pdata[i])->line));
    for (guint i = 0; i < scan->traces->len; i++)
        if (((const QlTrace *)scan->traces->pdata[i])->detector != QL_DETECTOR_UNSTATED)
            ql_note(words, "%s", ql_detector_abbreviation(((const QlTrace *)scan->traces->pdata[i])->detector));
    ql_note(words, "%s",
            recipe->noise_floor         ? _("noise floor")
            : recipe->setup.is_presumed ? _("to be confirmed")
                                        : filter);
    if (((const QlTrace *)scan->traces->pdata[0])->degrees || (scan->capture && scan->capture->channels == 2))
        ql_note(words, "%s", _("with phase"));
    if (recipe->corrections->len > 0 || recipe->offset_db != 0)
        ql_note(words, "%s", _("corrected"));
    g_ptr_array_add(words, NULL);
    return g_strjoinv(" · ", (GStrv)words->pdata);
}

static void remove_scan(QlProject *draft, guint id, int choice, int index)
{
    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(draft->device);
    g_ptr_array_remove_index(scans, (guint)index);
    ql_terminal_set_scans(draft->device, scans, NULL, NULL);
}

static void restore_filter(QlProject *draft, guint id, int choice, int index)
{
    g_array_unref(draft->filter);
    draft->filter = ql_stages_copy(scan_at(draft, (guint)index)->recipe->setup.taken_with);
}

static void add_scan(QlPanel *panel, const QlScan *scan, guint index)
{
    g_autofree char *detail = describe_scan(scan, ql_document_project(ql_panel_document(panel))->supply);
    GtkWidget *row = ql_panel_add(panel, ql_file_row(scan->recipe->file->name, detail));
    if (scan->recipe->setup.taken_with)
        ql_append(row, ql_on_click(ql_icon_button("edit-undo-symbolic",
                                                  _("Restore the filter that this was taken with")),
                                   ql_panel_edit(panel, restore_filter, (int)index)));
    GtkWidget *edit = ql_append(row, ql_icon_button("document-edit-symbolic", _("Edit the scans")));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(edit), "u", index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(edit), "win.edit-scan");
    ql_append(row, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this scan")),
                               ql_panel_edit(panel, remove_scan, (int)index)));
}

static void describe_state(QlProject *draft, guint id, int choice, int index)
{
    ql_project_describe_state(draft, scan_at(draft, (guint)index)->recipe->setup.state);
}

static void add_heading(QlPanel *panel, const QlProject *project, const char *state, guint first_scan)
{
    GtkWidget *row = ql_panel_add(panel, ql_row(0));
    ql_append(row, ql_styled(ql_label(ql_state_label(state)), "caption-heading"));
    if (state && !ql_project_find_state(project, state))
        ql_append(row, ql_on_click(ql_icon_button("list-add-symbolic",
                                                  _("Give this state an impedance or a model of its own")),
                                   ql_panel_edit(panel, describe_state, (int)first_scan)));
}

void ql_scan_list_describe(GString *shape, const QlProject *project, guint id)
{
    g_string_append_printf(shape, " %p %u", (void *)project->device->survey, project->states->len);
}

void ql_scan_list_add(QlPanel *panel, const QlProject *project)
{
    g_return_if_fail(QL_IS_PANEL(panel) && project);
    guint count = project->device->survey ? project->device->survey->scans->len : 0;
    g_autoptr(GPtrArray) states = ql_project_state_names(project);
    for (guint k = 0; k < states->len; k++) {
        for (guint i = 0, shown = 0; i < count; i++) {
            const QlScanRecipe *recipe = scan_at(project, i)->recipe;
            if (recipe->noise_floor || g_strcmp0(recipe->setup.state, states->pdata[k]) != 0)
                continue;
            if (shown++ == 0 && (states->len > 1 || recipe->setup.state))
                add_heading(panel, project, recipe->setup.state, i);
            add_scan(panel, scan_at(project, i), i);
        }
    }
    for (guint i = 0; i < count; i++)
        if (scan_at(project, i)->recipe->noise_floor)
            add_scan(panel, scan_at(project, i), i);
}

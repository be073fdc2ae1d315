#include "ui/import/import_table.h"

enum {
    NAME,
    ROLE,
    STATE,
    LINE,
    DETECTOR,
    TAKEN_WITH,
    HOLDS_PEAKS,
    REMOVE
};

/* The places in the list of filters. */
enum {
    UNANSWERED,
    NO_FILTER,
    THIS_FILTER,
    EARLIER
};

static QlImport *import_at(const QlImportTable *table, int index)
{
    return ql_batch_file(table->batch, (guint)index)->import;
}

static bool is_scan(const QlBatchFile *file)
{
    return file->import && file->import->role == QL_ROLE_SCAN && !file->contents->error;
}

static void report(const QlImportTable *table, QlImportChange change, int index)
{
    table->changed.call((int)change, table->changed.owner, index);
}

static bool offers(const QlBatchFile *file, QlRole role)
{
    return file->import->replaces                                   ? role <= QL_ROLE_NOISE_FLOOR
           : file->import->is_revisited || file->contents->is_model ? role == file->import->role
                                                                    : ql_contents_allow(file->contents, role);
}

static void on_role(int choice, void *table, int index)
{
    const QlBatchFile *file = ql_batch_file(((QlImportTable *)table)->batch, (guint)index);
    QlRole role = 0;
    while (role + 1 < QL_ROLE_COUNT && (!offers(file, role) || choice-- > 0))
        role++;
    file->import->role = role;
    if (file->import->replaces)
        file->import->taken_with = QL_TAKEN_UNANSWERED;
    report(table, file->import->replaces ? QL_CHANGE_SHAPE : QL_CHANGE_ROLE, index);
}

static GtkWidget *named_drop_down(const char *what, int index, const char *const *labels, int chosen,
                                  QlReaction reaction)
{
    g_autofree char *name = g_strdup_printf("%s %d", what, index + 1);
    return ql_drop_down(name, labels, chosen, reaction);
}

static GtkWidget *role_cell(QlImportTable *table, const QlBatchFile *file, int index)
{
    const char *labels[QL_ROLE_COUNT + 1] = {0};
    int count = 0, chosen = 0;
    for (QlRole role = 0; role < QL_ROLE_COUNT; role++) {
        chosen = role == file->import->role ? count : chosen;
        if (offers(file, role))
            labels[count++] = ql_role_name(role);
    }
    GtkWidget *cell =
        named_drop_down(_("This file is"), index, labels, chosen, (QlReaction){on_role, table, index});
    gtk_widget_set_sensitive(cell, count > 1);
    return cell;
}

static void on_state(GtkEditable *entry, QlImportTable *table)
{
    int index = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(entry), "index"));
    QlSetup *setup = &import_at(table, index)->recipe->setup;
    g_free(setup->state);
    setup->state = g_strstrip(g_strdup(gtk_editable_get_text(entry)));
    report(table, QL_CHANGE_SETUP, index);
}

static GtkWidget *state_cell(QlImportTable *table, const QlImport *import, int index)
{
    const char *state = import->recipe->setup.state;
    g_autofree char *name = g_strdup_printf("%s %d", _("State"), index + 1);
    GtkWidget *entry = g_object_new(
        GTK_TYPE_ENTRY, "text", state ? state : "", "placeholder-text", _("Load, voltage"), "tooltip-text",
        _("Name each operating state, so that a quiet one cannot speak for a loud one"), "width-chars", 8,
        "max-length", 100, "name", name, NULL);
    ql_set_accessible_name(entry, name);
    g_object_set_data(G_OBJECT(entry), "index", GINT_TO_POINTER(index));
    g_signal_connect(entry, "changed", G_CALLBACK(on_state), table);
    return entry;
}

static void on_line(int line, void *table, int index)
{
    const GArray *picks = import_at(table, index)->recipe->picks;
    for (guint i = 0; i < picks->len; i++)
        g_array_index(picks, QlPick, i).line = (QlLine)line;
    report(table, QL_CHANGE_SHAPE, index);
}

static void on_detector(int detector, void *table, int index)
{
    const GArray *picks = import_at(table, index)->recipe->picks;
    for (guint i = 0; i < picks->len; i++)
        g_array_index(picks, QlPick, i).detector = (QlDetector)detector;
    report(table, QL_CHANGE_SHAPE, index);
}

/* A choice where all of the file's columns agree; else their list, which the details below edit. */
static GtkWidget *picks_cell(QlImportTable *table, const GArray *picks, int index, bool of_line)
{
    const char *labels[QL_LINE_COUNT + 2] = {0};
    for (int i = 0; i <= (of_line ? QL_LINE_COUNT : QL_DETECTOR_COUNT); i++)
        labels[i] = of_line ? ql_supply_line_name(table->batch->project->supply, (QlLine)i)
                            : ql_detector_name((QlDetector)i);
    g_autoptr(GPtrArray) found = ql_notes_new();
    int chosen = 0;
    for (guint i = 0; i < picks->len; i++) {
        const QlPick *pick = &g_array_index(picks, QlPick, i);
        chosen = of_line ? (int)pick->line : (int)pick->detector;
        ql_note(found, "%s",
                of_line || pick->detector == QL_DETECTOR_UNSTATED ? labels[chosen]
                                                                  : ql_detector_abbreviation(pick->detector));
    }
    if (found->len == 1)
        return named_drop_down(of_line ? _("Line") : _("Detector"), index, labels, chosen,
                               (QlReaction){of_line ? on_line : on_detector, table, index});
    g_ptr_array_add(found, NULL);
    g_autofree char *list = g_strjoinv(", ", (GStrv)found->pdata);
    return ql_styled(ql_label(list), "plain-cell");
}

static void answer(const QlImportTable *table, int choice, guint index)
{
    const QlBatchFile *file = ql_batch_file(table->batch, index);
    g_autoptr(GPtrArray) earlier = ql_earlier_filters(table->batch->project);
    ql_import_set_taken_with(file->import, file->contents,
                             choice == UNANSWERED    ? QL_TAKEN_UNANSWERED
                             : choice == THIS_FILTER ? QL_TAKEN_WITH_PRESENT
                                                     : QL_TAKEN_AS_IN_RECIPE,
                             choice >= EARLIER ? earlier->pdata[choice - EARLIER] : NULL);
}

/* An index of -1 answers for all. */
static void on_taken_with(int choice, void *owner, int index)
{
    QlImportTable *table = owner;
    table->describes_filter |= choice == THIS_FILTER && table->batch->project->filter->len == 0;
    for (guint i = 0; i < table->batch->files->len; i++)
        if (is_scan(ql_batch_file(table->batch, i)) && (index < 0 ? choice != UNANSWERED : (int)i == index))
            answer(table, choice, i);
    report(table, QL_CHANGE_ANSWER, MAX(index, 0));
}

static GtkWidget *taken_with_cell(QlImportTable *table, const QlImport *import, int index)
{
    const QlProject *project = table->batch->project;
    g_autoptr(GPtrArray) earlier = ql_earlier_filters(project),
                         labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    const GArray *own = import ? import->recipe->setup.taken_with : NULL;
    g_ptr_array_add(labels, g_strdup(import ? _("Choose…") : _("All taken with…")));
    g_ptr_array_add(labels, g_strdup(_("No filter at all")));
    g_ptr_array_add(labels, g_strdup(project->filter->len == 0 || table->describes_filter ? _("Its own filter…")
                                                                                          : _("This filter")));
    int chosen = !import || import->taken_with == QL_TAKEN_UNANSWERED ? UNANSWERED
                 : own || import->taken_with == QL_TAKEN_WITH_PRESENT ? THIS_FILTER
                                                                      : NO_FILTER;
    for (guint i = 0; i < earlier->len; i++) {
        g_autofree char *parts = ql_filter_describe(earlier->pdata[i]);
        g_ptr_array_add(labels, g_strdup_printf(_("Earlier: %s"), parts));
        chosen = chosen == THIS_FILTER && own && ql_filter_distance(own, earlier->pdata[i]) == 0
                     ? EARLIER + (int)i
                     : chosen;
    }
    GtkWidget *cell = named_drop_down(_("Taken with"), index, (const char *const *)labels->pdata, chosen,
                                      (QlReaction){on_taken_with, table, index});
    g_autofree char *parts = ql_filter_describe(project->filter),
                    *tip = g_strdup_printf(_("This filter: %s"), parts);
    gtk_widget_set_tooltip_text(cell, chosen >= EARLIER ? labels->pdata[chosen] : tip);
    return import && chosen == UNANSWERED ? ql_styled(cell, "unanswered") : cell;
}

/* Whether the user's word is needed on what lies between the points. */
static bool is_coarse(const QlBatchFile *file)
{
    const QlScan *scan = is_scan(file) && file->imported ? file->imported->scan : NULL;
    for (guint i = 0; scan && !scan->capture && i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        if (!trace->holds_peaks && ql_trace_coarsest_step_hz(trace, QL_ALL_FREQUENCIES) > 0)
            return true;
    }
    return false;
}

static void on_holds_peaks(int holds, void *table, int index)
{
    import_at(table, index)->recipe->holds_peaks = holds;
    report(table, QL_CHANGE_VALUE, index);
}

static void on_chosen(int choice, void *table, int index)
{
    report(table, QL_CHANGE_CHOSEN, index);
}

static void on_removed(int choice, void *table, int index)
{
    report(table, QL_CHANGE_REMOVED, index);
}

static GtkWidget *name_cell(QlImportTable *table, const QlBatchFile *file, int index)
{
    g_autofree char *base =
                        file->recipe ? g_strdup(file->recipe->file->name) : g_file_get_basename(file->location),
                    *name = g_filename_display_name(base);
    GtkWidget *label = ql_label(name);
    g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "width-chars", 18, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", label, "has-frame",
                                     (guint)index == table->chosen, "tooltip-text", name, NULL);
    if (ql_batch_file_error(file) && !(file->imported && file->imported->is_unanswered))
        ql_styled(label, "error");
    return ql_on_click(button, (QlReaction){on_chosen, table, index});
}

static void add_row(QlImportTable *table, GtkGrid *grid, int index)
{
    const QlBatchFile *file = ql_batch_file(table->batch, (guint)index);
    const QlImport *import = file->import;
    GtkWidget *cells[REMOVE + 1] = {
        [NAME] = name_cell(table, file, index), [ROLE] = import ? role_cell(table, file, index) : NULL};
    if (is_scan(file)) {
        cells[STATE] = state_cell(table, import, index);
        cells[TAKEN_WITH] = taken_with_cell(table, import, index);
    }
    if (import && import->role <= QL_ROLE_NOISE_FLOOR && import->recipe->picks->len > 0) {
        cells[LINE] = picks_cell(table, import->recipe->picks, index, true);
        cells[DETECTOR] = picks_cell(table, import->recipe->picks, index, false);
    }
    if (import && is_coarse(file)) {
        g_autofree char *name = g_strdup_printf("%s %d", _("Holds peaks"), index + 1);
        cells[HOLDS_PEAKS] =
            ql_check(_("Yes"), import->recipe->holds_peaks, (QlReaction){on_holds_peaks, table, index});
        gtk_widget_set_name(cells[HOLDS_PEAKS], name);
    }
    if (file->location && table->batch->files->len > 1)
        cells[REMOVE] = ql_on_click(ql_icon_button("window-close-symbolic", _("Leave this file out")),
                                    (QlReaction){on_removed, table, index});
    for (int column = 0; column <= REMOVE; column++)
        if (cells[column])
            gtk_grid_attach(grid, cells[column], column, index + 1, 1, 1);
}

void ql_import_table_describe(const QlImportTable *table, GString *shape)
{
    for (guint i = 0; i < table->batch->files->len; i++) {
        const QlBatchFile *file = ql_batch_file(table->batch, i);
        g_string_append_printf(shape, " %p %d%d%d", (void *)file->import, is_coarse(file),
                               file->contents && file->contents->error,
                               ql_batch_file_error(file) && !(file->imported && file->imported->is_unanswered));
    }
}

static void add_set_up_to_confirm(const QlProject *project, GtkWidget *box)
{
    const QlTerminal *bench = project->device->measured_on;
    g_autofree char *set_up = g_strjoin(
                        " · ", _(ql_supplies[project->supply].label), ql_build_label(project->build),
                        bench && bench->kind == QL_TERMINAL_LISN ? _(bench->lisn->label) : NULL, NULL),
                    *text = g_strdup_printf(
                        _("Answer only for scans that were taken in this set-up: %s. If they were "
                          "not, correct the set-up or remove them."),
                        set_up);
    ql_append(box, ql_styled(ql_paragraph(text), "warning"));
}

void ql_import_table_build(QlImportTable *table, GtkWidget *box)
{
    g_return_if_fail(table && table->batch && GTK_IS_BOX(box));
    const char *const titles[] = {_("File"),     _("This file is"), _("State"),      _("Line"),
                                  _("Detector"), _("Taken with"),   _("Holds peaks")};
    static const int widths[] = {0, 190, 130, 110, 124, 170, 0};
    GtkGrid *grid =
        GTK_GRID(ql_append(box, g_object_new(GTK_TYPE_GRID, "column-spacing", 6, "row-spacing", 3, NULL)));
    guint scans = 0;
    bool any_coarse = false, any_presumed = false;
    for (guint i = 0; i < table->batch->files->len; i++) {
        add_row(table, grid, (int)i);
        scans += is_scan(ql_batch_file(table->batch, i));
        any_coarse |= is_coarse(ql_batch_file(table->batch, i));
        const QlImport *import = ql_batch_file(table->batch, i)->import;
        any_presumed |= import && import->replaces && import->replaces->recipe->setup.is_presumed;
    }
    for (int column = 0; column <= (any_coarse ? HOLDS_PEAKS : scans ? TAKEN_WITH : ROLE); column++) {
        GtkWidget *title = column == TAKEN_WITH && scans > 1
                               ? taken_with_cell(table, NULL, -1)
                               : ql_styled(ql_styled(ql_label(titles[column]), "dim-label"), "plain-cell");
        g_object_set(title, "hexpand", column == NAME, "width-request", widths[column] ? widths[column] : -1,
                     NULL);
        if (column == HOLDS_PEAKS)
            gtk_label_set_ellipsize(GTK_LABEL(title), PANGO_ELLIPSIZE_NONE);
        gtk_grid_attach(grid, title, column, 0, 1, 1);
    }
    if (any_presumed)
        add_set_up_to_confirm(table->batch->project, box);
    if (any_coarse)
        ql_append(
            box,
            ql_hint(
                _("Some points lie further apart than the receiver's bandwidth. They prove a pass only if each "
                  "holds the highest level of its step, as in an analyser's max-peak sweep.")));
}

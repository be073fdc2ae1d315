/* Scans join a project; only an example's make way. */
#include "core/io/table/scan_names.h"
#include "core/model/review.h"
#include "core/project/capture_scan.h"
#include "core/project/import.h"

static bool is_of_example(const QlFile *file)
{
    return file->location && g_file_has_uri_scheme(file->location, "resource");
}

/* A new array. */
static GPtrArray *users_scans(const QlTerminal *device)
{
    GPtrArray *scans = ql_terminal_copy_scans(device);
    for (guint i = scans->len; i-- > 0;)
        if (is_of_example(((const QlScan *)scans->pdata[i])->recipe->file))
            g_ptr_array_remove_index(scans, i);
    return scans;
}

static bool has_users_scans(const QlTerminal *device)
{
    g_autoptr(GPtrArray) scans = users_scans(device);
    for (guint i = 0; i < scans->len; i++)
        if (!((const QlScan *)scans->pdata[i])->recipe->noise_floor)
            return true;
    return false;
}

static bool has_users_impedance(const QlProject *project)
{
    const QlTerminal *device = project->device;
    if (device->two_port)
        return !is_of_example(device->two_port->file);
    return has_users_scans(device) || device->branch_parts[0] || device->branch_parts[1] ||
           device->branch_parts[2] || device->kind == QL_TERMINAL_CONVERTER;
}

GPtrArray *ql_earlier_filters(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    GPtrArray *filters = g_ptr_array_new();
    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(project->device);
    for (guint i = 0; i < scans->len; i++) {
        GArray *filter = ((const QlScan *)scans->pdata[i])->recipe->setup.taken_with;
        bool is_new = filter && ql_filter_distance(filter, project->filter) > 0;
        for (guint k = 0; is_new && k < filters->len; k++)
            is_new = ql_filter_distance(filter, filters->pdata[k]) > 0;
        if (is_new)
            g_ptr_array_add(filters, filter);
    }
    return filters;
}

static QlScanPurpose purpose_of(const QlImport *import)
{
    return import->taken_with == QL_TAKEN_WITH_PRESENT || import->recipe->setup.taken_with ? QL_SCAN_TO_COMPARE
                                                                                           : QL_SCAN_OF_DEVICE;
}

static void propose_picks(QlImport *import, const QlContents *contents)
{
    g_autoptr(GArray) columns = ql_level_columns(contents->sheet);
    g_array_unref(import->recipe->picks);
    import->recipe->picks = ql_default_picks(columns, purpose_of(import), import->role == QL_ROLE_NOISE_FLOOR);
    const char *sheet = *import->recipe->table.sheet || !*contents->sheet_names ? import->recipe->table.sheet
                                                                                : *contents->sheet_names;
    if (*sheet)
        ql_picks_follow_name(import->recipe->picks, sheet);
    ql_picks_follow_name(import->recipe->picks, contents->file->name);
}

void ql_import_propose_scan(QlImport *import, const QlContents *contents, const QlProject *project)
{
    g_return_if_fail(import && contents && project);
    const QlTerminal *device = project->device;
    QlSetup *setup = &import->recipe->setup;
    g_autoptr(GPtrArray) earlier = ql_earlier_filters(project), states = ql_project_state_names(project);
    import->preset = has_users_impedance(project) ? NULL
                     : project->device->preset    ? project->device->preset
                                                  : ql_preset_find(ql_supplies[project->supply].preset);
    import->taken_with = import->role == QL_ROLE_SCAN && ql_filter_size(project->filter) + earlier->len > 0
                             ? QL_TAKEN_UNANSWERED
                             : QL_TAKEN_AS_IN_RECIPE;
    if (import->role == QL_ROLE_SCAN)
        setup->state =
            ql_state_from_name(contents->file->name, contents->sheet ? contents->sheet->heading : NULL);
    if (import->role == QL_ROLE_SCAN && !setup->state && states->len == 1 && has_users_scans(device))
        setup->state = g_strdup(states->pdata[0]);
    if (has_users_scans(device) && project->mains->kind == QL_TERMINAL_LISN &&
        !ql_terminals_alike(project->mains, device->measured_on))
        setup->measured_on = ql_terminal_copy(project->mains);
    if (contents->sheet)
        propose_picks(import, contents);
}

QlImport *ql_import_revisit_scan(const QlScan *scan)
{
    g_return_val_if_fail(scan, NULL);
    QlImport *import = g_new(QlImport, 1);
    *import =
        (QlImport){.role = scan->recipe->noise_floor ? QL_ROLE_NOISE_FLOOR : QL_ROLE_SCAN,
                   .recipe = ql_scan_recipe_copy(scan->recipe),
                   .is_revisited = true,
                   .replaces = ql_scan_ref(scan),
                   .scan = ql_scan_ref(scan),
                   .taken_with = scan->recipe->setup.is_presumed ? QL_TAKEN_UNANSWERED : QL_TAKEN_AS_IN_RECIPE};
    return import;
}

void ql_import_set_taken_with(QlImport *import, const QlContents *contents, QlTakenWith answer,
                              const GArray *earlier)
{
    g_return_if_fail(import && contents);
    QlSetup *setup = &import->recipe->setup;
    QlScanPurpose before = purpose_of(import);
    GArray *filter = earlier ? ql_stages_copy(earlier) : NULL;
    g_clear_pointer(&setup->taken_with, g_array_unref);
    setup->taken_with = filter;
    setup->is_presumed = false;
    import->taken_with = answer;

    g_autoptr(GArray) columns =
        contents->sheet && purpose_of(import) != before ? ql_level_columns(contents->sheet) : NULL;
    for (guint i = 0; columns && i < columns->len; i++) {
        if (g_array_index(columns, QlLevelColumn, i).is_filtered) {
            propose_picks(import, contents);
            g_clear_pointer(&import->scan, ql_scan_unref);
            break;
        }
    }
}

static QlScan *read_scan(const QlImport *import, const QlContents *contents, const QlProject *project,
                         QlProgress *progress, GError **error)
{
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_copy(import->recipe);
    g_autoptr(GArray) columns = contents->sheet ? ql_level_columns(contents->sheet) : NULL;
    recipe->noise_floor = import->role == QL_ROLE_NOISE_FLOOR;
    if (recipe->picks->len == 0 && columns && columns->len > 0) {
        (void)ql_fail(error, _("choose at least one column"));
        return NULL;
    }
    g_autoptr(QlScan) scan = import->scan ? ql_scan_ref(import->scan)
                             : contents->waveform
                                 ? ql_scan_from_waveform(contents->waveform, recipe, progress, error)
                                 : ql_scan_from_sheet(contents->sheet, recipe, purpose_of(import), error);
    QlSetup setup = recipe->noise_floor ? (QlSetup){0} : recipe->setup;
    if (import->taken_with == QL_TAKEN_WITH_PRESENT && !recipe->noise_floor)
        setup.taken_with = project->filter;
    return scan ? ql_scan_with_setup(scan, &setup) : NULL;
}

static bool has_examples_scans(const QlTerminal *device)
{
    g_autoptr(GPtrArray) scans = users_scans(device);
    return device->survey && scans->len < device->survey->scans->len;
}

/* In a saved copy of an example, what described its device does not describe the user's. */
static void leave_example(QlProject *project)
{
    project->basis = QL_BASIS_AS_BUILT;
    g_clear_pointer(&project->title, g_free);
    g_autoptr(GPtrArray) kept = users_scans(project->device);
    g_array_set_size(project->accepted_gaps, 0);
    project->device->dominant = QL_LINE_UNSTATED;
    ql_terminal_set_scans(project->device, kept, NULL, NULL);
    ql_terminal_make_measured(project->device);
}

bool ql_import_apply_scan(const QlImport *import, const QlContents *contents, QlImported *out,
                          QlProgress *progress)
{
    g_return_val_if_fail(import && contents && out && out->project, false);
    QlProject *project = out->project;
    QlTerminal *device = project->device;
    if (!(out->scan = read_scan(import, contents, project, progress, &out->error)))
        return false;
    ql_notes_extend(out->notes, out->scan->doubts);
    ql_notes_extend(out->notes, out->scan->assumptions);
    ql_notes_extend(out->notes, out->scan->notes);
    const QlScanRecipe *recipe = out->scan->recipe;
    if ((out->is_unanswered = import->role == QL_ROLE_SCAN && import->taken_with == QL_TAKEN_UNANSWERED))
        return ql_fail(&out->error, _("say which filter each scan was taken with"));

    bool is_new = import->role == QL_ROLE_SCAN && !import->replaces;
    if (is_new && !has_users_scans(device) && has_examples_scans(device))
        leave_example(project);
    if (is_new && (import->preset || !(recipe->setup.taken_with || recipe->setup.state)))
        ql_terminal_make_measured(device);
    if (is_new && import->preset)
        ql_terminal_apply_preset(device, import->preset);
    if (is_new)
        ql_project_set_sweep(project, QL_SWEEP_FROM_DATA, NULL);

    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(device);
    guint index = scans->len;
    if (g_ptr_array_find(scans, import->replaces, &index))
        g_ptr_array_remove_index(scans, index);
    g_ptr_array_insert(scans, (int)index, ql_scan_ref(out->scan));
    QlSpan own = ql_trace_span(out->scan->traces->pdata[0]),
           judged = project->limit ? ql_limit_span(project->limit) : own;
    if (ql_span_is_empty(ql_span_overlap(own, judged)))
        ql_note(out->notes, _("%s and the limit do not overlap in frequency."), recipe->file->name);
    return ql_terminal_set_scans(device, scans,
                                 project->mains->kind == QL_TERMINAL_LISN ? project->mains : NULL, &out->error);
}

#include "core/project/import.h"

#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/table/correction.h"
#include "core/io/table/limit_file.h"
#include "core/io/table/settings.h"
#include "core/io/table/source.h"
#include "core/io/text.h"
#include "core/io/touchstone/touchstone.h"
#include "core/io/waveform/waveform.h"
#include "core/model/exchange.h"
#include "core/model/review.h"

const char *ql_role_name(QlRole role)
{
    static const char *const names[] = {
        [QL_ROLE_SCAN] = N_("Scan of the device"),
        [QL_ROLE_NOISE_FLOOR] = N_("Noise floor"),
        [QL_ROLE_CORRECTION] = N_("Correction table"),
        [QL_ROLE_LIMIT] = N_("Limit line"),
        [QL_ROLE_FILTER] = N_("Filter stage"),
        [QL_ROLE_DEVICE_TWO_PORT] = N_("Impedance of the device"),
        [QL_ROLE_MAINS_TWO_PORT] = N_("Impedance of the mains"),
        [QL_ROLE_BRANCH] = N_("One branch of the device or mains"),
        [QL_ROLE_PART] = N_("Part of the filter"),
    };
    return _(names[role]);
}

static void clear_contents(void *data)
{
    QlContents *contents = data;
    ql_file_unref(contents->file);
    ql_scan_recipe_free(contents->recipe);
    ql_waveform_unref(contents->waveform);
    ql_sheet_free(contents->sheet);
    g_strfreev(contents->sheet_names);
    ql_network_unref(contents->network);
    g_clear_error(&contents->error);
}

QL_DEFINE_SHARED(QlContents, ql_contents, clear_contents)

bool ql_contents_fit(const QlContents *contents, const QlScanRecipe *recipe)
{
    const QlScanRecipe *own = contents->recipe;
    const QlWaveform *waveform = contents->waveform;
    bool same_part = fmax(own->capture.from_s, -INFINITY) == fmax(recipe->capture.from_s, -INFINITY) &&
                     fmin(own->capture.to_s, INFINITY) == fmin(recipe->capture.to_s, INFINITY);
    if (waveform && !waveform->simulated && (waveform->is_cut || waveform->rate_hz == 0) && !same_part)
        return false;
    return own->table.decimal == recipe->table.decimal && strcmp(own->table.sheet, recipe->table.sheet) == 0 &&
           strcmp(own->table.frequency_unit, recipe->table.frequency_unit) == 0 &&
           own->capture.sample_rate_hz == recipe->capture.sample_rate_hz &&
           own->capture.step == recipe->capture.step;
}

QlContents *ql_contents_read(const QlScanRecipe *recipe)
{
    const QlFile *file = recipe->file;
    QlContents *contents = g_atomic_rc_box_new0(QlContents);
    contents->file = ql_file_ref(file);
    contents->recipe = ql_scan_recipe_copy(recipe);
    contents->sheet_names = ql_sheet_names(file);
    if ((contents->is_model = ql_is_spice_model(file)))
        return contents;
    if (ql_touchstone_recognise(file))
        contents->network = ql_touchstone_read(file, &contents->error);
    else if ((contents->recipe->is_capture |= recipe->picks->len == 0 && ql_waveform_recognise(file)))
        contents->waveform = ql_waveform_read(file, &recipe->table, &recipe->capture, &contents->error);
    else
        contents->sheet = ql_sheet_read(file, &recipe->table, &contents->error);

    if (contents->network && contents->network->ports != 4 && contents->network->ports > 2) {
        (void)ql_fail_at(&contents->error, file->path, 0,
                         _("this is a %d-port; a project uses files of one, two or four ports"),
                         contents->network->ports);
        g_clear_pointer(&contents->network, ql_network_unref);
    }
    return contents;
}

bool ql_contents_allow(const QlContents *contents, QlRole role)
{
    int ports = contents->network ? contents->network->ports : 0;
    if (contents->recipe->is_capture)
        return role <= QL_ROLE_NOISE_FLOOR;
    if (contents->is_model)
        return role == QL_ROLE_FILTER || role == QL_ROLE_PART;
    switch (role) {
    case QL_ROLE_FILTER:
        return ports == 4;
    case QL_ROLE_DEVICE_TWO_PORT:
    case QL_ROLE_MAINS_TWO_PORT:
        return ports == 2;
    case QL_ROLE_BRANCH:
    case QL_ROLE_PART:
        return ports <= 2;
    default:
        return ports == 0 && role != QL_ROLE_UNCHOSEN;
    }
}

static bool has_levels(const QlSheet *sheet)
{
    g_autoptr(GArray) columns = ql_level_columns(sheet);
    for (guint i = 0; i < columns->len; i++)
        if (g_array_index(columns, QlLevelColumn, i).is_level)
            return true;
    return false;
}

static QlRole propose_table_role(const QlContents *contents, const char *name_words)
{
    const QlSheet *sheet = contents->sheet;
    const QlSeries *first = sheet ? sheet->series->pdata[0] : NULL;
    bool states_level = false;
    for (guint i = 0; sheet && i < sheet->series->len; i++) {
        const QlSeries *series = sheet->series->pdata[i];
        states_level |= series->unit && (series->unit->quantity & QL_QUANTITY_LEVELS) &&
                        (series->unit_is_own || !ql_words_have(sheet->heading, "amplitude correction"));
    }

    if (!states_level && ((sheet && ql_sheet_is_impedance(sheet)) || ql_words_have(name_words, "impedan*")))
        return QL_ROLE_BRANCH;
    if (!states_level && (ql_words_have(name_words, "corr*|cable|limiter|loss|transducer") ||
                          (sheet && ql_words_have(sheet->heading, "amplitude correction")) ||
                          (first && first->role == QL_COLUMN_CORRECTION)))
        return QL_ROLE_CORRECTION;
    if (ql_words_have(name_words, "limit|limits") ||
        (first && first->role == QL_COLUMN_LIMIT && !has_levels(sheet)))
        return QL_ROLE_LIMIT;
    return ql_words_have(name_words, "floor|ambient") ? QL_ROLE_NOISE_FLOOR : QL_ROLE_SCAN;
}

static QlRole propose_role(const QlContents *contents, const char *name_words)
{
    if (contents->recipe->is_capture)
        return QL_ROLE_SCAN;
    if (contents->is_model)
        return QL_ROLE_PART;
    if (!contents->network)
        return propose_table_role(contents, name_words);
    return contents->network->ports == 4   ? QL_ROLE_FILTER
           : contents->network->ports == 2 ? QL_ROLE_DEVICE_TWO_PORT
                                           : QL_ROLE_BRANCH;
}

void ql_import_choose_stage(QlImport *import, const QlStage *stage)
{
    g_return_if_fail(import);
    import->stage_id = stage ? stage->id : 0;
    import->is_same_part = stage != NULL;
    import->part_place = stage ? ql_stage_place(stage) : import->part_place;
}

QlImport *ql_import_revisit_wiring(const QlStage *stage)
{
    g_return_val_if_fail(stage && stage->part && (stage->part->network || stage->part->netlist), NULL);
    QlPart *part = stage->part;
    QlImport *import = g_new(QlImport, 1);
    *import = (QlImport){.role = QL_ROLE_FILTER,
                         .is_revisited = true,
                         .recipe = ql_scan_recipe_new(part->file),
                         .map = part->network ? part->network->map : QL_PORTS_IN_ORDER,
                         .map_is_clear = !part->wiring_is_open,
                         .model = part->netlist ? ql_part_ref(part) : NULL};
    ql_import_choose_stage(import, stage);
    return import;
}

/* One capacitor goes across the lines, and one inductor into L. */
static void propose_part(QlImport *import, const QlContents *contents)
{
    if (contents->is_model &&
        (import->model = ql_part_read_subcircuit((QlModelChoice){.file = contents->file}, NULL, NULL))) {
        import->role = QL_ROLE_FILTER;
        import->map = QL_PORTS_IN_ORDER;
        import->map_is_clear = !import->model->wiring_is_open;
        return;
    }
    g_autoptr(QlPart) part =
        ql_part_read_impedance(contents->file, import->fixture, &import->recipe->table, NULL);
    import->role = QL_ROLE_PART;
    import->part_place = !part || part->traits.kind == QL_KIND_CAPACITOR ? QL_PLACE_ACROSS : QL_PLACE_IN_L;
}

QlImport *ql_import_propose(const QlContents *contents, const QlProject *project, QlRole wanted)
{
    g_return_val_if_fail(contents && project, NULL);
    g_autofree char *name_words = ql_words(contents->file->name);
    QlImport *import = g_new(QlImport, 1);
    *import = (QlImport){
        .role = ql_contents_allow(contents, wanted) ? wanted : propose_role(contents, name_words),
        .recipe = ql_scan_recipe_new(contents->file),
        .corrects_bare = true,
        .corrects_filtered = true,
        .limit_detector = QL_DETECTOR_UNSTATED,
        .of_mains = ql_words_have(name_words, "lisn|mains|amn"),
        .place = ql_line_in_words(name_words) == QL_LINE_N ? QL_BRANCH_N : QL_BRANCH_L,
    };
    import->recipe->table = contents->recipe->table;
    import->recipe->capture = contents->recipe->capture;
    import->recipe->is_capture = contents->recipe->is_capture;

    if (contents->waveform) {
        /* Two voltages and nothing else are L and N. Among more, the user has to look. */
        const GArray *channels = contents->waveform->channels;
        bool is_pair =
            channels->len == 2 && g_strcmp0(ql_waveform_channel(contents->waveform, 1)->unit, "A") != 0;
        import->recipe->capture.channels[1] = is_pair ? 2 : 0;
    } else if (contents->network && contents->network->ports == 4) {
        import->map_is_clear = ql_port_map_propose(contents->network, &import->map);
    } else if (contents->network) {
        import->fixture = ql_fixture_propose(contents->network);
    }
    if (import->role == QL_ROLE_PART || contents->is_model)
        propose_part(import, contents);
    if (import->role <= QL_ROLE_NOISE_FLOOR)
        ql_import_propose_scan(import, contents, project);
    return import;
}

QlImport *ql_import_copy(const QlImport *import)
{
    QlImport *copy = g_memdup2(import, sizeof *import);
    copy->recipe = ql_scan_recipe_copy(import->recipe);
    ql_scan_ref(copy->replaces);
    ql_scan_ref(copy->scan);
    ql_part_ref(copy->model);
    return copy;
}

void ql_import_free(QlImport *import)
{
    if (!import)
        return;
    ql_scan_recipe_free(import->recipe);
    ql_scan_unref(import->replaces);
    ql_scan_unref(import->scan);
    ql_part_unref(import->model);
    g_free(import);
}

static void clear_imported(void *data)
{
    QlImported *imported = data;
    ql_scan_unref(imported->scan);
    ql_trace_free(imported->correction);
    ql_limit_unref(imported->limit);
    ql_part_unref(imported->part);
    ql_project_unref(imported->project);
    g_ptr_array_unref(imported->notes);
    g_clear_pointer(&imported->account, g_ptr_array_unref);
    g_clear_error(&imported->error);
}

QL_DEFINE_SHARED(QlImported, ql_imported, clear_imported)

static bool correct_scans(const QlImport *import, GPtrArray *scans, QlCorrection correction, GError **error)
{
    for (guint i = 0; i < scans->len; i++) {
        g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_copy(((const QlScan *)scans->pdata[i])->recipe);
        if (!recipe->noise_floor &&
            !(recipe->setup.taken_with ? import->corrects_filtered : import->corrects_bare))
            continue;
        if (recipe->is_capture)
            return ql_fail_at(error, recipe->file->path, 0,
                              _("a correction table cannot be applied to a capture; use its scale"));
        ql_file_ref(correction.file);
        g_array_append_val(recipe->corrections, correction);
        QlScan *corrected =
            ql_scan_read(recipe, recipe->setup.taken_with ? QL_SCAN_TO_COMPARE : QL_SCAN_OF_DEVICE, error);
        if (!corrected)
            return false;
        ql_scan_unref(scans->pdata[i]);
        scans->pdata[i] = corrected;
    }
    return true;
}

static bool apply_correction(const QlImport *import, QlImported *out)
{
    QlProject *project = out->project;
    QlCorrection correction = {import->recipe->file, import->recipe->table, import->sign};
    if (!(out->correction = ql_correction_read(&correction, out->notes, &out->error)))
        return false;

    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(project->device);
    if (scans->len == 0)
        return ql_fail(&out->error, _("there is no scan to correct"));
    return correct_scans(import, scans, correction, &out->error) &&
           ql_terminal_set_scans(project->device, scans, NULL, &out->error);
}

/* With the part that was read. One impedance is the CM curve of a CM choke, and else a two-terminal part. */
static bool put_in_filter(const QlImport *import, QlImported *out)
{
    QlStage *old = ql_project_find_stage(out->project, import->stage_id),
            stage = ql_stage_of_part(ql_part_ref(out->part), import->part_place);
    if (old && old->type == &ql_cm_choke_type && out->part->impedance) {
        stage = *old;
        stage.part = out->part;
        stage.article = (QlArticle){0};
    }
    if (old && import->is_same_part)
        return ql_project_describe_stage(out->project, old->id, stage, &out->error);
    if (old)
        ql_stage_exchange(old, stage);
    else
        g_array_append_val(out->project->filter, stage);
    return true;
}

static bool apply_filter(const QlImport *import, const QlContents *contents, QlImported *out)
{
    if (!ql_port_map_is_valid(import->map))
        return ql_fail(&out->error, _("each port belongs to one terminal"));
    out->part = import->model ? ql_part_rewire(import->model, import->map, &out->error)
                              : ql_part_from_network(contents->file, contents->network, import->map);
    return out->part && put_in_filter(import, out);
}

/* The mains, or the device as it is in the chosen state. */
static QlTerminal *terminal_for(const QlImport *import, QlProject *project, bool of_mains)
{
    const char *state = import->recipe->setup.state;
    return of_mains ? project->mains : state ? ql_project_describe_state(project, state) : project->device;
}

static bool apply_role(const QlImport *import, const QlContents *contents, QlImported *out,
                       QlProgress *progress)
{
    const QlScanRecipe *recipe = import->recipe;
    QlProject *project = out->project;

    switch (import->role) {
    case QL_ROLE_CORRECTION:
        return apply_correction(import, out);
    case QL_ROLE_LIMIT:
        out->limit = ql_limit_read(recipe->file, &recipe->table, import->limit_detector, &out->error);
        ql_project_set_limit(project, out->limit);
        return out->limit != NULL;
    case QL_ROLE_FILTER:
        return apply_filter(import, contents, out);
    case QL_ROLE_DEVICE_TWO_PORT:
    case QL_ROLE_MAINS_TWO_PORT:
        if ((out->part = ql_part_read_two_port(recipe->file, &out->error)))
            ql_terminal_set_two_port(terminal_for(import, project, import->role == QL_ROLE_MAINS_TWO_PORT),
                                     out->part);
        return out->part != NULL;
    case QL_ROLE_BRANCH:
        if ((out->part = ql_part_read_impedance(recipe->file, import->fixture, &recipe->table, &out->error)))
            ql_terminal_set_branch_part(terminal_for(import, project, import->of_mains), import->place,
                                        out->part);
        return out->part != NULL;
    case QL_ROLE_PART:
        out->part = ql_part_read_impedance(recipe->file, import->fixture, &recipe->table, &out->error);
        return out->part && put_in_filter(import, out);
    default:
        return ql_import_apply_scan(import, contents, out, progress);
    }
}

/* A new array of the borrowed QlSeries that the import reads. */
static GPtrArray *used_series(const QlImport *import, const QlSheet *sheet)
{
    QlTableOptions table = import->recipe->table;
    if (import->role <= QL_ROLE_NOISE_FLOOR)
        return ql_picked_series(sheet, import->recipe->picks, true);
    if (import->role != QL_ROLE_CORRECTION)
        return import->role == QL_ROLE_LIMIT ? ql_limit_series(sheet) : ql_impedance_series(sheet, &table);
    GPtrArray *used = g_ptr_array_new();
    g_ptr_array_add(used, (void *)ql_correction_series(sheet, &table, NULL));
    return used;
}

QlImported *ql_import_apply(const QlImport *import, const QlContents *contents, const QlProject *project,
                            QlProgress *progress)
{
    QlImported *out = g_atomic_rc_box_new0(QlImported);
    out->notes = ql_notes_new();
    out->project = ql_project_copy(project);
    if (contents->error)
        out->error = g_error_copy(contents->error);
    if (out->error || !apply_role(import, contents, out, progress) ||
        !ql_project_validate(out->project, &out->error))
        g_clear_pointer(&out->project, ql_project_unref);
    if (out->part)
        ql_notes_extend(out->notes, out->part->notes);
    g_autoptr(GPtrArray) used = contents->sheet ? used_series(import, contents->sheet) : NULL;
    out->account = used ? ql_sheet_account(contents->sheet, used) : NULL;
    return out;
}

#include "core/model/project.h"

#include "core/model/designators.h"

const char *const ql_basis_keys[] = {"as-drawn", "as-built", NULL};
const char *const ql_build_keys[] = {"open", "shielded", NULL};

const QlParam ql_setting_params[QL_SETTING_COUNT] = {
    {"mains_voltage", N_("Highest mains voltage"), "V", 3, 1000, 253},
    {"mains_frequency", N_("Mains frequency"), "Hz", 16, 800, 50},
    {"max_leakage", N_("Leakage limit"), "A", 10e-6, 30e-3, 0.75e-3},
    {"safe_voltage", N_("Discharge to"), "V", 10, 120, 60},
    {"discharge_time", N_("Discharge within"), "s", 0.1, 60, 2},
    {"power", N_("Input power of the converter"), "W", 1, 10e3, 0},
    {"lowest_voltage", N_("Its lowest input voltage"), "V", 3, 1000, 207},
    {"margin_db", N_("Wanted margin"), "dB", 0, 20, 6, QL_SCALE_LINEAR},
    {"split", N_("CM's share of the limit: 1 in"), "", 1.1, 10, 2, .bounded = true},
    {"current", N_("Load current"), "A", 0.1, 100, 1},
    {"c_tolerance", N_("Capacitors"), "%", 0, 50, 20, QL_SCALE_LINEAR, .bounded = true},
    {"l_tolerance", N_("Inductors"), "%", 0, 50, 30, QL_SCALE_LINEAR, .bounded = true},
    {"winding_tolerance", N_("Between a choke's windings"), "%", 0, 10, 1, QL_SCALE_LINEAR, .bounded = true},
    {"stray_tolerance", N_("Parasitics"), "%", 0, 50, 20, QL_SCALE_LINEAR, .bounded = true},
};

static void clear_project(void *data)
{
    QlProject *project = data;
    g_free(project->title);
    g_free(project->author);
    ql_grid_unref(project->sweep);
    ql_terminal_free(project->device);
    ql_terminal_free(project->mains);
    g_array_unref(project->filter);
    ql_limit_unref(project->limit);
    g_ptr_array_unref(project->states);
    g_array_unref(project->accepted_gaps);
}

QL_DEFINE_SHARED(QlProject, ql_project, clear_project)

QlProject *ql_project_new(void)
{
    QlProject *project = g_atomic_rc_box_new0(QlProject);
    project->device = ql_terminal_new(QL_TERMINAL_PI);
    project->mains = ql_terminal_new(QL_TERMINAL_LISN);
    project->filter = ql_stages_new();
    project->states = g_ptr_array_new_with_free_func(ql_terminal_free);
    project->accepted_gaps = g_array_new(FALSE, FALSE, sizeof(QlSpan));
    for (int i = 0; i < QL_SETTING_COUNT; i++)
        project->settings[i] = ql_setting_params[i].initial;
    return project;
}

void ql_project_set_supply(QlProject *project, QlSupply supply)
{
    g_return_if_fail(project && supply < QL_SUPPLY_COUNT);
    /* A 12 V vehicle's. */
    static const struct {
        int setting;
        double value;
    } direct[] = {{QL_SETTING_MAINS_VOLT, 16}, {QL_SETTING_MAINS_HZ, 0}, {QL_SETTING_LOWEST_VOLT, 9}};
    bool is_dc = supply == QL_SUPPLY_DC;
    for (size_t i = 0; is_dc != (project->supply == QL_SUPPLY_DC) && i < G_N_ELEMENTS(direct); i++)
        project->settings[direct[i].setting] =
            is_dc ? direct[i].value : ql_setting_params[direct[i].setting].initial;
    project->supply = supply;
}

const char *ql_build_label(QlBuild build)
{
    return build == QL_BUILD_OPEN ? _("filter on the product's board") : _("filter in a shielded box");
}

static void use_usual_bench(QlProject *project)
{
    const QlSupplyKind *kind = &ql_supplies[project->supply];
    QlTerminal *lisn = ql_terminal_new(QL_TERMINAL_LISN), **bench = &project->device->measured_on;
    lisn->lisn = ql_lisn_find(kind->lisn);
    if (*bench && !project->device->survey)
        ql_terminal_replace(bench, ql_terminal_copy(lisn));
    ql_terminal_replace(&project->mains, lisn);
    g_autoptr(QlLimit) limit = ql_limit_find(kind->limit, NULL);
    ql_project_set_limit(project, limit);
}

/* A change of the set-up either corrects it or describes another product; only the user knows which. */
static void ask_to_confirm_scans(QlProject *project, bool only_filtered)
{
    if (!project->device->survey)
        return;
    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(project->device);
    for (guint i = 0; i < scans->len; i++) {
        g_autoptr(QlScan) scan = scans->pdata[i];
        QlSetup setup = scan->recipe->setup;
        setup.is_presumed |=
            !scan->recipe->noise_floor && (!only_filtered || ql_filter_size(setup.taken_with) > 0);
        scans->pdata[i] = ql_scan_with_setup(scan, &setup);
    }
    ql_terminal_set_scans(project->device, scans, NULL, NULL);
}

void ql_project_change_supply(QlProject *project, QlSupply supply)
{
    g_return_if_fail(project && supply < QL_SUPPLY_COUNT);
    bool keeps_bench = strcmp(ql_supplies[supply].lisn, ql_supplies[project->supply].lisn) == 0;
    if (supply != project->supply)
        ask_to_confirm_scans(project, false);
    ql_project_set_supply(project, supply);
    if (!keeps_bench)
        use_usual_bench(project);
}

void ql_project_move_filter(QlProject *project, QlBuild build)
{
    g_return_if_fail(project);
    if (project->build == QL_BUILD_SHIELDED && build != QL_BUILD_SHIELDED)
        ask_to_confirm_scans(project, true);
    project->build = build;
}

QlProject *ql_project_start(QlSupply supply)
{
    g_return_val_if_fail(supply < QL_SUPPLY_COUNT, NULL);
    QlProject *project = ql_project_new();
    project->basis = QL_BASIS_AS_BUILT;
    ql_project_set_supply(project, supply);
    use_usual_bench(project);
    ql_terminal_replace(&project->device, ql_terminal_new(QL_TERMINAL_MEASURED));
    ql_terminal_apply_preset(project->device, ql_preset_find(ql_supplies[supply].preset));
    ql_project_assign_ids(project);
    return project;
}

QlProject *ql_project_copy(const QlProject *project)
{
    QlProject *copy = g_atomic_rc_box_dup(sizeof *project, (QlProject *)project);
    copy->title = g_strdup(project->title);
    copy->author = g_strdup(project->author);
    copy->sweep = ql_grid_ref(project->sweep);
    copy->device = ql_terminal_copy(project->device);
    copy->mains = ql_terminal_copy(project->mains);
    copy->filter = ql_stages_copy(project->filter);
    copy->limit = ql_limit_ref(project->limit);
    copy->states = g_ptr_array_new_with_free_func(ql_terminal_free);
    for (guint i = 0; i < project->states->len; i++)
        g_ptr_array_add(copy->states, ql_terminal_copy(project->states->pdata[i]));
    copy->accepted_gaps = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlSpan)),
                                              project->accepted_gaps->data, project->accepted_gaps->len);
    return copy;
}

static void add_to_list(QlTerminal *terminal, void *list)
{
    g_ptr_array_add(list, terminal);
}

GPtrArray *ql_project_terminals(const QlProject *project)
{
    GPtrArray *terminals = g_ptr_array_new();
    ql_terminal_walk(project->device, add_to_list, terminals);
    ql_terminal_walk(project->mains, add_to_list, terminals);
    for (guint i = 0; i < project->states->len; i++)
        ql_terminal_walk(project->states->pdata[i], add_to_list, terminals);
    return terminals;
}

static void add_stages(GPtrArray *list, const GArray *stages)
{
    for (guint i = 0; stages && i < stages->len; i++)
        g_ptr_array_add(list, ql_stage_at(stages, i));
}

static GPtrArray *all_stages(const QlProject *project)
{
    GPtrArray *stages = g_ptr_array_new();
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    add_stages(stages, project->filter);
    for (guint i = 0; i < terminals->len; i++)
        add_stages(stages, ((QlTerminal *)terminals->pdata[i])->stages);
    return stages;
}

GArray *ql_project_list_of(const QlProject *project, guint stage_id)
{
    if (ql_stages_find(project->filter, stage_id) >= 0)
        return project->filter;
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        if (ql_stages_find(((QlTerminal *)terminals->pdata[i])->stages, stage_id) >= 0)
            return ((QlTerminal *)terminals->pdata[i])->stages;
    return NULL;
}

QlTerminal *ql_project_parent_of(const QlProject *project, guint end_id)
{
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        for (guint k = 0; k < ((QlTerminal *)terminals->pdata[i])->ends->len; k++)
            if (ql_terminal_end(terminals->pdata[i], k)->id == end_id)
                return terminals->pdata[i];
    return NULL;
}

void ql_terminal_replace(QlTerminal **slot, QlTerminal *terminal)
{
    terminal->id = *slot ? (*slot)->id : 0;
    ql_terminal_free(*slot);
    *slot = terminal;
}

void ql_project_assign_ids(QlProject *project)
{
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    g_autoptr(GPtrArray) stages = all_stages(project);
    g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);

    /* A copy of a stage or terminal brings the id of its original along. */
    for (guint i = 0; i < terminals->len + stages->len; i++) {
        guint *id = i < terminals->len ? &((QlTerminal *)terminals->pdata[i])->id
                                       : &((QlStage *)stages->pdata[i - terminals->len])->id;
        if (*id == 0 || !g_hash_table_add(taken, GUINT_TO_POINTER(*id)))
            *id = ++project->last_id;
    }
    ql_assign_designators(project->filter, project->device->survey);
}

void ql_project_replace_device(QlProject *project, QlTerminal *device)
{
    g_return_if_fail(project && device);
    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(project->device);
    ql_terminal_set_scans(device, scans, project->device->measured_on, NULL);
    ql_terminal_replace(&project->device, device);
}

bool ql_project_add_presumed(QlProject *project, const GPtrArray *scans, const char *state, GError **error)
{
    g_return_val_if_fail(project && scans, false);
    const QlTerminal *bench = project->device->measured_on;
    QlSetup setup = {.state = (char *)state,
                     .taken_with = project->filter,
                     .measured_on = bench && !ql_terminals_alike(bench, project->mains) ? project->mains : NULL,
                     .is_presumed = true};
    g_autoptr(GPtrArray) all = ql_terminal_copy_scans(project->device);
    for (guint i = 0; i < scans->len; i++) {
        const QlScan *scan = scans->pdata[i];
        g_ptr_array_add(all, ql_scan_with_setup(scan, scan->recipe->noise_floor ? &(QlSetup){0} : &setup));
    }
    return scans->len == 0 || ql_terminal_set_scans(project->device, all, project->mains, error);
}

bool ql_project_is_as_measured(const QlProject *project, const QlSetup *setup)
{
    g_return_val_if_fail(project && setup, false);
    const QlTerminal *bench = setup->measured_on ? setup->measured_on : project->device->measured_on;
    return ql_filter_distance(setup->taken_with, project->filter) == 0 &&
           !(project->basis == QL_BASIS_AS_BUILT &&
             ql_filter_has_other_parts(project->filter, setup->taken_with)) &&
           bench && ql_terminals_alike(bench, project->mains);
}

static int compare_names(const void *a, const void *b)
{
    return g_strcmp0(*(char *const *)a, *(char *const *)b);
}

GPtrArray *ql_project_state_names(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    const QlTerminal *device = project->device;
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; device->survey && i < device->survey->cases->len; i++)
        g_ptr_array_add(names, ql_survey_case(device->survey, i)->setup->state);
    for (guint i = 0; i < project->states->len; i++)
        g_ptr_array_add(names, ((QlTerminal *)project->states->pdata[i])->name);
    if (names->len == 0 || (device->kind != QL_TERMINAL_MEASURED && ql_terminal_is_noisy(device)))
        g_ptr_array_add(names, NULL);
    g_ptr_array_sort(names, compare_names);
    for (guint i = names->len; i-- > 1;)
        if (compare_names(names->pdata + i, names->pdata + i - 1) == 0)
            g_ptr_array_remove_index(names, i);
    return names;
}

QlTerminal *ql_project_find_state(const QlProject *project, const char *name)
{
    g_return_val_if_fail(project, NULL);
    for (guint i = 0; i < project->states->len; i++)
        if (g_strcmp0(((QlTerminal *)project->states->pdata[i])->name, name) == 0)
            return project->states->pdata[i];
    return NULL;
}

static void forget_id(QlTerminal *terminal, void *data)
{
    terminal->id = 0;
    for (guint i = 0; i < terminal->stages->len; i++)
        ql_stage_at(terminal->stages, i)->id = 0;
}

QlTerminal *ql_project_describe_state(QlProject *project, const char *name)
{
    g_return_val_if_fail(project && name, NULL);
    QlTerminal *state = ql_project_find_state(project, name);
    if (state)
        return state;
    state = ql_terminal_copy(project->device);
    g_autoptr(GPtrArray) none = ql_scans_copy(NULL);
    ql_terminal_set_scans(state, none, NULL, NULL);
    g_clear_pointer(&state->measured_on, ql_terminal_free);
    ql_terminal_walk(state, forget_id, NULL);
    g_free(state->name);
    state->name = g_strdup(name);
    g_ptr_array_add(project->states, state);
    return state;
}

QlProject *ql_project_with_filter(const QlProject *project, const GArray *filter)
{
    g_return_val_if_fail(project, NULL);
    QlProject *copy = ql_project_copy(project);
    g_array_unref(copy->filter);
    copy->filter = filter ? ql_stages_copy(filter) : ql_stages_new();
    ql_project_assign_ids(copy);
    return copy;
}

QlProject *ql_project_with_usual_filter(const QlProject *project, const double *values)
{
    g_return_val_if_fail(project && values, NULL);
    const QlStageType *const *types = ql_supplies[project->supply].usual;
    g_autoptr(GArray) filter = ql_stages_new();
    for (int i = 0; i < QL_USUAL_STAGES && types[i]; i++) {
        QlStage stage = ql_stage_rated(types[i]);
        ql_stage_set(&stage, 0, values[i]);
        if (values[i] > 0)
            g_array_append_val(filter, stage);
    }
    return ql_project_with_filter(project, filter);
}

QlStage *ql_project_find_stage(const QlProject *project, guint id)
{
    GArray *stages = ql_project_list_of(project, id);
    return stages ? ql_stage_at(stages, ql_stages_find(stages, id)) : NULL;
}

QlTerminal *ql_project_find_terminal(const QlProject *project, guint id)
{
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        if (((QlTerminal *)terminals->pdata[i])->id == id)
            return terminals->pdata[i];
    return NULL;
}

const QlParam *ql_project_knob_param(const QlProject *project, QlKnob knob)
{
    const QlStage *stage = ql_project_find_stage(project, knob.id);
    if (stage)
        return ql_stage_param(stage->type, knob.param);
    if (knob.id == QL_SETTINGS_ID)
        return &ql_setting_params[knob.param];
    return ql_project_find_terminal(project, knob.id) ? &ql_terminal_params[knob.param] : NULL;
}

double ql_project_knob_value(const QlProject *project, QlKnob knob)
{
    const QlStage *stage = ql_project_find_stage(project, knob.id);
    if (stage)
        return stage->values[knob.param];
    const QlTerminal *terminal = ql_project_find_terminal(project, knob.id);
    return terminal                    ? terminal->values[knob.param]
           : knob.id == QL_SETTINGS_ID ? project->settings[knob.param]
                                       : NAN;
}

void ql_project_set_knob(QlProject *project, QlKnob knob, double value)
{
    QlStage *stage = ql_project_find_stage(project, knob.id);
    QlTerminal *terminal = stage ? NULL : ql_project_find_terminal(project, knob.id);
    if (stage)
        ql_stage_set(stage, knob.param, value);
    else if (terminal)
        terminal->values[knob.param] = value;
    else if (knob.id == QL_SETTINGS_ID)
        project->settings[knob.param] = value;
}

void ql_project_set_sweep(QlProject *project, QlSweepKind kind, const QlGrid *sweep)
{
    QlGrid *old = project->sweep;
    project->sweep_kind = kind;
    project->sweep = ql_grid_ref(sweep);
    ql_grid_unref(old);
}

void ql_project_set_limit(QlProject *project, const QlLimit *limit)
{
    QlLimit *old = project->limit;
    project->limit = ql_limit_ref(limit);
    ql_limit_unref(old);
}

static void add_once(GPtrArray *list, void *item)
{
    if (item && !g_ptr_array_find(list, item, NULL))
        g_ptr_array_add(list, item);
}

GPtrArray *ql_project_parts(const QlProject *project, bool with_bypassed)
{
    GPtrArray *parts = g_ptr_array_new();
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    g_autoptr(GPtrArray) stages = all_stages(project);

    for (guint i = 0; i < terminals->len; i++) {
        const QlTerminal *terminal = terminals->pdata[i];
        add_once(parts, terminal->two_port);
        for (int k = 0; k < QL_BRANCH_COUNT; k++)
            add_once(parts, terminal->branch_parts[k]);
    }
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = stages->pdata[i];
        if (with_bypassed || !stage->bypassed)
            add_once(parts, stage->part);
    }
    return parts;
}

static void add_part_files(GPtrArray *files, const QlPart *part)
{
    add_once(files, part ? part->file : NULL);
    for (guint i = 0; part && i < part->members->len; i++)
        add_part_files(files, ql_part_member(part, i));
}

static void add_stage_files(GPtrArray *files, const GArray *stages)
{
    for (guint i = 0; stages && i < stages->len; i++)
        add_part_files(files, ql_stage_at(stages, i)->part);
}

static void add_terminal_files(QlTerminal *terminal, void *files)
{
    for (guint i = 0; terminal->survey && i < terminal->survey->scans->len; i++) {
        const QlScanRecipe *recipe = ((const QlScan *)terminal->survey->scans->pdata[i])->recipe;
        add_once(files, recipe->file);
        for (guint k = 0; k < recipe->corrections->len; k++)
            add_once(files, g_array_index(recipe->corrections, QlCorrection, k).file);
        add_stage_files(files, recipe->setup.taken_with);
        if (recipe->setup.measured_on)
            ql_terminal_walk(recipe->setup.measured_on, add_terminal_files, files);
    }
    add_part_files(files, terminal->two_port);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        add_part_files(files, terminal->branch_parts[i]);
    add_stage_files(files, terminal->stages);
}

GPtrArray *ql_project_files(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    GPtrArray *files = g_ptr_array_new();
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    g_ptr_array_foreach(terminals, (GFunc)add_terminal_files, files);
    add_stage_files(files, project->filter);
    if (project->limit)
        add_once(files, project->limit->file);
    return files;
}

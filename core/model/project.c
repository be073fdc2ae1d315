#include "core/model/project.h"

const char *const ql_basis_keys[] = {"as-drawn", "as-built", NULL};
const char *const ql_build_keys[] = {"open", "shielded", NULL};

const QlParam ql_setting_params[QL_SETTING_COUNT] = {
    {"mains_voltage", N_("Highest mains voltage"), "V", 10, 1000, 253},
    {"mains_frequency", N_("Mains frequency"), "Hz", 16, 800, 50},
    {"max_leakage", N_("Leakage limit"), "A", 10e-6, 30e-3, 0.75e-3},
    {"safe_voltage", N_("Discharge to"), "V", 10, 120, 60},
    {"discharge_time", N_("Discharge within"), "s", 0.1, 60, 2},
    {"power", N_("Input power of the converter"), "W", 1, 10e3, 0},
    {"lowest_voltage", N_("Its lowest input voltage"), "V", 3, 1000, 207},
    {"margin_db", N_("Wanted margin"), "dB", 0, 20, 6, QL_SCALE_LINEAR},
    {"split", N_("Split n: CM gets 1/n of the limit"), "", 1.1, 10, 2, .bounded = true},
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
    ql_grid_unref(project->sweep);
    ql_terminal_free(project->device);
    ql_terminal_free(project->mains);
    g_array_unref(project->filter);
    ql_limit_unref(project->limit);
    g_ptr_array_unref(project->measured);
}

QL_DEFINE_SHARED(QlProject, ql_project, clear_project)

QlProject *ql_project_new(void)
{
    QlProject *project = g_atomic_rc_box_new0(QlProject);
    project->device = ql_terminal_new(QL_TERMINAL_PI);
    project->mains = ql_terminal_new(QL_TERMINAL_LISN);
    project->filter = ql_stages_new();
    project->measured = ql_scans_copy(NULL);
    for (int i = 0; i < QL_SETTING_COUNT; i++)
        project->settings[i] = ql_setting_params[i].initial;
    return project;
}

QlProject *ql_project_copy(const QlProject *project)
{
    QlProject *copy = g_atomic_rc_box_dup(sizeof *project, (QlProject *)project);
    copy->title = g_strdup(project->title);
    copy->sweep = ql_grid_ref(project->sweep);
    copy->device = ql_terminal_copy(project->device);
    copy->mains = ql_terminal_copy(project->mains);
    copy->filter = ql_stages_copy(project->filter);
    copy->limit = ql_limit_ref(project->limit);
    copy->measured = ql_scans_copy(project->measured);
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

static void add_scan_files(GPtrArray *files, const GPtrArray *scans)
{
    for (guint i = 0; i < scans->len; i++) {
        const QlScanRecipe *recipe = ((const QlScan *)scans->pdata[i])->recipe;
        add_once(files, recipe->file);
        for (guint k = 0; k < recipe->corrections->len; k++)
            add_once(files, g_array_index(recipe->corrections, QlCorrection, k).file);
    }
}

GPtrArray *ql_project_files(const QlProject *project)
{
    GPtrArray *files = g_ptr_array_new();
    g_autoptr(GPtrArray) parts = ql_project_parts(project, true);
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);

    for (guint i = 0; i < terminals->len; i++) {
        const QlTerminal *terminal = terminals->pdata[i];
        if (terminal->emissions && terminal->kind != QL_TERMINAL_CONVERTER)
            add_scan_files(files, terminal->emissions->scans);
    }
    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
        add_once(files, part->file);
        for (guint k = 0; k < part->members->len; k++)
            add_once(files, ql_part_member(part, k)->file);
    }
    add_scan_files(files, project->measured);
    if (project->limit)
        add_once(files, project->limit->file);
    return files;
}

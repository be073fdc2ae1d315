#include "core/model/project.h"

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

static GPtrArray *all_terminals(const QlProject *project)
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
    add_stages(stages, project->filter);
    return stages;
}

void ql_project_assign_ids(QlProject *project)
{
    g_autoptr(GPtrArray) terminals = all_terminals(project);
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
    g_autoptr(GPtrArray) stages = all_stages(project);
    for (guint i = 0; i < stages->len; i++)
        if (((QlStage *)stages->pdata[i])->id == id)
            return stages->pdata[i];
    return NULL;
}

QlTerminal *ql_project_find_terminal(const QlProject *project, guint id)
{
    g_autoptr(GPtrArray) terminals = all_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        if (((QlTerminal *)terminals->pdata[i])->id == id)
            return terminals->pdata[i];
    return NULL;
}

const QlParam *ql_project_knob_param(const QlProject *project, QlKnob knob)
{
    const QlStage *stage = ql_project_find_stage(project, knob.id);
    if (stage)
        return knob.param < stage->type->param_count ? &stage->type->params[knob.param] : NULL;
    return ql_project_find_terminal(project, knob.id) ? &ql_terminal_params[knob.param] : NULL;
}

double ql_project_knob_value(const QlProject *project, QlKnob knob)
{
    const QlStage *stage = ql_project_find_stage(project, knob.id);
    if (stage)
        return stage->values[knob.param];
    const QlTerminal *terminal = ql_project_find_terminal(project, knob.id);
    return terminal ? terminal->values[knob.param] : NAN;
}

void ql_project_set_knob(QlProject *project, QlKnob knob, double value)
{
    QlStage *stage = ql_project_find_stage(project, knob.id);
    QlTerminal *terminal = stage ? NULL : ql_project_find_terminal(project, knob.id);
    if (stage)
        ql_stage_set(stage, knob.param, value);
    else if (terminal)
        terminal->values[knob.param] = value;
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
    g_autoptr(GPtrArray) terminals = all_terminals(project);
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
    g_autoptr(GPtrArray) terminals = all_terminals(project);

    for (guint i = 0; i < terminals->len; i++) {
        const QlTerminal *terminal = terminals->pdata[i];
        if (terminal->emissions)
            add_scan_files(files, terminal->emissions->scans);
    }
    for (guint i = 0; i < parts->len; i++)
        add_once(files, ((QlPart *)parts->pdata[i])->file);
    add_scan_files(files, project->measured);
    if (project->limit)
        add_once(files, project->limit->file);
    return files;
}

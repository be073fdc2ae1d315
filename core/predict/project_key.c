#include "core/predict/project_key.h"

#define add_value(key, value) ql_cache_key_add_bytes(key, &(value), sizeof(value))

static void add_stages(QlCacheKey *key, const GArray *stages)
{
    add_value(key, stages->len);
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        add_value(key, stage->type);
        add_value(key, stage->values);
        add_value(key, stage->unstated);
        add_value(key, stage->bypassed);
        ql_cache_key_add_object(key, stage->part, ql_part_unref);
    }
}

static void add_terminal(QlTerminal *terminal, void *key)
{
    const char *name = terminal->name ? terminal->name : "";
    ql_cache_key_add_bytes(key, name, strlen(name) + 1);
    add_value(key, terminal->kind);
    add_value(key, terminal->lisn);
    add_value(key, terminal->open);
    add_value(key, terminal->values);
    add_value(key, terminal->preset);
    add_value(key, terminal->knows_own);
    add_value(key, terminal->is_estimated);
    add_value(key, terminal->has_source);
    add_value(key, terminal->dominant);
    add_value(key, terminal->ends->len);
    add_stages(key, terminal->stages);
    ql_cache_key_add_object(key, terminal->two_port, ql_part_unref);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        ql_cache_key_add_object(key, terminal->branch_parts[i], ql_part_unref);
    ql_cache_key_add_object(key, terminal->survey, ql_survey_unref);
    ql_cache_key_add_object(key, terminal->emissions, ql_emissions_unref);
}

QlCacheKey ql_project_key(const char *purpose, const QlProject *project)
{
    QlCacheKey key = ql_cache_key(purpose);
    g_return_val_if_fail(project, key);
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    g_ptr_array_foreach(terminals, (GFunc)add_terminal, &key);
    add_value(&key, project->basis);
    add_value(&key, project->build);
    add_value(&key, project->settings);
    ql_cache_key_add_object(&key, project->sweep, ql_grid_unref);
    ql_cache_key_add_object(&key, project->limit, ql_limit_unref);
    return key;
}

bool ql_projects_differ_only_in_filter(const QlProject *a, const QlProject *b)
{
    g_return_val_if_fail(a && b, false);
    g_auto(QlCacheKey) first = ql_project_key("", a), second = ql_project_key("", b);
    return first.bytes->len == second.bytes->len &&
           memcmp(first.bytes->data, second.bytes->data, first.bytes->len) == 0;
}

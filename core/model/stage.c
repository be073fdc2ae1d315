#include "core/model/stage.h"

const QlStageType *const ql_stage_types[] = {
    &ql_x_cap_type, &ql_y_caps_type, &ql_cm_choke_type, &ql_dm_choke_type, &ql_measured_type, NULL,
};

const QlStageType *ql_stage_type_find(const char *key)
{
    for (int i = 0; ql_stage_types[i]; i++)
        if (strcmp(ql_stage_types[i]->key, key) == 0)
            return ql_stage_types[i];
    return NULL;
}

int ql_stage_param_index(const QlStageType *type, const char *key)
{
    for (int i = 0; i < type->param_count; i++)
        if (strcmp(type->params[i].key, key) == 0)
            return i;
    return -1;
}

QlStage ql_stage_initial(const QlStageType *type)
{
    QlStage stage = {.type = type};
    for (int i = 0; i < type->param_count; i++)
        stage.values[i] = type->params[i].initial;
    return stage;
}

QlSections ql_stage_sections(const QlStage *stage)
{
    QlSections sections;
    sections.count = 0;
    stage->type->describe(stage, &sections);
    return sections;
}

void ql_stage_set(QlStage *stage, int param, double value)
{
    const QlParam *params = stage->type->params;
    stage->values[param] = value;
    if (stage->unlinked)
        return;
    if (params[param].linked_label)
        stage->values[param + 1] = value;
    else if (param > 0 && params[param - 1].linked_label)
        stage->values[param - 1] = value;
}

void ql_stage_set_linked(QlStage *stage, bool linked)
{
    stage->unlinked = !linked;
    for (int i = 0; linked && i < stage->type->param_count; i++)
        if (stage->type->params[i].linked_label)
            ql_stage_set(stage, i, stage->values[i] > 0 ? stage->values[i] : stage->values[i + 1]);
}

bool ql_stage_has_twins(const QlStage *stage)
{
    for (int i = 0; i < stage->type->param_count; i++)
        if (stage->type->params[i].linked_label)
            return true;
    return false;
}

bool ql_stage_is_balanced(const QlStage *stage)
{
    for (int i = 0; i < stage->type->param_count; i++)
        if (stage->type->params[i].linked_label && stage->values[i] != stage->values[i + 1])
            return false;
    return true;
}

char *ql_stage_summary(const QlStage *stage)
{
    if (stage->part)
        return g_strdup(stage->part->file->name);

    const QlParam *main = &stage->type->params[0];
    QlText first = ql_param_format(main, stage->values[0]);
    if (!main->linked_label)
        return g_strdup(first.text);
    if (stage->values[0] == stage->values[1])
        return g_strdup_printf("2 × %s", first.text);
    return g_strdup_printf("%s / %s", first.text, ql_param_format(main, stage->values[1]).text);
}

static void clear_stage(void *stage)
{
    ql_part_unref(((QlStage *)stage)->part);
}

GArray *ql_stages_new(void)
{
    GArray *stages = g_array_new(FALSE, FALSE, sizeof(QlStage));
    g_array_set_clear_func(stages, clear_stage);
    return stages;
}

GArray *ql_stages_copy(const GArray *stages)
{
    GArray *copy = g_array_append_vals(ql_stages_new(), stages->data, stages->len);
    for (guint i = 0; i < copy->len; i++)
        ql_part_ref(ql_stage_at(copy, i)->part);
    return copy;
}

void ql_stages_move(GArray *stages, guint from, guint to)
{
    QlStage moved = *ql_stage_at(stages, from);
    ql_part_ref(moved.part);
    g_array_remove_index(stages, from);
    g_array_insert_val(stages, to, moved);
}

int ql_stages_find(const GArray *stages, guint id)
{
    for (guint i = 0; i < stages->len; i++)
        if (ql_stage_at(stages, i)->id == id)
            return (int)i;
    return -1;
}

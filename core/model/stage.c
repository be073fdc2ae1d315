#include "core/model/choke.h"

const QlStageType *const ql_stage_types[] = {
    &ql_x_cap_type,       &ql_ceramic_type,        &ql_electrolytic_type, &ql_y_caps_type,
    &ql_cm_choke_type,    &ql_dm_choke_type,       &ql_inductor_type,     &ql_rc_damper_type,
    &ql_rl_damper_type,   &ql_resistor_type,       &ql_ferrite_type,      &ql_star_caps_type,
    &ql_feedthrough_type, &ql_crossed_x_caps_type, &ql_tapped_choke_type, &ql_crossed_choke_type,
    &ql_cable_type,       &ql_breaker_type,        &ql_measured_type,     &ql_part_type,
    &ql_netlist_type,     &ql_currents_type,       &ql_datasheet_type,    NULL,
};

static const QlParam coupling_params[QL_COUPLING_REACH] = {
    {"k_next", N_("To the next stage"), "", -0.5, 0.5, 0, QL_SCALE_LINEAR, true, .bounded = true},
    {"k_second", N_("To the second next"), "", -0.5, 0.5, 0, QL_SCALE_LINEAR, true, .bounded = true},
    {"k_third", N_("To the third next"), "", -0.5, 0.5, 0, QL_SCALE_LINEAR, true, .bounded = true},
};

const QlParam *ql_stage_param(const QlStageType *type, int index)
{
    if (index < type->param_count)
        return &type->params[index];
    return index >= QL_MAX_PARAMS && index < QL_STAGE_VALUES && type->group < QL_GROUP_WIRING
               ? &coupling_params[index - QL_MAX_PARAMS]
               : NULL;
}

const QlStageType *ql_stage_type_find(const char *key)
{
    for (int i = 0; ql_stage_types[i]; i++)
        if (strcmp(ql_stage_types[i]->key, key) == 0)
            return ql_stage_types[i];
    return NULL;
}

int ql_stage_param_index(const QlStageType *type, const char *key)
{
    for (int i = 0; i < QL_STAGE_VALUES; i++)
        if (ql_stage_param(type, i) && strcmp(ql_stage_param(type, i)->key, key) == 0)
            return i;
    return -1;
}

QlStage ql_stage_initial(const QlStageType *type)
{
    QlStage stage = {.type = type};
    for (int i = 0; i < type->param_count; i++)
        if ((stage.values[i] = type->params[i].initial) == 0)
            ql_stage_unstate(&stage, i);
    return stage;
}

QlStage ql_stage_rated(const QlStageType *type)
{
    QlStage stage = ql_stage_initial(type);
    for (int i = 0; i < type->param_count; i++)
        ql_stage_unstate(&stage, i);
    return stage;
}

QlStage ql_stage_of_part(QlPart *part, QlPartPlace place)
{
    g_return_val_if_fail(part, (QlStage){0});
    QlStage stage = ql_stage_rated(part->impedance ? &ql_part_type
                                   : part->netlist ? &ql_netlist_type
                                                   : &ql_measured_type);
    stage.part = part;
    stage.values[0] = part->impedance ? place : 0;
    return stage;
}

void ql_stage_unstate(QlStage *stage, int param)
{
    g_return_if_fail(stage && param >= 0);
    if (param < stage->type->param_count && stage->type->params[param].typical.median > 0) {
        stage->values[param] = 0;
        stage->unstated |= 1U << param;
    }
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
    if (param < stage->type->param_count && !params[param].parasitic && !stage->part &&
        value != stage->values[param])
        stage->article = (QlArticle){0};
    /* Whoever sets a parasitic has a source of their own. */
    if (param < stage->type->param_count && params[param].parasitic)
        stage->fitted_to_hz = 0;
    stage->values[param] = value;
    stage->unstated &= ~(1U << param);
    if (stage->type == &ql_cm_choke_type && (param == QL_CHOKE_K || param == QL_CHOKE_LEAKAGE))
        ql_stage_unstate(stage, QL_CHOKE_K + QL_CHOKE_LEAKAGE - param);
    if (stage->unlinked || param >= stage->type->param_count)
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

bool ql_stage_is_plausible(const QlStage *stage, GError **error)
{
    for (int i = 0; i < stage->type->param_count; i++) {
        const QlParam *param = &stage->type->params[i];
        bool stores_energy = strcmp(param->unit, "F") == 0 || strcmp(param->unit, "H") == 0;
        if (stores_energy && !param->parasitic && stage->values[i] > fmin(1e3 * param->high, 0.9) &&
            stage->values[i] > param->high)
            return ql_fail(error, _("%s: %s is beyond any real part. Is a prefix missing?"),
                           _(stage->type->label), ql_param_format(param, stage->values[i]).text);
    }
    bool is_common = stage->type == &ql_cm_choke_type || stage->type == &ql_tapped_choke_type;
    return !is_common || ql_choke_coupling(stage) > 0 || stage->values[0] * stage->values[1] == 0 ||
           ql_fail(error, _("A CM choke has no coupling “k”, which makes it two separate inductors."));
}

const char *ql_stage_kind_name(const QlStage *stage)
{
    g_return_val_if_fail(stage, "");
    QlPartKind kind =
        stage->part && !ql_stage_type_is_lumped(stage->type) ? stage->part->traits.kind : QL_KIND_OTHER;
    return kind == QL_KIND_OTHER ? _(stage->type->label) : ql_part_kind_name(kind);
}

char *ql_stage_summary(const QlStage *stage)
{
    if (stage->type == &ql_currents_type)
        return g_strdup(ql_si(ql_stage_current_a(stage), "A", 3).text);
    if (stage->part)
        return g_strdup(stage->article.number && stage->type != &ql_cm_choke_type ? stage->article.number
                                                                                  : stage->part->file->name);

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

bool ql_stages_are_coupled(const GArray *stages, guint index, guint distance)
{
    const QlStage *stage = ql_stage_at(stages, index);
    return stage->values[QL_MAX_PARAMS + distance - 1] != 0 && index + distance < stages->len &&
           !stage->bypassed && !stage[distance].bypassed;
}

guint ql_stages_coupled_until(const GArray *stages, guint first)
{
    guint last = first;
    for (guint i = first; i <= last; i++)
        for (guint distance = 1; distance <= QL_COUPLING_REACH; distance++)
            if (ql_stages_are_coupled(stages, i, distance))
                last = MAX(last, i + distance);
    return last;
}

bool ql_stages_use(const GArray *stages, const QlStageType *type)
{
    for (guint i = 0; i < stages->len; i++)
        if (ql_stage_at(stages, i)->type == type && !ql_stage_at(stages, i)->bypassed)
            return true;
    return false;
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

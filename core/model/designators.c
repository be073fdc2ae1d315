#include "core/model/designators.h"

static const char *letters_of(const QlStage *stage)
{
    static const char *const units[] = {"F", "H", "Ω", "m", NULL}, *const letters[] = {"C", "L", "R", "W"};
    if (stage->type->letters)
        return stage->type->letters;
    const char *of_kind =
        (const char *[QL_KIND_COUNT]){
            [QL_KIND_CAPACITOR] = "C",
            [QL_KIND_INDUCTOR] = "L",
            [QL_KIND_FERRITE] = "FB",
            [QL_KIND_CM_CHOKE] = "L",
            [QL_KIND_DM_CHOKE] =
                "L"}[ql_stage_type_is_lumped(stage->type) || !stage->part ? QL_KIND_OTHER
                                                                          : stage->part->traits.kind];
    if (of_kind)
        return of_kind;
    int index = ql_stage_type_is_lumped(stage->type) ? ql_name_index(units, stage->type->params[0].unit) : -1;
    return index >= 0 ? letters[index] : stage->type->data == QL_STAGE_DATA_IMPEDANCE ? "Z" : "FL";
}

static GPtrArray *scanned_stages(const QlSurvey *survey)
{
    GPtrArray *stages = g_ptr_array_new();
    for (guint i = 0; survey && i < survey->cases->len; i++) {
        const GArray *filter = ql_survey_case(survey, i)->setup->taken_with;
        for (guint k = 0; filter && k < filter->len; k++)
            g_ptr_array_add(stages, ql_stage_at(filter, k));
    }
    return stages;
}

void ql_assign_designators(GArray *filter, const QlSurvey *survey)
{
    g_return_if_fail(filter);
    g_autoptr(GHashTable) present = g_hash_table_new(g_str_hash, g_str_equal),
                          scanned = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < filter->len; i++) {
        char *ref = ql_stage_at(filter, i)->ref;
        if (g_hash_table_contains(present, ref))
            *ref = '\0';
        else if (*ref)
            g_hash_table_add(present, ref);
    }
    g_autoptr(GPtrArray) earlier = scanned_stages(survey);
    for (guint k = 0; k < earlier->len; k++)
        g_hash_table_add(scanned, ((QlStage *)earlier->pdata[k])->ref);

    for (guint i = 0; i < filter->len; i++) {
        QlStage *stage = ql_stage_at(filter, i);
        if (*stage->ref)
            continue;
        for (guint k = 0; k < earlier->len && !*stage->ref; k++) {
            const QlStage *twin = earlier->pdata[k];
            if (ql_stages_alike(stage, twin) && !g_hash_table_contains(present, twin->ref))
                g_strlcpy(stage->ref, twin->ref, sizeof stage->ref);
        }
        for (int number = 1; !*stage->ref; number++) {
            char ref[QL_REF_BYTES];
            g_snprintf(ref, sizeof ref, "%s%d", letters_of(stage), number);
            if (!g_hash_table_contains(present, ref) && !g_hash_table_contains(scanned, ref))
                g_strlcpy(stage->ref, ref, sizeof stage->ref);
        }
        g_hash_table_add(present, stage->ref);
    }
}

#include "core/model/exchange.h"

#include "core/model/choke.h"

/* A rating is for the nominal mains, and the setting is for the highest. */
#define MAINS_TOLERANCE 1.1001

QlTraits ql_stage_traits(const QlStage *stage)
{
    g_return_val_if_fail(stage, (QlTraits){0});
    const QlStageType *type = stage->type;
    if (!ql_stage_type_is_lumped(type))
        return stage->part->traits;
    const double *v = stage->values;
    double value = type->params->linked_label ? fmax(v[0], v[1]) : v[0];
    if (type == &ql_cm_choke_type || type == &ql_tapped_choke_type)
        return (QlTraits){.kind = QL_KIND_CM_CHOKE,
                          .value = value,
                          .ohm = v[QL_CHOKE_R],
                          .leakage_h = 2 * value * (1 - ql_choke_coupling(stage))};
    if (type == &ql_dm_choke_type || type == &ql_crossed_choke_type)
        return (QlTraits){.kind = v[QL_CHOKE_K] > 0.5 ? QL_KIND_DM_CHOKE : QL_KIND_INDUCTOR,
                          .value = value,
                          .ohm = v[QL_CHOKE_R]};
    if (type == &ql_inductor_type)
        return (QlTraits){.kind = QL_KIND_INDUCTOR, .value = value, .ohm = v[ql_stage_param_index(type, "r")]};
    if (type == &ql_ferrite_type)
        return (QlTraits){.kind =
                              v[ql_stage_param_index(type, "around")] > 0 ? QL_KIND_CM_CHOKE : QL_KIND_FERRITE,
                          .value = v[ql_stage_param_index(type, "l")],
                          .ohm = value};
    return type == &ql_x_cap_type || type == &ql_y_caps_type || type == &ql_feedthrough_type ||
                   type == &ql_ceramic_type || type == &ql_electrolytic_type
               ? (QlTraits){.kind = QL_KIND_CAPACITOR, .value = value}
               : (QlTraits){.kind = QL_KIND_OTHER};
}

QlPartPlace ql_stage_place(const QlStage *stage)
{
    g_return_val_if_fail(stage, QL_PLACE_ACROSS);
    if (stage->type == &ql_part_type)
        return (QlPartPlace)stage->values[0];
    if (!ql_stage_type_is_lumped(stage->type))
        return QL_PLACE_IN_BOTH;
    if (stage->type == &ql_inductor_type)
        return QL_PLACE_IN_L;
    const QlParam *main = stage->type->params;
    QlPartPlace both = *main->unit != 'F'                                          ? QL_PLACE_IN_BOTH
                       : main->linked_label || stage->type == &ql_feedthrough_type ? QL_PLACE_TO_EARTH
                                                                                   : QL_PLACE_ACROSS;
    /* Each place for both lines is followed by that for L and that for N. */
    return both + (!main->linked_label ? 0 : stage->values[1] == 0 ? 1 : stage->values[0] == 0 ? 2 : 0);
}

QlStage ql_stage_stand_in(const QlStage *stage)
{
    g_return_val_if_fail(stage, (QlStage){0});
    QlTraits traits = ql_stage_traits(stage);
    QlPartPlace place = ql_stage_place(stage);
    bool is_capacitor = traits.kind == QL_KIND_CAPACITOR;
    if (ql_stage_type_is_lumped(stage->type) || traits.kind == QL_KIND_OTHER || traits.kind == QL_KIND_FILTER ||
        is_capacitor != (place < QL_PLACE_IN_BOTH))
        return *stage;
    QlStage lumped = {.type = traits.kind == QL_KIND_CM_CHOKE ? &ql_cm_choke_type
                              : !is_capacitor                 ? &ql_dm_choke_type
                              : place == QL_PLACE_ACROSS      ? &ql_x_cap_type
                                                              : &ql_y_caps_type,
                      .bypassed = stage->bypassed};
    ql_stage_set(&lumped, 0, traits.value);
    if (place == QL_PLACE_L_TO_EARTH || place == QL_PLACE_IN_L)
        lumped.values[1] = 0;
    if (place == QL_PLACE_N_TO_EARTH || place == QL_PLACE_IN_N)
        lumped.values[0] = 0;
    if (traits.kind == QL_KIND_CM_CHOKE)
        lumped.values[QL_CHOKE_K] = 1 - traits.leakage_h / (2 * traits.value);
    if (traits.kind != QL_KIND_FERRITE)
        ql_stage_set(&lumped, ql_stage_param_index(lumped.type, is_capacitor ? "esr" : "r"), traits.ohm);
    return lumped;
}

int ql_stage_pieces(const QlStage *stage)
{
    g_return_val_if_fail(stage, 1);
    QlPartPlace place = ql_stage_place(stage);
    QlPartKind kind = ql_stage_traits(stage).kind;
    bool has_two_pins = stage->type == &ql_part_type || stage->type == &ql_resistor_type ||
                        (kind >= QL_KIND_CAPACITOR && kind <= QL_KIND_FERRITE);
    return 1 + (has_two_pins && (place == QL_PLACE_TO_EARTH || place == QL_PLACE_IN_BOTH));
}

bool ql_article_bears_current(const QlArticle *article, const double *settings)
{
    g_return_val_if_fail(article && settings, false);
    return article->rated_a == 0 || article->rated_a >= settings[QL_SETTING_CURRENT_A];
}

bool ql_article_bears_voltage(const QlArticle *article, const double *settings)
{
    g_return_val_if_fail(article && settings, false);
    double volt = settings[QL_SETTING_MAINS_VOLT];
    if (settings[QL_SETTING_MAINS_HZ] > 0)
        volt = article->rated_dc ? G_SQRT2 * volt : volt / MAINS_TOLERANCE;
    return article->rated_v == 0 || article->rated_v >= volt;
}

char *ql_article_ratings(const QlArticle *article)
{
    g_return_val_if_fail(article, NULL);
    GString *text = g_string_new(article->rated_a > 0 ? ql_si(article->rated_a, "A", 3).text : "");
    if (article->rated_v > 0)
        g_string_append_printf(text, "%s%s%s", text->len ? ", " : "", ql_si(article->rated_v, "V", 3).text,
                               article->rated_dc ? " DC" : "");
    return g_string_free(text, FALSE);
}

void ql_note_exceeded_ratings(const QlProject *project, GPtrArray *notes)
{
    g_return_if_fail(project);
    const double *settings = project->settings;
    for (guint i = 0; i < project->filter->len; i++) {
        const QlStage *stage = ql_stage_at(project->filter, i);
        const QlArticle *article = &stage->article;
        if (stage->bypassed ||
            (ql_article_bears_current(article, settings) && ql_article_bears_voltage(article, settings)))
            continue;
        g_autofree char *ratings = ql_article_ratings(article);
        ql_note(notes, _("%s is rated %s, but the filter is for %s at up to %s."),
                article->number ? article->number : stage->ref, ratings,
                ql_si(settings[QL_SETTING_CURRENT_A], "A", 3).text,
                ql_si(settings[QL_SETTING_MAINS_VOLT], "V", 3).text);
    }
}

void ql_stage_exchange(QlStage *old, QlStage stage)
{
    g_return_if_fail(old && stage.type);
    double fitted_to_hz = stage.fitted_to_hz;
    /* These belong to the board rather than to the part. */
    static const char *const kept_keys[] = {"bleeder", "l_earth", "l_leads", "k_next", "k_second", "k_third"};
    for (size_t i = 0; i < G_N_ELEMENTS(kept_keys); i++) {
        int from = ql_stage_param_index(old->type, kept_keys[i]),
            to = ql_stage_param_index(stage.type, kept_keys[i]);
        if (from >= 0 && to >= 0 && old->values[from] != 0 && stage.values[to] == 0)
            ql_stage_set(&stage, to, old->values[from]);
    }
    stage.fitted_to_hz = fitted_to_hz;
    stage.id = old->id;
    stage.bypassed = old->bypassed;
    stage.locked = old->locked;
    g_strlcpy(stage.ref, old->ref, sizeof stage.ref);
    ql_part_unref(old->part);
    *old = stage;
}

static QlStage *same_part_in(const GArray *filter, const QlStage *stage)
{
    for (guint i = 0; filter && i < filter->len; i++) {
        QlStage *other = ql_stage_at(filter, i);
        if (ql_stages_alike(stage, other) && (!*other->ref || strcmp(stage->ref, other->ref) == 0))
            return other;
    }
    return NULL;
}

bool ql_project_has_scanned(const QlProject *project, const QlStage *stage)
{
    g_return_val_if_fail(project && stage, false);
    const QlSurvey *survey = project->device->survey;
    for (guint i = 0; survey && i < survey->scans->len; i++)
        if (same_part_in(((const QlScan *)survey->scans->pdata[i])->recipe->setup.taken_with, stage))
            return true;
    return false;
}

bool ql_project_describe_stage(QlProject *project, guint id, QlStage stage, GError **error)
{
    g_return_val_if_fail(project && ql_project_find_stage(project, id), false);
    QlStage *old = ql_project_find_stage(project, id);
    g_autoptr(GPtrArray) scans =
        ql_project_has_scanned(project, old) ? ql_terminal_copy_scans(project->device) : NULL;
    stage.article = old->article;
    for (guint i = 0; scans && i < scans->len; i++) {
        g_autoptr(QlScan) scan = scans->pdata[i];
        g_auto(QlSetup) setup = ql_setup_copy(&scan->recipe->setup);
        QlStage *same = same_part_in(setup.taken_with, old);
        if (same) {
            ql_part_ref(stage.part);
            ql_stage_exchange(same, stage);
        }
        scans->pdata[i] = ql_scan_with_setup(scan, &setup);
    }
    ql_stage_exchange(old, stage);
    return !scans || ql_terminal_set_scans(project->device, scans, NULL, error);
}

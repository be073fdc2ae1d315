#include "core/model/typical.h"

#include "core/math/dice.h"
#include "core/model/choke.h"

/* Tags beyond those of the values. */
enum {
    MATERIAL = QL_STAGE_VALUES,
    MISMATCH,
    DATA, /* and one more for N */
};

/* Equal turns on one core leave only the leakage to differ: the deviation of L1 - L2, over the leakage. */
#define LEAKAGE_MISMATCH 0.04
/* Each size of a measured curve needs a table of its own. */
#define CURVE_STEP_DB 0.75

/* `seed` is NULL for the medians. */
static void fill_unstated(QlStage *stage, const guint64 *seed)
{
    const QlParam *params = stage->type->params;
    bool is_choke = stage->type == &ql_cm_choke_type;
    const QlTypical *of_core =
        is_choke ? ql_choke_typicals(stage, seed ? ql_dice_uniform(*seed, MATERIAL) : 0) : NULL;
    double main = params->linked_label ? fmax(stage->values[0], stage->values[1]) : stage->values[0];
    if (main <= 0 && !params->choices)
        return;
    double log_size = params->choices ? 0 : log(main / (is_choke ? QL_TYPICAL_CHOKE_H : params->initial));
    guint32 open = stage->unstated;
    if (is_choke && ql_stage_is_stated(stage, QL_CHOKE_K))
        open &= ~(1U << QL_CHOKE_LEAKAGE);
    for (int i = 0; i < stage->type->param_count; i++) {
        const QlTypical *typical = is_choke ? of_core + i : &params[i].typical;
        /* A slope is that of the corner before it. */
        if (!(open >> i & 1) || (params[i].bounded && !(open >> (i - 1) & 1)))
            continue;
        double normal = seed ? ql_dice_normal(*seed, (guint64)i) : 0,
               value = typical->median * exp(typical->power * log_size +
                                             (typical->spread + (normal > 0) * typical->skew) * normal);
        stage->values[i] = params[i].bounded ? CLAMP(value, params[i].low, params[i].high) : value;
    }
    for (int side = 0; is_choke && seed && !stage->part && open >> QL_CHOKE_CORNER & 1 && side < 2; side++)
        stage->values[side] *= of_core[QL_CHOKE_L_L].median;
}

QlStage ql_stage_typical(const QlStage *stage)
{
    g_return_val_if_fail(stage, (QlStage){0});
    QlStage typical = *stage;
    if (stage->unstated)
        fill_unstated(&typical, NULL);
    return typical;
}

static double tolerance_percent(const QlStageType *type, const QlParam *param, const double *settings,
                                bool as_built)
{
    /* Film capacitors are made more closely than the ceramic ones that the setting is for. */
    if (as_built && type == &ql_x_cap_type && !param->parasitic)
        return settings[QL_SETTING_C_TOLERANCE] / 2;
    if (param->scale != QL_SCALE_LOG || type->group >= QL_GROUP_WIRING)
        return 0;
    return param->parasitic                                  ? settings[QL_SETTING_STRAY_TOLERANCE]
           : *param->unit == 'F'                             ? settings[QL_SETTING_C_TOLERANCE]
           : *param->unit == 'H' || type == &ql_ferrite_type ? settings[QL_SETTING_L_TOLERANCE]
                                                             : 0;
}

/* Few real parts lie at the edge of their tolerance, so as built the spread is a triangle. */
static double deviation(guint64 seed, guint64 tag, double percent, bool as_built)
{
    double factor = ql_dice_within(seed, tag, percent);
    return as_built ? (factor + ql_dice_within(~seed, tag, percent)) / 2 : factor;
}

static double in_steps_db(double factor)
{
    return CURVE_STEP_DB * round(ql_db(factor) / CURVE_STEP_DB);
}

/* A model or a measurement shows one part, and the next one from the reel has the tolerance of its kind. */
static void vary_data(QlStage *drawn, const double *settings, guint64 seed)
{
    const QlTraits *traits = &drawn->part->traits;
    bool is_capacitor = traits->kind == QL_KIND_CAPACITOR,
         is_across = drawn->part->impedance && drawn->values[0] == QL_PLACE_ACROSS;
    double percent = traits->kind == QL_KIND_OTHER                    ? 0
                     : is_capacitor || traits->kind == QL_KIND_FILTER ? settings[QL_SETTING_C_TOLERANCE]
                                                                      : settings[QL_SETTING_L_TOLERANCE];
    for (int side = 0; side < 2; side++) {
        double factor =
            deviation(seed, DATA + (guint64)side, is_capacitor && is_across ? percent / 2 : percent, true);
        drawn->deviation.gain_db[side] = is_capacitor ? -ql_db(factor) : in_steps_db(factor);
    }
    if (traits->kind == QL_KIND_CM_CHOKE)
        drawn->deviation.skew_h = traits->leakage_h * LEAKAGE_MISMATCH * ql_dice_normal(seed, MISMATCH);
}

/* Two windings on one core grow together. */
static void pair_windings(QlStage *drawn, const double *settings, guint64 seed, bool with_unknowns)
{
    double *v = drawn->values, factor = deviation(seed, 0, settings[QL_SETTING_L_TOLERANCE], with_unknowns),
           k = ql_choke_coupling(drawn);
    double skew = with_unknowns
                      ? (1 - k) * LEAKAGE_MISMATCH * ql_dice_normal(seed, MISMATCH)
                      : ql_dice_within(seed, MISMATCH, settings[QL_SETTING_WINDING_TOLERANCE] / 2) - 1;
    v[QL_CHOKE_L_L] *= factor * (1 + skew);
    v[QL_CHOKE_L_N] *= factor * (1 - skew);
    if (drawn->part)
        drawn->deviation.gain_db[0] = in_steps_db(factor);
}

static bool shares_core(const QlStage *stage)
{
    const QlParam *params = stage->type->params;
    return stage->type->param_count > QL_CHOKE_K && params[QL_CHOKE_K].scale == QL_SCALE_COUPLING &&
           ql_choke_coupling(stage) > 0.5;
}

QlStage ql_stage_draw(const QlStage *stage, const double *settings, guint64 seed, bool with_unknowns)
{
    g_return_val_if_fail(stage && settings, (QlStage){0});
    QlStage drawn = *stage;
    if (with_unknowns && stage->unstated)
        fill_unstated(&drawn, &seed);
    bool is_paired = shares_core(stage);
    for (int i = is_paired ? QL_CHOKE_K : 0; i < stage->type->param_count; i++)
        if (stage->values[i] != 0)
            drawn.values[i] *=
                deviation(seed, (guint64)i,
                          tolerance_percent(stage->type, &stage->type->params[i], settings, with_unknowns),
                          with_unknowns);
    if (is_paired)
        pair_windings(&drawn, settings, seed, with_unknowns);
    else if (with_unknowns && stage->part && !ql_stage_type_is_lumped(stage->type))
        vary_data(&drawn, settings, seed);
    return drawn;
}

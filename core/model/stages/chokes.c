/* Two coupled windings: CM and DM chokes, each also with the cancellation of its EPC (Kostov 3.3.3). */
#include "core/model/choke.h"

/* The cancelling chokes go on differently behind the values that all share. */
enum {
    CANCELLING_C = QL_CHOKE_SLOPE + 1,
    TAP_K
};

/* clang-format off */
#define WINDINGS(low_h, high_h, initial_h) \
    [QL_CHOKE_L_L] = {"l_l", N_("L winding"), "H", low_h, high_h, initial_h, .linked_label = N_("Each winding")}, \
    [QL_CHOKE_L_N] = {"l_n", N_("N winding"), "H", low_h, high_h, initial_h}
#define STRAYS(initial_epc_f, initial_epr_ohm, typical_corner_hz) \
    [QL_CHOKE_R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.08, .parasitic = true, \
                    .typical = {.median = 0.05, .power = 0.6, .spread = 0.8}}, \
    [QL_CHOKE_EPC] = {"epc", N_("EPC"), "F", 0.5e-12, 500e-12, initial_epc_f, .parasitic = true, \
                      .typical = {.median = 8e-12, .power = 0.3, .spread = 0.7}}, \
    [QL_CHOKE_EPR] = {"epr", N_("Core loss EPR"), "Ω", 100, 1e6, initial_epr_ohm, .parasitic = true, \
                      .typical = {.median = (initial_epr_ohm), .power = 0.8, .spread = 0.8}}, \
    [QL_CHOKE_C_WW] = {"c_ww", N_("Winding to winding"), "F", 0.5e-12, 500e-12, 0, .parasitic = true, \
                       .typical = {.median = 2e-12, .spread = 1}}, \
    [QL_CHOKE_CORNER] = {"core_corner", N_("Permeability falls from"), "Hz", 1e3, 30e6, 0, .parasitic = true, \
                         .typical = {.median = (typical_corner_hz), .spread = 1}}, \
    [QL_CHOKE_SLOPE] = {"core_slope", N_("How steeply (1 is 20 dB per decade)"), "", 0.3, 1, 0, QL_SCALE_LINEAR, true, .bounded = true, \
                        .typical = {.median = (typical_corner_hz) > 0 ? 0.7 : 0, .spread = 0.2}}
/* clang-format on */

static const QlChoice materials[] = {{.key = "unknown", .label = N_("Unknown")},
                                     {.key = "mnzn", .label = N_("MnZn ferrite")},
                                     {.key = "nanocrystalline", .label = N_("Nanocrystalline")},
                                     {.key = "nizn", .label = N_("NiZn ferrite")},
                                     {.key = NULL}};

/* Here, a typical size only marks what may be left open; ql_choke_typicals() has the figures. */
static const QlParam cm_params[] = {
    WINDINGS(10e-6, 100e-3, 4.7e-3),
    [QL_CHOKE_K] = {"k", N_("Coupling k"), "", 0.8, 0.9999, 0.995, QL_SCALE_COUPLING, true,
                    .typical.median = 1},
    STRAYS(12e-12, 18e3, 1),
    [QL_CHOKE_LEAKAGE] = {"leakage", N_("Leakage, L and N in series"), "H", 100e-9, 1e-3, 0, .parasitic = true,
                          .typical.median = 1},
    [QL_CHOKE_CORE] = {"core", N_("Core"), "", .scale = QL_SCALE_CHOICE, .choices = materials},
};

static const QlParam tapped_params[] = {
    WINDINGS(10e-6, 100e-3, 4.7e-3),
    [QL_CHOKE_K] = {"k", N_("Coupling k"), "", 0.8, 0.9999, 0.995, QL_SCALE_COUPLING, true},
    STRAYS(12e-12, 18e3, 0),
    [CANCELLING_C] = {"c_tap", N_("Centre tap to earth"), "F", 2e-12, 2e-9, 48e-12},
    [TAP_K] = {"k_tap", N_("Coupling of the halves"), "", 0.9, 0.999999, 0.99999, QL_SCALE_COUPLING, true},
};

static const QlParam dm_params[] = {
    WINDINGS(100e-9, 10e-3, 47e-6),
    [QL_CHOKE_K] = {"k", N_("Coupling k"), "", 0, 0.9999, 0, QL_SCALE_COUPLING, true},
    STRAYS(5e-12, 4e3, 3e6),
    [CANCELLING_C] = {"c_diagonal", N_("Each diagonal"), "F", 0.5e-12, 500e-12, 5e-12},
};

static void add_half_of_c_ww(const QlStage *stage, QlSections *sections)
{
    if (stage->values[QL_CHOKE_C_WW] == 0)
        return;
    QlSection *section = ql_sections_add(sections, QL_SECTION_SHUNT);
    section->is_stray = true;
    section->shunt[QL_BRANCH_T] = ql_capacitor(stage->values[QL_CHOKE_C_WW] / 2, 0, 0);
}

/* A series impedance that only CM sees, in its reference of 25 ohm. */
static QlFourPort along_curve(const QlPart *part, const double *values, double hz)
{
    QlComplex through = 1 / (1 + ql_from_db(values[0]) * ql_impedance_at(part->impedance, hz) / (2 * 25));
    QlMat2 s21 = {.a = through, .d = 1}, s11 = {.a = 1 - through};
    return (QlFourPort){.s11 = s11, .s12 = s21, .s21 = s21, .s22 = s11};
}

/* The curve stands for the core, which leaves the windings their leakage. */
static void use_curve(const QlStage *stage, QlSections *sections)
{
    QlSection *section = &sections->at[sections->count - 1];
    QlWindings *w = &section->windings;
    double each_h = (w->l_h[0] + w->l_h[1] - 2 * w->mutual_h) / 4;
    w->l_h[0] = w->l_h[1] = each_h;
    w->mutual_h = -each_h;
    w->core = (QlCore){0};
    section->is_stray = true;
    ql_sections_add(sections, QL_SECTION_DERIVED)->derived = (QlDerived){
        .part = stage->part, .at = along_curve, .values = {stage->deviation.gain_db[0]}, .symbol = "Z CM"};
}

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    bool common = stage->type->params != dm_params, is_tapped = stage->type->params == tapped_params;
    add_half_of_c_ww(stage, sections);
    QlWindings *windings = &ql_sections_add(sections, QL_SECTION_WINDINGS)->windings;
    *windings = (QlWindings){
        .l_h = {v[QL_CHOKE_L_L], v[QL_CHOKE_L_N]},
        .r_ohm = {v[QL_CHOKE_L_L] > 0 ? v[QL_CHOKE_R] : 0, v[QL_CHOKE_L_N] > 0 ? v[QL_CHOKE_R] : 0},
        .mutual_h = (common ? 1 : -1) * ql_choke_coupling(stage) * sqrt(v[QL_CHOKE_L_L] * v[QL_CHOKE_L_N]),
        .across_f = v[QL_CHOKE_EPC],
        .across_ohm = v[QL_CHOKE_EPR],
        .core = ql_core(v[QL_CHOKE_CORNER], v[QL_CHOKE_SLOPE]),
        .diagonal = ql_capacitor(common ? 0 : v[CANCELLING_C], 0, 0),
        .tap_f = is_tapped ? v[CANCELLING_C] : 0,
        .tap_k = is_tapped ? v[TAP_K] : 0,
    };
    windings->core.holds_leakage = !common;
    if (stage->part)
        use_curve(stage, sections);
    add_half_of_c_ww(stage, sections);
}

static bool check_plain(const QlStage *stage, GError **error)
{
    const double *v = stage->values;
    if (v[QL_CHOKE_K] > 0 && v[QL_CHOKE_LEAKAGE] > 0)
        return ql_fail(error, _("“k” and “leakage” say the same thing; give one of them"));
    return v[QL_CHOKE_LEAKAGE] <= v[QL_CHOKE_L_L] + v[QL_CHOKE_L_N] ||
           ql_fail(error, _("a choke's leakage cannot exceed the inductance of its two windings"));
}

static bool check_tapped(const QlStage *stage, GError **error)
{
    const double *v = stage->values;
    return (v[QL_CHOKE_CORNER] == 0 && v[QL_CHOKE_L_L] > 0 && v[QL_CHOKE_L_N] > 0) ||
           ql_fail(error, _("a tapped choke needs both windings, and a constant permeability"));
}

const QlStageType ql_cm_choke_type = {.key = "cm_choke",
                                      .label = N_("CM choke"),
                                      .params = cm_params,
                                      .param_count = G_N_ELEMENTS(cm_params),
                                      .data = QL_STAGE_DATA_CM_CURVE,
                                      .describe = describe,
                                      .check = check_plain};
const QlStageType ql_dm_choke_type = {.key = "dm_choke",
                                      .label = N_("DM choke"),
                                      .params = dm_params,
                                      .param_count = CANCELLING_C,
                                      .describe = describe};
const QlStageType ql_tapped_choke_type = {.key = "tapped_cm_choke",
                                          .label = N_("Tapped CM choke"),
                                          .params = tapped_params,
                                          .param_count = G_N_ELEMENTS(tapped_params),
                                          .describe = describe,
                                          .group = QL_GROUP_CANCELLING,
                                          .check = check_tapped};
const QlStageType ql_crossed_choke_type = {.key = "crossed_dm_choke",
                                           .label = N_("Crossed DM choke"),
                                           .params = dm_params,
                                           .param_count = G_N_ELEMENTS(dm_params),
                                           .describe = describe,
                                           .group = QL_GROUP_CANCELLING};

/* Two coupled windings: CM and DM chokes, each also with the cancellation of its EPC (Kostov 3.3.3). */
#include "core/model/stage.h"

enum {
    L_L,
    L_N,
    K,
    R,
    EPC,
    EPR,
    C_WW,
    CORNER,
    SLOPE,
    CANCELLING_C,
    TAP_K
};

/* clang-format off */
#define STRAYS(initial_epc_f, initial_epr_ohm) \
    [R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.08, .parasitic = true}, \
    [EPC] = {"epc", N_("EPC"), "F", 0.5e-12, 500e-12, initial_epc_f, .parasitic = true}, \
    [EPR] = {"epr", N_("Core loss EPR"), "Ω", 100, 1e6, initial_epr_ohm, .parasitic = true}, \
    [C_WW] = {"c_ww", N_("Winding to winding"), "F", 0.5e-12, 500e-12, 0, .parasitic = true}, \
    [CORNER] = {"core_corner", N_("Permeability falls from"), "Hz", 1e3, 30e6, 0, .parasitic = true}, \
    [SLOPE] = {"core_slope", N_("Slope of its fall"), "", 0.3, 1, 1, QL_SCALE_LINEAR, true, .bounded = true}
/* clang-format on */

static const QlParam cm_params[] = {
    [L_L] = {"l_l", N_("L winding"), "H", 10e-6, 100e-3, 4.7e-3, .linked_label = N_("Each winding")},
    [L_N] = {"l_n", N_("N winding"), "H", 10e-6, 100e-3, 4.7e-3},
    [K] = {"k", N_("Coupling k"), "", 0.8, 0.9999, 0.995, QL_SCALE_COUPLING, true},
    STRAYS(12e-12, 18e3),
    [CANCELLING_C] = {"c_tap", N_("Centre tap to earth"), "F", 2e-12, 2e-9, 48e-12},
    [TAP_K] = {"k_tap", N_("Coupling of the halves"), "", 0.9, 0.999999, 0.99999, QL_SCALE_COUPLING, true},
};

static const QlParam dm_params[] = {
    [L_L] = {"l_l", N_("L winding"), "H", 100e-9, 10e-3, 47e-6, .linked_label = N_("Each winding")},
    [L_N] = {"l_n", N_("N winding"), "H", 100e-9, 10e-3, 47e-6},
    [K] = {"k", N_("Coupling k"), "", 0, 0.9999, 0, QL_SCALE_COUPLING, true},
    STRAYS(5e-12, 4e3),
    [CANCELLING_C] = {"c_diagonal", N_("Each diagonal"), "F", 0.5e-12, 500e-12, 5e-12},
};

static void add_half_of_c_ww(const QlStage *stage, QlSections *sections)
{
    if (stage->values[C_WW] == 0)
        return;
    QlSection *section = ql_sections_add(sections, QL_SECTION_SHUNT);
    section->is_stray = true;
    section->shunt[QL_BRANCH_T] = ql_capacitor(stage->values[C_WW] / 2, 0, 0);
}

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    bool common = stage->type->params == cm_params;
    add_half_of_c_ww(stage, sections);
    QlWindings *windings = &ql_sections_add(sections, QL_SECTION_WINDINGS)->windings;
    *windings = (QlWindings){
        .l_h = {v[L_L], v[L_N]},
        .r_ohm = {v[L_L] > 0 ? v[R] : 0, v[L_N] > 0 ? v[R] : 0},
        .mutual_h = (common ? 1 : -1) * v[K] * sqrt(v[L_L] * v[L_N]),
        .across_f = v[EPC],
        .across_ohm = v[EPR],
        .core = ql_core(v[CORNER], v[SLOPE]),
        .diagonal = ql_capacitor(common ? 0 : v[CANCELLING_C], 0, 0),
        .tap_f = common ? v[CANCELLING_C] : 0,
        .tap_k = v[TAP_K],
    };
    windings->core.holds_leakage = !common;
    add_half_of_c_ww(stage, sections);
}

static bool check_tapped(const QlStage *stage, GError **error)
{
    return (stage->values[CORNER] == 0 && stage->values[L_L] > 0 && stage->values[L_N] > 0) ||
           ql_fail(error, _("a tapped choke needs both windings, and a constant permeability"));
}

const QlStageType ql_cm_choke_type = {"cm_choke", N_("CM choke"), cm_params, CANCELLING_C,
                                      .describe = describe};
const QlStageType ql_dm_choke_type = {"dm_choke", N_("DM choke"), dm_params, CANCELLING_C,
                                      .describe = describe};
const QlStageType ql_tapped_choke_type = {
    "tapped_cm_choke",    N_("Tapped CM choke"), cm_params,   G_N_ELEMENTS(cm_params),
    .describe = describe, QL_GROUP_CANCELLING,   check_tapped};
const QlStageType ql_crossed_choke_type = {
    "crossed_dm_choke",      N_("Crossed DM choke"), dm_params,
    G_N_ELEMENTS(dm_params), .describe = describe,   QL_GROUP_CANCELLING};

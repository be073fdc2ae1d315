/* Two coupled windings. The CM and the DM choke differ in the sense of the coupling, and in their usual values.
 */
#include "core/model/stage.h"

enum {
    L_L,
    L_N,
    K,
    R,
    EPC,
    EPR
};

#define CHOKE_PARAMS(low_h, high_h, initial_h, low_k, initial_k, initial_epc_f, initial_epr_ohm)             \
    {                                                                                                        \
        [L_L] = {"l_l", N_("L winding"), "H", low_h, high_h, initial_h, .linked_label = N_("Each winding")}, \
        [L_N] = {"l_n", N_("N winding"), "H", low_h, high_h, initial_h}, [K] = {"k",                         \
                                                                                N_("Coupling k"),            \
                                                                                "",                          \
                                                                                low_k,                       \
                                                                                0.9999,                      \
                                                                                initial_k,                   \
                                                                                QL_SCALE_COUPLING,           \
                                                                                .parasitic = true},          \
        [R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.08, .parasitic = true}, [EPC] = {"epc",               \
                                                                                        N_("EPC"),           \
                                                                                        "F",                 \
                                                                                        0.5e-12,             \
                                                                                        500e-12,             \
                                                                                        initial_epc_f,       \
                                                                                        .parasitic = true},  \
        [EPR] = {"epr", N_("Core loss EPR"), "Ω", 100, 1e6, initial_epr_ohm, .parasitic = true},             \
    }

static const QlParam cm_params[] = CHOKE_PARAMS(10e-6, 100e-3, 4.7e-3, 0.8, 0.995, 12e-12, 18e3);
static const QlParam dm_params[] = CHOKE_PARAMS(100e-9, 10e-3, 47e-6, 0, 0, 5e-12, 4e3);

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    double sense = stage->type == &ql_cm_choke_type ? 1 : -1;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings = (QlWindings){
        .l_h = {v[L_L], v[L_N]},
        .r_ohm = {v[L_L] > 0 ? v[R] : 0, v[L_N] > 0 ? v[R] : 0},
        .mutual_h = sense * v[K] * sqrt(v[L_L] * v[L_N]),
        .across_f = v[EPC],
        .across_ohm = v[EPR],
    };
}

const QlStageType ql_cm_choke_type = {"cm_choke", N_("CM choke"), cm_params, G_N_ELEMENTS(cm_params),
                                      .describe = describe};
const QlStageType ql_dm_choke_type = {"dm_choke", N_("DM choke"), dm_params, G_N_ELEMENTS(dm_params),
                                      .describe = describe};

/* A capacitor from each line to earth. */
#include "core/model/stage.h"

enum {
    C_L,
    C_N,
    ESR,
    ESL,
    EARTH_L
};

static const QlParam params[] = {
    [C_L] = {"c_l", N_("L to earth"), "F", 47e-12, 100e-9, 2.2e-9, .linked_label = N_("Each line")},
    [C_N] = {"c_n", N_("N to earth"), "F", 47e-12, 100e-9, 2.2e-9},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.2, .parasitic = true,
             .typical = {.median = 0.2, .power = -0.4, .spread = 0.9}},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 6e-9, .parasitic = true,
             .typical = {.median = 9e-9, .spread = 0.5}},
    [EARTH_L] = {"l_earth", N_("Shared lead to earth"), "H", 1e-9, 300e-9, 0, .parasitic = true,
                 .typical = {.median = 12e-9, .spread = 0.8}},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    QlBranch *shunt = ql_sections_add(sections, v[EARTH_L] > 0 ? QL_SECTION_STAR : QL_SECTION_SHUNT)->shunt;
    shunt[QL_BRANCH_T] = (QlBranch){.present = v[EARTH_L] > 0, .l_h = v[EARTH_L]};
    shunt[QL_BRANCH_L] = ql_capacitor(v[C_L], v[ESR], v[ESL]);
    shunt[QL_BRANCH_N] = ql_capacitor(v[C_N], v[ESR], v[ESL]);
}

const QlStageType ql_y_caps_type = {"y_caps", N_("Y capacitors"), params, G_N_ELEMENTS(params),
                                    .describe = describe};

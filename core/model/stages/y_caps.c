/* A capacitor from each line to earth. */
#include "core/model/stage.h"

enum {
    C_L,
    C_N,
    ESR,
    ESL
};

static const QlParam params[] = {
    [C_L] = {"c_l", N_("L to earth"), "F", 47e-12, 100e-9, 2.2e-9, .linked_label = N_("Each line")},
    [C_N] = {"c_n", N_("N to earth"), "F", 47e-12, 100e-9, 2.2e-9},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.2, .parasitic = true},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 6e-9, .parasitic = true},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    QlBranch *shunt = ql_sections_add(sections, QL_SECTION_SHUNT)->shunt;
    shunt[QL_BRANCH_L] = ql_capacitor(v[C_L], v[ESR], v[ESL]);
    shunt[QL_BRANCH_N] = ql_capacitor(v[C_N], v[ESR], v[ESL]);
}

const QlStageType ql_y_caps_type = {"y_caps", N_("Y capacitors"), params, G_N_ELEMENTS(params),
                                    .describe = describe};

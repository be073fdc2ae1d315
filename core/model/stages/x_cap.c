/* A capacitor from L to N, with its bleeder. */
#include "core/model/stage.h"

enum {
    C,
    ESR,
    ESL,
    BLEEDER
};

static const QlParam params[] = {
    [C] = {"c", N_("Capacitance"), "F", 1e-9, 22e-6, 220e-9},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.03, .parasitic = true,
             .typical = {.median = 0.05, .power = -0.4, .spread = 0.9}},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 9e-9, .parasitic = true,
             .typical = {.median = 12e-9, .power = 0.15, .spread = 0.5}},
    [BLEEDER] = {"bleeder", N_("Bleeder"), "Ω", 10e3, 22e6, 0, .parasitic = true},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    QlBranch *branch = &ql_sections_add(sections, QL_SECTION_SHUNT)->shunt[QL_BRANCH_T];
    *branch = ql_capacitor(v[C], v[ESR], v[ESL]);
    branch->across_ohm = v[BLEEDER];
}

const QlStageType ql_x_cap_type = {"x_cap", N_("X capacitor"), params, G_N_ELEMENTS(params),
                                   .describe = describe};

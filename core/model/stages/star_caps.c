/* A capacitor from each line to a star point, and one from there to earth. */
#include "core/model/stage.h"

enum {
    C_L,
    C_N,
    C_EARTH,
    ESR,
    ESL
};

static const QlParam params[] = {
    [C_L] = {"c_l", N_("L to the star point"), "F", 1e-9, 22e-6, 220e-9, .linked_label = N_("Each line")},
    [C_N] = {"c_n", N_("N to the star point"), "F", 1e-9, 22e-6, 220e-9},
    [C_EARTH] = {"c_earth", N_("Star point to earth"), "F", 47e-12, 1e-6, 4.7e-9},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.05, .parasitic = true,
             .typical = {.median = 0.05, .power = -0.4, .spread = 0.9}},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 8e-9, .parasitic = true,
             .typical = {.median = 12e-9, .power = 0.15, .spread = 0.5}},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    QlBranch *arms = ql_sections_add(sections, QL_SECTION_STAR)->shunt;
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        arms[i] = ql_capacitor(stage->values[C_L + i], stage->values[ESR], stage->values[ESL]);
}

const QlStageType ql_star_caps_type = {"star_caps",          N_("Star capacitors"), params,
                                       G_N_ELEMENTS(params), .describe = describe,  QL_GROUP_MORE};

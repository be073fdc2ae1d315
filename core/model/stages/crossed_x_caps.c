/* Two X capacitors laid diagonally, so that the tracks between them cancel their ESL (Kostov 3.3.2). */
#include "core/model/stage.h"

enum {
    C,
    TRACK_L,
    TRACK_R,
    ESR,
    ESL
};

static const QlParam params[] = {
    [C] = {"c", N_("Each capacitor"), "F", 1e-9, 22e-6, 220e-9},
    [TRACK_L] = {"l_track", N_("Each track"), "H", 1e-9, 100e-9, 8.2e-9},
    [TRACK_R] = {"r_track", N_("Track resistance"), "Ω", 1e-4, 1, 0.005, .parasitic = true},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.03, .parasitic = true,
             .typical = {.median = 0.05, .power = -0.4, .spread = 0.9}},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 9e-9, .parasitic = true,
             .typical = {.median = 12e-9, .power = 0.15, .spread = 0.5}},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings = (QlWindings){
        {v[TRACK_L], v[TRACK_L]}, {v[TRACK_R], v[TRACK_R]}, .diagonal = ql_capacitor(v[C], v[ESR], v[ESL])};
}

const QlStageType ql_crossed_x_caps_type = {
    "crossed_x_caps",     N_("Crossed X capacitors"), params,
    G_N_ELEMENTS(params), .describe = describe,       QL_GROUP_CANCELLING};

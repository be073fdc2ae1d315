/* A resistor behind a blocking capacitor. */
#include "core/model/stage.h"

enum {
    R,
    C,
    PLACE,
    ESL
};

static const QlChoice places[] = {
    {"across", N_("From L to N")}, {"to_earth", N_("From each line to earth")}, {NULL}};

static const QlParam params[] = {
    [R] = {"r", N_("Resistance"), "Ω", 0.1, 10e3, 10},
    [C] = {"c", N_("Capacitance"), "F", 100e-12, 100e-6, 470e-9},
    [PLACE] = {"place", N_("Place"), "", .scale = QL_SCALE_CHOICE, .choices = places},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 100e-9, 15e-9, .parasitic = true,
             .typical = {.median = 15e-9, .spread = 0.5}},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    QlBranch *shunt = ql_sections_add(sections, QL_SECTION_SHUNT)->shunt;
    for (int place = 0; place < QL_BRANCH_COUNT; place++)
        if ((place == QL_BRANCH_T) == (v[PLACE] == 0))
            shunt[place] = ql_capacitor(v[C], v[R], v[ESL]);
}

const QlStageType ql_rc_damper_type = {"rc_damper",          N_("RC damper"),      params,
                                       G_N_ELEMENTS(params), .describe = describe, QL_GROUP_MORE};

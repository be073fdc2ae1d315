/* A generic two-pole circuit breaker: its trip coils, and the capacitance between its poles. */
#include "core/model/stage.h"

enum {
    L_L,
    L_N,
    R,
    EPR,
    C_LN
};

static const QlParam params[] = {
    [L_L] = {"l_l", N_("In L"), "H", 10e-9, 100e-6, 1e-6, .linked_label = N_("Each pole")},
    [L_N] = {"l_n", N_("In N"), "H", 10e-9, 100e-6, 1e-6},
    [R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.01, .parasitic = true},
    [EPR] = {"epr", N_("Core loss EPR"), "Ω", 10, 100e3, 300, .parasitic = true},
    [C_LN] = {"c_ln", N_("L to N"), "F", 0.5e-12, 500e-12, 10e-12, .parasitic = true},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){{v[L_L], v[L_N]}, {v[R], v[R]}, .across_ohm = v[EPR]};
    *ql_sections_add(sections, QL_SECTION_SHUNT) =
        (QlSection){QL_SECTION_SHUNT, true, .shunt[QL_BRANCH_T] = ql_capacitor(v[C_LN], 0, 0)};
}

const QlStageType ql_breaker_type = {
    "breaker", N_("Breaker"), params, G_N_ELEMENTS(params), .describe = describe, QL_GROUP_WIRING};

/* The parts of a DC filter: ceramic and electrolytic capacitors from + to −, and one inductor in +. */
#include "core/model/stage.h"

enum {
    C,
    ESR,
    ESL,
    UNDER_BIAS
};

/* Class 2 dielectrics: a 100 nF part keeps nearly all of it at its working voltage, and 10 µF about half. */
static const QlParam ceramic_params[] = {
    [C] = {"c", N_("Capacitance"), "F", 1e-9, 100e-6, 4.7e-6},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 1, 5e-3, .parasitic = true,
             .typical = {.median = 6e-3, .power = -0.4, .spread = 0.6}},
    [ESL] = {"esl", N_("ESL"), "H", 0.1e-9, 20e-9, 1.5e-9, .parasitic = true,
             .typical = {.median = 2e-9, .spread = 0.5}},
    [UNDER_BIAS] = {"under_bias", N_("Share of it left under DC bias"), "", 0.1, 1, 1, QL_SCALE_LINEAR,
                    .parasitic = true, .typical = {.median = 0.55, .power = -0.13, .spread = 0.35}},
};

static const QlParam electrolytic_params[] = {
    [C] = {"c", N_("Capacitance"), "F", 1e-6, 4.7e-3, 100e-6},
    [ESR] = {"esr", N_("ESR"), "Ω", 5e-3, 10, 0.3, .parasitic = true,
             .typical = {.median = 0.3, .power = -0.6, .spread = 0.8}},
    [ESL] = {"esl", N_("ESL"), "H", 1e-9, 100e-9, 8e-9, .parasitic = true,
             .typical = {.median = 8e-9, .power = 0.15, .spread = 0.5}},
};

static void describe_capacitor(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    double share = v[UNDER_BIAS] > 0 ? fmin(v[UNDER_BIAS], 1) : 1;
    ql_sections_add(sections, QL_SECTION_SHUNT)->shunt[QL_BRANCH_T] =
        ql_capacitor(share * v[C], v[ESR], v[ESL]);
}

enum {
    L,
    R,
    EPC,
    EPR
};

static const QlParam inductor_params[] = {
    [L] = {"l", N_("Inductance"), "H", 100e-9, 10e-3, 4.7e-6},
    [R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.03, .parasitic = true,
           .typical = {.median = 0.025, .power = 0.6, .spread = 0.8}},
    [EPC] = {"epc", N_("EPC"), "F", 0.5e-12, 500e-12, 5e-12, .parasitic = true,
             .typical = {.median = 5e-12, .power = 0.2, .spread = 0.7}},
    [EPR] = {"epr", N_("Core loss EPR"), "Ω", 100, 1e6, 2e3, .parasitic = true,
             .typical = {.median = 1.5e3, .power = 0.7, .spread = 0.8}},
};

static void describe_inductor(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){.l_h = {v[L]}, .r_ohm = {v[L] > 0 ? v[R] : 0}, .across_f = v[EPC], .across_ohm = v[EPR]};
}

const QlStageType ql_ceramic_type = {.key = "ceramic_cap",
                                     .label = N_("Ceramic capacitor"),
                                     .params = ceramic_params,
                                     .param_count = G_N_ELEMENTS(ceramic_params),
                                     .describe = describe_capacitor};
const QlStageType ql_electrolytic_type = {.key = "electrolytic_cap",
                                          .label = N_("Electrolytic capacitor"),
                                          .params = electrolytic_params,
                                          .param_count = G_N_ELEMENTS(electrolytic_params),
                                          .describe = describe_capacitor};
const QlStageType ql_inductor_type = {.key = "inductor",
                                      .label = N_("Inductor"),
                                      .params = inductor_params,
                                      .param_count = G_N_ELEMENTS(inductor_params),
                                      .describe = describe_inductor};

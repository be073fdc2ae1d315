/* Uncoupled parts in each line: a damped inductor, a resistor and a ferrite. */
#include "core/model/stage.h"

enum {
    DAMPED_L,
    DAMPING_R,
    DAMPING_L,
    WINDING_R
};

static const QlParam damper_params[] = {
    [DAMPED_L] = {"l", N_("Each inductor"), "H", 100e-9, 10e-3, 47e-6},
    [DAMPING_R] = {"r_damp", N_("Resistor across it"), "Ω", 0.1, 10e3, 22},
    [DAMPING_L] = {"l_damp", N_("Inductor behind the resistor"), "H", 100e-9, 10e-3, 22e-6},
    [WINDING_R] = {"r", N_("Resistance"), "Ω", 1e-3, 10, 0.05, .parasitic = true,
                   .typical = {.median = 0.05, .power = 0.6, .spread = 0.8}},
};

static void describe_damper(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){{v[DAMPED_L], v[DAMPED_L]},
                     {v[WINDING_R], v[WINDING_R]},
                     .parallel = {v[DAMPING_R] > 0, v[DAMPING_R], v[DAMPING_L]}};
}

const QlStageType ql_rl_damper_type = {
    "rl_damper",  N_("RL damper"), damper_params, G_N_ELEMENTS(damper_params), .describe = describe_damper,
    QL_GROUP_MORE};

static const QlParam resistor_params[] = {
    {"r_l", N_("In L"), "Ω", 10e-3, 1e3, 1, .linked_label = N_("Each line")},
    {"r_n", N_("In N"), "Ω", 10e-3, 1e3, 1},
};

static void describe_resistor(const QlStage *stage, QlSections *sections)
{
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){.r_ohm = {stage->values[0], stage->values[1]}};
}

const QlStageType ql_resistor_type = {"resistor",
                                      N_("Series resistors"),
                                      resistor_params,
                                      G_N_ELEMENTS(resistor_params),
                                      .describe = describe_resistor,
                                      QL_GROUP_MORE};

enum {
    PEAK_R,
    FERRITE_L,
    AROUND,
    FERRITE_C
};

static const QlChoice arounds[] = {
    {"each", N_("One on each line")}, {"both", N_("One round both lines")}, {NULL}};

static const QlParam ferrite_params[] = {
    [PEAK_R] = {"r", N_("Peak impedance"), "Ω", 10, 10e3, 220},
    [FERRITE_L] = {"l", N_("Inductance"), "H", 10e-9, 100e-6, 2.2e-6},
    [AROUND] = {"around", N_("Place"), "", .scale = QL_SCALE_CHOICE, .choices = arounds},
    [FERRITE_C] = {"epc", N_("EPC"), "F", 0.1e-12, 50e-12, 1e-12, .parasitic = true,
                   .typical = {.median = 1e-12, .spread = 0.7}},
};

/* On one core, the two lines' resistors and capacitors act in parallel. */
static void describe_ferrite(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    double lines = 1 + v[AROUND];
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){{v[FERRITE_L], v[FERRITE_L]},
                     .mutual_h = v[AROUND] * v[FERRITE_L],
                     .across_f = v[FERRITE_C] / lines,
                     .across_ohm = v[PEAK_R] * lines};
}

const QlStageType ql_ferrite_type = {
    "ferrite",     N_("Ferrite"),  ferrite_params, G_N_ELEMENTS(ferrite_params), .describe = describe_ferrite,
    QL_GROUP_MORE, .letters = "FB"};

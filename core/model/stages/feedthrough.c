/* Each line runs through its capacitor, so the lead inductance lies in the line and not in the way to earth. */
#include "core/model/stage.h"

enum {
    C_L,
    C_N,
    ESR,
    ESL,
    LEAD
};

static const QlParam params[] = {
    [C_L] = {"c_l", N_("L to earth"), "F", 47e-12, 1e-6, 2.2e-9, .linked_label = N_("Each line")},
    [C_N] = {"c_n", N_("N to earth"), "F", 47e-12, 1e-6, 2.2e-9},
    [ESR] = {"esr", N_("ESR"), "Ω", 1e-3, 10, 0.05, .parasitic = true,
             .typical = {.median = 0.05, .power = -0.4, .spread = 0.9}},
    [ESL] = {"esl", N_("ESL"), "H", 1e-12, 10e-9, 50e-12, .parasitic = true,
             .typical = {.median = 100e-12, .spread = 1}},
    [LEAD] = {"l_lead", N_("Each lead"), "H", 0.1e-9, 100e-9, 10e-9, .parasitic = true,
              .typical = {.median = 10e-9, .spread = 0.5}},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    const QlSection leads = {QL_SECTION_WINDINGS, true, .windings = {{v[LEAD], v[LEAD]}}};
    *ql_sections_add(sections, leads.kind) = leads;
    QlBranch *shunt = ql_sections_add(sections, QL_SECTION_SHUNT)->shunt;
    for (int line = 0; line < 2; line++)
        shunt[line] = ql_capacitor(v[C_L + line], v[ESR], v[ESL]);
    *ql_sections_add(sections, leads.kind) = leads;
}

const QlStageType ql_feedthrough_type = {"feedthrough",        N_("Feedthrough capacitors"), params,
                                         G_N_ELEMENTS(params), .describe = describe,         QL_GROUP_MORE};

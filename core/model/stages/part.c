/* A two-terminal part with a measured or modelled impedance, in any position. */
#include "core/model/stage.h"

enum {
    PLACE,
    LEADS,
    EARTH_L,
    BLEEDER
};

static const QlChoice places[] = {
    [QL_PLACE_ACROSS] = {"across", N_("From L to N")},
    [QL_PLACE_TO_EARTH] = {"to_earth", N_("From each line to earth")},
    [QL_PLACE_L_TO_EARTH] = {"l_to_earth", N_("From L to earth")},
    [QL_PLACE_N_TO_EARTH] = {"n_to_earth", N_("From N to earth")},
    [QL_PLACE_IN_BOTH] = {"in_both", N_("In each line")},
    [QL_PLACE_IN_L] = {"in_l", N_("In L")},
    [QL_PLACE_IN_N] = {"in_n", N_("In N")},
    {NULL},
};

/* All but the place count only for a part that leads from a line to the other, or to earth. */
const QlParam ql_part_params[] = {
    [PLACE] = {.key = "place", .label = N_("Place"), .unit = "", .scale = QL_SCALE_CHOICE, .choices = places},
    [LEADS] = {"l_leads", N_("Leads and tracks"), "H", 0.1e-9, 100e-9, 0, .parasitic = true,
               .typical = {.median = 5e-9, .spread = 0.7}},
    [EARTH_L] = {"l_earth", N_("Shared lead to earth"), "H", 1e-9, 300e-9, 0, .parasitic = true,
                 .typical = {.median = 12e-9, .spread = 0.8}},
    [BLEEDER] = {"bleeder", N_("Bleeder"), "Ω", 10e3, 22e6, 0, .parasitic = true},
};

/* `values` are the factors on the impedance in L and in N. */
static QlFourPort in_series(const QlPart *part, const double *values, double hz)
{
    QlComplex z = ql_impedance_at(part->impedance, hz) / (2 * QL_REFERENCE_OHM);
    QlMat2 s21 = ql_mat2_swap_basis((QlMat2){.a = 1 / (1 + values[0] * z), .d = 1 / (1 + values[1] * z)});
    QlMat2 s11 = ql_mat2_sub(ql_mat2_diagonal(1), s21);
    return (QlFourPort){.s11 = s11, .s12 = s21, .s21 = s21, .s22 = s11};
}

static void add_series(const QlStage *stage, QlSections *sections, bool in_l, bool in_n)
{
    const double *gain_db = stage->deviation.gain_db;
    ql_sections_add(sections, QL_SECTION_DERIVED)->derived =
        (QlDerived){.part = stage->part,
                    .at = in_series,
                    .values = {in_l ? ql_from_db(gain_db[0]) : 0, in_n ? ql_from_db(gain_db[1]) : 0},
                    .symbol = "Z"};
}

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values, *gain_db = stage->deviation.gain_db;
    QlPartPlace place = (QlPartPlace)v[PLACE];
    /* Two sections need a table for each size, and one would need a table for each pair of sizes. */
    bool is_split = place == QL_PLACE_IN_BOTH && gain_db[0] != gain_db[1];
    if (place >= QL_PLACE_IN_BOTH) {
        add_series(stage, sections, place != QL_PLACE_IN_N, place != QL_PLACE_IN_L && !is_split);
        if (is_split)
            add_series(stage, sections, false, true);
        return;
    }
    const bool present[] = {place == QL_PLACE_TO_EARTH || place == QL_PLACE_L_TO_EARTH,
                            place == QL_PLACE_TO_EARTH || place == QL_PLACE_N_TO_EARTH,
                            place == QL_PLACE_ACROSS};
    bool has_earth_lead = place != QL_PLACE_ACROSS && v[EARTH_L] > 0;
    QlBranch *shunt = ql_sections_add(sections, has_earth_lead ? QL_SECTION_STAR : QL_SECTION_SHUNT)->shunt;
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        if (present[i])
            shunt[i] = (QlBranch){.present = true,
                                  .measured = stage->part->impedance,
                                  .measured_db = gain_db[i == QL_BRANCH_N],
                                  .leads_h = v[LEADS],
                                  .across_ohm = i == QL_BRANCH_T ? v[BLEEDER] : 0};
    if (has_earth_lead)
        shunt[QL_BRANCH_T] = (QlBranch){.present = true, .l_h = v[EARTH_L]};
}

const QlStageType ql_part_type = {.key = "part",
                                  .label = N_("Two-terminal part"),
                                  .params = ql_part_params,
                                  .param_count = G_N_ELEMENTS(ql_part_params),
                                  .data = QL_STAGE_DATA_IMPEDANCE,
                                  .describe = describe,
                                  .group = QL_GROUP_DATA};

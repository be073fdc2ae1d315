/* A two-terminal part with a measured impedance, in any position. */
#include "core/model/stage.h"

enum {
    ACROSS,
    TO_EARTH,
    L_TO_EARTH,
    N_TO_EARTH,
    IN_BOTH,
    IN_L,
    IN_N
};

static const QlChoice places[] = {
    {"across", N_("From L to N")},
    {"to_earth", N_("From each line to earth")},
    {"l_to_earth", N_("From L to earth")},
    {"n_to_earth", N_("From N to earth")},
    {"in_both", N_("In each line")},
    {"in_l", N_("In L")},
    {"in_n", N_("In N")},
    {NULL},
};

const QlParam ql_place_param = {"place", N_("Place"), "", .scale = QL_SCALE_CHOICE, .choices = places};

static QlFourPort in_series(const QlPart *part, const double *values, double hz)
{
    QlComplex z = ql_impedance_at(part->impedance, hz), through = 1 / (1 + z / (2 * QL_REFERENCE_OHM));
    QlMat2 s21 =
        ql_mat2_swap_basis((QlMat2){values[0] == IN_N ? 1 : through, 0, 0, values[0] == IN_L ? 1 : through});
    QlMat2 s11 = ql_mat2_sub(ql_mat2_diagonal(1), s21);
    return (QlFourPort){s11, s21, s21, s11};
}

static void describe(const QlStage *stage, QlSections *sections)
{
    int place = (int)stage->values[0];
    if (place >= IN_BOTH) {
        ql_sections_add(sections, QL_SECTION_DERIVED)->derived =
            (QlDerived){stage->part, in_series, {place}, "Z"};
        return;
    }
    const bool present[] = {place == TO_EARTH || place == L_TO_EARTH, place == TO_EARTH || place == N_TO_EARTH,
                            place == ACROSS};
    QlBranch *shunt = ql_sections_add(sections, QL_SECTION_SHUNT)->shunt;
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        shunt[i] = (QlBranch){present[i], .measured = stage->part->impedance};
}

const QlStageType ql_part_type = {
    "part",       N_("Measured two-terminal part"), &ql_place_param, 1, QL_STAGE_DATA_IMPEDANCE, describe,
    QL_GROUP_DATA};

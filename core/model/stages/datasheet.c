/*
 * A filter known by its 50 ohm curves and its input impedances (Kovačević 34-39). It is taken to attenuate so
 * well that neither side sees the other's load: an input impedance, and a source behind an output impedance.
 */
#include "core/model/stage.h"

enum {
    CM_C,
    DM_C,
    CM_OUTPUT,
    DM_OUTPUT,
    CM_L,
    DM_L,
    CM_R,
    DM_R
};

static const QlChoice outputs[] = {{"inductor", N_("An inductor")}, {"capacitor", N_("A capacitor")}, {NULL}};

static const QlParam params[] = {
    [CM_C] = {"c_cm", N_("CM input capacitance"), "F", 100e-12, 1e-6, 4.4e-9},
    [DM_C] = {"c_dm", N_("DM input capacitance"), "F", 1e-9, 22e-6, 100e-9},
    [CM_OUTPUT] = {"mains_side_cm", N_("For CM, the mains side is"), "", .scale = QL_SCALE_CHOICE,
                   .choices = outputs},
    [DM_OUTPUT] = {"mains_side_dm", N_("For DM, the mains side is"), "", 0, 0, 1, QL_SCALE_CHOICE,
                   .choices = outputs},
    [CM_L] = {"l_cm", N_("CM input inductance"), "H", 1e-9, 100e-3, 5e-9, .parasitic = true},
    [DM_L] = {"l_dm", N_("DM input inductance"), "H", 1e-9, 10e-3, 12e-9, .parasitic = true},
    [CM_R] = {"r_cm", N_("CM input resistance"), "Ω", 1e-3, 10e3, 0.1, .parasitic = true},
    [DM_R] = {"r_dm", N_("DM input resistance"), "Ω", 1e-3, 10e3, 0.05, .parasitic = true},
};

static QlComplex input_ohm(const QlPart *part, const double *v, int mode, double hz)
{
    for (guint i = 0; i < part->members->len; i++)
        if (ql_part_member(part, i)->tag == mode)
            return ql_impedance_at(ql_part_member(part, i)->impedance, hz);
    return ql_branch_impedance(&(QlBranch){true, v[CM_R + mode], v[CM_L + mode], v[CM_C + mode]}, hz);
}

static QlFourPort estimate(const QlPart *part, const double *v, double hz)
{
    QlComplex s11[2], s21[2], s22[2];
    for (int mode = 0; mode < 2; mode++) {
        double reference_ohm = mode ? 100 : 25,
               loss_db =
                   ql_interpolate(part->loss[mode]->hz, part->loss[mode]->dbuv, part->loss[mode]->count, hz);
        QlComplex z = input_ohm(part, v, mode, hz);
        bool is_capacitor = v[CM_OUTPUT + mode] != 0;
        s11[mode] = (z - reference_ohm) / (z + reference_ohm);
        s22[mode] = is_capacitor ? -0.9998 : 0.9998;
        /* From 50 ohm to the mode's reference: another divider at the input, another load on the output. */
        s21[mode] = ql_from_db(-loss_db) * (z + QL_REFERENCE_OHM) / (z + reference_ohm) *
                    (is_capacitor ? 1 : reference_ohm / QL_REFERENCE_OHM);
    }
    return (QlFourPort){
        .s11 = {s11[0], 0, 0, s11[1]}, .s21 = {s21[0], 0, 0, s21[1]}, .s22 = {s22[0], 0, 0, s22[1]}};
}

static void describe(const QlStage *stage, QlSections *sections)
{
    QlDerived *derived = &ql_sections_add(sections, QL_SECTION_DERIVED)->derived;
    *derived = (QlDerived){stage->part, estimate, .symbol = "≈ dB"};
    memcpy(derived->values, stage->values, sizeof derived->values);
}

static bool check(const QlStage *stage, GError **error)
{
    for (int mode = 0; mode < 2; mode++)
        if (input_ohm(stage->part, stage->values, mode, 1e6) == 0)
            return ql_fail(error, _("a datasheet filter needs its %s input impedance"),
                           ql_line_name(QL_LINE_CM + mode));
    return true;
}

const QlStageType ql_datasheet_type = {
    "datasheet", N_("Datasheet filter"), params, G_N_ELEMENTS(params), QL_STAGE_DATA_DATASHEET,
    describe,    QL_GROUP_DATA,          check};

/* Two conductors over earth, as a transmission line. */
#include "core/model/stage.h"

#define MU_0 (4e-7 * G_PI)
#define LIGHT_M_PER_S 299792458.0
#define COPPER_OHM_M 1.72e-8

enum {
    LENGTH,
    R,
    L,
    M,
    C_L,
    C_N,
    C_LN,
    SKIN,
    LOSS
};

static const QlParam params[] = {
    [LENGTH] = {"length", N_("Length"), "m", 0.1, 200, 5},
    [R] = {"r", N_("Resistance per metre"), "Ω", 1e-3, 10, 0.023, .parasitic = true},
    [L] = {"l", N_("Inductance per metre"), "H", 100e-9, 3e-6, 590e-9, .parasitic = true},
    [M] = {"m", N_("Mutual inductance per metre"), "H", 10e-9, 3e-6, 295e-9, .parasitic = true},
    [C_L] = {"c_l", N_("L to earth per metre"), "F", 1e-12, 500e-12, 35e-12, .parasitic = true},
    [C_N] = {"c_n", N_("N to earth per metre"), "F", 1e-12, 500e-12, 35e-12, .parasitic = true},
    [C_LN] = {"c_ln", N_("L to N per metre"), "F", 1e-12, 500e-12, 35e-12, .parasitic = true},
    [SKIN] = {"skin", N_("Skin effect at 1 MHz per metre"), "Ω", 1e-3, 10, 0.06, .parasitic = true},
    [LOSS] = {"tan_delta", N_("Loss tangent"), "", 1e-4, 0.3, 0.02, .parasitic = true},
};

static void describe(const QlStage *stage, QlSections *sections)
{
    const double *v = stage->values;
    ql_sections_add(sections, QL_SECTION_CABLE)->cable =
        (QlCable){v[LENGTH], v[R], v[L], v[M], v[C_L], v[C_N], v[C_LN], v[SKIN], v[LOSS]};
}

static bool check(const QlStage *stage, GError **error)
{
    return stage->values[M] <= stage->values[L] ||
           ql_fail(error, _("a cable's mutual inductance cannot exceed its inductance"));
}

const QlStageType ql_cable_type = {
    "cable", N_("Cable"), params, G_N_ELEMENTS(params), .describe = describe, QL_GROUP_WIRING, check};

const QlCableGeometry ql_cable_presets[] = {
    {N_("Round, 3 × 1.5 mm²"), 1.5, 3.0, 3.0, 3.0, 2.8},
    {N_("Round, 3 × 2.5 mm²"), 2.5, 3.5, 3.5, 3.5, 2.8},
    {N_("Flat, earth in the middle"), 2.5, 6.4, 3.2, 3.2, 2.4},
    {N_("Flat, earth at the side"), 1.5, 3.0, 6.0, 3.0, 2.4},
    {N_("Loose wires in a conduit"), 2.5, 6, 9, 5, 1.6},
    {N_("Appliance cord, 3 × 0.75 mm²"), 0.75, 2.3, 2.3, 2.3, 2.8},
    {NULL},
};

/* The thin-wire inductances with the earth wire as return, and C = L^-1 / v². */
void ql_cable_set_geometry(QlStage *cable, const QlCableGeometry *g)
{
    double *v = cable->values, radius_mm = sqrt(g->area_mm2 / G_PI), unit_h = MU_0 / QL_TAU;
    double l_l = 2 * unit_h * log(g->l_to_earth_mm / radius_mm),
           l_n = 2 * unit_h * log(g->n_to_earth_mm / radius_mm);
    double m = unit_h * log(g->l_to_earth_mm * g->n_to_earth_mm / (g->l_to_n_mm * radius_mm));
    double per_h = g->permittivity / (LIGHT_M_PER_S * LIGHT_M_PER_S * (l_l * l_n - m * m));
    v[R] = COPPER_OHM_M / (g->area_mm2 * 1e-6);
    v[L] = (l_l + l_n) / 2;
    v[M] = m;
    v[C_L] = fmax(per_h * (l_n - m), 0);
    v[C_N] = fmax(per_h * (l_l - m), 0);
    v[C_LN] = per_h * m;
    v[SKIN] = sqrt(G_PI * 1e6 * MU_0 * COPPER_OHM_M) / (QL_TAU * radius_mm * 1e-3);
    for (int i = R; i <= SKIN; i++)
        v[i] = ql_round_to_digits(v[i], 3);
}

#include "core/model/choke.h"

/* docs/accuracy.md tells how these were derived. The inductance is given over the rated one. */
static const QlTypical cores[][QL_CHOKE_VALUES] = {
    [QL_CORE_MNZN] = {[QL_CHOKE_L_L] = {.median = 1.12},
                      [QL_CHOKE_R] = {.median = 0.04, .power = 0.6, .spread = 0.8},
                      [QL_CHOKE_EPC] = {.median = 5.7e-12, .power = 0.07, .spread = 0.7},
                      [QL_CHOKE_EPR] = {.median = 42e3, .power = 0.9, .spread = 0.7},
                      [QL_CHOKE_C_WW] = {.median = 4.4e-12, .power = -0.2, .spread = 1.2},
                      [QL_CHOKE_CORNER] = {.median = 900e3, .power = 0.05, .spread = 0.8},
                      [QL_CHOKE_SLOPE] = {.median = 0.97, .spread = 0.08},
                      [QL_CHOKE_LEAKAGE] = {.median = 7e-6, .power = 1.05, .spread = 0.34, .skew = 0.3}},
    [QL_CORE_NANOCRYSTALLINE] =
        {[QL_CHOKE_L_L] = {.median = 1},
         [QL_CHOKE_R] = {.median = 0.01, .power = 0.7, .spread = 0.8},
         [QL_CHOKE_EPC] = {.median = 1.15e-12, .power = 0.61, .spread = 0.8},
         [QL_CHOKE_EPR] = {.median = 9.1e3, .power = 0.74, .spread = 0.95},
         [QL_CHOKE_C_WW] = {.median = 2.9e-12, .power = 0.27, .spread = 0.9},
         [QL_CHOKE_CORNER] = {.median = 31e3, .power = 0.19, .spread = 0.62},
         [QL_CHOKE_SLOPE] = {.median = 0.55, .power = -0.05, .spread = 0.17},
         [QL_CHOKE_LEAKAGE] = {.median = 0.93e-6, .power = 1, .spread = 0.34, .skew = 0.25}},
    [QL_CORE_NIZN] = {[QL_CHOKE_L_L] = {.median = 1},
                      [QL_CHOKE_R] = {.median = 0.1, .power = 0.6, .spread = 0.8},
                      [QL_CHOKE_EPC] = {.median = 1.6e-12, .power = 0.2, .spread = 0.6},
                      [QL_CHOKE_EPR] = {.median = 147e3, .power = 0.84, .spread = 0.6},
                      [QL_CHOKE_C_WW] = {.median = 2.2e-12, .spread = 0.8},
                      [QL_CHOKE_CORNER] = {.median = 8.5e6, .spread = 0.5},
                      [QL_CHOKE_SLOPE] = {.median = 0.35, .spread = 0.3},
                      [QL_CHOKE_LEAKAGE] = {.median = 34e-6, .power = 0.93, .spread = 0.4}},
};

static double winding_h(const QlStage *choke)
{
    return (choke->values[QL_CHOKE_L_L] + choke->values[QL_CHOKE_L_N]) / 2;
}

const QlTypical *ql_choke_typicals(const QlStage *choke, double share)
{
    g_return_val_if_fail(choke && choke->type == &ql_cm_choke_type, cores[QL_CORE_MNZN]);
    if (choke->values[QL_CHOKE_CORE] != QL_CORE_UNKNOWN)
        return cores[(int)choke->values[QL_CHOKE_CORE]];
    /* NiZn has too little permeability for more than some 100 µH. */
    double rest = 1 - 0.7 / (1 + pow(winding_h(choke) / 100e-6, 2));
    return cores[share < 0.7 * rest ? QL_CORE_MNZN : share < rest ? QL_CORE_NANOCRYSTALLINE : QL_CORE_NIZN];
}

double ql_choke_coupling(const QlStage *choke)
{
    g_return_val_if_fail(choke, 0);
    const double *v = choke->values;
    double mean_h = winding_h(choke), product_h2 = v[QL_CHOKE_L_L] * v[QL_CHOKE_L_N];
    if (choke->type != &ql_cm_choke_type ||
        (ql_stage_is_stated(choke, QL_CHOKE_K) && v[QL_CHOKE_LEAKAGE] == 0) || product_h2 == 0)
        return v[QL_CHOKE_K];
    const QlTypical *typical = ql_choke_typicals(choke, 0) + QL_CHOKE_LEAKAGE;
    double leakage_h = v[QL_CHOKE_LEAKAGE] > 0 || ql_stage_is_stated(choke, QL_CHOKE_LEAKAGE)
                           ? v[QL_CHOKE_LEAKAGE]
                           : typical->median * pow(mean_h / QL_TYPICAL_CHOKE_H, typical->power);
    /* leakage = L1 + L2 - 2M */
    return CLAMP((mean_h - leakage_h / 2) / sqrt(product_h2), 0, 1);
}

#include "core/model/traits.h"

#include "core/math/si.h"

/* More than this between the lines or to earth is no stray of a winding. */
#define MOST_STRAY_F 500e-12

const char *ql_part_kind_name(QlPartKind kind)
{
    g_return_val_if_fail(kind < QL_KIND_COUNT, "");
    return (const char *[]){_("Other part"), _("Capacitor"), _("Inductor"), _("Ferrite"),
                            _("CM choke"),   _("DM choke"),  _("Filter")}[kind];
}

static double nearest_hz(const QlImpedance *impedance, double hz)
{
    return CLAMP(hz, impedance->hz[0], impedance->hz[impedance->count - 1]);
}

/* A ferrite has turned resistive well before the peak of its impedance; an inductor has not. */
static bool is_lossy(const QlImpedance *impedance)
{
    const QlComplex *ohm = impedance->ohm.values;
    double peak_ohm = 0;
    for (size_t i = 0; i < impedance->count; i++)
        peak_ohm = fmax(peak_ohm, cabs(ohm[i]));
    size_t flank = 0;
    while (cabs(ohm[flank]) < 0.5 * peak_ohm)
        flank++;
    return impedance->hz[flank] > 2e6 && peak_ohm < 5e3 && creal(ohm[flank]) > 0.3 * cabs(ohm[flank]);
}

QlTraits ql_traits_of_impedance(const QlImpedance *impedance)
{
    g_return_val_if_fail(impedance, (QlTraits){0});
    double low_hz = nearest_hz(impedance, 100), hz = nearest_hz(impedance, QL_TRAITS_HZ), least_ohm = INFINITY;
    QlComplex low = ql_impedance_at(impedance, low_hz);
    for (size_t i = 0; i < impedance->count; i++)
        least_ohm = fmin(least_ohm, cabs(impedance->ohm.values[i]));
    if (-cimag(low) > 0.1 * cabs(low))
        return (QlTraits){
            .kind = QL_KIND_CAPACITOR, .value = -1 / (QL_TAU * low_hz * cimag(low)), .ohm = least_ohm};
    /* The reactance of a small part is lost beside its resistance at first. */
    while (cimag(ql_impedance_at(impedance, hz)) < creal(low) && nearest_hz(impedance, 2 * hz) == 2 * hz)
        hz *= 2;
    QlComplex z = ql_impedance_at(impedance, hz);
    QlTraits traits = {.kind = QL_KIND_INDUCTOR, .value = cimag(z) / (QL_TAU * hz), .ohm = fmax(creal(low), 0)};
    if (!(cimag(z) > 0.1 * cabs(z)))
        return (QlTraits){.kind = QL_KIND_OTHER, .ohm = cabs(low)};
    if (is_lossy(impedance)) {
        traits.kind = QL_KIND_FERRITE;
        traits.ohm = cabs(ql_impedance_at(impedance, nearest_hz(impedance, 100e6)));
    }
    return traits;
}

/* B of the chain matrix with `sense` 1, and C with -1, in the mode's reference. */
static QlComplex chain_term(QlFourPort s, int mode, int sense)
{
    QlComplex near = mode ? s.s11.d : s.s11.a, far = mode ? s.s22.d : s.s22.a,
              through = mode ? s.s21.d : s.s21.a, back = mode ? s.s12.d : s.s12.a;
    return ((1 + sense * near) * (1 + sense * far) - through * back) / (2 * through) *
           pow(mode ? 100 : 25, sense);
}

QlComplex ql_four_port_series_ohm(QlFourPort s, int mode)
{
    return chain_term(s, mode, 1);
}

QlTraits ql_traits_of_four_port(QlFourPort s, double hz)
{
    g_return_val_if_fail(hz > 0, (QlTraits){0});
    double omega = QL_TAU * hz, cm_h = cabs(chain_term(s, 0, 1)) / omega,
           dm_h = fmax(cimag(chain_term(s, 1, 1)), 0) / omega;
    QlTraits traits = {.value = cm_h, .ohm = fmax(creal(chain_term(s, 1, 1)), 0) / 2, .leakage_h = dm_h};
    /* What an analyser's noise makes of no capacitance at all. */
    double most_siemens = fmax(omega * MOST_STRAY_F, 1e-4);
    if (!isfinite(cm_h + dm_h))
        return (QlTraits){.kind = QL_KIND_FILTER};
    traits.kind = cabs(chain_term(s, 0, -1)) + cabs(chain_term(s, 1, -1)) > most_siemens ? QL_KIND_FILTER
                  : cm_h > dm_h                                                          ? QL_KIND_CM_CHOKE
                                                                                         : QL_KIND_DM_CHOKE;
    traits.value = traits.kind == QL_KIND_DM_CHOKE ? dm_h / 2 : cm_h;
    return traits;
}

char *ql_traits_describe(QlTraits traits)
{
    QlText value = ql_si(traits.value, traits.kind == QL_KIND_CAPACITOR ? "F" : "H", 3);
    switch (traits.kind) {
    case QL_KIND_FERRITE:
    case QL_KIND_OTHER:
        return g_strdup(traits.ohm > 0 ? ql_si(traits.ohm, "Ω", 3).text : "");
    case QL_KIND_CM_CHOKE:
        return g_strdup_printf(_("%s, leakage %s"), value.text, ql_si(traits.leakage_h, "H", 2).text);
    case QL_KIND_FILTER:
        return g_strdup("");
    default:
        return g_strdup(value.text);
    }
}

/*
 * The switch node is measured from the N rail, and drives earth through its stray capacitance. DM noise is the
 * switch's current in the input capacitor or, in the boost PFC, the switch node behind its inductor (Kovačević
 * II-C).
 */
#include "core/model/converter.h"

/* In the way to earth; it keeps the stray capacitances from ringing without end. */
#define EARTH_PATH_OHM 5.0

QlTerminal *ql_converter_new(QlTopology topology)
{
    static const double typical[][QL_TERMINAL_VALUES - QL_VALUE_TOPOLOGY] = {
        {QL_TOPOLOGY_BUCK, 400e3, 0.42, 12e-9, 8e-9, 12, 400, 2, 1e-3, 22e-6, 3e-12, 5e-3, 2e-9, 50e-12, 50},
        {QL_TOPOLOGY_FLYBACK, 67e3, 0.31, 80e-9, 120e-9, 325, 400, 1.2, 1e-3, 68e-6, 12e-12, 0.5, 20e-9,
         100e-12, 50},
        {QL_TOPOLOGY_BOOST_PFC, 70e3, 0.5, 40e-9, 60e-9, 230, 400, 2, 600e-6, 470e-9, 20e-12, 0.03, 15e-9,
         200e-12, 50},
    };
    QlTerminal *converter = ql_terminal_new(QL_TERMINAL_CONVERTER);
    memcpy(converter->values + QL_VALUE_TOPOLOGY, typical[topology], sizeof typical[0]);
    return converter;
}

static bool is_pfc(const QlTerminal *converter)
{
    return converter->values[QL_VALUE_TOPOLOGY] == QL_TOPOLOGY_BOOST_PFC;
}

bool ql_converter_uses(const QlTerminal *converter, int value)
{
    if (value == QL_VALUE_OUTPUT_VOLT || value == QL_VALUE_BOOST_H || value == QL_VALUE_MAINS_HZ)
        return is_pfc(converter);
    return value == QL_VALUE_DUTY || value == QL_VALUE_AMPERE ? !is_pfc(converter) : value >= QL_VALUE_TOPOLOGY;
}

bool ql_converter_check(const QlTerminal *converter, GError **error)
{
    const double *v = converter->values;
    for (int i = QL_VALUE_SWITCHING_HZ; i < QL_TERMINAL_VALUES; i++)
        if (ql_converter_uses(converter, i) && v[i] == 0 && (i <= QL_VALUE_INPUT_F || i == QL_VALUE_MAINS_HZ))
            return ql_fail(error, _("a converter needs “%s” above zero"), ql_terminal_params[i].key);
    if (is_pfc(converter) && v[QL_VALUE_OUTPUT_VOLT] <= G_SQRT2 * v[QL_VALUE_INPUT_VOLT])
        return ql_fail(error, _("a boost converter's output has to lie above the crest of its input"));
    double shortest = is_pfc(converter) ? 0.5 : fmin(v[QL_VALUE_DUTY], 1 - v[QL_VALUE_DUTY]);
    return (v[QL_VALUE_RISE_S] + v[QL_VALUE_FALL_S]) / 2 * v[QL_VALUE_SWITCHING_HZ] < shortest ||
           ql_fail(error, _("the edges are too slow for this switching frequency and duty cycle"));
}

QlSections ql_converter_sections(const QlTerminal *converter)
{
    const double *v = converter->values;
    QlSections sections = {0};
    QlBranch *rails = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt,
             *inner = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt;
    rails[QL_BRANCH_L] = rails[QL_BRANCH_N] = ql_capacitor(v[QL_VALUE_RAILS_F] / 2, EARTH_PATH_OHM, 0);
    rails[QL_BRANCH_T] = ql_capacitor(v[QL_VALUE_INPUT_F], v[QL_VALUE_INPUT_ESR], v[QL_VALUE_INPUT_ESL]);
    inner[QL_BRANCH_N] = ql_capacitor(v[QL_VALUE_STRAY_F], EARTH_PATH_OHM, 0);
    inner[QL_BRANCH_T] = (QlBranch){is_pfc(converter), .l_h = v[QL_VALUE_BOOST_H]};
    return sections;
}

void ql_converter_currents(const QlTerminal *converter, double hz, QlComplex volt, QlComplex ampere,
                           QlComplex out[2])
{
    const double *v = converter->values;
    QlComplex s = ql_complex(0, QL_TAU * hz), stray = s * v[QL_VALUE_STRAY_F];
    out[0] = is_pfc(converter) ? volt / (s * v[QL_VALUE_BOOST_H]) : -ampere;
    out[1] = -out[0] - volt * stray / (1 + stray * EARTH_PATH_OHM);
}

QlSwitching ql_converter_switching(const QlTerminal *converter)
{
    const double *v = converter->values;
    double period_s = 1 / v[QL_VALUE_SWITCHING_HZ], rise_s = v[QL_VALUE_RISE_S], fall_s = v[QL_VALUE_FALL_S],
           input = v[QL_VALUE_INPUT_VOLT];
    /* The PFC repeats after half a mains cycle, rounded to whole switching periods. */
    size_t periods =
               is_pfc(converter) ? (size_t)lround(v[QL_VALUE_SWITCHING_HZ] / (2 * v[QL_VALUE_MAINS_HZ])) : 1,
           count = 4 * periods + 1;
    QlSwitching out = {count, g_new0(double, count), g_new0(double, count), g_new0(double, count)};
    bool is_buck = v[QL_VALUE_TOPOLOGY] == QL_TOPOLOGY_BUCK;
    double on_volt = is_buck ? input : 0;
    double off_volt = is_buck             ? 0
                      : is_pfc(converter) ? v[QL_VALUE_OUTPUT_VOLT]
                                          : input / (1 - v[QL_VALUE_DUTY]);

    for (size_t i = 0; i < count; i++) {
        size_t period = i / 4, corner = i % 4;
        double duty =
            is_pfc(converter)
                ? 1 - G_SQRT2 * input * sin(G_PI * ((double)period + 0.5) / (double)periods) / off_volt
                : v[QL_VALUE_DUTY];
        double off_s = CLAMP(duty * period_s + (rise_s - fall_s) / 2, rise_s, period_s - fall_s);
        out.time_s[i] = (double)period * period_s + (double[]){0, rise_s, off_s, off_s + fall_s}[corner];
        out.time_s[i] = i > 0 ? fmax(out.time_s[i], out.time_s[i - 1]) : 0;
        out.volt[i] = corner == 1 || corner == 2 ? on_volt : off_volt;
        /* The flyback's current ramps up from zero; the buck's is flat. */
        out.ampere[i] = corner == 2 || (corner == 1 && is_buck) ? v[QL_VALUE_AMPERE] : 0;
    }
    return out;
}

void ql_switching_clear(QlSwitching *switching)
{
    g_free(switching->time_s);
    g_free(switching->volt);
    g_free(switching->ampere);
}

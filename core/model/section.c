#include "core/model/section.h"

QlCore ql_core(double corner_hz, double slope)
{
    QlCore core = {0};
    if (corner_hz <= 0)
        return core;
    /* With corners a decade apart, each cell has to bring what a slope of 1 would lose too much. */
    slope = slope > 0 ? slope : 1;
    double sum = 0;
    core.cells = slope < 1 ? QL_CORE_CELLS : 1;
    for (int i = 0; i < core.cells; i++) {
        core.tau_s[i] = pow(10, -i) / (QL_TAU * corner_hz);
        sum += core.weight[i] = i == 0 ? 1 : pow(10, -i * slope) * (1 - pow(10, slope - 1));
    }
    for (int i = 0; i < core.cells; i++)
        core.weight[i] /= sum;
    return core;
}

QlComplex ql_core_permeability(const QlCore *core, double hz)
{
    QlComplex sum = core->cells == 0;
    for (int i = 0; i < core->cells; i++)
        sum += core->weight[i] / ql_complex(1, QL_TAU * hz * core->tau_s[i]);
    return sum;
}

QlComplex ql_winding_impedance(const QlWindings *w, int sense, double hz)
{
    QlComplex s = ql_complex(0, QL_TAU * hz);
    double in_air_h = w->core.holds_leakage ? 0 : w->l_h[0] - fabs(w->mutual_h);
    QlComplex z = w->r_ohm[0] + s * (in_air_h + (w->l_h[0] + sense * w->mutual_h - in_air_h) *
                                                    ql_core_permeability(&w->core, hz));
    return z / (1 + z * (s * w->across_f + (w->across_ohm > 0 ? 1 / w->across_ohm : 0)));
}

QlComplex ql_branch_impedance(const QlBranch *branch, double hz)
{
    double omega = QL_TAU * hz;
    return branch->measured ? ql_from_db(branch->measured_db) * ql_impedance_at(branch->measured, hz) +
                                  ql_complex(0, omega * branch->leads_h)
                            : ql_complex(branch->r_ohm, omega * branch->l_h -
                                                            (branch->c_f > 0 ? 1 / (omega * branch->c_f) : 0));
}

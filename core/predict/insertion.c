#include "core/predict/insertion.h"

/* Keeps the loop of an ideal, unloaded mode from being singular. */
#define ALMOST_ONE (1 - 1e-13)

QlModeChain ql_mode_chain(QlFourPort s, QlLine mode)
{
    /* Tied lines short DM; floating ends leave CM open. Each block is from the second index's mode to the
     * first's. */
    bool common = mode == QL_LINE_CM;
    QlMat2 cc = {s.s11.a, s.s12.a, s.s21.a, s.s22.a}, cd = {s.s11.b, s.s12.b, s.s21.b, s.s22.b};
    QlMat2 dc = {s.s11.c, s.s12.c, s.s21.c, s.s22.c}, dd = {s.s11.d, s.s12.d, s.s21.d, s.s22.d};
    QlMat2 loop =
        ql_mat2_inverse(ql_mat2_sub(ql_mat2_diagonal((common ? -1 : 1) / ALMOST_ONE), common ? dd : cc));
    QlMat2 p =
        ql_mat2_add(common ? cc : dd, ql_mat2_mul(ql_mat2_mul(common ? cd : dc, loop), common ? dc : cd));

    double ohm = common ? QL_CM_SCALE * QL_CM_SCALE : QL_DM_SCALE * QL_DM_SCALE;
    QlComplex both = p.b * p.c;
    return (QlModeChain){{(1 + p.a) * (1 - p.d) + both, ohm * ((1 + p.a) * (1 + p.d) - both),
                          ((1 - p.a) * (1 - p.d) - both) / ohm, (1 - p.a) * (1 + p.d) + both},
                         2 * p.c};
}

double ql_insertion_loss_db(QlModeChain filter, QlComplex source_ohm, QlComplex load_ohm)
{
    QlMat2 m = filter.chain;
    return -ql_db(cabs(filter.through * (source_ohm + load_ohm)) /
                  cabs(m.a * load_ohm + m.b + source_ohm * (m.c * load_ohm + m.d)));
}

double ql_minimum_loss_db(QlModeChain filter)
{
    return -ql_db(cabs(filter.through) / MIN(cabs(filter.chain.a), cabs(filter.chain.d)));
}

QlComplex ql_input_impedance(QlModeChain filter, QlComplex end_ohm, bool from_mains)
{
    QlMat2 m = filter.chain;
    return ((from_mains ? m.d : m.a) * end_ohm + m.b) / (m.c * end_ohm + (from_mains ? m.a : m.d));
}

/* A branch beyond this is what rounding leaves of one that is not there. */
static QlComplex unless_open(QlComplex ohm)
{
    return cabs(ohm) < 1e10 ? ohm : NAN;
}

void ql_pi_equivalent(QlModeChain filter, QlComplex ohm[3])
{
    QlMat2 m = filter.chain;
    bool has_series = cabs(m.b) > 1e-7 * cabs(filter.through);
    ohm[0] = unless_open(has_series ? m.b / (m.d - filter.through) : filter.through / m.c);
    ohm[1] = has_series ? m.b / filter.through : 0;
    ohm[2] = has_series ? unless_open(m.b / (m.a - filter.through)) : NAN;
}

QlComplex *ql_mode_impedance(QlSolver *solver, const QlTerminal *terminal, const QlGrid *grid, QlLine mode)
{
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_push_terminal(&circuit, terminal);
    g_autofree double *node = ql_circuit_reduce(&circuit);
    QlComplex *ohm = g_new(QlComplex, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        QlMat2 y = ql_mat2_add(ql_planes_get_mat2(node, grid, QL_NODE_Y, i), ql_mat2_diagonal(1e-12));
        ohm[i] = mode == QL_LINE_CM ? QL_CM_SCALE * QL_CM_SCALE / y.a
                                    : QL_DM_SCALE * QL_DM_SCALE / (y.d - y.b * y.c / y.a);
    }
    return ohm;
}

static QlPrediction *device_noise(QlSolver *solver, const QlProject *project, const QlGrid *grid, bool filtered)
{
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    circuit.driven = project->device;
    ql_circuit_push_terminal(&circuit, project->device);
    if (filtered)
        ql_circuit_add_stages(&circuit, project->filter, false);
    circuit.muted = true;
    ql_circuit_walk_to(&circuit, project->mains, project->device->id);
    return ql_solve_levels(&circuit);
}

double *ql_realised_loss_db(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    g_autoptr(QlPrediction) before = device_noise(solver, project, grid, false),
                            after = device_noise(solver, project, grid, true);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    double *loss_db = g_new(double, 2 * grid->count);
    for (QlLine mode = QL_LINE_CM; mode <= QL_LINE_DM; mode++) {
        g_autofree QlComplex *source = ql_mode_impedance(solver, project->device, grid, mode),
                             *load = ql_mode_impedance(solver, project->mains, grid, mode);
        for (size_t i = 0; i < grid->count; i++) {
            double bare_dbuv = before->levels[0].upper_dbuv[mode][i];
            loss_db[(mode - QL_LINE_CM) * grid->count + i] =
                bare_dbuv > -100 ? bare_dbuv - after->levels[0].upper_dbuv[mode][i]
                                 : ql_insertion_loss_db(ql_mode_chain(ql_scattering_at(scattering, i), mode),
                                                        source[i], load[i]);
        }
    }
    return loss_db;
}

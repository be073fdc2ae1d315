/* Which port of a four-port is which, from what a mains filter has to be like. */
#include "core/network/modal.h"

#define DEGREE (G_PI / 180)

static QlMat2 modes_of(const QlNetwork *network, size_t point, const int outputs[2], const int inputs[2])
{
    return ql_mat2_swap_basis(ql_network_block(network, point, outputs, inputs));
}

/* The reflection of the half circuit with its middle earthed, for CM less that for DM, where they first differ.
 * The larger series impedance turns its reflection further from a short's. */
static double cm_over_dm(const QlNetwork *network, QlPortMap map)
{
    QlComplex most = 0;
    for (size_t i = 0; i < network->count && cabs(most) < 0.1; i++) {
        QlMat2 odd = ql_mat2_sub(ql_mat2_add(modes_of(network, i, map.device, map.device),
                                             modes_of(network, i, map.mains, map.mains)),
                                 ql_mat2_add(modes_of(network, i, map.mains, map.device),
                                             modes_of(network, i, map.device, map.mains)));
        most = cabs(odd.a - odd.d) / 2 > cabs(most) ? (odd.a - odd.d) / 2 : most;
    }
    return creal(most) + cimag(most);
}

bool ql_port_map_opposes_dm(const QlNetwork *network, QlPortMap map)
{
    g_return_val_if_fail(network && network->ports == 4 && ql_port_map_is_valid(map), false);
    return cm_over_dm(network, map) < -0.05;
}

/* A low-pass lags by 90° for each decade per decade that it falls. What passes through a capacitor leads. */
static double unlike_low_pass(QlComplex through, QlComplex next, double ratio_hz)
{
    double slope = log((cabs(next) + 1e-30) / (cabs(through) + 1e-30)) / log(ratio_hz),
           phase = carg(through * next) / 2;
    phase += cos(phase - carg(through)) < 0 ? G_PI : 0;
    bool is_open = cabs(through) > 0.5 && creal(through) > 0;
    return (1 - cos(phase - CLAMP(slope, -8, 0) * 90 * DEGREE)) / 2 +
           (is_open ? cimag(through) > 1e-3 : slope > 0.3);
}

/* From 0 for a balanced low-pass in both modes, over the lowest part of the sweep. */
static double cost_of(const QlNetwork *network, QlPortMap map)
{
    size_t first = network->hz[0] <= 0 && network->count > 1, points = 0;
    double cost = 0;
    for (size_t i = first, next;
         points == 0 || (i + 1 < network->count && network->hz[i] < 8 * network->hz[first]);
         i = next, points++) {
        next = MIN(ql_lower_bound(network->hz, network->count, 1.2 * network->hz[i]), network->count - 1);
        QlMat2 through = modes_of(network, i, map.mains, map.device),
               later = modes_of(network, next, map.mains, map.device),
               near = modes_of(network, i, map.device, map.device),
               far = modes_of(network, i, map.mains, map.mains);
        double ratio_hz = next > i ? network->hz[next] / network->hz[i] : 2;
        /* The phase of a mode that does not pass at all is rounding noise. */
        int broken = (cabs(through.a) < 1e-9) + (cabs(through.d) < 1e-9);
        cost += 5 * broken + 2 * (cabs(through.b) + cabs(through.c) + cabs(near.c) + cabs(far.c)) +
                unlike_low_pass(through.a, later.a, ratio_hz) + unlike_low_pass(through.d, later.d, ratio_hz);
    }
    return cost / (double)points + 0.3 * (cm_over_dm(network, map) < -0.01);
}

bool ql_port_map_propose(const QlNetwork *network, QlPortMap *map)
{
    g_return_val_if_fail(network && network->ports == 4 && map, false);
    /* The usual numberings come first, and win a tie. */
    static const QlPortMap maps[] = {{{0, 2}, {1, 3}}, {{0, 1}, {2, 3}}, {{0, 1}, {3, 2}},
                                     {{0, 3}, {1, 2}}, {{0, 3}, {2, 1}}, {{0, 2}, {3, 1}}};
    double best = INFINITY, second = INFINITY;
    *map = maps[0];
    for (size_t i = 0; i < G_N_ELEMENTS(maps); i++) {
        double cost = cost_of(network, maps[i]) + 0.005 * (double)i;
        second = fmin(second, fmax(cost, best));
        *map = cost < best ? maps[i] : *map;
        best = fmin(best, cost);
    }
    return best < 0.6 && second - best > 0.2;
}

#include "core/network/network.h"

#include "core/math/linalg.h"
#include "core/math/si.h"

/* Calibrated analysers stay within these; printed digits alone do not trip them. */
#define PASSIVE_GAIN 1.002
#define RECIPROCAL_DIFFERENCE 0.02

static void clear_network(void *data)
{
    QlNetwork *network = data;
    g_free(network->hz);
    g_free(network->s);
    g_ptr_array_unref(network->notes);
}

QL_DEFINE_SHARED(QlNetwork, ql_network, clear_network)

QlNetwork *ql_network_new(int ports, size_t count)
{
    QlNetwork *network = g_atomic_rc_box_new(QlNetwork);
    *network = (QlNetwork){ports, count, g_new0(double, count), g_new0(QlComplex, count * ports * ports),
                           ql_notes_new()};
    return network;
}

QlMat2 ql_network_block(const QlNetwork *network, size_t point, const int outputs[2], const int inputs[2])
{
    const QlComplex *s = ql_network_at(network, point);
    int n = network->ports;
    return (QlMat2){s[outputs[0] * n + inputs[0]], s[outputs[0] * n + inputs[1]], s[outputs[1] * n + inputs[0]],
                    s[outputs[1] * n + inputs[1]]};
}

bool ql_network_is_one_path(const QlNetwork *network)
{
    bool transmits = false;
    for (size_t i = 0; network->ports == 2 && i < network->count; i++) {
        const QlComplex *s = ql_network_at(network, i);
        if (s[1] != 0 || s[3] != 0)
            return false;
        transmits = transmits || s[2] != 0;
    }
    return transmits;
}

static double asymmetry(int n, const QlComplex *s)
{
    double largest = 0;
    for (int row = 0; row < n; row++)
        for (int column = 0; column < row; column++)
            largest = fmax(largest, ql_norm(s[row * n + column] - s[column * n + row]));
    return sqrt(largest);
}

void ql_network_inspect(QlNetwork *network, const char *name)
{
    /* The check is advice, so a very long sweep is sampled. */
    size_t step = 1 + network->count * network->ports * network->ports / 200000;
    double gain = 0, gain_hz = 0, skew = 0, skew_hz = 0;

    for (size_t i = 0; i < network->count; i += step) {
        double point_gain = ql_largest_singular_value(network->ports, ql_network_at(network, i));
        double point_skew = asymmetry(network->ports, ql_network_at(network, i));
        if (ql_db(point_gain) > 1 && network->amplifies_hz == 0)
            network->amplifies_hz = network->hz[i];
        if (point_gain > gain) {
            gain = point_gain;
            gain_hz = network->hz[i];
        }
        if (point_skew > skew) {
            skew = point_skew;
            skew_hz = network->hz[i];
        }
    }
    if (gain > PASSIVE_GAIN)
        ql_note(network->notes, _("%s is not passive: it gains up to %s dB, at %s. Check the calibration."),
                name, ql_fixed(ql_db(gain), 2).text, ql_hz(gain_hz).text);
    if (ql_network_is_one_path(network))
        ql_note(network->notes, _("%s is a one-path measurement: S12 and S22 are zero throughout."), name);
    else if (skew > RECIPROCAL_DIFFERENCE)
        ql_note(network->notes, _("%s is not reciprocal: Sij and Sji differ by up to %s, at %s."), name,
                ql_general(skew, 2).text, ql_hz(skew_hz).text);
}

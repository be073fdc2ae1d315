#include "core/network/impedance.h"

const char *const ql_fixture_keys[] = {"", "reflection", "series", "shunt", NULL};

static void clear_impedance(void *data)
{
    QlImpedance *impedance = data;
    ql_polar_spline_clear(&impedance->ohm);
    g_free(impedance->hz);
}

QL_DEFINE_SHARED(QlImpedance, ql_impedance, clear_impedance)

QlImpedance *ql_impedance_new(const double *hz, const QlComplex *ohm, size_t count)
{
    QlImpedance *impedance = g_atomic_rc_box_new0(QlImpedance);
    impedance->count = count;
    impedance->hz = g_memdup2(hz, count * sizeof *hz);
    ql_polar_spline_init(&impedance->ohm, impedance->hz, g_memdup2(ohm, count * sizeof *ohm), count);
    return impedance;
}

/* The integral of ln coth(|u|/2) from 0 to x: pi^2/4 - 2 sum of exp(-n x)/n^2 over odd n. */
static double bode_weight_integral(double x)
{
    if (x < 0.1)
        return x * (1 - log(x / 2)) + x * x * x / 36;
    double sum = 0;
    for (int n = 1; n * x < 30; n += 2)
        sum += exp(-n * x) / (n * n);
    return G_PI * G_PI / 4 - 2 * sum;
}

/* phase(u0) = 1/pi * integral of d ln|Z|/du * ln coth(|u - u0|/2) du, with u = ln f. */
static void estimate_phase(const QlGrid *grid, const double *log_ohm, double *radians)
{
    size_t n = grid->count;
    double step = log(grid->hz[n - 1] / grid->hz[0]) / (double)(n - 1);
    g_autofree double *weight = g_new0(double, n);
    for (size_t i = 1; i < n; i++)
        weight[i] = bode_weight_integral((double)i * step);

    /* Beyond the data, the slope of its outer twentieth is taken to go on. */
    size_t edge = MAX(n / 20, 1);
    double first_slope = CLAMP((log_ohm[edge] - log_ohm[0]) / ((double)edge * step), -1, 1);
    double last_slope = CLAMP((log_ohm[n - 1] - log_ohm[n - 1 - edge]) / ((double)edge * step), -1, 1);

    for (size_t at = 0; at < n; at++) {
        double whole = G_PI * G_PI / 4;
        double sum = first_slope * (whole - weight[at]) + last_slope * (whole - weight[n - 1 - at]);
        for (size_t i = 0; i + 1 < n; i++) {
            size_t near = i >= at ? i - at : at - i - 1;
            sum += (log_ohm[i + 1] - log_ohm[i]) / step * (weight[near + 1] - weight[near]);
        }
        radians[at] = CLAMP(sum / G_PI, -G_PI / 2, G_PI / 2);
    }
}

QlImpedance *ql_impedance_from_magnitude(const double *hz, const double *ohm, size_t count)
{
    enum {
        PHASE_POINTS = 600
    };
    double log_ohm[PHASE_POINTS] = {0}, radians[PHASE_POINTS] = {0};
    g_autofree double *logs = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        logs[i] = log(fmax(ohm[i], 1e-12));

    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){hz[0], hz[count - 1]}, PHASE_POINTS, true);
    for (size_t i = 0; i < grid->count; i++)
        log_ohm[i] = ql_interpolate(hz, logs, count, grid->hz[i]);
    if (grid->count == PHASE_POINTS)
        estimate_phase(grid, log_ohm, radians);

    g_autofree QlComplex *values = g_new(QlComplex, count);
    for (size_t i = 0; i < count; i++) {
        double phase = ql_interpolate(grid->hz, radians, grid->count, MIN(hz[i], ql_grid_span(grid).stop_hz));
        values[i] = cexp(ql_complex(logs[i], phase));
    }
    QlImpedance *impedance = ql_impedance_new(hz, values, count);
    impedance->phase_is_estimated = true;
    return impedance;
}

static QlComplex fixture_impedance(const QlComplex *s, QlFixture fixture)
{
    switch (fixture) {
    case QL_FIXTURE_SERIES:
        return 2 * QL_REFERENCE_OHM * (1 - s[2]) / s[2];
    case QL_FIXTURE_SHUNT:
        return QL_REFERENCE_OHM / 2 * s[2] / (1 - s[2]);
    default:
        return QL_REFERENCE_OHM * (1 + s[0]) / (1 - s[0]);
    }
}

QlImpedance *ql_impedance_from_network(const QlNetwork *network, QlFixture fixture)
{
    g_autofree double *hz = g_new(double, network->count);
    g_autofree QlComplex *ohm = g_new(QlComplex, network->count);
    size_t count = 0;
    for (size_t i = 0; i < network->count; i++) {
        hz[count] = network->hz[i];
        ohm[count] = fixture_impedance(ql_network_at(network, i), fixture);
        if (hz[count] > 0 && isfinite(ql_norm(ohm[count])))
            count++;
    }
    return count ? ql_impedance_new(hz, ohm, count) : NULL;
}

QlFixture ql_fixture_propose(const QlNetwork *network)
{
    if (network->ports == 1)
        return QL_FIXTURE_REFLECTION;

    /* Higher up, the fixture's own length spoils both identities. */
    size_t points = MAX(network->count / 4, 1);
    double series_miss = 0, shunt_miss = 0;
    for (size_t i = 0; network->ports == 2 && i < points; i++) {
        const QlComplex *s = ql_network_at(network, i);
        series_miss += cabs(s[0] + s[2] - 1);
        shunt_miss += cabs(s[2] - s[0] - 1);
    }
    if (series_miss < 0.25 * shunt_miss)
        return QL_FIXTURE_SERIES;
    return shunt_miss < 0.25 * series_miss ? QL_FIXTURE_SHUNT : QL_FIXTURE_UNSTATED;
}

QlComplex ql_impedance_at(const QlImpedance *impedance, double hz)
{
    QlPlace place;
    if (!ql_locate(impedance->hz, impedance->count, hz, &place))
        return ql_complex(NAN, NAN);
    return ql_polar_spline_at(&impedance->ohm, place);
}

#include "core/extract/harmonics.h"

#include "core/parallel.h"

enum {
    MOST_PERIODS = 64,
    SEARCH_STEPS = 32
};

/* The middle of a record under a Blackman-Harris window, which is scaled to give RMS values. */
typedef struct {
    size_t count;
    double rate_hz, centre_s, *samples[2];
    size_t harmonics;
    QlHarmonics *out;
} Windowed;

/* With the phase at the record's centre, where an error of the frequency does not turn it. */
static void phasors_at(const Windowed *record, double hz, QlComplex out[2])
{
    double step_degrees = -360 * hz / record->rate_hz;
    QlComplex turn = ql_polar(1, step_degrees),
              rotor = ql_polar(1, -step_degrees * (double)(record->count - 1) / 2), l = 0, n = 0;
    for (size_t i = 0; i < record->count; i++) {
        l += record->samples[0][i] * rotor;
        n += record->samples[1][i] * rotor;
        rotor *= turn;
    }
    out[0] = l;
    out[1] = n;
}

static double golden_minimum(double (*cost)(double x, const void *data), const void *data, double low,
                             double high)
{
    const double ratio = 0.6180339887498949;
    double inner = high - ratio * (high - low), inner_cost = cost(inner, data);
    for (int i = 0; i < SEARCH_STEPS; i++) {
        double probe = low + ratio * (high - low), probe_cost = cost(probe, data);
        if (probe_cost < inner_cost) {
            low = inner;
            inner = probe;
            inner_cost = probe_cost;
        } else {
            high = low;
            low = probe;
        }
    }
    return inner;
}

static double lack_of_power(double hz, const void *data)
{
    const Windowed *record = data;
    double sum = 0;
    for (size_t n = 1; n <= record->harmonics; n++) {
        QlComplex volts[2];
        phasors_at(record, (double)n * hz, volts);
        sum += (double)n * (cabs(volts[0]) + cabs(volts[1]));
    }
    return -sum;
}

static void read_harmonic(size_t index, void *scratch, void *data)
{
    const Windowed *record = data;
    double hz = (double)(index + 1) * record->out->fundamental_hz;
    QlComplex *volts = record->out->volts[index], between[2];
    phasors_at(record, hz, volts);
    phasors_at(record, hz - record->out->fundamental_hz / 2, between);
    for (int side = 0; side < 2; side++)
        volts[side] *= ql_polar(1, -360 * remainder(hz * record->centre_s, 1));
    record->out->floor_volt[index] = hypot(cabs(between[0]), cabs(between[1])) / G_SQRT2;
}

QlHarmonics ql_harmonics_of(const QlCapture *capture, double nominal_hz, size_t count)
{
    size_t used = (size_t)fmin((double)capture->count, MOST_PERIODS * capture->rate_hz / nominal_hz),
           first = (capture->count - used) / 2;
    g_autofree double *samples = g_new(double, 2 * used);
    QlHarmonics out = {nominal_hz, count, g_malloc0_n(count, sizeof *out.volts), g_new0(double, count)};
    Windowed record = {used,
                       capture->rate_hz,
                       capture->start_s + ((double)first + (double)(used - 1) / 2) / capture->rate_hz,
                       {samples, samples + used},
                       1,
                       &out};
    for (size_t i = 0; i < used; i++) {
        double angle = QL_TAU * ((double)i + 0.5) / (double)used;
        double weight = G_SQRT2 / (0.35875 * (double)used) *
                        (0.35875 - 0.48829 * cos(angle) + 0.14128 * cos(2 * angle) - 0.01168 * cos(3 * angle));
        for (int side = 0; side < 2; side++)
            record.samples[side][i] = weight * capture->volts[side][first + i];
    }
    double rough_hz = golden_minimum(lack_of_power, &record, 0.98 * nominal_hz, 1.02 * nominal_hz);
    record.harmonics = MIN(count, 16);
    out.fundamental_hz = golden_minimum(lack_of_power, &record, 0.999 * rough_hz, 1.001 * rough_hz);
    ql_parallel_run((QlParallelWork){count, read_harmonic, .data = &record});
    return out;
}

void ql_harmonics_clear(QlHarmonics *harmonics)
{
    g_free(harmonics->volts);
    g_free(harmonics->floor_volt);
}

void ql_harmonics_delay(QlHarmonics *harmonics, double periods)
{
    for (size_t i = 0; i < harmonics->count; i++)
        for (int side = 0; side < 2; side++)
            harmonics->volts[i][side] *= ql_polar(1, -360 * periods * (double)(i + 1));
}

double ql_best_delay(double (*cost)(double periods, const void *data), const void *data, size_t count)
{
    double step = 1 / (8 * (double)count), best = 0, least = INFINITY;
    for (size_t i = 0; i < 8 * count; i++) {
        double periods = (double)i * step - 0.5, here = cost(periods, data);
        best = here < least ? periods : best;
        least = fmin(least, here);
    }
    return golden_minimum(cost, data, best - step, best + step);
}

static double lack_of_correlation(double periods, const void *data)
{
    const QlHarmonics *const *pair = data;
    QlComplex turn = ql_polar(1, -360 * periods), rotor = 1;
    double sum = 0;
    for (size_t i = 0; i < pair[0]->count; i++) {
        rotor *= turn;
        for (int side = 0; side < 2; side++)
            sum += creal(conj(pair[0]->volts[i][side]) * pair[1]->volts[i][side] * rotor);
    }
    return -sum;
}

void ql_harmonics_average_in(QlHarmonics *mean, QlHarmonics *repeat, guint earlier)
{
    ql_harmonics_delay(repeat,
                       ql_best_delay(lack_of_correlation, (const QlHarmonics *[]){mean, repeat}, mean->count));
    for (size_t i = 0; i < mean->count; i++) {
        for (int side = 0; side < 2; side++)
            mean->volts[i][side] += (repeat->volts[i][side] - mean->volts[i][side]) / (earlier + 1);
        mean->floor_volt[i] = hypot(earlier * mean->floor_volt[i], repeat->floor_volt[i]) / (earlier + 1);
    }
}

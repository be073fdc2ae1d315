#include "core/extract/harmonics.h"

#include "core/math/fft.h"

enum {
    STRETCH_PERIODS = 64, /* over which the switching frequency is taken as steady */
    SEARCH_STEPS = 32,
    TAPS = 10
};

/* The spectra of a stretch of a record under a Blackman-Harris window, scaled to RMS values. They have their
 * phase at its centre, where an error of the frequency does not turn it, and are padded so that they are
 * smooth. */
typedef struct {
    size_t size;
    double bin_hz;
    QlComplex *spectra[2];
    size_t harmonics;
} Windowed;

/* By Lagrange's interpolation. */
static void phasors_at(const Windowed *record, double hz, QlComplex out[2])
{
    double place = hz / record->bin_hz, first = floor(place) - TAPS / 2.0 + 1;
    out[0] = out[1] = 0;
    for (int i = 0; i < TAPS; i++) {
        double weight = 1;
        for (int k = 0; k < TAPS; k++)
            weight *= k == i ? 1 : (place - first - k) / (i - k);
        size_t bin = (size_t)(first + i + (double)record->size) % record->size;
        for (int side = 0; side < 2; side++)
            out[side] += weight * (2 * bin > record->size ? conj(record->spectra[side][record->size - bin])
                                                          : record->spectra[side][bin]);
    }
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
        sum += ql_norm(volts[0]) + ql_norm(volts[1]);
    }
    return -sum;
}

static void transform(const Windowed *record, fftw_plan plan, const QlCapture *capture, size_t first,
                      size_t used)
{
    double *const samples[] = {(double *)record->spectra[0], (double *)record->spectra[1]};
    for (int side = 0; side < 2; side++)
        memset(samples[side], 0, record->size * sizeof(double));
    for (size_t i = 0; i < used; i++) {
        double c = cos(QL_TAU * ((double)i + 0.5) / (double)used);
        double weight = G_SQRT2 / (0.35875 * (double)used) *
                        (0.35875 - 0.48829 * c + 0.14128 * (2 * c * c - 1) - 0.01168 * c * (4 * c * c - 3));
        for (int side = 0; side < 2; side++)
            samples[side][(record->size + i - used / 2) % record->size] =
                weight * capture->volts[side][first + i];
    }
    for (int side = 0; side < 2; side++)
        fftw_execute_dft_r2c(plan, samples[side], record->spectra[side]);
}

static QlHarmonics read_stretch(Windowed record, double centre_s, double nominal_hz, size_t count)
{
    QlHarmonics out = {
        .count = count, .volts = g_malloc0_n(count, sizeof *out.volts), .floor_volt = g_new0(double, count)};
    record.harmonics = 1;
    double rough_hz = golden_minimum(lack_of_power, &record, 0.98 * nominal_hz, 1.02 * nominal_hz);
    record.harmonics = MIN(count, 16);
    out.fundamental_hz = golden_minimum(lack_of_power, &record, 0.999 * rough_hz, 1.001 * rough_hz);
    for (size_t i = 0; i < count; i++) {
        double hz = (double)(i + 1) * out.fundamental_hz;
        QlComplex between[2];
        phasors_at(&record, hz, out.volts[i]);
        phasors_at(&record, hz - out.fundamental_hz / 2, between);
        for (int side = 0; side < 2; side++)
            out.volts[i][side] *= ql_polar(1, -360 * remainder(hz * centre_s, 1));
        out.floor_volt[i] = hypot(cabs(between[0]), cabs(between[1])) / G_SQRT2;
    }
    return out;
}

/* Stretches that overlap by half have independent noise under this window. The one at the trigger sets the
 * phase. */
QlHarmonics ql_harmonics_of(const QlCapture *capture, double nominal_hz, size_t count)
{
    g_return_val_if_fail(capture && capture->channels == 2 && nominal_hz > 0, (QlHarmonics){0});
    size_t used =
               ((size_t)fmin((double)capture->count, STRETCH_PERIODS * capture->rate_hz / nominal_hz) - 1) | 1,
           hop = used / 2 + 1, size = 2 * ql_fft_smooth_size(used);
    used -= used > capture->count ? 2 : 0;
    size_t stretches = (capture->count - used) / hop + 1,
           at_trigger = (size_t)CLAMP(round(-capture->start_s * capture->rate_hz / (double)hop) - 1, 0,
                                      (double)stretches - 1);
    Windowed record = {.size = size,
                       .bin_hz = capture->rate_hz / (double)size,
                       .spectra = {ql_fft_buffer(size), ql_fft_buffer(size)}};
    fftw_plan plan = ql_fft_plan_real(size);
    QlHarmonics mean = {0};
    for (size_t i = 0; i < stretches; i++) {
        size_t first = (at_trigger + i) % stretches * hop;
        transform(&record, plan, capture, first, used);
        g_auto(QlHarmonics) stretch =
            read_stretch(record, capture->start_s + ((double)first + (double)(used - 1) / 2) / capture->rate_hz,
                         nominal_hz, count);
        if (i > 0) {
            ql_harmonics_average_in(&mean, &stretch, (guint)i);
        } else {
            mean = stretch;
            stretch = (QlHarmonics){0};
        }
    }
    ql_fft_plan_free(plan);
    fftw_free(record.spectra[0]);
    fftw_free(record.spectra[1]);
    return mean;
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

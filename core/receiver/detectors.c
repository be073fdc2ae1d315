#include "core/receiver/detectors.h"

enum {
    LANES = QL_DETECTOR_LANES,
    MOST_ROUNDS = 40
};

/* The meter is fed means over about this long, which is short against its time constant. */
#define METER_STEP_S 2e-3
/* Keeps the envelope, in µV, clear of zero and of subnormal numbers. */
#define TINY 1e-14F
#define SETTLED 5e-4F

typedef struct {
    const float *envelopes;
    size_t frames, steps;
    float charge, discharge; /* per frame */
    double *means;           /* `steps` rows of LANES */
} Record;

/* (sin t - t cos t)/(1 - x)^1.5 with cos t = x, to 2e-4. */
static inline float conduction_shape(float x)
{
    return 1 + x * (-0.06873F + x * 0.01154F);
}

/* The rectifier's output for a steady envelope of 1, where charge and discharge balance. */
static double steady_output(const Record *record)
{
    double low = 0, high = 1;
    for (int i = 0; i < 40; i++) {
        double x = (low + high) / 2;
        *(record->charge * pow(1 - x, 1.5) * conduction_shape((float)x) > record->discharge * x ? &low
                                                                                                : &high) = x;
    }
    return low;
}

/*
 * One period of dU/dt = A (sin t - t cos t)/(pi S) - U/T_discharge, with cos t = U/A. Leaves the means of U in
 * the record, and gives the change of U and its derivative by the starting value.
 */
static void rectify(const Record *record, const float *start, float *restrict change, float *restrict slope)
{
    float u[LANES], charge = record->charge, discharge = record->discharge;
    for (int lane = 0; lane < LANES; lane++) {
        u[lane] = start[lane];
        slope[lane] = 1;
    }
    for (size_t step = 0, frame = 0; step < record->steps; step++) {
        size_t first = frame, end = (step + 1) * record->frames / record->steps;
        float sums[LANES] = {0};
        for (; frame < end; frame++) {
            const float *envelope = record->envelopes + frame * LANES;
            for (int lane = 0; lane < LANES; lane++) {
                float a = envelope[lane] + TINY, x = u[lane] / a, open = (1 - x + fabsf(1 - x)) / 2,
                      root = sqrtf(open);
                u[lane] += charge * a * open * root * conduction_shape(1 - open) - discharge * u[lane];
                slope[lane] -= slope[lane] * (charge * root * (1.4142F + 0.15F * open) + discharge) - TINY;
                sums[lane] += u[lane];
            }
        }
        for (int lane = 0; lane < LANES; lane++)
            record->means[step * LANES + lane] = sums[lane] / (float)(end - first);
    }
    for (int lane = 0; lane < LANES; lane++)
        change[lane] = u[lane] - start[lane];
}

/* Newton's method finds the start that a period returns to, so that a short record need not be played a hundred
 * times. */
static void settle_rectifier(const Record *record, const float *peaks)
{
    float start[LANES], change[LANES], slope[LANES];
    for (int lane = 0; lane < LANES; lane++)
        start[lane] = 0.75F * peaks[lane];

    bool settled = false;
    for (int round = 0; round < MOST_ROUNDS && !settled; round++) {
        rectify(record, start, change, slope);
        settled = true;
        for (int lane = 0; lane < LANES; lane++) {
            float step = change[lane] / fmaxf(1 - slope[lane], 1e-6F);
            settled &= fabsf(step) <= SETTLED * (start[lane] + 1e-3F * peaks[lane]) + TINY;
            start[lane] = CLAMP(start[lane] + step, 0, peaks[lane]);
        }
    }
}

/* The highest reading of two equal lags in their periodic steady state. */
static double read_meter(const double *means, size_t steps, double step_per_lag)
{
    double decay = exp(-step_per_lag), cross = step_per_lag * decay, first = 0, second = 0, highest = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < steps; i++) {
            second = decay * second + cross * first + (1 - decay - cross) * means[i * LANES];
            first = decay * first + (1 - decay) * means[i * LANES];
            highest = pass ? MAX(highest, second) : 0;
        }
        /* From the response to one period, starting at rest, to the state that repeats. */
        double period = step_per_lag * (double)steps, lost = -expm1(-period);
        first /= lost;
        second = (second + period * exp(-period) * first) / lost;
    }
    return highest;
}

/* Leaves the means of the envelope in the record. */
static void find_peaks(const Record *record, float *restrict peaks, size_t *peak_steps)
{
    memset(peaks, 0, LANES * sizeof *peaks);
    for (size_t step = 0, frame = 0; step < record->steps; step++) {
        size_t first = frame, end = (step + 1) * record->frames / record->steps;
        float sums[LANES] = {0}, highest[LANES] = {0};
        for (; frame < end; frame++) {
            for (int lane = 0; lane < LANES; lane++) {
                float a = record->envelopes[frame * LANES + lane];
                sums[lane] += a;
                highest[lane] = a > highest[lane] ? a : highest[lane];
            }
        }
        for (int lane = 0; lane < LANES; lane++) {
            record->means[step * LANES + lane] = sums[lane] / (float)(end - first);
            peak_steps[lane] = highest[lane] >= peaks[lane] ? step : peak_steps[lane];
            peaks[lane] = MAX(peaks[lane], highest[lane]);
        }
    }
}

/* A pulse is a parabola in dB, so three frames give the top that fell between them. */
static double true_peak(const Record *record, int lane, size_t step, float peak)
{
    const float *envelope = record->envelopes + lane;
    size_t frames = record->frames, frame = step * frames / record->steps;
    while (frame + 1 < frames && envelope[frame * LANES] != peak)
        frame++;
    double before = ql_db(envelope[(frame + frames - 1) % frames * LANES]),
           after = ql_db(envelope[(frame + 1) % frames * LANES]);
    return peak * ql_from_db(ql_parabola_rise(before, ql_db(peak), after, 0.32));
}

void ql_detect(const QlBand *band, const float *envelopes, size_t frames, double frame_s,
               double readings[QL_DETECTOR_COUNT][QL_DETECTOR_LANES])
{
    /* A period far below every time constant reads the same when stretched, and then stays within float's
     * digits. */
    frame_s = fmax(frame_s, fmin(0.05 / band->bandwidth_hz, 0.02 * band->charge_s / (double)frames));
    /* An envelope sampled more slowly than the rectifier acts would make its steps unstable. */
    double charge = fmin(frame_s * band->charge_per_rectifier / (G_PI * band->charge_s), 0.5);
    size_t steps = (size_t)CLAMP((double)frames * frame_s / METER_STEP_S, 1, (double)frames);
    g_autofree double *means = g_new(double, steps *LANES);
    Record record = {envelopes, frames, steps, (float)charge, (float)fmin(frame_s / band->discharge_s, 0.5),
                     means};
    double step_per_lag = (double)frames * frame_s / (double)steps / band->meter_s,
           steady = steady_output(&record);

    float peaks[LANES];
    size_t peak_steps[LANES] = {0};
    find_peaks(&record, peaks, peak_steps);
    for (int lane = 0; lane < LANES; lane++) {
        readings[QL_DETECTOR_PEAK][lane] = true_peak(&record, lane, peak_steps[lane], peaks[lane]);
        readings[QL_DETECTOR_AVG][lane] = read_meter(means + lane, steps, step_per_lag);
    }
    settle_rectifier(&record, peaks);
    for (int lane = 0; lane < LANES; lane++) {
        double qp = read_meter(means + lane, steps, step_per_lag) / steady;
        readings[QL_DETECTOR_QP][lane] =
            fmin(fmax(qp, readings[QL_DETECTOR_AVG][lane]), readings[QL_DETECTOR_PEAK][lane]);
    }
}

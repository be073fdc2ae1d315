/* Two steps: an exact convolution with a cubic B-spline at four times the rate, then a windowed sinc down to
 * the rate. */
#include "core/math/resample.h"

#include "core/math/grid.h"

enum {
    OVERSAMPLING = 4,
    TAPS = 128
};

typedef struct {
    double *samples;
    gint64 count;
    bool periodic;
} Fine;

static inline gint64 fold(const Fine *fine, gint64 index)
{
    if (index >= 0 && index < fine->count)
        return index;
    gint64 period = fine->periodic ? fine->count : 2 * fine->count;
    index = (index % period + period) % period;
    return index < fine->count ? index : period - 1 - index;
}

/* A straight piece from (u0, y0) to (u1, y1) that lies between samples `cell` and `cell` + 1. Three Gauss
 * points are exact for it. */
static void spread_piece(const Fine *fine, gint64 cell, double u0, double y0, double u1, double y1)
{
    static const double nodes[] = {0.1127016653792583, 0.5, 0.8872983346207417},
                        weights[] = {5. / 18, 8. / 18, 5. / 18};
    double sums[4] = {0};
    for (int g = 0; g < 3; g++) {
        double t = u0 + (u1 - u0) * nodes[g] - (double)cell, s = 1 - t,
               area = weights[g] * (u1 - u0) * (y0 + (y1 - y0) * nodes[g]) / 6;
        sums[0] += area * s * s * s;
        sums[1] += area * (4 - 3 * t * t * (1 + s));
        sums[2] += area * (4 - 3 * s * s * (1 + t));
        sums[3] += area * t * t * t;
    }
    for (int k = 0; k < 4; k++)
        fine->samples[fold(fine, cell - 1 + k)] += sums[k];
}

/* Positions are in fine samples; the record runs from -0.5 to count - 0.5. */
static void spread_segment(const Fine *fine, double u0, double y0, double u1, double y1)
{
    double slope = (y1 - y0) / (u1 - u0), end = fmin(u1, (double)fine->count - 0.5), from = fmax(u0, -0.5);
    while (from < end) {
        double cell = floor(from), to = fmin(cell + 1, end);
        spread_piece(fine, (gint64)cell, from, y0 + slope * (from - u0), to, y0 + slope * (to - u0));
        from = to;
    }
}

/* A Blackman-windowed sinc that cuts at half the new rate, times three taps that undo the spline's droop. */
static void design_filter(double taps[TAPS])
{
    double plain[TAPS + 2] = {0}, sum = 0;
    for (int i = 1; i < TAPS - 1; i++) {
        double x = i - (TAPS - 1) / 2.0, turn = 2 * G_PI * x / (TAPS - 1);
        sum += plain[i + 1] =
            sin(G_PI * x / OVERSAMPLING) / x * (0.42 + 0.5 * cos(turn) + 0.08 * cos(2 * turn));
    }
    for (int i = 0; i < TAPS; i++)
        taps[i] = (plain[i + 1] + 0.174 * (2 * plain[i + 1] - plain[i] - plain[i + 2])) / sum;
}

void ql_resample(const double *time_s, const double *values, size_t points, double start_s, double stop_s,
                 bool periodic, float *out, size_t count)
{
    g_autofree double *samples = g_new0(double, OVERSAMPLING *count);
    Fine fine = {samples, (gint64)(OVERSAMPLING * count), periodic};
    double rate_hz = (double)fine.count / (stop_s - start_s), taps[TAPS];

    for (size_t i = MAX(ql_lower_bound(time_s, points, start_s), 1); i < points && time_s[i - 1] < stop_s; i++)
        spread_segment(&fine, (time_s[i - 1] - start_s) * rate_hz - 0.5, values[i - 1],
                       (time_s[i] - start_s) * rate_hz - 0.5, values[i]);

    design_filter(taps);
    for (size_t i = 0; i < count; i++) {
        gint64 first = (gint64)(OVERSAMPLING * i) + (OVERSAMPLING - TAPS) / 2;
        double sum = 0;
        for (int k = 0; k < TAPS; k++)
            sum += taps[k] * samples[fold(&fine, first + k)];
        out[i] = (float)sum;
    }
}

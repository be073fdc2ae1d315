#include "core/math/interpolate.h"

bool ql_locate(const double *hz, size_t count, double at_hz, QlPlace *place)
{
    size_t above = ql_lower_bound(hz, count, at_hz * (1 - QL_SAME_FREQUENCY));
    if (above == count)
        return false;
    if (hz[above] <= at_hz * (1 + QL_SAME_FREQUENCY)) {
        *place = (QlPlace){above, 0};
        return true;
    }
    if (above == 0)
        return false;

    double low = hz[above - 1], high = hz[above];
    /* Log frequency cannot start from a point at 0 Hz. */
    *place = (QlPlace){above - 1, low > 0 ? log(at_hz / low) / log(high / low) : at_hz / high};
    return true;
}

double ql_interpolate(const double *hz, const double *values, size_t count, double at_hz)
{
    QlPlace place;
    return ql_locate(hz, count, at_hz, &place) ? ql_linear_at(values, place) : NAN;
}

/* A step to or from zero, or one that nearly reverses the phase, passes through the origin, not round it. */
static bool is_polar_step(const QlPolarSpline *spline, size_t index)
{
    return spline->hz[index] > 0 && spline->values[index] != 0 && spline->values[index + 1] != 0 &&
           fabs(cimag(spline->logs[index + 1] - spline->logs[index])) < 0.9 * G_PI;
}

static double step_width(const QlPolarSpline *spline, size_t index)
{
    return log(spline->hz[index + 1] / spline->hz[index]);
}

static QlComplex secant(const QlPolarSpline *spline, size_t index)
{
    return (spline->logs[index + 1] - spline->logs[index]) / step_width(spline, index);
}

/* Hyman's filter: at most three times either secant, and flat at a turning point. */
static double limit_slope(double slope, double before, double after)
{
    if (before * after <= 0 || slope * before <= 0)
        return 0;
    return copysign(MIN(fabs(slope), 3 * MIN(fabs(before), fabs(after))), slope);
}

/* The slope at a point of the parabola through it and its neighbours, limited. */
static QlComplex slope_at(const QlPolarSpline *spline, size_t index)
{
    bool has_before = index > 0 && is_polar_step(spline, index - 1);
    bool has_after = index + 1 < spline->count && is_polar_step(spline, index);
    if (!has_before && !has_after)
        return 0;

    size_t near = has_after ? index : index - 1;
    size_t far = has_before && has_after ? index - 1 : has_after ? index + 1 : index - 2;
    QlComplex a = secant(spline, near);
    if (far >= spline->count - 1 || !is_polar_step(spline, far))
        return a;

    QlComplex b = secant(spline, far);
    double share = step_width(spline, near) / (step_width(spline, near) + step_width(spline, far));
    bool inner = has_before && has_after;
    QlComplex slope = a + (inner ? share : -share) * (b - a);
    QlComplex other = inner ? b : a;
    return ql_complex(limit_slope(creal(slope), creal(a), creal(other)),
                      limit_slope(cimag(slope), cimag(a), cimag(other)));
}

void ql_polar_spline_init(QlPolarSpline *spline, const double *hz, QlComplex *values, size_t count)
{
    *spline = (QlPolarSpline){count, hz, values, g_new(QlComplex, count), g_new(QlComplex, count)};
    double phase = 0;
    for (size_t i = 0; i < count; i++) {
        phase += remainder(carg(values[i]) - phase, QL_TAU);
        spline->logs[i] = ql_complex(log(cabs(values[i])), phase);
    }
    for (size_t i = 0; i < count; i++)
        spline->slopes[i] = slope_at(spline, i);
}

void ql_polar_spline_clear(QlPolarSpline *spline)
{
    g_free(spline->values);
    g_free(spline->logs);
    g_free(spline->slopes);
}

QlComplex ql_polar_spline_at(const QlPolarSpline *spline, QlPlace place)
{
    size_t i = place.index;
    double t = place.fraction;
    if (t == 0)
        return spline->values[i];
    if (!is_polar_step(spline, i))
        return spline->values[i] + t * (spline->values[i + 1] - spline->values[i]);

    double width = step_width(spline, i);
    QlComplex rise = spline->logs[i + 1] - spline->logs[i];
    QlComplex bend = (1 - t) * (width * spline->slopes[i] - rise) - t * (width * spline->slopes[i + 1] - rise);
    return cexp(spline->logs[i] + t * rise + t * (1 - t) * bend);
}

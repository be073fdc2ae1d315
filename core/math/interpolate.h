/* Interpolation against log frequency. Nothing is extrapolated: outside the data the result is NAN. */
#pragma once

#include "core/math/grid.h"
#include "core/math/phasor.h"

/* A place between points `index` and `index + 1`. At a point, `fraction` is 0 and `index + 1` may not exist. */
typedef struct {
    size_t index;
    double fraction;
} QlPlace;

bool ql_locate(const double *hz, size_t count, double at_hz, QlPlace *place);

static inline double ql_linear_at(const double *values, QlPlace place)
{
    if (place.fraction == 0)
        return values[place.index];
    return values[place.index] + place.fraction * (values[place.index + 1] - values[place.index]);
}

/* Along the shorter way round. */
static inline double ql_degrees_at(const double *degrees, QlPlace place)
{
    if (place.fraction == 0)
        return degrees[place.index];
    return degrees[place.index] +
           place.fraction * remainder(degrees[place.index + 1] - degrees[place.index], 360);
}

double ql_interpolate(const double *hz, const double *values, size_t count, double at_hz);

/*
 * Complex data as monotone cubics through log magnitude and unwrapped phase. Power laws are exact, a delay
 * keeps its magnitude, and noise causes no overshoot.
 */
typedef struct {
    size_t count;
    const double *hz; /* borrowed */
    QlComplex *values, *logs, *slopes;
} QlPolarSpline;

/* Takes `values`. */
void ql_polar_spline_init(QlPolarSpline *spline, const double *hz, QlComplex *values, size_t count);
void ql_polar_spline_clear(QlPolarSpline *spline);
QlComplex ql_polar_spline_at(const QlPolarSpline *spline, QlPlace place);

static inline void ql_planes_set(double *planes, const QlGrid *grid, size_t entry, size_t point,
                                 QlComplex value)
{
    planes[2 * entry * grid->stride + point] = creal(value);
    planes[(2 * entry + 1) * grid->stride + point] = cimag(value);
}

static inline QlComplex ql_planes_get(const double *planes, const QlGrid *grid, size_t entry, size_t point)
{
    return ql_complex(planes[2 * entry * grid->stride + point], planes[(2 * entry + 1) * grid->stride + point]);
}

/* A matrix takes four entries, by rows. */
static inline void ql_planes_set_mat2(double *planes, const QlGrid *grid, size_t entry, size_t point, QlMat2 m)
{
    const QlComplex values[] = {m.a, m.b, m.c, m.d};
    for (size_t i = 0; i < 4; i++)
        ql_planes_set(planes, grid, entry + i, point, values[i]);
}

static inline QlMat2 ql_planes_get_mat2(const double *planes, const QlGrid *grid, size_t entry, size_t point)
{
    return (QlMat2){ql_planes_get(planes, grid, entry, point), ql_planes_get(planes, grid, entry + 1, point),
                    ql_planes_get(planes, grid, entry + 2, point),
                    ql_planes_get(planes, grid, entry + 3, point)};
}

/* How far the top of the parabola through three even points lies above the middle one, which is the highest; at
 * most `most`. */
static inline double ql_parabola_rise(double before, double middle, double after, double most)
{
    double bend = 2 * middle - before - after;
    return middle >= before && middle >= after && bend > 0
               ? fmin((after - before) * (after - before) / (8 * bend), most)
               : 0;
}

/* Complex scalars, decibels and 2x2 complex matrices. */
#pragma once

#include "core/base.h"

#include <complex.h>

typedef double complex QlComplex;

#define QL_TAU (2 * G_PI)
#define QL_REFERENCE_OHM 50.0
#define QL_DB_OF_TWO 6.020599913279624
/* 0 dBm in 50 ohm. */
#define QL_DBUV_OF_0_DBM 106.98970004336019
/* Stands for an amplitude of exactly zero. */
#define QL_FLOOR_DB (-400.0)

static inline QlComplex ql_complex(double real, double imaginary)
{
    union {
        double parts[2];
        QlComplex value;
    } number = {.parts = {real, imaginary}};
    return number.value;
}

static inline double ql_norm(QlComplex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static inline double ql_db(double amplitude)
{
    return amplitude < 1e-20 ? QL_FLOOR_DB : 20 * log10(amplitude);
}

static inline double ql_from_db(double db)
{
    return exp(db * (G_LN10 / 20));
}

static inline double ql_dbuv(double volt)
{
    return ql_db(volt * 1e6);
}

static inline double ql_volt(double dbuv)
{
    return 1e-6 * ql_from_db(dbuv);
}

static inline double ql_degrees(QlComplex value)
{
    return carg(value) * (360 / QL_TAU);
}

static inline QlComplex ql_polar(double magnitude, double degrees)
{
    return ql_complex(magnitude * cos(degrees * (QL_TAU / 360)), magnitude * sin(degrees * (QL_TAU / 360)));
}

/* [a b; c d] */
typedef struct {
    QlComplex a, b, c, d;
} QlMat2;

static inline QlMat2 ql_mat2_diagonal(QlComplex value)
{
    return (QlMat2){value, 0, 0, value};
}

static inline QlMat2 ql_mat2_add(QlMat2 x, QlMat2 y)
{
    return (QlMat2){x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d};
}

static inline QlMat2 ql_mat2_sub(QlMat2 x, QlMat2 y)
{
    return (QlMat2){x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d};
}

static inline QlMat2 ql_mat2_scale(QlMat2 x, QlComplex factor)
{
    return (QlMat2){x.a * factor, x.b * factor, x.c * factor, x.d * factor};
}

static inline QlMat2 ql_mat2_mul(QlMat2 x, QlMat2 y)
{
    return (QlMat2){x.a * y.a + x.b * y.c, x.a * y.b + x.b * y.d, x.c * y.a + x.d * y.c, x.c * y.b + x.d * y.d};
}

static inline QlComplex ql_mat2_det(QlMat2 x)
{
    return x.a * x.d - x.b * x.c;
}

/* A singular matrix gives entries that are not finite. */
static inline QlMat2 ql_mat2_inverse(QlMat2 x)
{
    QlComplex det = ql_mat2_det(x);
    return ql_mat2_scale((QlMat2){x.d, -x.b, -x.c, x.a}, conj(det) / ql_norm(det));
}

/* (1 - x)(1 + x)^-1, which turns a reflection into a normalised admittance and back. */
static inline QlMat2 ql_mat2_cayley(QlMat2 x)
{
    QlMat2 one = ql_mat2_diagonal(1);
    return ql_mat2_sub(ql_mat2_scale(ql_mat2_inverse(ql_mat2_add(one, x)), 2), one);
}

/* T x T with T = [1 1; 1 -1]/sqrt 2 (Sánchez 2.12): from L, N to CM, DM, and back. */
static inline QlMat2 ql_mat2_swap_basis(QlMat2 x)
{
    return (QlMat2){((x.a + x.d) + (x.b + x.c)) / 2, ((x.a - x.d) - (x.b - x.c)) / 2,
                    ((x.a - x.d) + (x.b - x.c)) / 2, ((x.a + x.d) - (x.b + x.c)) / 2};
}

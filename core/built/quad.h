/* Single-precision arithmetic on four neighbouring cells at once. Private to core/built. */
#pragma once

#include <stdint.h>
#include <string.h>

enum {
    QUAD = 4
};

typedef float Quad __attribute__((vector_size(QUAD * sizeof(float))));
typedef int32_t QuadBits __attribute__((vector_size(QUAD * sizeof(int32_t))));

typedef struct {
    Quad re, im;
} QuadComplex;

/* CM and DM/2 */
typedef struct {
    QuadComplex cm, dm;
} QuadModes;

static inline Quad quad_load(const float *from)
{
    Quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void quad_store(float *to, Quad value)
{
    memcpy(to, &value, sizeof value);
}

/* From a real plane and the imaginary one behind it. */
static inline QuadComplex quad_complex(const float *from, size_t stride)
{
    return (QuadComplex){quad_load(from), quad_load(from + stride)};
}

static inline QuadComplex quad_add(QuadComplex p, QuadComplex q)
{
    return (QuadComplex){p.re + q.re, p.im + q.im};
}

static inline QuadComplex quad_sub(QuadComplex p, QuadComplex q)
{
    return (QuadComplex){p.re - q.re, p.im - q.im};
}

static inline QuadComplex quad_mul(QuadComplex p, QuadComplex q)
{
    return (QuadComplex){p.re * q.re - p.im * q.im, p.re * q.im + p.im * q.re};
}

static inline Quad quad_norm(QuadComplex p)
{
    return p.re * p.re + p.im * p.im;
}

static inline Quad quad_choose(QuadBits condition, Quad yes, Quad no)
{
    return (Quad)(((QuadBits)yes & condition) | ((QuadBits)no & ~condition));
}

/* A NAN gives a bound. */
static inline Quad quad_clamp(Quad value, Quad low, Quad high)
{
    value = quad_choose(value < high, value, high);
    return quad_choose(value > low, value, low);
}

/* 10 lg of a power, to 0.001 dB: ln m = 2 atanh((m - 1)/(m + 1)) for a mantissa m near 1. */
static inline Quad quad_db(Quad power)
{
    const int32_t one = 0x3f800000, root_half = 0x3f3504f3;
    QuadBits shifted = ((QuadBits)(power + 1e-36F) & INT32_MAX) - root_half;
    Quad mantissa = (Quad)((shifted & (one ^ 0x3fffffff)) + root_half), s = (mantissa - 1) / (mantissa + 1);
    return 3.0103F * __builtin_convertvector(shifted >> 23, Quad) + s * (8.6859F + 2.94F * s * s);
}

/* (T + bypass) source, for a matrix as ql_bench_solve() leaves it. */
static inline QuadModes quad_through(const float *t, size_t stride, QuadComplex bypass, QuadModes source)
{
    QuadComplex a = quad_add(quad_complex(t, stride), bypass), b = quad_complex(t + 2 * stride, stride),
                c = quad_complex(t + 4 * stride, stride),
                d = quad_add(quad_complex(t + 6 * stride, stride), bypass);
    return (QuadModes){quad_add(quad_mul(a, source.cm), quad_mul(b, source.dm)),
                       quad_add(quad_mul(c, source.cm), quad_mul(d, source.dm))};
}

/* Real, complex and 2x2 arithmetic on QL_LANES frequencies at once. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef QL_LANES
#define QL_LANES 2
#endif

#ifdef __x86_64__
#include <immintrin.h>
#endif

#define SIMD static inline __attribute__((always_inline))

typedef double Real __attribute__((vector_size(QL_LANES * sizeof(double))));
typedef int64_t Mask __attribute__((vector_size(QL_LANES * sizeof(double))));
typedef uint64_t Bits __attribute__((vector_size(QL_LANES * sizeof(double))));

typedef struct {
    Real re, im;
} Cx;

typedef struct {
    Cx x, y;
} Pair;

typedef struct {
    Cx a, b, c, d;
} Mat;

SIMD Real splat(double value)
{
    return value - (Real){0};
}

SIMD Real load(const double *from)
{
    Real value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD void store(double *to, Real value)
{
    memcpy(to, &value, sizeof value);
}

SIMD Real choose(Mask condition, Real yes, Real no)
{
    return (Real)(((Mask)yes & condition) | ((Mask)no & ~condition));
}

/* A NAN in `first` stays. */
SIMD Real at_least(Real first, Real second)
{
    return choose(first < second, second, first);
}

SIMD Real absolute(Real value)
{
    return (Real)((Mask)value & INT64_MAX);
}

SIMD Real root(Real value)
{
#if QL_LANES == 8
    return _mm512_sqrt_pd(value);
#elif QL_LANES == 4
    return _mm256_sqrt_pd(value);
#elif defined(__x86_64__)
    return _mm_sqrt_pd(value);
#else
    return (Real){sqrt(value[0]), sqrt(value[1])};
#endif
}

/* ln of a positive value, to 1e-12: value = 2^e m with m near 1, and ln m = 2 atanh((m - 1)/(m + 1)). */
SIMD Real logarithm(Real value)
{
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd, two_to_52 = 0x4330000000000000;
    Bits shifted = (Bits)value + (one - root_half);
    Real exponent = (Real)((shifted >> 52) | two_to_52) - (0x1p52 + 1023);
    Real m = (Real)((shifted & 0x000fffffffffffff) + root_half);
    Real s = (m - 1) / (m + 1), q = s * s;
    /* In two halves, which need not wait for each other. */
    Real q2 = q * q, series = 2 + q2 * (2. / 5 + q2 * (2. / 9 + q2 * (2. / 13))) +
                              q * (2. / 3 + q2 * (2. / 7 + q2 * (2. / 11)));
    /* The last term is 0, or NAN for an input that is not finite. */
    return exponent * 0.6931471805599453 + s * series + value * 0;
}

SIMD Cx add(Cx p, Cx q)
{
    return (Cx){p.re + q.re, p.im + q.im};
}

SIMD Cx sub(Cx p, Cx q)
{
    return (Cx){p.re - q.re, p.im - q.im};
}

SIMD Cx mul(Cx p, Cx q)
{
    return (Cx){p.re * q.re - p.im * q.im, p.re * q.im + p.im * q.re};
}

/* p q + sum, and sum - p q, written so that each becomes four fused multiply-adds. */
SIMD Cx mul_add(Cx p, Cx q, Cx sum)
{
    return (Cx){sum.re + p.re * q.re - p.im * q.im, sum.im + p.re * q.im + p.im * q.re};
}

SIMD Cx mul_sub(Cx p, Cx q, Cx sum)
{
    return (Cx){sum.re - p.re * q.re + p.im * q.im, sum.im - p.re * q.im - p.im * q.re};
}

SIMD Cx scale(Cx p, Real factor)
{
    return (Cx){p.re * factor, p.im * factor};
}

SIMD Cx plus(Cx p, double real)
{
    return (Cx){p.re + real, p.im};
}

SIMD Cx negative(Cx p)
{
    return (Cx){-p.re, -p.im};
}

SIMD Real norm(Cx p)
{
    return p.re * p.re + p.im * p.im;
}

SIMD Cx reciprocal(Cx p)
{
    return scale((Cx){p.re, -p.im}, 1 / norm(p));
}

SIMD Mat mat_add(Mat p, Mat q)
{
    return (Mat){add(p.a, q.a), add(p.b, q.b), add(p.c, q.c), add(p.d, q.d)};
}

SIMD Mat mat_mul(Mat p, Mat q)
{
    return (Mat){mul_add(p.a, q.a, mul(p.b, q.c)), mul_add(p.a, q.b, mul(p.b, q.d)),
                 mul_add(p.c, q.a, mul(p.d, q.c)), mul_add(p.c, q.b, mul(p.d, q.d))};
}

/* factor p + diagonal 1 */
SIMD Mat mat_affine(Mat p, double factor, double diagonal)
{
    Real f = splat(factor);
    return (Mat){plus(scale(p.a, f), diagonal), scale(p.b, f), scale(p.c, f), plus(scale(p.d, f), diagonal)};
}

SIMD Mat mat_inverse(Mat p)
{
    Cx f = reciprocal(mul_sub(p.b, p.c, mul(p.a, p.d)));
    return (Mat){mul(p.d, f), mul(p.b, negative(f)), mul(p.c, negative(f)), mul(p.a, f)};
}

SIMD Pair apply(Mat p, Pair v)
{
    return (Pair){mul_add(p.a, v.x, mul(p.b, v.y)), mul_add(p.c, v.x, mul(p.d, v.y))};
}

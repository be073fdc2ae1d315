/* Random numbers without a state: each follows from a seed and a tag alone, whatever else has been drawn. */
#pragma once

#include "core/math/phasor.h"

/* A new seed. The steps are those of the SplitMix64 generator. */
static inline guint64 ql_dice_mix(guint64 seed, guint64 tag)
{
    guint64 z = (seed ^ seed >> 29) * 0xd1342543de82ef95U + (tag + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

/* From 0 up to, but without, 1. */
static inline double ql_dice_uniform(guint64 seed, guint64 tag)
{
    return (double)(ql_dice_mix(seed, tag) >> 11) * 0x1p-53;
}

/* A factor within that many percent of 1. */
static inline double ql_dice_within(guint64 seed, guint64 tag, double percent)
{
    return 1 + (2 * ql_dice_uniform(seed, tag) - 1) * percent / 100;
}

/* Even in the logarithm. */
static inline double ql_dice_between(guint64 seed, guint64 tag, double low, double high)
{
    return low * exp(log(high / low) * ql_dice_uniform(seed, tag));
}

/* The sum of four uniform numbers: a mean of 0, a deviation of 1, and never beyond 3.5. */
static inline double ql_dice_normal(guint64 seed, guint64 tag)
{
    guint64 bits = ql_dice_mix(seed, tag);
    guint64 sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum / 0xffff - 2) * sqrt(3);
}

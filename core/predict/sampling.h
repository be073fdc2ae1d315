/* A costly function of frequency, over a whole grid. */
#pragma once

#include "core/math/grid.h"
#include "core/math/phasor.h"

#define QL_MOST_SAMPLED 16

typedef struct {
    /* Writes up to QL_MOST_SAMPLED entries, in groups of four of like size. Called on several threads. */
    void (*sample)(const void *data, double hz, QlComplex *entries);
    const void *data;
    size_t entries;
    /* It is analytic, so that where the grid is dense a polynomial may stand for it, to eight digits. */
    bool is_smooth;
} QlSampler;

/* New planes of the entries, for g_free(). */
double *ql_sample_planes(const QlGrid *grid, QlSampler sampler);

/* Chooses, band by band, among candidates for a product. Private to core/built. */
#pragma once

#include "core/built/ensemble.h"

/* A scan, and each product's matrix for its filter. */
typedef struct {
    const QlPeaks *peaks;
    const float *transfers;
    bool is_filtered;
} QlTestimony;

/* A candidate is a product's circuit with one of the mode mixes and one of the bypasses. */
typedef struct {
    size_t cells;
    guint size; /* of products, of mixes and of bypasses */
    const float *mixes, *bypasses;
    const QlTestimony *scans; /* the one that predictions start from comes first */
    guint scan_count;
    guint64 seed;
} QlPool;

typedef struct {
    guint product, mix, bypass;
} QlCandidateParts;

QlCandidateParts ql_candidate_parts(const QlPool *pool, guint candidate);

/*
 * Fills in `chosen`, by member and band, with pool->size members. `misfit_db`, by band, gets the root mean
 * square by which the best candidate misses the further scans.
 */
void ql_choose_candidates(const QlPool *pool, guint *chosen, double *misfit_db);

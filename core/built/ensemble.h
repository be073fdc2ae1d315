/*
 * Plausible products that agree with all scans of a state. Many are drawn, and weighed band by band against the
 * scans, since no single one fits everywhere. Each member of the ensemble stays with its product for as long as
 * that fits, and takes another where it does not.
 */
#pragma once

#include "core/built/evidence.h"
#include "core/built/product.h"

#define QL_CELLS_PER_BAND 8

/* The planes of one member, each with a value for every cell. */
enum {
    QL_PLANE_CM = 0,     /* complex: the unfiltered source, with the scan's own level as 1 */
    QL_PLANE_DM = 2,     /* complex: DM/2 */
    QL_PLANE_BYPASS = 4, /* complex */
    QL_PLANE_SCALE =
        6, /* by line, in dB: from the square of what leaves the filter to the gain over the scan */
    QL_MEMBER_PLANES = QL_PLANE_SCALE + QL_LINE_COUNT,
};

typedef struct {
    guint16 *numbers; /* by member and band: its product */
    float *planes;    /* by member */
} QlMembers;

typedef struct {
    QlEvidence *evidence;
    guint size; /* of members, and of products */
    guint64 seed;
    QlMembers layers[QL_DETECTOR_COUNT];
    guint64 *blocks; /* by product: the blocks of cells in which a member uses it */
    bool *is_solved; /* by cell: the scans' own filter and mains have data there */
    /* Where no product explains the scans, and by how much the best of them misses; 0 dB if nowhere. */
    QlSpan unexplained;
    double unexplained_db;
} QlEnsemble;

QL_DECLARE_SHARED(QlEnsemble, ql_ensemble)

/* A new reference, by way of the solver's cache. `size` is at most 4096. */
QlEnsemble *ql_ensemble_of(QlSolver *solver, const QlEvidence *evidence, guint size, guint64 seed);

static inline const float *ql_member_planes(const QlEnsemble *ensemble, int layer, guint member)
{
    return ensemble->layers[layer].planes +
           (size_t)member * QL_MEMBER_PLANES * ensemble->evidence->nodes->count;
}

static inline guint ql_member_product(const QlEnsemble *ensemble, int layer, guint member, size_t cell)
{
    return ensemble->layers[layer]
        .numbers[(member * ensemble->evidence->nodes->count + cell) / QL_CELLS_PER_BAND];
}

/* One cell of planes that are `cells` long. */
static inline QlComplex ql_complex_in(const float *planes, size_t cells, size_t plane, size_t cell)
{
    return ql_complex(planes[plane * cells + cell], planes[(plane + 1) * cells + cell]);
}

/* T + bypass, from a matrix as ql_bench_solve() leaves it. */
static inline QlMat2 ql_transfer_in(const float *t, size_t cells, size_t cell, QlComplex bypass)
{
    return (QlMat2){ql_complex_in(t, cells, 0, cell) + bypass, ql_complex_in(t, cells, 2, cell),
                    ql_complex_in(t, cells, 4, cell), ql_complex_in(t, cells, 6, cell) + bypass};
}

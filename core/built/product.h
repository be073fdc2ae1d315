/* One plausible product: the device and the parts as they might really be. */
#pragma once

#include "core/model/project.h"
#include "core/predict/circuit.h"

/* The unknowns of a circuit that are drawn apart from each other. */
enum {
    QL_UNKNOWN_EARTH,  /* the device's impedance to earth */
    QL_UNKNOWN_ACROSS, /* and between the lines */
    QL_UNKNOWN_MODE_MIX,
    QL_UNKNOWN_BYPASS,
    QL_UNKNOWN_STAGE, /* and one more for each further stage of the present filter */
};

typedef struct {
    guint64 seed;
    guint number;
    /* Optional: this unknown is that of another product. A part is named by ql_part_identities(). */
    bool has_exchange;
    guint64 exchanged;
    guint other_number;
} QlDraw;

/*
 * A new array with a number for each stage that tells physical parts apart. A part that was in place during a
 * scan of that state has the same number in every filter. Any other keeps its number while its values move.
 */
guint64 *ql_part_identities(const GArray *filter, const QlSurvey *survey, const char *state);

/* Replaces the contents of `drawn`, an array without a clear function, by that product's stages. They borrow
 * their data from `filter`. Without `with_unknowns`, only the stated values vary. */
void ql_filter_draw(GArray *drawn, const GArray *filter, const guint64 *identities, const double *settings,
                    QlDraw draw, bool with_unknowns);

/* A filter between a case's device and a mains, to be solved for one product after another on one thread. */
typedef struct QlBench QlBench;

/* Borrows all that it is given. `project` is a case with emissions; `filter` may be NULL. */
QlBench *ql_bench_new(QlSolver *solver, const QlProject *project, const GArray *filter, const QlTerminal *mains,
                      const QlGrid *grid);
void ql_bench_free(QlBench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlBench, ql_bench_free)

#define QL_TRANSFER_PLANES 8

/*
 * The matrix from CM and DM/2 of the unfiltered device, on the mains of the case's scans, to those behind the
 * filter: real and imaginary planes by rows, for the blocks of the grid whose bit is set.
 */
void ql_bench_solve(QlBench *bench, QlDraw draw, guint64 blocks, float *planes);

/* The same for the products of that seed from 0 up, one after the other in `planes`, on all cores. */
void ql_bench_solve_all(QlBench *bench, guint64 seed, guint count, const guint64 *blocks, float *planes);

/* Fewer are not worth a thread. */
#define QL_PRODUCTS_PER_SHARE 32

static inline size_t ql_product_shares(guint count)
{
    return (count + QL_PRODUCTS_PER_SHARE - 1) / QL_PRODUCTS_PER_SHARE;
}

/* The mains that the case's own scans, or these others, were taken on; borrowed. */
static inline const QlTerminal *ql_mains_of(const QlProject *project, const QlEmissions *emissions)
{
    return emissions->setup->measured_on ? emissions->setup->measured_on : project->device->measured_on;
}

/*
 * One case's scans, reduced to a few hundred cells. A filter's effect is smooth, so it is solved once for each
 * cell and holds for every point in it.
 */
#pragma once

#include "core/predict/cases.h"

#define QL_MOST_CELLS ((size_t)7 * QL_GRID_BLOCK)

/* The loudest of two quantities in each cell, in volts: L and N, or CM and DM/2. NAN without data. */
typedef struct {
    bool modal;
    bool is_measured[2]; /* a mode that was not measured counts as silent */
    bool tells_ratio;    /* the two are separate measurements */
    double *volts[2];
    double *radians; /* of the second against the first; NULL if unknown */
    bool *at_floor;
} QlPeaks;

/* Detectors that a filter changes alike. Those of L and N share one; those that tell the modes apart do not. */
typedef struct {
    QlPeaks peaks;
    double *line_volts[QL_LINE_COUNT]; /* what the gain of each line is relative to */
    /* Of L and N: the most by which they lie over a limit, and over one that they could fail. -INFINITY for
     * none. */
    double *excess_db[2], *sure_excess_db[2];
    double *offset; /* where in the cell that is, from -0.5 to 0.5 */
} QlLayer;

/* The scans of the same state in another setup. */
typedef struct {
    const QlEmissions *emissions;
    QlPeaks peaks[QL_DETECTOR_COUNT]; /* by layer; without volts if they share no detector with it */
    bool *may_overrule;               /* it says all that this case says about that cell */
} QlWitness;

typedef struct {
    QlProject *project; /* the case; its device has emissions, and its filter is of no account */
    QlGrid *nodes;      /* the middle of each cell; whole blocks, even in log frequency */
    int layer_count;
    QlLayer layers[QL_DETECTOR_COUNT];
    int layer_of[QL_DETECTOR_COUNT]; /* by channel */
    GArray *witnesses;
    GPtrArray *storage;
} QlEvidence;

QL_DECLARE_SHARED(QlEvidence, ql_evidence)

typedef struct {
    QlSpan span;       /* the cells cover no more than this */
    size_t most_cells; /* 0 for as many as a verdict needs */
    bool alone;        /* without the other scans of the state */
} QlCellChoice;

/* A new reference, by way of the solver's cache. NULL if the case has no noise, or no data in the span. */
QlEvidence *ql_evidence_of(QlSolver *solver, const QlProject *project, QlCellChoice choice);

/* The cell of a frequency, and the place in it from -0.5 to 0.5. False outside all cells. */
bool ql_evidence_locate(const QlEvidence *evidence, double hz, size_t *cell, double *offset);

/* For each cell, whether to predict that filter from this case, or leave it to a scan whose filter is more like
 * it. Returns the number of cells that count. */
size_t ql_evidence_choose_cells(const QlEvidence *evidence, const GArray *filter, bool *counts);

/* The level of each line in volts as the scans have it, or its upper bound, from a channel's two quantities. */
void ql_channel_line_volts(const QlChannel *channel, QlComplex first, QlComplex second,
                           double volts[QL_LINE_COUNT]);

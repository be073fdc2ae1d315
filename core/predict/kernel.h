/*
 * The solver's inner loops, compiled once per vector width.
 *
 * A circuit is a list of steps for a stack of Norton sources (y, j): current in = y v - j. Everything is in
 * normalised modes: v = (V_CM/5, V_DM/10), which makes the 25 and 100 ohm references 1 and keeps the
 * conversion terms of a balanced circuit at exactly zero. A source has up to three columns j: its own noise,
 * and the responses to a unit CM and a unit DM input.
 */
#pragma once

#include "core/math/grid.h"
#include "core/math/phasor.h"

/* sqrt(25 ohm) and sqrt(100 ohm) */
#define QL_CM_SCALE 5.0
#define QL_DM_SCALE 10.0
/* Keeps the final admittance regular when nothing at all leads to earth. */
#define QL_LEAK 1e-15

typedef enum {
    QL_STEP_OPEN,        /* push an open circuit */
    QL_STEP_JOIN,        /* put the top two in parallel */
    QL_STEP_SHUNT,       /* y += three lumped branches */
    QL_STEP_SHUNT_TABLE, /* y += a sampled matrix */
    QL_STEP_SERIES,      /* carry through two lumped windings */
    QL_STEP_STAR,        /* y += three lumped branches that meet in a point */
    QL_STEP_CABLE,       /* carry through a transmission line */
    QL_STEP_KEEP_CM,     /* drop the DM part of every current */
    QL_STEP_KEEP_DM,
    QL_STEP_FOUR_PORT,    /* carry through sampled S-parameters */
    QL_STEP_OPEN_VOLTAGE, /* own noise: j = y v */
    QL_STEP_WAVE_INPUT,   /* the inputs are waves from a matched source */
    QL_STEP_MEASURED_ON, /* the inputs are voltages that were measured with the top, now dropped, in parallel */
    QL_STEP_INPUT_TABLE, /* the inputs are a sampled matrix */
    QL_STEP_OWN_TABLE,   /* own noise: j = a sampled vector */
} QlStepKind;

/* y = g + 1/(r + j(w l - elastance/w) + gain table), normalised to 50 ohm. */
typedef struct {
    double weight; /* 1, or 0 for a branch that has only g */
    double r, l, elastance, g, gain;
    const double *table; /* optional: one entry */
} QlStepBranch;

/* z = r + j w l for the CM, DM and conversion terms, with g + j w c across each winding. */
typedef struct {
    double r_mean, r_skew, l_cm, l_dm, l_skew, g, c;
    /* The part of each l that is weighed by the core's permeability; cells without weight end the list. */
    double core_cm, core_dm, core_skew, core_weight[4], core_tau[4];
    QlStepBranch parallel, diagonal;
} QlStepSeries;

/* Totals of one of `pieces` equal lengths: z = r + skin sqrt(w) + j w l, and y = w (tan_delta + j) c. */
typedef struct {
    double r, skin, l_cm, l_dm, c_cm, c_dm, c_skew, tan_delta, pieces;
} QlStepCable;

typedef struct {
    QlStepKind kind;
    bool reversed;  /* a four-port is entered at its mains side */
    bool decoupled; /* drop mode conversion */
    union {
        QlStepBranch shunt[3];
        QlStepSeries series;
        QlStepCable cable;
        const double *table;
        double voltage[2][2]; /* real and imaginary part of each mode */
    };
} QlStep;

typedef struct {
    const QlGrid *grid;
    const QlStep *steps;
    size_t step_count;
    size_t depth; /* of the stack */
    /* Optional, for a grid of one block: a state that `advance` left, as the top to begin with. */
    const void *start;
    void *room; /* optional: depth + 2 states to work in, aligned to 64 bytes */
} QlProgram;

/* The entries that `reduce` writes for the final source. */
enum {
    QL_NODE_Y = 0,      /* a matrix */
    QL_NODE_INPUTS = 4, /* a matrix: j per unit input */
    QL_NODE_OWN = 8,    /* a vector */
    QL_NODE_ENTRIES = 10,
};

/* One pair of inputs, and the levels of L, N, CM and DM that it leads to. */
typedef struct {
    const double *volts; /* two entries; NULL for the circuit's own noise alone */
    bool modal, has_phase;
    /* Without phase, N may lie within this angle of L (or of -L, if `antiphase`); pi if it is anywhere. */
    double phase_window_rad;
    bool antiphase;
    const double *gain;                    /* optional: two entries that multiply the resulting modes */
    double *upper_dbuv[4], *lower_dbuv[4]; /* the lower edge is written only for a band */
    const double *weights;                 /* for `excess`: 1/limit² in 1/V², or 0 where there is none */
} QlLevelJob;

typedef struct {
    const char *name;
    int lanes;
    void (*reduce)(const QlProgram *program, double *planes);
    void (*levels)(const QlProgram *program, const QlLevelJob *jobs, int job_count, size_t from, size_t to);
    /* The highest weighted square of the upper edge, for the first `lines` of L, N, CM and DM. NAN without
     * data. */
    void (*excess)(const QlProgram *program, const QlLevelJob *jobs, int job_count, int lines, double *ratios);
    void (*advance)(const QlProgram *program, void *state);
    size_t state_size;
    /* The final voltages per unit input, a matrix as eight planes. Only blocks whose bit is set are solved. */
    void (*transfer)(const QlProgram *program, guint64 blocks, float *planes);
} QlKernel;

/* The kernels that this processor can run, widest first, NULL-terminated. */
typedef struct {
    const QlKernel *at[4];
} QlKernels;

QlKernels ql_kernels_available(void);
/* The widest of them, but no wider than the variable QUIETLINE_LANES says. */
const QlKernel *ql_kernel_chosen(void);

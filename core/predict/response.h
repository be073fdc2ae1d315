/* The filter and the terminals each on their own: S-parameters and impedances. */
#pragma once

#include "core/predict/circuit.h"

typedef struct {
    QlGrid *grid;
    double *planes;
} QlScattering;

QL_DECLARE_SHARED(QlScattering, ql_scattering)

QlScattering *ql_scattering_new(const QlGrid *grid);
/* From a circuit that is fed by a port on one side, and ends open at the other. */
void ql_scattering_fill(QlScattering *scattering, const QlCircuit *circuit, bool from_mains);

QlScattering *ql_filter_scattering(QlSolver *solver, const GArray *stages, const QlGrid *grid);

/* Modal; ql_four_port_swap_basis() gives the circuit parameters. */
static inline QlFourPort ql_scattering_at(const QlScattering *scattering, size_t point)
{
    return ql_four_port_load(scattering->planes, scattering->grid, point);
}

/* Ports 1 to 4 are device L, device N, mains L and mains N. Frequencies outside the data are left out; NULL if
 * all are. */
QlNetwork *ql_scattering_to_network(const QlScattering *scattering);

/* The 16 terms in their order of display: the blocks 21, 11, 12 and 22, each as cc, dd, dc, cd (or ll, nn, nl,
 * ln). */
enum {
    QL_TERM_CC21,
    QL_TERM_DD21,
    QL_TERM_DC21,
    QL_TERM_CD21,
    QL_TERM_COUNT = 16
};

/* Such as "Sdc21", or "Snl21" for N out at the mains with L in at the device. */
QlText ql_scattering_term_name(int term, bool modal);
QlComplex ql_scattering_term(const QlScattering *scattering, int term, bool modal, size_t point);

typedef enum {
    QL_Z_L,
    QL_Z_N,
    QL_Z_T,
    QL_Z_CM,
    QL_Z_DM,
    QL_Z_TM,
    QL_Z_COUNT,
} QlPiTerm;

/* "l", "n", "t", "cm", "dm", "tm" */
extern const char *const ql_pi_term_keys[];

/* The pi values of Sánchez 3.1 and 3.6. One that is infinite, or outside the data, is NAN. */
typedef struct {
    QlGrid *grid;
    QlComplex *ohm[QL_Z_COUNT];
} QlPiImpedances;

QL_DECLARE_SHARED(QlPiImpedances, ql_pi_impedances)

QlPiImpedances *ql_terminal_impedances(QlSolver *solver, const QlTerminal *terminal, const QlGrid *grid);

/* From one admittance in the kernel's normalised modes. */
void ql_pi_from_admittance(QlMat2 y, QlComplex ohm[QL_Z_COUNT]);

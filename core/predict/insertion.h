/* The filter as a two-port for each mode, in the circuits of CISPR 17: L tied to N for CM, floating ends for
 * DM. */
#pragma once

#include "core/predict/prediction.h"
#include "core/predict/response.h"

/* V1 = a V2 + b I2 and I1 = c V2 + d I2, each times `through`, which keeps them finite without transmission. */
typedef struct {
    QlMat2 chain;
    QlComplex through;
} QlModeChain;

/* `mode` is QL_LINE_CM or QL_LINE_DM. */
QlModeChain ql_mode_chain(QlFourPort s, QlLine mode);

double ql_insertion_loss_db(QlModeChain filter, QlComplex source_ohm, QlComplex load_ohm);
/* Kostov's min(|c11|, |c22|): an estimate for resistive ends, and no bound for reactive ones. */
double ql_minimum_loss_db(QlModeChain filter);

/* Into the device side with the mains side on `end_ohm`, or the other way round. */
QlComplex ql_input_impedance(QlModeChain filter, QlComplex end_ohm, bool from_mains);

/* The branch across the device side, the one in series, and the one across the mains side (Kostov 4.2). */
void ql_pi_equivalent(QlModeChain filter, QlComplex ohm[3]);

/* The impedance of a device or mains for one mode, in those same circuits; one value per point. */
QlComplex *ql_mode_impedance(QlSolver *solver, const QlTerminal *terminal, const QlGrid *grid, QlLine mode);

/* CM and then DM, one value per point each: what the filter takes off the device's own noise on this mains,
 * with mode conversion. Where the device is silent, that is the loss between the two impedances. */
double *ql_realised_loss_db(QlSolver *solver, const QlProject *project, const QlGrid *grid);

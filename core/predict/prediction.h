/* Levels at the mains-side terminals of the filter. */
#pragma once

#include "core/model/project.h"
#include "core/predict/circuit.h"
#include "core/predict/odds.h"

typedef struct {
    QlDetector first, last; /* the detectors that read these levels */
    bool is_band;
    /* By QlLine. Without a band, both point to the same values. NAN outside the data. */
    double *upper_dbuv[QL_LINE_COUNT], *lower_dbuv[QL_LINE_COUNT];
    bool is_range;                        /* the band is that of plausible products */
    double *expected_dbuv[QL_LINE_COUNT]; /* their median; without a range, the upper edge */
} QlLevels;

typedef struct {
    QlGrid *grid;
    int count;
    QlLevels levels[QL_DETECTOR_COUNT]; /* highest detector first */
    double *storage;
    bool is_estimate; /* see ql_predict_exactly() */
    bool is_partial;  /* other scans of the state tell more about some frequencies, which are left empty */
    QlOdds *odds;     /* of a range; else NULL */
    /* Where no plausible product explains the scans, and by how much; 0 dB if nowhere. */
    QlSpan unexplained;
    double unexplained_db;
} QlPrediction;

QL_DECLARE_SHARED(QlPrediction, ql_prediction)

typedef enum {
    QL_METHOD_FULL,
    QL_METHOD_UNFILTERED,
    /* The usual shortcuts (Sánchez ch. 5), for comparison only. */
    QL_METHOD_50_OHM_LOSS,
    QL_METHOD_NO_CONVERSION,
    QL_METHOD_COUNT,
} QlMethod;

QlPrediction *ql_predict(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method);

/* The noise at the same place that is not the device's own: the mains' and that of other devices. */
QlPrediction *ql_predict_other_noise(QlSolver *solver, const QlProject *project, const QlGrid *grid);

/* Device, filter (if the method has one) and mains, joined. */
QlCircuit ql_system_circuit(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method);

/* Fills in the inputs of one job per detector, which the solver's cache owns, and returns their number.
 * `as_measured` is that of the circuit. */
int ql_plan_jobs(QlSolver *solver, const QlTerminal *device, const QlGrid *grid, bool as_measured,
                 QlLevelJob *jobs, QlLevels *shapes);

/* The levels at a circuit's final node, under the detectors of its driven terminal. */
QlPrediction *ql_solve_levels(const QlCircuit *circuit);

/* The circuit of a whole project, seen at some node, in which `source` is the one whose scans count. */
typedef QlCircuit (*QlCircuitMaker)(QlSolver *solver, const QlGrid *grid, const QlTerminal *source,
                                    const void *data);

/* Takes `prediction`, and adds the measured noise of terminals other than the device, with unknown phase. */
QlPrediction *ql_add_other_scans(QlSolver *solver, const QlProject *project, QlPrediction *prediction,
                                 QlCircuitMaker make, const void *data);
/* Takes a prediction for the device alone, and completes it for the project. */
QlPrediction *ql_complete_prediction(QlSolver *solver, const QlProject *project, QlPrediction *prediction,
                                     QlMethod method);

/* Gives storage to `count` levels whose detectors and bands are set. */
QlPrediction *ql_prediction_new(const QlGrid *grid, const QlLevels *shapes, int count);

/* The levels under that detector, else under the nearest higher one, else under the nearest lower one. */
const QlLevels *ql_prediction_levels(const QlPrediction *prediction, QlDetector detector);

/* The higher of L and N. */
static inline double ql_worse_line(double *const dbuv[QL_LINE_COUNT], size_t point)
{
    return dbuv[QL_LINE_L][point] > dbuv[QL_LINE_N][point] ? dbuv[QL_LINE_L][point] : dbuv[QL_LINE_N][point];
}

#include "core/predict/from_capture.h"

#include "core/receiver/receiver.h"

/* For each of L, N, CM and DM: the shares of the captured L and N, and the circuit's own noise in volts. */
typedef struct {
    QlGrid *grid;
    QlComplex *storage;
    QlComplex *of_l[QL_LINE_COUNT], *of_n[QL_LINE_COUNT], *own[QL_LINE_COUNT];
} Transfer;

static void clear_transfer(Transfer *transfer)
{
    ql_grid_unref(transfer->grid);
    g_free(transfer->storage);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Transfer, clear_transfer)

static void store_outputs(QlComplex *const outputs[QL_LINE_COUNT], size_t point, QlComplex common,
                          QlComplex differential)
{
    QlComplex cm = QL_CM_SCALE * common, dm = QL_DM_SCALE * differential;
    const QlComplex volts[] = {cm + dm / 2, cm - dm / 2, cm, dm};
    for (int line = 0; line < QL_LINE_COUNT; line++)
        outputs[line][point] = volts[line];
}

/* Takes the grid. */
static Transfer find_transfer(QlSolver *solver, const QlProject *project, QlGrid *grid, QlMethod method)
{
    Transfer transfer = {grid, g_new(QlComplex, grid->count * 3 * QL_LINE_COUNT)};
    for (size_t line = 0; line < QL_LINE_COUNT; line++) {
        transfer.of_l[line] = transfer.storage + 3 * line * grid->count;
        transfer.of_n[line] = transfer.of_l[line] + grid->count;
        transfer.own[line] = transfer.of_n[line] + grid->count;
    }
    g_auto(QlCircuit) circuit = ql_system_circuit(solver, project, grid, method);
    g_autofree double *node = ql_circuit_reduce(&circuit);
    for (size_t i = 0; i < grid->count; i++) {
        QlMat2 z = ql_mat2_inverse(
            ql_mat2_add(ql_planes_get_mat2(node, grid, QL_NODE_Y, i), ql_mat2_diagonal(QL_LEAK)));
        QlMat2 h =
            ql_mat2_scale(ql_mat2_mul(z, ql_planes_get_mat2(node, grid, QL_NODE_INPUTS, i)), 1 / QL_DM_SCALE);
        QlComplex j_cm = ql_planes_get(node, grid, QL_NODE_OWN, i),
                  j_dm = ql_planes_get(node, grid, QL_NODE_OWN + 1, i);
        store_outputs(transfer.of_l, i, h.a + h.b, h.c + h.d);
        store_outputs(transfer.of_n, i, h.a - h.b, h.c - h.d);
        store_outputs(transfer.own, i, z.a * j_cm + z.b * j_dm, z.c * j_cm + z.d * j_dm);
    }
    return transfer;
}

/* The IF filter's skirts reach a little beyond the last measured frequency; there the nearest value stands in.
 */
static void extend_to_edges(QlComplex *values, size_t count)
{
    size_t first = 0;
    while (first + 1 < count && isnan(creal(values[first])))
        first++;
    for (size_t i = 0; i < count; i++)
        if (isnan(creal(values[i])))
            values[i] = i > first ? values[i - 1] : isnan(creal(values[first])) ? 0 : values[first];
}

static bool read_stretch(QlSolver *solver, const QlProject *project, QlMethod method, QlStretch stretch,
                         QlPrediction *out, QlShare share)
{
    const QlCapture *capture = project->device->emissions->capture;
    const double *hz = out->grid->hz + stretch.first;
    QlTuning tuning = ql_tuning(capture, stretch.band);
    QlSpan span = {hz[0], hz[stretch.count - 1]};
    g_autoptr(QlTuner) l = ql_tuner_new(capture, 0, tuning, span, share.progress),
                       n = ql_tuner_new(capture, 1, tuning, span, share.progress);
    if (!l || !n)
        return false;

    QlSpan reach = ql_tuner_reach(l);
    size_t points = 2 + (size_t)((reach.stop_hz - reach.start_hz) / (stretch.band->bandwidth_hz / 8));
    g_auto(Transfer) transfer =
        find_transfer(solver, project, ql_grid_new_sweep(reach, MIN(points, 100000), false), method);
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        extend_to_edges(transfer.of_l[line], transfer.grid->count);
        extend_to_edges(transfer.of_n[line], transfer.grid->count);
        g_autoptr(QlTuner) filtered =
            ql_tuner_mix(l, n, transfer.grid, transfer.of_l[line], transfer.of_n[line]);
        double *dbuv[QL_DETECTOR_COUNT];
        for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
            dbuv[detector] = out->levels[detector].upper_dbuv[line] + stretch.first;
        if (!ql_receiver_sweep(filtered, hz, stretch.count, dbuv,
                               ql_share_part(share, (size_t)line, QL_LINE_COUNT)))
            return false;
    }
    return true;
}

/* Leaves no level where the circuit or the capture has no data. Noise of the mains has no known phase to the
 * capture. */
static void finish_levels(const Transfer *transfer, QlSpan captured, QlLevels *levels)
{
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        for (size_t i = 0; i < transfer->grid->count; i++) {
            bool known =
                ql_span_contains(captured, transfer->grid->hz[i]) && !isnan(creal(transfer->of_l[line][i]));
            double *upper = &levels->upper_dbuv[line][i], volt = known ? ql_volt(*upper) : NAN,
                   own = cabs(transfer->own[line][i]);
            if (levels->is_band)
                levels->lower_dbuv[line][i] = ql_dbuv(fabs(volt - own));
            if (levels->is_band || !known)
                *upper = ql_dbuv(volt + own);
        }
    }
}

QlPrediction *ql_predict_exactly(QlSolver *solver, const QlProject *project, const QlGrid *grid,
                                 QlMethod method, QlProgress *progress)
{
    const QlEmissions *emissions = project->device->emissions;
    if (!emissions || !emissions->capture || method == QL_METHOD_50_OHM_LOSS)
        return ql_predict(solver, project, grid, method);

    g_auto(Transfer) transfer = find_transfer(solver, project, ql_grid_ref(grid), method);
    bool has_own_noise = false;
    for (size_t i = 0; i < grid->count; i++)
        has_own_noise |= cabs(transfer.own[QL_LINE_L][i]) + cabs(transfer.own[QL_LINE_N][i]) > 0;
    QlLevels shapes[QL_DETECTOR_COUNT];
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        shapes[detector] = (QlLevels){detector, detector, has_own_noise};
    g_autoptr(QlPrediction) prediction = ql_prediction_new(grid, shapes, QL_DETECTOR_COUNT);

    QlStretch stretches[QL_BAND_COUNT];
    int count = ql_receiver_stretches(emissions->capture, grid, NULL, stretches);
    for (int i = 0; i < count; i++) {
        QlShare share = {progress, (double)stretches[i].first / (double)grid->count,
                         (double)(stretches[i].first + stretches[i].count) / (double)grid->count};
        if (!read_stretch(solver, project, method, stretches[i], prediction, share))
            return NULL;
    }
    for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        finish_levels(&transfer, ql_grid_span(emissions->grid), &prediction->levels[detector]);
    return ql_complete_prediction(solver, project, g_steal_pointer(&prediction), method);
}

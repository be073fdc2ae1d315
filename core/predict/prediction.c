#include "core/predict/prediction.h"

#include "core/predict/response.h"

static void clear_prediction(void *data)
{
    QlPrediction *prediction = data;
    ql_grid_unref(prediction->grid);
    g_aligned_free(prediction->storage);
}

QL_DEFINE_SHARED(QlPrediction, ql_prediction, clear_prediction)

QlPrediction *ql_prediction_new(const QlGrid *grid, const QlLevels *shapes, int count)
{
    size_t arrays = 0;
    for (int i = 0; i < count; i++)
        arrays += shapes[i].is_band ? 2 * QL_LINE_COUNT : QL_LINE_COUNT;

    QlPrediction *prediction = g_atomic_rc_box_new0(QlPrediction);
    prediction->grid = ql_grid_ref(grid);
    prediction->count = count;
    prediction->storage = g_aligned_alloc(arrays * grid->stride, sizeof(double), 64);

    double *next = prediction->storage;
    for (int i = 0; i < count; i++) {
        QlLevels *levels = &prediction->levels[i];
        *levels = shapes[i];
        for (int line = 0; line < QL_LINE_COUNT; line++) {
            levels->upper_dbuv[line] = next;
            levels->lower_dbuv[line] = next + (levels->is_band ? grid->stride : 0);
            next = levels->lower_dbuv[line] + grid->stride;
        }
    }
    return prediction;
}

const QlLevels *ql_prediction_levels(const QlPrediction *prediction, QlDetector detector)
{
    int index = 0;
    while (detector != QL_DETECTOR_UNSTATED && index + 1 < prediction->count &&
           prediction->levels[index + 1].first <= detector)
        index++;
    return &prediction->levels[index];
}

/* Two entries per channel. */
static const double *sampled_emissions(QlSolver *solver, const QlEmissions *emissions, const QlGrid *grid)
{
    g_auto(QlCacheKey) key = ql_cache_key("emissions");
    ql_cache_key_add_object(&key, emissions, ql_emissions_unref);
    ql_cache_key_add_object(&key, grid, ql_grid_unref);
    double *planes = ql_cache_find(solver->cache, &key);
    if (planes)
        return planes;

    planes = ql_planes_new(grid, 2 * (size_t)emissions->channel_count);
    for (size_t channel = 0; channel < (size_t)emissions->channel_count; channel++) {
        for (size_t i = 0; i < grid->stride; i++) {
            QlComplex volts[2];
            ql_channel_at(&emissions->channels[channel], grid->hz[i], volts);
            ql_planes_set(planes, grid, 2 * channel, i, volts[0]);
            ql_planes_set(planes, grid, 2 * channel + 1, i, volts[1]);
        }
    }
    return ql_cache_keep(solver->cache, &key, planes, g_free);
}

/* Fills in the inputs of one job per detector, and returns their number. */
static int plan_jobs(QlSolver *solver, const QlTerminal *device, const QlGrid *grid, QlLevelJob *jobs,
                     QlLevels *shapes)
{
    const QlEmissions *emissions = device->emissions;
    if (!emissions) {
        shapes[0] = (QlLevels){QL_DETECTOR_PEAK, QL_DETECTOR_AVG};
        return 1;
    }
    /* With equal lines phi apart, the shares of the two modes in a line's voltage are as tan(phi/2). */
    double window_rad = 2 * atan(ql_from_db(-device->values[QL_VALUE_DOMINANCE_DB]));
    const double *planes = sampled_emissions(solver, emissions, grid);

    for (int i = 0; i < emissions->channel_count; i++) {
        const QlChannel *channel = &emissions->channels[i];
        bool declared = device->dominant != QL_LINE_UNSTATED && !channel->modal;
        shapes[i] = (QlLevels){channel->first, channel->last, !channel->has_phase};
        jobs[i] = (QlLevelJob){.volts = planes + 4 * grid->stride * i,
                               .modal = channel->modal,
                               .has_phase = channel->has_phase,
                               .phase_window_rad = declared ? window_rad : G_PI,
                               .antiphase = device->dominant == QL_LINE_DM};
    }
    return emissions->channel_count;
}

/* What a datasheet gives: the size of Scc21 and of Sdd21. */
static double *datasheet_gain(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    double *gain = ql_planes_new(grid, 2);
    for (size_t i = 0; i < grid->stride; i++) {
        QlMat2 through = ql_scattering_at(scattering, MIN(i, grid->count - 1)).s21;
        ql_planes_set(gain, grid, 0, i, cabs(through.a));
        ql_planes_set(gain, grid, 1, i, cabs(through.d));
    }
    return gain;
}

static QlPrediction *solve(const QlCircuit *circuit, const QlTerminal *device, const double *gain)
{
    QlLevelJob jobs[QL_DETECTOR_COUNT] = {0};
    QlLevels shapes[QL_DETECTOR_COUNT];
    int count = plan_jobs(circuit->solver, device, circuit->grid, jobs, shapes);
    QlPrediction *prediction = ql_prediction_new(circuit->grid, shapes, count);

    for (int i = 0; i < count; i++) {
        jobs[i].gain = gain;
        memcpy(jobs[i].upper_dbuv, prediction->levels[i].upper_dbuv, sizeof jobs[i].upper_dbuv);
        memcpy(jobs[i].lower_dbuv, prediction->levels[i].lower_dbuv, sizeof jobs[i].lower_dbuv);
    }
    prediction->is_estimate = device->emissions && device->emissions->capture;
    QlProgram program = ql_circuit_program(circuit);
    circuit->solver->kernel->levels(&program, jobs, count);
    return prediction;
}

QlCircuit ql_system_circuit(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method)
{
    QlCircuit circuit = ql_circuit(solver, grid);
    circuit.decoupled = method == QL_METHOD_NO_CONVERSION;
    ql_circuit_push_terminal(&circuit, project->device);
    if (method == QL_METHOD_FULL || method == QL_METHOD_NO_CONVERSION)
        ql_circuit_add_stages(&circuit, project->filter, false);
    ql_circuit_push_terminal(&circuit, project->mains);
    ql_circuit_add(&circuit, QL_STEP_JOIN);
    return circuit;
}

QlPrediction *ql_predict(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method)
{
    const QlTerminal *device = project->device;
    g_auto(QlCircuit) circuit = ql_system_circuit(solver, project, grid, method);

    if (method != QL_METHOD_UNFILTERED) {
        g_autofree double *gain =
            method == QL_METHOD_50_OHM_LOSS ? datasheet_gain(solver, project, grid) : NULL;
        return solve(&circuit, device, gain);
    }
    ql_cache_key_add_object(&circuit.key, device->emissions, ql_emissions_unref);
    ql_cache_key_add_bytes(&circuit.key, &device->dominant, sizeof device->dominant);
    ql_cache_key_add_bytes(&circuit.key, &device->values[QL_VALUE_DOMINANCE_DB], sizeof(double));
    QlPrediction *known = ql_cache_find(solver->cache, &circuit.key);
    if (!known)
        known = ql_cache_keep(solver->cache, &circuit.key, solve(&circuit, device, NULL), ql_prediction_unref);
    return ql_prediction_ref(known);
}

#include "core/predict/prediction.h"

#include "core/model/review.h"
#include "core/parallel.h"
#include "core/predict/inputs.h"
#include "core/predict/response.h"

static void clear_prediction(void *data)
{
    QlPrediction *prediction = data;
    ql_grid_unref(prediction->grid);
    g_aligned_free(prediction->storage);
    g_free(prediction->odds);
}

QL_DEFINE_SHARED(QlPrediction, ql_prediction, clear_prediction)

QlPrediction *ql_prediction_new(const QlGrid *grid, const QlLevels *shapes, int count)
{
    size_t arrays = 0;
    for (int i = 0; i < count; i++)
        arrays += (size_t)QL_LINE_COUNT * (1 + shapes[i].is_band + shapes[i].is_range);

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
            levels->expected_dbuv[line] = levels->is_range ? levels->lower_dbuv[line] + grid->stride : next;
            next = levels->lower_dbuv[line] + (1 + levels->is_range) * grid->stride;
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

int ql_plan_jobs(QlSolver *solver, const QlTerminal *device, const QlGrid *grid, bool as_measured,
                 QlLevelJob *jobs, QlLevels *shapes)
{
    const QlEmissions *emissions = device ? device->emissions : NULL;
    if (!emissions) {
        shapes[0] = (QlLevels){QL_DETECTOR_PEAK, QL_DETECTOR_AVG};
        return 1;
    }
    /* With equal lines phi apart, the shares of the two modes in a line's voltage are as tan(phi/2). */
    double window_rad = 2 * atan(ql_from_db(-device->values[QL_VALUE_DOMINANCE_DB]));
    const double *planes = ql_sampled_emissions(solver, emissions, grid, !as_measured);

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

/* Fewer points than this do not pay for a second thread. */
enum {
    SHARE_POINTS = 256 * QL_GRID_BLOCK
};

typedef struct {
    const QlCircuit *circuit;
    const QlLevelJob *jobs;
    int count;
} Solve;

static void solve_share(size_t share, void *scratch, void *data)
{
    const Solve *job = data;
    QlProgram program = ql_circuit_program(job->circuit);
    job->circuit->solver->kernel->levels(&program, job->jobs, job->count, share * SHARE_POINTS,
                                         MIN((share + 1) * SHARE_POINTS, program.grid->stride));
}

/* A scan at its floor only bounds the source from above. */
static void open_lower_edge(const QlLevels *levels, const bool *at_floor, size_t count, bool is_exact)
{
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        const double *upper = levels->upper_dbuv[line];
        double *lower = levels->lower_dbuv[line];
        for (size_t i = 0; i < count; i++)
            lower[i] = at_floor[i] && !isnan(upper[i]) ? QL_FLOOR_DB : is_exact ? upper[i] : lower[i];
    }
}

static QlPrediction *solve(const QlCircuit *circuit, const double *gain)
{
    const QlTerminal *device = circuit->driven;
    QlLevelJob jobs[QL_DETECTOR_COUNT] = {0};
    QlLevels shapes[QL_DETECTOR_COUNT];
    int count = ql_plan_jobs(circuit->solver, device, circuit->grid, circuit->as_measured, jobs, shapes);
    const bool *at_floor = device && device->emissions && !circuit->as_measured
                               ? ql_sampled_floor(circuit->solver, device->emissions, circuit->grid)
                               : NULL;
    for (int i = 0; i < count; i++)
        shapes[i].is_band |= at_floor != NULL;
    QlPrediction *prediction = ql_prediction_new(circuit->grid, shapes, count);

    for (int i = 0; i < count; i++) {
        jobs[i].gain = gain;
        memcpy(jobs[i].upper_dbuv, prediction->levels[i].upper_dbuv, sizeof jobs[i].upper_dbuv);
        memcpy(jobs[i].lower_dbuv, prediction->levels[i].lower_dbuv, sizeof jobs[i].lower_dbuv);
    }
    prediction->is_estimate = device && device->emissions && device->emissions->capture;
    ql_parallel_run((QlParallelWork){(circuit->grid->stride - 1) / SHARE_POINTS + 1, solve_share,
                                     .data = &(Solve){circuit, jobs, count}});
    for (int i = 0; at_floor && i < count; i++)
        open_lower_edge(&prediction->levels[i], at_floor + i * circuit->grid->count, circuit->grid->count,
                        jobs[i].has_phase);
    return prediction;
}

QlPrediction *ql_solve_levels(const QlCircuit *circuit)
{
    return solve(circuit, NULL);
}

typedef struct {
    const QlProject *project;
    QlMethod method;
} System;

static QlCircuit system_circuit(QlSolver *solver, const QlGrid *grid, const QlTerminal *source,
                                const void *data)
{
    const QlProject *project = ((const System *)data)->project;
    QlMethod method = ((const System *)data)->method;
    QlCircuit circuit = ql_circuit(solver, grid);
    circuit.driven = source;
    circuit.muted = source != project->device;
    circuit.decoupled = method == QL_METHOD_NO_CONVERSION;
    bool is_filtered = method == QL_METHOD_FULL || method == QL_METHOD_NO_CONVERSION;
    circuit.as_measured =
        source == project->device && source->emissions && method != QL_METHOD_50_OHM_LOSS &&
        ql_filter_distance(source->emissions->setup->taken_with, is_filtered ? project->filter : NULL) == 0;
    ql_circuit_push_terminal(&circuit, project->device);
    if (is_filtered)
        ql_circuit_add_stages(&circuit, project->filter, false);
    ql_circuit_join_terminal(&circuit, project->mains);
    return circuit;
}

QlCircuit ql_system_circuit(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method)
{
    return system_circuit(solver, grid, project->device, &(System){project, method});
}

/* A reading bounds the lower detectors from above, and the higher ones from below. */
static QlPrediction *add_with_unknown_phase(const QlPrediction *a, const QlPrediction *b)
{
    QlLevels shapes[QL_DETECTOR_COUNT];
    int count = 0;
    for (QlDetector detector = MAX(a->levels[0].first, b->levels[0].first); detector < QL_DETECTOR_COUNT;
         detector++)
        shapes[count++] = (QlLevels){detector, detector, true};
    QlPrediction *sum = ql_prediction_new(a->grid, shapes, count);
    sum->is_estimate = a->is_estimate;

    for (QlLevels *out = sum->levels; out < sum->levels + count; out++) {
        const QlLevels *p = ql_prediction_levels(a, out->first), *q = ql_prediction_levels(b, out->first);
        for (size_t k = 0; k < QL_LINE_COUNT * a->grid->count; k++) {
            size_t line = k / a->grid->count, i = k % a->grid->count;
            double p_most = ql_from_db(p->upper_dbuv[line][i]), q_most = ql_from_db(q->upper_dbuv[line][i]);
            double p_least = p->last >= out->first ? ql_from_db(p->lower_dbuv[line][i]) : 0;
            double q_least = q->last >= out->first ? ql_from_db(q->lower_dbuv[line][i]) : 0;
            out->upper_dbuv[line][i] = ql_db(p_most + q_most);
            out->lower_dbuv[line][i] =
                isnan(p_most + q_most) ? NAN : ql_db(fmax(fmax(p_least - q_most, q_least - p_most), 0));
        }
    }
    return sum;
}

QlPrediction *ql_add_other_scans(QlSolver *solver, const QlProject *project, QlPrediction *prediction,
                                 QlCircuitMaker make, const void *data)
{
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    for (guint i = 0; i < others->len; i++) {
        g_auto(QlCircuit) circuit = make(solver, prediction->grid, others->pdata[i], data);
        g_autoptr(QlPrediction) before = prediction, other = solve(&circuit, NULL);
        prediction = add_with_unknown_phase(before, other);
    }
    return prediction;
}

/* A datasheet gives no phase between the modes, so they may add on either line. */
static void let_modes_add(QlPrediction *prediction)
{
    for (QlLevels *levels = prediction->levels; levels < prediction->levels + prediction->count; levels++) {
        double **upper = levels->upper_dbuv;
        for (size_t i = 0; i < prediction->grid->count; i++)
            upper[QL_LINE_L][i] = upper[QL_LINE_N][i] =
                ql_db(ql_from_db(upper[QL_LINE_CM][i]) + ql_from_db(upper[QL_LINE_DM][i]) / 2);
    }
}

QlPrediction *ql_complete_prediction(QlSolver *solver, const QlProject *project, QlPrediction *prediction,
                                     QlMethod method)
{
    if (method != QL_METHOD_UNFILTERED && ql_stages_use(project->filter, &ql_datasheet_type))
        let_modes_add(prediction);
    return ql_add_other_scans(solver, project, prediction, system_circuit, &(System){project, method});
}

QlPrediction *ql_predict(QlSolver *solver, const QlProject *project, const QlGrid *grid, QlMethod method)
{
    const QlTerminal *device = project->device;
    g_auto(QlCircuit) circuit = ql_system_circuit(solver, project, grid, method);

    if (method != QL_METHOD_UNFILTERED) {
        g_autofree double *gain =
            method == QL_METHOD_50_OHM_LOSS ? datasheet_gain(solver, project, grid) : NULL;
        return ql_complete_prediction(solver, project, solve(&circuit, gain), method);
    }
    ql_cache_key_add_object(&circuit.key, device->emissions, ql_emissions_unref);
    ql_cache_key_add_bytes(&circuit.key, &device->dominant, sizeof device->dominant);
    ql_cache_key_add_bytes(&circuit.key, &device->values[QL_VALUE_DOMINANCE_DB], sizeof(double));
    QlPrediction *known = ql_cache_find(solver->cache, &circuit.key);
    if (!known)
        known = ql_cache_keep(solver->cache, &circuit.key, solve(&circuit, NULL), ql_prediction_unref);
    return ql_complete_prediction(solver, project, ql_prediction_ref(known), method);
}

QlPrediction *ql_predict_other_noise(QlSolver *solver, const QlProject *project, const QlGrid *grid)
{
    g_return_val_if_fail(solver && project && grid, NULL);
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    circuit.muted = true;
    ql_circuit_push_terminal(&circuit, project->device);
    ql_circuit_add_stages(&circuit, project->filter, false);
    circuit.muted = false;
    ql_circuit_join_terminal(&circuit, project->mains);
    return ql_add_other_scans(solver, project, solve(&circuit, NULL), system_circuit,
                              &(System){.project = project, .method = QL_METHOD_FULL});
}

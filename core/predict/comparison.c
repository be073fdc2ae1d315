#include "core/predict/comparison.h"

#include "core/built/range.h"
#include "core/predict/project_key.h"
#include "core/predict/thorough.h"

/* How far to each side of a peak its surroundings reach, as a ratio of frequencies. */
#define SURROUNDINGS 1.15

static void free_comparison(void *data)
{
    QlComparison *comparison = data;
    ql_scan_unref(comparison->scan);
    ql_prediction_unref(comparison->prediction);
    g_array_unref(comparison->peaks);
    g_free(comparison->difference_db);
    g_free(comparison);
}

/* How far the trace falls on one side before it rises above the peak or the surroundings end. */
static double fall(const QlTrace *trace, size_t peak, int direction)
{
    double lowest = trace->dbuv[peak];
    for (size_t i = peak + direction; i < trace->count; i += direction) {
        double ratio = trace->hz[i] / trace->hz[peak];
        bool beyond = (ratio > SURROUNDINGS || ratio < 1 / SURROUNDINGS) && i != peak + direction;
        if (beyond || trace->dbuv[i] > trace->dbuv[peak] ||
            (direction < 0 && trace->dbuv[i] == trace->dbuv[peak]))
            break;
        lowest = fmin(lowest, trace->dbuv[i]);
        if (trace->dbuv[peak] - lowest >= QL_PEAK_PROMINENCE_DB)
            break;
    }
    return trace->dbuv[peak] - lowest;
}

enum {
    IN_FLOOR,
    ABOVE_FLOOR,
    PEAK
};

/* One of the above per point. A trace without peaks is smooth noise, and all of it counts. */
static guint8 *classify_points(const GPtrArray *scans, const QlScan *scan, const QlTrace *trace)
{
    guint8 *kinds = g_new(guint8, trace->count);
    size_t peaks = 0;
    for (size_t i = 0; i < trace->count; i++) {
        bool is_peak =
            fall(trace, i, -1) >= QL_PEAK_PROMINENCE_DB && fall(trace, i, 1) >= QL_PEAK_PROMINENCE_DB;
        peaks += is_peak;
        kinds[i] = trace->dbuv[i] < ql_measured_floor_dbuv(scans, scan, trace, trace->hz[i]) + QL_ABOVE_FLOOR_DB
                       ? IN_FLOOR
                   : is_peak ? PEAK
                             : ABOVE_FLOOR;
    }
    for (size_t i = 0; peaks == 0 && i < trace->count; i++)
        kinds[i] = kinds[i] == IN_FLOOR ? IN_FLOOR : PEAK;
    return kinds;
}

static double level_at_point(const QlLevels *levels, QlLine line, size_t point)
{
    return line == QL_LINE_UNSTATED ? ql_worse_line(levels->expected_dbuv, point)
                                    : levels->expected_dbuv[line][point];
}

static double level_at(const QlGrid *grid, const QlLevels *levels, QlLine line, double hz)
{
    QlPlace place;
    if (!ql_locate(grid->hz, grid->count, hz, &place))
        return NAN;
    const double ends[] = {level_at_point(levels, line, place.index),
                           level_at_point(levels, line, place.index + (place.fraction > 0))};
    return ql_linear_at(ends, (QlPlace){0, place.fraction});
}

/* A harmonic drifts a little between two scans, so a predicted peak within one bandwidth is the same peak. */
static double matching_peak(const QlGrid *grid, const QlLevels *levels, QlLine line, double hz,
                            double level_dbuv)
{
    double reach_hz = ql_receiver_bandwidth_hz(hz);
    for (size_t i = MAX(ql_lower_bound(grid->hz, grid->count, hz - reach_hz), 1);
         i + 1 < grid->count && grid->hz[i] <= hz + reach_hz; i++) {
        double dbuv = level_at_point(levels, line, i);
        if (dbuv > level_dbuv && dbuv >= level_at_point(levels, line, i - 1) &&
            dbuv >= level_at_point(levels, line, i + 1))
            level_dbuv = dbuv;
    }
    return level_dbuv;
}

static void summarise(QlComparison *comparison)
{
    double sum = 0, squares = 0, count = comparison->peaks->len;
    comparison->worst_db = comparison->worst_hz = NAN;
    for (guint i = 0; i < comparison->peaks->len; i++) {
        const QlComparedPeak *peak = &g_array_index(comparison->peaks, QlComparedPeak, i);
        double error_db = peak->predicted_dbuv - peak->measured_dbuv;
        sum += error_db;
        squares += error_db * error_db;
        if (!(fabs(error_db) <= fabs(comparison->worst_db))) {
            comparison->worst_db = error_db;
            comparison->worst_hz = peak->hz;
        }
    }
    comparison->mean_db = count > 0 ? sum / count : NAN;
    comparison->rms_db = count > 0 ? sqrt(squares / count) : NAN;
}

static QlComparison *compare_trace(const QlPrediction *prediction, const QlScan *scan, const QlTrace *trace,
                                   const guint8 *kinds)
{
    const QlLevels *levels = ql_prediction_levels(prediction, trace->detector);
    QlDetector wanted = trace->detector == QL_DETECTOR_UNSTATED ? QL_DETECTOR_PEAK : trace->detector;
    QlComparison *comparison = g_new(QlComparison, 1);
    *comparison = (QlComparison){.scan = ql_scan_ref(scan),
                                 .trace = trace,
                                 .predicted_with = CLAMP(wanted, levels->first, levels->last),
                                 .peaks = g_array_new(FALSE, FALSE, sizeof(QlComparedPeak)),
                                 .prediction = ql_prediction_ref(prediction),
                                 .difference_db = g_new(double, trace->count)};

    for (size_t i = 0; i < trace->count; i++) {
        double predicted =
            kinds[i] == IN_FLOOR ? NAN : level_at(prediction->grid, levels, trace->line, trace->hz[i]);
        comparison->difference_db[i] = predicted - trace->dbuv[i];
        if (kinds[i] == PEAK && !isnan(predicted)) {
            QlComparedPeak peak = {
                trace->hz[i], trace->dbuv[i],
                matching_peak(prediction->grid, levels, trace->line, trace->hz[i], predicted)};
            g_array_append_val(comparison->peaks, peak);
        }
    }
    summarise(comparison);
    return comparison;
}

/* The reference as it would have been measured in that setup. */
static QlProject *project_for(const QlCase *reference, const QlSetup *setup)
{
    QlProject *project = ql_project_with_filter(reference->project, setup->taken_with);
    ql_terminal_replace(&project->mains, ql_terminal_copy(setup->measured_on ? setup->measured_on
                                                                             : project->device->measured_on));
    return project;
}

static void compare_state(GPtrArray *comparisons, QlSolver *solver, const QlSurvey *survey,
                          const QlCase *reference)
{
    g_autoptr(QlPrediction) prediction = NULL;
    const QlSetup *predicted = NULL;
    for (guint i = 0; ql_terminal_is_noisy(reference->project->device) && i < survey->scans->len; i++) {
        const QlScan *scan = survey->scans->pdata[i];
        const QlSetup *setup = &scan->recipe->setup;
        if (scan->recipe->noise_floor || g_strcmp0(setup->state, reference->state) != 0 ||
            (reference->setup && ql_setups_equal(setup, reference->setup)))
            continue;
        if (!predicted || !ql_setups_equal(setup, predicted)) {
            g_autoptr(QlProject) project = project_for(reference, predicted = setup);
            ql_prediction_unref(prediction);
            prediction = project->basis == QL_BASIS_AS_BUILT
                             ? ql_predict_as_built(solver, project, ql_judging_grid(solver, project), true)
                             : ql_predict_thoroughly(solver, project);
        }
        for (guint k = 0; k < scan->traces->len; k++) {
            g_autofree guint8 *kinds = classify_points(survey->scans, scan, scan->traces->pdata[k]);
            g_ptr_array_add(comparisons, compare_trace(prediction, scan, scan->traces->pdata[k], kinds));
        }
    }
}

GPtrArray *ql_compare(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, NULL);
    /* The present filter plays no part, so a drag finds the result in the cache. */
    g_auto(QlCacheKey) key = ql_project_key("comparisons", project);
    GPtrArray *comparisons = ql_cache_find(solver->cache, &key);
    if (comparisons)
        return g_ptr_array_ref(comparisons);

    comparisons = g_ptr_array_new_with_free_func(free_comparison);
    g_autoptr(GPtrArray) states = ql_project_state_names(project);
    for (guint i = 0; project->device->survey && i < states->len; i++) {
        g_autoptr(GArray) cases = ql_state_cases(solver, project, states->pdata[i]);
        compare_state(comparisons, solver, project->device->survey, ql_case_at(cases, 0));
    }
    return g_ptr_array_ref(ql_cache_keep(solver->cache, &key, comparisons, (GDestroyNotify)g_ptr_array_unref));
}

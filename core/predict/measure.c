#include "core/predict/measure.h"

#include "core/predict/insertion.h"

const char *const ql_measure_keys[] = {"margin", "level", "loss_50", "loss", "gain", NULL};

bool ql_measure_check(QlMeasure measure, GError **error)
{
    if (measure.line == QL_LINE_UNSTATED || (measure.kind >= QL_MEASURE_LOSS_50 && measure.line < QL_LINE_CM))
        return ql_fail(error, _("this needs a “line”; for a loss or a gain, cm or dm"));
    return measure.kind == QL_MEASURE_MARGIN || measure.kind == QL_MEASURE_GAIN || measure.hz > 0 ||
           ql_fail(error, _("this needs a frequency, as “at”"));
}

double ql_measure(QlMeasure measure, QlSolver *solver, const QlAnalysis *analysis)
{
    const QlPrediction *full = analysis->predictions[QL_METHOD_FULL];
    if (measure.kind == QL_MEASURE_MARGIN)
        return analysis->verdict->margin_count > 0 ? analysis->verdict->margins[0].margin_db : NAN;
    if (measure.kind == QL_MEASURE_LEVEL)
        return ql_prediction_levels(full, measure.detector)
            ->upper_dbuv[measure.line][ql_nearest_index(full->grid->hz, full->grid->count, measure.hz)];

    g_autoptr(QlGrid) grid =
        measure.kind == QL_MEASURE_GAIN ? ql_grid_ref(analysis->scattering->grid) : ql_grid_new(&measure.hz, 1);
    if (measure.kind == QL_MEASURE_LOSS_50) {
        g_autoptr(QlScattering) s = ql_filter_scattering(solver, analysis->project->filter, grid);
        return ql_insertion_loss_db(ql_mode_chain(ql_scattering_at(s, 0), measure.line), QL_REFERENCE_OHM,
                                    QL_REFERENCE_OHM);
    }
    g_autofree double *loss_db = ql_realised_loss_db(solver, analysis->project, grid);
    double least_db = NAN;
    for (size_t i = 0; i < grid->count; i++)
        least_db = fmin(least_db, loss_db[(measure.line - QL_LINE_CM) * grid->count + i]);
    return measure.kind == QL_MEASURE_GAIN ? -least_db : least_db;
}

#include "core/model/doubts.h"

#include "core/model/review.h"

/* How far the QlTrace stand over the limits of their own detectors at most, and where; 0 if nowhere. */
static double excess_db(const GPtrArray *traces, const QlLimit *limit, double *worst_hz)
{
    double worst_db = 0;
    for (guint k = 0; k < traces->len; k++) {
        const QlTrace *trace = traces->pdata[k];
        QlDetector own = trace->detector == QL_DETECTOR_UNSTATED ? QL_DETECTOR_PEAK : trace->detector;
        bool has_alternative = limit->peak_or_qp && own != QL_DETECTOR_AVG;
        for (size_t at = 0; trace->line != QL_LINE_DM && !has_alternative && at < trace->count; at++) {
            double over_db = trace->dbuv[at] - ql_limit_at(limit, own, trace->hz[at]);
            *worst_hz = over_db > worst_db ? trace->hz[at] : *worst_hz;
            worst_db = fmax(worst_db, over_db);
        }
    }
    return worst_db;
}

bool ql_find_scan_doubts(const QlEmissions *emissions, const QlLimit *limit, GPtrArray *reasons,
                         GPtrArray *lacks)
{
    if (!emissions)
        return true;

    ql_notes_extend(reasons, emissions->doubts);
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        ql_notes_extend(reasons, scan->doubts);
        double over_hz = 0;
        if (excess_db(scan->left_out, limit, &over_hz) > 0)
            ql_note(reasons, _("%s is over the limit at %s, a frequency that its correction does not cover."),
                    scan->recipe->file->name, ql_hz(over_hz).text);
        for (guint k = 0; k < scan->traces->len; k++) {
            const QlTrace *trace = scan->traces->pdata[k];
            QlSpan judged = ql_span_overlap(ql_trace_span(trace), ql_limit_span(limit));
            double needed_hz = ql_receiver_bandwidth_hz(judged.stop_hz * 0.98);
            if (trace->rbw_hz > 0 && trace->rbw_hz < 0.7 * needed_hz && judged.start_hz < judged.stop_hz)
                ql_note(lacks,
                        _("%s was taken with a bandwidth of %s instead of %s, which reads broadband noise too "
                          "low."),
                        scan->recipe->file->name, ql_hz(trace->rbw_hz).text, ql_hz(needed_hz).text);
            double step_hz = ql_scan_holds_peaks(scan, trace) ? 0 : ql_trace_coarsest_step_hz(trace, judged);
            if (step_hz > 0)
                ql_note(lacks,
                        _("The points of %s are up to %s apart, more than the bandwidth. Nothing is known "
                          "between them unless each holds the peak of its step."),
                        scan->recipe->file->name, ql_si(step_hz, "Hz", 3).text);
        }
    }
    QlLine missing = emissions->channels[0].missing;
    if (missing != QL_LINE_UNSTATED && emissions->setup->taken_with)
        ql_note(lacks, _("The %s noise was not measured with the filter of %s."), ql_line_name(missing),
                ((const QlScan *)emissions->scans->pdata[0])->recipe->file->name);
    else if (missing != QL_LINE_UNSTATED)
        ql_note(lacks, _("The device's %s noise was not measured."), ql_line_name(missing));
    return missing == QL_LINE_UNSTATED;
}

static bool is_shorted(const QlTerminal *mains)
{
    if (mains->kind == QL_TERMINAL_NETWORK && mains->stages->len == 0) {
        for (guint i = 0; i < mains->ends->len; i++)
            if (is_shorted(mains->ends->pdata[i]))
                return true;
    }
    bool shorted = mains->kind == QL_TERMINAL_PI && !mains->two_port;
    for (int branch = 0; branch < 2; branch++) {
        const double *rlc = mains->values + branch * QL_VALUES_PER_BRANCH;
        shorted &= !mains->open[branch] && !mains->branch_parts[branch] && rlc[0] + rlc[1] + rlc[2] == 0;
    }
    return shorted;
}

/* What can be solved, but is more likely a slip than the real set-up. */
static void explain_slips(const QlProject *project, GPtrArray *reasons)
{
    for (guint i = 0; i < project->filter->len; i++) {
        g_autoptr(GError) doubt = NULL;
        const QlStage *stage = ql_stage_at(project->filter, i);
        if (!stage->bypassed && !ql_stage_is_plausible(stage, &doubt))
            ql_note(reasons, "%s", doubt->message);
        if (!stage->bypassed && project->supply == QL_SUPPLY_TWO_WIRE && ql_stage_needs_earth(stage))
            ql_note(reasons, _("%s needs an earth, which a two-wire product does not have."), stage->ref);
    }
    QlSpan judged = ql_limit_span(project->limit);
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
        if (part->doubt)
            ql_note(reasons, "%s", part->doubt);
        double amplifies_hz = part->network ? part->network->network->amplifies_hz : 0;
        if (amplifies_hz > 0 && amplifies_hz <= judged.stop_hz)
            ql_note(reasons, _("%s gains over 1 dB, which nothing passive does. Were files or ports swapped?"),
                    part->file->name);
    }
    if (is_shorted(project->mains))
        ql_note(reasons, _("L and N of the mains are shorted to earth, so no voltage can be read."));
    if (project->sweep && project->device->emissions) {
        QlSpan asked = ql_grid_span(project->sweep),
               known = ql_span_overlap(ql_grid_span(project->device->emissions->grid), judged);
        if (asked.start_hz > 1.05 * known.start_hz || 1.05 * asked.stop_hz < known.stop_hz)
            ql_note(reasons, _("The project's “frequencies” leave out a part of the scan."));
    }
}

/* Every trace of a scan with the present filter counts, also one that the solver has no use or no data for. */
static void explain_measured_excess(const QlProject *project, GPtrArray *reasons)
{
    const QlEmissions *emissions = project->device->emissions;
    if (!emissions || ql_filter_distance(emissions->setup->taken_with, project->filter) > 0 ||
        !(emissions->setup->taken_with || emissions->setup->is_presumed ||
          ql_project_is_as_measured(project, emissions->setup)))
        return;
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        double worst_hz = 0, worst_db = excess_db(scan->traces, project->limit, &worst_hz);
        if (worst_db > 0)
            ql_note(reasons, _("%s, measured with this filter, is %s dB over the limit at %s."),
                    scan->recipe->file->name, ql_fixed(worst_db, 1).text, ql_hz(worst_hz).text);
    }
}

bool ql_find_doubts(const QlProject *project, GPtrArray *reasons, GPtrArray *lacks)
{
    g_return_val_if_fail(project && project->limit && reasons && lacks, false);
    const QlLimit *limit = project->limit;
    const QlEmissions *emissions = project->device->emissions;
    bool is_measurement = emissions && ql_project_is_as_measured(project, emissions->setup),
         has_datasheet = !is_measurement && (ql_stages_use(project->filter, &ql_datasheet_type) ||
                                             (emissions && emissions->setup->taken_with &&
                                              ql_stages_use(emissions->setup->taken_with, &ql_datasheet_type))),
         is_bounded = !is_measurement && project->device->is_estimated && project->basis == QL_BASIS_AS_DRAWN;
    if (has_datasheet)
        ql_note(reasons, _("A datasheet filter gives only an estimate."));
    if (is_bounded)
        ql_note(reasons,
                _("The device's impedance is only the worst one for an earlier filter, so judge it as built."));
    for (guint i = 0; !is_measurement && i < project->filter->len; i++) {
        const QlStage *stage = ql_stage_at(project->filter, i);
        if (!stage->bypassed && stage->fitted_to_hz > 0 &&
            stage->fitted_to_hz < 0.99 * ql_limit_span(limit).stop_hz)
            ql_note(reasons,
                    _("%s was fitted, and follows its measurement only up to %s. Use the measurement itself, "
                      "or set its parasitics."),
                    stage->ref, ql_hz(stage->fitted_to_hz).text);
    }
    explain_slips(project, reasons);
    explain_measured_excess(project, reasons);
    if (!ql_terminal_is_noisy(project->device))
        ql_note(reasons, _("The device has no noise source."));
    g_autoptr(GPtrArray) files = ql_project_files(project), others = ql_project_other_scans(project);
    for (guint i = 0; i < files->len; i++)
        if (((const QlFile *)files->pdata[i])->is_lost)
            ql_note(reasons, _("%s could not be reloaded; the saved copy is used."),
                    ((const QlFile *)files->pdata[i])->name);
    for (guint i = 0; i < others->len; i++) {
        const QlTerminal *other = others->pdata[i];
        ql_find_scan_doubts(other->emissions, limit, reasons, reasons);
        if (other->survey->cases->len > 1)
            ql_note(reasons, _("Only the device may have scans of several states, or repeats."));
    }
    return ql_find_scan_doubts(emissions, limit, reasons, lacks) && !has_datasheet && !is_bounded;
}

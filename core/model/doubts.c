#include "core/model/doubts.h"

#include "core/model/review.h"

/* Returns false if the data leave a mode out, so that not even an excess is certain. */
static bool explain_scans(const QlEmissions *emissions, const QlLimit *limit, GPtrArray *reasons)
{
    if (!emissions)
        return true;

    ql_notes_extend(reasons, emissions->doubts);
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        ql_notes_extend(reasons, scan->doubts);
        for (guint k = 0; k < scan->traces->len; k++) {
            const QlTrace *trace = scan->traces->pdata[k];
            QlSpan judged = ql_span_overlap(ql_trace_span(trace), ql_limit_span(limit));
            double needed_hz = ql_receiver_bandwidth_hz(judged.stop_hz * 0.98);
            if (trace->rbw_hz > 0 && trace->rbw_hz < 0.7 * needed_hz && judged.start_hz < judged.stop_hz)
                ql_note(reasons,
                        _("%s was taken with a bandwidth of %s instead of %s, which reads broadband noise too "
                          "low."),
                        scan->recipe->file->name, ql_hz(trace->rbw_hz).text, ql_hz(needed_hz).text);
        }
    }
    QlLine missing = emissions->channels[0].missing;
    if (missing != QL_LINE_UNSTATED)
        ql_note(reasons, _("The device's %s noise was not measured."), ql_line_name(missing));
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
    }
    QlSpan judged = ql_limit_span(project->limit);
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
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

bool ql_find_doubts(const QlProject *project, GPtrArray *reasons)
{
    const QlLimit *limit = project->limit;
    if (ql_stages_use(project->filter, &ql_datasheet_type))
        ql_note(reasons, _("A datasheet filter gives only an estimate."));
    explain_slips(project, reasons);
    if (!ql_terminal_is_noisy(project->device))
        ql_note(reasons, _("The device has no noise source."));
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    for (guint i = 0; i < others->len; i++)
        explain_scans(((const QlTerminal *)others->pdata[i])->emissions, limit, reasons);
    return explain_scans(project->device->emissions, limit, reasons) &&
           !ql_stages_use(project->filter, &ql_datasheet_type);
}

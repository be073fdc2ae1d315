#include "core/model/review.h"

#include "core/model/converter.h"
#include "core/model/exchange.h"
#include "core/model/lumped.h"

typedef struct {
    const char *name;
    QlSpan span;
} Range;

QlSpan ql_project_span(const QlProject *project)
{
    if (project->sweep)
        return ql_grid_span(project->sweep);
    if (project->device->emissions)
        return ql_grid_span(project->device->emissions->grid);
    return project->limit ? ql_limit_span(project->limit) : (QlSpan){150e3, 30e6};
}

/* Each side of the first channel is a range of its own, since a prediction needs both. */
static void add_emission_ranges(GArray *ranges, const QlEmissions *emissions)
{
    for (int side = 0; side < 2; side++) {
        const GPtrArray *traces = emissions->channels[0].traces[side];
        Range range = {NULL, {INFINITY, 0}};
        for (guint i = 0; i < emissions->scans->len; i++) {
            const QlScan *scan = emissions->scans->pdata[i];
            for (guint k = 0; k < scan->traces->len; k++) {
                const QlTrace *trace = scan->traces->pdata[k];
                if (g_ptr_array_find((GPtrArray *)traces, trace, NULL))
                    range = (Range){scan->recipe->file->name,
                                    {fmin(range.span.start_hz, trace->hz[0]),
                                     fmax(range.span.stop_hz, ql_trace_span(trace).stop_hz)}};
            }
        }
        if (range.name)
            g_array_append_val(ranges, range);
    }
}

static GArray *data_ranges(const QlProject *project)
{
    GArray *ranges = g_array_new(FALSE, FALSE, sizeof(Range));
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        if (((const QlTerminal *)terminals->pdata[i])->emissions)
            add_emission_ranges(ranges, ((const QlTerminal *)terminals->pdata[i])->emissions);
    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
        Range range = {part->file->name, ql_part_span(part)};
        g_array_append_val(ranges, range);
    }
    return ranges;
}

bool ql_fail_no_overlap(GError **error, const char *first, QlSpan first_span, const char *second,
                        QlSpan second_span)
{
    return ql_fail(error, _("%s (%s to %s) and %s (%s to %s) do not overlap in frequency"), first,
                   ql_hz(first_span.start_hz).text, ql_hz(first_span.stop_hz).text, second,
                   ql_hz(second_span.start_hz).text, ql_hz(second_span.stop_hz).text);
}

static bool check_parts(const QlProject *project, GError **error)
{
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    if (terminals->len > QL_MAX_OUTLETS)
        return ql_fail(error, _("a project has at most %d branches and loads"), QL_MAX_OUTLETS);
    for (guint i = 0; i < terminals->len; i++) {
        const QlTerminal *terminal = terminals->pdata[i];
        if (!ql_stages_check(terminal->stages, error) ||
            (terminal->kind == QL_TERMINAL_CONVERTER && !ql_converter_check(terminal, error)))
            return false;
    }
    return ql_stages_check(project->filter, error);
}

bool ql_project_validate(const QlProject *project, GError **error)
{
    if (!check_parts(project, error))
        return false;
    g_autoptr(GArray) ranges = data_ranges(project);
    Range asked = {_("the project's frequency range"), ql_project_span(project)};
    g_array_append_val(ranges, asked);

    const Range *starts_last = &g_array_index(ranges, Range, 0), *ends_first = starts_last;
    for (guint i = 1; i < ranges->len; i++) {
        const Range *range = &g_array_index(ranges, Range, i);
        if (range->span.start_hz > starts_last->span.start_hz)
            starts_last = range;
        if (range->span.stop_hz < ends_first->span.stop_hz)
            ends_first = range;
    }
    if (!ql_span_is_empty(ql_span_overlap(starts_last->span, ends_first->span)))
        return true;
    return ql_fail_no_overlap(error, ends_first->name, ends_first->span, starts_last->name, starts_last->span);
}

GPtrArray *ql_project_other_scans(const QlProject *project)
{
    GPtrArray *found = g_ptr_array_new();
    const QlTerminal *roots[] = {project->device, project->mains};
    for (size_t side = 0; side < 2; side++) {
        g_autoptr(GPtrArray) outlets = ql_terminal_outlets(roots[side]);
        for (guint i = side == 0; i < outlets->len; i++)
            if (((const QlTerminal *)outlets->pdata[i])->emissions)
                g_ptr_array_add(found, outlets->pdata[i]);
    }
    return found;
}

static void add_scan_assumptions(GPtrArray *notes, const QlEmissions *emissions, QlSpan span)
{
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        const QlTrace *trace = scan->traces->pdata[0];
        if (!scan->capture && ql_scan_holds_peaks(scan, trace) && ql_trace_coarsest_step_hz(trace, span) > 0)
            ql_note(notes, _("Nothing louder is said to lie between the points of %s."),
                    scan->recipe->file->name);
        if (emissions->setup->is_presumed)
            ql_note(notes, _("The filter and the set-up of %s are only presumed."), scan->recipe->file->name);
    }
}

static void add_basis_assumptions(GPtrArray *notes, const QlProject *project)
{
    const QlTerminal *device = project->device;
    bool has_filter = ql_filter_size(project->filter) > 0;
    if (project->basis == QL_BASIS_AS_DRAWN) {
        if (has_filter)
            ql_note(notes,
                    _("As drawn, the parts are exactly as stated and no noise gets round the filter. A built "
                      "product often reads tens of dB more."));
        if (device->preset)
            ql_note(notes, _("The device's impedance is assumed, from the preset “%s”."),
                    _(device->preset->label));
        if (device->is_estimated)
            ql_note(notes, _("The device's impedance is an estimate from incomplete data."));
        return;
    }
    if (has_filter) {
        ql_note(
            notes,
            _("What is not stated of the parts lies within what is typical; the rest within its tolerance."));
        ql_note(notes, "%s",
                project->build == QL_BUILD_OPEN
                    ? _("Noise gets round the filter as it does on an open board.")
                    : _("Noise gets round the filter as it does with a shielded one at the inlet."));
    }
    if (device->preset)
        ql_note(notes, _("The device's impedance is assumed to lie in the wide family “%s”."),
                _(device->preset->label));
    else if (device->is_estimated)
        ql_note(notes, _("The device's impedance is any that explains the scans."));
}

GPtrArray *ql_project_assumptions(const QlProject *project)
{
    GPtrArray *notes = ql_notes_new();
    const QlTerminal *device = project->device;

    bool as_built = project->basis == QL_BASIS_AS_BUILT,
         is_measured = device->emissions && device->kind != QL_TERMINAL_CONVERTER &&
                       ql_project_is_as_measured(project, device->emissions->setup);
    if (!is_measured)
        add_basis_assumptions(notes, project);
    if (device->kind == QL_TERMINAL_CONVERTER)
        ql_note(notes,
                _("The device is a converter model with ideal waveforms and no ringing, not a measurement."));
    if (ql_stages_use(project->filter, &ql_datasheet_type))
        ql_note(notes, _("The datasheet filter converts no mode, and its phase is taken as the worst."));
    g_autoptr(GPtrArray) others = ql_project_other_scans(project);
    if (others->len > 0)
        ql_note(
            notes,
            _("Noise that was measured separately has no known phase to the rest, and is added as a band."));
    if (device->emissions) {
        ql_notes_extend(notes, device->emissions->assumptions);
        add_scan_assumptions(notes, device->emissions, ql_project_span(project));
        const QlChannel *channel = device->emissions->channels;
        if (!as_built && !is_measured && !channel->has_phase && channel->missing == QL_LINE_UNSTATED)
            ql_note(notes, _("The scan has no phase, so the result is a band. Margins use its upper edge."));
        if (device->dominant != QL_LINE_UNSTATED && ql_emissions_leave_mode_open(device->emissions))
            ql_note(notes, _("The noise is declared to be mostly %s, by at least %s dB."),
                    ql_line_name(device->dominant), ql_general(device->values[QL_VALUE_DOMINANCE_DB], 3).text);
    }
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    for (guint i = 0; i < parts->len; i++) {
        const QlPart *part = parts->pdata[i];
        if (part->impedance && part->impedance->phase_is_estimated)
            ql_note(notes, _("%s has no phase; it is estimated from the slope of the magnitude."),
                    part->file->name);
    }
    return notes;
}

static void add_scan_notes(GPtrArray *notes, const GPtrArray *scans)
{
    for (guint i = 0; i < scans->len; i++) {
        ql_notes_extend(notes, ((const QlScan *)scans->pdata[i])->notes);
        ql_notes_extend(notes, ((const QlScan *)scans->pdata[i])->doubts);
    }
}

char *ql_project_lisn_warning(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    const QlLimit *limit = project->limit;
    if (!limit || limit->lisn_h == 0 || project->mains->kind != QL_TERMINAL_LISN ||
        project->mains->lisn->l_h == limit->lisn_h)
        return NULL;
    return g_strdup_printf(_("%s is measured on a %s LISN, not on “%s”."), limit->title,
                           ql_si(limit->lisn_h, "H", 3).text, _(project->mains->lisn->label));
}

GPtrArray *ql_project_warnings(const QlProject *project)
{
    GPtrArray *notes = ql_notes_new();
    g_autofree char *misfit = ql_project_lisn_warning(project);
    if (misfit)
        ql_note(notes, "%s", misfit);
    g_autoptr(GArray) ranges = data_ranges(project);
    QlSpan asked = ql_project_span(project);

    for (guint i = 0; i < ranges->len; i++) {
        const Range *range = &g_array_index(ranges, Range, i);
        if (!ql_span_contains(range->span, asked.start_hz) || !ql_span_contains(range->span, asked.stop_hz))
            ql_note(notes, _("%s covers only %s to %s; there is no prediction outside that."), range->name,
                    ql_hz(range->span.start_hz).text, ql_hz(range->span.stop_hz).text);
    }
    g_autoptr(GPtrArray) terminals = ql_project_terminals(project);
    for (guint i = 0; i < terminals->len; i++)
        if (((const QlTerminal *)terminals->pdata[i])->survey)
            add_scan_notes(notes, ((const QlTerminal *)terminals->pdata[i])->survey->scans);
    g_autoptr(GPtrArray) parts = ql_project_parts(project, false);
    for (guint i = 0; i < parts->len; i++)
        ql_notes_extend(notes, ((const QlPart *)parts->pdata[i])->notes);
    ql_note_exceeded_ratings(project, notes);
    return notes;
}

#include "core/receiver/receiver.h"

#include "core/math/si.h"
#include "core/parallel.h"
#include "core/receiver/detectors.h"

/* What a tone loses half way between two steps of a quarter bandwidth. */
#define LARGEST_SCALLOP_DB 0.38

QlGrid *ql_receiver_grid(const QlCapture *capture, const QlBand *band, double highest_hz)
{
    g_autoptr(GArray) hz = g_array_new(FALSE, FALSE, sizeof(double));
    double top_hz = fmin(capture->rate_hz / 2, highest_hz);
    for (const QlBand *each = ql_bands; each < ql_bands + QL_BAND_COUNT; each++) {
        bool is_wanted = band ? each == band
                              : each != &ql_bands[QL_BAND_A] || top_hz <= each->span.stop_hz ||
                                    !ql_tuning(capture, each).is_too_short;
        double stop_hz = fmin(each->span.stop_hz, top_hz), step_hz = each->bandwidth_hz / 4;
        if (!is_wanted || stop_hz <= each->span.start_hz)
            continue;
        for (size_t i = 0; i < (size_t)ceil((stop_hz - each->span.start_hz) / step_hz); i++)
            g_array_append_vals(hz, &(double){each->span.start_hz + (double)i * step_hz}, 1);
        g_array_append_val(hz, stop_hz);
    }
    return hz->len ? ql_grid_new(&g_array_index(hz, double, 0), hz->len) : NULL;
}

int ql_receiver_stretches(const QlCapture *capture, const QlGrid *grid, const QlBand *forced,
                          QlStretch stretches[QL_BAND_COUNT])
{
    int count = 0;
    for (size_t i = 0; i < grid->count && grid->hz[i] <= capture->rate_hz / 2 * (1 + QL_SAME_FREQUENCY); i++) {
        const QlBand *band = forced ? forced : ql_band_at(grid->hz[i]);
        if (count == 0 || stretches[count - 1].band != band)
            stretches[count++] = (QlStretch){band, i};
        stretches[count - 1].count++;
    }
    return count;
}

QlShare ql_share_part(QlShare share, size_t index, size_t count)
{
    double width = (share.to - share.from) / (double)count;
    return (QlShare){share.progress, share.from + width * (double)index,
                     share.from + width * (double)(index + 1)};
}

typedef struct {
    const QlTuner *tuner;
    const double *hz;
    size_t count;
    double *const *dbuv;
} Sweep;

typedef struct {
    QlSlicer *slicer;
    float *envelopes;
} Bench;

static void *new_bench(void *data)
{
    const QlTuner *tuner = ((const Sweep *)data)->tuner;
    return g_memdup2(&(Bench){ql_slicer_new(tuner), g_new0(float, tuner->tuning.frames *QL_DETECTOR_LANES)},
                     sizeof(Bench));
}

static void free_bench(void *data)
{
    Bench *bench = data;
    ql_slicer_free(bench->slicer);
    g_free(bench->envelopes);
    g_free(bench);
}

static void read_group(size_t group, void *scratch, void *data)
{
    const Sweep *sweep = data;
    const Bench *bench = scratch;
    const QlTuning *tuning = &sweep->tuner->tuning;
    size_t first = group * QL_DETECTOR_LANES, lanes = MIN(sweep->count - first, QL_DETECTOR_LANES);
    double microvolts[QL_DETECTOR_COUNT][QL_DETECTOR_LANES];

    ql_slicer_envelopes(bench->slicer, sweep->hz + first, lanes, bench->envelopes, QL_DETECTOR_LANES);
    ql_detect(tuning->band, bench->envelopes, tuning->frames, tuning->frame_s, microvolts);
    for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        for (size_t lane = 0; lane < lanes; lane++)
            sweep->dbuv[detector][first + lane] = ql_db(microvolts[detector][lane]);
}

/* A tone is a parabola in dB too; the step nearest to it gets its true height. */
static void restore_tones(const double *hz, double *dbuv, size_t count, double step_hz)
{
    double before = count > 0 ? dbuv[0] : 0;
    for (size_t i = 1; i + 1 < count; i++) {
        double middle = dbuv[i];
        if (fabs(hz[i] - hz[i - 1] - step_hz) + fabs(hz[i + 1] - hz[i] - step_hz) < 1e-3 * step_hz)
            dbuv[i] += ql_parabola_rise(before, middle, dbuv[i + 1], LARGEST_SCALLOP_DB);
        before = middle;
    }
}

bool ql_receiver_sweep(const QlTuner *tuner, const double *hz, size_t count,
                       double *const dbuv[QL_DETECTOR_COUNT], QlShare share)
{
    Sweep sweep = {tuner, hz, count, dbuv};
    size_t groups = (count + QL_DETECTOR_LANES - 1) / QL_DETECTOR_LANES;
    if (!ql_parallel_run((QlParallelWork){groups, read_group, new_bench, free_bench, &sweep, share.progress,
                                          share.from, share.to}))
        return false;
    for (int detector = QL_DETECTOR_COUNT; detector-- > 0;) {
        restore_tones(hz, dbuv[detector], count, tuner->tuning.band->bandwidth_hz / 4);
        for (size_t i = 0; detector + 1 < QL_DETECTOR_COUNT && i < count; i++)
            dbuv[detector][i] = fmax(dbuv[detector][i], dbuv[detector + 1][i]);
    }
    return true;
}

QlTuner *ql_tuner_for_line(QlTuner *const channels[2], QlLine line)
{
    if (!channels[1] || line == QL_LINE_L || line == QL_LINE_N)
        return ql_tuner_ref(channels[channels[1] && line == QL_LINE_N]);
    bool common = line == QL_LINE_CM;
    return ql_tuner_mix(channels[0], channels[1], NULL, &(QlComplex){common ? 0.5 : 1},
                        &(QlComplex){common ? 0.5 : -1});
}

static void note_on_record(const QlCapture *capture, const QlTuning *tuning, QlScan *scan)
{
    const char *name = scan->recipe->file->name;
    QlText duration = ql_si(ql_capture_duration_s(capture), "s", 3);
    const QlBand *band = tuning->band;

    if (tuning->is_too_short)
        ql_note(scan->doubts,
                _("%s (%s) is too short for the %s bandwidth. It is repeated; if it is a whole number of "
                  "periods, say that it is periodic."),
                name, duration.text, ql_hz(band->bandwidth_hz).text);
    else if (tuning->event_at_edge)
        ql_note(scan->notes,
                _("The largest event in %s lies at an end of the record, so the record is joined into a loop "
                  "to read it."),
                name);
    if (!capture->periodic && !tuning->is_too_short &&
        ql_capture_duration_s(capture) < 3 * fmax(band->discharge_s, 2 * band->meter_s))
        ql_note(scan->assumptions,
                _("%s (%s) is too short for the detectors to settle, and is repeated. Anything rarer than that "
                  "is missed."),
                name, duration.text);
}

static void note_on_rate(const QlCapture *capture, const QlGrid *grid, size_t read, QlScan *scan)
{
    const char *name = scan->recipe->file->name;
    QlText rate = ql_si(capture->rate_hz, "S/s", 4);
    if (read < grid->count || (grid->count > 1 && capture->rate_hz < 2 * ql_bands[QL_BAND_B].span.stop_hz))
        ql_note(scan->notes, _("The sample rate of %s (%s) is too low for anything above %s."), name, rate.text,
                ql_hz(capture->rate_hz / 2).text);
    if (grid->hz[read - 1] > capture->trusted_hz)
        ql_note(scan->notes,
                _("With the sample rate of %s (%s), readings above %s may be low or hold aliases."), name,
                rate.text, ql_hz(capture->trusted_hz).text);
    if (capture->ends_early)
        ql_note(scan->doubts,
                _("%s is cut short: its header promises more samples. If that is meant, choose where the part "
                  "ends."),
                name);
    if (capture->is_clipped)
        ql_note(scan->doubts, _("%s seems to be clipped. If its flat tops are real, say so."), name);
}

static QlTrace *trace_of(const QlScan *scan, int line, int detector)
{
    return scan->traces->pdata[line * QL_DETECTOR_COUNT + detector];
}

static bool read_stretch(const QlCapture *capture, const QlGrid *grid, QlStretch stretch, QlScan *scan,
                         QlShare share)
{
    const double *hz = grid->hz + stretch.first;
    QlTuning tuning = ql_tuning(capture, stretch.band);
    QlSpan span = {hz[0], hz[stretch.count - 1]};
    g_autoptr(QlTuner) first = ql_tuner_new(capture, 0, tuning, span, share.progress);
    g_autoptr(QlTuner) second =
        first && capture->channels == 2 ? ql_tuner_new(capture, 1, tuning, span, share.progress) : NULL;
    g_autoptr(QlTuner) common = NULL;
    int lines = capture->channels == 2 ? QL_LINE_COUNT : 1;
    note_on_record(capture, &tuning, scan);

    for (int line = 0; line < lines && !ql_progress_is_cancelled(share.progress); line++) {
        g_autoptr(QlTuner) tuner = ql_tuner_for_line((QlTuner *[]){first, second}, (QlLine)line);
        double *dbuv[QL_DETECTOR_COUNT];
        for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
            dbuv[detector] = trace_of(scan, line, detector)->dbuv + stretch.first;
        ql_receiver_sweep(tuner, hz, stretch.count, dbuv, ql_share_part(share, (size_t)line, (size_t)lines));

        for (size_t i = 0; line >= QL_LINE_CM && i < stretch.count; i++) {
            double degrees = common ? ql_degrees(ql_tuner_correlate(common, tuner, hz[i])) : 0;
            for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
                trace_of(scan, line, detector)->degrees[stretch.first + i] = degrees;
        }
        if (line == QL_LINE_CM)
            common = ql_tuner_ref(tuner);
    }
    return !ql_progress_is_cancelled(share.progress);
}

static void add_traces(const QlCapture *capture, const QlGrid *grid, size_t count, QlScan *scan)
{
    for (int line = 0; line < (capture->channels == 2 ? QL_LINE_COUNT : 1); line++) {
        for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
            g_autofree char *title =
                g_strjoin(" ", ql_detector_abbreviation(detector),
                          capture->channels == 2 ? ql_line_name((QlLine)line) : NULL, NULL);
            QlTrace *trace = ql_trace_new(title, count, line >= QL_LINE_CM);
            trace->line = capture->channels == 2 ? (QlLine)line : QL_LINE_UNSTATED;
            trace->detector = detector;
            memcpy(trace->hz, grid->hz, count * sizeof *grid->hz);
            g_ptr_array_add(scan->traces, trace);
        }
    }
}

bool ql_receive(const QlCapture *capture, const QlGrid *grid, const QlBand *forced, QlScan *scan,
                QlProgress *progress, GError **error)
{
    QlStretch stretches[QL_BAND_COUNT];
    int count = grid ? ql_receiver_stretches(capture, grid, forced, stretches) : 0;
    if (count == 0)
        return ql_fail_at(
            error, scan->recipe->file->path, 0,
            _("the sample rate of %s is too low: it has to be over twice the frequency to be read"),
            ql_si(capture->rate_hz, "S/s", 4).text);

    size_t read = stretches[count - 1].first + stretches[count - 1].count;
    add_traces(capture, grid, read, scan);
    ql_notes_extend(scan->notes, capture->notes);
    note_on_rate(capture, grid, read, scan);
    for (int i = 0; i < count; i++) {
        QlShare share = {progress, (double)stretches[i].first / (double)read,
                         (double)(stretches[i].first + stretches[i].count) / (double)read};
        if (!read_stretch(capture, grid, stretches[i], scan, share))
            return ql_fail(error, _("cancelled"));
    }
    return true;
}

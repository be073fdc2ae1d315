#include "ui/plot/charts/capture.h"

#include "ui/plot/charts/charts.h"

enum {
    IMAGE_COLUMNS = 200,
    IMAGE_ROWS = 90,
    MOST_DRAWN_SAMPLES = 400000
};
#define IMAGE_DEPTH_DB 70.0

static QlFigure *time_figure(const char *title, double start_s, double stop_s, const char *unit)
{
    return ql_figure_new(title, (QlAxisSpec){false, "s", {start_s, stop_s}},
                         (QlAxisSpec){false, unit, {-1, 1}});
}

/* Samples from either of two arrays. */
typedef struct {
    size_t count;
    const double *time_s, *doubles;
    const float *floats;
    double start_s, rate_hz, scale;
} Samples;

/* A long record is thinned to the lowest and the highest of each short run, so that no spike is lost. */
static void add_samples(QlFigure *figure, Samples samples, QlCurve curve)
{
    size_t run = samples.count <= MOST_DRAWN_SAMPLES ? 1 : 2 * samples.count / MOST_DRAWN_SAMPLES + 2;
    size_t room = run == 1 ? samples.count : 2 * (samples.count / run + 1);
    double *x = ql_figure_array(figure, room), *y = ql_figure_array(figure, room);
    for (size_t first = 0; first < samples.count; first += run) {
        double ends[] = {INFINITY, -INFINITY};
        for (size_t i = first; i < MIN(first + run, samples.count); i++) {
            double value = samples.scale * (samples.doubles ? samples.doubles[i] : samples.floats[i]);
            ends[0] = MIN(ends[0], value);
            ends[1] = MAX(ends[1], value);
        }
        for (size_t k = 0; k < MIN(run, 2); k++) {
            x[curve.count] =
                samples.time_s ? samples.time_s[first] : samples.start_s + (double)first / samples.rate_hz;
            y[curve.count++] = ends[k];
        }
    }
    curve.x = x;
    curve.y = y;
    ql_figure_add_switched(figure, curve, false);
}

static void fit_volts(QlFigure *figure)
{
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, extent, (QlRange){-1e12, 1e12},
                  fmax(1e-9, 1e-3 * fmax(fabs(extent.low), fabs(extent.high))));
}

static QlCurve channel_curve(int side, const char *label)
{
    return (QlCurve){label,
                     {ql_line_keys[side]},
                     {ql_line_ink((QlLine)side), QL_DASH_SOLID, 1, side ? 0.7 : 1},
                     .users_label = true};
}

QlFigure *ql_chart_waveform(const QlWaveform *waveform, const QlCaptureOptions *options)
{
    double stop_s = ql_waveform_time(waveform, waveform->count - 1);
    QlFigure *figure = time_figure(_("Waveform"), waveform->start_s, stop_s, "V");
    for (int side = 0; side < 2; side++) {
        if (options->channels[side] < 1 || (guint)options->channels[side] > waveform->channels->len)
            continue;
        const QlWaveChannel *channel = ql_waveform_channel(waveform, options->channels[side] - 1);
        add_samples(figure,
                    (Samples){waveform->count, waveform->time_s, channel->values, NULL, waveform->start_s,
                              waveform->rate_hz, options->scale},
                    channel_curve(side, ql_figure_text(figure, "%s", channel->name)));
    }
    const QlZone unused[] = {{{waveform->start_s, options->from_s}, QL_INK_FAINT, _("not used")},
                             {{options->to_s, stop_s}, QL_INK_FAINT, _("not used")}};
    for (size_t i = 0; i < G_N_ELEMENTS(unused); i++)
        if (unused[i].x.high > unused[i].x.low)
            g_array_append_val(figure->zones, unused[i]);
    fit_volts(figure);
    return figure;
}

QlFigure *ql_chart_capture(const QlCapture *capture)
{
    QlFigure *figure =
        time_figure(_("Waveform"), capture->start_s, capture->start_s + ql_capture_duration_s(capture), "V");
    for (int side = 0; side < capture->channels; side++)
        add_samples(
            figure,
            (Samples){capture->count, NULL, NULL, capture->volts[side], capture->start_s, capture->rate_hz, 1},
            channel_curve(side, ql_line_name(capture->channels == 2 ? (QlLine)side : QL_LINE_UNSTATED)));
    fit_volts(figure);
    return figure;
}

static void clear_view(void *data)
{
    QlCaptureView *view = data;
    ql_scan_unref(view->scan);
    ql_trace_free(view->spectrum);
    ql_tuner_unref(view->tuner);
    g_free(view->image);
}

QL_DEFINE_SHARED(QlCaptureView, ql_capture_view, clear_view)

QlCaptureView *ql_capture_view_new(const QlScan *scan, QlLine line, const QlBand *band, QlWindowShape shape,
                                   QlProgress *progress)
{
    const QlCapture *capture = scan->capture;
    QlCaptureView *view = g_atomic_rc_box_new(QlCaptureView);
    *view =
        (QlCaptureView){ql_scan_ref(scan), line, ql_band_within(band, capture),
                        ql_plain_spectrum(capture, line, shape), ql_tune_line(capture, line, band, progress)};
    if (!view->tuner) {
        view->span = band->span;
        return view;
    }
    view->image = ql_spectrogram(view->tuner, view->span, IMAGE_COLUMNS, IMAGE_ROWS, progress);
    double highest = -100;
    for (size_t i = 0; view->image && i < (size_t)IMAGE_COLUMNS * IMAGE_ROWS; i++)
        highest = fmax(highest, view->image[i]);
    highest = 5 * ceil(highest / 5);
    view->image_dbuv = (QlRange){highest - IMAGE_DEPTH_DB, highest};
    return view;
}

static QlFigure *frequency_figure(const QlCaptureView *view, const char *title, QlAxisSpec y)
{
    QlFigure *figure = ql_figure_new(title, ql_frequency_axis(view->span), y);
    ql_figure_keep(figure, ql_capture_view_ref(view), ql_capture_view_unref);
    if (!view->tuner)
        figure->message = _("The sample rate is too low for this band.");
    return figure;
}

QlFigure *ql_chart_capture_spectrum(const QlCaptureView *view)
{
    QlFigure *figure =
        frequency_figure(view, _("Spectrum and receiver"), (QlAxisSpec){false, "dBµV", {0, 100}});
    const QlTrace *plain = view->spectrum;
    ql_figure_add_switched(
        figure,
        (QlCurve){
            _("FFT"), {"fft"}, {QL_INK_FAINT, QL_DASH_SOLID, 1, 0.35}, plain->count, plain->hz, plain->dbuv},
        false);
    for (guint i = view->scan->traces->len; i-- > 0;) {
        const QlTrace *trace = view->scan->traces->pdata[i];
        if (view->scan->capture->channels == 1 || trace->line == view->line)
            ql_figure_add_switched(figure,
                                   (QlCurve){ql_detector_abbreviation(trace->detector),
                                             {ql_detector_keys[trace->detector]},
                                             ql_detector_pen(ql_line_ink(trace->line), (int)trace->detector),
                                             trace->count,
                                             trace->hz,
                                             trace->dbuv},
                                   false);
    }
    double highest = ql_figure_extent(figure, 0).high;
    ql_figure_fit(figure, (QlRange){highest - 75, highest}, (QlRange){-200, 260}, 50);
    return figure;
}

static QlRange frame_times(const QlTuning *tuning)
{
    return (QlRange){tuning->first_frame_s,
                     tuning->first_frame_s + (double)MAX(tuning->frames - 1, 1) * tuning->frame_s};
}

QlFigure *ql_chart_spectrogram(const QlCaptureView *view)
{
    QlFigure *figure = frequency_figure(
        view, _("Spectrogram"),
        (QlAxisSpec){false, "s", view->tuner ? frame_times(&view->tuner->tuning) : (QlRange){0, 1}});
    figure->image = (QlImage){IMAGE_COLUMNS, IMAGE_ROWS, view->image, view->image_dbuv, "dBµV"};
    return figure;
}

QlFigure *ql_chart_zero_span(const QlCaptureView *view, double hz)
{
    if (!view->tuner)
        return frequency_figure(view, _("Zero span"), (QlAxisSpec){false, "dBµV", {0, 100}});

    const QlCapture *capture = view->scan->capture;
    const QlTuning *tuning = &view->tuner->tuning;
    QlFigure *figure =
        time_figure("", capture->start_s, capture->start_s + ql_capture_duration_s(capture), "dBµV");
    hz = CLAMP(hz, view->span.start_hz, view->span.stop_hz);
    figure->title = ql_figure_text(figure, _("Zero span at %s"), ql_hz(hz).text);
    figure->y.range = (QlRange){view->image_dbuv.low - 10, view->image_dbuv.high};

    double *dbuv = ql_figure_keep(figure, ql_zero_span(view->tuner, hz), g_free),
           *time_s = ql_figure_array(figure, tuning->frames);
    for (size_t i = 0; i < tuning->frames; i++)
        time_s[i] = tuning->first_frame_s + (double)i * tuning->frame_s;
    const char *label = ql_figure_text(figure, _("Envelope in %s"), ql_hz(tuning->band->bandwidth_hz).text);
    ql_figure_add_switched(figure,
                           (QlCurve){label,
                                     {"envelope"},
                                     ql_detector_pen(ql_line_ink(view->spectrum->line), 0),
                                     tuning->frames,
                                     time_s,
                                     dbuv,
                                     .moves = true},
                           false);
    return figure;
}

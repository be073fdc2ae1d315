#include "core/receiver/views.h"

#include "core/parallel.h"

const char *const ql_window_shape_keys[] = {"hann",    "flat-top",    "blackman-harris",
                                            "hamming", "rectangular", NULL};

const char *ql_window_shape_name(QlWindowShape shape)
{
    static const char *const names[] = {N_("Hann"), N_("Flat top"), N_("Blackman-Harris"), N_("Hamming"),
                                        N_("Rectangular")};
    return _(names[shape]);
}

/* Sums of cosines; the first term is the coherent gain. */
static const double window_terms[QL_WINDOW_COUNT][5] = {
    {0.5, -0.5},
    {0.21557895, -0.41663158, 0.277263158, -0.083578947, 0.006947368},
    {0.35875, -0.48829, 0.14128, -0.01168},
    {0.54, -0.46},
    {1},
};

static double window_at(QlWindowShape shape, double turn)
{
    double first = cos(turn), previous = 1, current = first, sum = window_terms[shape][0];
    for (int k = 1; k < 5; k++) {
        double next = 2 * first * current - previous;
        sum += window_terms[shape][k] * current;
        previous = current;
        current = next;
    }
    return sum;
}

static double line_volt(const QlCapture *capture, QlLine line, size_t sample)
{
    double l = capture->volts[0][sample], n = capture->channels == 2 ? capture->volts[1][sample] : l;
    return capture->channels == 1 ? l : (double[]){l, n, (l + n) / 2, l - n, l}[line];
}

QlTrace *ql_plain_spectrum(const QlCapture *capture, QlLine line, QlWindowShape shape)
{
    size_t size = MIN(capture->count, 2 * (size_t)QL_MAX_POINTS);
    QlComplex *bins = ql_fft_buffer(size / 2 + 1);
    double *samples = (double *)bins;
    for (size_t i = 0; i < size; i++)
        samples[i] = line_volt(capture, line, i) * window_at(shape, QL_TAU * (double)i / (double)size);
    fftw_plan plan = ql_fft_plan_real(size);
    fftw_execute_dft_r2c(plan, samples, bins);
    ql_fft_plan_free(plan);

    /* Without the bins at 0 Hz and at half the rate, which are not sines. */
    QlTrace *trace = ql_trace_new(ql_window_shape_name(shape), (size - 1) / 2, false);
    trace->line = capture->channels == 2 ? line : QL_LINE_UNSTATED;
    for (size_t i = 0; i < trace->count; i++) {
        trace->hz[i] = (double)(i + 1) * capture->rate_hz / (double)size;
        trace->dbuv[i] = ql_dbuv(sqrt(2 * ql_norm(bins[i + 1])) / ((double)size * window_terms[shape][0]));
    }
    fftw_free(bins);
    return trace;
}

QlSpan ql_band_within(const QlBand *band, const QlCapture *capture)
{
    return (QlSpan){band->span.start_hz, fmin(band->span.stop_hz, capture->rate_hz / 2)};
}

QlTuner *ql_tune_line(const QlCapture *capture, QlLine line, const QlBand *band, QlProgress *progress)
{
    QlSpan span = ql_band_within(band, capture);
    QlTuning tuning = ql_tuning(capture, band);
    g_autoptr(QlTuner) first =
        span.stop_hz > span.start_hz ? ql_tuner_new(capture, 0, tuning, span, progress) : NULL;
    g_autoptr(QlTuner) second =
        first && capture->channels == 2 ? ql_tuner_new(capture, 1, tuning, span, progress) : NULL;
    return first && !ql_progress_is_cancelled(progress) ? ql_tuner_for_line((QlTuner *[]){first, second}, line)
                                                        : NULL;
}

typedef struct {
    const QlTuner *tuner;
    QlSpan span;
    int columns, rows;
    double *dbuv;
} Picture;

static void *new_slicer(void *picture)
{
    return ql_slicer_new(((const Picture *)picture)->tuner);
}

static void fill_column(size_t column, void *slicer, void *data)
{
    const Picture *picture = data;
    size_t frames = picture->tuner->tuning.frames, rows = (size_t)picture->rows;
    double ratio = pow(picture->span.stop_hz / picture->span.start_hz, 1.0 / (picture->columns - 1));
    double centre_hz = picture->span.start_hz * pow(ratio, (double)column),
           step_hz = picture->tuner->tuning.band->bandwidth_hz / 4;
    int reach = (int)(centre_hz * (ratio - 1) / 2 / step_hz + 0.5);
    g_autofree float *envelope = g_new(float, frames), *highest = g_new0(float, frames);

    for (int k = -reach; k <= reach; k++) {
        double hz = CLAMP(centre_hz + k * step_hz, picture->span.start_hz, picture->span.stop_hz);
        ql_slicer_envelopes(slicer, &hz, 1, envelope, 1);
        for (size_t i = 0; i < frames; i++)
            highest[i] = MAX(highest[i], envelope[i]);
    }
    for (size_t row = 0; row < rows; row++) {
        float microvolt = highest[row * frames / rows];
        for (size_t i = row * frames / rows; i < (row + 1) * frames / rows; i++)
            microvolt = MAX(microvolt, highest[i]);
        picture->dbuv[row * (size_t)picture->columns + column] = ql_db(microvolt);
    }
}

double *ql_spectrogram(const QlTuner *tuner, QlSpan span, int columns, int rows, QlProgress *progress)
{
    g_autofree double *dbuv = g_new(double, (size_t)columns *rows);
    Picture picture = {tuner, span, columns, rows, dbuv};
    bool done = ql_parallel_run((QlParallelWork){(size_t)columns, fill_column, new_slicer,
                                                 (GDestroyNotify)ql_slicer_free, &picture, progress, 0, 1});
    return done ? g_steal_pointer(&dbuv) : NULL;
}

double *ql_zero_span(const QlTuner *tuner, double hz)
{
    size_t frames = tuner->tuning.frames;
    g_autoptr(QlSlicer) slicer = ql_slicer_new(tuner);
    g_autofree float *envelope = g_new(float, frames);
    double *dbuv = g_new(double, frames);
    ql_slicer_envelopes(slicer, &hz, 1, envelope, 1);
    for (size_t i = 0; i < frames; i++)
        dbuv[i] = ql_db(envelope[i]);
    return dbuv;
}

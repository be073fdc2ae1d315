#include "core/receiver/tuner.h"

#include "core/parallel.h"

/* Frames are at most 0.2/B apart, and a block's edge is felt for five sigma. */
#define FRAME_PER_BANDWIDTH 0.2
#define GUARD_SIGMAS 5.0
enum {
    LONGEST_SLICE = 512,
    SHORTEST_SLICE = 16,
    MOST_BLOCK_SAMPLES = 1 << 25
};

static size_t power_of_two_above(double least)
{
    size_t size = SHORTEST_SLICE;
    while ((double)size < least)
        size *= 2;
    return size;
}

static float largest_step(const float *volts, size_t from, size_t to)
{
    float largest = 0;
    for (size_t i = from + 1; i < to; i++)
        largest = MAX(largest, fabsf(volts[i] - volts[i - 1]));
    return largest;
}

static bool has_event_at_edge(const QlCapture *capture, size_t edge)
{
    for (int side = 0; side < capture->channels; side++) {
        const float *volts = capture->volts[side];
        float outer =
            fmaxf(largest_step(volts, 0, edge), largest_step(volts, capture->count - edge, capture->count));
        if (outer > 1.5F * largest_step(volts, edge - 1, capture->count - edge + 1))
            return true;
    }
    return false;
}

QlTuning ql_tuning(const QlCapture *capture, const QlBand *band)
{
    double frame_samples = FRAME_PER_BANDWIDTH / band->bandwidth_hz * capture->rate_hz;
    QlTuning t = {band, .decimation = ql_fft_smooth_size((size_t)fmin(frame_samples, QL_MAX_SAMPLES))};
    t.frame_s = (double)t.decimation / capture->rate_hz;
    t.guard = (size_t)fmin(ceil(GUARD_SIGMAS * ql_band_sigma_s(band) / t.frame_s), QL_MAX_SAMPLES);

    size_t whole_frames = (capture->count - 1) / t.decimation + 1;
    t.is_too_short = !capture->periodic && whole_frames < 2 * t.guard + 2;
    t.event_at_edge =
        !capture->periodic && !t.is_too_short && has_event_at_edge(capture, t.guard * t.decimation);
    t.wraps = capture->periodic || t.is_too_short || t.event_at_edge;

    if (t.wraps && whole_frames <= 4 * (size_t)LONGEST_SLICE) {
        double duration_s = ql_capture_duration_s(capture);
        t.slice = t.frames = power_of_two_above(
            fmin(duration_s * band->bandwidth_hz / FRAME_PER_BANDWIDTH, (double)capture->count));
        t.block_samples = capture->count;
        t.blocks = 1;
        t.guard = t.decimation = 0;
        t.frame_s = duration_s / (double)t.frames;
    } else {
        t.slice = power_of_two_above((double)MIN(whole_frames, LONGEST_SLICE));
        while (t.slice * t.decimation > MOST_BLOCK_SAMPLES && t.slice > 8 * t.guard)
            t.slice /= 2;
        t.block_samples = t.slice * t.decimation;
        t.frames = t.wraps ? (capture->count + t.decimation / 2) / t.decimation : whole_frames - 2 * t.guard;
        t.blocks = (t.frames - 1) / (t.slice - 2 * t.guard) + 1;
    }
    t.first_frame_s = capture->start_s + (t.wraps ? 0 : (double)t.guard * t.frame_s);
    t.bin_hz = capture->rate_hz / (double)t.block_samples;
    return t;
}

static void clear_tuner(void *tuner)
{
    g_free(((QlTuner *)tuner)->spectra);
}

QL_DEFINE_SHARED(QlTuner, ql_tuner, clear_tuner)

static QlTuner *empty_tuner(QlTuning tuning, gint64 first_bin, size_t bins)
{
    QlTuner *tuner = g_atomic_rc_box_new(QlTuner);
    *tuner = (QlTuner){tuning, first_bin, bins, g_new0(float complex, bins *tuning.blocks)};
    return tuner;
}

typedef struct {
    const QlCapture *capture;
    int channel;
    QlTuner *tuner;
    fftw_plan plan;
} Transform;

static void *new_block_buffer(void *data)
{
    return ql_fft_buffer(((const Transform *)data)->tuner->tuning.block_samples / 2 + 1);
}

static void transform_block(size_t block, void *scratch, void *data)
{
    const Transform *job = data;
    const QlTuning *t = &job->tuner->tuning;
    const float *volts = job->capture->volts[job->channel];
    size_t count = job->capture->count, from = block * (t->slice - 2 * t->guard) * t->decimation;
    double *samples = scratch;

    if (t->wraps)
        from = (from + count - t->guard * t->decimation) % count;
    for (size_t i = 0; i < t->block_samples; i++, from++) {
        from = t->wraps && from == count ? 0 : from;
        samples[i] = volts[MIN(from, count - 1)];
    }
    fftw_execute_dft_r2c(job->plan, samples, scratch);

    const QlComplex *spectrum = scratch;
    float complex *kept = job->tuner->spectra + block * job->tuner->bins;
    double scale = 1e6 * G_SQRT2 / (double)t->block_samples;
    gint64 first = job->tuner->first_bin,
           end = MIN(first + (gint64)job->tuner->bins, (gint64)t->block_samples / 2 + 1);
    for (gint64 bin = MAX(first, 1); bin < end; bin++)
        kept[bin - first] = (float complex)(spectrum[bin] * scale);
}

QlTuner *ql_tuner_new(const QlCapture *capture, int channel, QlTuning tuning, QlSpan span, QlProgress *progress)
{
    gint64 half = (gint64)tuning.slice / 2 + 1, first = llround(span.start_hz / tuning.bin_hz) - half;
    g_autoptr(QlTuner) tuner =
        empty_tuner(tuning, first, (size_t)(llround(span.stop_hz / tuning.bin_hz) + half - first));
    Transform job = {capture, channel, tuner, ql_fft_plan_real(tuning.block_samples)};
    bool done = ql_parallel_run(
        (QlParallelWork){tuning.blocks, transform_block, new_block_buffer, fftw_free, &job, progress});
    ql_fft_plan_free(job.plan);
    return done ? g_steal_pointer(&tuner) : NULL;
}

QlSpan ql_tuner_reach(const QlTuner *tuner)
{
    double bin_hz = tuner->tuning.bin_hz;
    return (QlSpan){fmax((double)tuner->first_bin, 1) * bin_hz,
                    fmax((double)(tuner->first_bin + (gint64)tuner->bins), 2) * bin_hz};
}

QlTuner *ql_tuner_mix(const QlTuner *a, const QlTuner *b, const QlGrid *grid, const QlComplex *first,
                      const QlComplex *second)
{
    QlTuner *mixed = empty_tuner(a->tuning, a->first_bin, a->bins);
    double last = grid ? (double)(grid->count - 1) : 0,
           per_hz = grid && last > 0 ? last / (grid->hz[grid->count - 1] - grid->hz[0]) : 0;

    for (size_t i = 0; i < a->bins; i++) {
        double place =
            grid ? ((double)(a->first_bin + (gint64)i) * a->tuning.bin_hz - grid->hz[0]) * per_hz : 0;
        place = CLAMP(place, 0, last);
        size_t below = (size_t)place, above = place < last ? below + 1 : below;
        double t = place - (double)below;
        QlComplex p = first[below] + t * (first[above] - first[below]),
                  q = second[below] + t * (second[above] - second[below]);
        for (size_t at = i; at < a->bins * a->tuning.blocks; at += a->bins)
            mixed->spectra[at] = (float complex)(p * a->spectra[at] + q * b->spectra[at]);
    }
    return mixed;
}

static double gaussian(const QlTuning *tuning, double offset_hz)
{
    double x = QL_TAU * ql_band_sigma_s(tuning->band) * offset_hz;
    return exp(-x * x / 2);
}

/* The filter is taken as flat over its noise bandwidth here, which is all that a quick estimate needs. */
QlComplex ql_tuner_correlate(const QlTuner *a, const QlTuner *b, double hz)
{
    const QlTuning *t = &a->tuning;
    gint64 centre = llround(hz / t->bin_hz) - a->first_bin,
           reach = MIN(llround(0.5 * t->band->bandwidth_hz / t->bin_hz), (gint64)t->slice / 2);
    QlComplex sum = 0;
    for (size_t block = 0; block < t->blocks; block++)
        for (size_t at = block * a->bins + (size_t)(centre - reach);
             at <= block * a->bins + (size_t)(centre + reach); at++)
            sum += b->spectra[at] * conjf(a->spectra[at]);
    return sum;
}

struct QlSlicer {
    const QlTuner *tuner;
    fftw_plan plan;
    QlComplex *slice, *envelope;
    double *weights;
    double offset_bins; /* of the tuned frequency from its bin, for which the weights hold */
};

QlSlicer *ql_slicer_new(const QlTuner *tuner)
{
    size_t size = tuner->tuning.slice;
    QlSlicer *slicer = g_new(QlSlicer, 1);
    *slicer = (QlSlicer){
        tuner, ql_fft_plan_inverse(size), ql_fft_buffer(size), ql_fft_buffer(size), g_new(double, size), NAN};
    return slicer;
}

void ql_slicer_free(QlSlicer *slicer)
{
    ql_fft_plan_free(slicer->plan);
    fftw_free(slicer->slice);
    fftw_free(slicer->envelope);
    g_free(slicer->weights);
    g_free(slicer);
}

static void weigh_for(QlSlicer *slicer, double offset_bins)
{
    const QlTuning *t = &slicer->tuner->tuning;
    /* With bins this fine, tuning to the nearest one is off by under 0.001 dB, and the weights can be kept.
     * The empty space between the bins of too short a record is no silence, so there the nearest one counts. */
    offset_bins = t->bin_hz < t->band->bandwidth_hz / 90 || t->is_too_short ? 0 : offset_bins;
    for (size_t k = 0; offset_bins != slicer->offset_bins && k < t->slice; k++)
        slicer->weights[k] = gaussian(t, ((double)k - (double)t->slice / 2 - offset_bins) * t->bin_hz);
    slicer->offset_bins = offset_bins;
}

/* Block by block, so that the rows being written stay in the processor's cache. */
void ql_slicer_envelopes(QlSlicer *slicer, const double *hz, size_t count, float *out, size_t stride)
{
    const QlTuner *tuner = slicer->tuner;
    const QlTuning *t = &tuner->tuning;
    size_t fresh = t->slice - 2 * t->guard;

    for (size_t block = 0; block < t->blocks; block++) {
        size_t frames = MIN(fresh, t->frames - block * fresh);
        for (size_t lane = 0; lane < count; lane++) {
            gint64 centre = llround(hz[lane] / t->bin_hz);
            const float complex *bins =
                tuner->spectra + block * tuner->bins + (centre - (gint64)t->slice / 2 - tuner->first_bin);
            weigh_for(slicer, hz[lane] / t->bin_hz - (double)centre);
            for (size_t k = 0; k < t->slice; k++)
                slicer->slice[k] = slicer->weights[k] * (QlComplex)bins[k];
            fftw_execute_dft(slicer->plan, slicer->slice, slicer->envelope);
            for (size_t k = 0; k < frames; k++)
                out[(block * fresh + k) * stride + lane] =
                    sqrtf((float)ql_norm(slicer->envelope[t->guard + k]));
        }
    }
}

#include "core/model/capture.h"

#include "core/math/grid.h"
#include "core/math/resample.h"
#include "core/math/si.h"

/* Enough for the 108 MHz of CISPR 25. */
#define HIGHEST_RESAMPLED_HZ 300e6
#define HIGHEST_VOLT 1e9
enum {
    LEAST_SAMPLES = 4,
    MOST_RESAMPLED = QL_MAX_SAMPLES / 4
};

const QlParam ql_sample_rate_param = {"sample_rate", N_("Sample rate"), "Hz", 1e3, 1e10};

static void clear_waveform(void *data)
{
    QlWaveform *waveform = data;
    for (guint i = 0; i < waveform->channels->len; i++) {
        g_free(ql_waveform_channel(waveform, i)->name);
        g_free(ql_waveform_channel(waveform, i)->values);
    }
    g_array_unref(waveform->channels);
    g_ptr_array_unref(waveform->notes);
    g_free(waveform->time_s);
}

QL_DEFINE_SHARED(QlWaveform, ql_waveform, clear_waveform)

QlWaveform *ql_waveform_new(size_t count)
{
    QlWaveform *waveform = g_atomic_rc_box_new(QlWaveform);
    *waveform = (QlWaveform){count, .channels = g_array_new(FALSE, FALSE, sizeof(QlWaveChannel)),
                             .notes = ql_notes_new()};
    return waveform;
}

void ql_waveform_add_channel(QlWaveform *waveform, const char *name, const char *unit, double *values)
{
    QlWaveChannel channel = {
        *name ? g_strdup(name) : g_strdup_printf(_("Channel %u"), waveform->channels->len + 1), unit, values};
    g_array_append_val(waveform->channels, channel);
}

static void clear_capture(void *data)
{
    QlCapture *capture = data;
    g_free(capture->volts[0]);
    g_free(capture->volts[1]);
    g_ptr_array_unref(capture->notes);
}

QL_DEFINE_SHARED(QlCapture, ql_capture, clear_capture)

QlCapture *ql_capture_new(size_t count, double rate_hz, int channels)
{
    QlCapture *capture = g_atomic_rc_box_new(QlCapture);
    *capture = (QlCapture){count, rate_hz, 0, channels, .trusted_hz = 0.4 * rate_hz, .notes = ql_notes_new()};
    for (int i = 0; i < channels; i++)
        capture->volts[i] = g_new0(float, count);
    return capture;
}

/* A clipped signal piles up at one exact value, far more than in the range just inside it. `side` is 1 for the
 * top. */
static bool piles_up(const float *volts, size_t count, float side)
{
    float extreme = -INFINITY, next = -INFINITY, other = INFINITY;
    for (size_t i = 0; i < count; i++) {
        float v = side * volts[i];
        next = v > extreme ? extreme : v < extreme && v > next ? v : next;
        extreme = MAX(extreme, v);
        other = MIN(other, v);
    }
    size_t at_extreme = 0, inside = 0, between = 0, flat = 0;
    for (size_t i = 0; i < count; i++) {
        float v = side * volts[i];
        at_extreme += v == extreme;
        flat += v == extreme && i > 0 && volts[i - 1] == volts[i];
        inside += v < extreme && v >= next - (extreme - other) / 100;
        between += v < extreme && v > other;
    }
    /* A signal of two levels, or one that rests at zero, is flat by nature. */
    return extreme != 0 && flat >= 3 && between >= 8 && at_extreme > 3 * inside && at_extreme > count / 100000;
}

static bool check_channels(const QlWaveform *waveform, const QlCaptureOptions *options, const char *name,
                           GError **error)
{
    for (int side = 0; side < 2 && (side == 0 || options->channels[side]); side++) {
        int number = options->channels[side];
        if (number < 1 || (guint)number > waveform->channels->len)
            return ql_fail_at(error, name, 0, _("there is no channel %d; the file has %u"), number,
                              waveform->channels->len);
        const QlWaveChannel *channel = ql_waveform_channel(waveform, number - 1);
        if (g_strcmp0(channel->unit, "A") == 0 && options->scale == 1)
            return ql_fail_at(error, name, 0, _("“%s” is a current; give the scale in volts per ampere"),
                              channel->name);
        for (size_t i = 0; i < waveform->count; i++)
            if (!(fabs(channel->values[i] * options->scale) < HIGHEST_VOLT))
                return ql_fail_at(error, name, 0, _("“%s” has no usable value at %s"), channel->name,
                                  ql_si(ql_waveform_time(waveform, i), "s", 6).text);
    }
    if (options->channels[0] == options->channels[1])
        return ql_fail_at(error, name, 0, _("L and N need different channels"));
    return options->scale != 0 || ql_fail_at(error, name, 0, _("the scale is zero"));
}

/* The step that `share` of all steps stay under, from a sample of them. */
static double step_quantile_s(const QlWaveform *waveform, double share)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 1; i < waveform->count; i += 1 + waveform->count / 10007) {
        double step_s = waveform->time_s[i] - waveform->time_s[i - 1];
        if (step_s > 0)
            g_array_append_val(steps, step_s);
    }
    g_array_sort(steps, ql_compare_doubles);
    return steps->len ? g_array_index(steps, double, (guint)(steps->len * share)) : INFINITY;
}

/* An instrument's steps are all alike, so a longer one is a hole; filling it in would read as quiet time. */
static bool check_for_holes(const QlWaveform *waveform, double from_s, double to_s, const char *name,
                            GError **error)
{
    double step_s = step_quantile_s(waveform, 0.9);
    if (waveform->simulated || step_s > 1.5 * step_quantile_s(waveform, 0.05))
        return true;
    const double *time_s = waveform->time_s;
    for (size_t i = 1; i < waveform->count; i++)
        if (time_s[i] - time_s[i - 1] > 1.6 * step_s && time_s[i] > from_s && time_s[i - 1] < to_s)
            return ql_fail_at(error, name, 0,
                              _("samples are missing from %s to %s; choose a part without that hole"),
                              ql_si(time_s[i - 1], "s", 7).text, ql_si(time_s[i], "s", 7).text);
    return true;
}

/* Twice the rate of the simulator's finer steps, which hold the edges. */
static double resampling_rate_hz(const QlWaveform *waveform, double duration_s)
{
    double fine_s = fmin(step_quantile_s(waveform, 0.05), duration_s);
    return fmin(fmin(2 / fine_s, fmax(HIGHEST_RESAMPLED_HZ, 1024 / duration_s)), MOST_RESAMPLED / duration_s);
}

static QlCapture *resampled(const QlWaveform *waveform, const QlCaptureOptions *options, double from_s,
                            double to_s, int channels)
{
    double rate_hz =
        options->sample_rate_hz > 0 ? options->sample_rate_hz : resampling_rate_hz(waveform, to_s - from_s);
    size_t count = (size_t)CLAMP(round(rate_hz * (to_s - from_s)), LEAST_SAMPLES, MOST_RESAMPLED);
    QlCapture *capture = ql_capture_new(count, (double)count / (to_s - from_s), channels);
    capture->start_s = from_s;
    if (!waveform->simulated)
        capture->trusted_hz = fmin(capture->trusted_hz, 0.4 / step_quantile_s(waveform, 0.05));
    for (int side = 0; side < channels; side++)
        ql_resample(waveform->time_s, ql_waveform_channel(waveform, options->channels[side] - 1)->values,
                    waveform->count, from_s, to_s, options->periodic, capture->volts[side], count);
    return capture;
}

/* The end is left out, so that a whole number of periods does not hold its first sample twice. */
static QlCapture *cut_out(const QlWaveform *waveform, const QlCaptureOptions *options, double from_s,
                          double to_s, int channels)
{
    size_t first = (size_t)lround((from_s - waveform->start_s) * waveform->rate_hz);
    size_t end = MIN((size_t)lround((to_s - waveform->start_s) * waveform->rate_hz), waveform->count);
    if (end < first + LEAST_SAMPLES)
        return NULL;
    QlCapture *capture = ql_capture_new(end - first, waveform->rate_hz, channels);
    capture->start_s = from_s;
    for (int side = 0; side < channels; side++) {
        const double *values = ql_waveform_channel(waveform, options->channels[side] - 1)->values;
        for (size_t i = first; i < end; i++)
            capture->volts[side][i - first] = (float)values[i];
    }
    return capture;
}

QlCapture *ql_capture_from_waveform(const QlWaveform *waveform, const QlCaptureOptions *options,
                                    const char *name, GError **error)
{
    if (!check_channels(waveform, options, name, error))
        return NULL;

    /* A simulator writes both ends of its interval, an instrument the start of each step. */
    bool even = waveform->rate_hz > 0;
    double start_s = waveform->start_s,
           stop_s = even ? start_s + (double)(waveform->count - waveform->simulated) / waveform->rate_hz
                         : waveform->time_s[waveform->count - 1];
    double from_s = fmax(options->from_s, start_s), to_s = fmin(options->to_s, stop_s);
    int channels = options->channels[1] ? 2 : 1;
    if (!even && !check_for_holes(waveform, from_s, to_s, name, error))
        return NULL;
    QlCapture *capture =
        to_s > from_s ? (even ? cut_out : resampled)(waveform, options, from_s, to_s, channels) : NULL;
    if (!capture) {
        (void)ql_fail_at(error, name, 0, _("too little of the record (%s to %s) lies in the chosen part"),
                         ql_si(start_s, "s", 4).text, ql_si(stop_s, "s", 4).text);
        return NULL;
    }
    capture->periodic = options->periodic;
    capture->ends_early = waveform->ends_early && isnan(options->to_s);
    ql_notes_extend(capture->notes, waveform->notes);
    if (!even)
        ql_note(capture->notes, _("%s has uneven steps and is resampled at %s."), name,
                ql_si(capture->rate_hz, "S/s", 3).text);

    for (int side = 0; side < channels; side++) {
        const QlWaveChannel *channel = ql_waveform_channel(waveform, options->channels[side] - 1);
        float *volts = capture->volts[side];
        if (even && !waveform->simulated && !options->flat_tops &&
            (piles_up(volts, capture->count, 1) || piles_up(volts, capture->count, -1))) {
            capture->is_clipped = true;
            ql_note(capture->notes, _("“%s” in %s seems to be clipped, so its readings may be wrong."),
                    channel->name, name);
        }
        if (!channel->unit && !waveform->simulated && options->scale == 1)
            ql_note(capture->notes, _("%s does not state the unit of its values; they are read as volts."),
                    name);
        for (size_t i = 0; options->scale != 1 && i < capture->count; i++)
            volts[i] = (float)(volts[i] * options->scale);
    }
    return capture;
}

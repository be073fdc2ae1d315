#include "core/io/waveform/waveform.h"

#include "core/io/spice/raw.h"
#include "core/math/si.h"

#define SHORTEST_STEP_S 1e-15
#define LONGEST_TIME_S 1e9

bool ql_waveform_recognise(const QlFile *file)
{
    return ql_is_sound_file(file) ||
           (ql_is_spice_raw(file) ? !ql_spice_raw_is_sweep(file) : ql_table_looks_like_waveform(file));
}

static void keep_samples(QlWaveform *waveform, size_t first, size_t end)
{
    waveform->count = end - first;
    memmove(waveform->time_s, waveform->time_s + first, waveform->count * sizeof(double));
    for (guint i = 0; i < waveform->channels->len; i++)
        memmove(ql_waveform_channel(waveform, i)->values, ql_waveform_channel(waveform, i)->values + first,
                waveform->count * sizeof(double));
}

/* A stepped simulation starts over at its first time for each step. Keeps the wanted one. */
static bool choose_step(QlWaveform *waveform, const QlFile *file, int wanted, GError **error)
{
    double *time_s = waveform->time_s;
    size_t first = 0, end = waveform->count;
    int steps = 1;
    for (size_t i = 0; i < waveform->count; i++) {
        if (!(fabs(time_s[i]) < LONGEST_TIME_S))
            return ql_fail_at(error, file->path, 0, _("sample %zu has no usable time"), i + 1);
        if (i == 0 || time_s[i] >= time_s[i - 1])
            continue;
        if (time_s[i] - time_s[0] > 0.01 * (time_s[i - 1] - time_s[0]))
            return ql_fail_at(error, file->path, 0, _("the time goes backwards at sample %zu, from %s to %s"),
                              i + 1, ql_si(time_s[i - 1], "s", 6).text, ql_si(time_s[i], "s", 6).text);
        end = steps == wanted ? i : end;
        first = ++steps == wanted ? i : first;
    }
    if (wanted > steps)
        return ql_fail_at(error, file->path, 0, _("there is no step %d; the file has %d"), wanted, steps);
    if (steps > 1)
        ql_note(waveform->notes, _("%s holds %d steps of a simulation; step %d is used."), file->name, steps,
                wanted);

    waveform->steps = steps;
    keep_samples(waveform, first, end);
    return true;
}

/* The last printed digit of the largest time, judged from a sample of them. */
static double time_resolution_s(const QlWaveform *waveform)
{
    int digits = 1;
    for (size_t i = 0; i < waveform->count; i += 1 + waveform->count / 211)
        while (digits < 17 && fabs(ql_round_to_digits(waveform->time_s[i], digits) - waveform->time_s[i]) >
                                  1e-15 * fabs(waveform->time_s[i]))
            digits++;
    double largest_s = fmax(fabs(waveform->time_s[0]), fabs(waveform->time_s[waveform->count - 1]));
    return digits < 3 ? 0 : pow(10, floor(log10(largest_s)) - digits + 1);
}

/* An instrument's steps are even, however its times were rounded. */
static void find_rate(QlWaveform *waveform)
{
    const double *time_s = waveform->time_s;
    double step_s = (time_s[waveform->count - 1] - time_s[0]) / (double)(waveform->count - 1);
    double allowed_s = waveform->simulated ? 1e-4 * step_s : 0.2 * step_s + time_resolution_s(waveform);
    for (size_t i = 0; i < waveform->count; i++)
        if (fabs(time_s[i] - time_s[0] - (double)i * step_s) > allowed_s)
            return;
    waveform->rate_hz = ql_round_to_digits(1 / step_s, 12);
}

/* Where a record with holes has an even part that the user has chosen, only that part is kept. */
static void keep_even_part(QlWaveform *waveform, const QlCaptureOptions *options)
{
    size_t first = ql_lower_bound(waveform->time_s, waveform->count, fmax(options->from_s, -INFINITY)),
           end = ql_lower_bound(waveform->time_s, waveform->count, fmin(options->to_s, INFINITY));
    if (waveform->simulated || end < first + 2 || end - first == waveform->count)
        return;
    QlWaveform part = {end - first, waveform->time_s + first};
    find_rate(&part);
    if (part.rate_hz > 0 && isfinite(part.rate_hz)) {
        keep_samples(waveform, first, end);
        waveform->start_s = waveform->time_s[0];
        waveform->rate_hz = part.rate_hz;
        waveform->is_cut = true;
    }
}

static void reverse(double *values, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        double first = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = first;
    }
}

static void put_oldest_first(QlWaveform *waveform, const QlFile *file)
{
    for (size_t i = 1; i < waveform->count; i++)
        if (!(waveform->time_s[i] <= waveform->time_s[i - 1]))
            return;
    if (waveform->count < 3 || waveform->time_s[0] == waveform->time_s[waveform->count - 1])
        return;
    reverse(waveform->time_s, waveform->count);
    for (guint i = 0; i < waveform->channels->len; i++)
        reverse(ql_waveform_channel(waveform, i)->values, waveform->count);
    ql_note(waveform->notes, _("The time in %s runs backwards; the record is read from its end."), file->name);
}

static bool settle_times(QlWaveform *waveform, const QlFile *file, const QlCaptureOptions *options,
                         GError **error)
{
    if (waveform->time_s)
        put_oldest_first(waveform, file);
    if (waveform->time_s && !choose_step(waveform, file, options->step, error))
        return false;
    if (waveform->count < 2 || waveform->channels->len == 0)
        return ql_fail_at(error, file->path, 0,
                          _("a waveform needs two samples at least, and a channel besides the time"));

    double step_s = (ql_waveform_time(waveform, waveform->count - 1) - ql_waveform_time(waveform, 0)) /
                    (double)(waveform->count - 1);
    if (!(step_s >= SHORTEST_STEP_S && step_s * (double)waveform->count < LONGEST_TIME_S))
        return ql_fail_at(error, file->path, 0, _("%s is not a possible time between samples"),
                          ql_si(step_s, "s", 4).text);
    if (waveform->time_s) {
        waveform->start_s = waveform->time_s[0];
        find_rate(waveform);
        if (waveform->rate_hz == 0)
            keep_even_part(waveform, options);
    }
    if (options->sample_rate_hz > 0 && waveform->rate_hz > 0 &&
        fabs(options->sample_rate_hz / waveform->rate_hz - 1) > 1e-3)
        ql_note(waveform->notes, _("%s states its own sample rate, %s; that one is used."), file->name,
                ql_si(waveform->rate_hz, "S/s", 4).text);
    return true;
}

QlWaveform *ql_waveform_read(const QlFile *file, const QlTableOptions *table, const QlCaptureOptions *options,
                             GError **error)
{
    g_autoptr(QlWaveform) waveform = ql_is_sound_file(file) ? ql_sound_file_read(file, error)
                                     : ql_is_spice_raw(file)
                                         ? ql_spice_raw_read(file, error)
                                         : ql_waveform_table_read(file, table, options->sample_rate_hz, error);
    return waveform && settle_times(waveform, file, options, error) ? g_steal_pointer(&waveform) : NULL;
}

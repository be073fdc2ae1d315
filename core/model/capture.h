/* Voltages against time. */
#pragma once

#include "core/model/param.h"

#define QL_MAX_SAMPLES 64000000

typedef struct {
    char *name;
    const char *unit; /* "V" or "A"; NULL if the file does not say */
    double *values;
} QlWaveChannel;

/* As a file holds it. */
typedef struct {
    size_t count;
    double *time_s; /* never falling; NULL if the file has only a rate */
    double start_s;
    double rate_hz; /* 0 for uneven steps */
    bool simulated;
    bool is_cut;      /* to the chosen part, because the whole has holes */
    bool ends_early;  /* its header promises more samples */
    int steps;        /* of a stepped simulation, of which this is one */
    GArray *channels; /* QlWaveChannel */
    GPtrArray *notes;
} QlWaveform;

QL_DECLARE_SHARED(QlWaveform, ql_waveform)

QlWaveform *ql_waveform_new(size_t count);
/* Takes `values`. */
void ql_waveform_add_channel(QlWaveform *waveform, const char *name, const char *unit, double *values);
#define ql_waveform_channel(waveform, index) (&g_array_index((waveform)->channels, QlWaveChannel, index))

static inline double ql_waveform_time(const QlWaveform *waveform, size_t sample)
{
    return waveform->time_s ? waveform->time_s[sample] : waveform->start_s + (double)sample / waveform->rate_hz;
}

/* Which part of a waveform counts, and how. */
typedef struct {
    int channels[2];       /* of L and N, from 1; the second is 0 if only one line was captured */
    double scale;          /* volts at the terminal per unit in the file */
    double from_s, to_s;   /* NAN for the record's own ends */
    double sample_rate_hz; /* for a file without times, or to resample at; else 0 */
    int step;              /* of a stepped simulation, from 1 */
    bool periodic;         /* the part is a whole number of periods */
    bool flat_tops;        /* they are the signal's own, not clipping */
} QlCaptureOptions;

extern const QlParam ql_sample_rate_param;

#define QL_DEFAULT_CAPTURE_OPTIONS ((QlCaptureOptions){{1, 0}, 1, NAN, NAN, 0, 1})

/* Evenly sampled volts at the L and N terminals. */
typedef struct {
    size_t count;
    double rate_hz, start_s;
    int channels;
    float *volts[2];
    bool periodic;
    bool is_clipped, ends_early;
    double trusted_hz; /* above this, the sampling may have let the level fall */
    GPtrArray *notes;
} QlCapture;

QL_DECLARE_SHARED(QlCapture, ql_capture)

/* Zeroed. */
QlCapture *ql_capture_new(size_t count, double rate_hz, int channels);
/* `name` is for messages. */
QlCapture *ql_capture_from_waveform(const QlWaveform *waveform, const QlCaptureOptions *options,
                                    const char *name, GError **error);

static inline double ql_capture_duration_s(const QlCapture *capture)
{
    return (double)capture->count / capture->rate_hz;
}

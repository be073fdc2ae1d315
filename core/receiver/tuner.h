/*
 * The receiver's IF filter, for any tuned frequency. The record is transformed once, in overlapping blocks. The
 * envelope at a frequency is then the inverse transform of a narrow, Gaussian-weighted slice of each block. So
 * the work and the memory grow with the record alone, and a filter is applied by multiplying the blocks.
 */
#pragma once

#include "core/math/fft.h"
#include "core/model/capture.h"
#include "core/receiver/band.h"

/* How a record is cut into blocks, for one band. */
typedef struct {
    const QlBand *band;
    size_t block_samples, blocks;
    size_t slice;      /* bins per slice, which is also frames per block */
    size_t guard;      /* frames at each end of a block that feel its edges */
    size_t decimation; /* samples per frame; 0 if one block is the whole period */
    size_t frames;     /* of the whole envelope */
    double frame_s, first_frame_s, bin_hz;
    bool wraps;         /* the record is taken as periodic */
    bool is_too_short;  /* for the bandwidth; it wraps whether or not it is periodic */
    bool event_at_edge; /* its largest part would have been lost at an end, so it wraps too */
} QlTuning;

QlTuning ql_tuning(const QlCapture *capture, const QlBand *band);

/* The blocks of one signal. */
typedef struct {
    QlTuning tuning;
    gint64 first_bin; /* may be negative; such bins are zero */
    size_t bins;
    float complex *spectra; /* `bins` per block, scaled to RMS µV */
} QlTuner;

QL_DECLARE_SHARED(QlTuner, ql_tuner)

/* Keeps what tuning within `span` needs. NULL if cancelled. */
QlTuner *ql_tuner_new(const QlCapture *capture, int channel, QlTuning tuning, QlSpan span,
                      QlProgress *progress);

/* The frequencies that the tuner holds, beyond those that it can be tuned to. */
QlSpan ql_tuner_reach(const QlTuner *tuner);

/* first a + second b, with weights given on an even grid (or one constant each, without a grid). */
QlTuner *ql_tuner_mix(const QlTuner *a, const QlTuner *b, const QlGrid *grid, const QlComplex *first,
                      const QlComplex *second);

/* The mean of b conj(a) as the IF filter sees it; its angle is how far b leads a. */
QlComplex ql_tuner_correlate(const QlTuner *a, const QlTuner *b, double hz);

/* A thread's buffers for taking envelopes. */
typedef struct QlSlicer QlSlicer;

QlSlicer *ql_slicer_new(const QlTuner *tuner);
void ql_slicer_free(QlSlicer *slicer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSlicer, ql_slicer_free)

/* Writes the envelopes in RMS µV, side by side: a row of `stride` values for each frame, of which `count` are
 * set. */
void ql_slicer_envelopes(QlSlicer *slicer, const double *hz, size_t count, float *out, size_t stride);

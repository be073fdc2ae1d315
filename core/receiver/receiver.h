/* A CISPR 16-1-1 receiver that reads a capture. */
#pragma once

#include "core/model/scan.h"
#include "core/receiver/tuner.h"

/* The frequencies of a grid that one band reads. */
typedef struct {
    const QlBand *band;
    size_t first, count;
} QlStretch;

/* Steps of a quarter bandwidth over `band`, or over every band that the record is long enough for, up to
 * `highest_hz`. NULL if the rate is too low for any. */
QlGrid *ql_receiver_grid(const QlCapture *capture, const QlBand *band, double highest_hz);

/* Splits the frequencies below half the sample rate by band, or gives them all to `forced`. Returns the number
 * of stretches. */
int ql_receiver_stretches(const QlCapture *capture, const QlGrid *grid, const QlBand *forced,
                          QlStretch stretches[QL_BAND_COUNT]);

/* Where a sweep reports its progress. */
typedef struct {
    QlProgress *progress;
    double from, to;
} QlShare;

QlShare ql_share_part(QlShare share, size_t index, size_t count);

/* Writes the three readings in dBµV for each frequency. False if cancelled. */
bool ql_receiver_sweep(const QlTuner *tuner, const double *hz, size_t count,
                       double *const dbuv[QL_DETECTOR_COUNT], QlShare share);

/*
 * Adds three traces for a single channel, which has no line yet, or twelve for L, N, CM and DM, with notes and
 * doubts on the record. The modes carry the phase between them. False, with an error, if cancelled or if the
 * sample rate is too low.
 */
bool ql_receive(const QlCapture *capture, const QlGrid *grid, const QlBand *forced, QlScan *scan,
                QlProgress *progress, GError **error);

/* The tuner for L, N, CM or DM, from those of the channels (of which the second may be NULL). */
QlTuner *ql_tuner_for_line(QlTuner *const channels[2], QlLine line);

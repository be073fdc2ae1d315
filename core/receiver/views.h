/* Other looks at a capture: the plain spectrum, the spectrogram and zero span. */
#pragma once

#include "core/receiver/receiver.h"

typedef enum {
    QL_WINDOW_HANN,
    QL_WINDOW_FLAT_TOP,
    QL_WINDOW_BLACKMAN_HARRIS,
    QL_WINDOW_HAMMING,
    QL_WINDOW_RECTANGULAR,
    QL_WINDOW_COUNT,
} QlWindowShape;

extern const char *const ql_window_shape_keys[];
const char *ql_window_shape_name(QlWindowShape shape);

/* One transform of the record, scaled so that a tone on a bin reads its RMS. A longer record is cut to
 * `QL_MAX_POINTS` bins. */
QlTrace *ql_plain_spectrum(const QlCapture *capture, QlLine line, QlWindowShape shape);

/* For the whole of a band, as far as the sample rate reaches. NULL if it reaches none of it, or if cancelled.
 */
QlTuner *ql_tune_line(const QlCapture *capture, QlLine line, const QlBand *band, QlProgress *progress);
QlSpan ql_band_within(const QlBand *band, const QlCapture *capture);

/*
 * A short-time transform with the receiver's Gaussian window, in dBµV: `rows` times from the first frame to the
 * last, each with `columns` frequencies spread logarithmically over `span`. A cell holds its highest value.
 */
double *ql_spectrogram(const QlTuner *tuner, QlSpan span, int columns, int rows, QlProgress *progress);

/* The envelope at one frequency in dBµV, one value per frame. */
double *ql_zero_span(const QlTuner *tuner, double hz);

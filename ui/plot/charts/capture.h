/* Figures of a waveform and of what the receiver makes of it. */
#pragma once

#include "core/receiver/views.h"
#include "ui/plot/drawing/figure.h"

/* The chosen channels of a file, with what lies outside the steady part shaded. */
QlFigure *ql_chart_waveform(const QlWaveform *waveform, const QlCaptureOptions *options);
QlFigure *ql_chart_capture(const QlCapture *capture);

/* One line of a capture, looked at in every way. The tuner and the image are NULL if the sample rate misses the
 * band. */
typedef struct {
    QlScan *scan;
    QlLine line;
    QlSpan span;
    QlTrace *spectrum;
    QlTuner *tuner;
    double *image;
    QlRange image_dbuv;
} QlCaptureView;

QL_DECLARE_SHARED(QlCaptureView, ql_capture_view)

QlCaptureView *ql_capture_view_new(const QlScan *scan, QlLine line, const QlBand *band, QlWindowShape shape,
                                   QlProgress *progress);

QlFigure *ql_chart_capture_spectrum(const QlCaptureView *view);
QlFigure *ql_chart_spectrogram(const QlCaptureView *view);
QlFigure *ql_chart_zero_span(const QlCaptureView *view, double hz);

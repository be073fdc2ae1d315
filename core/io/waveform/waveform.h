/* Captures from oscilloscopes, simulators and sound files. */
#pragma once

#include "core/model/scan.h"

/* From the start of the file: a WAV or raw file, a table against time, or a bare column. */
bool ql_waveform_recognise(const QlFile *file);

/* Of `options`, the sample rate and the step count here. */
QlWaveform *ql_waveform_read(const QlFile *file, const QlTableOptions *table, const QlCaptureOptions *options,
                             GError **error);

/* The readers behind ql_waveform_read(). They leave `rate_hz` at 0 where they give times. */
bool ql_is_sound_file(const QlFile *file);
QlWaveform *ql_sound_file_read(const QlFile *file, GError **error);
QlWaveform *ql_waveform_table_read(const QlFile *file, const QlTableOptions *table, double sample_rate_hz,
                                   GError **error);
bool ql_table_looks_like_waveform(const QlFile *file);

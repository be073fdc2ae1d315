/* The .raw files of LTspice, ngspice and Xyce. */
#pragma once

#include "core/model/capture.h"
#include "core/model/file.h"

bool ql_is_spice_raw(const QlFile *file);
/* Whether it holds an AC analysis or an FFT, and no transient. */
bool ql_spice_raw_is_sweep(const QlFile *file);

/* The first transient as a new waveform, whose `rate_hz` is 0. NULL with an error. */
QlWaveform *ql_spice_raw_read(const QlFile *file, GError **error);
/* The first sweep as a new text, in the form that LTspice exports. NULL with an error. */
GString *ql_spice_raw_sweep_text(const QlFile *file, GError **error);

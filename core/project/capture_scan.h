#pragma once

#include "core/io/waveform/waveform.h"

/* A new scan: the waveform as the receiver reads it, over all bands that it covers. NULL with an error. */
QlScan *ql_scan_from_waveform(const QlWaveform *waveform, const QlScanRecipe *recipe, QlProgress *progress,
                              GError **error);

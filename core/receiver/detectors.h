/* Peak, quasi-peak and CISPR-average of envelopes that repeat for ever, several side by side. */
#pragma once

#include "core/model/trace.h"
#include "core/receiver/band.h"

#define QL_DETECTOR_LANES 32

/* `envelopes` has `frames` rows of QL_DETECTOR_LANES values. A steady envelope reads its own value on all
 * three. */
void ql_detect(const QlBand *band, const float *envelopes, size_t frames, double frame_s,
               double readings[QL_DETECTOR_COUNT][QL_DETECTOR_LANES]);

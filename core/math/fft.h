/* FFTW plans that any thread may make, run on its own buffers, and free. */
#pragma once

#include "core/math/phasor.h"

#include <fftw3.h>

/* From `size` reals to size/2 + 1 phasors, in place in a buffer from ql_fft_buffer(size / 2 + 1). */
fftw_plan ql_fft_plan_real(size_t size);
/* The inverse complex transform, unscaled, from one buffer into another. */
fftw_plan ql_fft_plan_inverse(size_t size);
void ql_fft_plan_free(fftw_plan plan);

/* Freed with fftw_free(). */
QlComplex *ql_fft_buffer(size_t count);

/* The largest number up to `most` whose only prime factors are 2, 3 and 5; at least 1. */
size_t ql_fft_smooth_size(size_t most);

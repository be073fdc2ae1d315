#include "core/math/fft.h"

/* FFTW's planner is not thread-safe. */
static GMutex planner;

QlComplex *ql_fft_buffer(size_t count)
{
    QlComplex *buffer = fftw_alloc_complex(count);
    if (!buffer)
        g_error("out of memory");
    return buffer;
}

/* FFTW_ESTIMATE does not touch the buffers, so these cost no memory. */
fftw_plan ql_fft_plan_real(size_t size)
{
    QlComplex *buffer = ql_fft_buffer(size / 2 + 1);
    g_mutex_lock(&planner);
    fftw_plan plan = fftw_plan_dft_r2c_1d((int)size, (double *)buffer, buffer, FFTW_ESTIMATE);
    g_mutex_unlock(&planner);
    fftw_free(buffer);
    return plan;
}

fftw_plan ql_fft_plan_inverse(size_t size)
{
    QlComplex *in = ql_fft_buffer(size), *out = ql_fft_buffer(size);
    g_mutex_lock(&planner);
    fftw_plan plan = fftw_plan_dft_1d((int)size, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
    g_mutex_unlock(&planner);
    fftw_free(in);
    fftw_free(out);
    return plan;
}

void ql_fft_plan_free(fftw_plan plan)
{
    g_mutex_lock(&planner);
    fftw_destroy_plan(plan);
    g_mutex_unlock(&planner);
}

size_t ql_fft_smooth_size(size_t most)
{
    size_t best = 1;
    for (size_t fives = 1; fives <= most; fives *= 5) {
        for (size_t size = fives; size <= most; size *= 3) {
            size_t doubled = size;
            while (2 * doubled <= most)
                doubled *= 2;
            best = MAX(best, doubled);
        }
    }
    return best;
}

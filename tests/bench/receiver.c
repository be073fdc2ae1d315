#include "core/receiver/receiver.h"
#include "core/io/waveform/waveform.h"
#include "core/parallel.h"
#include "tests/bench/bench.h"

#include <sys/resource.h>

#define RATE_HZ 60e6

static QlCapture *noise(double duration_s)
{
    QlCapture *capture = ql_capture_new((size_t)(duration_s * RATE_HZ), RATE_HZ, 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < capture->count; i++)
        capture->volts[0][i] = (float)g_rand_double_range(random, -1, 1);
    return capture;
}

static void receive(void *capture)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("noise", "");
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_autoptr(QlScan) scan = ql_scan_new(recipe);
    g_autoptr(QlGrid) grid = ql_receiver_grid(capture, &ql_bands[QL_BAND_B], INFINITY);
    g_assert_true(ql_receive(capture, grid, &ql_bands[QL_BAND_B], scan, NULL, NULL));
}

/* One transform per frame, as long as it takes to give bins a quarter bandwidth apart. */
static size_t frame_samples(void)
{
    return ql_fft_smooth_size((size_t)(4 * RATE_HZ / ql_bands[QL_BAND_B].bandwidth_hz));
}

static void *new_frame(void *plan)
{
    return ql_fft_buffer(frame_samples() / 2 + 1);
}

static void transform_frame(size_t item, void *frame, void *plan)
{
    memset(frame, 0, frame_samples() * sizeof(double));
    fftw_execute_dft_r2c(plan, frame, frame);
}

static void transform_frames(void *capture)
{
    fftw_plan plan = ql_fft_plan_real(frame_samples());
    ql_parallel_run((QlParallelWork){ql_tuning(capture, &ql_bands[QL_BAND_B]).frames, transform_frame,
                                     new_frame, fftw_free, plan});
    ql_fft_plan_free(plan);
}

static double peak_memory_mb(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

void bench_receiver(void)
{
    g_autoptr(QlCapture) capture = noise(50e-3);
    double ms = median_ms(receive, capture, 5);
    report_at_most("50 ms at 60 MS/s, band B, three detectors", ms, "ms", 1000);
    report_at_most("peak memory of the process so far", peak_memory_mb(), "MB", 300);
    report("ratio to the bare FFTs of the same frames", ms / median_ms(transform_frames, capture, 3), "times");
    g_autoptr(QlCapture) longer = noise(500e-3);
    report_at_most("cost of ten times the record", median_ms(receive, longer, 1) / ms, "times", 10);
}

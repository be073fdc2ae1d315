#include "tests/bench/bench.h"

static void load(void *path)
{
    ql_project_unref(load_project(path));
}

static QlText noisy_level(double hz)
{
    return ql_fixed(50 + 20 * sin(hz), 6);
}

static double load_ms(size_t points)
{
    g_autofree char *text = scan_text("Frequency (Hz),Peak (dBuV)", (QlSpan){150e3, 30e6}, points, noisy_level);
    scratch_write("large.csv", text);
    return median_ms(
        load,
        (void *)write_project("large.quietline",
                              "'device': {'type': 'measured', 'emissions': {'file': 'large.csv'}}, " LISN_JSON),
        5);
}

void bench_reader(void)
{
    report("a project with a scan of 100,000 points", load_ms(100000), "ms");
    report_at_most("a project with a scan of 1,000,000 points", load_ms(1000000), "ms", 1000);
}

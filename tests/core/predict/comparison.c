#include "tests/support/support.h"

/* Harmonics of 200 kHz up to 1 MHz, on a floor of 20 dBµV. */
static void write_comb(const char *name, const double peaks_dbuv[5], int shift_khz)
{
    g_autoptr(GString) text = g_string_new("Frequency (kHz),Peak (dBuV)\n");
    for (int khz = 150; khz <= 1100; khz += 2)
        g_string_append_printf(text, "%d,%g\n", khz,
                               (khz - shift_khz) % 200 == 0 ? peaks_dbuv[(khz - shift_khz) / 200 - 1] : 20);
    scratch_write(name, text->str);
}

static void assert_errors(const char *measured, guint peaks, double mean_db, double rms_db, double worst_db,
                          double worst_hz)
{
    g_autoptr(QlProject) project = project_of(
        "'device': {'type': 'measured', 'emissions': {'file': 'device.csv'}}, " LISN_JSON ", 'measured': %s",
        measured);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlAnalysis) analysis = ql_analyse(solver, project, 0, NULL);
    g_assert_cmpuint(analysis->comparisons->len, ==, 1);

    const QlComparison *comparison = analysis->comparisons->pdata[0];
    g_assert_cmpuint(comparison->peaks->len, ==, peaks);
    g_assert_cmpfloat_with_epsilon(comparison->mean_db, mean_db, 1e-6);
    g_assert_cmpfloat_with_epsilon(comparison->rms_db, rms_db, 1e-6);
    g_assert_cmpfloat_with_epsilon(comparison->worst_db, worst_db, 1e-6);
    g_assert_cmpfloat(comparison->worst_hz, ==, worst_hz);
}

static void test_errors_at_the_peaks(void)
{
    write_comb("device.csv", (double[]){70, 65, 60, 55, 50}, 0);
    write_comb("result.csv", (double[]){69, 67, 57, 55, 42}, 0);
    write_comb("drifted.csv", (double[]){69, 67, 57, 55, 42}, 4);
    scratch_write("floor.csv", "Frequency (kHz),dBuV\n150,20\n280,20\n500,20\n800,20\n900,40\n1100,40\n");

    /* The errors are 1, -2, 3, 0 and 8 dB. */
    assert_errors("{'file': 'result.csv'}", 5, 2, sqrt(78.0 / 5), 8, 1e6);
    assert_errors("{'file': 'drifted.csv'}", 5, 2, sqrt(78.0 / 5), 8, 1.004e6);
    assert_errors("[{'file': 'result.csv'}, {'file': 'floor.csv', 'noise_floor': true}]", 4, 0.5,
                  sqrt(14.0 / 4), 3, 600e3);
}

static void test_each_detector_meets_its_own(void)
{
    scratch_write("device.csv",
                  "frequency_hz,peak_dbuv,avg_dbuv\n1000000,70,50\n1100000,70,50\n1200000,70,50\n");
    scratch_write("result.csv", "frequency_hz,avg_dbuv\n1000000,46\n1100000,49\n1200000,49\n");
    scratch_write("qp.csv", "frequency_hz,qp_dbuv\n1000000,63\n1100000,69\n");
    assert_errors("{'file': 'result.csv', 'traces': [{'column': 1}]}", 3, 2, sqrt(6), 4, 1e6);
    assert_errors("{'file': 'qp.csv'}", 2, 4, 5, 7, 1e6);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/comparison/errors-at-the-peaks", test_errors_at_the_peaks);
    g_test_add_func("/comparison/each-detector-meets-its-own", test_each_detector_meets_its_own);
    return test_end();
}

#include "core/io/waveform/waveform.h"
#include "core/math/resample.h"
#include "core/receiver/views.h"
#include "tests/support/spice.h"

typedef struct {
    double dbuv[QL_DETECTOR_COUNT];
} Reading;

static QlScan *receive(const QlCapture *capture, const QlGrid *grid, const QlBand *band)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("capture.csv", "");
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    QlScan *scan = ql_scan_new(recipe);
    g_assert_true(ql_receive(capture, grid, band, scan, NULL, NULL));
    return scan;
}

static Reading read_at(const QlCapture *capture, const QlBand *band, double hz)
{
    g_autoptr(QlGrid) grid = ql_grid_new(&hz, 1);
    g_autoptr(QlScan) scan = receive(capture, grid, band);
    Reading reading;
    for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        reading.dbuv[detector] = ((const QlTrace *)scan->traces->pdata[detector])->dbuv[0];
    return reading;
}

static QlCapture *sine(double rate_hz, size_t count, double hz, double rms_volt)
{
    QlCapture *capture = ql_capture_new(count, rate_hz, 1);
    for (size_t i = 0; i < count; i++)
        capture->volts[0][i] = (float)(G_SQRT2 * rms_volt * sin(QL_TAU * hz * (double)i / rate_hz + 0.3));
    return capture;
}

/* A pulse rate of 0 is one pulse in a record that is long enough for the detectors to fall back. */
static double pulse_reading(const QlBand *band, double area_volt_s, double pulse_hz)
{
    double rate_hz = 10 * band->bandwidth_hz;
    size_t count = (size_t)lround(rate_hz / (pulse_hz > 0 ? pulse_hz : 0.25));
    g_autoptr(QlCapture) capture = ql_capture_new(count, rate_hz, 1);
    capture->volts[0][count / 8] = (float)(area_volt_s * rate_hz);
    capture->periodic = pulse_hz > 0;
    return read_at(capture, band, rate_hz / 4).dbuv[QL_DETECTOR_QP];
}

static void test_pulse_table(void)
{
    /* The area, the reference rate, then rate, dB and tolerance. */
    static const struct {
        double area_volt_s, reference_hz, rows[7][3];
    } tables[] = {
        {6.75e-6,
         25,
         {{100, 4, 1}, {60, 3, 1}, {10, -4, 1}, {5, -7.5, 1.5}, {2, -13, 2}, {1, -17, 2}, {0, -19, 2}}},
        {0.158e-6,
         100,
         {{1000, 4.5, 1}, {20, -6.5, 1}, {10, -10, 1.5}, {2, -20.5, 2}, {1, -22.5, 2}, {0, -23.5, 2}}},
        {0.022e-6, 100, {{1000, 8, 1}, {20, -9, 1}, {10, -14, 1.5}, {2, -26, 2}, {1, -28.5, 2}, {0, -31.5, 2}}},
    };
    for (int i = 0; i < QL_BAND_COUNT; i++) {
        double reference = pulse_reading(&ql_bands[i], tables[i].area_volt_s, tables[i].reference_hz);
        g_assert_cmpfloat_with_epsilon(reference, 60, 1.5);
        for (size_t k = 0; k < 7 && tables[i].rows[k][2] > 0; k++) {
            const double *row = tables[i].rows[k];
            g_assert_cmpfloat_with_epsilon(
                pulse_reading(&ql_bands[i], tables[i].area_volt_s, row[0]) - reference, row[1], row[2]);
        }
    }
}

static void test_sine_reads_its_rms(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (int i = 0; i < 4 * QL_BAND_COUNT; i++) {
        const QlBand *band = &ql_bands[i % QL_BAND_COUNT];
        double hz = band->span.start_hz * g_rand_double_range(random, 1.2, 2),
               rate_hz = 5 * band->span.start_hz;
        g_autoptr(QlCapture) capture = sine(
            rate_hz, (size_t)(rate_hz / band->bandwidth_hz * g_rand_double_range(random, 20, 300)), hz, 1e-3);
        g_autoptr(QlGrid) grid = ql_receiver_grid(capture, band, INFINITY);
        g_autoptr(QlScan) sweep = receive(capture, grid, band);
        Reading tuned = read_at(capture, band, hz);

        for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
            const QlTrace *trace = sweep->traces->pdata[detector];
            double highest = -INFINITY;
            for (size_t k = 0; k < trace->count; k++)
                highest = fmax(highest, trace->dbuv[k]);
            g_assert_cmpfloat_with_epsilon(tuned.dbuv[detector], 60, 0.1);
            g_assert_cmpfloat_with_epsilon(highest, 60, 0.1);
        }
        g_assert_cmpfloat_with_epsilon(read_at(capture, band, hz + band->bandwidth_hz / 2).dbuv[0],
                                       60 - QL_DB_OF_TWO, 0.15);
    }
}

static void test_average_of_a_keyed_carrier(void)
{
    g_autoptr(QlCapture) capture = sine(100e3, 160000, 25e3, 1e-3);
    memset(capture->volts[0] + 16000, 0, 144000 * sizeof(float));
    capture->periodic = true;
    g_assert_cmpfloat_with_epsilon(read_at(capture, &ql_bands[QL_BAND_B], 25e3).dbuv[QL_DETECTOR_AVG], 51, 0.1);
}

static void test_short_record_is_flagged_and_not_silent(void)
{
    g_autoptr(QlCapture) capture = sine(10e6, 200, 1.02e6, 1e-3);
    g_autoptr(QlGrid) grid = ql_grid_new(&(double){1.02e6}, 1);
    g_autoptr(QlScan) scan = receive(capture, grid, NULL);
    assert_notes_contain(scan->doubts, "too short");
    /* The scallop loss of a rectangular window. */
    g_assert_cmpfloat(((const QlTrace *)scan->traces->pdata[0])->dbuv[0], >, 60 - 3.93);
}

static void test_windows_correct_their_gain(void)
{
    g_autoptr(QlCapture) capture = sine(1e6, 1000, 100e3, 1e-3);
    for (QlWindowShape shape = 0; shape < QL_WINDOW_COUNT; shape++) {
        g_autoptr(QlTrace) spectrum = ql_plain_spectrum(capture, QL_LINE_L, shape);
        g_assert_cmpfloat_with_epsilon(spectrum->dbuv[ql_nearest_index(spectrum->hz, spectrum->count, 100e3)],
                                       60, 0.01);
    }
}

static void test_resampling_does_not_alias(void)
{
    enum {
        POINTS = 200000,
        SAMPLES = 1000
    };
    g_autofree double *time_s = g_new(double, POINTS), *values = g_new(double, POINTS);
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (size_t i = 0; i < POINTS; i++) {
        time_s[i] =
            1e-3 * ((double)i + (i % (POINTS - 1) ? g_rand_double_range(random, -0.4, 0.4) : 0)) / (POINTS - 1);
        values[i] = G_SQRT2 * (sin(QL_TAU * 100e3 * time_s[i]) + sin(QL_TAU * 1.2e6 * time_s[i]));
    }
    g_autoptr(QlCapture) capture = ql_capture_new(SAMPLES, 1e6, 1);
    ql_resample(time_s, values, POINTS, 0, 1e-3, true, capture->volts[0], SAMPLES);
    capture->periodic = true;
    g_assert_cmpfloat_with_epsilon(read_at(capture, &ql_bands[QL_BAND_B], 100e3).dbuv[0], 120, 0.05);
    g_assert_cmpfloat(read_at(capture, &ql_bands[QL_BAND_B], 200e3).dbuv[0], <, 120 - 70);
}

static void test_cancel(void)
{
    g_autoptr(QlCapture) capture = sine(10e6, 20000, 1e6, 1e-3);
    g_assert_null(ql_tune_line(capture, QL_LINE_L, &ql_bands[QL_BAND_B], &(QlProgress){.cancelled = TRUE}));
}

static void test_prediction_matches_filtered_transient(void)
{
    spice_transient("bare.raw", WIRES_CIRCUIT, 1, 0);
    spice_transient("filtered.raw", DAMPED_FILTER_CIRCUIT, 1, 0);
    const char *capture = "'capture': {'channels': [1, 2], 'periodic': true}";
    g_autoptr(QlProject) project = project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                                              "}, 'emissions': {'file': 'bare.raw', %s}}, " DAMPED_FILTER_JSON
                                              ", " LISN_JSON ", 'measured': {'file': 'filtered.raw', %s}",
                                              capture, capture);
    g_autoptr(QlGrid) harmonics = ql_grid_new_sweep((QlSpan){200e3, 8e6}, 40, false);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) predicted = ql_predict_exactly(solver, project, harmonics, QL_METHOD_FULL, NULL);
    g_autoptr(QlScan) read =
        receive(((const QlScan *)project->device->survey->scans->pdata[1])->capture, harmonics, NULL);

    g_assert_cmpuint(read->traces->len, ==, 12);
    for (guint k = 0; k < read->traces->len; k++) {
        const QlTrace *trace = read->traces->pdata[k];
        size_t compared = 0;
        /* Below 1 µV, 126 dB under the sources, the simulation holds no signal. */
        for (size_t i = 0; i < harmonics->count; i++) {
            if (trace->dbuv[i] < 0)
                continue;
            g_assert_cmpfloat_with_epsilon(predicted->levels[trace->detector].upper_dbuv[trace->line][i],
                                           trace->dbuv[i], 0.5);
            compared++;
        }
        g_assert_cmpuint(compared, >=, 35);
    }
}

static void test_bursts_part_the_detectors(void)
{
    g_autoptr(QlProject) project = load_project(EXAMPLE_DIR "/bursts.quietline");
    g_autoptr(QlGrid) grid = ql_grid_new(&(double){201e3}, 1);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) exact = ql_predict_exactly(solver, project, grid, QL_METHOD_FULL, NULL);
    double dbuv[QL_DETECTOR_COUNT];
    for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        dbuv[detector] = exact->levels[detector].upper_dbuv[QL_LINE_DM][0];
    g_assert_cmpfloat(dbuv[QL_DETECTOR_PEAK], >, dbuv[QL_DETECTOR_QP] + 0.3);
    g_assert_cmpfloat(dbuv[QL_DETECTOR_QP], >, dbuv[QL_DETECTOR_AVG] + 8);
}

static char *table_of_sine(const char *header, double clip_volt, double rate_hz)
{
    GString *text = g_string_new(header);
    for (int i = 0; i < 4000; i++)
        g_string_append_printf(text, "%s,%s\n", ql_general(i / rate_hz, 12).text,
                               ql_general(CLAMP(sin(i * 0.1571), -clip_volt, clip_volt), 6).text);
    return g_string_free(text, FALSE);
}

static void test_command_flags_clipping_and_rate(void)
{
    g_autofree char *clean = table_of_sine("Time (s),CH1 (V)\n", 2, 8e6),
                    *clipped = table_of_sine("Time (s),CH1 (V)\n", 0.8, 8e6);
    g_auto(Run) good = run_cli("receive", scratch_write("clean.csv", clean), "--at", "200k", "--csv");
    g_auto(Run) bad = run_cli("receive", scratch_write("clipped.csv", clipped), "--csv");
    g_assert_cmpfloat_with_epsilon(csv_cell(good.out, "qp_dbuv", 0), ql_dbuv(1 / G_SQRT2), 0.1);
    g_assert_null(strstr(good.err, "clipped"));
    assert_contains(bad.err, "seems to be clipped");
    assert_contains(bad.err, "too low for anything above 4 MHz");

    g_auto(Run) bare = run_cli("read", scratch_write("bare.txt", "0.1\n0.2\n0.3\n0.2\n"));
    g_auto(Run) rated = run_cli("read", scratch_path("bare.txt"), "--sample-rate", "1k", "--csv");
    g_assert_cmpint(bare.status, ==, 2);
    assert_contains(bare.err, "--sample-rate");
    g_assert_cmpfloat(csv_cell(rated.out, "time_s", 2), ==, 0.002);
}

static void test_holes_and_unused_lines(void)
{
    g_autoptr(GString) text = g_string_new("Time (s),L (V),N (V)\n");
    for (int i = 0; i < 20000; i++)
        g_string_append_printf(text, "%de-8,%.8f,0\n", i < 15000 ? i : i + 3, 1e-4 * sin(QL_TAU * i / 100));
    const char *path = scratch_write("hole.csv", text->str);
    g_auto(Run) whole = run_cli("receive", path, "--channels", "1");
    assert_contains(whole.err, "samples are missing from 149.99 µs to 150.03 µs");

    g_auto(Run) part = run_cli(
        "check", write_project("part.quietline",
                               "'device': {'type': 'measured', 'emissions': {'file': 'hole.csv', 'capture': "
                               "{'channels': [1], 'to': '140u'}}}, " LISN_JSON ", 'limit': 'cispr32-a'"));
    g_assert_cmpint(part.status, ==, 3);
    assert_contains(part.out, "also holds “N");
    g_assert_null(strstr(part.err, "resampled"));
}

static void test_text_and_binary_raw_files_agree(void)
{
    g_autofree char *netlist =
        g_strdup_printf("rc\nV1 a 0 sin(0 1 1meg)\nR1 a b 1k\nC1 b 0 100p\n.control\ntran 10n 5u\n"
                        "write %s v(b)\nset filetype=ascii\nwrite %s v(b)\nquit\n.endc\n.end\n",
                        scratch_path("binary.raw"), scratch_path("text.raw"));
    g_free(run_spice(netlist));
    g_auto(Run) binary = run_cli("read", scratch_path("binary.raw"), "--csv"),
                text = run_cli("read", scratch_path("text.raw"), "--csv");
    g_assert_cmpuint(csv_rows(binary.out), >, 500);
    g_assert_cmpstr(binary.out, ==, text.out);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/receiver/pulse-table", test_pulse_table);
    g_test_add_func("/receiver/sine", test_sine_reads_its_rms);
    g_test_add_func("/receiver/keyed-carrier", test_average_of_a_keyed_carrier);
    g_test_add_func("/receiver/short-record", test_short_record_is_flagged_and_not_silent);
    g_test_add_func("/receiver/windows", test_windows_correct_their_gain);
    g_test_add_func("/receiver/resampling", test_resampling_does_not_alias);
    g_test_add_func("/receiver/cancel", test_cancel);
    g_test_add_func("/receiver/filtered-transient", test_prediction_matches_filtered_transient);
    g_test_add_func("/receiver/bursts", test_bursts_part_the_detectors);
    g_test_add_func("/receiver/command", test_command_flags_clipping_and_rate);
    g_test_add_func("/receiver/holes-and-unused-lines", test_holes_and_unused_lines);
    g_test_add_func("/receiver/raw-files", test_text_and_binary_raw_files_agree);
    return test_end();
}

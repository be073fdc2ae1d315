/* With no filter, the prediction is the scan itself, so each margin can be worked out by hand. */
#include "tests/support/support.h"

#define BAND_B ((QlSpan){150e3, 30e6})

static const char *flat_cells;

static QlText flat(double hz)
{
    QlText cells;
    g_strlcpy(cells.text, flat_cells, sizeof cells.text);
    return cells;
}

static QlVerdict *judge_text(const char *text, const char *limit, const char *more)
{
    scratch_write("scan.csv", text);
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                   "}, 'emissions': {'file': 'scan.csv', 'holds_peaks': true}}, " LISN_JSON ", 'limit': '%s'%s",
                   limit, more);
    return judge(project);
}

static QlVerdict *judge_flat(const char *columns, const char *cells, QlSpan span, const char *limit)
{
    g_autofree char *header = g_strconcat("frequency_hz,", columns, NULL);
    flat_cells = cells;
    g_autofree char *text = scan_text(header, span, 1500, flat);
    return judge_text(text, limit, "");
}

/* Class B is lowest from 0.5 to 5 MHz: 56 quasi-peak, 46 average. */
static void test_detectors(void)
{
    static const struct {
        const char *columns, *cells;
        QlOutcome outcome;
        double margin_db;
        const char *reason;
    } cases[] = {
        {"peak_dbuv", "45", QL_OUTCOME_PASS, 1},
        {"peak_dbuv", "50", QL_OUTCOME_NOT_PROVEN, -4, "with the average detector"},
        {"peak_dbuv", "70", QL_OUTCOME_NOT_PROVEN, -24, "with the quasi-peak detector"},
        {"dbuv", "45", QL_OUTCOME_PASS, 1},
        {"qp_dbuv", "45", QL_OUTCOME_PASS, 1},
        {"qp_dbuv", "57", QL_OUTCOME_FAIL, -1},
        {"avg_dbuv", "20", QL_OUTCOME_NOT_PROVEN, 26, "with the quasi-peak detector"},
        {"avg_dbuv", "47", QL_OUTCOME_FAIL, -1},
        {"peak_dbuv,avg_dbuv", "55,44", QL_OUTCOME_PASS, 1},
        {"peak_dbuv,avg_dbuv", "58,44", QL_OUTCOME_NOT_PROVEN, -2, "with the quasi-peak detector"},
        {"peak_dbuv,qp_dbuv,avg_dbuv", "80,53,44", QL_OUTCOME_PASS, 2},
        {"peak_dbuv,avg_dbuv", "40,48", QL_OUTCOME_FAIL, -2},
        {"l_qp_dbuv,n_qp_dbuv", "30,59", QL_OUTCOME_FAIL, -3},
        /* The average of the quieter line must not stand in for the louder one. */
        {"l_qp_dbuv,n_qp_dbuv,l_avg_dbuv", "40,55,30", QL_OUTCOME_NOT_PROVEN, -9, "with the average detector"},
        {"cm_qp_dbuv", "10", QL_OUTCOME_NOT_PROVEN, 36, "DM noise was not measured"},
        /* No title hides a loud trace, and no unused trace contradicts a pass. */
        {"L QP with limiter (dBuV),N QP (dBuV)", "80,30", QL_OUTCOME_FAIL, -24},
        {"L QP not filtered (dBuV),N QP (dBuV)", "80,30", QL_OUTCOME_FAIL, -24},
        {"L QP after lunch (dBuV),N QP (dBuV)", "80,30", QL_OUTCOME_NOT_PROVEN, 16, "is left out"},
        {"QP ambient (dBuV),QP (dBuV)", "80,30", QL_OUTCOME_NOT_PROVEN, 16, "is left out"},
        {"QP ambient (dBuV),QP (dBuV)", "10,30", QL_OUTCOME_PASS, 16},
        {"l_qp_dbuv,cm_qp_dbuv,dm_qp_dbuv", "80,30,36.0206", QL_OUTCOME_NOT_PROVEN, 9.9794, "reads higher"},
        {"l_qp_dbuv,cm_qp_dbuv,dm_qp_dbuv", "36,30,36.0206", QL_OUTCOME_PASS, 9.9794},
        /* Equal shares of both modes add up to 6.02 dB more, or cancel. */
        {"cm_qp_dbuv,dm_qp_dbuv", "52,58.0206", QL_OUTCOME_NOT_PROVEN, -12.0206, "straddles the quasi-peak"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s: %s", cases[i].columns, cases[i].cells);
        g_autoptr(QlVerdict) verdict = judge_flat(cases[i].columns, cases[i].cells, BAND_B, "cispr32-b");
        g_assert_cmpint(verdict->outcome, ==, cases[i].outcome);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, cases[i].margin_db, 1e-4);
        if (cases[i].reason)
            assert_notes_contain(verdict->reasons, cases[i].reason);
    }
}

static QlText with_hole(double hz)
{
    return hz > 2e6 && hz < 3e6 ? (QlText){""} : (QlText){"20"};
}

static QlText with_empty_cells(double hz)
{
    return hz > 10e6 && hz < 10.1e6 ? (QlText){"NaN"} : (QlText){"20"};
}

static void assert_uncovered(QlVerdict *taken, double start_hz, double stop_hz)
{
    g_autoptr(QlVerdict) verdict = taken;
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpuint(verdict->uncovered->len, ==, 1);
    g_assert_cmpfloat_with_epsilon(g_array_index(verdict->uncovered, QlSpan, 0).start_hz / start_hz, 1, 0.005);
    g_assert_cmpfloat_with_epsilon(g_array_index(verdict->uncovered, QlSpan, 0).stop_hz / stop_hz, 1, 0.005);
    assert_notes_contain(verdict->reasons, "No data");
}

static void test_unmeasured_ranges(void)
{
    g_autofree char *hole = scan_text("frequency_hz,peak_dbuv", BAND_B, 1500, with_hole),
                    *empty = scan_text("frequency_hz,peak_dbuv", BAND_B, 1500, with_empty_cells);
    assert_uncovered(judge_flat("peak_dbuv", "20", (QlSpan){150e3, 10e6}, "cispr32-b"), 10e6, 30e6);
    assert_uncovered(judge_flat("peak_dbuv", "20", (QlSpan){200e3, 40e6}, "cispr32-b"), 150e3, 200e3);
    assert_uncovered(judge_flat("peak_dbuv", "20", BAND_B, "cispr15"), 9e3, 150e3);
    assert_uncovered(judge_text(hole, "cispr32-b", ""), 2e6, 3e6);
    assert_uncovered(judge_text(empty, "cispr32-b", ""), 10e6, 10.1e6);
    assert_uncovered(
        judge_text("frequency_hz,peak_dbuv\n150000,20\n1000000,20\n30000000,20\n", "cispr32-b", ""), 150e3,
        30e6);

    scratch_write("short.s4p", "# MHz S RI R 50\n"
                               "0.1 0 0 0 0 1 0 0 0\n0 0 0 0 0 0 1 0\n1 0 0 0 0 0 0 0\n0 0 1 0 0 0 0 0\n"
                               "10 0 0 0 0 1 0 0 0\n0 0 0 0 0 0 1 0\n1 0 0 0 0 0 0 0\n0 0 1 0 0 0 0 0\n");
    flat_cells = "20";
    g_autofree char *whole = scan_text("frequency_hz,peak_dbuv", BAND_B, 1500, flat);
    assert_uncovered(judge_text(whole, "cispr32-b",
                                ", 'filter': [{'type': 'measured', 'file': 'short.s4p', 'ports': {'device_l': "
                                "1, 'device_n': 2, 'mains_l': 3, 'mains_n': 4}}]"),
                     10e6, 30e6);

    /* Within half a bandwidth of its ends, a scan still covers the range. */
    g_autoptr(QlVerdict) nearly = judge_flat("peak_dbuv", "20", (QlSpan){153e3, 29.997e6}, "cispr32-b");
    g_assert_cmpint(nearly->outcome, ==, QL_OUTCOME_PASS);
}

static void test_narrow_bandwidth_proves_nothing(void)
{
    flat_cells = "20";
    g_autofree char *narrow = scan_text("RBW,1000,Hz\nfrequency_hz,peak_dbuv", BAND_B, 500, flat),
                    *right = scan_text("RBW,9 kHz\nfrequency_hz,peak_dbuv", BAND_B, 500, flat);
    g_autoptr(QlVerdict) doubtful = judge_text(narrow, "cispr32-b", ""),
                         sound = judge_text(right, "cispr32-b", "");
    g_assert_cmpint(doubtful->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    assert_notes_contain(doubtful->reasons, "1 kHz instead of 9 kHz");
    g_assert_cmpint(sound->outcome, ==, QL_OUTCOME_PASS);
}

static QlText one_spike(double hz)
{
    return fabs(hz / 1.234e6 - 1) < 0.0018 ? (QlText){"30,61"} : (QlText){"30,30"};
}

static void test_coarse_sweep_hides_no_peak(void)
{
    g_autofree char *text = scan_text("frequency_hz,l_qp_dbuv,n_qp_dbuv", BAND_B, 1500, one_spike);
    g_autoptr(QlVerdict) verdict =
        judge_text(text, "cispr32-b", ", 'frequencies': {'start': '150k', 'stop': '30M', 'points': 11}");
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, -5, 1e-6);
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].hz, 1.234e6, 3e3);
    g_assert_cmpint(verdict->margins[0].line, ==, QL_LINE_N);
    g_assert_cmpint(verdict->margins[0].detector, ==, QL_DETECTOR_QP);
}

/* At resonance, a series LC of Q = 20,000 passes the whole source; one grid step away it is 40 dB down. */
static void test_sharp_resonance_is_found(void)
{
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'pi', 'z_l': {'l': '100m', 'c': '0.1p'}, 'v_l': {'dbuv': 50}},"
                   "'mains': {'type': 'lisn', 'model': '50ohm'}, 'limit': 'cispr32-b'");
    g_autoptr(QlVerdict) verdict = judge(project);
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, -4, 0.02);
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].hz, 1 / (QL_TAU * sqrt(0.1 * 0.1e-12)), 5);
}

static void test_dominant_mode(void)
{
    /* DM counts half in a line's voltage. */
    g_autoptr(QlVerdict) common = judge_flat("cm_qp_dbuv,dm_qp_dbuv", "30,35", BAND_B, "cispr32-b");
    g_autoptr(QlVerdict) differential = judge_flat("cm_qp_dbuv,dm_qp_dbuv", "30,37", BAND_B, "cispr32-b");
    g_assert_cmpint(common->margins[0].mode, ==, QL_LINE_CM);
    g_assert_cmpint(differential->margins[0].mode, ==, QL_LINE_DM);
}

static QlText loud_between_bands(double hz)
{
    return hz > 320e3 && hz < 500e3 ? (QlText){"99,99,99"} : (QlText){"10,10,10"};
}

static QlText high_peak_in_long_wave(double hz)
{
    QlText cells = {"10,10,10"};
    if (hz < 310e3)
        g_strlcpy(cells.text, flat_cells, sizeof cells.text);
    return cells;
}

/* Class 5 in the long-wave band: 70 peak, 57 quasi-peak, 50 average. */
static void test_cispr25(void)
{
    static const struct {
        const char *cells;
        QlOutcome outcome;
    } cases[] = {{"75,55,45", QL_OUTCOME_PASS},
                 {"69,60,45", QL_OUTCOME_PASS},
                 {"75,60,45", QL_OUTCOME_FAIL},
                 {"60,55,51", QL_OUTCOME_FAIL}};
    const QlSpan span = {150e3, 108e6};
    const char *header = "frequency_hz,peak_dbuv,qp_dbuv,avg_dbuv";
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        flat_cells = cases[i].cells;
        g_autofree char *text = scan_text(header, span, 1500, high_peak_in_long_wave);
        g_autoptr(QlVerdict) verdict = judge_text(text, "cispr25-5", "");
        g_assert_cmpint(verdict->outcome, ==, cases[i].outcome);
    }
    g_autofree char *between = scan_text(header, span, 1500, loud_between_bands);
    g_autoptr(QlVerdict) in_gap = judge_text(between, "cispr25-5", "");
    g_assert_cmpint(in_gap->outcome, ==, QL_OUTCOME_PASS);
    /* TV band I has no quasi-peak limit, so its peak limit of 34 has no alternative. */
    g_autoptr(QlVerdict) television = judge_flat("peak_dbuv,qp_dbuv,avg_dbuv", "36,20,10", span, "cispr25-5");
    g_assert_cmpint(television->outcome, ==, QL_OUTCOME_FAIL);
}

static void test_limit_lines(void)
{
    static const struct {
        const char *key;
        double hz, dbuv[QL_DETECTOR_COUNT];
    } cases[] = {
        {"cispr32-b", 300e3, {NAN, 60.2428, 50.2428}},
        {"fcc15-b", 5e6, {NAN, 56, 46}},
        {"cispr11-b", 31e6, {NAN, NAN, NAN}},
        {"fcc15-a", 500e3, {NAN, 73, 60}},
        {"cispr11-a-75kva", 30e6, {NAN, 73, 60}},
        {"cispr11-a-75kva", 5e6, {NAN, 86, 76}},
        {"cispr14-household", 150e3, {NAN, 66, 59}},
        {"cispr15", 50e3, {NAN, 90, NAN}},
        {"cispr25-1", 200e3, {110, 97, 90}},
        {"cispr25-3", 1e6, {70, 57, 50}},
        {"cispr25-5", 80e6, {34, 25, 18}},
        {"cispr25-4", 60e6, {40, NAN, 30}},
        {"ce102-115v", 10e3, {100, NAN, NAN}},
        {"ce102-440v", 1e6, {72, NAN, NAN}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QlLimit) limit = ql_limit_find(cases[i].key, NULL);
        for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
            double dbuv = ql_limit_at(limit, detector, cases[i].hz);
            g_assert_true(isnan(cases[i].dbuv[detector]) ? isnan(dbuv)
                                                         : fabs(dbuv - cases[i].dbuv[detector]) < 1e-4);
        }
    }
}

static void test_silence_is_no_pass(void)
{
    g_autoptr(QlProject) quiet =
        project_of("'device': {'type': 'pi', " IMPEDANCE_JSON "}, " LISN_JSON ", 'limit': 'cispr32-b'");
    g_autoptr(QlProject) unlimited = project_of(PI_DEVICE_JSON ", " LISN_JSON);
    g_autoptr(QlVerdict) no_source = judge(quiet), no_limit = judge(unlimited);
    g_assert_cmpint(no_source->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpint(no_limit->outcome, ==, QL_OUTCOME_NOT_PROVEN);
}

static QlText with_overload(double hz)
{
    return hz > 200e3 && hz < 201e3 ? (QlText){"9.9E37"} : (QlText){"20"};
}

static QlText with_infinity(double hz)
{
    return hz > 200e3 && hz < 201e3 ? (QlText){"inf"} : (QlText){"20"};
}

static void test_overload_is_no_pass(void)
{
    for (int i = 0; i < 2; i++) {
        g_autofree char *text =
            scan_text("frequency_hz,qp_dbuv", BAND_B, 1500, i ? with_infinity : with_overload);
        g_autoptr(QlVerdict) verdict = judge_text(text, "cispr32-b", "");
        g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_NOT_PROVEN);
        assert_notes_contain(verdict->reasons, "over the instrument's range");
    }
}

static void test_slips_and_contradictions(void)
{
    flat_cells = "30";
    g_autofree char *text = scan_text("frequency_hz,qp_dbuv", BAND_B, 1500, flat);
    scratch_write("loud.csv", "MHz,QP (dBuV)\n1,40\n2,66\n3,40\n");
    g_autoptr(QlVerdict) farads = judge_text(text, "cispr32-b", ", 'filter': [{'type': 'x_cap', 'c': 100}]"),
                         uncoupled = judge_text(text, "cispr32-b",
                                                ", 'filter': [{'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m'}]"),
                         measured = judge_text(text, "cispr32-b", ", 'measured': {'file': 'loud.csv'}");
    assert_notes_contain(farads->reasons, "Is a prefix missing?");
    assert_notes_contain(uncoupled->reasons, "no coupling");
    scratch_write("gain.s2p", "# MHz S MA R 50\n0.1 1.3 0 0 0 0 0 1.3 0\n30 1.3 0 0 0 0 0 1.3 0\n");
    g_autoptr(QlProject) slips =
        project_of("'device': {'type': 'pi', 'file': 'gain.s2p', 'v_l': {'dbuv': 10}}, 'mains': {'type': 'pi', "
                   "'z_l': {}, 'z_n': {}}, 'limit': 'cispr32-b'");
    g_autoptr(QlVerdict) slipped = judge(slips);
    assert_notes_contain(slipped->reasons, "gain.s2p gains over 1 dB");
    assert_notes_contain(slipped->reasons, "shorted to earth");
    g_assert_cmpint(measured->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_true(measured->margins[0].is_measured);
    g_assert_cmpfloat_with_epsilon(measured->margins[0].margin_db, -10, 1e-6);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/verdict/detectors", test_detectors);
    g_test_add_func("/verdict/unmeasured-ranges", test_unmeasured_ranges);
    g_test_add_func("/verdict/narrow-bandwidth-proves-nothing", test_narrow_bandwidth_proves_nothing);
    g_test_add_func("/verdict/coarse-sweep-hides-no-peak", test_coarse_sweep_hides_no_peak);
    g_test_add_func("/verdict/sharp-resonance-is-found", test_sharp_resonance_is_found);
    g_test_add_func("/verdict/dominant-mode", test_dominant_mode);
    g_test_add_func("/verdict/cispr25", test_cispr25);
    g_test_add_func("/verdict/limit-lines", test_limit_lines);
    g_test_add_func("/verdict/silence-is-no-pass", test_silence_is_no_pass);
    g_test_add_func("/verdict/overload-is-no-pass", test_overload_is_no_pass);
    g_test_add_func("/verdict/slips-and-contradictions", test_slips_and_contradictions);
    return test_end();
}

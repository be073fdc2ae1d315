/* The files here are made up, in the layouts that instruments and spreadsheets use. */
#include "core/io/table/spectrum.h"

#include "core/io/parts/part_file.h"
#include "core/io/table/correction.h"
#include "core/io/table/limit_file.h"
#include "tests/support/support.h"

static QlScan *read_bytes(const void *bytes, size_t size, const char *unit, GError **error)
{
    g_autoptr(QlFile) file = file_of_bytes("scan.csv", bytes, size);
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_strlcpy(recipe->table.unit, unit ? unit : "", sizeof recipe->table.unit);
    return ql_scan_read(recipe, QL_SCAN_EVERYTHING, error);
}

static QlScan *read_text(const char *text, const char *unit)
{
    g_autoptr(GError) error = NULL;
    QlScan *scan = read_bytes(text, strlen(text), unit, &error);
    if (error)
        g_error("%s\n%s", error->message, text);
    return scan;
}

static const QlTrace *trace_of(const QlScan *scan, guint index)
{
    g_assert_cmpuint(index, <, scan->traces->len);
    return scan->traces->pdata[index];
}

static void assert_usual_points(const QlScan *scan)
{
    const double hz[] = {150e3, 1.5e6, 30e6}, dbuv[] = {62.5, 48.25, -3};
    const QlTrace *trace = trace_of(scan, 0);
    g_assert_cmpuint(trace->count, ==, 3);
    for (int i = 0; i < 3; i++) {
        g_assert_cmpfloat_with_epsilon(trace->hz[i], hz[i], 1e-6);
        g_assert_cmpfloat_with_epsilon(trace->dbuv[i], dbuv[i], 1e-3);
    }
}

static void test_layouts(void)
{
    static const char *const texts[] = {
        "frequency_hz,dbuv\n150000,62.5\n1500000,48.25\n30000000,-3",
        "\xef\xbb\xbf"
        "Frequency (MHz);Level [dB(µV)]\r\n0,15;62,5\r\n1,5;48,25\r\n30;-3\r\n;\r\n",
        "f/kHz\tPegel/dB\xb5V\r150\t62,5\r1.500\t48,25\r30.000,0\t-3\r",
        "Freq in GHz | dB\xe6V\n1.5e-4 | 62.5\n1.5E-003 | +48.25\n.03 | −3\n",
        "# Frequency (Hz)   Level (dBuV)\n  150000   62.5\n 1500000   48.25\n30000000   -3\n",
        "Scan of 3 "
        "May\n\nFrequency,Level\n(Hz),(dBm)\n150000,-44.4897\n1500000,-58.7397\n\n30000000,-109.9897\nEnd of "
        "scan\n",
        "sep=;\n\"Frequency\n[Hz]\";\"dBmV\"\n\"150.000\";\"2,5\"\n\"1.500.000\";\"-11,75\"\n\"30.000.000\";\"-"
        "63\"\n",
        "Hz,dBuV\n\"150,000\",62.5\n\"1,500,000\",48.25\n\"30,000,000\",-3\n",
        "Hz;dBuV\n150\u00a0000;62,5\n1\u00a0500\u00a0000;48,25\n30 000 000;-3\n",
        "\"Hz,dBuV\"\n\"150000,62.5\"\n\"1500000,48.25\"\n\"30000000,-3\"\n",
        "Frequency,Level\n150 kHz,62.5 dBµV\n1.5 MHz,48.25 dBµV\n30 MHz,-3 dBµV\n",
        "150000, Hz, 62.5, dBuV\n1500000, Hz, 48.25, dBuV\n30000000, Hz, -3, dBuV\n",
        "Frequency (Hz),Voltage (V)\n150000,1.33352e-3\n1500000,258.523e-6\n30000000,0.707946e-6\n",
        "Level (dBuV),No.,Frequency (Hz),Comment\n-3,1,30000000,end\n48.25,2,1500000,\n62.5,3,150000,start\n",
        "Ref Level,0,dBm\n[Trace]\nTrace 1,,dBuV\nXStart,150000,Hz\n62.5,150000\n48.25,1500000\n-3,30000000\n",
        "Y Axis Unit,dBuV\nX Axis Unit,Hz\nStart,150000,Stop,30000000\nTrace "
        "Data\n150000,62.5,-1000\n1500000,48.25,-1000\n30000000,-3,-1000\n",
        "All levels in dBµV\nHz,Level\n150000,62.5\n1500000,40\n# next sweep\n1500000,48.25\n30000000,-3\n",
        "Hz,dBuV\n150000,62.5\n1500000,48.25\nHz,dBuV\n30000000,-3\n",
        "frequency,level_dbuv\nHz,-\n100000,\n150000,62.5\n1500000,48.25\n30000000,-3\n",
        "frequency,level_dbuv\nHz,\n150000,62.5\n1500000,48.25\n30000000,-3\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_test_message("layout %zu", i);
        g_autoptr(QlScan) scan = read_text(texts[i], NULL);
        g_assert_cmpuint(scan->traces->len, ==, 1);
        assert_usual_points(scan);
    }
}

static void test_encodings(void)
{
    static const char *const encodings[] = {"UTF-16",     "UTF-16LE", "UTF-16BE", "UTF-32",
                                            "ISO-8859-1", "CP437",    "MACINTOSH"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize size;
        g_autofree char *bytes = g_convert("Hz\tdBµV\r\n150000\t62.5\r\n1500000\t48.25\r\n30000000\t-3\r\n", -1,
                                           encodings[i], "UTF-8", NULL, &size, NULL);
        g_autoptr(QlScan) scan = read_bytes(bytes, size, NULL, NULL);
        assert_usual_points(scan);
    }
    static const char padded[] = "Data:(Unit:dBuV)\0\nFrequency(Hz)\0,Trace1\0,\0\n150000\0,62.5\0,"
                                 "\0\n1500000\0,48.25\0,\0\n30000000\0,-3\0,\0\n";
    g_autoptr(QlScan) scan = read_bytes(padded, sizeof padded - 1, NULL, NULL);
    assert_usual_points(scan);
}

static void test_traces_and_detectors(void)
{
    g_autoptr(QlScan) blocks = read_text(
        "x-Unit;Hz;\ny-Unit;dBuV;\nRBW;9;kHz\nTRACE 1:\nDetector;MAX PEAK;\nValues;2;\n150000;60;\n160000;61;\n"
        "TRACE 2:\nTrace Mode;BLANK;\nDetector;RMS;\nTRACE 3:\nDetector;QUASI "
        "PEAK;\nValues;2;\n150000;50;\n160000;51;\n",
        NULL);
    g_assert_cmpuint(blocks->traces->len, ==, 2);
    g_assert_cmpint(trace_of(blocks, 0)->detector, ==, QL_DETECTOR_PEAK);
    g_assert_cmpint(trace_of(blocks, 1)->detector, ==, QL_DETECTOR_QP);
    g_assert_cmpfloat(trace_of(blocks, 1)->rbw_hz, ==, 9e3);
    g_assert_cmpfloat(trace_of(blocks, 1)->dbuv[1], ==, 51);

    g_autoptr(QlScan) side = read_text("Detector,Peak,Peak,Average\nX Axis Units,Hz\nY Axis "
                                       "Units,dBuV\nDATA\n150000,60,-893,40\n160000,61,-893,41\n",
                                       NULL);
    g_assert_cmpuint(side->traces->len, ==, 2);
    g_assert_cmpint(trace_of(side, 1)->detector, ==, QL_DETECTOR_AVG);

    g_autoptr(QlScan) groups = read_text(
        ",Line,,Neutral,\nFrequency,QP,AV,QP,AV\nMHz,dBuV,dBuV,dBuV,dBuV\n1,1,2,3,4\n1.1,5,6,7,9\n", NULL);
    for (guint i = 0; i < 4; i++) {
        g_assert_cmpint(trace_of(groups, i)->line, ==, i / 2 ? QL_LINE_N : QL_LINE_L);
        g_assert_cmpint(trace_of(groups, i)->detector, ==, i % 2 ? QL_DETECTOR_AVG : QL_DETECTOR_QP);
    }
    g_autoptr(QlScan) paired = read_text("MHz,L dBuV,MHz,N dBuV\n1,50,2,60\n1.1,51,2.1,61\n1.2,52,,\n", NULL);
    g_assert_cmpuint(trace_of(paired, 0)->count, ==, 3);
    g_assert_cmpfloat(trace_of(paired, 1)->hz[1], ==, 2.1e6);

    g_autoptr(QlScan) reversed =
        read_text("n_deg,n_dbuv,l_deg,l_dbuv,frequency_hz\n20,61,10,60,150000\n21,63,11,62,160000\n", NULL);
    g_assert_cmpint(trace_of(reversed, 0)->line, ==, QL_LINE_N);
    g_assert_cmpfloat(trace_of(reversed, 0)->degrees[0], ==, 20);
    g_assert_cmpfloat(trace_of(reversed, 1)->degrees[1], ==, 11);
}

static void test_refusals(void)
{
    static const struct {
        const char *text, *unit, *message;
    } cases[] = {
        {"", NULL, "scan.csv: the file is empty"},
        {"Hz,dBuV\n", NULL, "no rows of numbers"},
        {"PK\3\4 [Content_Types].xml", NULL, "this workbook or archive is damaged"},
        {"Hz,Level\n150000,62\n160000,61\n", NULL, "scan.csv:2: the unit of the values is not stated"},
        {"Ref Level,0,dBm\nHz,Level\n150000,62\n160000,61\n", NULL, "unit of the values is not stated"},
        {"Hz,Level (dB)\n150000,62\n160000,61\n", NULL, "needs a reference"},
        {"Frequency,dBuV\n150,62\n30000,61\n", NULL, "unit of the frequencies (150 to 30000) is not stated"},
        {"Hz,Level (dBµV/m)\n150000,62\n160000,61\n", "dBuV", "field strength"},
        {"Hz,dB(uV)/m\n150000,62\n160000,61\n", NULL, "field strength"},
        {"Hz,dBm/Hz\n150000,-90\n160000,-91\n", NULL, "density"},
        {"Hz,dBuA\n150000,62\n160000,61\n", NULL, "probe's factor"},
        {"Hz,dBuV\n150000,62\n160000,6l\n170000,60\n180000,60\n", NULL, "scan.csv:3: “6l” is not a number"},
        {"Hz,dBuV\n15O000,62\n160000,61\n170000,60\n", NULL, "scan.csv:2: “15O000” is not a number"},
        {"Hz,dBuV\n150000,62\n160000,61\n170000,overload\n", NULL, "scan.csv:4: “overload” is not a number"},
        {"Hz,dBuV\n150000,62,5\n160000,61,5\n", NULL, "decimal comma cannot also be the separator"},
        {"Hz,dBuV\n150000,62.1\n160000,61,5\n170000,60.2\n", NULL, "scan.csv:3: this row has more values"},
        {"Hz\tdBuV\n150,000\t62\n160,000\t61\n", NULL, "could mark decimals or thousands"},
        {"Hz,dBuV\n150000,62\n,61\n170000,60\n", NULL, "scan.csv:3: this row has no frequency"},
        {"Hz,dBuV\n-150000,62\n160000,61\n", NULL, "not a possible frequency"},
        {"Hz,dBuV\n150000,625\n160000,61\n", NULL, "scan.csv:2: 625 dBµV is not a possible level"},
        {"Hz,L dBuV,N dBuV\n150000,62,61\n160000,61,60\n170000,6", NULL, "ends in the middle of a row"},
        {"Time (s),CH1 (V)\n0,1\n1e-6,2\n", NULL, "waveform"},
        {"Hz,dBuV\n150000,62\n160000,61\n", "furlong", "unknown unit"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_test_message("%s", cases[i].message);
        g_assert_null(read_bytes(cases[i].text, strlen(cases[i].text), cases[i].unit, &error));
        assert_contains(error->message, cases[i].message);
    }
}

static void test_limits_of_size(void)
{
    g_autoptr(GString) wide = g_string_new(NULL), tall = g_string_new("Hz,dBuV\n");
    for (int i = 0; i < 600; i++)
        g_string_append(wide, i % 300 == 299 ? "1\n" : "1,");
    for (int i = 0; i < QL_MAX_POINTS + 3000; i++)
        g_string_append(tall, "1,1\n");
    const GString *texts[] = {wide, tall};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(read_bytes(texts[i]->str, texts[i]->len, "dBuV", &error));
        g_assert_error(error, QL_ERROR, QL_ERROR_TOO_LARGE);
    }
}

static void test_what_is_assumed_is_said(void)
{
    g_autoptr(QlScan) bare = read_text("150000, 62.5\n1500000, 48.25\n30000000, -3\n", "dBuV");
    assert_usual_points(bare);
    assert_notes_contain(bare->notes, "read as Hz");
    g_autoptr(QlScan) overruled = read_text("Hz,dBuV\n150000,-40\n160000,-41\n", "dBm");
    assert_notes_contain(overruled->notes, "states dBµV but is read as dBm");
}

static void assert_levels(const char *keys, double first_dbuv, double second_dbuv)
{
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'measured', 'emissions': {'file': 'modes.csv', %s}}, " LISN_JSON, keys);
    const QlScan *scan = project->device->emissions->scans->pdata[0];
    g_assert_cmpfloat_with_epsilon(ql_trace_level_at(trace_of(scan, 0), 1e6), first_dbuv, 1e-3);
    g_assert_cmpfloat_with_epsilon(ql_trace_level_at(trace_of(scan, 1), 1e6), second_dbuv, 1e-3);
}

static void test_choices_in_the_project(void)
{
    scratch_write("modes.csv",
                  "MHz,CM,DM,CM filtered,Limit\n0.9,50,60,10,99\n1,50,60,10,99\n1.1,50,60,10,99\n");
    scratch_write("gain.csv", "Hz,S21 (dB)\n100000,-9\n10000000,-11\n");
    scratch_write("loss.csv", "Frequency (MHz);Factor\n0;1,5\n30;1,5\n");

    assert_levels("'unit': 'dBuV'", 50, 60);
    assert_levels("'unit': 'dBm'", 156.990, 166.990);
    assert_levels("'unit': 'dBuV', 'modes': 'half'", 50, 66.021);
    assert_levels("'unit': 'dBuV', 'modes': 'combiner', 'offset_db': 10", 53.979, 70);
    /* 25 ohm times I_L + I_N, and 50 ohm times I_L - I_N. */
    assert_levels("'unit': 'dBuA', 'probe_dbohm': 0", 77.959, 93.979);
    assert_levels("'unit': 'dBuV', 'probe_dbohm': 14", 63.959, 79.979);
    assert_levels("'unit': 'dBuV', 'corrections': [{'file': 'gain.csv'}, {'file': 'loss.csv'}]", 61.5, 71.5);
    assert_levels("'unit': 'dBuV', 'corrections': [{'file': 'gain.csv', 'sign': 'add'}]", 40, 50);
    assert_levels("'unit': 'dBuV', 'traces': [{'column': 'CM filtered'}, {'column': 1, 'line': 'dm'}]", 10, 50);
}

static void test_impedance_tables(void)
{
    static const char *const texts[] = {
        "Frequency (Hz),Impedance (Ohm),Angle (°)\n1000,5,53.130102\n2000,13,-67.380135\n",
        "f/kHz;R [Ω];X [Ω]\n1;3;4\n2;5;-12\n",
        "Hz,phase (rad),|Z| (kOhm)\n1000,0.9272952,0.005\n2000,-1.1760052,0.013\n",
        "\"PARAMETER: IMPEDANCE MAG PHASE\"\n\"TRACE: "
        "A\"\nHz\tReal\tImag\n1000\t5\t0\n2000\t13\t0\n3000\t1\t0\n\"TRACE: "
        "B\"\nHz\tReal\tImag\n1000\t53.130102\t0\n2000\t-67.380135\t0\n3000\t1\t0\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(QlFile) file = ql_file_new_from_text("z.csv", texts[i]);
        g_autoptr(GError) error = NULL;
        g_autoptr(QlPart) part =
            ql_part_read_impedance(file, QL_FIXTURE_UNSTATED, &(QlTableOptions){0}, &error);
        g_assert_no_error(error);
        g_assert_cmpfloat(cabs(ql_impedance_at(part->impedance, 1e3) - ql_complex(3, 4)), <, 1e-5);
        g_assert_cmpfloat(cabs(ql_impedance_at(part->impedance, 2e3) - ql_complex(5, -12)), <, 1e-5);
    }
    g_autoptr(QlFile) untitled = ql_file_new_from_text("z.csv", "1e6 3 4\n2e6 5 12\n");
    g_autoptr(GError) error = NULL;
    g_assert_null(ql_part_read_impedance(untitled, QL_FIXTURE_UNSTATED, &(QlTableOptions){"ohm"}, &error));
    assert_contains(error->message, "magnitude and phase, or real and imaginary");
}

static void test_own_limit(void)
{
    g_autoptr(QlFile) file = ql_file_new_from_text(
        "mine.csv",
        "MHz,QP limit (dBuV),AV limit (dBuV)\n0.1,80,70\n10,40,30\n10,50,\n20,50,\n25,,\n28,45,35\n30,45,35\n");
    g_autoptr(QlLimit) limit = ql_limit_read(file, &(QlTableOptions){0}, QL_DETECTOR_UNSTATED, NULL);
    g_assert_cmpfloat_with_epsilon(ql_limit_at(limit, QL_DETECTOR_QP, 1e6), 60, 1e-9);
    g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_QP, 10e6), ==, 40);
    g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_QP, 15e6), ==, 50);
    g_assert_true(isnan(ql_limit_at(limit, QL_DETECTOR_AVG, 15e6)) &&
                  isnan(ql_limit_at(limit, QL_DETECTOR_QP, 24e6)));
    g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_AVG, 29e6), ==, 35);
}

static void test_limit_layouts(void)
{
    static const char *const same[] = {
        "MHz,QP (dBuV)\n30,60\n5,60\n5,56\n0.5,56\n0.5,66\n0.15,66\n",
        "Start (MHz),Stop (MHz),QP (dBuV)\n0.15,0.5,66\n0.5,5,56\n5,30,60\n",
        "MHz,QP (dBuV),AV (dBuV)\n0.15,66,56\n0.5,66,46\n0.5,56,46\n2,,46\n5,56,46\n5,60,50\n30,60,50\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(same); i++) {
        g_autoptr(QlFile) file = ql_file_new_from_text("mine.csv", same[i]);
        g_autoptr(QlLimit) limit = ql_limit_read(file, &(QlTableOptions){0}, QL_DETECTOR_UNSTATED, NULL);
        g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_QP, 0.3e6), ==, 66);
        g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_QP, 4e6), ==, 56);
        g_assert_cmpfloat(ql_limit_at(limit, QL_DETECTOR_QP, 10e6), ==, 60);
    }
    g_autoptr(QlFile) file = ql_file_new_from_text("lone.csv", "MHz,QP (dBuV)\n0.15,66\n0.3,\n0.5,56\n5,56\n");
    g_autoptr(GError) error = NULL;
    g_assert_null(ql_limit_read(file, &(QlTableOptions){0}, QL_DETECTOR_UNSTATED, &error));
    assert_contains(error->message, "lone.csv:2:");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/spectrum/layouts", test_layouts);
    g_test_add_func("/spectrum/limit-layouts", test_limit_layouts);
    g_test_add_func("/spectrum/encodings", test_encodings);
    g_test_add_func("/spectrum/traces-and-detectors", test_traces_and_detectors);
    g_test_add_func("/spectrum/refusals", test_refusals);
    g_test_add_func("/spectrum/limits-of-size", test_limits_of_size);
    g_test_add_func("/spectrum/what-is-assumed-is-said", test_what_is_assumed_is_said);
    g_test_add_func("/spectrum/choices-in-the-project", test_choices_in_the_project);
    g_test_add_func("/spectrum/impedance-tables", test_impedance_tables);
    g_test_add_func("/spectrum/own-limit", test_own_limit);
    return test_end();
}

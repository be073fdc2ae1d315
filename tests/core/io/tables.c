/* The roles of columns, laboratories' tables, workbooks and simulators' sweeps. */
#include "core/io/table/limit_file.h"
#include "core/io/table/source.h"
#include "core/io/table/spectrum.h"
#include "tests/support/spice.h"
#include "tests/support/workbook.h"

#define DEVICE_WITH(scans)                                                                                    \
    "'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON "}, 'emissions': [" scans "]}, " LISN_JSON \
    ", 'limit': 'cispr32-b'"

#define FINAL_TABLE                                                                                            \
    "No.\tFrequency\tReading\tFactor\tResult\tLimit\tMargin\tDetector\tLine\tRemark\n\t(MHz)\t(dBuV)\t(dB)\t(" \
    "dBuV)\t(dBuV)\t(dB)\n"                                                                                    \
    "1\t0.2\t50.2\t10.1\t60.3\t63.6\t3.3\tQP\tL1\tPass\n2\t0.7\t41.0\t10.2\t51.2\t56.0\t4.8\tQP\tN\tPass\n"    \
    "3\t3.1\t38.1\t10.4\t48.5\t46.0\t-2.5\tAVG\tN\tFail\n4\t12\t31.0\t10.8\t41.8\t60.0\t18.2\tQP\tL1\tPass\n"

static void test_every_column_is_accounted_for(void)
{
    g_auto(Run) run = run_cli("read", scratch_write("final.txt", FINAL_TABLE), "--csv");
    g_assert_true(g_str_has_prefix(run.out, "frequency_hz,l_qp_dbuv,n_qp_dbuv,n_avg_dbuv\n"));
    g_assert_cmpfloat(csv_cell(run.out, "n_avg_dbuv", 2), ==, 48.5);
    const char *const phrases[] = {
        "“No.” (a row or trace number)", "“Reading (dBuV)” (the reading before its correction)",
        "“Factor (dB)” (a correction)",  "“Limit (dBuV)” (a limit)",
        "“Margin (dB)” (a margin)",      "“Remark” (text)",
        "“Line” (the line or detector"};
    for (size_t i = 0; i < G_N_ELEMENTS(phrases); i++)
        assert_contains(run.err, phrases[i]);

    g_auto(Run) corrected = run_cli(
        "read", scratch_write("two.csv", "MHz,Raw (dBuV),Corrected level (dBuV)\n1,40,50.5\n2,41,51.5\n"),
        "--csv");
    g_assert_cmpstr(corrected.out, ==, "frequency_hz,trace1_dbuv\n1000000,50.5\n2000000,51.5\n");
}

static void test_damaged_cells_lose_no_row(void)
{
    static const char *const errors[] = {"#REF!", "#DIV/0!", "#¡VALOR!", "#NAME?"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(errors); i++) {
        g_autofree char *text =
            g_strdup_printf("Frequency (MHz),Level (dBuV)\n%s,70\n%s,71\n3,40\n4,41\n5,42\n",
                            i % 2 ? "1" : errors[i / 2], i % 2 ? errors[i / 2] : "2");
        g_auto(Run) run = run_cli("read", scratch_write("lost.csv", text));
        g_assert_cmpint(run.status, ==, 2);
        assert_contains(run.err, i % 2 ? "lost.csv:3" : "lost.csv:2");
        assert_contains(run.err, errors[i / 2]);
    }

    /* One detector that we do not know does not turn the averages into peaks. */
    g_auto(Run) run = run_cli(
        "read", scratch_write("rms.txt", FINAL_TABLE "5\t20\t30\t11\t41\t60\t19\tRMS\tN\tPass\n"), "--csv");
    g_assert_cmpfloat(csv_cell(run.out, "n_avg_dbuv", 2), ==, 48.5);
    g_assert_cmpfloat(csv_cell(run.out, "n_dbuv", 4), ==, 41);
}

static void test_final_table(void)
{
    scratch_write("final.txt", FINAL_TABLE);
    g_autofree char *sweep =
        scan_through("quiet.csv", PI_DEVICE_JSON, "", "frequency_hz,l_peak_dbuv,n_peak_dbuv", -100);
    const char *cap = "{'type': 'x_cap', 'ref': 'C1', 'c': '100n'}";
    for (int round = 0; round < 6; round++) {
        g_autofree char *beside = round / 2 == 1 ? g_strdup_printf(", {%s}", sweep) : g_strdup("");
        const char *filter = round / 2 == 2 ? cap : "";
        g_autoptr(QlProject) project =
            built_project_of(DEVICE_WITH("{'file': 'final.txt', 'taken_with': [%s]}%s") ", 'filter': [%s]",
                             filter, beside, filter);
        project->basis = (QlBasis)(round % 2);
        g_autoptr(QlVerdict) verdict = judge(project);
        g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, -2.5, 0.02);
        g_assert_cmpint(verdict->margins[0].line, ==, QL_LINE_N);
    }
    /* A filter moves its readings, but nothing is known between them. */
    g_autoptr(QlProject) filtered =
        built_project_of(DEVICE_WITH("{'file': 'final.txt', 'holds_peaks': true}") ", " FILTER_JSON);
    g_autoptr(QlVerdict) verdict = judge(filtered);
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    g_assert_cmpfloat(verdict->margins[0].margin_db, >, 0);
}

/* The same three readings as laboratories lay them out. The second is 2.5 dB over the average limit, on N. */
static void test_layouts_of_final_tables(void)
{
    static const char *const layouts[] = {
        /* No line. */
        "Freq (MHz),QP (dBuV),QP margin (dB),AV (dBuV),AV margin (dB)\n0.7,51.2,4.8,40,6\n3.1,52,4,48.5,-2.5\n",
        /* Headings name the line. */
        "Phase: L1\nMHz,AV (dBuV),Margin (dB)\n0.7,40,6\n1.2,41,5\nPhase: N\nMHz,AV (dBuV),Margin "
        "(dB)\n3.1,48.5,-2.5\n4,41,5\n",
        /* Readings and factors, but no result. */
        "MHz,Reading (dBuV),Factor (dB),Detector,Line\n0.7,41,10.2,QP,L1\n3.1,38.1,10.4,AV,N\n",
        /* The margin shows that the reading is the result. */
        "MHz,Reading (dBuV),Factor (dB),Limit (dBuV),Margin "
        "(dB),Detector\n0.7,51.2,10.2,56,4.8,QP\n3.1,48.5,10.4,46,-2.5,AV\n",
        /* A page's footer. */
        "MHz\tLevel (dBuV)\tDetector\tLine\n0.7\t51.2\tQP\tL1\n12\t41\tQP\tL1\nPage 3 of "
        "9\n3.1\t48.5\tAV\tN\n5\t40\tQP\tN\n",
        /* Copied from a page. */
        "No. Frequency Reading Correct Result Limit Margin Remark\n(MHz) (dBuV) (dB) (dBuV) (dBuV) (dB)\n"
        "7 0.7000 41.00 10.20 51.20 56.00 -4.80 QP\n8 * 3.1000 38.10 10.40 48.50 46.00 2.50 AVG\n",
        /* Fixed width, with titles of two lines. */
        "                      Over  Limit   Read   LISN\n"
        "      Freq   Level   Limit   Line  Level Factor Remark\n"
        "       MHz    dBuV      dB   dBuV   dBuV     dB\n"
        "1     0.70   51.20   -4.80  56.00  41.00  10.20 QP\n"
        "2     3.10   48.50    2.50  46.00  38.10  10.40 Average\n",
        /* Stars, and the frequency once for both detectors. */
        "MHz;Level (dBuV);Detector;Line\n0.7;51.2;QP;L1\n;40.1;AV;L1\n*3.1;52.0;QP;N\n;48.5*;AV;N\n",
        /* Merged cells. */
        "Frequency,Level (dBuV),,Limit (dBuV),,Margin "
        "(dB),\n(MHz),QP,AV,QP,AV,QP,AV\n0.7,51.2,40,56,46,4.8,6\n3.1,52,48.5,56,46,4,-2.5\n",
    };
    g_autofree char *sweep =
        scan_through("quiet.csv", PI_DEVICE_JSON, "", "frequency_hz,l_peak_dbuv,n_peak_dbuv", -100);
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
        g_test_message("layout %zu", i);
        scratch_write("layout.txt", layouts[i]);
        g_autoptr(QlProject) project = built_project_of(DEVICE_WITH("{'file': 'layout.txt'}, {%s}"), sweep);
        g_autoptr(QlVerdict) verdict = judge(project);
        g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, -2.5, 0.02);
        g_assert_cmpfloat_with_epsilon(verdict->margins[0].hz, 3.1e6, 1);
        g_assert_true(i != 1 || verdict->margins[0].line == QL_LINE_N);
    }

    scratch_write("final.txt", "MHz,AV (dBuV),Margin (dB)\n0.7,40,6\n3.1,48.5,-2.5\n");
    scratch_write("short.csv", "MHz,Loss (dB)\n0.15,0\n1,0\n");
    g_autoptr(QlProject) cut = built_project_of(
        DEVICE_WITH("{'file': 'final.txt', 'corrections': [{'file': 'short.csv'}]}, {%s}"), sweep);
    g_autoptr(QlVerdict) verdict = judge(cut);
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_NOT_PROVEN);
    assert_notes_contain(verdict->reasons,
                         "over the limit at 3.1 MHz, a frequency that its correction does not cover");
}

static void test_a_conflict_is_a_question(void)
{
    const char *path =
        scratch_write("lisn.csv", "Frequency (MHz),L factor (dB),N factor (dB)\n0.1,10.1,10.7\n30,10.3,10.9\n");
    g_auto(Run) open = run_cli("read", path, "--as", "correction"),
                chosen = run_cli("read", path, "--as", "correction", "--column", "N factor (dB)", "--csv");
    assert_contains(open.err, "choose one of the columns “L factor (dB)”, “N factor (dB)”");
    g_assert_cmpfloat(csv_cell(chosen.out, "added_db", 0), ==, 10.7);

    /* Version 1 took the first column, and counted the trace numbers among the levels. */
    scratch_write("list.csv", "TRC,FREQ (MHz),PEAK AMPL\n1,1,50\n1,1.004,51\n1,1.008,52\n");
    g_autoptr(QlProject) old =
        project_of(DEVICE_WITH("{'file': 'list.csv', 'unit': 'dBuV', 'traces': [{'column': 2}], 'corrections': "
                               "[{'file': 'lisn.csv'}]}"));
    g_autofree char *saved = ql_project_serialise(old, NULL);
    g_autoptr(QlProject) again = load_project(scratch_write("again.quietline", saved));
    const QlScan *scan = again->device->survey->scans->pdata[0];
    g_assert_cmpfloat_with_epsilon(((const QlTrace *)scan->traces->pdata[0])->dbuv[0], 60.18, 0.01);
}

static void test_empty_comment_keeps_the_titles(void)
{
    g_auto(Run) run = run_cli("read", scratch_write("mark.csv", "# MHz,QP (dBuV)\n#\n1,40\n2,41\n"), "--csv");
    g_assert_cmpstr(run.out, ==, "frequency_hz,qp_dbuv\n1000000,40\n2000000,41\n");
}

static void test_damaged_sheet_is_not_passed_over(void)
{
    const char *path = write_workbook("torn.xlsx", (const char *[]){"L", "MHz\tdBuV\n1\t70\n2\t71\n", "N",
                                                                    "MHz\tdBuV\n1\t40\n2\t41\n", NULL});
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    /* An entry's name follows its signature by 30 bytes. */
    size_t at = 30;
    while (at < size && !g_str_has_prefix(bytes + at, "xl/sheet2"))
        at++;
    g_assert_cmpmem(bytes + at - 30, 2, "PK", 2);
    bytes[at - 30] = 'X';
    g_assert_true(g_file_set_contents(path, bytes, (gssize)size, NULL));
    g_auto(Run) run = run_cli("read", path);
    g_assert_cmpint(run.status, ==, 2);
    assert_contains(run.err, "is damaged in “xl/sheet2.xml”");
}

static void test_workbooks(void)
{
    const char *const sheets[] = {
        "Cover",  "Report 17\n",
        "Line L", "Pre-scan & <more>\n\nFrequency (MHz)\t\tPeak (dBµV)\n0.15\t\t61.5\n0.5\t\t61.5\n",
        "Line N", "MHz\tdBm\n1\t-50\n2\tlost\n3\t-51\n4\t-52\n5\t-52\n6\t-52\n",
        NULL};
    for (int is_open_document = 0; is_open_document < 2; is_open_document++) {
        const char *path = write_workbook(is_open_document ? "book.ods" : "book.xlsx", sheets);
        g_auto(Run) open = run_cli("read", path), l = run_cli("read", path, "--sheet", "Line L", "--csv"),
                    n = run_cli("read", path, "--sheet", "Line N");
        assert_contains(open.err, "sheets with a table: “Line L”, “Line N”");
        g_assert_cmpstr(l.out, ==, "frequency_hz,peak_dbuv\n150000,61.5\n500000,61.5\n");
        assert_contains(n.err, ":3: “lost” is not a number");
    }
    const char *const awkward[] = {"One", "MHz\tQP (dBuV)\n0.2\t70\n", "Sums",
                                   "MHz\tdBuV\tResult\n1\t40\t=B2+10\n2\t41\t=B3+10\n", NULL};
    const char *path = write_workbook("awkward.xlsx", awkward);
    g_auto(Run) either = run_cli("read", path), sums = run_cli("read", path, "--sheet", "Sums");
    assert_contains(either.err, "“One”, “Sums”");
    assert_contains(sums.err, ":2: a formula was saved without its value");
    g_auto(Run) parts = run_cli(
        "parts",
        write_workbook("parts.xlsx",
                       (const char *[]){
                           "X", "name\ttype\tc\tprice\na\tx_cap\t1e-07\t0.2\nb\tx_cap\t2.2e-07\t0.3\n", NULL}),
        "--csv");
    g_assert_cmpfloat(csv_cell(parts.out, "c_f", 1), ==, 2.2e-7);
}

static void test_simulated_sweeps(void)
{
    for (int is_binary = 0; is_binary < 2; is_binary++) {
        g_autofree char *netlist =
            g_strdup_printf("rc\nV1 in 0 ac 1m\nR1 in out 1k\nC1 out 0 1n\n.control\nset filetype=%s\nac dec 2 "
                            "100k 10meg\nwrite %s v(out)\nquit\n.endc\n.end\n",
                            is_binary ? "binary" : "ascii", scratch_path("ac.raw"));
        g_free(run_spice(netlist));
        g_auto(Run) run = run_cli("read", scratch_path("ac.raw"), "--phase", "--csv");
        QlComplex volts = 1e-3 / ql_complex(1, QL_TAU);
        g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "trace1_dbuv", 2), ql_dbuv(cabs(volts)), 1e-6);
        g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "trace1_deg", 2), ql_degrees(volts), 1e-6);
    }
    g_auto(Run) fft = run_cli(
        "read",
        scratch_write("fft.txt",
                      "Freq.\tV(lisn)\nStep Information: R=1K  (Step: "
                      "1/2)\n2e5\t(-6.0e+01dB,9e+01°)\n4e5\t(-7.0e+01dB,0°)\n"
                      "Step Information: R=2K  (Step: 2/2)\n2e5\t(-6.5e+01dB,9e+01°)\n4e5\t(-7.5e+01dB,0°)\n"),
        "--csv");
    g_assert_cmpstr(fft.out, ==, "frequency_hz,trace1_dbuv,trace2_dbuv\n200000,60,55\n400000,50,45\n");
    g_auto(Run) lossy = run_cli(
        "read",
        scratch_write("tran.raw", "Title: t\nPlotname: Transient Analysis\nFlags: real forward\nNo. Points: "
                                  "2\nCommand: LTspice\nVariables:\n"
                                  "\t0\ttime\ttime\n\t1\tV(a)\tvoltage\nValues:\n0\t0\n\t1\n1\t1e-6\n\t2\n"));
    assert_contains(lossy.err, "plotwinsize=0");
}

static void test_true_causes(void)
{
    g_auto(Run) russian = run_cli(
        "read", scratch_write("cp1251.csv",
                              "\xd7\xe0\xf1\xf2\xee\xf2\xe0;\xe4\xc1\xec\xea\xc2\n150000;50\n3000000;51\n"));
    assert_contains(russian.err, "code page other than Windows-1252");
    g_autoptr(QlFile) ranges =
        file_at(scratch_write("ranges.csv", "MHz, QP (dBuV)\n0.15 - 0.5, 66 to 56\n0.5 - 5, 56\n5 - 30, 60\n"));
    g_autoptr(GError) error = NULL;
    g_assert_null(ql_limit_read(ranges, &(QlTableOptions){0}, QL_DETECTOR_UNSTATED, &error));
    assert_contains(error->message, ":2: this row has a range of frequencies");
    g_auto(Run) octal =
        run_cli("check", write_project("octal.quietline", PI_DEVICE_JSON
                                       ", " LISN_JSON ", 'filter': [{'type': 'resistor', 'r_l': 010}]"));
    assert_contains(octal.err, "010 is not valid JSON");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/tables/empty-comment", test_empty_comment_keeps_the_titles);
    g_test_add_func("/tables/damaged-sheet", test_damaged_sheet_is_not_passed_over);
    g_test_add_func("/tables/damaged-cells", test_damaged_cells_lose_no_row);
    g_test_add_func("/tables/account", test_every_column_is_accounted_for);
    g_test_add_func("/tables/final-table", test_final_table);
    g_test_add_func("/tables/layouts", test_layouts_of_final_tables);
    g_test_add_func("/tables/conflict", test_a_conflict_is_a_question);
    g_test_add_func("/tables/workbooks", test_workbooks);
    g_test_add_func("/tables/simulated-sweeps", test_simulated_sweeps);
    g_test_add_func("/tables/true-causes", test_true_causes);
    return test_end();
}

#include "tests/support/support.h"

/* NAME.COMMAND[.SOURCE.LOAD].csv holds what that command must print for NAME.quietline. */
static void test_reference(const void *data)
{
    const char *name = data;
    g_auto(GStrv) parts = g_strsplit(name, ".", 3);
    g_autofree char *project = g_strdup_printf(REFERENCE_DIR "/%s.quietline", parts[0]),
                    *path = g_build_filename(REFERENCE_DIR, name, NULL), *expected = NULL;
    g_assert_true(g_file_get_contents(path, &expected, NULL, NULL));
    /* An insertion loss has its source and load in its name. */
    g_auto(GStrv) ohm = g_regex_split_simple("^(0\\.1|\\d+)\\.(0\\.1|\\d+)\\.csv$", parts[2], 0, 0);
    g_auto(Run) run = g_strv_length(ohm) > 2
                          ? run_cli(parts[1], project, "--csv", "--source", ohm[1], "--load", ohm[2])
                          : run_cli(parts[1], project, "--csv");
    g_assert_cmpint(run.status, ==, 0);
    g_assert_cmpuint(csv_rows(run.out), ==, csv_rows(expected));

    g_autofree char *header = g_strndup(expected, strcspn(expected, "\r\n"));
    g_auto(GStrv) columns = g_strsplit(header, ",", -1);
    for (guint row = 0; row < csv_rows(expected); row++) {
        for (GStrv column = columns; *column; column++) {
            double value = csv_cell(expected, *column, row);
            if (!isnan(value))
                g_assert_cmpfloat_with_epsilon(csv_cell(run.out, *column, row), value,
                                               column == columns ? 1e-8 * value : 1e-4);
        }
    }
}

static void add_reference_tests(void)
{
    g_autoptr(GDir) folder = g_dir_open(REFERENCE_DIR, 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *title = g_strconcat("/cli/reference/", name, NULL);
        if (g_str_has_suffix(name, ".csv") && !strstr(name, ".data."))
            g_test_add_data_func(title, g_intern_string(name), test_reference);
    }
}

static void test_check(void)
{
    const char *flat =
        "'device': {'type': 'pi', 'z_l': {}, 'z_n': {}, 'v_l': {'dbuv': 30}, 'v_n': {'dbuv': %d}}, " LISN_JSON
        ", 'limit': 'cispr32-b'%s";
    g_autofree char *quiet = g_strdup_printf(flat, 40, ""), *loud = g_strdup_printf(flat, 50, "");
    g_autofree char *partial = g_strdup_printf(flat, 40, ", 'frequencies': {'start': '1M', 'stop': '2M'}");
    g_auto(Run) pass = run_cli("check", write_project("pass.quietline", "%s", quiet));
    g_auto(Run) fail = run_cli("check", write_project("fail.quietline", "%s", loud), "--csv");
    g_auto(Run) open = run_cli("check", write_project("open.quietline", "%s", partial));
    g_auto(Run) other = run_cli("check", scratch_path("fail.quietline"), "--limit", "cispr32-a");

    g_assert_cmpint(pass.status, ==, 0);
    assert_contains(pass.out, "PASS: CISPR 32 class B (as drawn)\nWorst margin 6.00 dB");
    g_assert_cmpint(fail.status, ==, 1);
    assert_contains(fail.out, "verdict,margin_db,frequency_hz,line,detector");
    assert_contains(fail.out, ",n,avg,");
    g_assert_cmpfloat_with_epsilon(csv_cell(fail.out, "margin_db", 0), -4, 1e-4);
    g_assert_cmpint(open.status, ==, 3);
    assert_contains(open.out, "No data for 150 kHz – 1 MHz, 2 MHz – 30 MHz");
    g_assert_cmpint(other.status, ==, 0);
}

static void test_no_prediction_outside_the_data(void)
{
    scratch_write("short.csv", "MHz,dBuV\n1,60\n2,60\n");
    g_auto(Run) run = run_cli("predict", "--csv",
                              write_project("short.quietline",
                                            "'frequencies': {'list': ['1.5M', '3M']}, 'device': {'type': "
                                            "'measured', 'emissions': {'file': 'short.csv'}}, " LISN_JSON));
    g_assert_cmpfloat_with_epsilon(csv_cell(run.out, "l_dbuv", 0), 60, 1e-6);
    g_assert_true(isnan(csv_cell(run.out, "l_dbuv", 1)));
    assert_contains(run.err, "short.csv covers only 1 MHz to 2 MHz");
    assert_contains(run.err, "assumed: One line was measured");
}

static void test_read_convert_and_limit(void)
{
    const char *scan = scratch_write("bare.csv", "150000;-40,5\n30000000;-60\n");
    g_auto(Run) asked = run_cli("read", scan), told = run_cli("read", scan, "--unit", "dBm", "--csv");
    g_assert_cmpint(asked.status, ==, 2);
    assert_contains(asked.err, "--unit");
    g_assert_cmpfloat_with_epsilon(csv_cell(told.out, "trace1_dbuv", 0), 66.4897, 1e-4);

    g_auto(Run) converted = run_cli("convert", REFERENCE_DIR "/lab.s2p", "--parameters", "Y", "--format", "MA",
                                    "--touchstone-2", "-o", scratch_path("lab.ts"));
    g_auto(Run) before = run_cli("read", REFERENCE_DIR "/lab.s2p", "--csv"),
                after = run_cli("read", scratch_path("lab.ts"), "--csv");
    g_assert_cmpint(converted.status, ==, 0);
    g_assert_cmpfloat_with_epsilon(csv_cell(after.out, "s21_im", 7), csv_cell(before.out, "s21_im", 7), 1e-9);

    g_auto(Run) limit = run_cli("limit", "cispr32-b", "--at", "5M,100k", "--csv");
    g_assert_cmpstr(limit.out, ==, "frequency_hz,peak_dbuv,qp_dbuv,avg_dbuv\n5000000,,56,46\n100000,,,\n");
    g_auto(Run) impedance = run_cli("impedance", REFERENCE_DIR "/one-stage.quietline", "--mains", "--csv");
    g_assert_cmpfloat_with_epsilon(csv_cell(impedance.out, "z_l_ohm", 0),
                                   1 / hypot(1 / 50.0, 1 / (QL_TAU * 150e3 * 50e-6)), 1e-6);
}

static void test_compare_keeps_text_as_text(void)
{
    scratch_write("device.csv", "MHz,dBuV\n1,60\n1.1,60\n");
    const char *project = write_project(
        "compare.quietline", "'device': {'type': 'measured', 'emissions': {'file': 'device.csv'}}, " LISN_JSON);
    g_auto(Run) run = run_cli("compare", project,
                              scratch_write("result.csv", "MHz;=SUM(A1,B1) dBuV\n1;57\n1.1;57\n"), "--csv");
    assert_contains(run.out, "result.csv,\"'=SUM(A1,B1) dBuV\",both,unstated,peak,2,3");
    g_auto(Run) nothing = run_cli("compare", project);
    g_assert_cmpint(nothing.status, ==, 2);
}

static void test_usage(void)
{
    g_auto(Run) help = run_cli("--help"), version = run_cli("--version"), own = run_cli("predict", "--help");
    assert_contains(help.out, "sparams PROJECT");
    assert_contains(version.out, QL_VERSION);
    assert_contains(own.out, "--csv");

    static const char *const wrong[][4] = {{"frobnicate"},
                                           {"predict"},
                                           {"predict", "gone.quietline"},
                                           {"limit", "cispr99"},
                                           {"limit", "cispr15", "--at", "1x"},
                                           {"read", "--nope"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        g_auto(Run) run = run_cli(wrong[i][0], wrong[i][1], wrong[i][2], wrong[i][3]);
        g_assert_cmpint(run.status, ==, 2);
        g_assert_cmpstr(run.out, ==, "");
        g_assert_cmpstr(run.err, !=, "");
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    add_reference_tests();
    g_test_add_func("/cli/check", test_check);
    g_test_add_func("/cli/no-prediction-outside-the-data", test_no_prediction_outside_the_data);
    g_test_add_func("/cli/read-convert-and-limit", test_read_convert_and_limit);
    g_test_add_func("/cli/compare-keeps-text-as-text", test_compare_keeps_text_as_text);
    g_test_add_func("/cli/usage", test_usage);
    return test_end();
}

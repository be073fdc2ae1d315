/* Plots and reports without a display, and files under a locale with a decimal comma. */
#include "tests/support/support.h"

static void test_report_says_everything(void)
{
    g_autofree char *scan = g_strdup("frequency_hz,level_dbuv\n200000,40\n300000,60\n400000,40\n");
    scratch_write("<b>after.csv", scan);
    const char *path = write_project(
        "report.quietline",
        "'title': '<b>50%% & #1', 'device': {'type': 'measured', 'emissions': {'file': '" EXAMPLE_DIR
        "/simulated-flyback.csv'}}, " FILTER_JSON ", " LISN_JSON
        ", 'limit': 'cispr32-b', 'measured': {'file': '<b>after.csv'}");
    g_auto(Run) run = run_cli("report", path, "-o", scratch_path("report.pdf"), "--author", "The <i>tester");
    g_assert_cmpint(run.status, ==, 0);
    g_auto(Run) text = run_program((const char *[]){"pdftotext", scratch_path("report.pdf"), "-", NULL});
    const char *const wanted[] = {"<b>50% & #1",
                                  "CISPR 32 class B",
                                  "Highest peaks",
                                  "The <i>tester",
                                  "Level, dBµV",
                                  "Parts list",
                                  "Signature",
                                  "NOT PROVEN",
                                  "3.3 nF",
                                  "impedance is assumed",
                                  "Predicted minus measured",
                                  "<b>after.csv",
                                  "Earth leakage",
                                  "Modal S-parameters"};
    for (size_t i = 0; i < G_N_ELEMENTS(wanted); i++)
        assert_contains(text.out, wanted[i]);
}

static void test_plotted_data_are_the_prediction(void)
{
    g_auto(Run) plot = run_cli("plot", REFERENCE_DIR "/one-stage.quietline", "--chart", "cm-loss", "-o",
                               scratch_path("loss.csv"));
    g_auto(Run) table = run_cli("insertion-loss", REFERENCE_DIR "/one-stage.quietline", "--csv");
    g_autofree char *text = NULL;
    g_assert_cmpint(plot.status, ==, 0);
    g_assert_true(g_file_get_contents(scratch_path("loss.csv"), &text, NULL, NULL));
    g_assert_cmpfloat_with_epsilon(csv_cell(text, "value", 0), csv_cell(table.out, "cm_realised_db", 0), 1e-6);
    g_auto(Run) refused = run_cli("plot", REFERENCE_DIR "/one-stage.quietline", "-o", scratch_path("plot.bmp"));
    g_assert_cmpint(refused.status, ==, 2);
}

static void test_decimal_comma_locale(void)
{
    g_auto(Run) made = run_program(
        (const char *[]){"localedef", "-i", "de_DE", "-f", "UTF-8", scratch_path("de_DE.UTF-8"), NULL});
    g_assert_cmpint(made.status, ==, 0);
    g_autofree char *folder = g_path_get_dirname(scratch_path("de_DE.UTF-8")),
                    *where = g_strconcat("LOCPATH=", folder, NULL);
    const char *const commands[][2] = {
        {"predict", "--csv"}, {"export", "--as=spice"}, {"export", "--as=touchstone"}, {"check"}};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_auto(Run) plain = run_cli(commands[i][0], EXAMPLE_DIR "/flyback.quietline", commands[i][1]);
        g_auto(Run) german = run_program(
            (const char *[]){"env", where, "LC_ALL=de_DE.UTF-8", QL_BUILD_DIR "/app/quietline-cli",
                             commands[i][0], EXAMPLE_DIR "/flyback.quietline", commands[i][1], NULL});
        if (commands[i][1])
            g_assert_cmpstr(german.out, ==, plain.out);
        else
            assert_contains(german.out, "VERFEHLT");
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/output/report", test_report_says_everything);
    g_test_add_func("/output/plot", test_plotted_data_are_the_prediction);
    g_test_add_func("/output/decimal-comma", test_decimal_comma_locale);
    return test_end();
}

/* Nothing is lost by writing. */
#include "core/io/writing.h"

#include "tests/support/support.h"

#include <glib/gstdio.h>
#include <unistd.h>

static bool replace(const char *path, const char *text, GError **error)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    return ql_file_replace(location, text, strlen(text), error);
}

static void assert_holds(const char *path, const char *wanted)
{
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_cmpstr(text, ==, wanted);
}

static void test_mode_and_links_stay(void)
{
    const char *path = scratch_write("shared.txt", "the old, longer text");
    GStatBuf status;
    umask(077);
    g_assert_cmpint(g_chmod(path, 0664), ==, 0);
    g_assert_true(replace(path, "a second, longer text", NULL));
    g_assert_true(g_stat(path, &status) == 0 && (status.st_mode & 0777) == 0664);

    g_assert_cmpint(link(path, scratch_path("hard.txt")) + symlink(path, scratch_path("soft.txt")), ==, 0);
    g_assert_true(replace(scratch_path("soft.txt"), "new", NULL));
    assert_holds(scratch_path("hard.txt"), "new");
    g_assert_true(g_file_test(scratch_path("soft.txt"), G_FILE_TEST_IS_SYMLINK));

    g_autoptr(GError) error = NULL;
    g_assert_cmpint(g_chmod(path, 0444), ==, 0);
    g_assert_false(replace(path, "lost", &error));
    assert_contains(error->message, "shared.txt: the file is write-protected");
    assert_holds(path, "new");
}

static void test_inputs_are_no_outputs(void)
{
    const char *data = "MHz,dBuV\n1,50\n1.005,51\n", *scan = scratch_write("data/scan.csv", data),
               *project = write_project("own/p.quietline",
                                        "'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                                        "}, 'emissions': {'file': '../data/scan.csv'}}, " LISN_JSON
                                        ", 'limit': 'cispr32-b'"),
               *other = write_project("other.quietline", PI_DEVICE_JSON ", " LISN_JSON);
    g_assert_cmpint(symlink(scan, scratch_path("alias.csv")), ==, 0);
    g_auto(Run) plot = run_cli("plot", project, "-o", scratch_path("alias.csv")),
                report = run_cli("report", project, "-o", other),
                design =
                    run_cli("design", project, "--method", "by-hand", "-o", scratch_write("notes.txt", "mine"));
    assert_contains(plot.err, "one of the inputs");
    assert_contains(plot.err, "outside the project's folder");
    assert_contains(report.err, "this file is a project");
    assert_contains(design.err, "this file is no project");
    assert_holds(scan, data);
    assert_holds(scratch_path("notes.txt"), "mine");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/writing/mode-and-links", test_mode_and_links_stay);
    g_test_add_func("/writing/inputs", test_inputs_are_no_outputs);
    return test_end();
}

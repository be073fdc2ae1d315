#include "core/io/import.h"

#include "core/model/review.h"
#include "tests/support/support.h"

/* Imports a file just as proposed, which has to be in the expected role. */
static void accept(QlProject **project, const char *name, const char *text, QlRole expected)
{
    g_autoptr(QlFile) file = file_at(scratch_write(name, text));
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_autoptr(QlContents) contents = ql_contents_read(recipe);
    g_autoptr(QlImport) import = ql_import_propose(contents, *project, QL_ROLE_UNCHOSEN);
    g_autoptr(QlImported) imported = ql_import_apply(import, contents, *project, NULL);
    g_assert_cmpint(import->role, ==, expected);
    g_assert_no_error(imported->error);
    ql_project_unref(*project);
    *project = ql_project_ref(imported->project);
}

static void test_first_five_minutes(void)
{
    g_autoptr(QlProject) project = project_of(
        "'title': 'Demo', 'frequencies': {'list': ['5M']}, " PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    accept(&project, "psu_L.csv", "MHz,Peak (dBuV)\n1,60\n1.5,61\n", QL_ROLE_SCAN);
    g_autoptr(GPtrArray) assumed = ql_project_assumptions(project);
    assert_notes_contain(assumed, "impedance is assumed");
    assert_notes_contain(assumed, "One line was measured");
    g_assert_null(project->sweep);
    g_assert_cmpuint(project->filter->len, ==, 3);

    accept(&project, "psu_N.csv", "MHz,Peak (dBuV)\n1,50\n1.5,51\n", QL_ROLE_SCAN);
    accept(&project, "psu.s2p", "# MHz S RI R 50\n0.1 0.5 0 0.4 0 0.4 0 0.5 0\n30 0.5 0 0.4 0 0.4 0 0.5 0\n",
           QL_ROLE_DEVICE_TWO_PORT);
    accept(&project, "prototype.csv", "MHz,Peak (dBuV)\n1,20\n1.5,21\n", QL_ROLE_SCAN);
    accept(&project, "ambient.csv", "MHz,Peak (dBuV)\n1,5\n1.5,5\n", QL_ROLE_NOISE_FLOOR);
    accept(&project, "limiter.csv", "MHz,dB\n0.1,-10\n30,-10\n", QL_ROLE_CORRECTION);
    accept(&project, "ours.csv", "MHz,QP limit (dBuV)\n1,50\n1.5,50\n", QL_ROLE_LIMIT);
    accept(&project, "lisn_N.csv", "MHz,Z (ohm),Phase (deg)\n0.1,40,0\n30,40,0\n", QL_ROLE_BRANCH);

    QlComplex volts[2];
    ql_channel_at(&project->device->emissions->channels[0], 1e6, volts);
    g_assert_cmpfloat_with_epsilon(ql_dbuv(cabs(volts[0])), 70, 1e-9);
    g_assert_cmpfloat_with_epsilon(ql_dbuv(cabs(volts[1])), 60, 1e-9);
    g_assert_null(project->device->preset);
    g_assert_cmpuint(project->device->survey->scans->len, ==, 4);
    g_assert_cmpstr(project->limit->title, ==, "ours.csv");
    g_assert_nonnull(project->mains->branch_parts[QL_BRANCH_N]);
}

static void test_data_that_do_not_overlap(void)
{
    g_autoptr(QlProject) project = load_project(EXAMPLE_DIR "/flyback.quietline");
    static const char *const files[][2] = {
        {"radio.s2p", "# GHz S RI\n1 0 0 0 0 0 0 0.1 0\n2 0 0 0 0 0 0 0.1 0\n"},
        {"radio.csv", "GHz,dBm\n1,-50\n1.1,-50\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(QlFile) file = ql_file_new_from_text(files[i][0], files[i][1]);
        g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
        g_autoptr(QlContents) contents = ql_contents_read(recipe);
        g_autoptr(QlImport) import = ql_import_propose(contents, project, QL_ROLE_SCAN);
        g_autoptr(QlImported) imported = ql_import_apply(import, contents, project, NULL);
        g_assert_null(imported->project);
        assert_contains(imported->error->message, "do not overlap");
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/import/first-five-minutes", test_first_five_minutes);
    g_test_add_func("/import/data-that-do-not-overlap", test_data_that_do_not_overlap);
    return test_end();
}

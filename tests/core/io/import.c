#include "core/project/import_batch.h"

#include "core/io/table/scan_names.h"
#include "core/model/review.h"
#include "tests/support/support.h"

/* Imports a file just as proposed, which has to be in the expected role. */
static void accept(QlProject **project, const char *name, const char *text, QlRole expected)
{
    g_autoptr(QlFile) file = file_at(scratch_write(name, text));
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_autoptr(QlContents) contents = ql_contents_read(recipe);
    g_autoptr(QlImport) import = ql_import_propose(contents, *project, QL_ROLE_UNCHOSEN);
    ql_import_set_taken_with(import, contents,
                             strstr(name, "prototype") ? QL_TAKEN_WITH_PRESENT : QL_TAKEN_AS_IN_RECIPE, NULL);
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
        ql_import_set_taken_with(import, contents, QL_TAKEN_AS_IN_RECIPE, NULL);
        g_autoptr(QlImported) imported = ql_import_apply(import, contents, project, NULL);
        assert_contains(i ? imported->notes->pdata[imported->notes->len - 1] : imported->error->message,
                        "do not overlap");
    }
}

static void test_states_from_names(void)
{
    static const char *const cases[][3] = {{"psu_230V_fullload_L.csv", NULL, "230 V, full load"},
                                           {"115vac-50%-N.txt", NULL, "115 V, 50 %"},
                                           {"rev2_13.5V_2A_standby.dat", NULL, "13.5 V, 2 A, standby"},
                                           {"light_L.csv", NULL, "light"},
                                           {"full_band_N.csv", NULL, NULL},
                                           {"scan_v2_3.csv", " ref level 1 v ", NULL},
                                           {"trace1.csv", " comment 230 vac no load ", "230 V, no load"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *state = ql_state_from_name(cases[i][0], cases[i][1]);
        g_assert_cmpstr(state, ==, cases[i][2]);
    }
}

static void test_several_files(void)
{
    static const char *const files[][2] = {{"cable_loss.csv", "MHz,dB\n0.1,2\n30,2\n"},
                                           {"a_230V_L_qp_low.csv", "MHz,dBuV\n0.15,50\n0.5,50\n1,50\n"},
                                           {"a_230V_L_qp_high.csv", "MHz,dBuV\n1,57\n10,40\n30,40\n"},
                                           {"a_115V_N_avg.csv", "MHz,dBuV\n0.15,30\n30,30\n"}};
    g_autoptr(QlProject) project =
        project_of(PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON ", 'limit': 'cispr32-b'");
    g_autoptr(QlBatch) asked = ql_batch_new(project);
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GFile) location = g_file_new_for_path(scratch_write(files[i][0], files[i][1]));
        ql_batch_add_location(asked, location, QL_ROLE_UNCHOSEN);
    }
    ql_batch_run(asked, NULL);
    g_assert_null(asked->result);
    for (guint i = 1; i < asked->files->len; i++) {
        const QlBatchFile *file = ql_batch_file(asked, i);
        g_assert_true(file->imported->is_unanswered);
        ql_import_set_taken_with(file->import, file->contents, QL_TAKEN_WITH_PRESENT, NULL);
    }
    g_autoptr(QlBatch) answered = ql_batch_copy(asked);
    ql_batch_run(answered, NULL);
    const QlSurvey *survey = answered->result->device->survey;
    g_assert_cmpuint(survey->scans->len, ==, 3);
    g_assert_cmpuint(survey->cases->len, ==, 2);
    g_autoptr(QlVerdict) verdict = judge(answered->result);
    g_assert_cmpint(verdict->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_cmpstr(verdict->margins[0].state, ==, "230 V");
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, 56 - 57 - 2, 1e-6);

    /* The scans keep the filter as it was. */
    ql_stage_set(ql_stage_at(answered->result->filter, 2), 0, 1e-6);
    g_autoptr(GPtrArray) earlier = ql_earlier_filters(answered->result);
    g_assert_cmpuint(earlier->len, ==, 1);
    g_assert_cmpfloat(ql_stage_at((GArray *)earlier->pdata[0], 2)->values[0], ==, 100e-9);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/import/first-five-minutes", test_first_five_minutes);
    g_test_add_func("/import/data-that-do-not-overlap", test_data_that_do_not_overlap);
    g_test_add_func("/import/states-from-names", test_states_from_names);
    g_test_add_func("/import/several-files", test_several_files);
    return test_end();
}

/* Catalogues, and designing with their parts. */
#include "tests/support/catalogue.h"

#include "core/design/search.h"
#include "core/design/substitutes.h"
#include "core/extract/method.h"
#include "core/io/parts/library_file.h"
#include "core/model/exchange.h"
#include "core/model/typical.h"
#include "core/predict/response.h"
#include "core/project/import_batch.h"
#include "tests/support/spice.h"

#define FLYBACK EXAMPLE_DIR "/flyback.quietline"

static QlLibrary *load(const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    QlLibrary *library = ql_library_load(location, NULL, &error);
    g_assert_no_error(error);
    return library;
}

static const QlLibraryPart *part_named(const QlLibrary *library, const char *name)
{
    for (guint i = 0; i < library->parts->len; i++)
        if (strcmp(ql_library_part(library, i)->name, name) == 0)
            return ql_library_part(library, i);
    g_error("no part is called %s", name);
}

static void test_folder(void)
{
    const char *folder = write_catalogue("folder", 30, 1);
    scratch_write(
        "folder/more.mod",
        "* Series of class X2, 310 VAC\n.subckt Good_890324023 1 2\nC1 1 2 220n Rser=30m Lser=7n\n.ends\n"
        ".subckt Diode 1 2\nD1 1 2 d\n.ends\n.subckt Bead 1 2\nL1 1 2 2u Rpar=600 Cpar=0.8p Rser=50m\n.ends\n");
    scratch_write("folder/locked.lib", "* LTspice Encrypted File\n* Begin:\n 01 AB 33 8C 01 AB 33 8C\n");
    scratch_write("folder/readme.txt", "Thank you for downloading.\n");
    scratch_write("folder/sizes.csv", "Part number,Length,Width,Height,Rated "
                                      "current,Price\n,mm,mm,mm,mA,USD\n890324023,18,6,12,,\"$1,250.50\"\n"
                                      "bead,,,,1500,\nTotal,,,,,1250.50\n");
    spice_touchstone("folder/cap.s1p", "R1 a b 0.1\nC1 b 0 4.7n\n", "a");
    g_autoptr(QlLibrary) library = load(folder);
    g_assert_cmpuint(library->parts->len, ==, 33);
    g_assert_cmpuint(library->faults->len, ==, 2);
    assert_notes_contain(library->faults, "more.mod:6: “d1” is not supported");
    assert_notes_contain(library->faults, "encrypted");

    const QlLibraryPart *good = part_named(library, "Good_890324023"), *bead = part_named(library, "Bead");
    g_autofree char *description = ql_library_part_describe(good);
    g_assert_cmpstr(description, ==, "X capacitor · 220 nF · 310 V");
    g_assert_cmpfloat(good->price, ==, 1250.5);
    g_assert_cmpfloat_with_epsilon(good->volume_cm3, 1.296, 1e-9);
    g_assert_false(ql_library_part_fits(good, QL_PLACE_TO_EARTH));
    g_assert_true(ql_library_part_matches(good, "0.22u GOOD") && !ql_library_part_matches(good, "330n"));
    g_assert_cmpint(bead->stage.part->traits.kind, ==, QL_KIND_FERRITE);
    g_assert_cmpfloat(bead->stage.article.rated_a, ==, 1.5);
    g_assert_cmpfloat_with_epsilon(part_named(library, "cap.s1p")->stage.part->traits.value, 4.7e-9, 1e-12);
    const QlLibraryPart *choke = part_named(library, "CMC_744013");
    g_assert_cmpint(choke->stage.part->traits.kind, ==, QL_KIND_CM_CHOKE);
    g_assert_true(choke->stage.article.rated_a > 0 && choke->stage.article.rated_v == 250 && choke->price > 0);
}

static void test_ratings(void)
{
    static const char *const cases[][2] = {
        {"Rated current: 6 A, class Y2, 300 VAC", "Y capacitor · 1 nF · 6 A, 300 V"},
        {"Rated current @ 40°C: 0.3 A", "Capacitor · 1 nF · 300 mA"},
        {"Rated Voltage [V]: 50", "Capacitor · 1 nF · 50 V DC"},
        {"Rated current: .5 A", "Capacitor · 1 nF · 500 mA"},
        {"Class X2\n* Not for use in Y1 or Y2 applications", "X capacitor · 1 nF"},
        {"Safety class: X1/Y2; test voltage 2500 VAC", "Y capacitor · 1 nF"},
        {"Rated current 1,200 mA, rated voltage 1,000 VDC", "Capacitor · 1 nF · 1.2 A, 1 kV DC"},
        {"Rated Current [mA]: 300", "Capacitor · 1 nF · 300 mA"},
        {"Idc max 2 x 0.3A", "Capacitor · 1 nF · 300 mA"},
        {"Rated Voltage (Vdc) = 630", "Capacitor · 1 nF · 630 V DC"},
        {"X7R / 2.2uF / 50V", "Capacitor · 1 nF · 50 V DC"},
        {"Nothing is said of this one", "Capacitor · 1 nF"}};
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_string_append_printf(text, "* %s\n.subckt p%zu 1 2\nC1 1 2 1n\n.ends\n", cases[i][0], i);
    scratch_write("rated/all.lib", text->str);
    scratch_write("rated/prices.csv", "Mfr Part #;Price (EUR/100)\np0;25,00\n");
    g_autoptr(QlLibrary) library = load(scratch_path("rated"));
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *description = ql_library_part_describe(ql_library_part(library, i));
        g_assert_cmpstr(description, ==, cases[i][1]);
    }
    g_assert_cmpfloat(ql_library_part(library, 0)->price, ==, 0.25);
}

static void test_replace_and_keep(void)
{
    const char *folder = write_catalogue("many", 300, 2), *out = scratch_path("replaced.quietline");
    g_auto(Run) run = run_cli("replace", FLYBACK, "--stage", "L1", "--library", folder, "--csv", "-o", out);
    g_assert_cmpint(run.status, ==, 0);
    g_assert_cmpuint(csv_rows(run.out), ==, QL_SUBSTITUTES);
    g_autoptr(QlProject) before = load_project(FLYBACK), after = load_project(out);
    g_autoptr(QlVerdict) verdict = judge(after);
    g_assert_cmpfloat_with_epsilon(verdict->margins[0].margin_db, csv_cell(run.out, "margin_db", 0), 1e-6);
    const QlStage *choke = ql_stage_at(after->filter, 1);
    g_assert_cmpstr(choke->ref, ==, "L1");
    g_assert_cmpfloat_with_epsilon(choke->part->traits.value / ql_stage_at(before->filter, 1)->values[0], 1,
                                   0.1);
    g_assert_cmpuint(g_bytes_get_size(choke->part->file->bytes), <, 600);

    g_auto(Run) list = run_cli("export", out, "--as", "parts");
    g_autofree char *row = g_strdup_printf("L1,1,%s,CM choke", choke->article.number);
    assert_contains(list.out, row);
    after->settings[QL_SETTING_CURRENT_A] = 20;
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autofree char *failed = ql_describe_failed_checks(solver, after);
    assert_contains(failed, "is rated");
}

static double best_by_enumeration(const QlTarget *target, const QlLibrary *library, GArray *filter, int more,
                                  double price)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlProject) project = ql_project_with_filter(target->project, filter);
    if (ql_leakage_a(solver, project) > project->settings[QL_SETTING_LEAKAGE_A])
        return INFINITY;
    if (ql_target_margin_db(target, solver, filter) >= project->settings[QL_SETTING_MARGIN_DB])
        return price;
    double best = INFINITY;
    for (guint i = 0; more > 0 && i < 3 * library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(library, i / 3);
        QlPartPlace place = (QlPartPlace[]){QL_PLACE_ACROSS, QL_PLACE_TO_EARTH, QL_PLACE_IN_BOTH}[i % 3];
        QlStage stage = ql_library_stage(part, place);
        if (!ql_library_part_fits(part, place) || (stage.article.rated_a > 0 && stage.article.rated_a < 1) ||
            stage.article.rated_v == 125)
            continue;
        best = fmin(best, best_by_enumeration(target, library, g_array_append_val(filter, stage), more - 1,
                                              price + stage.article.price));
        g_array_set_size(filter, filter->len - 1);
    }
    return best;
}

static QlProject *quiet_project(QlBasis basis)
{
    g_autofree char *scan =
        scan_through("bare.csv", PI_DEVICE_JSON, "", "frequency_hz,l_qp_dbuv,n_qp_dbuv", -45);
    QlProject *project =
        built_project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                         "}, 'emissions': {%s}}, " LISN_JSON ", 'limit': 'cispr32-b', 'build': 'shielded'",
                         scan);
    project->basis = basis;
    project->settings[QL_SETTING_MARGIN_DB] = 0;
    return project;
}

static void test_search_equals_enumeration(void)
{
    g_autoptr(QlLibrary) library = load(write_catalogue("few", 8, 3));
    for (QlBasis basis = 0; basis <= QL_BASIS_AS_BUILT; basis++) {
        g_autoptr(QlProject) project = quiet_project(basis);
        g_autoptr(QlTarget) target = ql_target_new(project, NULL);
        g_autoptr(QlProposals) found =
            ql_search(target, (QlSearch){.library = library, .stages = 3, .ranking = QL_RANK_PRICE});
        g_autoptr(GArray) filter = g_array_new(FALSE, FALSE, sizeof(QlStage));
        g_assert_true(found->is_proven && found->meets_margin);
        g_assert_cmpfloat_with_epsilon(ql_candidate_at(found, 0)->price,
                                       best_by_enumeration(target, library, filter, 3, 0), 1e-9);
    }
}

static void test_large_search_says_what_it_knows(void)
{
    g_autoptr(QlLibrary) library = load(write_catalogue("large", 300, 4));
    g_autoptr(QlProject) project = load_project(drawn_flyback());
    project->settings[QL_SETTING_POWER_W] = 10e3;
    project->settings[QL_SETTING_CURRENT_A] = 2;
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlProposals) found =
        ql_search(target, (QlSearch){.library = library, .stages = 4, .ranking = QL_RANK_PRICE});
    g_assert_true(found->meets_margin);
    assert_notes_contain(found->notes, found->is_proven ? "is the proven best" : "not the proven best");
    for (guint i = 0; i < found->candidates->len; i++) {
        const QlCandidate *candidate = ql_candidate_at(found, i);
        assert_contains(candidate->failed_checks, "Output impedance");
        for (guint k = 0; k < candidate->filter->len; k++) {
            const QlArticle *article = &ql_stage_at(candidate->filter, k)->article;
            g_assert_true((article->rated_a == 0 || article->rated_a >= 2) && article->rated_v != 125);
        }
    }
}

/* A model shows one part of many. */
static void test_models_have_tolerances(void)
{
    scratch_write(
        "choke.lib",
        ".subckt c a b c d\nL1 a c 1m Rpar=5k Cpar=10p\nL2 b d 1m Rpar=5k Cpar=10p\nK1 L1 L2 0.99\n.ends\n");
    scratch_write("cap.lib", ".subckt c a b\nC1 a b 3.3n Rser=0.2 Lser=4n\n.ends\n");
    const char *const stages[] = {"{'type': 'netlist', 'file': 'choke.lib'}",
                                  "{'type': 'part', 'place': 'to_earth', 'impedance': {'file': 'cap.lib'}}"};
    for (size_t i = 0; i < G_N_ELEMENTS(stages); i++) {
        g_autoptr(QlProject) loose = project_of(PI_DEVICE_JSON ", " LISN_JSON ", 'filter': [%s]", stages[i]);
        loose->settings[i ? QL_SETTING_C_TOLERANCE : QL_SETTING_L_TOLERANCE] = 40;
        const QlStage *stage = ql_stage_at(loose->filter, 0);
        g_autoptr(QlSolver) solver = ql_solver_new();
        g_autoptr(QlGrid) grid = ql_grid_new(&(double){20e3}, 1);
        double least = INFINITY, most = 0;
        for (guint64 seed = 0; seed < 200; seed++) {
            g_autoptr(GArray) drawn =
                g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlStage)),
                                    (QlStage[]){ql_stage_draw(stage, loose->settings, seed, true)}, 1);
            g_autoptr(QlScattering) s = ql_filter_scattering(solver, drawn, grid);
            QlFourPort at = ql_scattering_at(s, 0);
            double size = i ? cabs(2 * at.s11.a / at.s21.a) / (25 * 2 * 3.3e-9)
                            : cabs(ql_four_port_series_ohm(at, 0)) / 0.995e-3;
            least = fmin(least, size / (QL_TAU * 20e3));
            most = fmax(most, size / (QL_TAU * 20e3));
        }
        g_assert_true(least > 0.57 && least < 0.8 && most > 1.2 && most < 1.45);
    }
}

/* A better description of the part that was scanned changes nothing about the product, so its failure stands.
 */
static void test_measurement_of_a_scanned_part(void)
{
    const char *stages = "{'type': 'x_cap', 'ref': 'C1', 'c': '10n', 'esr': 5}";
    g_autofree char *scan =
        scan_through("with.csv", PI_DEVICE_JSON, stages, "frequency_hz,l_qp_dbuv,n_qp_dbuv", -45);
    g_autoptr(QlProject) project =
        built_project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                         "}, 'emissions': {%s}}, " LISN_JSON ", 'limit': 'cispr32-b', 'filter': [%s]",
                         scan, stages);
    g_autoptr(GFile) location = g_file_new_for_path(spice_touchstone("c1.s1p", "R1 a b 0.1\nC1 b 0 1u\n", "a"));
    g_autoptr(QlBatch) batch = ql_batch_new(project);
    batch->selection = ql_stage_at(project->filter, 0)->id;
    ql_batch_add_location(batch, location, QL_ROLE_PART);
    ql_batch_run(batch, NULL);
    g_assert_true(batch->result && batch->result->filter->len == 1 &&
                  ql_stage_at(batch->result->filter, 0)->part);
    g_assert_cmpstr(ql_stage_at(batch->result->filter, 0)->ref, ==, "C1");
    g_assert_true(ql_project_is_as_measured(batch->result, batch->result->device->emissions->setup));
    g_autoptr(QlVerdict) before = judge(project), after = judge(batch->result);
    g_assert_cmpint(after->outcome, ==, QL_OUTCOME_FAIL);
    g_assert_cmpfloat_with_epsilon(after->margins[0].margin_db, before->margins[0].margin_db, 1e-6);
}

static void test_fits_keep_their_parts(void)
{
    const char *coil = spice_touchstone("coil.s1p", "R1 a b 0.2\nL1 b 0 47u\nC1 a 0 6p\nR2 a 0 9k\n", "a");
    g_autoptr(QlProject) project = project_of(
        PI_DEVICE_JSON ", " LISN_JSON
                       ", 'filter': [{'type': 'part', 'place': 'in_l', 'impedance': {'file': 'coil.s1p'}}, "
                       "{'type': 'part', 'ref': 'L7', 'place': 'in_n', 'impedance': {'file': 'coil.s1p'}}]");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlInputs) second = ql_inputs_to_fit(ql_stage_at(project->filter, 1));
    g_autoptr(QlExtracted) fitted = ql_extract(second, project, solver, NULL);
    const QlStage *stages = ql_stage_at(fitted->project->filter, 0);
    g_assert_true(stages[0].type == &ql_part_type && stages[1].type == &ql_dm_choke_type &&
                  stages[1].values[0] == 0);
    g_assert_cmpstr(stages[1].ref, ==, "L7");
    g_assert_cmpfloat_with_epsilon(stages[1].values[1], 47e-6, 1e-6);
    g_auto(Run) alone = run_cli("extract", "fit", "--file", coil, "-o", scratch_path("one.quietline"));
    g_assert_cmpint(alone.status, ==, 0);
    g_autoptr(QlProject) one = load_project(scratch_path("one.quietline"));
    g_assert_cmpint(ql_stage_pieces(ql_stage_at(one->filter, 0)), ==, 1);
    g_autoptr(QlVerdict) verdict = judge(one);
    assert_notes_contain(verdict->reasons, "follows its measurement only up to 20 MHz");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/catalogue/folder", test_folder);
    g_test_add_func("/catalogue/ratings", test_ratings);
    g_test_add_func("/catalogue/replace-and-keep", test_replace_and_keep);
    g_test_add_func("/catalogue/search-equals-enumeration", test_search_equals_enumeration);
    g_test_add_func("/catalogue/large-search", test_large_search_says_what_it_knows);
    g_test_add_func("/catalogue/tolerances", test_models_have_tolerances);
    g_test_add_func("/catalogue/measurement-of-a-scanned-part", test_measurement_of_a_scanned_part);
    g_test_add_func("/catalogue/fits", test_fits_keep_their_parts);
    return test_end();
}

/* Parts from their rated values. */
#include "core/model/choke.h"
#include "core/model/typical.h"
#include "core/predict/insertion.h"
#include "tests/support/support.h"

#define MAKERS_CHOKES QL_SOURCE_DIR "/../shared/lab/chokes.csv"

enum {
    DRAWS = 200
};

/* With the windings in parallel for CM, and in series for DM. */
static double choke_ohm(const QlStage *choke, int mode, double hz)
{
    QlSections sections = ql_stage_sections(choke);
    QlComplex each = ql_winding_impedance(&sections.at[sections.count / 2].windings, mode ? -1 : 1, hz);
    return cabs(mode ? 1 / (1 / (2 * each) + ql_complex(0, QL_TAU * hz * choke->values[QL_CHOKE_C_WW] / 2))
                     : each / 2);
}

/* The typical values come from the chokes with odd numbers. */
static void test_chokes_that_were_left_out(void)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents(MAKERS_CHOKES, &text, NULL, NULL)) {
        g_test_skip("there is no ../shared");
        return;
    }
    g_autoptr(QlProject) project = ql_project_new();
    g_auto(GStrv) rows = g_strsplit(g_strstrip(text), "\n", 0);
    for (int mode = 0; mode < 2; mode++) {
        g_autoptr(GArray) errors_db = g_array_new(FALSE, FALSE, sizeof(double));
        guint held = 0;
        for (GStrv row = rows + 1; *row; row++) {
            g_auto(GStrv) cells = g_strsplit(*row, ",", 0);
            if (g_ascii_strtoll(cells[0], NULL, 10) % 2)
                continue;
            QlStage choke = ql_stage_rated(&ql_cm_choke_type);
            ql_stage_set(&choke, QL_CHOKE_L_L, g_ascii_strtod(cells[3], NULL));
            g_assert_true(ql_param_parse(&choke.type->params[QL_CHOKE_CORE], cells[1],
                                         &choke.values[QL_CHOKE_CORE], NULL));
            double ohm[DRAWS], true_ohm = g_ascii_strtod(cells[5 + 2 * mode], NULL);
            for (guint64 seed = 0; seed < DRAWS; seed++) {
                QlStage drawn = ql_stage_draw(&choke, project->settings, seed, true);
                ohm[seed] = choke_ohm(&drawn, mode, g_ascii_strtod(cells[4], NULL));
            }
            held += true_ohm >= ql_ranked(ohm, DRAWS, ql_tail_rank(DRAWS));
            g_array_append_vals(errors_db, &(double){fabs(ql_db(true_ohm / ql_ranked(ohm, DRAWS, DRAWS / 2)))},
                                1);
        }
        double share = (double)held / errors_db->len,
               error_db = ql_ranked(&g_array_index(errors_db, double, 0), errors_db->len, errors_db->len / 2);
        g_test_message("%s: %u points, %.3f above the lower edge, median error %.2f dB", mode ? "DM" : "CM",
                       errors_db->len, share, error_db);
        g_assert_cmpfloat(share, >=, 0.9);
        g_assert_cmpfloat(error_db, <, 4);
    }
}

static double loss_db(const char *stage, QlLine mode, double hz)
{
    g_autoptr(QlProject) project = built_project_of(PI_DEVICE_JSON ", 'filter': [%s], " LISN_JSON, stage);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_grid_new(&hz, 1);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    QlMat2 s21 = ql_scattering_at(scattering, 0).s21;
    return -ql_db(cabs(mode == QL_LINE_CM ? s21.a : s21.d));
}

/* A series impedance Z between two references R loses |1 + Z/2R|, and a shunt one |1 + R/2Z|. */
static void test_datasheet_values(void)
{
    const double hz = 1e6, omega = QL_TAU * hz;
    scratch_write("curve.csv", "frequency_hz,z_ohm,z_deg\n1e4,450,0\n1e8,450,0\n");
    const char *with_leakage = "{'type': 'cm_choke', 'l_l': '2m', 'l_n': '2m', 'leakage': '20u'}",
               *with_curve = "{'type': 'cm_choke', 'l_l': '2m', 'l_n': '2m', 'leakage': '20u', 'cm_impedance': "
                             "{'file': 'curve.csv'}}";
    g_assert_cmpfloat_with_epsilon(loss_db(with_leakage, QL_LINE_DM, hz), ql_db(hypot(1, omega * 20e-6 / 200)),
                                   1e-6);
    g_assert_cmpfloat_with_epsilon(loss_db(with_curve, QL_LINE_DM, hz), ql_db(hypot(1, omega * 20e-6 / 200)),
                                   1e-6);
    g_assert_cmpfloat_with_epsilon(loss_db(with_curve, QL_LINE_CM, hz), 20, 1e-6);
    g_assert_cmpfloat_with_epsilon(
        loss_db("{'type': 'y_caps', 'c_l': '10n', 'c_n': '10n', 'l_earth': '200n'}", QL_LINE_CM, hz),
        ql_db(hypot(1, 12.5 / (omega * 200e-9 - 1 / (omega * 20e-9)))), 1e-6);
    g_auto(Run) both =
        run_cli("check", write_project("both.quietline", PI_DEVICE_JSON
                                       ", 'filter': [{'type': 'cm_choke', 'l_l': '1m', 'l_n': '1m', 'k': 0.9, "
                                       "'leakage': '1u'}], " LISN_JSON));
    assert_contains(both.err, "give one of them");
}

static void test_omitted_is_typical_and_zero_is_absent(void)
{
    g_autoptr(QlProject) written =
        built_project_of(PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': '1u', 'esl': 0}], " LISN_JSON);
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path("saved.quietline"));
    g_assert_true(ql_project_save(written, location, NULL));
    g_autoptr(QlProject) project = load_project(scratch_path("saved.quietline"));
    for (guint64 seed = 0; seed < DRAWS; seed++) {
        QlStage drawn = ql_stage_draw(ql_stage_at(project->filter, 0), project->settings, seed, true);
        QlBranch branch = ql_stage_sections(&drawn).at[0].shunt[QL_BRANCH_T];
        g_assert_cmpfloat_with_epsilon(branch.c_f, 1e-6, 0.2e-6);
        g_assert_true(branch.r_ohm > 0 && branch.l_h == 0 && branch.across_ohm == 0);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/parts/chokes-that-were-left-out", test_chokes_that_were_left_out);
    g_test_add_func("/parts/datasheet-values", test_datasheet_values);
    g_test_add_func("/parts/omitted-is-typical-and-zero-is-absent", test_omitted_is_typical_and_zero_is_absent);
    return test_end();
}

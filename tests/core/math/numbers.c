#include "core/math/eseries.h"
#include "tests/support/support.h"

static void test_typed_values(void)
{
    static const struct {
        const char *text, *unit;
        double value;
    } cases[] = {
        {"4.7n", "F", 4.7e-9}, {"4n7", "F", 4.7e-9}, {"4,7 nF", "F", 4.7e-9},    {" 4.7e-9 ", "F", 4.7e-9},
        {"10 µH", "H", 10e-6}, {"10μ", "H", 10e-6},  {"10uH", "H", 10e-6},       {"9M", "Ω", 9e6},
        {"9m", "Ω", 9e-3},     {"1Meg", "Ω", 1e6},   {"4R7", "Ω", 4.7},          {"18 kohm", "Ω", 18e3},
        {"2k2", "Ω", 2200},    {"62,5", "", 62.5},   {"0,150 MHz", "Hz", 150e3}, {"−6 dB", "dB", -6},
        {".5", "", 0.5},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double value = NAN;
        g_assert_true(ql_si_parse(cases[i].text, cases[i].unit, &value, NULL));
        g_assert_cmpfloat(value, ==, cases[i].value);
    }
}

static void test_refused_values(void)
{
    static const char *const cases[] = {"",      "n",   "4.7 nH", "4,700", "1.2.3", "4n7.5",
                                        "1e999", "nan", "4.7x",   "--1",   "\xff"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        double value = 0;
        g_assert_false(ql_si_parse(cases[i], "F", &value, &error));
        g_assert_nonnull(error);
    }
}

static void test_shown_values(void)
{
    g_assert_cmpstr(ql_si(150e3, "", 4).text, ==, "150k");
    g_assert_cmpstr(ql_si(9e6, "Ω", 4).text, ==, "9 MΩ");
    g_assert_cmpstr(ql_si(999.96e-9, "F", 4).text, ==, "1 µF");
    g_assert_cmpstr(ql_si(0.5e-12, "F", 4).text, ==, "0.5 pF");
    g_assert_cmpstr(ql_si(0, "H", 4).text, ==, "0 H");
    g_assert_cmpstr(ql_signed(-6.24, 1).text, ==, "−6.2");
}

static void test_exact_text_reads_back(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 5000; i++) {
        double value = random_log(random, 1e-18, 1e14) * (i % 2 ? 1 : -1), back = 0;
        value = i % 3 ? value : ql_round_to_digits(value, 2);
        g_assert_true(ql_si_parse(ql_si_exact(value).text, "", &back, NULL));
        g_assert_cmpfloat(back, ==, value);
    }
}

static void test_preferred_values(void)
{
    g_assert_cmpfloat(ql_series_snap(QL_SERIES_E6, 4.1e-9), ==, 4.7e-9);
    g_assert_cmpfloat(ql_series_snap(QL_SERIES_E12, 4.1e-9), ==, 3.9e-9);
    g_assert_cmpfloat(ql_series_snap(QL_SERIES_E24, 4.2e-9), ==, 4.3e-9);
    g_assert_cmpfloat(ql_series_snap(QL_SERIES_E6, 9e-3), ==, 10e-3);
    g_assert_cmpfloat(ql_series_step(QL_SERIES_E6, 6.8e-9, 1), ==, 10e-9);
    g_assert_cmpfloat(ql_series_step(QL_SERIES_E12, 1e-6, -1), ==, 820e-9);
    g_assert_cmpfloat(ql_series_step(QL_SERIES_E6, 4.5e-9, 1), ==, 4.7e-9);
    g_assert_cmpfloat(ql_series_step(QL_SERIES_E6, 4.5e-9, -1), ==, 3.3e-9);
}

static double worst_spline_error(QlComplex (*truth)(double hz), size_t points)
{
    g_autoptr(QlGrid) coarse = ql_grid_new_sweep((QlSpan){1e5, 3e7}, points, true),
                      fine = ql_grid_new_sweep((QlSpan){1e5, 3e7}, 2001, true);
    QlComplex *values = g_new(QlComplex, coarse->count);
    for (size_t i = 0; i < coarse->count; i++)
        values[i] = truth(coarse->hz[i]);

    QlPolarSpline spline;
    ql_polar_spline_init(&spline, coarse->hz, values, coarse->count);
    double worst = 0;
    for (size_t i = 0; i < fine->count; i++) {
        QlPlace place;
        g_assert_true(ql_locate(coarse->hz, coarse->count, fine->hz[i], &place));
        worst = fmax(worst, cabs(ql_polar_spline_at(&spline, place) / truth(fine->hz[i]) - 1));
    }
    ql_polar_spline_clear(&spline);
    return worst;
}

static QlComplex capacitor(double hz)
{
    return 1 / ql_complex(0, QL_TAU * hz * 1e-9);
}

static QlComplex delay(double hz)
{
    return cexp(ql_complex(0, -QL_TAU * hz * 100e-9));
}

static QlComplex resonance(double hz)
{
    return 1 / ql_complex(1 - pow(hz / 2e6, 2), hz / 2e6 / 5);
}

static void test_interpolation(void)
{
    g_assert_cmpfloat(worst_spline_error(capacitor, 4), <, 1e-12);
    /* Three whole turns of phase, up to 60 degrees a step. */
    g_assert_cmpfloat(worst_spline_error(delay, 101), <, 1e-3);
    g_assert_cmpfloat(worst_spline_error(resonance, 201), <, 0.01);

    const double hz[] = {1e5, 1e7}, db[] = {0, 40};
    g_assert_cmpfloat_with_epsilon(ql_interpolate(hz, db, 2, 1e6), 20, 1e-12);
    g_assert_true(isnan(ql_interpolate(hz, db, 2, 0.999e5)) && isnan(ql_interpolate(hz, db, 2, 1.001e7)));
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/numbers/typed", test_typed_values);
    g_test_add_func("/numbers/refused", test_refused_values);
    g_test_add_func("/numbers/shown", test_shown_values);
    g_test_add_func("/numbers/exact-text-reads-back", test_exact_text_reads_back);
    g_test_add_func("/numbers/preferred-values", test_preferred_values);
    g_test_add_func("/numbers/interpolation", test_interpolation);
    return test_end();
}

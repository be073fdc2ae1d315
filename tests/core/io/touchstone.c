#include "core/io/touchstone/touchstone.h"

#include "tests/support/support.h"

static QlNetwork *read_text(const char *name, const char *text)
{
    g_autoptr(QlFile) file = ql_file_new_from_text(name, text);
    g_autoptr(GError) error = NULL;
    g_assert_true(ql_touchstone_recognise(file));
    QlNetwork *network = ql_touchstone_read(file, &error);
    g_assert_no_error(error);
    return network;
}

static void assert_matrix(const QlNetwork *network, size_t point, const QlComplex *expected)
{
    for (int i = 0; i < network->ports * network->ports; i++)
        g_assert_cmpfloat(cabs(ql_network_at(network, point)[i] - expected[i]), <, 1e-9);
}

static void test_order_of_values(void)
{
    const QlComplex expected[] = {0.1, 0.3, 0.2, 0.4};
    static const char *const texts[][2] = {
        {"a.s2p", "# Hz S RI R 50\n1e6 0.1 0 0.2 0 0.3 0 0.4 0\n"},
        {"A.S2P", "\xef\xbb\xbf! caf\xe9\r\n   #  r 50 ma  mhz\r\n1\t0,1 0 0,2 0 0,3 0 0,4 0 ! note\r\n"},
        {"a.txt", "! exported\n# kHz S RI R 50\n1000 .1 0 .2 0\n .3 0 .4 0\n"},
        {"a.s2p", "#\n0.001 0.1 0 0.2 0 0.3 0 0.4 0\n0.001 0.7 0.6 69 0.4\n"},
        {"a.ts", "[Version] 2.1\n# MHz S RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Begin "
                 "Information]\n[Any] thing\n[End Information]\n"
                 "[Number of Frequencies] 1\n[Network Data]\n1 0.1 0 0.3\n0 0.2 0 0.4 0\n[Noise Data]\n1 0.7 "
                 "0.6 69 19\n[End]\n"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(QlNetwork) network = read_text(texts[i][0], texts[i][1]);
        g_assert_cmpuint(network->count, ==, 1);
        g_assert_cmpfloat(network->hz[0], ==, 1e6);
        assert_matrix(network, 0, expected);
    }
    const QlComplex symmetric[] = {0.1, 0.2, 0.3, 0.2, 0.4, 0.5, 0.3, 0.5, 0.6};
    g_autoptr(QlNetwork) lower =
        read_text("a.ts", "[Version] 2.0\n# Hz S RI\n[Number of Ports] 3\n[Matrix Format] Lower\n[Network "
                          "Data]\n1 .1 0\n.2 0 .4 0\n.3 0 .5 0 .6 0\n");
    g_autoptr(QlNetwork) upper =
        read_text("a.ts", "[Version] 2.0\n# Hz S RI\n[Number of Ports] 3\n[Matrix Format] Upper\n[Network "
                          "Data]\n1 .1 0 .2 0 .3 0\n.4 0 .5 0\n.6 0\n");
    assert_matrix(lower, 0, symmetric);
    assert_matrix(upper, 0, symmetric);
}

/* Each of these is 150 ohm, which reflects one half. */
static void test_references(void)
{
    static const char *const texts[] = {
        "# Hz S RI R 150\n1 0 0\n",
        "# Hz Z RI R 75\n1 2 0\n",
        "# Hz Y MA R 75\n1 0.5 0\n",
        "# Hz S DB R 50\n1 -6.020599913 0\n",
        "[Version] 2.0\n# Hz Z RI R 75\n[Number of Ports] 1\n[Network Data]\n1 150 0\n",
        "[Version] 2.0\n# Hz S RI R 75\n[Number of Ports] 1\n[Reference]\n450\n[Network Data]\n1 -0.5 0\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(QlNetwork) network = read_text("a.s1p", texts[i]);
        assert_matrix(network, 0, (QlComplex[]){0.5});
    }
}

/* 100 ohm from port 1 to port 2 matches DM and leaves CM open. */
static void test_mixed_mode(void)
{
    g_autoptr(QlNetwork) network =
        read_text("a.ts", "[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] "
                          "12_21\n[Mixed-Mode Order] D1,2 C1,2\n[Network Data]\n1 0 0 0 0 0 0 1 0\n");
    assert_matrix(network, 0, (QlComplex[]){0.5, 0.5, 0.5, 0.5});
    /* Port 1 open and port 2 shorted turn each mode into the other; the pair's order gives the sign. */
    g_autoptr(QlNetwork) skewed =
        read_text("a.ts", "[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] "
                          "12_21\n[Mixed-Mode Order] C2,1 D2,1\n[Network Data]\n1 0 0 -1 0 -1 0 0 0\n");
    assert_matrix(skewed, 0, (QlComplex[]){1, 0, 0, -1});
}

static void test_round_trips(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    for (int round = 0; round < 300; round++) {
        int ports = round % 3 ? g_rand_int_range(random, 1, 7) : 2;
        g_autoptr(QlNetwork) network = ql_network_new(ports, 3);
        for (size_t i = 0; i < 3; i++) {
            network->hz[i] = 1e5 * (double)(i + 1);
            for (int k = 0; k < ports * ports; k++)
                ql_network_at(network, i)[k] =
                    ql_polar(g_rand_double(random) / ports, g_rand_double_range(random, 0, 360));
        }
        QlTouchstoneStyle style = {
            1 + round % 2, (QlPairFormat)g_rand_int_range(random, 0, 3),
            ql_parameter_form((QlParameterKind)g_rand_int_range(random, 0, ports == 2 ? 5 : 3), ports,
                              random_log(random, 10, 200)),
            "two\n# lines"};
        if (style.version == 2 && ports >= 3) {
            style.form.reference_ohm[1] = 33;
            style.form.roles[0] = (QlPortRole){'D', 2, 0};
            style.form.roles[2] = (QlPortRole){'C', 2, 0};
        }
        g_autofree char *text = ql_touchstone_write(network, &style, NULL),
                        *name = g_strdup_printf("a.s%dp", ports);
        g_autoptr(QlNetwork) back = read_text(name, text);
        g_assert_cmpuint(back->count, ==, 3);
        for (size_t i = 0; i < 3; i++)
            assert_matrix(back, i, ql_network_at(network, i));
    }
}

static void test_warnings(void)
{
    static const char *const cases[][2] = {
        {"# Hz S RI R 50\n1 0 0 1.2 0 1.2 0 0 0\n", "not passive"},
        {"# Hz S RI R 50\n1 0 0 0.9 0 0.5 0 0 0\n", "not reciprocal"},
        {"# Hz S RI R 50\n1 0.1 0 0.9 0 0 0 0 0\n", "one-path"},
        {"# Hz S RI R 50\n2 0 0 1 0 1 0 0 0\n1 0 0 1 0 1 0 0 0\n", "out of order"},
        {"# Hz S RI R 75\n1 0 0 1 0 1 0 0 0\n", "renormalised from 75"},
        {"! Sdd11 Sdc11\n# Hz S RI R 50\n1 0 0 1 0 1 0 0 0\n", "mixed-mode"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QlNetwork) network = read_text("a.s2p", cases[i][0]);
        g_assert_cmpuint(network->notes->len, ==, 1);
        assert_notes_contain(network->notes, cases[i][1]);
    }
}

static void test_refusals(void)
{
    static const char *const cases[][3] = {
        {"a.s2p", "# Hz S RI\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0 1 0\n3 0 0 1 0 1 0 0 0\n",
         "a.s2p:3: this point has 6 values"},
        {"a.s4p", "# Hz S RI\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0 1 0 0 0\n", "a 4-port needs 32"},
        {"a.s1p", "# Hz S RI\n1 0 O\n", "a.s1p:2: “O” is not a number"},
        {"a.s1p", "1 0 0\n", "no option line"},
        {"a.s1p", "# Hz S RI R -50\n1 0 0\n", "not a positive reference"},
        {"a.s1p", "# Hz T RI\n1 0 0\n", "does not belong in the option line"},
        {"a.s1p", "# Hz H RI\n1 0 0\n", "only for two ports"},
        {"a.s1p", "# Hz Z RI R 50\n1 -1 0\n", "no S-parameters"},
        {"a.s99p", "# Hz S RI\n1 0 0\n", "limit of 32 ports"},
        {"a.ts",
         "[Version] 2.0\n# Hz S RI\n[Number of Ports] 1\n[Number of Frequencies] 2\n[Network Data]\n1 0 0\n",
         "the data end after 1"},
        {"a.ts", "[Version] 2.0\n# Hz S RI\n[Number of Ports] 2\n[Network Data]\n1 0 0 1 0 1 0 0 0\n",
         "[Two-Port Data Order] is missing"},
        {"a.ts",
         "[Version] 2.0\n# Hz S RI\n[Number of Ports] 3\n[Mixed-Mode Order] D1,2 C1,3 S3\n[Network Data]\n1 0 "
         "0\n",
         "exactly once"},
        {"a.ts", "[Version] 3.0\n", "version 3.0 is not known"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QlFile) file = ql_file_new_from_text(cases[i][0], cases[i][1]);
        g_autoptr(GError) error = NULL;
        g_assert_null(ql_touchstone_read(file, &error));
        assert_contains(error->message, cases[i][2]);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/touchstone/order-of-values", test_order_of_values);
    g_test_add_func("/touchstone/references", test_references);
    g_test_add_func("/touchstone/mixed-mode", test_mixed_mode);
    g_test_add_func("/touchstone/round-trips", test_round_trips);
    g_test_add_func("/touchstone/warnings", test_warnings);
    g_test_add_func("/touchstone/refusals", test_refusals);
    return test_end();
}

/* Makers' SPICE models, against ngspice and closed forms. */
#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/touchstone/touchstone.h"
#include "core/predict/response.h"
#include "tests/support/catalogue.h"
#include "tests/support/spice.h"

#include <glib/gstdio.h>

#define SYSTEM_JSON \
    "'frequencies': {'start': '150k', 'stop': '15M', 'points': 21}, " PI_DEVICE_JSON ", " LISN_JSON

static QlPart *four_pin(const char *text, const char *const *pins)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("part.lib", text);
    g_autoptr(GError) error = NULL;
    QlPart *part = ql_part_read_subcircuit((QlModelChoice){.file = file}, pins, &error);
    g_assert_no_error(error);
    return part;
}

static QlPart *two_pin(const char *heading, const char *cards)
{
    g_autofree char *text = g_strdup_printf("%s\n.subckt p a b\n%s\n.ends\n", heading, cards);
    g_autoptr(QlFile) file = ql_file_new_from_text("part.lib", text);
    g_autoptr(GError) error = NULL;
    QlPart *part = ql_part_read_two_pin((QlModelChoice){.file = file}, &error);
    g_assert_no_error(error);
    return part;
}

static void assert_equals_ngspice(const char *cards)
{
    g_autofree char *text = g_strdup_printf(".subckt s a b c d\n%s.ends\n", cards);
    g_autoptr(QlPart) part = four_pin(text, (const char *[]){"a", "b", "c", "d", NULL});
    g_autoptr(QlFile) file = file_at(spice_touchstone("theirs.s4p", cards, "a b c d"));
    g_autoptr(QlNetwork) theirs = ql_touchstone_read(file, NULL);
    for (size_t i = 0; i < theirs->count; i++) {
        QlComplex ours[16];
        ql_netlist_scatter(part->netlist, theirs->hz[i], ours);
        for (int k = 0; k < 16; k++)
            g_assert_cmpfloat(cabs(ours[k] - ql_network_at(theirs, i)[k]), <, 1e-6 * (1 + cabs(ours[k])));
    }
}

static void test_random_controlled_sources(void)
{
    static const char *const nodes[] = {"a", "b", "c", "d", "n1", "n2", "n3", "0"};
    g_autoptr(GRand) random = g_rand_new_with_seed(13);
    for (int round = 0; round < 12; round++) {
        g_autoptr(GString) cards =
            g_string_new("Rl a s 3\nVs s c 0\nLn b d 4u\nRn1 n1 a 70\nRn2 n2 d 200\nRn3 n3 0 30\n");
        for (int i = 0; i < 14; i++) {
            int from = g_rand_int_range(random, 0, 8), to = (from + g_rand_int_range(random, 1, 8)) % 8;
            char kind = "RCLEFGH"[i % 7];
            double value = random_log(random, 0.1, 1) * (double[]){500, 1e-9, 1e-4, 1, -0.5, 0.01, 20}[i % 7];
            /* A resistor behind each keeps voltage sources and inductors out of loops. */
            g_string_append_printf(
                cards, "Rs%d m%d %s 25\n%c%d %s m%d %s %s %s\n", i, i, nodes[to], kind, i, nodes[from], i,
                strchr("EG", kind)   ? nodes[g_rand_int_range(random, 0, 4)]
                : strchr("FH", kind) ? "Vs"
                                     : "",
                strchr("EG", kind) ? nodes[g_rand_int_range(random, 4, 8)] : "", ql_general(value, 6).text);
        }
        assert_equals_ngspice(cards->str);
    }
}

static void test_lines_and_expressions(void)
{
    assert_equals_ngspice(
        "T1 a 0 c 0 Z0=120 TD=35n\nO1 b 0 d 0 lossy\n.model lossy ltra r=0.4 l=500n c=40p len=7\n");
    assert_equals_ngspice(
        ".func twice(x) {2*x}\n.param base=3\nR1 a c {twice(base)**2}\nL1 b d {sqrt(base)*1u}\n"
        "B1 a b I=v(c,d)/70\nE1 e 0 vol='0.3*v(a)'\nR2 e d 90\n");
}

static void test_two_pin_closed_forms(void)
{
    const double hz = 1.234e6;
    const QlComplex s = ql_complex(0, QL_TAU * hz);
    const struct {
        const char *heading, *cards;
        QlComplex ohm;
        const char *note;
    } cases[] = {
        {"", "C1 a b 1u Rser=2m Lser=16n", 2e-3 + s * 16e-9 + 1 / (s * 1e-6), NULL},
        {"", "G1 a b a b Laplace=1/(2+0.01*sqrt(s))", 2 + 0.01 * csqrt(s), NULL},
        {"", "C1 a b Q=10n*atan(x/5)*5", 1 / (s * 10e-9), "zero bias"},
        {"", "L1 a b Flux=3u*tanh(x)", s * 3e-6, "zero bias"},
        {"", "R1 a b {table(3, 0,10, 2,20, 6,60)}", 30, NULL},
        {".model half res(r=0.5 tc1=0.004)", "R1 a b half 14", 7, NULL},
        {"", "R1 a b {2^3}", 8, "does not say which simulator"},
        {"* for PSpice", "R1 a b {pwr(-2,3)}", 8, NULL},
        {"", "G1 a b FREQ {V(a,b)}=(1k,-40,0) (10meg,-40,0)", 100, NULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QlPart) part = two_pin(cases[i].heading, cases[i].cards);
        g_assert_cmpfloat(cabs(ql_impedance_at(part->impedance, hz) / cases[i].ohm - 1), <, 1e-3);
        g_assert_cmpuint(part->notes->len, ==, cases[i].note != NULL);
        if (cases[i].note)
            assert_notes_contain(part->notes, cases[i].note);
    }
    g_autoptr(QlPart) active = two_pin("", "R1 a b -20");
    assert_contains(active->doubt, "active");
}

static void test_includes_travel_with_the_project(void)
{
    scratch_write("corners.inc", ".lib slow\n.param r=900\n.endl\n.lib fast\n.param r=9\n.endl\n");
    scratch_write("main.lib", ".lib \"C:\\Models\\Corners.inc\" fast\n.subckt p 1 2\nR1 1 2 {r}\n.ends\n");
    g_autoptr(QlProject) project = project_of(
        SYSTEM_JSON ", 'filter': [{'type': 'part', 'place': 'in_l', 'impedance': {'file': 'main.lib'}}]");
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path("kept.quietline"));
    g_assert_true(ql_project_save(project, location, NULL));
    g_assert_cmpint(g_remove(scratch_path("corners.inc")) + g_remove(scratch_path("main.lib")), ==, 0);
    g_autoptr(QlProject) again = load_project(scratch_path("kept.quietline"));
    g_assert_cmpfloat_with_epsilon(cabs(ql_impedance_at(ql_stage_at(again->filter, 0)->part->impedance, 1e6)),
                                   9, 1e-9);
}

static void test_pins_of_a_choke_in_any_order(void)
{
    for (int order = 0; order < 24; order++) {
        char pins[] = "1234";
        for (int i = 0, rest = order; i < 3; rest /= 4 - i, i++) {
            char moved = pins[i + rest % (4 - i)];
            pins[i + rest % (4 - i)] = pins[i];
            pins[i] = moved;
        }
        g_autofree char *text = g_strdup_printf(".subckt c 1 2 3 4\nL1 %c %c 2m Rser=0.1 Rpar=9k Cpar=9p\n"
                                                "L2 %c %c 2m Rser=0.1 Rpar=9k Cpar=9p\nK1 L1 L2 0.99\n.ends\n",
                                                pins[0], pins[1], pins[2], pins[3]);
        g_autoptr(QlPart) part = four_pin(text, NULL);
        g_assert_false(part->wiring_is_open);
        g_assert_cmpint(part->traits.kind, ==, QL_KIND_CM_CHOKE);
        g_assert_cmpfloat_with_epsilon(part->traits.value, 1.99e-3, 1e-5);
        g_assert_cmpfloat_with_epsilon(part->traits.leakage_h, 40e-6, 1e-7);
        g_assert_cmpfloat(creal(ql_netlist_solve(part->netlist, 50).s21.d), >, 0.99);
        g_autoptr(QlPart) turned = ql_part_rewire(part, (QlPortMap){.device = {0, 3}, .mains = {2, 1}}, NULL);
        assert_notes_contain(turned->notes, "opposes DM more than CM");
    }
}

static void test_pin_names_tell_the_sides(void)
{
    static const char *const names[][4] = {
        {"mains_l", "mains_n", "equip_l", "equip_n"}, {"p", "n", "p'", "n'"}, {"line1", "line2", "o1", "o2"}};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *const *n = names[i];
        g_autofree char *text = g_strdup_printf(
            ".subckt f %s %s %s %s\nL1 %s %s 1m\nL2 %s %s 1m\nK1 L1 L2 0.99\nC1 %s %s 1u\n.ends\n", n[0], n[1],
            n[2], n[3], n[0], n[2], n[1], n[3], n[0], n[1]);
        g_autoptr(QlPart) part = four_pin(text, NULL);
        g_assert_cmpstr(part->pins[0], ==, n[2]);
        g_assert_cmpstr(part->pins[3], ==, n[1]);
    }
}

/* Either the wiring is right up to its mirror images, or the data are said to leave it open. */
static void test_ports_of_random_filters(void)
{
    static const int orders[][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {0, 1, 3, 2}, {2, 0, 3, 1}};
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(QlSolver) solver = ql_solver_new();
    int right = 0;
    for (int round = 0; round < 100; round++) {
        const QlStageType *const types[] = {&ql_x_cap_type, &ql_cm_choke_type, &ql_y_caps_type, &ql_x_cap_type};
        g_autoptr(GArray) filter = ql_stages_new();
        for (int i = 0; i < 2 + round % 3; i++) {
            QlStage stage = ql_stage_initial(types[i]);
            ql_stage_set(&stage, 0, stage.values[0] * random_log(random, 0.2, 5));
            g_array_append_val(filter, stage);
        }
        g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){round % 2 ? 100e3 : 300e3, 30e6}, 101, true);
        g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, filter, grid);
        g_autoptr(QlNetwork) plain = ql_scattering_to_network(scattering),
                             mixed = ql_network_new(4, grid->count);
        const int *port = orders[round % 5];
        for (size_t i = 0; i < grid->count; i++) {
            mixed->hz[i] = plain->hz[i];
            for (int k = 0; k < 16; k++)
                ql_network_at(mixed, i)[4 * port[k / 4] + port[k % 4]] = ql_network_at(plain, i)[k];
        }
        QlPortMap map;
        bool is_clear = ql_port_map_propose(mixed, &map), is_right = false;
        for (int image = 0; image < 4; image++)
            is_right |= ql_port_map_equal(map, (QlPortMap){.device = {port[image], port[1 ^ image]},
                                                           .mains = {port[2 ^ image], port[3 ^ image]}});
        g_assert_true(is_right || !is_clear);
        right += is_right;
    }
    g_test_message("%d of 100 are right", right);
    g_assert_cmpint(right, >=, 95);
}

/* On a dense grid most points come from polynomials. */
static void test_dense_grid_equals_single_points(void)
{
    g_autofree char *ladder = ladder_subcircuit(60);
    scratch_write("ladder.lib", ladder);
    const char *const filters[] = {
        "{'type': 'netlist', 'file': 'ladder.lib'}",
        "{'type': 'x_cap', 'c': '1u', 'esl': '10n', 'k_second': 0.05}, {'type': 'cm_choke', 'l_l': '5m', "
        "'l_n': '5.01m', 'k': 0.99, 'epc': '10p'}, {'type': 'y_caps', 'c_l': '2n', 'c_n': '3n', 'esl': '8n'}"};
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) dense = ql_grid_new_sweep((QlSpan){150e3, 30e6}, 13268, false);
    for (size_t f = 0; f < G_N_ELEMENTS(filters); f++) {
        g_autoptr(QlProject) project = project_of(SYSTEM_JSON ", 'filter': [%s]", filters[f]);
        g_autoptr(QlScattering) all = ql_filter_scattering(solver, project->filter, dense);
        for (size_t i = 0; i < dense->count; i += 37) {
            g_autoptr(QlGrid) point = ql_grid_new(dense->hz + i, 1);
            g_autoptr(QlScattering) one = ql_filter_scattering(solver, project->filter, point);
            QlMat2 a = ql_scattering_at(all, i).s21, b = ql_scattering_at(one, 0).s21;
            g_assert_cmpfloat(cabs(a.a / b.a - 1) + cabs(a.d / b.d - 1) + cabs(a.b / b.b - 1), <, 1e-6);
        }
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/models/controlled-sources", test_random_controlled_sources);
    g_test_add_func("/models/lines-and-expressions", test_lines_and_expressions);
    g_test_add_func("/models/two-pins", test_two_pin_closed_forms);
    g_test_add_func("/models/includes", test_includes_travel_with_the_project);
    g_test_add_func("/models/pins", test_pins_of_a_choke_in_any_order);
    g_test_add_func("/models/sides", test_pin_names_tell_the_sides);
    g_test_add_func("/models/ports", test_ports_of_random_filters);
    g_test_add_func("/models/dense-grid", test_dense_grid_equals_single_points);
    return test_end();
}

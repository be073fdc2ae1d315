#include "core/network/convert.h"
#include "tests/support/support.h"

static void assert_near(QlComplex a, QlComplex b, double tolerance)
{
    g_assert_cmpfloat(cabs(a - b), <=, tolerance);
}

/* A series impedance z has S11 = z/(z + 100), S21 = 100/(z + 100). */
static void test_series_element_in_every_form(void)
{
    QlComplex z = ql_complex(30, 70);
    const struct {
        QlParameterKind kind;
        QlComplex matrix[4];
    } forms[] = {{QL_PARAMETERS_Y, {1 / z, -1 / z, -1 / z, 1 / z}},
                 {QL_PARAMETERS_H, {z, 1, -1, 0}},
                 {QL_PARAMETERS_G, {0, -1, 1, z}},
                 {QL_PARAMETERS_S, {z / (z + 150), 150 / (z + 150), 150 / (z + 150), z / (z + 150)}}};

    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        QlParameterForm form = ql_parameter_form(forms[i].kind, 2, 75);
        QlComplex s[4];
        memcpy(s, forms[i].matrix, sizeof s);
        g_assert_true(ql_parameters_to_s(&form, s));
        for (int k = 0; k < 4; k++)
            assert_near(s[k], k == 0 || k == 3 ? z / (z + 100) : 100 / (z + 100), 1e-14);
    }
    QlComplex through[] = {0, 1, 1, 0};
    QlParameterForm impedances = ql_parameter_form(QL_PARAMETERS_Z, 2, 50);
    g_assert_false(ql_parameters_from_s(&impedances, through));
}

static QlNetwork *network_of(const QlProject *project, QlPortMap map)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){10e3, 30e6}, 101, true);
    g_autoptr(QlScattering) scattering = ql_filter_scattering(solver, project->filter, grid);
    QlNetwork *network = ql_network_new(4, grid->count);
    const int ports[] = {map.device[0], map.device[1], map.mains[0], map.mains[1]};
    for (size_t i = 0; i < grid->count; i++) {
        QlComplex matrix[16];
        ql_four_port_to_matrix(ql_four_port_swap_basis(ql_scattering_at(scattering, i)), matrix);
        network->hz[i] = grid->hz[i];
        for (int k = 0; k < 16; k++)
            ql_network_at(network, i)[ports[k / 4] * 4 + ports[k % 4]] = matrix[k];
    }
    return network;
}

static void test_port_map_is_found(void)
{
    static const QlPortMap wirings[] = {{{0, 2}, {1, 3}}, {{0, 1}, {2, 3}}, {{0, 1}, {3, 2}},
                                        {{0, 2}, {3, 1}}, {{0, 3}, {1, 2}}, {{0, 3}, {2, 1}}};
    static const char *const filters[] = {
        FILTER_JSON, "'filter': [{'type': 'cm_choke', 'l_l': '2m', 'l_n': '2m', 'k': 0.99}]",
        "'filter': [{'type': 'cm_choke', 'l_l': '50u', 'l_n': '50u', 'k': 0.99}]"};
    for (size_t f = 0; f < G_N_ELEMENTS(filters); f++) {
        g_autoptr(QlProject) project = project_of(PI_DEVICE_JSON ", %s, " LISN_JSON, filters[f]);
        for (size_t i = 0; i < G_N_ELEMENTS(wirings); i++) {
            g_autoptr(QlNetwork) network = network_of(project, wirings[i]);
            QlPortMap found;
            g_assert_true(ql_port_map_propose(network, &found));
            g_assert_true(ql_port_map_equal(found, wirings[i]));
        }
    }
    /* Two plain wires look the same from either end. */
    g_autoptr(QlProject) wires = project_of(PI_DEVICE_JSON ", " LISN_JSON);
    g_autoptr(QlNetwork) network = network_of(wires, wirings[0]);
    QlPortMap found;
    g_assert_false(ql_port_map_propose(network, &found));
}

static QlComplex inductor(double hz)
{
    return 1 / (1 / ql_complex(0.4, QL_TAU * hz * 100e-6) + ql_complex(1 / 3e3, QL_TAU * hz * 20e-12));
}

static void test_fixtures(void)
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){10e3, 30e6}, 50, true);
    for (QlFixture fixture = QL_FIXTURE_REFLECTION; fixture <= QL_FIXTURE_SHUNT; fixture++) {
        g_autoptr(QlNetwork) network = ql_network_new(fixture == QL_FIXTURE_REFLECTION ? 1 : 2, grid->count);
        for (size_t i = 0; i < grid->count; i++) {
            QlComplex z = inductor(network->hz[i] = grid->hz[i]), *s = ql_network_at(network, i);
            s[0] = fixture == QL_FIXTURE_REFLECTION ? (z - 50) / (z + 50)
                   : fixture == QL_FIXTURE_SERIES   ? z / (z + 100)
                                                    : -25 / (z + 25);
            if (fixture != QL_FIXTURE_REFLECTION)
                s[1] = s[2] = fixture == QL_FIXTURE_SERIES ? 100 / (z + 100) : z / (z + 25);
        }
        g_assert_cmpint(ql_fixture_propose(network), ==, fixture);
        g_autoptr(QlImpedance) impedance = ql_impedance_from_network(network, fixture);
        for (size_t i = 0; i < grid->count; i++)
            assert_near(ql_impedance_at(impedance, grid->hz[i]) / inductor(grid->hz[i]), 1, 1e-10);
    }
}

static void test_phase_from_magnitude(void)
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){10, 1e9}, 400, true);
    g_autofree double *ohm = g_new(double, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        ohm[i] = cabs(inductor(grid->hz[i]));
    g_autoptr(QlImpedance) impedance = ql_impedance_from_magnitude(grid->hz, ohm, grid->count);
    g_assert_true(impedance->phase_is_estimated);
    for (size_t i = 0; i < grid->count; i++)
        g_assert_cmpfloat_with_epsilon(ql_degrees(impedance->ohm.values[i]), ql_degrees(inductor(grid->hz[i])),
                                       1.5);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/network/series-element-in-every-form", test_series_element_in_every_form);
    g_test_add_func("/network/port-map-is-found", test_port_map_is_found);
    g_test_add_func("/network/fixtures", test_fixtures);
    g_test_add_func("/network/phase-from-magnitude", test_phase_from_magnitude);
    return test_end();
}

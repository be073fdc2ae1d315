#include "core/predict/response.h"

const char *const ql_pi_term_keys[] = {"l", "n", "t", "cm", "dm", "tm", NULL};

static void clear_scattering(void *data)
{
    QlScattering *scattering = data;
    ql_grid_unref(scattering->grid);
    g_free(scattering->planes);
}

QL_DEFINE_SHARED(QlScattering, ql_scattering, clear_scattering)

/* Drives one side from a matched source. The far side's Norton source (y, j) on a matched load gives two
 * blocks. */
void ql_scattering_fill(QlScattering *scattering, const QlCircuit *circuit, bool from_mains)
{
    const QlGrid *grid = scattering->grid;
    g_autofree double *node = ql_circuit_reduce(circuit);

    QlMat2 one = ql_mat2_diagonal(1);
    for (size_t i = 0; i < grid->count; i++) {
        QlMat2 loaded = ql_mat2_inverse(ql_mat2_add(one, ql_planes_get_mat2(node, grid, QL_NODE_Y, i)));
        QlMat2 through = ql_mat2_mul(loaded, ql_planes_get_mat2(node, grid, QL_NODE_INPUTS, i));
        ql_planes_set_mat2(scattering->planes, grid, from_mains ? 4 : 8, i, through);
        ql_planes_set_mat2(scattering->planes, grid, from_mains ? 0 : 12, i,
                           ql_mat2_sub(ql_mat2_add(loaded, loaded), one));
    }
}

QlScattering *ql_scattering_new(const QlGrid *grid)
{
    QlScattering *scattering = g_atomic_rc_box_new(QlScattering);
    *scattering = (QlScattering){ql_grid_ref(grid), ql_planes_new(grid, 16)};
    return scattering;
}

QlScattering *ql_filter_scattering(QlSolver *solver, const GArray *stages, const QlGrid *grid)
{
    QlScattering *scattering = ql_scattering_new(grid);
    for (int from_mains = 0; from_mains < 2; from_mains++) {
        g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
        ql_circuit_push_port(&circuit);
        ql_circuit_add_stages(&circuit, stages, from_mains);
        ql_scattering_fill(scattering, &circuit, from_mains);
    }
    return scattering;
}

QlNetwork *ql_scattering_to_network(const QlScattering *scattering)
{
    g_autoptr(QlNetwork) network = ql_network_new(4, scattering->grid->count);
    network->count = 0;
    for (size_t i = 0; i < scattering->grid->count; i++) {
        QlFourPort s = ql_four_port_swap_basis(ql_scattering_at(scattering, i));
        network->hz[network->count] = scattering->grid->hz[i];
        ql_four_port_to_matrix(s, ql_network_at(network, network->count));
        network->count += !isnan(creal(s.s21.a));
    }
    return network->count ? g_steal_pointer(&network) : NULL;
}

static const struct {
    const char *sides;
    size_t entry;
} blocks[] = {{"21", 8}, {"11", 0}, {"12", 4}, {"22", 12}};

QlText ql_scattering_term_name(int term, bool modal)
{
    static const char *const pairs[2][4] = {{"ll", "nn", "nl", "ln"}, {"cc", "dd", "dc", "cd"}};
    QlText name;
    g_snprintf(name.text, sizeof name.text, "S%s%s", pairs[modal][term % 4], blocks[term / 4].sides);
    return name;
}

QlComplex ql_scattering_term(const QlScattering *scattering, int term, bool modal, size_t point)
{
    QlMat2 block = ql_planes_get_mat2(scattering->planes, scattering->grid, blocks[term / 4].entry, point);
    if (!modal)
        block = ql_mat2_swap_basis(block);
    return (QlComplex[]){block.a, block.d, block.c, block.b}[term % 4];
}

static void clear_pi_impedances(void *data)
{
    QlPiImpedances *impedances = data;
    ql_grid_unref(impedances->grid);
    g_free(impedances->ohm[0]);
}

QL_DEFINE_SHARED(QlPiImpedances, ql_pi_impedances, clear_pi_impedances)

void ql_pi_from_admittance(QlMat2 y, QlComplex ohm[QL_Z_COUNT])
{
    /* In siemens: I_CM = cc V_CM + cross V_DM, I_DM = cross V_CM + dd V_DM (Sánchez 3.4, 3.5). */
    QlComplex cc = y.a / (QL_CM_SCALE * QL_CM_SCALE), dd = y.d / (QL_DM_SCALE * QL_DM_SCALE);
    QlComplex cross = (y.b + y.c) / (2 * QL_CM_SCALE * QL_DM_SCALE);
    const QlComplex siemens[QL_Z_COUNT] = {cc / 2 + cross, cc / 2 - cross, dd - cc / 4,
                                           cc + cross,     dd + cross,     -cross};

    /* What is left of a difference at this level is rounding, not a branch. */
    double least = 1e-22 * (ql_norm(cc) + ql_norm(dd));
    for (int i = 0; i < QL_Z_COUNT; i++) {
        double size = ql_norm(siemens[i]);
        ohm[i] = size > least ? conj(siemens[i]) / size : ql_complex(NAN, NAN);
    }
}

QlPiImpedances *ql_terminal_impedances(QlSolver *solver, const QlTerminal *terminal, const QlGrid *grid)
{
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_push_terminal(&circuit, terminal);
    ql_cache_key_add_bytes(&circuit.key, "pi", 2);
    QlPiImpedances *impedances = ql_cache_find(solver->cache, &circuit.key);
    if (impedances)
        return ql_pi_impedances_ref(impedances);

    g_autofree double *node = ql_circuit_reduce(&circuit);
    QlComplex *all = g_new(QlComplex, QL_Z_COUNT * grid->count);
    impedances = g_atomic_rc_box_new(QlPiImpedances);
    impedances->grid = ql_grid_ref(grid);
    for (size_t term = 0; term < QL_Z_COUNT; term++)
        impedances->ohm[term] = all + term * grid->count;

    for (size_t i = 0; i < grid->count; i++) {
        QlComplex ohm[QL_Z_COUNT];
        ql_pi_from_admittance(ql_planes_get_mat2(node, grid, QL_NODE_Y, i), ohm);
        for (int term = 0; term < QL_Z_COUNT; term++)
            impedances->ohm[term][i] = ohm[term];
    }
    return ql_pi_impedances_ref(ql_cache_keep(solver->cache, &circuit.key, impedances, ql_pi_impedances_unref));
}

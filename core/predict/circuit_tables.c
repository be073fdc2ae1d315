#include "core/predict/circuit_tables.h"

#include "core/parallel.h"

/* Keeps a measured dead short or open just inside the unit circle, where its admittance exists. */
#define MEASURED_LOSS (1 - 1e-12)
#define LEAST_OHM 1e-9

typedef struct {
    QlStepKind kind;
    /* The table is a function of a shared object, which may be NULL, and of these bytes. */
    const void *object;
    GDestroyNotify unref;
    const void *bytes;
    size_t size;
    /* Fills s11 alone, with an admittance, for a shunt. */
    QlFourPort (*sample)(const void *data, double hz);
    const void *data;

    const QlGrid *grid;
    double *planes;
} Table;

static void fill_block(size_t block, void *scratch, void *data)
{
    const Table *table = data;
    for (size_t i = block * QL_GRID_BLOCK; i < (block + 1) * QL_GRID_BLOCK; i++) {
        QlFourPort s = table->sample(table->data, table->grid->hz[i]);
        if (table->kind == QL_STEP_SHUNT_TABLE)
            ql_planes_set_mat2(table->planes, table->grid, 0, i, s.s11);
        else
            ql_four_port_store(
                (QlFourPort){ql_mat2_scale(s.s11, MEASURED_LOSS), ql_mat2_scale(s.s12, MEASURED_LOSS),
                             ql_mat2_scale(s.s21, MEASURED_LOSS), ql_mat2_scale(s.s22, MEASURED_LOSS)},
                table->planes, table->grid, i);
    }
}

static void add_table(QlCircuit *circuit, Table table, bool reversed)
{
    g_auto(QlCacheKey) key = ql_cache_key("table");
    ql_cache_key_add_object(&key, circuit->grid, ql_grid_unref);
    QlCacheKey *keys[] = {&key, &circuit->key};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        ql_cache_key_add_object(keys[i], table.object, table.unref);
        ql_cache_key_add_bytes(keys[i], table.bytes, table.size);
    }
    table.grid = circuit->grid;
    if (!(table.planes = ql_cache_find(circuit->solver->cache, &key))) {
        table.planes =
            ql_cache_keep(circuit->solver->cache, &key,
                          ql_planes_new(table.grid, table.kind == QL_STEP_SHUNT_TABLE ? 4 : 16), g_free);
        ql_parallel_run((QlParallelWork){table.grid->stride / QL_GRID_BLOCK, fill_block, .data = &table});
    }
    ql_circuit_new_step(circuit, table.kind, reversed)->table = table.planes;
}

static QlFourPort sample_four_port(const void *network, double hz)
{
    return ql_modal_network_at(network, hz);
}

void ql_circuit_add_four_port(QlCircuit *circuit, const QlModalNetwork *network, bool reversed)
{
    add_table(circuit,
              (Table){QL_STEP_FOUR_PORT, network, ql_modal_network_unref, .sample = sample_four_port, network},
              reversed);
}

static QlFourPort sample_two_port(const void *network, double hz)
{
    return (QlFourPort){.s11 =
                            ql_mat2_cayley(ql_mat2_scale(ql_modal_network_at(network, hz).s11, MEASURED_LOSS))};
}

void ql_circuit_add_two_port(QlCircuit *circuit, const QlModalNetwork *network)
{
    add_table(circuit,
              (Table){QL_STEP_SHUNT_TABLE, network, ql_modal_network_unref, .sample = sample_two_port, network},
              false);
}

typedef struct {
    const QlImpedance *impedance;
    QlBranchPlace place;
} Branch;

static QlFourPort sample_branch(const void *data, double hz)
{
    const Branch *branch = data;
    QlComplex y = QL_REFERENCE_OHM / (ql_impedance_at(branch->impedance, hz) + LEAST_OHM);
    QlComplex skew = branch->place == QL_BRANCH_L ? y / 2 : -y / 2;
    return (QlFourPort){.s11 = branch->place == QL_BRANCH_T ? (QlMat2){0, 0, 0, 2 * y}
                                                            : (QlMat2){y / 2, skew, skew, y / 2}};
}

void ql_circuit_add_measured_branch(QlCircuit *circuit, const QlImpedance *impedance, QlBranchPlace place)
{
    add_table(circuit,
              (Table){QL_STEP_SHUNT_TABLE, impedance, ql_impedance_unref, &place, sizeof place, sample_branch,
                      &(Branch){impedance, place}},
              false);
}

static QlFourPort sample_netlist(const void *netlist, double hz)
{
    return ql_netlist_solve(netlist, hz);
}

/* By its contents, since a run of coupled stages is lumped anew for each prediction. */
void ql_circuit_add_netlist(QlCircuit *circuit, const QlNetlist *netlist, bool reversed)
{
    g_autoptr(GArray) contents = g_array_new(FALSE, FALSE, sizeof(double));
    for (int port = 0; port < 4; port++)
        g_array_append_vals(contents, &(double){netlist->ports[port]}, 1);
    for (guint i = 0; i < netlist->elements->len; i++) {
        const QlElement *e = ql_netlist_element(netlist, i);
        g_array_append_vals(contents, (double[]){e->kind, e->a, e->b, e->value}, 4);
    }
    add_table(circuit,
              (Table){QL_STEP_FOUR_PORT, NULL, NULL, contents->data, contents->len * sizeof(double),
                      sample_netlist, netlist},
              reversed);
}

static QlFourPort sample_derived(const void *data, double hz)
{
    const QlDerived *derived = data;
    return derived->at(derived->part, derived->values, hz);
}

void ql_circuit_add_derived(QlCircuit *circuit, const QlDerived *derived, bool reversed)
{
    add_table(circuit,
              (Table){QL_STEP_FOUR_PORT, derived->part, ql_part_unref, derived->values, sizeof derived->values,
                      sample_derived, derived},
              reversed);
}

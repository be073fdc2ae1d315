#include "core/predict/circuit_tables.h"

#include "core/predict/sampling.h"

/* Keeps a measured dead short or open just inside the unit circle, where its admittance exists. */
#define MEASURED_LOSS (1 - 1e-12)
/* A search comes back to the same parts again and again, on a grid of at most this many points. */
#define FEW_POINTS 512

typedef struct {
    QlStepKind kind;
    /* The table is a function of a shared object, which may be NULL, and of these bytes. */
    const void *object;
    GDestroyNotify unref;
    const void *bytes;
    size_t size;
    QlFourPort (*sample)(const void *data, double hz);
    const void *data;
    bool is_solved; /* a sample costs a solution of a netlist */
} Table;

/* A shunt has its admittance in s11, and a branch its impedance in the first term of that. */
static void sample_entries(const void *data, double hz, QlComplex *entries)
{
    const Table *table = data;
    QlFourPort s = table->sample(table->data, hz);
    const QlMat2 blocks[] = {s.s11, s.s12, s.s21, s.s22};
    for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++) {
        QlMat2 m = ql_mat2_scale(blocks[i], table->kind == QL_STEP_FOUR_PORT ? MEASURED_LOSS : 1);
        memcpy(entries + 4 * i, (QlComplex[]){m.a, m.b, m.c, m.d}, 4 * sizeof *entries);
    }
}

static const double *planes_of(QlCircuit *circuit, Table table)
{
    g_auto(QlCacheKey) key = ql_cache_key("table");
    ql_cache_key_add_object(&key, circuit->grid, ql_grid_unref);
    QlCacheKey *keys[] = {&key, &circuit->key};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        ql_cache_key_add_object(keys[i], table.object, table.unref);
        ql_cache_key_add_bytes(keys[i], table.bytes, table.size);
    }
    const double *known = ql_cache_find(circuit->solver->cache, &key);
    if (known)
        return known;
    double *planes =
        ql_sample_planes(circuit->grid, (QlSampler){.sample = sample_entries,
                                                    .data = &table,
                                                    .entries = table.kind == QL_STEP_FOUR_PORT     ? 16
                                                               : table.kind == QL_STEP_SHUNT_TABLE ? 4
                                                                                                   : 1,
                                                    .is_smooth = table.is_solved});
    return (table.object && circuit->grid->stride <= FEW_POINTS ? ql_cache_keep_longer : ql_cache_keep)(
        circuit->solver->cache, &key, planes, g_free);
}

static void add_table(QlCircuit *circuit, Table table, bool reversed)
{
    const double *planes = planes_of(circuit, table);
    ql_circuit_new_step(circuit, table.kind, reversed)->table = planes;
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

static QlFourPort sample_impedance(const void *impedance, double hz)
{
    return (QlFourPort){.s11.a = ql_impedance_at(impedance, hz)};
}

const double *ql_circuit_impedance_table(QlCircuit *circuit, const QlImpedance *impedance)
{
    g_return_val_if_fail(circuit && impedance, NULL);
    return planes_of(circuit, (Table){.kind = QL_STEP_SHUNT,
                                      .object = impedance,
                                      .unref = ql_impedance_unref,
                                      .sample = sample_impedance,
                                      .data = impedance});
}

static QlFourPort sample_inside_tables(const void *netlist, double hz)
{
    const QlMat2 none = {NAN, NAN, NAN, NAN};
    return ql_span_contains(((const QlNetlist *)netlist)->span, hz) ? ql_netlist_solve(netlist, hz)
                                                                    : (QlFourPort){none, none, none, none};
}

static QlFourPort sample_netlist(const void *netlist, double hz)
{
    return ql_netlist_solve(netlist, hz);
}

void ql_circuit_add_subcircuit(QlCircuit *circuit, const QlNetlist *netlist, bool reversed)
{
    add_table(circuit,
              (Table){.kind = QL_STEP_FOUR_PORT,
                      .object = netlist,
                      .unref = ql_netlist_unref,
                      .sample = sample_inside_tables,
                      .data = netlist,
                      .is_solved = true},
              reversed);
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
              (Table){.kind = QL_STEP_FOUR_PORT,
                      .bytes = contents->data,
                      .size = contents->len * sizeof(double),
                      .sample = sample_netlist,
                      .data = netlist,
                      .is_solved = true},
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
              (Table){.kind = QL_STEP_FOUR_PORT,
                      .object = derived->part,
                      .unref = ql_part_unref,
                      .bytes = derived->values,
                      .size = sizeof derived->values,
                      .sample = sample_derived,
                      .data = derived,
                      .is_solved = derived->part && derived->part->netlist},
              reversed);
}

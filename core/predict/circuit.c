#include "core/predict/circuit.h"

/* A lossless branch at resonance and a dead short have no finite admittance; these are too small to show. */
#define LEAST_RESONANT_OHM 1e-9
#define SHORT_OHM 1e-6
/* Keeps a measured dead short or open just inside the unit circle, where its admittance exists. */
#define MEASURED_LOSS (1 - 1e-12)

QlSolver *ql_solver_new(void)
{
    QlSolver *solver = g_new(QlSolver, 1);
    *solver = (QlSolver){ql_kernels_available().at[0], ql_cache_new()};
    return solver;
}

void ql_solver_free(QlSolver *solver)
{
    ql_cache_free(solver->cache);
    g_free(solver);
}

QlCircuit ql_circuit(QlSolver *solver, const QlGrid *grid)
{
    QlCircuit circuit = {solver, grid, .steps = g_array_new(FALSE, TRUE, sizeof(QlStep)),
                         .key = ql_cache_key("circuit")};
    ql_cache_key_add_object(&circuit.key, grid, ql_grid_unref);
    return circuit;
}

void ql_circuit_clear(QlCircuit *circuit)
{
    g_array_unref(circuit->steps);
    ql_cache_key_clear(&circuit->key);
}

/* A zeroed step, valid until the next one is added. */
static QlStep *new_step(QlCircuit *circuit, QlStepKind kind, bool reversed)
{
    const guint8 tag[] = {(guint8)kind, reversed, circuit->decoupled};
    ql_cache_key_add_bytes(&circuit->key, tag, sizeof tag);
    g_array_set_size(circuit->steps, circuit->steps->len + 1);
    QlStep *step = &g_array_index(circuit->steps, QlStep, circuit->steps->len - 1);
    step->kind = kind;
    step->reversed = reversed;
    step->decoupled = circuit->decoupled;
    return step;
}

void ql_circuit_add(QlCircuit *circuit, QlStepKind kind)
{
    new_step(circuit, kind, false);
    if (kind == QL_STEP_OPEN)
        circuit->depth++;
    else if (kind == QL_STEP_JOIN || kind == QL_STEP_MEASURED_ON)
        circuit->depth--;
    circuit->deepest = MAX(circuit->deepest, circuit->depth);
}

/* Shared data that the kernel reads as a table over the grid. */
typedef struct {
    QlStepKind kind;
    const void *data;
    GDestroyNotify unref;
    int variant;
    /* Fills s11 alone, with an admittance, for a shunt. */
    QlFourPort (*sample)(const void *data, int variant, double hz);
} Sampled;

static void add_sampled(QlCircuit *circuit, Sampled sampled, bool reversed)
{
    const QlGrid *grid = circuit->grid;
    g_auto(QlCacheKey) key = ql_cache_key("table");
    ql_cache_key_add_object(&key, grid, ql_grid_unref);
    QlCacheKey *keys[] = {&key, &circuit->key};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        ql_cache_key_add_object(keys[i], sampled.data, sampled.unref);
        ql_cache_key_add_bytes(keys[i], &sampled.variant, sizeof sampled.variant);
    }

    double *table = ql_cache_find(circuit->solver->cache, &key);
    if (!table) {
        bool shunt = sampled.kind == QL_STEP_SHUNT_TABLE;
        table = ql_cache_keep(circuit->solver->cache, &key, ql_planes_new(grid, shunt ? 4 : 16), g_free);
        for (size_t i = 0; i < grid->stride; i++) {
            QlFourPort value = sampled.sample(sampled.data, sampled.variant, grid->hz[i]);
            if (shunt)
                ql_planes_set_mat2(table, grid, 0, i, value.s11);
            else
                ql_four_port_store(value, table, grid, i);
        }
    }
    new_step(circuit, sampled.kind, reversed)->table = table;
}

static QlFourPort sample_four_port(const void *network, int variant, double hz)
{
    QlFourPort s = ql_modal_network_at(network, hz);
    return (QlFourPort){ql_mat2_scale(s.s11, MEASURED_LOSS), ql_mat2_scale(s.s12, MEASURED_LOSS),
                        ql_mat2_scale(s.s21, MEASURED_LOSS), ql_mat2_scale(s.s22, MEASURED_LOSS)};
}

static QlFourPort sample_two_port(const void *network, int variant, double hz)
{
    return (QlFourPort){.s11 = ql_mat2_cayley(sample_four_port(network, variant, hz).s11)};
}

static QlFourPort sample_branch(const void *impedance, int place, double hz)
{
    QlComplex y = QL_REFERENCE_OHM / (ql_impedance_at(impedance, hz) + LEAST_RESONANT_OHM);
    QlComplex skew = place == QL_BRANCH_L ? y / 2 : -y / 2;
    return (QlFourPort){.s11 = place == QL_BRANCH_T ? (QlMat2){0, 0, 0, 2 * y}
                                                    : (QlMat2){y / 2, skew, skew, y / 2}};
}

static QlStepBranch normalise_branch(const QlBranch *branch)
{
    QlStepBranch step = {.r = 1, .g = branch->across_ohm > 0 ? QL_REFERENCE_OHM / branch->across_ohm : 0};
    if (branch->present && !branch->measured) {
        bool reactive = branch->l_h > 0 || branch->c_f > 0;
        step.weight = 1;
        step.r = fmax(branch->r_ohm, reactive ? LEAST_RESONANT_OHM : SHORT_OHM) / QL_REFERENCE_OHM;
        step.l = branch->l_h / QL_REFERENCE_OHM;
        step.elastance = branch->c_f > 0 ? 1 / (branch->c_f * QL_REFERENCE_OHM) : 0;
    }
    return step;
}

static void add_shunt(QlCircuit *circuit, const QlBranch *branches)
{
    QlStep *step = new_step(circuit, QL_STEP_SHUNT, false);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        step->shunt[i] = normalise_branch(&branches[i]);
    ql_cache_key_add_bytes(&circuit->key, step->shunt, sizeof step->shunt);

    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        if (branches[i].present && branches[i].measured)
            add_sampled(
                circuit,
                (Sampled){QL_STEP_SHUNT_TABLE, branches[i].measured, ql_impedance_unref, i, sample_branch},
                false);
}

static void add_windings(QlCircuit *circuit, const QlWindings *w)
{
    const double z0 = QL_REFERENCE_OHM;
    double mean_h = (w->l_h[0] + w->l_h[1]) / 2;
    QlStep *step = new_step(circuit, QL_STEP_SERIES, false);
    step->series = (QlStepSeries){
        .r_mean = (w->r_ohm[0] + w->r_ohm[1]) / (2 * z0),
        .r_skew = (w->r_ohm[0] - w->r_ohm[1]) / (2 * z0),
        .l_cm = (mean_h + w->mutual_h) / z0,
        .l_dm = (mean_h - w->mutual_h) / z0,
        .l_skew = (w->l_h[0] - w->l_h[1]) / (2 * z0),
        /* The least loss that keeps a parallel resonance finite. */
        .g = w->across_ohm > 0 ? z0 / w->across_ohm
             : w->across_f > 0 ? 1e-14
                               : 0,
        .c = w->across_f * z0,
    };
    ql_cache_key_add_bytes(&circuit->key, &step->series, sizeof step->series);
}

static void add_sections(QlCircuit *circuit, const QlSections *sections, bool reversed)
{
    for (int i = 0; i < sections->count; i++) {
        const QlSection *section = &sections->at[reversed ? sections->count - 1 - i : i];
        switch (section->kind) {
        case QL_SECTION_SHUNT:
            add_shunt(circuit, section->shunt);
            break;
        case QL_SECTION_WINDINGS:
            add_windings(circuit, &section->windings);
            break;
        case QL_SECTION_FOUR_PORT:
            add_sampled(
                circuit,
                (Sampled){QL_STEP_FOUR_PORT, section->four_port, ql_modal_network_unref, 0, sample_four_port},
                reversed);
            break;
        }
    }
}

void ql_circuit_add_stage(QlCircuit *circuit, const QlStage *stage, bool reversed)
{
    if (stage->bypassed)
        return;
    QlSections sections = ql_stage_sections(stage);
    add_sections(circuit, &sections, reversed);
}

void ql_circuit_add_stages(QlCircuit *circuit, const GArray *stages, bool reversed)
{
    for (guint i = 0; i < stages->len; i++)
        ql_circuit_add_stage(circuit, ql_stage_at(stages, reversed ? stages->len - 1 - i : i), reversed);
}

void ql_circuit_add_resistors(QlCircuit *circuit, double to_earth_ohm, double across_ohm)
{
    const QlBranch branches[] = {
        {.across_ohm = to_earth_ohm}, {.across_ohm = to_earth_ohm}, {.across_ohm = across_ohm}};
    add_shunt(circuit, branches);
}

static void add_open_voltage(QlCircuit *circuit, const QlTerminal *terminal)
{
    QlComplex lines[2];
    for (size_t i = 0; i < 2; i++) {
        const double *v = terminal->values + QL_VALUE_L_DBUV + 2 * i;
        lines[i] = terminal->has_source[i] ? ql_polar(ql_volt(v[0]), v[1]) : 0;
    }
    const QlComplex modes[] = {(lines[0] + lines[1]) / (2 * QL_CM_SCALE), (lines[0] - lines[1]) / QL_DM_SCALE};
    QlStep *step = new_step(circuit, QL_STEP_OPEN_VOLTAGE, false);
    memcpy(step->voltage, modes, sizeof modes);
    ql_cache_key_add_bytes(&circuit->key, modes, sizeof modes);
}

void ql_circuit_push_terminal(QlCircuit *circuit, const QlTerminal *terminal)
{
    ql_circuit_add(circuit, QL_STEP_OPEN);
    if (terminal->two_port) {
        add_sampled(circuit,
                    (Sampled){QL_STEP_SHUNT_TABLE, terminal->two_port->network, ql_modal_network_unref, 0,
                              sample_two_port},
                    false);
    } else {
        QlSections sections = ql_terminal_sections(terminal);
        add_sections(circuit, &sections, false);
    }

    if (terminal->emissions) {
        ql_circuit_push_terminal(circuit, terminal->measured_on);
        ql_circuit_add(circuit, QL_STEP_MEASURED_ON);
    } else if (terminal->has_source[0] || terminal->has_source[1]) {
        add_open_voltage(circuit, terminal);
    }
}

QlProgram ql_circuit_program(const QlCircuit *circuit)
{
    return (QlProgram){circuit->grid, &g_array_index(circuit->steps, QlStep, 0), circuit->steps->len,
                       circuit->deepest};
}

double *ql_circuit_reduce(const QlCircuit *circuit)
{
    double *planes = ql_planes_new(circuit->grid, QL_NODE_ENTRIES);
    QlProgram program = ql_circuit_program(circuit);
    circuit->solver->kernel->reduce(&program, planes);
    return planes;
}

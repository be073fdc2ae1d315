#include "core/model/lumped.h"
#include "core/predict/circuit_tables.h"

/* A lossless branch at resonance and a dead short have no finite admittance; these are too small to show. */
#define LEAST_RESONANT_OHM 1e-9
#define SHORT_OHM 1e-6
/* The most that a mode may fade along one piece of a cable, in neper, so that the other keeps its digits. */
#define PIECE_NEPER 8

QlSolver *ql_solver_new(void)
{
    QlSolver *solver = g_new(QlSolver, 1);
    *solver = (QlSolver){.kernel = ql_kernel_chosen(), .cache = ql_cache_new()};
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

QlStep *ql_circuit_new_step(QlCircuit *circuit, QlStepKind kind, bool reversed)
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
    ql_circuit_new_step(circuit, kind, false);
    if (kind == QL_STEP_OPEN)
        circuit->depth++;
    else if (kind == QL_STEP_JOIN || kind == QL_STEP_MEASURED_ON)
        circuit->depth--;
    circuit->deepest = MAX(circuit->deepest, circuit->depth);
}

static QlStepBranch normalise_branch(const QlBranch *branch)
{
    QlStepBranch step = {.r = 1, .g = branch->across_ohm > 0 ? QL_REFERENCE_OHM / branch->across_ohm : 0};
    if (branch->present && branch->measured) {
        step.weight = 1;
        step.r = LEAST_RESONANT_OHM / QL_REFERENCE_OHM;
        step.l = branch->leads_h / QL_REFERENCE_OHM;
        step.gain = ql_from_db(branch->measured_db) / QL_REFERENCE_OHM;
    } else if (branch->present) {
        bool reactive = branch->l_h > 0 || branch->c_f > 0;
        step.weight = 1;
        step.r = fmax(branch->r_ohm, reactive ? LEAST_RESONANT_OHM : SHORT_OHM) / QL_REFERENCE_OHM;
        step.l = branch->l_h / QL_REFERENCE_OHM;
        step.elastance = branch->c_f > 0 ? 1 / (branch->c_f * QL_REFERENCE_OHM) : 0;
    }
    return step;
}

static void add_shunt(QlCircuit *circuit, QlStepKind kind, const QlBranch *branches)
{
    QlStep *step = ql_circuit_new_step(circuit, kind, false);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        step->shunt[i] = normalise_branch(&branches[i]);
    ql_cache_key_add_bytes(&circuit->key, step->shunt, sizeof step->shunt);

    for (QlBranchPlace place = 0; place < QL_BRANCH_COUNT; place++)
        if (branches[place].present && branches[place].measured)
            step->shunt[place].table = ql_circuit_impedance_table(circuit, branches[place].measured);
}

static void add_windings(QlCircuit *circuit, const QlWindings *w)
{
    const double z0 = QL_REFERENCE_OHM;
    double mean_h = (w->l_h[0] + w->l_h[1]) / 2;
    double share = w->core.holds_leakage ? 1
                   : w->mutual_h != 0    ? fabs(w->mutual_h) / sqrt(w->l_h[0] * w->l_h[1])
                                         : 0;
    QlStep *step = ql_circuit_new_step(circuit, QL_STEP_SERIES, false);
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
        .core_cm = (share * mean_h + w->mutual_h) / z0,
        .core_dm = (share * mean_h - w->mutual_h) / z0,
        .core_skew = share * (w->l_h[0] - w->l_h[1]) / (2 * z0),
        .parallel = normalise_branch(&w->parallel),
        .diagonal = normalise_branch(&w->diagonal),
    };
    memcpy(step->series.core_weight, w->core.weight, sizeof w->core.weight);
    memcpy(step->series.core_tau, w->core.tau_s, sizeof w->core.tau_s);
    ql_cache_key_add_bytes(&circuit->key, &step->series, sizeof step->series);
}

static void add_cable(QlCircuit *circuit, const QlCable *cable)
{
    const double z0 = QL_REFERENCE_OHM;
    double hz = ql_grid_span(circuit->grid).stop_hz, to_earth_f = (cable->c_l_f + cable->c_n_f) / 2, neper = 0;
    for (int sense = -1; sense <= 1; sense += 2) {
        QlComplex z = ql_complex(cable->r_ohm + cable->skin_ohm * sqrt(hz / 1e6),
                                 QL_TAU * hz * (cable->l_h + sense * cable->mutual_h));
        QlComplex y =
            QL_TAU * hz * (to_earth_f + (1 - sense) * cable->c_ln_f) * ql_complex(cable->loss_tangent, 1);
        neper = fmax(neper, creal(csqrt(z * y)) * cable->length_m);
    }
    double pieces = CLAMP(ceil(neper / PIECE_NEPER), 1, 200), metres = cable->length_m / pieces;
    QlStep *step = ql_circuit_new_step(circuit, QL_STEP_CABLE, false);
    step->cable = (QlStepCable){
        .r = cable->r_ohm * metres / z0,
        .skin = cable->skin_ohm / sqrt(QL_TAU * 1e6) * metres / z0,
        .l_cm = (cable->l_h + cable->mutual_h) * metres / z0,
        .l_dm = (cable->l_h - cable->mutual_h) * metres / z0,
        .c_cm = to_earth_f * metres * z0,
        .c_dm = (to_earth_f + 2 * cable->c_ln_f) * metres * z0,
        .c_skew = (cable->c_l_f - cable->c_n_f) / 2 * metres * z0,
        .tan_delta = cable->loss_tangent,
        .pieces = pieces,
    };
    ql_cache_key_add_bytes(&circuit->key, &step->cable, sizeof step->cable);
}

/* The kernel has no step for windings with a tap. */
static void add_as_netlist(QlCircuit *circuit, const QlSection *section, bool reversed)
{
    g_autoptr(QlNetlist) netlist = ql_netlist_new_through();
    ql_lump_sections(netlist, &(QlSections){1, {*section}}, netlist->ports + 2);
    ql_circuit_add_netlist(circuit, netlist, reversed);
}

void ql_circuit_add_sections(QlCircuit *circuit, const QlSections *sections, bool reversed)
{
    for (int i = 0; i < sections->count; i++) {
        const QlSection *section = &sections->at[reversed ? sections->count - 1 - i : i];
        switch (section->kind) {
        case QL_SECTION_SHUNT:
        case QL_SECTION_STAR:
            add_shunt(circuit, section->kind == QL_SECTION_STAR ? QL_STEP_STAR : QL_STEP_SHUNT, section->shunt);
            break;
        case QL_SECTION_WINDINGS:
            if (section->windings.tap_f > 0)
                add_as_netlist(circuit, section, reversed);
            else
                add_windings(circuit, &section->windings);
            break;
        case QL_SECTION_CABLE:
            add_cable(circuit, &section->cable);
            break;
        case QL_SECTION_FOUR_PORT:
            ql_circuit_add_four_port(circuit, section->four_port, reversed);
            break;
        case QL_SECTION_NETLIST:
            ql_circuit_add_subcircuit(circuit, section->netlist, reversed);
            break;
        case QL_SECTION_DERIVED:
            ql_circuit_add_derived(circuit, &section->derived, reversed);
            break;
        }
    }
}

void ql_circuit_add_stage(QlCircuit *circuit, const QlStage *stage, bool reversed)
{
    if (stage->bypassed)
        return;
    QlSections sections = ql_stage_sections(stage);
    ql_circuit_add_sections(circuit, &sections, reversed);
}

/* Stages that are coupled to each other are solved as one netlist. */
void ql_circuit_add_stages(QlCircuit *circuit, const GArray *stages, bool reversed)
{
    guint starts[QL_MAX_STAGES + 1] = {0}, runs = 0;
    for (; starts[runs] < stages->len && runs < QL_MAX_STAGES; runs++)
        starts[runs + 1] = ql_stages_coupled_until(stages, starts[runs]) + 1;

    for (guint i = 0; i < runs; i++) {
        const guint *run = starts + (reversed ? runs - 1 - i : i);
        if (run[1] == run[0] + 1) {
            ql_circuit_add_stage(circuit, ql_stage_at(stages, run[0]), reversed);
            continue;
        }
        g_autoptr(QlNetlist) netlist = ql_netlist_new_through();
        ql_lump_stages(netlist, stages, run[0], run[1] - run[0], netlist->ports + 2, NULL);
        ql_circuit_add_netlist(circuit, netlist, reversed);
    }
}

void ql_circuit_add_resistors(QlCircuit *circuit, double to_earth_ohm, double across_ohm)
{
    const QlBranch branches[] = {
        {.across_ohm = to_earth_ohm}, {.across_ohm = to_earth_ohm}, {.across_ohm = across_ohm}};
    add_shunt(circuit, QL_STEP_SHUNT, branches);
}

void ql_circuit_add_open_voltage(QlCircuit *circuit, const QlComplex volts[2])
{
    const QlComplex modes[] = {(volts[0] + volts[1]) / (2 * QL_CM_SCALE), (volts[0] - volts[1]) / QL_DM_SCALE};
    QlStep *step = ql_circuit_new_step(circuit, QL_STEP_OPEN_VOLTAGE, false);
    memcpy(step->voltage, modes, sizeof modes);
    ql_cache_key_add_bytes(&circuit->key, modes, sizeof modes);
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

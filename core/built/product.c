#include "core/built/product.h"

#include "core/built/surroundings.h"
#include "core/math/dice.h"
#include "core/model/typical.h"
#include "core/parallel.h"

/* Coupled and tapped stages are solved as netlists, a hundred times slower, so only this many of them differ.
 */
#define NETLIST_DRAWS 12

static bool was_scanned(const QlStage *stage, const QlSurvey *survey, const char *state)
{
    for (guint i = 0; survey && i < survey->cases->len; i++) {
        const QlSetup *setup = ql_survey_case(survey, i)->setup;
        for (guint k = 0;
             setup->taken_with && g_strcmp0(setup->state, state) == 0 && k < setup->taken_with->len; k++) {
            const QlStage *other = ql_stage_at(setup->taken_with, k);
            if (!other->bypassed && ql_stages_alike(stage, other) &&
                (!*other->ref || strcmp(stage->ref, other->ref) == 0))
                return true;
        }
    }
    return false;
}

static guint64 mix_value(guint64 identity, double value)
{
    union {
        float single;
        guint32 bits;
    } rounded = {.single = (float)value};
    return ql_dice_mix(identity, rounded.bits);
}

guint64 *ql_part_identities(const GArray *filter, const QlSurvey *survey, const char *state)
{
    guint count = filter ? filter->len : 0;
    guint64 *identities = g_new(guint64, count + 1);
    g_autofree guint64 *kinds = g_new(guint64, count + 1);
    for (guint i = 0; i < count; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        kinds[i] = g_str_hash(stage->type->key);
        bool is_known = was_scanned(stage, survey, state);
        for (int k = 0; is_known && k < QL_STAGE_VALUES; k++)
            kinds[i] = mix_value(kinds[i], stage->values[k]);
        /* Parts of one kind are told apart by their order. */
        guint earlier = 0;
        for (guint k = 0; k < i; k++)
            earlier += kinds[k] == kinds[i] && !ql_stage_at(filter, k)->bypassed;
        identities[i] = ql_dice_mix(kinds[i], earlier);
    }
    return identities;
}

static guint64 seed_of(QlDraw draw, guint64 unknown, guint distinct)
{
    guint number = draw.has_exchange && draw.exchanged == unknown ? draw.other_number : draw.number;
    return ql_dice_mix(ql_dice_mix(draw.seed, unknown), number % distinct);
}

void ql_filter_draw(GArray *drawn, const GArray *filter, const guint64 *identities, const double *settings,
                    QlDraw draw, bool with_unknowns)
{
    g_return_if_fail(drawn && settings && (!filter || identities));
    g_array_set_size(drawn, filter ? filter->len : 0);
    for (guint i = 0, run_end = 0; i < drawn->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        guint last = ql_stages_coupled_until(filter, i);
        run_end = last > i ? MAX(run_end, last + 1) : run_end;
        bool is_netlist = with_unknowns && (i < run_end || stage->type == &ql_tapped_choke_type);
        *ql_stage_at(drawn, i) =
            ql_stage_draw(stage, settings, seed_of(draw, identities[i], is_netlist ? NETLIST_DRAWS : G_MAXUINT),
                          with_unknowns);
    }
}

struct QlBench {
    const QlProject *project;
    const GArray *filter;
    const QlTerminal *mains;
    guint64 *identities;
    GArray *drawn;
    QlCircuit circuit;
    void *room;
    size_t room_depth;
};

QlBench *ql_bench_new(QlSolver *solver, const QlProject *project, const GArray *filter, const QlTerminal *mains,
                      const QlGrid *grid)
{
    g_return_val_if_fail(solver && project && project->device->emissions && mains && grid, NULL);
    const QlTerminal *device = project->device;
    QlBench *bench = g_new(QlBench, 1);
    *bench =
        (QlBench){.project = project,
                  .filter = filter,
                  .mains = mains,
                  .identities = ql_part_identities(filter, device->survey, device->emissions->setup->state),
                  .drawn = g_array_new(FALSE, FALSE, sizeof(QlStage)),
                  .circuit = ql_circuit(solver, grid)};
    bench->circuit.muted = true;
    return bench;
}

void ql_bench_free(QlBench *bench)
{
    if (!bench)
        return;
    g_free(bench->identities);
    g_array_unref(bench->drawn);
    ql_circuit_clear(&bench->circuit);
    g_aligned_free(bench->room);
    g_free(bench);
}

static void push_device(QlCircuit *circuit, const QlProject *project, QlDraw draw)
{
    const QlTerminal *device = project->device;
    if (device->kind == QL_TERMINAL_NETWORK || (device->two_port && !device->is_estimated)) {
        ql_circuit_push_terminal(circuit, device);
        return;
    }
    QlSections sections = ql_device_draw(device, project->settings, seed_of(draw, QL_UNKNOWN_EARTH, G_MAXUINT),
                                         seed_of(draw, QL_UNKNOWN_ACROSS, G_MAXUINT));
    ql_circuit_add(circuit, QL_STEP_OPEN);
    ql_circuit_add_sections(circuit, &sections, false);
}

/* Its steps last until the next product is set up, and its tables as long as the solver's cache has them. */
static QlProgram set_up_product(QlBench *bench, QlDraw draw)
{
    const QlProject *project = bench->project;
    QlCircuit *circuit = &bench->circuit;
    ql_circuit_restart(circuit);
    push_device(circuit, project, draw);
    ql_circuit_push_terminal(circuit, ql_mains_of(project, project->device->emissions));
    ql_circuit_add(circuit, QL_STEP_MEASURED_ON);
    ql_filter_draw(bench->drawn, bench->filter, bench->identities, project->settings, draw, true);
    ql_circuit_add_stages(circuit, bench->drawn, false);
    ql_circuit_join_terminal(circuit, bench->mains);
    return ql_circuit_program(circuit);
}

void ql_bench_solve(QlBench *bench, QlDraw draw, guint64 blocks, float *planes)
{
    g_return_if_fail(bench && planes);
    const QlKernel *kernel = bench->circuit.solver->kernel;
    QlProgram program = set_up_product(bench, draw);
    if (program.depth > bench->room_depth) {
        g_aligned_free(bench->room);
        bench->room = g_aligned_alloc(program.depth + 2, kernel->state_size, 64);
        bench->room_depth = program.depth;
    }
    program.room = bench->room;
    kernel->transfer(&program, blocks, planes);
}

typedef struct {
    QlBench *bench;
    GMutex lock; /* on the bench and its solver */
    guint64 seed;
    guint count;
    const guint64 *blocks;
    float *planes;
} Batch;

static void solve_share(size_t share, void *scratch, void *data)
{
    Batch *batch = data;
    guint first = (guint)share * QL_PRODUCTS_PER_SHARE,
          count = MIN(QL_PRODUCTS_PER_SHARE, batch->count - first);
    QlProgram programs[QL_PRODUCTS_PER_SHARE] = {0};
    g_mutex_lock(&batch->lock);
    const QlKernel *kernel = batch->bench->circuit.solver->kernel;
    for (guint i = 0; i < count; i++) {
        if (!batch->blocks[first + i])
            continue;
        programs[i] = set_up_product(batch->bench, (QlDraw){.seed = batch->seed, .number = first + i});
        programs[i].steps = g_memdup2(programs[i].steps, programs[i].step_count * sizeof(QlStep));
    }
    g_mutex_unlock(&batch->lock);
    for (size_t i = 0; i < count; i++) {
        if (programs[i].steps)
            kernel->transfer(&programs[i], batch->blocks[first + i],
                             batch->planes + (first + i) * QL_TRANSFER_PLANES * programs[i].grid->stride);
        g_free((void *)programs[i].steps);
    }
}

void ql_bench_solve_all(QlBench *bench, guint64 seed, guint count, const guint64 *blocks, float *planes)
{
    g_return_if_fail(bench && blocks && planes);
    Batch batch = {.bench = bench, .seed = seed, .count = count, .blocks = blocks};
    batch.planes = planes;
    g_mutex_init(&batch.lock);
    ql_parallel_run((QlParallelWork){.count = ql_product_shares(count), .run = solve_share, .data = &batch});
    g_mutex_clear(&batch.lock);
}

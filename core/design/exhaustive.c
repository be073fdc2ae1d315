/*
 * Orderings that begin alike share the source that their first parts leave, on one block of the worst
 * frequencies. Only an ordering that looks good enough there is solved on all of them.
 */
#include "core/design/hunt.h"
#include "core/parallel.h"

typedef struct {
    QlHunt *hunt;
    const QlAim *sieve; /* the loudest case of the thin target */
    QlCircuit head, tail, *circuits;
    int depth; /* of the orderings that this round looks at */
    GMutex lock;
} Walk;

typedef struct {
    Walk *walk;
    QlSolver *solver;
    char *states; /* one for each depth, and then the kernel's room */
    QlStandings standings;
    bool has_news;
} Walker;

static QlProgram program_from(const Walker *walker, const QlCircuit *circuit, int depth)
{
    QlProgram program = ql_circuit_program(circuit);
    size_t size = walker->solver->kernel->state_size;
    program.start = depth < 0 ? NULL : walker->states + depth * size;
    program.room = walker->states + (QL_MOST_SEARCHED_STAGES + 1) * size;
    return program;
}

static void advance(const Walker *walker, const QlCircuit *circuit, int from_depth)
{
    QlProgram program = program_from(walker, circuit, from_depth);
    walker->solver->kernel->advance(&program,
                                    walker->states + (from_depth + 1) * walker->solver->kernel->state_size);
}

static void examine(Walker *walker, QlOrdering ordering)
{
    const QlHunt *hunt = walker->walk->hunt;
    const QlAim *sieve = walker->walk->sieve;
    double ratios[2] = {0};
    QlProgram program = program_from(walker, &walker->walk->tail, ordering.count);
    if (sieve->is_plain)
        walker->solver->kernel->excess(&program, sieve->jobs, sieve->count, 2, ratios);
    if (!ql_standings_want(&walker->standings, &ordering, ql_margin_of_ratios(ratios) + 1e-9))
        return;
    g_autoptr(GArray) filter = ql_hunt_filter(hunt, &ordering);
    if ((!sieve->is_plain || hunt->thin->aims->len > 1) &&
        !ql_standings_want(&walker->standings, &ordering,
                           ql_target_margin_db(hunt->thin, walker->solver, filter) + 1e-9))
        return;
    ordering.margin_db = ql_target_margin_db(hunt->target, walker->solver, filter);
    if (ql_standings_want(&walker->standings, &ordering, ordering.margin_db)) {
        ql_standings_enter(&walker->standings, &ordering);
        walker->has_news = true;
    }
}

/* False if neither this ordering nor a longer one can count. */
static bool extend(Walker *walker, QlPath *path, guint index)
{
    if (!ql_path_extend(path, walker->walk->hunt, index) ||
        path->ordering.score > ql_standings_cutoff(&walker->standings))
        return false;
    advance(walker, &walker->walk->circuits[index], path->ordering.count - 1);
    return true;
}

static void descend(Walker *walker, const QlPath *path)
{
    const QlHunt *hunt = walker->walk->hunt;
    if (path->ordering.count == walker->walk->depth) {
        examine(walker, path->ordering);
        return;
    }
    for (guint i = 0; i < hunt->choices->len && !ql_progress_is_cancelled(hunt->search.progress); i++) {
        QlPath longer = *path;
        if (extend(walker, &longer, i))
            descend(walker, &longer);
    }
}

static void *new_walker(void *data)
{
    Walk *walk = data;
    Walker *walker = g_new0(Walker, 1);
    walker->walk = walk;
    walker->solver = ql_solver_new();
    walker->states = g_aligned_alloc(QL_MOST_SEARCHED_STAGES + 4 + MAX(walk->head.deepest, walk->tail.deepest),
                                     walker->solver->kernel->state_size, 64);
    advance(walker, &walk->head, -1);
    return walker;
}

static void free_walker(void *data)
{
    Walker *walker = data;
    ql_solver_free(walker->solver);
    g_aligned_free(walker->states);
    g_free(walker);
}

static void exchange_standings(Walker *walker)
{
    QlHunt *hunt = walker->walk->hunt;
    g_mutex_lock(&walker->walk->lock);
    if (walker->has_news)
        ql_standings_merge(&hunt->standings, &walker->standings);
    const QlOrdering *best = ql_standings_best(&hunt->standings);
    if (walker->has_news && best && hunt->search.improved) {
        g_autofree char *name = ql_hunt_name(hunt, best);
        hunt->search.improved(name, best->margin_db, hunt->search.data);
    }
    walker->standings = hunt->standings;
    walker->has_news = false;
    g_mutex_unlock(&walker->walk->lock);
}

/* An item is the first part, or the first two. */
static void walk_from(size_t item, void *scratch, void *data)
{
    Walker *walker = scratch;
    const Walk *walk = data;
    guint choices = walk->hunt->choices->len;
    QlPath path = {0};
    exchange_standings(walker);
    for (int i = 0; i < MIN(walk->depth - 1, 2); i++, item /= choices)
        if (!extend(walker, &path, (guint)(item % choices)))
            return;
    descend(walker, &path);
    exchange_standings(walker);
}

bool ql_hunt_exhaustively(QlHunt *hunt)
{
    g_return_val_if_fail(hunt, false);
    g_autoptr(QlSolver) solver = ql_solver_new();
    const QlAim *sieve = ql_target_aim(hunt->thin, 0);
    const QlProject *project = sieve->project;
    guint choices = hunt->choices->len;
    g_autofree QlCircuit *circuits = g_new(QlCircuit, choices + 1);
    Walk walk = {.hunt = hunt,
                 .sieve = sieve,
                 .head = ql_circuit(solver, sieve->grid),
                 .tail = ql_circuit(solver, sieve->grid),
                 .circuits = circuits};
    walk.head.driven = project->device;
    ql_circuit_push_terminal(&walk.head, project->device);
    ql_circuit_add_stages(&walk.head, hunt->leading, false);
    ql_circuit_add_stages(&walk.tail, hunt->trailing, false);
    ql_circuit_walk_to(&walk.tail, project->mains, project->device->id);
    for (guint i = 0; i < choices; i++) {
        circuits[i] = ql_circuit(solver, sieve->grid);
        ql_circuit_add_stage(&circuits[i], &ql_hunt_choice(hunt, i)->part->stage, false);
    }

    /* Short orderings first: once they pass, they cut the longer ones off. */
    bool is_done = true;
    g_mutex_init(&walk.lock);
    for (; walk.depth <= (choices ? hunt->search.stages : 0); walk.depth++) {
        double share = pow(choices + 1, walk.depth - hunt->search.stages);
        is_done &= ql_parallel_run((QlParallelWork){.count = (size_t)pow(choices, CLAMP(walk.depth - 1, 0, 2)),
                                                    .run = walk_from,
                                                    .new_scratch = new_walker,
                                                    .free_scratch = free_walker,
                                                    .data = &walk,
                                                    .progress = walk.depth ? hunt->search.progress : NULL,
                                                    .from = share / (choices + 1),
                                                    .to = share});
    }
    g_mutex_clear(&walk.lock);
    for (guint i = 0; i < choices; i++)
        ql_circuit_clear(&circuits[i]);
    ql_circuit_clear(&walk.head);
    ql_circuit_clear(&walk.tail);
    return is_done;
}

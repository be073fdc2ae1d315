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
    bool as_drawn = hunt->target->ensembles->len == 0;
    if (as_drawn && sieve->is_plain)
        walker->solver->kernel->excess(&program, sieve->jobs, sieve->count, 2, ratios);
    if (!ql_standings_want(&walker->standings, &ordering, ql_margin_of_ratios(ratios) + 1e-9))
        return;
    g_autoptr(GArray) filter = ql_hunt_filter(hunt, &ordering);
    if (as_drawn && (!sieve->is_plain || hunt->thin->aims->len > 1) &&
        !ql_standings_want(&walker->standings, &ordering,
                           ql_target_margin_db(hunt->thin, walker->solver, filter) + 1e-9))
        return;
    ordering.margin_db = ql_target_margin_db(hunt->target, walker->solver, filter);
    if (ql_standings_want(&walker->standings, &ordering, ordering.margin_db)) {
        ql_standings_enter(&walker->standings, &ordering);
        walker->has_news = true;
    }
}

static const QlPartChoice *choice_by_score(const QlHunt *hunt, guint rank)
{
    return ql_hunt_choice(hunt, g_array_index(hunt->by_score, guint, rank));
}

/* How many of the choices, by score, can follow the path if `more` parts are to come after them. */
static guint count_affordable(const QlHunt *hunt, const QlPath *path, int more, gint64 cutoff)
{
    QlRanking ranking = hunt->search.ranking;
    guint low = 0, high = hunt->choices->len;
    while (low < high) {
        guint middle = (low + high) / 2;
        const QlPartChoice *next = choice_by_score(hunt, middle), *least = choice_by_score(hunt, 0);
        /* By volume, the prices are in no order. */
        gint64 score =
            ql_score(path->ordering.measure + ql_choice_measure(next, ranking) +
                         more * ql_choice_measure(least, ranking),
                     ranking == QL_RANK_VOLUME ? 0 : path->price + next->price + more * least->price);
        *(score > cutoff ? &high : &low) = middle + (score <= cutoff);
    }
    return low;
}

static double count_from(const QlHunt *hunt, const QlPath *path, int more, double most)
{
    guint affordable = count_affordable(hunt, path, more, ql_standings_cutoff(&hunt->standings));
    double count = more == 0 ? affordable : 0;
    for (guint rank = 0; more > 0 && rank < affordable && count <= most; rank++) {
        QlPath longer = *path;
        count += ql_path_extend(&longer, hunt, g_array_index(hunt->by_score, guint, rank))
                     ? count_from(hunt, &longer, more - 1, most - count)
                     : 1;
    }
    return count;
}

double ql_hunt_count_open(const QlHunt *hunt, int count, double most)
{
    g_return_val_if_fail(hunt && count > 0 && count <= QL_MOST_SEARCHED_STAGES, INFINITY);
    return count_from(hunt, &(QlPath){0}, count - 1, most);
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
    guint affordable = count_affordable(hunt, path, walker->walk->depth - path->ordering.count - 1,
                                        ql_standings_cutoff(&walker->standings));
    for (guint rank = 0; rank < affordable && !ql_progress_is_cancelled(hunt->search.progress); rank++) {
        QlPath longer = *path;
        if (extend(walker, &longer, g_array_index(hunt->by_score, guint, rank)))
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

/* An item is the first part, or of few choices the first two. */
static int parts_of_item(const Walk *walk)
{
    return CLAMP(walk->depth - 1, 0, walk->hunt->choices->len > 100 ? 1 : 2);
}

static void walk_from(size_t item, void *scratch, void *data)
{
    Walker *walker = scratch;
    const Walk *walk = data;
    guint choices = walk->hunt->choices->len;
    QlPath path = {0};
    exchange_standings(walker);
    for (int i = 0; i < parts_of_item(walk); i++, item /= choices)
        if (!extend(walker, &path, (guint)(item % choices)))
            return;
    descend(walker, &path);
    exchange_standings(walker);
}

bool ql_hunt_exhaustively(QlHunt *hunt, int stages)
{
    g_return_val_if_fail(hunt && stages <= QL_MOST_SEARCHED_STAGES, false);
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
        ql_circuit_add_stage(&circuits[i], &ql_hunt_choice(hunt, i)->stage, false);
    }

    /* Short orderings first: once they pass, they cut the longer ones off. */
    bool is_done = true;
    g_mutex_init(&walk.lock);
    for (; walk.depth <= (choices ? stages : 0); walk.depth++) {
        double share = pow(choices + 1, walk.depth - stages);
        is_done &= ql_parallel_run((QlParallelWork){.count = (size_t)pow(choices, parts_of_item(&walk)),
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

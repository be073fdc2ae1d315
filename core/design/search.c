/*
 * Orderings that begin alike share the source that their first parts leave, on one block of the worst
 * frequencies. Only an ordering that looks good enough there is solved on all of them.
 */
#include "core/design/ranking.h"
#include "core/parallel.h"

static const QlChoice rankings[] = {
    {"count", N_("Fewest parts")}, {"cost", N_("Lowest cost")}, {"volume", N_("Smallest volume")}, {NULL}};
const QlParam ql_ranking_param = {"rank", N_("Rank by"), "", .scale = QL_SCALE_CHOICE, .choices = rankings};

typedef struct {
    const QlLibraryPart *part;
    QlCircuit circuit;
    double leakage_a[2];
} Choice;

typedef struct {
    QlSearch search;
    const QlTarget *target;
    QlTarget *thin;
    const QlAim *sieve; /* the loudest case of that */
    QlSolver *solver;
    GArray *choices, *leading, *trailing;
    QlCircuit head, tail;
    double spare_a[2]; /* of leakage */
    int depth;         /* of the orderings that this round looks at */
    GMutex lock;
    QlStandings standings;
} Hunt;

typedef struct {
    Hunt *hunt;
    QlSolver *solver;
    char *states; /* one for each depth, and then the kernel's room */
    QlStandings standings;
    bool has_news;
} Walker;

/* An ordering with its running sums. */
typedef struct {
    QlOrdering ordering;
    double price, leakage_a[2];
} Path;

#define choice_at(hunt, index) (&g_array_index((hunt)->choices, Choice, index))

static GArray *filter_of(const Hunt *hunt, const QlOrdering *ordering)
{
    g_autoptr(GArray) borrowed = g_array_new(FALSE, FALSE, sizeof(QlStage));
    g_array_append_vals(borrowed, hunt->leading->data, hunt->leading->len);
    for (int i = 0; i < ordering->count; i++)
        g_array_append_vals(borrowed, &choice_at(hunt, ordering->parts[i])->part->stage, 1);
    return ql_stages_copy(g_array_append_vals(borrowed, hunt->trailing->data, hunt->trailing->len));
}

static char *name_of(const Hunt *hunt, const QlOrdering *ordering)
{
    GString *name = g_string_new(ordering->count ? NULL : _("No new parts"));
    for (int i = 0; i < ordering->count; i++)
        g_string_append_printf(name, "%s%s", i ? " · " : "", choice_at(hunt, ordering->parts[i])->part->name);
    return g_string_free(name, FALSE);
}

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
    const Hunt *hunt = walker->hunt;
    double ratios[2] = {0};
    QlProgram program = program_from(walker, &hunt->tail, ordering.count);
    if (hunt->sieve->is_plain)
        walker->solver->kernel->excess(&program, hunt->sieve->jobs, hunt->sieve->count, 2, ratios);
    if (!ql_standings_want(&walker->standings, ordering.score, ql_margin_of_ratios(ratios) + 1e-9))
        return;
    g_autoptr(GArray) filter = filter_of(hunt, &ordering);
    if ((!hunt->sieve->is_plain || hunt->thin->aims->len > 1) &&
        !ql_standings_want(&walker->standings, ordering.score,
                           ql_target_margin_db(hunt->thin, walker->solver, filter) + 1e-9))
        return;
    ordering.margin_db = ql_target_margin_db(hunt->target, walker->solver, filter);
    if (ql_standings_want(&walker->standings, ordering.score, ordering.margin_db)) {
        ql_standings_enter(&walker->standings, &ordering);
        walker->has_news = true;
    }
}

/* False if neither this ordering nor a longer one can count. */
static bool extend(Walker *walker, Path *path, guint index)
{
    const Hunt *hunt = walker->hunt;
    const Choice *choice = choice_at(hunt, index);
    QlOrdering *ordering = &path->ordering;
    QlRanking ranking = hunt->search.ranking;
    ordering->parts[ordering->count++] = (guint16)index;
    path->price += choice->part->price;
    ordering->measure += ranking == QL_RANK_COUNT   ? 1
                         : ranking == QL_RANK_PRICE ? choice->part->price
                                                    : choice->part->volume_cm3;
    /* Whole thousandths, so that sums in any order are equal. */
    ordering->score = (gint64)(1e3 * fmin(ordering->measure, 1e6) + 0.5 + 1e-6) * G_MAXINT32 +
                      (gint64)(1e3 * fmin(path->price, 1e6) + 0.5 + 1e-6);
    for (int line = 0; line < 2; line++)
        if ((path->leakage_a[line] += choice->leakage_a[line]) > hunt->spare_a[line])
            return false;
    if (ordering->score > ql_standings_cutoff(&walker->standings))
        return false;
    advance(walker, &choice->circuit, ordering->count - 1);
    return true;
}

static void descend(Walker *walker, const Path *path)
{
    if (path->ordering.count == walker->hunt->depth) {
        examine(walker, path->ordering);
        return;
    }
    for (guint i = 0;
         i < walker->hunt->choices->len && !ql_progress_is_cancelled(walker->hunt->search.progress); i++) {
        Path longer = *path;
        if (extend(walker, &longer, i))
            descend(walker, &longer);
    }
}

static void *new_walker(void *data)
{
    Hunt *hunt = data;
    Walker *walker = g_new0(Walker, 1);
    walker->hunt = hunt;
    walker->solver = ql_solver_new();
    walker->states = g_aligned_alloc(QL_MOST_SEARCHED_STAGES + 4 + MAX(hunt->head.deepest, hunt->tail.deepest),
                                     walker->solver->kernel->state_size, 64);
    advance(walker, &hunt->head, -1);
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
    Hunt *hunt = walker->hunt;
    g_mutex_lock(&hunt->lock);
    if (walker->has_news)
        ql_standings_merge(&hunt->standings, &walker->standings);
    const QlOrdering *best = ql_standings_best(&hunt->standings);
    if (walker->has_news && best && hunt->search.improved) {
        g_autofree char *name = name_of(hunt, best);
        hunt->search.improved(name, best->margin_db, hunt->search.data);
    }
    walker->standings = hunt->standings;
    walker->has_news = false;
    g_mutex_unlock(&hunt->lock);
}

/* An item is the first part, or the first two. */
static void walk(size_t item, void *scratch, void *data)
{
    Walker *walker = scratch;
    const Hunt *hunt = data;
    Path path = {0};
    exchange_standings(walker);
    for (int i = 0; i < MIN(hunt->depth - 1, 2); i++, item /= hunt->choices->len)
        if (!extend(walker, &path, (guint)(item % hunt->choices->len)))
            return;
    descend(walker, &path);
    exchange_standings(walker);
}

static void gather_choices(Hunt *hunt, GPtrArray *notes)
{
    const double *settings = hunt->target->project->settings;
    for (guint i = 0; i < hunt->search.library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(hunt->search.library, i);
        if (part->rated_a < settings[QL_SETTING_CURRENT_A]) {
            ql_note(notes, _("Parts rated below the load current of %s are left out."),
                    ql_si(settings[QL_SETTING_CURRENT_A], "A", 3).text);
            continue;
        }
        Choice choice = {part, ql_circuit(hunt->solver, hunt->sieve->grid), {part->leakage_a, part->leakage_a}};
        g_autoptr(GArray) alone =
            g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlStage)), &part->stage, 1);
        if (isnan(part->leakage_a))
            ql_line_leakages_a(hunt->solver, alone, settings, choice.leakage_a);
        if (isnan(choice.leakage_a[0] + choice.leakage_a[1])) {
            ql_note(notes, _("The leakage of a measured part counts only where the library states it."));
            choice.leakage_a[0] = choice.leakage_a[1] = 0;
        }
        ql_circuit_add_stage(&choice.circuit, &part->stage, false);
        g_array_append_val(hunt->choices, choice);
    }
}

static void prepare(Hunt *hunt, GPtrArray *notes)
{
    const QlProject *project = hunt->sieve->project;
    g_autoptr(GArray) locked = g_array_new(FALSE, FALSE, sizeof(QlStage));
    for (guint i = 0; i < project->filter->len; i++) {
        QlStage stage = *ql_stage_at(project->filter, i);
        /* Its neighbours change, and with them what it is coupled to. */
        memset(stage.values + QL_MAX_PARAMS, 0, QL_COUPLING_REACH * sizeof(double));
        if (stage.locked) {
            g_array_append_vals(locked->len == i ? hunt->leading : hunt->trailing, &stage, 1);
            g_array_append_val(locked, stage);
        }
    }
    ql_line_leakages_a(hunt->solver, locked, project->settings, hunt->spare_a);
    for (int line = 0; line < 2; line++)
        hunt->spare_a[line] =
            fmax(project->settings[QL_SETTING_LEAKAGE_A] - fmax(hunt->spare_a[line], 0), 1e-12);

    hunt->head = ql_circuit(hunt->solver, hunt->sieve->grid);
    hunt->head.driven = project->device;
    ql_circuit_push_terminal(&hunt->head, project->device);
    ql_circuit_add_stages(&hunt->head, hunt->leading, false);
    hunt->tail = ql_circuit(hunt->solver, hunt->sieve->grid);
    ql_circuit_add_stages(&hunt->tail, hunt->trailing, false);
    ql_circuit_walk_to(&hunt->tail, project->mains, project->device->id);
    gather_choices(hunt, notes);
}

static void propose(const Hunt *hunt, const QlOrdering *ordering, QlProposals *proposals)
{
    QlCandidate *candidate =
        ql_proposals_add(proposals, hunt->target, filter_of(hunt, ordering), name_of(hunt, ordering));
    candidate->price = candidate->volume_cm3 = 0;
    for (int i = 0; i < ordering->count; i++) {
        candidate->price += choice_at(hunt, ordering->parts[i])->part->price;
        candidate->volume_cm3 += choice_at(hunt, ordering->parts[i])->part->volume_cm3;
    }
}

/* The full verdict resolves resonances and bursts, and may find less margin than the search did. */
static int compare_outcomes(const void *a, const void *b, void *wanted_db)
{
    return (((const QlCandidate *)a)->margin_db < *(double *)wanted_db) -
           (((const QlCandidate *)b)->margin_db < *(double *)wanted_db);
}

static void report(Hunt *hunt, QlProposals *proposals)
{
    QlStandings *standings = &hunt->standings;
    const QlOrdering *best = ql_standings_best(standings);
    if (!best) {
        (void)ql_fail(&proposals->error, _("no ordering has data wherever there is a limit"));
        return;
    }
    for (int i = 0; i < MAX(standings->ranked_count, 1); i++)
        propose(hunt, best + i, proposals);
    g_array_sort_with_data(proposals->candidates, compare_outcomes, &standings->wanted_db);
    for (int i = 0; i < standings->front_count && standings->front[i].score <= ql_standings_cutoff(standings);
         i++)
        g_array_append_vals(proposals->front,
                            &(QlFrontPoint){standings->front[i].measure, standings->front[i].margin_db}, 1);
    ql_proposals_conclude(proposals, hunt->target);
}

QlProposals *ql_search(const QlTarget *target, QlSearch search)
{
    QlProposals *proposals = ql_proposals_new();
    g_autoptr(QlTarget) thin = ql_target_thin(target, QL_GRID_BLOCK);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) choices = g_array_new(FALSE, FALSE, sizeof(Choice)),
                      leading = g_array_new(FALSE, FALSE, sizeof(QlStage)),
                      trailing = g_array_new(FALSE, FALSE, sizeof(QlStage));
    Hunt hunt = {.search = search,
                 .target = target,
                 .thin = thin,
                 .sieve = ql_target_aim(thin, 0),
                 .solver = solver,
                 .choices = choices,
                 .leading = leading,
                 .trailing = trailing,
                 .standings.wanted_db = target->project->settings[QL_SETTING_MARGIN_DB]};
    proposals->ranking = (int)search.ranking;
    ql_notes_extend(proposals->notes, search.library->notes);
    g_mutex_init(&hunt.lock);
    prepare(&hunt, proposals->notes);

    /* Short orderings first: once they pass, they cut the longer ones off. */
    for (; hunt.depth <= (choices->len ? MIN(search.stages, QL_MOST_SEARCHED_STAGES) : 0); hunt.depth++) {
        double share = pow(choices->len + 1, hunt.depth - search.stages);
        size_t items = (size_t)pow(choices->len, CLAMP(hunt.depth - 1, 0, 2));
        if (!ql_parallel_run((QlParallelWork){items, walk, new_walker, free_walker, &hunt,
                                              hunt.depth ? search.progress : NULL, share / (choices->len + 1),
                                              share}))
            ql_note(proposals->notes, _("The search was stopped; this is the best so far."));
    }
    report(&hunt, proposals);

    for (guint i = 0; i < choices->len; i++)
        ql_circuit_clear(&choice_at(&hunt, i)->circuit);
    ql_circuit_clear(&hunt.head);
    ql_circuit_clear(&hunt.tail);
    g_mutex_clear(&hunt.lock);
    return proposals;
}

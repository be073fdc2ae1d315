#include "core/design/hunt.h"
#include "core/math/dice.h"
#include "core/model/exchange.h"

/* The orderings that take a few seconds: as drawn by the kernel alone, as drawn in another way, and as built.
 */
#define MOST_PLAIN 2.6e7
#define MOST_DRAWN 2e5
#define MOST_BUILT 800
/* After the filters have grown, this share of that is left for the proof. */
#define PROOF_SHARE 0.3

static const QlChoice rankings[] = {
    {"count", N_("Fewest parts")}, {"cost", N_("Lowest cost")}, {"volume", N_("Smallest volume")}, {NULL}};
const QlParam ql_ranking_param = {"rank", N_("Rank by"), "", .scale = QL_SCALE_CHOICE, .choices = rankings};

static bool is_usable(const QlLibraryPart *part, const double *settings, GPtrArray *notes)
{
    const QlArticle *article = &part->stage.article;
    const char *doubt = part->stage.part ? part->stage.part->doubt : NULL;
    if (!ql_article_bears_current(article, settings))
        ql_note(notes, _("Parts rated below the load current of %s are left out."),
                ql_si(settings[QL_SETTING_CURRENT_A], "A", 3).text);
    else if (!ql_article_bears_voltage(article, settings))
        ql_note(notes, _("Parts that are not rated for a mains of up to %s are left out."),
                ql_si(settings[QL_SETTING_MAINS_VOLT], "V", 3).text);
    else if (doubt)
        ql_note(notes, _("Models that are active or impossible are left out."));
    else
        return true;
    return false;
}

static void add_choice(QlHunt *hunt, QlSolver *solver, const QlLibraryPart *part, QlPartPlace place,
                       GPtrArray *notes)
{
    QlStage stage = ql_library_stage(part, place);
    if (hunt->target->project->supply == QL_SUPPLY_TWO_WIRE && ql_stage_needs_earth(&stage)) {
        ql_note(notes, _("Parts that need an earth are left out."));
        return;
    }
    QlTraits traits = ql_stage_traits(&stage);
    int pieces = stage.type == &ql_part_type ? ql_stage_pieces(&stage) : 1;
    QlPartChoice choice = {.part = part,
                           .stage = stage,
                           .price = pieces * (isnan(part->price) ? 1 : part->price),
                           .volume_cm3 = pieces * (isnan(part->volume_cm3) ? 1 : part->volume_cm3),
                           .leakage_a = {part->leakage_a, part->leakage_a},
                           .size = log(fmax(traits.value > 0 ? traits.value : stage.values[0], 1e-15)),
                           .type_hash = stage.part ? (guint32)ql_dice_mix(traits.kind + 1, place)
                                                   : g_str_hash(stage.type->key)};
    if (isnan(part->price + part->volume_cm3))
        ql_note(notes, _("A price or a volume that is not stated counts as 1."));
    g_autoptr(GArray) alone = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlStage)), &stage, 1);
    if (isnan(part->leakage_a))
        ql_line_leakages_a(solver, alone, hunt->target->project->settings, choice.leakage_a);
    ql_cache_sweep(solver->cache);
    if (isnan(choice.leakage_a[0] + choice.leakage_a[1])) {
        ql_note(notes, _("The leakage of a measured part counts only where the library states it."));
        choice.leakage_a[0] = choice.leakage_a[1] = 0;
    }
    if (choice.leakage_a[0] <= hunt->spare_a[0] && choice.leakage_a[1] <= hunt->spare_a[1])
        g_array_append_val(hunt->choices, choice);
}

/* Among equals, the larger part comes first. */
static int compare_scores(const void *a, const void *b, void *data)
{
    const QlHunt *hunt = data;
    const QlPartChoice *first = ql_hunt_choice(hunt, *(const guint *)a),
                       *second = ql_hunt_choice(hunt, *(const guint *)b);
    double lead =
        ql_choice_measure(first, hunt->search.ranking) - ql_choice_measure(second, hunt->search.ranking);
    lead = lead != 0                       ? lead
           : first->price != second->price ? first->price - second->price
                                           : second->size - first->size;
    return (lead > 0) - (lead < 0);
}

static void gather_choices(QlHunt *hunt, QlSolver *solver, GPtrArray *notes)
{
    QlPartPlace in_series = hunt->target->project->supply == QL_SUPPLY_DC ? QL_PLACE_IN_L : QL_PLACE_IN_BOTH;
    for (guint i = 0; i < hunt->search.library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(hunt->search.library, i);
        if (!is_usable(part, hunt->target->project->settings, notes))
            continue;
        /* A part that may go anywhere is tried only where it keeps a mains filter balanced. */
        for (QlPartPlace place = 0; place <= QL_PLACE_IN_N; place++)
            if (ql_library_part_fits(part, place) &&
                (!part->place_is_open || place <= QL_PLACE_TO_EARTH || place == in_series))
                add_choice(hunt, solver, part, place, notes);
    }
    for (guint i = 0; i < hunt->choices->len; i++)
        g_array_append_val(hunt->by_score, i);
    g_array_sort_with_data(hunt->by_score, compare_scores, hunt);
}

static void gather_locked(QlHunt *hunt, QlSolver *solver)
{
    const QlProject *project = hunt->target->project;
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
    ql_line_leakages_a(solver, locked, project->settings, hunt->spare_a);
    for (int line = 0; line < 2; line++)
        hunt->spare_a[line] =
            fmax(project->settings[QL_SETTING_LEAKAGE_A] - fmax(hunt->spare_a[line], 0), 1e-12);
}

static void propose(const QlHunt *hunt, const QlOrdering *ordering, QlProposals *proposals)
{
    QlCandidate *candidate =
        ql_proposals_add(proposals, hunt->target, ql_hunt_filter(hunt, ordering), ql_hunt_name(hunt, ordering));
    candidate->price = candidate->volume_cm3 = 0;
    for (int i = 0; i < ordering->count; i++) {
        const QlPartChoice *choice = ql_hunt_choice(hunt, ordering->parts[i]);
        candidate->price += choice->price;
        candidate->volume_cm3 += choice->volume_cm3;
        candidate->guesses_price |= isnan(choice->part->price);
        candidate->guesses_volume |= isnan(choice->part->volume_cm3);
        if (choice->part->place_is_open && ql_stage_place(&choice->stage) == QL_PLACE_TO_EARTH &&
            !choice->part->capacitor_class && hunt->target->project->supply != QL_SUPPLY_DC)
            ql_note(proposals->notes,
                    _("Not all capacitors to earth are said to be of class Y. Check that they are."));
        if (choice->stage.part && choice->stage.part->wiring_is_open)
            ql_note(proposals->notes, _("The wiring of %s is a guess. Check it."), choice->part->name);
        if (choice->stage.article.number && choice->stage.article.rated_a + choice->stage.article.rated_v == 0)
            ql_note(proposals->notes,
                    _("Some of these parts state no ratings. Check them against their datasheets."));
    }
}

/* The full verdict resolves resonances and bursts, and may find less margin than the search did. */
static int compare_outcomes(const void *a, const void *b, void *wanted_db)
{
    return (((const QlCandidate *)a)->margin_db < *(double *)wanted_db) -
           (((const QlCandidate *)b)->margin_db < *(double *)wanted_db);
}

static void report(QlHunt *hunt, const QlOrdering *best, QlProposals *proposals)
{
    QlStandings *standings = &hunt->standings;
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

/* The most parts up to which the orderings that are still open number at most `most`. */
static int provable_stages(const QlHunt *hunt, double most)
{
    int stages = 0;
    while (stages < hunt->search.stages && (most -= ql_hunt_count_open(hunt, stages + 1, most)) >= 0)
        stages++;
    return stages;
}

/* Returns up to how many parts every filter was tried or ruled out; -1 if cancelled. */
static int run_hunt(QlHunt *hunt, QlOrdering *likeliest)
{
    bool as_built = hunt->target->ensembles->len > 0;
    int stages = hunt->search.stages;
    double most = as_built ? MOST_BUILT : ql_target_aim(hunt->thin, 0)->is_plain ? MOST_PLAIN : MOST_DRAWN;
    if (!as_built && provable_stages(hunt, most) == stages)
        return ql_hunt_exhaustively(hunt, stages) ? stages : -1;
    if (!ql_hunt_by_growing(hunt, likeliest))
        return -1;
    most *= as_built ? 1 : PROOF_SHARE;
    hunt->standings.only_first = provable_stages(hunt, most) < stages;
    int proven = provable_stages(hunt, most);
    if (as_built && proven < stages)
        proven = 0;
    bool is_done = proven == 0 || ql_hunt_exhaustively(hunt, proven);
    hunt->standings.only_first = false;
    return is_done ? proven : -1;
}

static void say_how_sure(QlProposals *proposals, int proven, int stages)
{
    proposals->is_proven = proven == stages;
    if (proven < 0)
        ql_note(proposals->notes, _("The search was stopped; this is the best so far."));
    else if (proven == stages)
        ql_note(proposals->notes,
                _("The first is the proven best: every other filter was tried or ruled out."));
    else if (proven > 1)
        ql_note(proposals->notes,
                _("The first is not the proven best: all filters of up to %d parts were tried, and of longer "
                  "ones the most promising."),
                proven);
    else
        ql_note(proposals->notes,
                _("The first is not the proven best: the search follows the most promising filters."));
}

QlProposals *ql_search(const QlTarget *target, QlSearch search)
{
    g_return_val_if_fail(target && search.library, NULL);
    QlProposals *proposals = ql_proposals_new();
    g_autoptr(QlTarget) thin = ql_target_thin(target, QL_GRID_BLOCK);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) choices = g_array_new(FALSE, FALSE, sizeof(QlPartChoice)),
                      by_score = g_array_new(FALSE, FALSE, sizeof(guint)),
                      leading = g_array_new(FALSE, FALSE, sizeof(QlStage)),
                      trailing = g_array_new(FALSE, FALSE, sizeof(QlStage));
    search.stages = MIN(search.stages, QL_MOST_SEARCHED_STAGES);
    QlHunt hunt = {.search = search,
                   .target = target,
                   .thin = thin,
                   .choices = choices,
                   .by_score = by_score,
                   .leading = leading,
                   .trailing = trailing,
                   .standings.wanted_db = target->project->settings[QL_SETTING_MARGIN_DB]};
    proposals->ranking = (int)search.ranking;
    ql_notes_extend(proposals->notes, search.library->notes);
    gather_locked(&hunt, solver);
    gather_choices(&hunt, solver, proposals->notes);

    bool as_built = target->ensembles->len > 0;
    QlOrdering likeliest = {0};
    say_how_sure(proposals, run_hunt(&hunt, &likeliest), search.stages);
    const QlOrdering *best = ql_standings_best(&hunt.standings);
    report(&hunt, best && as_built && hunt.standings.ranked_count == 0 ? &likeliest : best, proposals);
    return proposals;
}

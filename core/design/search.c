#include "core/design/hunt.h"

static const QlChoice rankings[] = {
    {"count", N_("Fewest parts")}, {"cost", N_("Lowest cost")}, {"volume", N_("Smallest volume")}, {NULL}};
const QlParam ql_ranking_param = {"rank", N_("Rank by"), "", .scale = QL_SCALE_CHOICE, .choices = rankings};

static void gather_choices(QlHunt *hunt, QlSolver *solver, GPtrArray *notes)
{
    const double *settings = hunt->target->project->settings;
    for (guint i = 0; i < hunt->search.library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(hunt->search.library, i);
        if (part->rated_a < settings[QL_SETTING_CURRENT_A]) {
            ql_note(notes, _("Parts rated below the load current of %s are left out."),
                    ql_si(settings[QL_SETTING_CURRENT_A], "A", 3).text);
            continue;
        }
        QlPartChoice choice = {.part = part,
                               .leakage_a = {part->leakage_a, part->leakage_a},
                               .type_hash = g_str_hash(part->stage.type->key)};
        g_autoptr(GArray) alone =
            g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(QlStage)), &part->stage, 1);
        if (isnan(part->leakage_a))
            ql_line_leakages_a(solver, alone, settings, choice.leakage_a);
        if (isnan(choice.leakage_a[0] + choice.leakage_a[1])) {
            ql_note(notes, _("The leakage of a measured part counts only where the library states it."));
            choice.leakage_a[0] = choice.leakage_a[1] = 0;
        }
        g_array_append_val(hunt->choices, choice);
    }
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
        candidate->price += ql_hunt_choice(hunt, ordering->parts[i])->part->price;
        candidate->volume_cm3 += ql_hunt_choice(hunt, ordering->parts[i])->part->volume_cm3;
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

QlProposals *ql_search(const QlTarget *target, QlSearch search)
{
    g_return_val_if_fail(target && search.library, NULL);
    QlProposals *proposals = ql_proposals_new();
    g_autoptr(QlTarget) thin = ql_target_thin(target, QL_GRID_BLOCK);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) choices = g_array_new(FALSE, FALSE, sizeof(QlPartChoice)),
                      leading = g_array_new(FALSE, FALSE, sizeof(QlStage)),
                      trailing = g_array_new(FALSE, FALSE, sizeof(QlStage));
    search.stages = MIN(search.stages, QL_MOST_SEARCHED_STAGES);
    QlHunt hunt = {.search = search,
                   .target = target,
                   .thin = thin,
                   .choices = choices,
                   .leading = leading,
                   .trailing = trailing,
                   .standings.wanted_db = target->project->settings[QL_SETTING_MARGIN_DB]};
    proposals->ranking = (int)search.ranking;
    ql_notes_extend(proposals->notes, search.library->notes);
    gather_locked(&hunt, solver);
    gather_choices(&hunt, solver, proposals->notes);

    bool as_built = target->ensembles->len > 0;
    QlOrdering likeliest = {0};
    if (!(as_built ? ql_hunt_by_growing(&hunt, &likeliest) : ql_hunt_exhaustively(&hunt)))
        ql_note(proposals->notes, _("The search was stopped; this is the best so far."));
    else if (as_built)
        ql_note(proposals->notes,
                _("As built, the search follows the most promising filters; it does not try them all."));
    const QlOrdering *best = ql_standings_best(&hunt.standings);
    report(&hunt, best && as_built && hunt.standings.ranked_count == 0 ? &likeliest : best, proposals);
    return proposals;
}

#include "core/design/optimise.h"

#include "core/design/guidance.h"
#include "core/design/tolerance.h"
#include "core/math/minimise.h"
#include "core/model/library.h"

enum {
    MOST_FREE = 24,
    THIN_POINTS = 512,
    BUILDS = 500
};

/* How far a pair may lean to one side. */
#define MOST_CAPACITOR_SKEW 0.9
#define MOST_WINDING_SKEW 0.1

typedef struct {
    QlOptimisation options;
    const QlTarget *target; /* the thin one while searching */
    QlSolver *solver;
    GArray *filter;
    bool skewing;
    unsigned count;
    struct {
        double *value, mean;
        const QlParam *param;
        bool leaks;
    } free[MOST_FREE];
    double least;
    double offset_db; /* from the margins of that target to the true ones */
    double headroom;  /* by which factor the symmetric design's leakage may grow */
    int calls;
} Problem;

/* A dB that is missing outweighs any saving, and leakage over the limit outweighs that. */
static double cost_of_filter(Problem *problem)
{
    const double *settings = problem->target->project->settings;
    double margin_db =
               fmax(ql_target_margin_db(problem->target, problem->solver, problem->filter) + problem->offset_db,
                    -500),
           leakage_a[2], volume = 1e-3;
    ql_line_leakages_a(problem->solver, problem->filter, settings, leakage_a);
    for (guint i = 0; i < problem->filter->len; i++)
        volume += ql_generic_volume_cm3(ql_stage_at(problem->filter, i), settings[QL_SETTING_CURRENT_A]);
    double leak = log(fmax(leakage_a[0], leakage_a[1]) / (settings[QL_SETTING_LEAKAGE_A] + 1e-15)),
           short_db = settings[QL_SETTING_MARGIN_DB] + 0.01 - margin_db;
    double cost = (leak > 0 ? 100 + 1000 * leak : 0) +
                  (problem->skewing ? -margin_db : log(volume) + (short_db > 0 ? 2 + short_db : 0));

    ql_progress_set(problem->options.progress, 1 - exp(-++problem->calls / 4000.0));
    if (cost < problem->least - 0.01 && problem->options.improved)
        problem->options.improved(problem->skewing ? _("Asymmetric") : _("Symmetric"), margin_db,
                                  problem->options.data);
    problem->least = cost < problem->least - 0.01 ? cost : problem->least;
    return cost;
}

/* Where the leakage limit stops the larger of two capacitors, the pair's total shrinks. */
static double within_leakage(const Problem *problem, unsigned index, double value)
{
    return problem->skewing && problem->free[index].leaks
               ? fmin(value, problem->free[index].mean * problem->headroom)
               : value;
}

static void set_free(Problem *problem, unsigned index, double value)
{
    double *slot = problem->free[index].value;
    slot[0] = within_leakage(problem, index, value);
    if (problem->free[index].param->linked_label)
        slot[1] =
            problem->skewing ? within_leakage(problem, index, 2 * problem->free[index].mean - value) : value;
}

static double cost(const double *x, void *data)
{
    Problem *problem = data;
    for (unsigned i = 0; i < problem->count; i++)
        set_free(problem, i, problem->skewing ? problem->free[i].mean * (1 + x[i]) : exp(x[i]));
    return cost_of_filter(problem);
}

static void find_free_values(Problem *problem, bool skewing)
{
    problem->skewing = skewing;
    problem->count = 0;
    problem->least = INFINITY;
    const double *settings = problem->target->project->settings;
    double leakage_a[2];
    ql_line_leakages_a(problem->solver, problem->filter, settings, leakage_a);
    problem->headroom = fmax(0.999 * settings[QL_SETTING_LEAKAGE_A] / fmax(leakage_a[0], leakage_a[1]), 1);
    for (guint i = 0; i < problem->filter->len; i++) {
        QlStage *stage = ql_stage_at(problem->filter, i);
        if (stage->locked || stage->bypassed)
            continue;
        ql_stage_set_linked(stage, true);
        stage->unlinked = skewing && ql_stage_has_twins(stage);
        for (int k = 0; k < stage->type->param_count && problem->count < MOST_FREE; k++) {
            const QlParam *param = &stage->type->params[k];
            if (!ql_is_design_value(stage, k) || (k > 0 && param[-1].linked_label) ||
                (skewing && !param->linked_label))
                continue;
            problem->free[problem->count].value = &stage->values[k];
            problem->free[problem->count].mean = stage->values[k];
            problem->free[problem->count].leaks =
                stage->type == &ql_y_caps_type || stage->type == &ql_feedthrough_type;
            problem->free[problem->count++].param = param;
        }
    }
}

static void search_values(Problem *problem, bool globally)
{
    double x[MOST_FREE], low[MOST_FREE], high[MOST_FREE];
    for (unsigned i = 0; i < problem->count; i++) {
        const QlParam *param = problem->free[i].param;
        double reach = strcmp(param->unit, "H") == 0 ? MOST_WINDING_SKEW : MOST_CAPACITOR_SKEW;
        x[i] = problem->skewing
                   ? *problem->free[i].value / fmax(problem->free[i].mean, 1e-30) - (problem->free[i].mean > 0)
                   : log(fmax(*problem->free[i].value, param->low));
        low[i] = problem->skewing ? -reach : log(param->low);
        high[i] = problem->skewing ? reach : log(param->high);
    }
    QlProblem box = {problem->count,           low, high, cost, problem, 800 * (int)problem->count,
                     problem->options.progress};
    if (globally)
        ql_minimise_globally(&box, x, problem->options.seed);
    box.most_calls /= 4;
    ql_minimise_rough(&box, x);
    cost(x, problem);
}

/* Steps one value, or two at once, through the series for as long as that helps. */
static void snap_symmetric(Problem *problem)
{
    QlESeries series = problem->options.series;
    for (unsigned i = 0; i < problem->count; i++)
        set_free(problem, i, ql_series_snap(series, *problem->free[i].value));
    double least = cost_of_filter(problem);
    for (int round = 0, moved = 1; moved && round < 30 && !ql_progress_is_cancelled(problem->options.progress);
         round++) {
        moved = 0;
        for (unsigned move = 0; move < 4 * problem->count * problem->count; move++) {
            const unsigned which[] = {move / 4 % problem->count, move / 4 / problem->count};
            const double before[] = {*problem->free[which[0]].value, *problem->free[which[1]].value};
            if (which[0] > which[1])
                continue;
            for (int k = 0; k < 2; k++)
                set_free(problem, which[k],
                         CLAMP(ql_series_step(series, before[k], move >> k & 1 ? 1 : -1),
                               problem->free[which[k]].param->low, problem->free[which[k]].param->high));
            double here = cost_of_filter(problem);
            moved += here < least;
            for (int k = 0; k < 2 && !(here < least); k++)
                set_free(problem, which[k], before[k]);
            least = fmin(least, here);
        }
    }
}

/* Capacitors take the best pair of the series within their total. Windings are wound to order. */
static void snap_asymmetric(Problem *problem)
{
    QlESeries series = problem->options.series;
    for (unsigned i = 0; i < problem->count; i++) {
        double *pair = problem->free[i].value, mean = problem->free[i].mean, total = 2 * mean * (1 + 1e-9);
        if (series == QL_SERIES_NONE || strcmp(problem->free[i].param->unit, "H") == 0) {
            pair[0] = ql_round_to_digits(pair[0], 4);
            pair[1] = ql_round_to_digits(pair[1], 4);
            continue;
        }
        double best[] = {mean, mean}, least = INFINITY;
        pair[0] = total;
        while ((pair[0] = ql_series_step(series, pair[0], -1)) > 0.05 * total) {
            pair[1] = ql_series_step(series, within_leakage(problem, i, total - pair[0]) * (1 + 1e-9), -1);
            double here = cost_of_filter(problem);
            if (here < least)
                memcpy(best, pair, sizeof best);
            least = fmin(least, here);
        }
        memcpy(pair, best, sizeof best);
    }
}

static void propose(Problem *problem, QlProposals *proposals)
{
    QlCandidate *candidate =
        ql_proposals_add(proposals, problem->target, ql_stages_copy(problem->filter), NULL);
    g_autoptr(QlSpread) spread =
        ql_spread_new(problem->target, problem->filter, problem->target->ensembles->len ? QL_PRODUCTS : BUILDS,
                      problem->options.seed, NULL);
    if (isnan(candidate->passing))
        candidate->passing = (double)spread->passing / spread->builds;
    candidate->worst_margin_db = spread->worst_margin_db;
}

QlProposals *ql_optimise(const QlTarget *target, QlOptimisation options)
{
    QlProposals *proposals = ql_proposals_new();
    g_autoptr(QlTarget) thin = ql_target_thin(target, THIN_POINTS);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) filter = ql_stages_copy(target->project->filter);
    Problem problem = {options, thin, solver, filter};
    for (int skewing = 0; skewing <= options.asymmetric && !ql_progress_is_cancelled(options.progress);
         skewing++) {
        find_free_values(&problem, skewing);
        if (problem.count == 0)
            break;
        problem.target = thin;
        /* As built, a few products misjudge the margin by about as much for all values near the best. */
        for (int round = 0; round < (target->ensembles->len ? 2 : 1); round++) {
            problem.offset_db = target->ensembles->len ? ql_target_margin_db(target, solver, filter) -
                                                             ql_target_margin_db(thin, solver, filter)
                                                       : 0;
            search_values(&problem, round == 0);
        }
        problem.offset_db = 0;
        problem.target = target;
        (skewing ? snap_asymmetric : snap_symmetric)(&problem);
        propose(&problem, proposals);
    }
    if (proposals->candidates->len == 0) {
        (void)ql_fail(&proposals->error, _("the filter has no unlocked value to optimise"));
        return proposals;
    }
    if (ql_progress_is_cancelled(options.progress))
        ql_note(proposals->notes, _("The search was stopped; this is the best so far."));
    ql_note(proposals->notes,
            _("The parasitics that you stated stay as they were; check them against the new values."));
    ql_proposals_conclude(proposals, target);
    return proposals;
}

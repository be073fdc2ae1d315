#include "core/predict/judgement.h"

#include "core/built/range.h"
#include "core/model/review.h"
#include "core/predict/comparison.h"
#include "core/predict/sketch.h"

/* One case, heard. */
typedef struct {
    const QlCase *source;
    QlPrediction *prediction;
    QlVerdict *verdict;
    bool is_measurement; /* taken with the present filter on the present mains */
} Hearing;

static void clear_hearing(void *data)
{
    ql_prediction_unref(((Hearing *)data)->prediction);
    ql_verdict_free(((Hearing *)data)->verdict);
}

#define hearing_at(hearings, index) (&g_array_index(hearings, Hearing, index))

static QlPrediction *predict_case(QlSolver *solver, const QlProject *project, bool quickly,
                                  QlProgress *progress)
{
    if (project->basis == QL_BASIS_AS_BUILT)
        return ql_predict_as_built(solver, project, ql_sketch_grid(solver, project), false);
    if (!project->device->emissions)
        return ql_predict_thoroughly(solver, project);
    const QlGrid *grid = ql_sketch_grid(solver, project);
    return quickly ? ql_predict(solver, project, grid, QL_METHOD_FULL)
                   : ql_predict_exactly(solver, project, grid, QL_METHOD_FULL, progress);
}

/* What is uncovered in both, as a new array; NULL stands for everything. */
static GArray *common_gaps(const GArray *a, const GArray *b)
{
    GArray *both = g_array_new(FALSE, FALSE, sizeof(QlSpan));
    if (!a)
        return g_array_append_vals(both, b->data, b->len);
    for (guint i = 0; i < a->len; i++) {
        for (guint k = 0; k < b->len; k++) {
            QlSpan shared = ql_span_overlap(g_array_index(a, QlSpan, i), g_array_index(b, QlSpan, k));
            if (shared.stop_hz - shared.start_hz > ql_receiver_bandwidth_hz(shared.start_hz) / 2)
                g_array_append_val(both, shared);
        }
    }
    return both;
}

/* Whether these scans could prove a pass where they have data: no case of their setup lacks anything. */
static bool can_prove(const GArray *hearings, const Hearing *hearing)
{
    for (guint i = 0; i < hearings->len; i++)
        if (ql_cases_share_setup(hearing_at(hearings, i)->source, hearing->source) &&
            hearing_at(hearings, i)->verdict->lacks->len > 0)
            return false;
    return true;
}

static bool is_presumed(const Hearing *hearing)
{
    return hearing->source->setup && hearing->source->setup->is_presumed;
}

/* The gaps that those cases leave which can prove a pass; NULL if there is no such case. */
static GArray *gaps_of_proof(const GArray *hearings, bool only_measured)
{
    GArray *gaps = NULL;
    for (guint i = 0; i < hearings->len; i++) {
        const Hearing *hearing = hearing_at(hearings, i);
        if (!can_prove(hearings, hearing) || is_presumed(hearing) ||
            (only_measured &&
             (!hearing->is_measurement || hearing->source->project->device->emissions->lacks_a_line)))
            continue;
        g_autoptr(GArray) before = gaps;
        gaps = common_gaps(before, hearing->verdict->uncovered);
    }
    return gaps;
}

/* Where the present filter has been measured as fully as anything else, predictions have nothing to add. */
static void keep_only_measurements(GArray *hearings)
{
    g_autoptr(GArray) of_measured = gaps_of_proof(hearings, true), of_all = gaps_of_proof(hearings, false);
    if (!of_measured || of_measured->len != of_all->len ||
        (of_all->len && memcmp(of_measured->data, of_all->data, of_all->len * sizeof(QlSpan)) != 0))
        return;
    for (guint i = hearings->len; i-- > 0;)
        if (!hearing_at(hearings, i)->is_measurement)
            g_array_remove_index(hearings, i);
}

static double deciding_db(const QlVerdict *verdict)
{
    return verdict->margin_count > 0 ? verdict->margins[0].margin_db : INFINITY;
}

static bool is_worse(const QlVerdict *a, const QlVerdict *b)
{
    bool a_fails = a->outcome == QL_OUTCOME_FAIL, b_fails = b->outcome == QL_OUTCOME_FAIL;
    return a_fails != b_fails ? a_fails : deciding_db(a) < deciding_db(b);
}

/* Any case can stand in the way of a pass. What one setup merely lacks, another may prove. */
static QlVerdict *combine_cases(const GArray *hearings, const QlProject *project)
{
    QlVerdict *verdict = ql_verdict_new();
    GArray *gaps = gaps_of_proof(hearings, false);
    bool has_proof = gaps != NULL, fails = false, any_stated = false;
    for (guint i = 0; i < hearings->len; i++) {
        const QlVerdict *own = hearing_at(hearings, i)->verdict;
        fails |= own->outcome == QL_OUTCOME_FAIL;
        any_stated |= !is_presumed(hearing_at(hearings, i));
        for (guint k = 0; k < own->reasons->len; k++)
            if (!has_proof || deciding_db(own) < 0 ||
                !g_ptr_array_find_with_equal_func(own->lacks, own->reasons->pdata[k], g_str_equal, NULL))
                ql_note(verdict->reasons, "%s", (char *)own->reasons->pdata[k]);
        g_autoptr(GArray) before = has_proof ? NULL : gaps;
        gaps = has_proof ? gaps : common_gaps(before, own->uncovered);
    }
    if (!any_stated)
        ql_note(verdict->reasons,
                _("The scans' filter and set-up are not confirmed; open their table with the pencil."));
    g_array_unref(verdict->uncovered);
    verdict->uncovered = gaps;
    verdict->outcome = fails ? QL_OUTCOME_FAIL : QL_OUTCOME_PASS;
    for (guint i = 0; i < hearings->len; i++)
        ql_verdict_merge_margins(verdict, hearing_at(hearings, i)->verdict);
    ql_verdict_settle(verdict);
    ql_verdict_conclude(verdict, project);
    return verdict;
}

/* The worst, but a prediction rather than a scan that is drawn over it anyway. */
static const Hearing *hearing_to_show(const GArray *hearings)
{
    const Hearing *shown = hearing_at(hearings, 0);
    for (guint i = 1; i < hearings->len; i++) {
        const Hearing *other = hearing_at(hearings, i);
        if (other->is_measurement != shown->is_measurement ? shown->is_measurement
                                                           : is_worse(other->verdict, shown->verdict))
            shown = other;
    }
    return shown;
}

/* A margin that is smaller than the contradiction between the scans proves nothing. */
static void heed_misfit(QlJudgement *judgement, const Hearing *hearing)
{
    const QlPrediction *prediction = hearing->prediction;
    if (prediction->unexplained_db == 0)
        return;
    g_autofree char *text = g_strdup_printf(_("No plausible product explains the scans from %s to %s; the "
                                              "nearest misses by %s dB, and the range is "
                                              "widened there. Check each scan's state and filter."),
                                            ql_si(prediction->unexplained.start_hz, "Hz", 2).text,
                                            ql_si(prediction->unexplained.stop_hz, "Hz", 2).text,
                                            ql_fixed(prediction->unexplained_db, 0).text);
    ql_note(deciding_db(hearing->verdict) < prediction->unexplained_db ? hearing->verdict->reasons
                                                                       : judgement->cautions,
            "%s", text);
}

/* Steps this much finer than the bandwidth suggest that a narrower one was in use. */
static bool seems_too_narrow(const QlTrace *trace, const QlLimit *limit)
{
    double hz = 0.98 * fmin(ql_trace_span(trace).stop_hz, ql_limit_span(limit).stop_hz);
    size_t i = ql_lower_bound(trace->hz, trace->count, hz);
    return trace->rbw_hz == 0 && hz > QL_BAND_B_STOP_HZ && i > 0 && i < trace->count &&
           trace->hz[i] - trace->hz[i - 1] < ql_receiver_bandwidth_hz(hz) / 10;
}

static void note_reservations(QlJudgement *judgement, const QlProject *project)
{
    const QlEmissions *emissions = project->device->emissions;
    if (emissions && emissions->lacks_a_line)
        ql_note(judgement->reservations, _("Only one line was measured."));
    for (guint i = 0; emissions && !emissions->capture && project->limit && i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        if (seems_too_narrow(scan->traces->pdata[0], project->limit))
            ql_note(
                judgement->cautions,
                _("The fine steps of %s suggest a bandwidth below the 120 kHz that is needed above 30 MHz."),
                scan->recipe->file->name);
    }
}

static bool judge_state(QlJudgement *judgement, QlSolver *solver, const char *state, bool quickly,
                        QlProgress *progress)
{
    g_autoptr(GArray) cases = ql_state_cases(solver, judgement->project, state),
                      hearings = g_array_new(FALSE, FALSE, sizeof(Hearing));
    g_array_set_clear_func(hearings, clear_hearing);
    for (guint i = 0; i < cases->len; i++) {
        const QlCase *source = ql_case_at(cases, i);
        if (cases->len > 1 && source->project->basis == QL_BASIS_AS_BUILT &&
            ql_case_is_overruled(solver, source->project))
            continue;
        Hearing hearing = {.source = source,
                           .prediction = predict_case(solver, source->project, quickly, progress),
                           .is_measurement =
                               source->setup && ql_project_is_as_measured(source->project, source->setup)};
        if (!hearing.prediction)
            return false;
        hearing.verdict = ql_hear(source->project, hearing.prediction);
        for (int k = 0; k < hearing.verdict->margin_count; k++) {
            hearing.verdict->margins[k].state = g_intern_string(state);
            hearing.verdict->margins[k].is_measured = hearing.is_measurement;
        }
        g_array_append_val(hearings, hearing);
    }
    keep_only_measurements(hearings);
    for (guint i = 0; i < hearings->len; i++) {
        g_autoptr(GPtrArray) assumptions = ql_project_assumptions(hearing_at(hearings, i)->source->project);
        ql_notes_extend(judgement->assumptions, assumptions);
        judgement->is_estimate |= hearing_at(hearings, i)->prediction->is_estimate;
        heed_misfit(judgement, hearing_at(hearings, i));
        note_reservations(judgement, hearing_at(hearings, i)->source->project);
    }
    const Hearing *shown = hearing_to_show(hearings);
    const QlCase *bare =
        ql_cases_share_setup(shown->source, ql_case_at(cases, 0)) ? shown->source : ql_case_at(cases, 0);
    QlStateResult result = {
        .name = state,
        .verdict = combine_cases(hearings, judgement->project),
        .project = ql_project_ref(shown->source->project),
        .prediction = shown->prediction->is_partial
                          ? ql_predict_whole_range(solver, shown->source->project, shown->prediction->grid)
                          : ql_prediction_ref(shown->prediction),
        .bare = bare->setup && bare->setup->taken_with ? NULL : ql_project_ref(bare->project)};
    g_array_append_val(judgement->states, result);
    return true;
}

static bool all_states_have(const QlJudgement *judgement, const char *reason)
{
    for (guint i = 0; i < judgement->states->len; i++)
        if (!g_ptr_array_find_with_equal_func(ql_judgement_state(judgement, i)->verdict->reasons, reason,
                                              g_str_equal, NULL))
            return false;
    return true;
}

static void add_state(QlJudgement *judgement, const QlStateResult *state)
{
    QlVerdict *verdict = judgement->verdict;
    for (guint k = 0; k < state->verdict->reasons->len; k++) {
        const char *reason = state->verdict->reasons->pdata[k];
        if (all_states_have(judgement, reason))
            ql_note(verdict->reasons, "%s", reason);
        else
            ql_note(verdict->reasons, "%s: %s", ql_state_label(state->name), reason);
    }
    ql_notes_extend(verdict->accepted, state->verdict->accepted);
    g_array_append_vals(verdict->uncovered, state->verdict->uncovered->data, state->verdict->uncovered->len);
    ql_verdict_merge_margins(verdict, state->verdict);
    if (verdict->outcome == QL_OUTCOME_PASS)
        verdict->outcome = state->verdict->outcome;
}

static void clear_state(void *data)
{
    QlStateResult *state = data;
    ql_verdict_free(state->verdict);
    ql_project_unref(state->project);
    ql_prediction_unref(state->prediction);
    ql_project_unref(state->bare);
}

/* A pass where the earlier scans left no hope was more often taken at another load than won by the filter. */
static void question_surprises(QlJudgement *judgement, QlSolver *solver)
{
    const QlVerdict *verdict = judgement->verdict;
    if (verdict->outcome != QL_OUTCOME_PASS || verdict->margin_count == 0 || verdict->has_range)
        return;
    g_autoptr(GPtrArray) comparisons = ql_compare(solver, judgement->project);
    for (guint i = 0; i < comparisons->len; i++) {
        const QlComparison *comparison = comparisons->pdata[i];
        const QlOdds *odds = comparison->prediction->odds;
        if (odds && ql_project_is_as_measured(judgement->project, &comparison->scan->recipe->setup) &&
            ql_passing_share(odds->sure_margins_db, QL_PRODUCTS) < 0.05)
            ql_note(judgement->cautions, _("From the earlier scans this filter should fail. Was the product in "
                                           "the same operating state?"));
    }
}

QlJudgement *ql_judge_project(QlSolver *solver, const QlProject *project, bool quickly, QlProgress *progress)
{
    g_return_val_if_fail(solver && project, NULL);
    g_autoptr(QlJudgement) judgement = g_new(QlJudgement, 1);
    *judgement = (QlJudgement){.project = ql_project_ref(project),
                               .verdict = ql_verdict_new(),
                               .states = g_array_new(FALSE, FALSE, sizeof(QlStateResult)),
                               .assumptions = ql_notes_new(),
                               .cautions = ql_notes_new(),
                               .reservations = ql_notes_new()};
    g_array_set_clear_func(judgement->states, clear_state);
    g_autoptr(GPtrArray) names = ql_project_state_names(project);
    for (guint i = 0; i < names->len; i++) {
        if (!judge_state(judgement, solver, names->pdata[i], quickly, progress))
            return NULL;
        if (is_worse(ql_judgement_state(judgement, i)->verdict,
                     ql_judgement_state(judgement, judgement->worst)->verdict))
            judgement->worst = i;
    }
    const QlStateResult *worst = ql_judgement_state(judgement, judgement->worst);
    judgement->verdict->outcome = worst->verdict->outcome;
    add_state(judgement, worst);
    for (guint i = 0; i < names->len; i++)
        if (i != judgement->worst)
            add_state(judgement, ql_judgement_state(judgement, i));
    ql_verdict_settle(judgement->verdict);
    question_surprises(judgement, solver);
    return g_steal_pointer(&judgement);
}

void ql_judgement_free(QlJudgement *judgement)
{
    if (!judgement)
        return;
    ql_project_unref(judgement->project);
    ql_verdict_free(judgement->verdict);
    g_array_unref(judgement->states);
    g_ptr_array_unref(judgement->assumptions);
    g_ptr_array_unref(judgement->cautions);
    g_ptr_array_unref(judgement->reservations);
    g_free(judgement);
}

char *ql_state_summary(const QlStateResult *state)
{
    g_return_val_if_fail(state, NULL);
    const QlVerdict *verdict = state->verdict;
    const char *name = ql_state_label(state->name), *outcome = ql_outcome_name(verdict->outcome);
    return verdict->margin_count == 0 ? g_strdup_printf("%s: %s", name, outcome)
                                      : g_strdup_printf(_("%s: %s, %s dB at %s"), name, outcome,
                                                        ql_signed(verdict->margins[0].margin_db, 1).text,
                                                        ql_hz(verdict->margins[0].hz).text);
}

char *ql_judgement_qualifier(const QlJudgement *judgement)
{
    g_return_val_if_fail(judgement, NULL);
    const QlVerdict *verdict = judgement->verdict;
    const QlMargin *worst = verdict->margin_count > 0 ? verdict->margins : NULL;
    if (judgement->project->basis == QL_BASIS_AS_DRAWN)
        return g_strdup(_("as drawn"));
    if (worst && worst->is_measured && (verdict->outcome == QL_OUTCOME_FAIL || !verdict->has_range))
        return g_strdup(_("as measured"));
    if (!ql_verdict_has_chance(verdict, false))
        return ql_verdict_has_chance(verdict, true) && verdict->chance >= 0.1
                   ? g_strdup_printf(_("as built: at least %d in 10 pass"), (int)(10 * verdict->chance))
                   : g_strdup(_("as built"));
    g_autofree char *chance = ql_chance_describe(verdict->chance);
    return g_strdup_printf(_("as built: %s"), chance);
}

bool ql_judgement_trusts_drawing(const QlJudgement *judgement)
{
    g_return_val_if_fail(judgement, false);
    const QlVerdict *verdict = judgement->verdict;
    return verdict->outcome == QL_OUTCOME_PASS && judgement->project->basis == QL_BASIS_AS_DRAWN &&
           ql_filter_size(judgement->project->filter) > 0 && !verdict->margins[0].is_measured;
}

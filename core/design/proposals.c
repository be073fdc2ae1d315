#include "core/design/proposals.h"

#include "core/built/explain.h"
#include "core/design/guidance.h"

static void clear_proposals(void *data)
{
    QlProposals *proposals = data;
    for (guint i = 0; i < proposals->candidates->len; i++) {
        g_free(ql_candidate_at(proposals, i)->name);
        g_free(ql_candidate_at(proposals, i)->failed_checks);
        g_free(ql_candidate_at(proposals, i)->description);
        g_array_unref(ql_candidate_at(proposals, i)->filter);
    }
    g_array_unref(proposals->candidates);
    g_array_unref(proposals->front);
    g_ptr_array_unref(proposals->notes);
    g_clear_error(&proposals->error);
}

QL_DEFINE_SHARED(QlProposals, ql_proposals, clear_proposals)

QlProposals *ql_proposals_new(void)
{
    QlProposals *proposals = g_atomic_rc_box_new(QlProposals);
    *proposals = (QlProposals){.candidates = g_array_new(FALSE, FALSE, sizeof(QlCandidate)),
                               .front = g_array_new(FALSE, FALSE, sizeof(QlFrontPoint)),
                               .notes = ql_notes_new()};
    return proposals;
}

static QlJudgement *judge(const QlProject *project)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    return ql_judge_project(solver, project, false, NULL);
}

static char *name_of(const GArray *filter)
{
    GString *name = g_string_new(NULL);
    for (guint i = 0; i < filter->len; i++) {
        g_autofree char *summary = ql_stage_summary(ql_stage_at(filter, i));
        g_string_append_printf(name, "%s%s", i ? " · " : "", summary);
    }
    return g_string_free(name, FALSE);
}

QlCandidate *ql_proposals_add(QlProposals *proposals, const QlTarget *target, GArray *filter, char *name)
{
    g_autoptr(QlProject) project = ql_project_with_filter(target->project, filter);
    g_autoptr(QlJudgement) judgement = judge(project);
    const QlVerdict *verdict = judgement->verdict;
    g_autoptr(QlSolver) solver = ql_solver_new();
    /* A verdict of fail leaves out the limits that are merely open; a design has to meet those too. */
    double margin_db = verdict->margin_count > 0 ? verdict->margins[0].margin_db : -INFINITY;
    if (verdict->outcome == QL_OUTCOME_FAIL)
        margin_db = fmin(margin_db, ql_target_margin_db(target, solver, filter));
    QlCandidate candidate = {.name = name ? name : name_of(filter),
                             .filter = filter,
                             .margin_db = margin_db,
                             .price = NAN,
                             .volume_cm3 = NAN,
                             .passing = verdict->has_range ? verdict->chance : NAN,
                             .worst_margin_db = NAN,
                             .failed_checks = ql_describe_failed_checks(solver, project)};
    g_array_append_val(proposals->candidates, candidate);
    return ql_candidate_at(proposals, proposals->candidates->len - 1);
}

void ql_proposals_conclude(QlProposals *proposals, const QlTarget *target)
{
    const QlCandidate *first = ql_candidate_at(proposals, 0);
    g_autoptr(QlProject) project = ql_project_with_filter(target->project, first->filter);
    g_autoptr(QlJudgement) judgement = judge(project);
    const QlVerdict *verdict = judgement->verdict;
    g_autoptr(QlSolver) solver = ql_solver_new();
    double wanted_db = project->settings[QL_SETTING_MARGIN_DB], leakage_a = ql_leakage_a(solver, project);
    bool leaks = leakage_a > project->settings[QL_SETTING_LEAKAGE_A];
    proposals->meets_margin = first->margin_db >= wanted_db && !leaks;
    if (ql_check_applies(QL_CHECK_LEAKAGE, project->supply))
        ql_note(proposals->notes,
                _("The leakage is judged with the capacitors at their upper tolerance, +%s %%."),
                ql_general(project->settings[QL_SETTING_C_TOLERANCE], 3).text);
    if (leaks)
        ql_note(proposals->notes, _("Its leakage of %s is over the limit."), ql_si(leakage_a, "A", 3).text);
    if (first->margin_db >= wanted_db || verdict->margin_count == 0)
        return;
    g_autofree char *where = ql_margin_describe(&verdict->margins[0], project->supply),
                    *advice =
                        ql_judgement_trusts_drawing(judgement) ? NULL : ql_advise(solver, target, judgement);
    ql_note(proposals->notes,
            _("Nothing found meets a margin of %s dB. The nearest design is %s dB short at %s, mostly %s."),
            ql_general(wanted_db, 3).text, ql_fixed(wanted_db - first->margin_db, 1).text, where,
            ql_line_name(verdict->margins[0].mode));
    if (advice)
        ql_note(proposals->notes, "%s", advice);
    g_autoptr(QlExplanation) explanation = ql_explain(solver, judgement);
    if (explanation && explanation->floor)
        ql_note(proposals->notes, "%s", explanation->floor);
    if (explanation && first->passing < 0.95) {
        g_autofree char *chance = ql_chance_describe(first->passing);
        ql_note(
            proposals->notes,
            _("It has the best chance (%s). Build it, scan both lines, and import the scans as taken with it."),
            chance);
    }
    if (explanation && explanation->unknown)
        ql_note(proposals->notes, "%s %s", explanation->unknown, explanation->measurement);
}

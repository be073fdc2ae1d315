#include "core/predict/analysis.h"

#include "core/model/review.h"
#include "core/predict/sketch.h"

enum {
    RESPONSE_POINTS = 640
};

static void clear_analysis(void *data)
{
    QlAnalysis *analysis = data;
    ql_project_unref(analysis->project);
    for (int i = 0; i < QL_METHOD_COUNT; i++)
        ql_prediction_unref(analysis->predictions[i]);
    ql_project_unref(analysis->whole);
    ql_judgement_free(analysis->judgement);
    g_ptr_array_unref(analysis->comparisons);
    ql_scattering_unref(analysis->scattering);
    ql_pi_impedances_unref(analysis->device_ohm);
    ql_pi_impedances_unref(analysis->mains_ohm);
}

QL_DEFINE_SHARED(QlAnalysis, ql_analysis, clear_analysis)

/* The limit's range if the data reach into it, so that what is missing shows; else the data's. */
static QlSpan axis_span(const QlProject *project)
{
    QlSpan span = ql_project_span(project);
    QlSpan limit = project->limit ? ql_limit_span(project->limit) : span;
    QlSpan both = ql_span_overlap(span, limit);
    if (project->sweep || both.stop_hz <= both.start_hz)
        span = (QlSpan){fmin(span.start_hz, limit.start_hz), fmax(span.stop_hz, limit.stop_hz)};
    else
        span = limit;
    return span.stop_hz > 1.1 * span.start_hz ? span : (QlSpan){span.start_hz / 2, span.stop_hz * 2};
}

static const QlGrid *response_grid(QlSolver *solver, QlSpan span)
{
    g_auto(QlCacheKey) key = ql_cache_key("response grid");
    ql_cache_key_add_bytes(&key, &span, sizeof span);
    const QlGrid *grid = ql_cache_find(solver->cache, &key);
    return grid ? grid
                : ql_cache_keep(solver->cache, &key, ql_grid_new_sweep(span, RESPONSE_POINTS, true),
                                ql_grid_unref);
}

QlAnalysis *ql_analyse(QlSolver *solver, const QlProject *asked, QlAnalysisFlags flags, QlProgress *progress)
{
    return ql_analyse_state(solver, asked, QL_WORST_STATE, flags, progress);
}

QlAnalysis *ql_analyse_state(QlSolver *solver, const QlProject *asked, int state, QlAnalysisFlags flags,
                             QlProgress *progress)
{
    g_return_val_if_fail(solver && asked, NULL);
    QlJudgement *judgement = ql_judge_project(solver, asked, flags & QL_ANALYSE_QUICKLY, progress);
    if (!judgement)
        return NULL;
    const QlStateResult *shown = ql_judgement_state(
        judgement, state >= 0 && (guint)state < judgement->states->len ? (guint)state : judgement->worst);
    g_autoptr(QlProject) project = ql_case_typical(solver, shown->project);

    QlAnalysis *analysis = g_atomic_rc_box_new(QlAnalysis);
    *analysis = (QlAnalysis){.whole = ql_project_ref(asked),
                             .project = ql_project_ref(project),
                             .judgement = judgement,
                             .verdict = judgement->verdict,
                             .shown = shown,
                             .span = axis_span(project),
                             .comparisons = ql_compare(solver, asked)};
    analysis->predictions[QL_METHOD_FULL] = ql_prediction_ref(shown->prediction);
    analysis->predictions[QL_METHOD_UNFILTERED] =
        shown->bare ? ql_predict(solver, shown->bare, ql_sketch_grid(solver, shown->bare), QL_METHOD_UNFILTERED)
                    : NULL;
    for (QlMethod method = QL_METHOD_50_OHM_LOSS; flags & QL_ANALYSE_SHORTCUTS && method < QL_METHOD_COUNT;
         method++)
        analysis->predictions[method] = ql_predict(solver, project, ql_sketch_grid(solver, project), method);

    const QlGrid *grid = response_grid(solver, analysis->span);
    analysis->scattering = ql_filter_scattering(solver, project->filter, grid);
    analysis->device_ohm = ql_terminal_impedances(solver, project->device, grid);
    analysis->mains_ohm = ql_terminal_impedances(solver, project->mains, grid);
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++)
        analysis->checks[kind] = ql_check_filter(solver, project, kind);

    return analysis;
}

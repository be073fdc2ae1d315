#include "core/built/explain.h"

#include "core/built/range.h"

#include <stdlib.h>

enum {
    WORST_MEMBERS = 40,
    MOST_NAMED_STAGES = 12,
};

#define LEAST_COST_DB 0.5

/* The deciding cell, to be solved again with single unknowns exchanged. */
typedef struct {
    const QlEnsemble *ensemble;
    int layer;
    size_t cell;
    QlBench *benches[2]; /* with the scan's filter, and with the present one */
    bool is_filtered[2];
} Probe;

static QlComplex plane_of(const Probe *probe, guint member, size_t plane)
{
    return ql_complex_in(ql_member_planes(probe->ensemble, probe->layer, member),
                         probe->ensemble->evidence->nodes->count, plane, probe->cell);
}

/* The gain of `member` with that unknown taken from `donor`. Sets whether the bypass carries most of the level.
 */
static double gain_db(const Probe *probe, guint member, guint64 unknown, guint donor, bool *is_bypassed)
{
    const QlEnsemble *ensemble = probe->ensemble;
    QlDraw draw = {.seed = ensemble->seed,
                   .number = ql_member_product(ensemble, probe->layer, member, probe->cell),
                   .has_exchange = true,
                   .exchanged = unknown,
                   .other_number = ql_member_product(ensemble, probe->layer, donor, probe->cell)};
    guint source = unknown == QL_UNKNOWN_MODE_MIX ? donor : member;
    QlComplex cm = plane_of(probe, source, QL_PLANE_CM), dm = plane_of(probe, source, QL_PLANE_DM),
              bypass = plane_of(probe, unknown == QL_UNKNOWN_BYPASS ? donor : member, QL_PLANE_BYPASS);
    double powers[2];
    for (int side = 0; side < 2; side++) {
        float planes[QL_TRANSFER_PLANES * QL_GRID_BLOCK];
        ql_bench_solve(probe->benches[side], draw, 1, planes);
        QlMat2 t = ql_transfer_in(planes, QL_GRID_BLOCK, 0, 0);
        QlComplex round = probe->is_filtered[side] ? bypass : 0, out_cm = t.a * cm + t.b * dm,
                  out_dm = t.c * cm + t.d * dm;
        powers[side] = ql_norm(out_cm + round * cm) + ql_norm(out_dm + round * dm);
        *is_bypassed = ql_norm(round) * (ql_norm(cm) + ql_norm(dm)) > ql_norm(out_cm) + ql_norm(out_dm);
    }
    return 10 * log10(powers[1] / powers[0]);
}

typedef struct {
    double gain_db;
    guint member;
    bool is_bypassed;
} Ranked;

static int compare_gains(const void *a, const void *b)
{
    return ql_compare_doubles(&((const Ranked *)b)->gain_db, &((const Ranked *)a)->gain_db);
}

/* By how much the worst products get better, on average, when this unknown is that of any other. */
static double cost_of(const Probe *probe, const Ranked *ranked, guint64 unknown)
{
    double sum_db = 0;
    bool unused;
    for (guint i = 0; i < WORST_MEMBERS; i++)
        sum_db += ranked[i].gain_db - gain_db(probe, ranked[i].member, unknown,
                                              ranked[(2 * i + 1) * QL_PRODUCTS / (2 * WORST_MEMBERS)].member,
                                              &unused);
    return sum_db / WORST_MEMBERS;
}

static void advise_scan(QlExplanation *explanation, const char *measurement, const char *change)
{
    explanation->measurement = g_strdup(measurement);
    explanation->steps =
        g_strdup_printf(_("1. Switch the device off, and let its capacitors discharge.\n2. %s\n3. Scan both "
                          "lines in the same operating state, with the same settings.\n4. Draw that circuit "
                          "here, and import the scans as taken with it."),
                        change);
}

static char *name_unknown(QlExplanation *explanation, const QlProject *project, int unknown)
{
    bool is_dc = project->supply == QL_SUPPLY_DC;
    if (unknown == QL_UNKNOWN_EARTH) {
        advise_scan(explanation,
                    is_dc ? _("Scan once with 47 nF from each line to the chassis.")
                          : _("Scan once with 4.7 nF from each line to earth."),
                    is_dc
                        ? _("Fit a ceramic capacitor of 47 nF from each line to the chassis, with short leads.")
                        : _("Fit a Y capacitor of 4.7 nF from each line to earth, with short leads."));
        return g_strdup(is_dc ? _("the device's impedance to the chassis")
                              : _("the device's impedance to earth"));
    }
    if (unknown == QL_UNKNOWN_ACROSS || unknown == QL_UNKNOWN_MODE_MIX) {
        advise_scan(explanation,
                    is_dc ? _("Scan once with 4.7 µH and 10 µF at the input.")
                          : _("Scan once with 1 µF across the input."),
                    is_dc ? _("Fit 4.7 µH in +, and 10 µF from + to − on its supply side.")
                          : _("Fit an X capacitor of 1 µF from L to N, with short leads."));
        return g_strdup(unknown == QL_UNKNOWN_ACROSS ? _("the device's impedance between the lines")
                                                     : _("how the noise splits into CM and DM"));
    }
    advise_scan(explanation, _("Scan both lines with this filter in place."),
                _("Fit this filter where it will sit in the product."));
    if (unknown == QL_UNKNOWN_BYPASS)
        return g_strdup(_("how much noise gets round the filter"));
    const QlStage *stage = ql_stage_at(project->filter, unknown - QL_UNKNOWN_STAGE);
    return g_strdup_printf(_("how %s (%s) really behaves"), stage->ref,
                           ql_supply_word(project->supply, stage->type->label));
}

static void find_costliest(QlExplanation *explanation, const Probe *probe, const QlProject *project, double hz)
{
    Ranked ranked[QL_PRODUCTS];
    for (guint i = 0; i < QL_PRODUCTS; i++) {
        ranked[i].member = i;
        ranked[i].gain_db = gain_db(probe, i, QL_UNKNOWN_BYPASS, i, &ranked[i].is_bypassed);
    }
    qsort(ranked, QL_PRODUCTS, sizeof *ranked, compare_gains);
    int bypassed = 0, costliest = -1;
    for (guint i = 0; i < WORST_MEMBERS; i++)
        bypassed += ranked[i].is_bypassed;
    if (4 * bypassed >= 3 * WORST_MEMBERS)
        explanation->floor = g_strdup_printf(_("At %s, the noise that gets round the filter is the limit. "
                                               "Bigger parts will not help; distance from the "
                                               "noisy side, a shield or less noise will."),
                                             ql_hz(hz).text);

    const QlTerminal *device = probe->ensemble->evidence->project->device;
    g_autofree guint64 *identities =
        ql_part_identities(project->filter, device->survey, device->emissions->setup->state);
    double most_db = LEAST_COST_DB;
    for (int unknown = 0; unknown < QL_UNKNOWN_STAGE + (int)MIN(project->filter->len, MOST_NAMED_STAGES);
         unknown++) {
        double db =
            cost_of(probe, ranked,
                    unknown < QL_UNKNOWN_STAGE ? (guint64)unknown : identities[unknown - QL_UNKNOWN_STAGE]);
        costliest = db > most_db ? unknown : costliest;
        most_db = fmax(most_db, db);
    }
    g_autofree char *name = costliest < 0 ? NULL : name_unknown(explanation, project, costliest);
    if (name)
        explanation->unknown = g_strdup_printf(_("Not knowing %s costs most, about %s dB."), name,
                                               ql_fixed(fmax(most_db, 1), 0).text);
}

QlPrediction *ql_predict_before_learning(QlSolver *solver, const QlProject *project, const char *state)
{
    g_return_val_if_fail(solver && project, NULL);
    g_autoptr(GArray) cases = ql_state_cases(solver, project, state);
    const QlCase *first = ql_case_at(cases, 0);
    if (project->basis != QL_BASIS_AS_BUILT || ql_cases_share_setup(first, ql_case_at(cases, cases->len - 1)))
        return NULL;
    return ql_predict_as_built(solver, first->project, ql_judging_grid(solver, first->project), true);
}

static double width_db(const QlPrediction *prediction, const QlMargin *margin)
{
    const QlLevels *levels = ql_prediction_levels(prediction, margin->read_with);
    size_t point = ql_nearest_index(prediction->grid->hz, prediction->grid->count, margin->hz);
    return levels->upper_dbuv[margin->line][point] - levels->lower_dbuv[margin->line][point];
}

static char *describe_learning(QlSolver *solver, const QlJudgement *judgement, const QlStateResult *state)
{
    const QlMargin *worst = &state->verdict->margins[0];
    g_autoptr(QlPrediction) before = ql_predict_before_learning(solver, judgement->project, state->name);
    double before_db = before ? width_db(before, worst) : NAN, after_db = width_db(state->prediction, worst);
    return before_db < 200 && after_db < 200 && before_db > 0
               ? g_strdup_printf(
                     _("The range at %s is %s dB wide with the first scan alone, and %s dB with all."),
                     ql_hz(worst->hz).text, ql_fixed(before_db, 0).text, ql_fixed(after_db, 0).text)
               : NULL;
}

QlExplanation *ql_explain(QlSolver *solver, const QlJudgement *judgement)
{
    g_return_val_if_fail(solver && judgement, NULL);
    const QlStateResult *state = ql_judgement_state(judgement, judgement->worst);
    const QlProject *project = state->project;
    const QlMargin *worst = &state->verdict->margins[0];
    if (state->verdict->margin_count == 0 || !state->prediction->odds || worst->is_measured)
        return NULL;
    g_autoptr(QlEvidence) evidence =
        ql_evidence_of(solver, project, (QlCellChoice){.span = ql_built_span(solver, project)});
    g_autoptr(QlEnsemble) ensemble = ql_ensemble_of(solver, evidence, QL_PRODUCTS, QL_VERDICT_SEED);
    const QlEmissions *emissions = evidence->project->device->emissions;
    Probe probe = {.ensemble = ensemble,
                   .layer = evidence->layer_of[ql_prediction_levels(state->prediction, worst->read_with) -
                                               state->prediction->levels],
                   .is_filtered = {emissions->setup->taken_with != NULL, ql_filter_size(project->filter) > 0}};
    double offset;
    if (!ql_evidence_locate(evidence, worst->hz, &probe.cell, &offset) ||
        isnan(creal(plane_of(&probe, 0, QL_PLANE_CM))))
        return NULL;

    g_autoptr(QlGrid) point = ql_grid_new(evidence->nodes->hz + probe.cell, 1);
    g_autoptr(QlBench) then = ql_bench_new(solver, evidence->project, emissions->setup->taken_with,
                                           ql_mains_of(evidence->project, emissions), point),
                       now = ql_bench_new(solver, evidence->project, project->filter, project->mains, point);
    probe.benches[0] = then;
    probe.benches[1] = now;
    QlExplanation *explanation = g_new0(QlExplanation, 1);
    find_costliest(explanation, &probe, project, worst->hz);
    explanation->learned = describe_learning(solver, judgement, state);
    return explanation;
}

void ql_explanation_free(QlExplanation *explanation)
{
    if (!explanation)
        return;
    g_free(explanation->unknown);
    g_free(explanation->measurement);
    g_free(explanation->steps);
    g_free(explanation->floor);
    g_free(explanation->learned);
    g_free(explanation);
}

void ql_explanation_add_notes(const QlExplanation *explanation, bool with_steps, GPtrArray *notes)
{
    if (!explanation)
        return;
    const char *const sentences[] = {explanation->floor, explanation->unknown, explanation->measurement,
                                     with_steps ? explanation->steps : NULL, explanation->learned};
    for (size_t i = 0; i < G_N_ELEMENTS(sentences); i++)
        if (sentences[i])
            ql_note(notes, "%s", sentences[i]);
}

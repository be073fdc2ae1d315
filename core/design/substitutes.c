#include "core/design/substitutes.h"

#include "core/model/exchange.h"

typedef struct {
    const QlLibraryPart *part;
    double distance;
} Near;

static int by_distance(const void *a, const void *b)
{
    return ql_compare_doubles(&((const Near *)a)->distance, &((const Near *)b)->distance);
}

static bool are_of_a_kind(QlPartKind a, QlPartKind b)
{
    return a == b || ((a == QL_KIND_INDUCTOR || a == QL_KIND_DM_CHOKE) &&
                      (b == QL_KIND_INDUCTOR || b == QL_KIND_DM_CHOKE));
}

static GArray *find_near(const QlStage *stage, const double *settings, const QlLibrary *library,
                         const char *wanted, GPtrArray *notes)
{
    GArray *near = g_array_new(FALSE, FALSE, sizeof(Near));
    QlTraits own = ql_stage_traits(stage);
    for (guint i = 0; i < library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(library, i);
        QlTraits traits = ql_stage_traits(&part->stage);
        if (!are_of_a_kind(own.kind, traits.kind) ||
            (own.kind == QL_KIND_OTHER && part->stage.type != stage->type) ||
            !ql_library_part_fits(part, ql_stage_place(stage)) || !ql_library_part_matches(part, wanted))
            continue;
        double distance = fabs(log(traits.value / own.value));
        if (ql_article_bears_current(&part->stage.article, settings) &&
            ql_article_bears_voltage(&part->stage.article, settings))
            g_array_append_vals(near, &(Near){.part = part, .distance = isfinite(distance) ? distance : 0}, 1);
        else
            ql_note(notes, _("Parts that are not rated for %s at up to %s are left out."),
                    ql_si(settings[QL_SETTING_CURRENT_A], "A", 3).text,
                    ql_si(settings[QL_SETTING_MAINS_VOLT], "V", 3).text);
    }
    g_array_sort(near, by_distance);
    return near;
}

QlProposals *ql_find_substitutes(const QlProject *project, guint stage_id, const QlLibrary *library,
                                 const char *wanted, QlProgress *progress)
{
    g_return_val_if_fail(project && library && wanted && ql_stages_find(project->filter, stage_id) >= 0, NULL);
    int index = ql_stages_find(project->filter, stage_id);
    const QlStage *stage = ql_stage_at(project->filter, index);
    QlProposals *proposals = ql_proposals_new();
    g_autoptr(GArray) near = find_near(stage, project->settings, library, wanted, proposals->notes);
    g_autoptr(QlTarget) target = near->len > 0 ? ql_target_new(project, NULL) : NULL;
    guint count = MIN(near->len, QL_SUBSTITUTES);
    for (guint i = 0; i < count && !ql_progress_is_cancelled(progress); i++) {
        const QlLibraryPart *part = g_array_index(near, Near, i).part;
        QlStage substitute = ql_library_stage(part, ql_stage_place(stage));
        GArray *filter = ql_stages_copy(project->filter);
        ql_part_ref(substitute.part);
        ql_stage_exchange(ql_stage_at(filter, index), substitute);
        if (target)
            ql_proposals_add(proposals, target, filter, g_strdup(part->name));
        else
            g_array_append_vals(proposals->candidates,
                                &(QlCandidate){.name = g_strdup(part->name),
                                               .filter = filter,
                                               .margin_db = NAN,
                                               .passing = NAN,
                                               .worst_margin_db = NAN},
                                1);
        QlCandidate *candidate = ql_candidate_at(proposals, i);
        candidate->price = substitute.article.price > 0 ? substitute.article.price : NAN;
        candidate->volume_cm3 = NAN;
        candidate->description = ql_library_part_describe(part);
        ql_progress_set(progress, (i + 1.0) / count);
    }
    return proposals;
}

#include "app/cli/command.h"
#include "core/design/by_hand.h"
#include "core/design/optimise.h"
#include "core/design/search.h"

enum {
    LIBRARY,
    BY_HAND,
    OPTIMISE
};
enum {
    METHOD,
    RANK,
    STAGES,
    SERIES,
    SEED,
    MARGIN,
    LEAKAGE,
    CURRENT,
    VOLT,
    MAINS_HZ,
    SPLIT,
    VALUE_COUNT
};

static const QlChoice methods[] = {{"library", ""}, {"by-hand", ""}, {"optimise", ""}, {NULL}},
                      series[] = {{"e12", ""}, {"e6", ""}, {"e24", ""}, {"none", ""}, {NULL}};
static const QlParam own_params[] = {
    [METHOD] = {"method", N_("By default, a search of the library"), "", .scale = QL_SCALE_CHOICE,
                .choices = methods},
    [STAGES] = {"stages", N_("The most stages to search; by default 5"), "", 1, QL_MOST_SEARCHED_STAGES,
                QL_MOST_SEARCHED_STAGES, .bounded = true},
    [SERIES] = {"series", N_("The series that optimised values are snapped to"), "", .scale = QL_SCALE_CHOICE,
                .choices = series},
    [SEED] = {"seed", N_("The seed of the random numbers"), "", 1, 1e9, 1, .bounded = true},
};

/* Options that override the project's settings. */
static const struct {
    const char *key;
    int setting;
} overrides[] = {{"margin", QL_SETTING_MARGIN_DB},         {"max-leakage", QL_SETTING_LEAKAGE_A},
                 {"current", QL_SETTING_CURRENT_A},        {"mains-voltage", QL_SETTING_MAINS_VOLT},
                 {"mains-frequency", QL_SETTING_MAINS_HZ}, {"split", QL_SETTING_SPLIT}};

static QlParam param_at(int index)
{
    if (index < MARGIN)
        return index == RANK ? ql_ranking_param : own_params[index];
    QlParam param = ql_setting_params[overrides[index - MARGIN].setting];
    param.key = overrides[index - MARGIN].key;
    return param;
}

static QlProposals *by_hand(const QlTarget *target)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlHandDesign) design = ql_design_by_hand(target, solver);
    QlProposals *proposals = ql_proposals_new();
    g_ptr_array_add(proposals->notes, ql_hand_design_describe(design));
    ql_proposals_add(proposals, target, ql_stages_copy(design->filter), NULL);
    ql_proposals_conclude(proposals, target);
    return proposals;
}

static QlProposals *propose(QlCall *call, const QlTarget *target, const double *values, GStrv libraries,
                            bool asymmetric)
{
    static const QlESeries all_series[] = {QL_SERIES_E12, QL_SERIES_E6, QL_SERIES_E24, QL_SERIES_NONE};
    g_autoptr(QlLibrary) library =
        libraries ? ql_call_load_libraries(call, libraries, true)
                  : ql_library_generic(values[CURRENT], target->project->basis, target->project->supply);
    if (!library)
        return NULL;
    g_autoptr(QlMeter) meter = ql_meter_start();
    if (values[METHOD] == OPTIMISE || asymmetric)
        return ql_optimise(target, (QlOptimisation){all_series[(int)values[SERIES]], asymmetric,
                                                    (guint32)values[SEED], ql_meter_progress(meter)});
    return values[METHOD] == BY_HAND
               ? by_hand(target)
               : ql_search(target, (QlSearch){library, (int)values[STAGES], (QlRanking)values[RANK],
                                              ql_meter_progress(meter)});
}

static void print_candidates(const QlCall *call, const QlProposals *proposals)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(
        table, "margin_db,stages,price,volume_cm3,passing_share,worst_margin_db,filter,fails,proven_best");
    for (guint i = 0; i < proposals->candidates->len; i++) {
        const QlCandidate *c = ql_candidate_at(proposals, i);
        const double figures[] = {c->margin_db,  c->filter->len, c->price,
                                  c->volume_cm3, c->passing,     c->worst_margin_db};
        for (size_t k = 0; k < G_N_ELEMENTS(figures); k++)
            ql_output_table_number(table, figures[k], k == 1 ? 0 : 2);
        ql_output_table_text(table, c->name);
        ql_output_table_text(table, c->failed_checks ? c->failed_checks : "");
        ql_output_table_text(table, i > 0 ? "" : proposals->is_proven ? "yes" : "no");
    }
    ql_print_notes(_("note"), proposals->notes);
    ql_print_table(table);
}

/* Short of the margin is a fail, unless the data could not have shown one. */
static QlExit finish(QlCall *call, const QlProject *project, const QlProposals *proposals, const char *output)
{
    const QlCandidate *first = ql_candidate_at(proposals, 0);
    bool takes_asymmetric =
        proposals->front->len == 0 && proposals->candidates->len == 2 && first[1].margin_db > first->margin_db;
    const QlCandidate *chosen = first + takes_asymmetric;
    g_autoptr(QlProject) designed = ql_project_with_filter(project, chosen->filter);
    if (output && !ql_call_save(call, designed, output))
        return QL_EXIT_BAD_INPUT;
    print_candidates(call, proposals);

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, designed, false, NULL);
    const QlVerdict *verdict = judgement->verdict;
    ql_print_notes(_("assumed"), judgement->assumptions);
    ql_print_notes(_("open"), verdict->reasons);
    g_autofree char *qualifier = ql_judgement_qualifier(judgement);
    if (!call->csv)
        ql_print("%s: %s (%s)\n", ql_outcome_name(verdict->outcome), chosen->name, qualifier);
    if (!call->csv && verdict->outcome == QL_OUTCOME_PASS &&
        chosen->margin_db < designed->settings[QL_SETTING_MARGIN_DB])
        ql_print(_("It is under the limit, but short of the wanted margin.\n"));
    if (chosen->margin_db < designed->settings[QL_SETTING_MARGIN_DB] ||
        ql_leakage_a(solver, designed) > designed->settings[QL_SETTING_LEAKAGE_A])
        return verdict->outcome == QL_OUTCOME_NOT_PROVEN && chosen->margin_db < 0 ? QL_EXIT_NOT_PROVEN
                                                                                  : QL_EXIT_FAIL;
    return verdict->outcome == QL_OUTCOME_PASS ? QL_EXIT_DONE : QL_EXIT_NOT_PROVEN;
}

static QlExit run(QlCall *call)
{
    g_autofree char *output = NULL;
    g_auto(GStrv) library = NULL;
    gboolean asymmetric = FALSE;
    g_autoptr(GPtrArray) hints = ql_notes_new(), texts = ql_notes_new();
    GOptionEntry options[VALUE_COUNT + 4] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The project file to write"), "FILE"},
        {"library", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &library,
         N_("A catalogue; may be repeated. By default generic parts"), "PATH"},
        {"asymmetric", 0, 0, G_OPTION_ARG_NONE, &asymmetric, N_("Optimise, and also try unequal L and N")},
    };
    g_ptr_array_set_size(texts, VALUE_COUNT);
    for (int i = 0; i < VALUE_COUNT; i++) {
        QlParam param = param_at(i);
        options[3 + i] = ql_param_option(&param, (char **)&texts->pdata[i], hints);
    }
    g_autoptr(QlProject) project = ql_call_parse(call, options) ? ql_call_load_project(call) : NULL;
    double values[VALUE_COUNT];
    for (int i = 0; project && i < VALUE_COUNT; i++) {
        QlParam param = param_at(i);
        double *setting = i < MARGIN ? &param.initial : &project->settings[overrides[i - MARGIN].setting];
        if (!ql_call_param(call, &param, texts->pdata[i], setting))
            return QL_EXIT_BAD_INPUT;
        values[i] = *setting;
    }
    g_autoptr(QlTarget) target = project ? ql_target_new(project, &call->error) : NULL;
    g_autoptr(QlProposals) proposals = target ? propose(call, target, values, library, asymmetric) : NULL;
    if (!proposals || (call->error = g_steal_pointer(&proposals->error)))
        return QL_EXIT_BAD_INPUT;
    return finish(call, project, proposals, output);
}

const QlCommand ql_design_command = {"design", "PROJECT", N_("Finds a filter that meets the limit"), run};

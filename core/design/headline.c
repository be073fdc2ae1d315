#include "core/design/headline.h"

#include "core/model/exchange.h"
#include "core/model/review.h"

bool ql_project_awaits_scans(const QlProject *project)
{
    g_return_val_if_fail(project, false);
    return !ql_terminal_is_noisy(project->device) && !ql_terminal_is_noisy(project->mains) &&
           project->states->len == 0;
}

static bool is_narrow(const QlVerdict *verdict)
{
    return verdict->outcome == QL_OUTCOME_PASS && verdict->margins[0].margin_db < QL_LABORATORY_UNCERTAINTY_DB;
}

/* The plain green is for a pass to which nothing has to be added. */
static bool has_reservations(const QlAnalysis *analysis, const char *warning)
{
    const QlJudgement *judgement = analysis->judgement;
    return is_narrow(analysis->verdict) || ql_judgement_trusts_drawing(judgement) || *warning ||
           judgement->reservations->len + analysis->verdict->accepted->len > 0;
}

static QlLook look_of(const QlAnalysis *analysis, bool has_chance, const char *warning)
{
    const QlVerdict *verdict = analysis->verdict;
    if (analysis->judgement->is_estimate)
        return QL_LOOK_NEUTRAL;
    if (verdict->outcome == QL_OUTCOME_PASS)
        return has_reservations(analysis, warning) ? QL_LOOK_NARROW : QL_LOOK_PASS;
    if (verdict->outcome == QL_OUTCOME_FAIL)
        return QL_LOOK_FAIL;
    return has_chance && verdict->chance >= 0.65                                ? QL_LOOK_LIKELY
           : has_chance && verdict->chance < 0.35 && verdict->reasons->len == 0 ? QL_LOOK_UNLIKELY
                                                                                : QL_LOOK_OPEN;
}

static void add_sentence(GString *text, const char *sentence)
{
    if (sentence)
        g_string_append_printf(text, "%s%s", text->len ? " " : "", sentence);
}

static void add_sentences(GString *text, const GPtrArray *sentences)
{
    for (guint i = 0; i < sentences->len; i++)
        add_sentence(text, sentences->pdata[i]);
}

static bool leaves_mode_open(const QlAnalysis *analysis)
{
    const QlTerminal *device = analysis->project->device;
    return device->emissions && device->dominant == QL_LINE_UNSTATED &&
           ql_emissions_leave_mode_open(device->emissions);
}

const char *ql_margin_mode_name(const QlAnalysis *analysis, const QlMargin *margin)
{
    g_return_val_if_fail(analysis && margin, "");
    return margin->is_measured && leaves_mode_open(analysis) ? "" : ql_line_name(margin->mode);
}

static void add_mode(GString *text, const QlAnalysis *analysis)
{
    const QlVerdict *verdict = analysis->verdict;
    const char *mode = verdict->margin_count > 0 ? ql_margin_mode_name(analysis, verdict->margins) : "";
    g_autofree char *sentence = g_strdup_printf(
        leaves_mode_open(analysis) ? _("Worst if the noise is %s.") : _("%s decides here."), mode);
    add_sentence(text, *mode ? sentence : NULL);
}

static char *detail_of(const QlAnalysis *analysis, const char *advice, const QlExplanation *explanation)
{
    const QlVerdict *verdict = analysis->verdict;
    bool is_open = verdict->outcome == QL_OUTCOME_NOT_PROVEN;
    GString *text = g_string_new(NULL);
    add_mode(text, analysis);
    if (analysis->judgement->is_estimate) {
        add_sentence(text, _("The receiver's reading follows when you let go."));
    } else if (verdict->outcome == QL_OUTCOME_PASS) {
        add_sentence(text, ql_judgement_trusts_drawing(analysis->judgement) ? advice : NULL);
        add_sentences(text, verdict->accepted);
        add_sentences(text, analysis->judgement->reservations);
        add_sentence(text, is_narrow(verdict) ? _("Laboratories may differ by more than this margin.") : NULL);
    } else if (is_open && verdict->reasons->len > 0) {
        add_sentence(text, verdict->reasons->pdata[0]);
        add_sentence(text, verdict->margin_count > 0 && verdict->margins[0].margin_db < 0 ? advice : NULL);
    } else if (explanation && explanation->floor) {
        add_sentence(text, explanation->floor);
    } else if (is_open && verdict->chance >= 0.3 && explanation && explanation->unknown) {
        add_sentence(text, explanation->unknown);
        add_sentence(text, explanation->measurement);
    } else {
        add_sentence(text, advice);
    }
    return g_string_free(text, FALSE);
}

static char *warning_of(const QlAnalysis *analysis)
{
    g_autoptr(GPtrArray) notes = ql_notes_new();
    g_autofree char *misfit = ql_project_lisn_warning(analysis->whole);
    if (misfit)
        ql_note(notes, "%s", misfit);
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++) {
        g_autofree char *figures = ql_check_describe(analysis->checks[kind], kind);
        if (analysis->checks[kind].value > analysis->checks[kind].limit)
            ql_note(notes, "%s: %s.", ql_check_name(kind), figures);
    }
    ql_note_exceeded_ratings(analysis->whole, notes);
    if (analysis->verdict->outcome == QL_OUTCOME_PASS)
        ql_notes_extend(notes, analysis->judgement->cautions);
    g_ptr_array_add(notes, NULL);
    return g_strjoinv(" ", (GStrv)notes->pdata);
}

static char *against_of(const QlProject *project)
{
    return g_strjoin(" · ", project->limit ? project->limit->title : _("No limit"),
                     project->mains->kind == QL_TERMINAL_LISN ? _(project->mains->lisn->label) : NULL, NULL);
}

QlHeadline ql_headline(const QlAnalysis *analysis, const char *advice, const QlExplanation *explanation)
{
    g_return_val_if_fail(analysis, (QlHeadline){0});
    const QlVerdict *verdict = analysis->verdict;
    const QlMargin *worst = verdict->margin_count > 0 ? verdict->margins : NULL;
    if (ql_project_awaits_scans(analysis->whole))
        return (QlHeadline){
            .look = QL_LOOK_NEUTRAL,
            .chance = NAN,
            .outcome = _("No scan yet"),
            .margin = g_strdup(""),
            .expected = g_strdup(""),
            .qualifier = g_strdup(""),
            .where = g_strdup(""),
            .against = against_of(analysis->whole),
            .detail = g_strdup(_("Import what you measured, or choose a converter model on the Device page.")),
            .warning = warning_of(analysis)};
    bool is_estimate = analysis->judgement->is_estimate,
         has_chance = ql_verdict_has_chance(verdict, verdict->chance >= 0.1) &&
                      verdict->outcome == QL_OUTCOME_NOT_PROVEN;
    char *warning = warning_of(analysis);
    return (QlHeadline){
        .look = look_of(analysis, has_chance, warning),
        .chance = has_chance ? verdict->chance : NAN,
        .outcome = is_estimate          ? _("Estimate")
                   : is_narrow(verdict) ? _("NARROW PASS")
                                        : ql_outcome_name(verdict->outcome),
        .margin = worst ? g_strdup_printf("%s%s dB", is_estimate ? "≈" : "",
                                          ql_signed(worst->margin_db, !is_estimate).text)
                        : g_strdup(""),
        .expected = worst && verdict->has_range && !worst->is_measured
                        ? g_strdup_printf(_("expected %s dB"), ql_signed(verdict->expected_margin_db, 1).text)
                        : g_strdup(""),
        .qualifier = ql_judgement_qualifier(analysis->judgement),
        .where = worst ? ql_margin_describe(worst, analysis->whole->supply) : g_strdup(""),
        .against = against_of(analysis->whole),
        .detail = detail_of(analysis, advice, explanation),
        .warning = warning};
}

void ql_headline_clear(QlHeadline *headline)
{
    char *const texts[] = {headline->margin,  headline->expected, headline->qualifier, headline->where,
                           headline->against, headline->detail,   headline->warning};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

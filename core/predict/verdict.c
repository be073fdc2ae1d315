#include "core/predict/verdict.h"

#include "core/model/doubts.h"
#include "core/model/review.h"
#include "core/predict/coverage.h"

/* Peaks closer than this ratio count as one in the list of margins. */
#define PEAK_SEPARATION 1.12

const char *const ql_outcome_keys[] = {"pass", "fail", "not proven", NULL};

const char *ql_outcome_name(QlOutcome outcome)
{
    static const char *const names[] = {N_("PASS"), N_("FAIL"), N_("NOT PROVEN")};
    return _(names[outcome]);
}

/* One limit at one frequency. */
typedef struct {
    double margin_db, limit_dbuv;
    guint32 point;
    guint8 outcome, detector, levels;
    bool judged, own_detector;
} Finding;

typedef struct {
    const QlPrediction *prediction;
    Finding *worst; /* per bin of neighbouring points, for each limit detector */
    int bin_shift;
    bool can_fail;
    size_t failures[QL_DETECTOR_COUNT], straddles[QL_DETECTOR_COUNT], lacks[QL_DETECTOR_COUNT];
} Court;

/*
 * A reading under the limit proves it for its own and every lower detector; a reading over the limit proves
 * an excess for its own and every higher one. The margin comes from the nearest detector that could prove a
 * pass.
 */
static inline Finding examine(const Court *court, QlDetector detector, double limit_dbuv, size_t point)
{
    Finding finding = {.limit_dbuv = limit_dbuv,
                       .point = (guint32)point,
                       .outcome = QL_OUTCOME_NOT_PROVEN,
                       .detector = (guint8)detector};
    bool passes = false, fails = false;

    for (int i = 0; i < court->prediction->count; i++) {
        const QlLevels *levels = &court->prediction->levels[i];
        double upper = ql_worse_line(levels->upper_dbuv, point);
        if (isnan(upper))
            continue;
        passes |= levels->first <= detector && upper <= limit_dbuv;
        fails |= levels->last >= detector && ql_worse_line(levels->lower_dbuv, point) > limit_dbuv;
        /* A lower detector that reads higher, as scans taken one after another can, is not overruled. */
        if (levels->first <= detector || !finding.judged || limit_dbuv - upper < MIN(finding.margin_db, 0)) {
            finding.judged = true;
            finding.margin_db = limit_dbuv - upper;
            finding.levels = (guint8)i;
            finding.own_detector = levels->first <= detector && detector <= levels->last;
        }
    }
    if (fails && court->can_fail)
        finding.outcome = QL_OUTCOME_FAIL;
    else if (passes && finding.margin_db >= 0)
        finding.outcome = QL_OUTCOME_PASS;
    return finding;
}

/* Of two limits of which one is enough: a pass of either, a fail of both. */
static Finding either(Finding peak, Finding qp)
{
    if (peak.outcome == qp.outcome)
        return qp.margin_db > peak.margin_db && qp.own_detector ? qp : peak;
    if (peak.outcome == QL_OUTCOME_PASS || qp.outcome == QL_OUTCOME_PASS)
        return peak.outcome == QL_OUTCOME_PASS ? peak : qp;
    Finding open = peak.outcome == QL_OUTCOME_FAIL ? peak : qp;
    open.outcome = QL_OUTCOME_NOT_PROVEN;
    open.own_detector = false;
    open.detector = peak.outcome == QL_OUTCOME_FAIL ? QL_DETECTOR_QP : QL_DETECTOR_PEAK;
    const Finding *other = peak.outcome == QL_OUTCOME_FAIL ? &qp : &peak;
    return other->margin_db < 0 ? *other : open;
}

/* Its margin is that of a higher detector, which overstates a failure. */
static inline bool is_merely_open(const Finding *finding)
{
    return finding->outcome == QL_OUTCOME_NOT_PROVEN && !finding->own_detector;
}

static inline void record(Court *court, Finding finding, size_t point)
{
    if (!finding.judged)
        return;
    if (finding.outcome == QL_OUTCOME_FAIL)
        court->failures[finding.detector]++;
    else if (finding.outcome == QL_OUTCOME_NOT_PROVEN)
        (finding.own_detector ? court->straddles : court->lacks)[finding.detector]++;

    Finding *worst = &court->worst[(point >> court->bin_shift) * QL_DETECTOR_COUNT + finding.detector];
    bool hides_failure = worst->outcome == QL_OUTCOME_FAIL && is_merely_open(&finding),
         is_hidden_failure = finding.outcome == QL_OUTCOME_FAIL && is_merely_open(worst);
    if (!worst->judged || is_hidden_failure || (finding.margin_db < worst->margin_db && !hides_failure))
        *worst = finding;
}

static void hear_segment(Court *court, const QlLimitSegment *segment, bool peak_or_qp)
{
    const QlGrid *grid = court->prediction->grid;
    bool paired =
        peak_or_qp && !isnan(segment->start_dbuv[QL_DETECTOR_PEAK] + segment->start_dbuv[QL_DETECTOR_QP]);
    size_t first = ql_lower_bound(grid->hz, grid->count, segment->span.start_hz * (1 - QL_SAME_FREQUENCY));

    for (QlDetector detector = paired ? QL_DETECTOR_QP : QL_DETECTOR_PEAK; detector < QL_DETECTOR_COUNT;
         detector++) {
        if (isnan(segment->start_dbuv[detector]))
            continue;
        bool is_flat = segment->start_dbuv[detector] == segment->stop_dbuv[detector];
        for (size_t i = first; i < grid->count && ql_span_contains(segment->span, grid->hz[i]); i++) {
            double limit_dbuv =
                is_flat ? segment->start_dbuv[detector] : ql_limit_segment_at(segment, detector, grid->hz[i]);
            Finding finding = examine(court, detector, limit_dbuv, i);
            if (paired && detector == QL_DETECTOR_QP) {
                double peak_limit = ql_limit_segment_at(segment, QL_DETECTOR_PEAK, grid->hz[i]);
                finding = either(examine(court, QL_DETECTOR_PEAK, peak_limit, i), finding);
            }
            record(court, finding, i);
        }
    }
}

static QlMargin to_margin(const QlPrediction *prediction, const Finding *finding)
{
    size_t point = finding->point;
    const QlLevels *levels = &prediction->levels[finding->levels];
    double *const *upper = levels->upper_dbuv;
    return (QlMargin){
        .margin_db = finding->margin_db,
        .hz = prediction->grid->hz[point],
        .level_dbuv = ql_worse_line(upper, point),
        .expected_dbuv = ql_worse_line(levels->expected_dbuv, point),
        .low_dbuv = ql_worse_line(levels->lower_dbuv, point),
        .limit_dbuv = finding->limit_dbuv,
        .line = upper[QL_LINE_N][point] > upper[QL_LINE_L][point] + 1e-9 ? QL_LINE_N : QL_LINE_L,
        /* V_L = V_CM + V_DM/2 */
        .mode = upper[QL_LINE_CM][point] > upper[QL_LINE_DM][point] - QL_DB_OF_TWO ? QL_LINE_CM : QL_LINE_DM,
        .detector = finding->detector,
        .read_with = CLAMP(finding->detector, levels->first, levels->last),
        .outcome = finding->outcome,
    };
}

/* Once something fails, limits that are merely open stay out of the list: their margins would overstate it. */
static void list_margins(const Court *court, QlVerdict *verdict)
{
    const QlGrid *grid = court->prediction->grid;
    int shift = court->bin_shift;
    size_t bins = ((grid->count - 1) >> shift) + 1;
    g_autofree double *margins = g_new0(double, bins);
    g_autofree guint8 *detectors = g_new0(guint8, bins);
    for (size_t i = 0; i < bins; i++) {
        margins[i] = INFINITY;
        for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
            const Finding *finding = &court->worst[i * QL_DETECTOR_COUNT + detector];
            bool counts = verdict->outcome != QL_OUTCOME_FAIL ||
                          (court->failures[detector] > 0 && !is_merely_open(finding));
            if (finding->judged && counts && finding->margin_db < margins[i]) {
                margins[i] = finding->margin_db;
                detectors[i] = (guint8)detector;
            }
        }
    }
    while (verdict->margin_count < QL_MOST_MARGINS) {
        size_t at = 0;
        for (size_t i = 1; i < bins; i++)
            at = margins[i] < margins[at] ? i : at;
        if (!(margins[at] < INFINITY))
            break;
        verdict->margins[verdict->margin_count++] =
            to_margin(court->prediction, &court->worst[at * QL_DETECTOR_COUNT + detectors[at]]);

        /* Clear the peak's neighbourhood, and its flanks for as long as they fall. */
        size_t low = at, high = at;
        while (low > 0 && (grid->hz[(low - 1) << shift] * PEAK_SEPARATION > grid->hz[at << shift] ||
                           margins[low - 1] >= margins[low]))
            low--;
        while (high + 1 < bins && (grid->hz[(high + 1) << shift] < grid->hz[at << shift] * PEAK_SEPARATION ||
                                   margins[high + 1] >= margins[high]))
            high++;
        for (size_t i = low; i <= high; i++)
            margins[i] = INFINITY;
    }
}

static void explain_ranges(QlVerdict *verdict)
{
    enum {
        MOST_NAMED = 3
    };
    g_autoptr(GString) ranges = g_string_new(NULL);
    for (guint i = 0; i < MIN(verdict->uncovered->len, MOST_NAMED); i++) {
        QlSpan span = g_array_index(verdict->uncovered, QlSpan, i);
        g_string_append_printf(ranges, "%s%s – %s", i ? ", " : "", ql_hz(span.start_hz).text,
                               ql_hz(span.stop_hz).text);
    }
    if (verdict->uncovered->len > MOST_NAMED)
        g_string_append(ranges, ", …");
    if (ranges->len)
        ql_note(verdict->reasons, _("No data for %s."), ranges->str);
}

static char *ask_for_detector(QlDetector detector)
{
    return g_strdup_printf(_("Scan with the %s detector too: only that settles its limit."),
                           ql_detector_name(detector));
}

bool ql_verdict_has_chance(const QlVerdict *verdict, bool at_least)
{
    g_return_val_if_fail(verdict, false);
    guint others = verdict->reasons->len;
    for (QlDetector detector = QL_DETECTOR_QP; at_least && detector < QL_DETECTOR_COUNT; detector++) {
        g_autofree char *request = ask_for_detector(detector);
        for (guint i = 0; i < verdict->reasons->len; i++)
            others -= verdict->margin_count > 0 && verdict->margins[0].read_with < detector &&
                      g_str_has_suffix(verdict->reasons->pdata[i], request);
    }
    return verdict->has_range && (others == 0 || verdict->outcome == QL_OUTCOME_FAIL);
}

static bool nearly_all_fail(const QlOdds *odds)
{
    return ql_ranked(odds->sure_margins_db, QL_PRODUCTS, QL_PRODUCTS - 1 - ql_tail_rank(QL_PRODUCTS)) < 0;
}

static void conclude(Court *court, QlVerdict *verdict)
{
    const QlOdds *odds = court->prediction->odds;
    size_t failures = 0;
    /* Each product may fail at another frequency. */
    for (QlDetector detector = 0; odds && court->can_fail && detector < QL_DETECTOR_COUNT; detector++)
        if (court->straddles[detector] && nearly_all_fail(odds))
            court->failures[detector]++;
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
        const char *name = ql_detector_name(detector);
        failures += court->failures[detector];
        g_autofree char *request = court->lacks[detector] ? ask_for_detector(detector) : NULL;
        if (request)
            ql_note(verdict->lacks, "%s", request);
        if (court->straddles[detector] && !court->failures[detector] && court->can_fail && !odds)
            ql_note(verdict->reasons,
                    _("The band straddles the %s limit: the phase that would decide is unknown."), name);
    }
    ql_notes_extend(verdict->reasons, verdict->lacks);
    verdict->outcome = failures                ? QL_OUTCOME_FAIL
                       : verdict->reasons->len ? QL_OUTCOME_NOT_PROVEN
                                               : QL_OUTCOME_PASS;
}

QlVerdict *ql_verdict_new(void)
{
    QlVerdict *verdict = g_new(QlVerdict, 1);
    *verdict = (QlVerdict){.outcome = QL_OUTCOME_NOT_PROVEN,
                           .uncovered = g_array_new(FALSE, FALSE, sizeof(QlSpan)),
                           .reasons = ql_notes_new(),
                           .lacks = ql_notes_new(),
                           .accepted = ql_notes_new(),
                           .odds = ql_odds_new(INFINITY, INFINITY),
                           .expected_margin_db = NAN,
                           .chance = NAN};
    return verdict;
}

static void take_odds(QlVerdict *verdict, const QlOdds *odds, bool can_fail)
{
    if (verdict->margin_count == 0)
        return;
    double margin_db = verdict->margins[0].margin_db;
    g_autofree QlOdds *alike =
        odds ? NULL : ql_odds_new(margin_db, verdict->outcome == QL_OUTCOME_FAIL ? margin_db : INFINITY);
    *verdict->odds = odds ? *odds : *alike;
    for (size_t i = 0; !can_fail && i < QL_PRODUCTS; i++)
        verdict->odds->sure_margins_db[i] = INFINITY;
    verdict->has_range = odds != NULL;
    ql_verdict_settle(verdict);
}

void ql_verdict_settle(QlVerdict *verdict)
{
    g_return_if_fail(verdict);
    if (verdict->margin_count == 0)
        return;
    const QlOdds *odds = verdict->odds;
    QlMargin *worst = &verdict->margins[0];
    bool fails = verdict->outcome == QL_OUTCOME_FAIL || nearly_all_fail(odds);
    const double *margins_db = fails && nearly_all_fail(odds) ? odds->sure_margins_db : odds->margins_db;
    /* A product's worst margin may lie anywhere, so the one that 19 of 20 keep is a little below the range's.
     */
    if (verdict->has_range && !worst->is_measured) {
        worst->margin_db =
            fmin(worst->margin_db, ql_ranked(margins_db, QL_PRODUCTS, ql_tail_rank(QL_PRODUCTS)));
        worst->level_dbuv = worst->limit_dbuv - worst->margin_db;
    }
    verdict->expected_margin_db = verdict->has_range && !worst->is_measured
                                      ? ql_ranked(margins_db, QL_PRODUCTS, QL_PRODUCTS / 2)
                                      : worst->margin_db;
    bool is_open =
        worst->margin_db < 0 || ql_ranked(odds->margins_db, QL_PRODUCTS, ql_tail_rank(QL_PRODUCTS)) < 0;
    verdict->chance = fmin(ql_passing_share(odds->margins_db, QL_PRODUCTS), fails ? 0.05 : is_open ? 0.94 : 1);
    if (fails || is_open) {
        verdict->outcome = fails ? QL_OUTCOME_FAIL : QL_OUTCOME_NOT_PROVEN;
        worst->outcome = worst->margin_db < 0 ? verdict->outcome : worst->outcome;
    }
}

/* The two lines of a built product are seldom further apart than this. */
#define LINES_APART_DB 6.0

static void ask_for_other_line(QlVerdict *verdict, const QlProject *project)
{
    const QlEmissions *emissions = project->device->emissions;
    if (project->basis != QL_BASIS_AS_BUILT || !emissions || !emissions->lacks_a_line ||
        verdict->margin_count == 0 || verdict->margins[0].margin_db < 0 ||
        verdict->margins[0].margin_db >= LINES_APART_DB)
        return;
    ql_note(verdict->lacks,
            _("Only one line was measured, and the other may be a few dB louder: scan it too."));
    ql_notes_extend(verdict->reasons, verdict->lacks);
    verdict->outcome = QL_OUTCOME_NOT_PROVEN;
}

QlVerdict *ql_hear(const QlProject *project, const QlPrediction *prediction)
{
    g_return_val_if_fail(project && prediction, NULL);
    QlVerdict *verdict = ql_verdict_new();
    const QlLimit *limit = project->limit;
    if (!limit) {
        ql_note(verdict->reasons, _("No limit is chosen."));
        return verdict;
    }

    /* Every point is judged; only the list of further peaks is drawn from at most 16,384 bins. */
    int bin_shift = (int)g_bit_storage(prediction->grid->count >> 13) - 1;
    g_autofree Finding *worst =
        g_new0(Finding, ((prediction->grid->count >> bin_shift) + 1) * QL_DETECTOR_COUNT);
    Court court = {prediction, worst, bin_shift, ql_find_doubts(project, verdict->reasons, verdict->lacks)};
    for (guint i = 0; i < limit->segments->len; i++)
        hear_segment(&court, ql_limit_segment(limit, i), limit->peak_or_qp);
    ql_find_gaps(project, prediction, verdict->uncovered);
    conclude(&court, verdict);
    list_margins(&court, verdict);
    take_odds(verdict, prediction->odds, court.can_fail);
    ask_for_other_line(verdict, project);
    return verdict;
}

/* A gap is accepted by the figures that were shown for it, which are rounded. */
static bool is_accepted(const QlProject *project, QlSpan gap)
{
    const double rounding = 1.001;
    for (guint i = 0; i < project->accepted_gaps->len; i++) {
        QlSpan accepted = g_array_index(project->accepted_gaps, QlSpan, i);
        if (gap.start_hz * rounding >= accepted.start_hz && gap.stop_hz <= accepted.stop_hz * rounding)
            return true;
    }
    return false;
}

void ql_verdict_conclude(QlVerdict *verdict, const QlProject *project)
{
    g_return_if_fail(verdict && project);
    for (guint i = 0; verdict->margin_count > 0 && i < verdict->uncovered->len;) {
        QlSpan gap = g_array_index(verdict->uncovered, QlSpan, i);
        if (is_accepted(project, gap)) {
            ql_note(verdict->accepted, _("%s – %s is not judged; the gap was accepted."),
                    ql_hz(gap.start_hz).text, ql_hz(gap.stop_hz).text);
            g_array_remove_index(verdict->uncovered, i);
        } else {
            i++;
        }
    }
    explain_ranges(verdict);
    if (verdict->margin_count == 0 && verdict->reasons->len == 0)
        ql_note(verdict->reasons, _("The data and the limit have no frequency in common."));
    if (verdict->outcome == QL_OUTCOME_PASS && verdict->reasons->len > 0)
        verdict->outcome = QL_OUTCOME_NOT_PROVEN;
}

QlVerdict *ql_judge(const QlProject *project, const QlPrediction *prediction)
{
    QlVerdict *verdict = ql_hear(project, prediction);
    ql_verdict_conclude(verdict, project);
    return verdict;
}

/* What was measured outranks what is predicted. */
static bool decides_before(const QlMargin *a, const QlMargin *b)
{
    bool a_proves = a->is_measured && a->outcome == QL_OUTCOME_FAIL,
         b_proves = b->is_measured && b->outcome == QL_OUTCOME_FAIL;
    return a_proves != b_proves && g_strcmp0(a->state, b->state) == 0 ? a_proves : a->margin_db < b->margin_db;
}

void ql_verdict_merge_margins(QlVerdict *verdict, const QlVerdict *other)
{
    g_return_if_fail(verdict && other);
    ql_odds_join(verdict->odds, other->odds);
    verdict->has_range |= other->has_range;
    if (verdict->outcome == QL_OUTCOME_FAIL && other->outcome != QL_OUTCOME_FAIL)
        return;
    QlMargin all[2 * QL_MOST_MARGINS];
    int count = 0;
    for (int own = 0, new = 0; own < verdict->margin_count || new < other->margin_count;) {
        bool takes_new =
            own == verdict->margin_count ||
            (new < other->margin_count &&decides_before(&other->margins[new], &verdict->margins[own]));
        QlMargin next = takes_new ? other->margins[new ++] : verdict->margins[own++];
        bool is_listed = false;
        for (int i = 0; i < count; i++)
            is_listed |= g_strcmp0(all[i].state, next.state) == 0 &&
                         fabs(log(all[i].hz / next.hz)) < 0.5 * log(PEAK_SEPARATION);
        if (!is_listed)
            all[count++] = next;
    }
    verdict->margin_count = MIN(count, QL_MOST_MARGINS);
    memcpy(verdict->margins, all, (size_t)verdict->margin_count * sizeof *all);
}

void ql_verdict_free(QlVerdict *verdict)
{
    if (!verdict)
        return;
    g_free(verdict->odds);
    g_ptr_array_unref(verdict->lacks);
    g_ptr_array_unref(verdict->accepted);
    g_array_unref(verdict->uncovered);
    g_ptr_array_unref(verdict->reasons);
    g_free(verdict);
}

char *ql_margin_describe(const QlMargin *margin, QlSupply supply)
{
    g_return_val_if_fail(margin, NULL);
    QlText hz = ql_hz(margin->hz);
    const char *line = ql_supply_line_name(supply, margin->line),
               *detector = ql_detector_abbreviation(margin->detector);
    GString *text = g_string_new(NULL);
    if (margin->read_with == margin->detector)
        g_string_printf(text, "%s, %s, %s", hz.text, line, detector);
    else
        g_string_printf(text, _("%s, %s, %s vs %s limit"), hz.text, line,
                        ql_detector_abbreviation(margin->read_with), detector);
    if (margin->state)
        g_string_append_printf(text, " · %s", margin->state);
    return g_string_free(text, FALSE);
}

#include "core/model/emissions.h"

#include <stdlib.h>

static void clear_emissions(void *data)
{
    QlEmissions *emissions = data;
    for (int i = 0; i < emissions->channel_count; i++) {
        g_ptr_array_unref(emissions->channels[i].traces[0]);
        g_ptr_array_unref(emissions->channels[i].traces[1]);
    }
    g_ptr_array_unref(emissions->scans);
    g_ptr_array_unref(emissions->floor_scans);
    g_ptr_array_unref(emissions->assumptions);
    g_ptr_array_unref(emissions->doubts);
    ql_grid_unref(emissions->grid);
}

QL_DEFINE_SHARED(QlEmissions, ql_emissions, clear_emissions)

/* The traces under one detector, by line; the last slot has those that name none. */
typedef struct {
    GPtrArray *by_line[QL_LINE_COUNT + 1];
    bool unstated, stated;
} Group;

/* How fully a group describes the device, worst first. */
typedef enum {
    NOTHING,
    ONE_MODE,
    ONE_LINE,
    BOTH_LINES,
    BOTH_MODES
} Knowledge;

static bool has(const Group *group, QlLine line)
{
    return group->by_line[line]->len > 0;
}

static bool all_have_phase(const GPtrArray *traces)
{
    for (guint i = 0; i < traces->len; i++)
        if (!((const QlTrace *)traces->pdata[i])->degrees)
            return false;
    return traces->len > 0;
}

static Knowledge knowledge_of(const Group *group)
{
    bool phased_lines = all_have_phase(group->by_line[QL_LINE_L]) && all_have_phase(group->by_line[QL_LINE_N]);
    if (has(group, QL_LINE_CM) && has(group, QL_LINE_DM) && !phased_lines)
        return BOTH_MODES;
    if (has(group, QL_LINE_L) && has(group, QL_LINE_N))
        return BOTH_LINES;
    if (has(group, QL_LINE_L) || has(group, QL_LINE_N) || has(group, QL_LINE_UNSTATED))
        return ONE_LINE;
    return has(group, QL_LINE_CM) || has(group, QL_LINE_DM) ? ONE_MODE : NOTHING;
}

static void add_channel(QlEmissions *emissions, const Group *group, QlDetector detector)
{
    Knowledge knowledge = knowledge_of(group);
    QlChannel *channel = &emissions->channels[emissions->channel_count++];
    *channel = (QlChannel){detector, detector, .modal = knowledge == BOTH_MODES || knowledge == ONE_MODE,
                           .missing = QL_LINE_UNSTATED};

    for (int side = 0; side < 2; side++) {
        QlLine line = (channel->modal ? QL_LINE_CM : QL_LINE_L) + side;
        channel->traces[side] = g_ptr_array_copy(group->by_line[line], NULL, NULL);
        if (!channel->modal)
            g_ptr_array_extend(channel->traces[side], group->by_line[QL_LINE_UNSTATED], NULL, NULL);
        emissions->lacks_a_line |= knowledge == ONE_LINE && group->by_line[QL_LINE_UNSTATED]->len == 0;
        if (knowledge == ONE_LINE)
            g_ptr_array_extend(channel->traces[side], group->by_line[1 - side], NULL, NULL);
        if (channel->traces[side]->len == 0)
            channel->missing = line;
    }
    channel->has_phase =
        knowledge >= BOTH_LINES && all_have_phase(channel->traces[0]) && all_have_phase(channel->traces[1]);

    if (knowledge == ONE_LINE)
        ql_note(emissions->assumptions, _("One line was measured; the other is taken to have the same level."));
    if (group->unstated && !group->stated && channel->has_phase)
        channel->last = QL_DETECTOR_AVG;
    else if (group->unstated)
        ql_note(emissions->assumptions, _("The scan names no detector and is taken as a peak reading."));
}

static void sort_traces(QlEmissions *emissions, Group *groups, Group *all)
{
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        for (guint k = 0; k < scan->traces->len; k++) {
            QlTrace *trace = scan->traces->pdata[k];
            bool unstated = trace->detector == QL_DETECTOR_UNSTATED;
            Group *group = &groups[unstated ? QL_DETECTOR_PEAK : trace->detector];
            bool is_open_list = trace->is_list && trace->line == QL_LINE_UNSTATED;
            QlLine line = is_open_list ? QL_LINE_L : trace->line;
            g_ptr_array_add(group->by_line[line], trace);
            g_ptr_array_add(all->by_line[trace->line], trace);
            /* A final table lists the worse line. */
            if (trace->is_list && line <= QL_LINE_N) {
                g_ptr_array_add(group->by_line[1 - line], trace);
                ql_note(
                    emissions->assumptions,
                    _("%s lists single readings. Where it names one line, the other is taken to be no louder."),
                    scan->recipe->file->name);
            }
            group->unstated |= unstated;
            all->stated |= !unstated;
        }
        ql_notes_extend(emissions->assumptions, scan->assumptions);
        if (scan->capture && scan->capture->channels == 2)
            emissions->capture = scan->capture;
        g_autoptr(QlGrid) before = emissions->grid;
        emissions->grid = ql_traces_grid(before, scan->traces);
    }
}

static void choose_channels(QlEmissions *emissions, Group *groups, const Group *all)
{
    /* Once both lines or modes are known to differ, a detector that saw only one of them proves nothing. */
    Knowledge needed = MIN(knowledge_of(all), BOTH_LINES), best = NOTHING;
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        best = MAX(best, knowledge_of(&groups[detector]));
    if (best < needed)
        ql_note(emissions->doubts, _("The scans of the two lines or modes have no detector in common."));
    needed = MIN(needed, best);
    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
        Knowledge knowledge = knowledge_of(&groups[detector]);
        groups[detector].stated = all->stated;
        if (knowledge >= needed)
            add_channel(emissions, &groups[detector], detector);
        else if (knowledge != NOTHING)
            ql_note(emissions->assumptions, _("The %s trace is not used: it covers only one line or mode."),
                    ql_detector_name(detector));
    }
    if (emissions->channel_count > 0 && emissions->channels[0].last != emissions->channels[0].first)
        ql_note(emissions->assumptions,
                _("Data with phase are taken as steady tones, which read the same on every detector."));
}

/*
 * Where a trace of L or N reads more than the channel allows; 0 if nowhere. Harmonics drift between scans, so
 * the highest levels of short stretches are compared.
 */
static double contradiction_hz(const QlChannel *channel, const QlTrace *trace, double spare_db)
{
    const double stretch = 1.25, allowed_db = 3, lowest_dbuv = 30;
    for (size_t first = 0, i = 0; first < trace->count; first = i) {
        double most_v = 0;
        size_t loudest = first;
        for (; i < trace->count && trace->hz[i] <= trace->hz[first] * stretch; i++)
            loudest = trace->dbuv[i] > trace->dbuv[loudest] ? i : loudest;
        for (size_t k = ql_lower_bound(trace->hz, trace->count, trace->hz[first] / stretch);
             k < trace->count && trace->hz[k] <= trace->hz[i - 1] * stretch; k++) {
            QlComplex v[2];
            ql_channel_at(channel, trace->hz[k], v);
            most_v = fmax(most_v, channel->modal ? cabs(v[0]) + cabs(v[1]) / 2 : fmax(cabs(v[0]), cabs(v[1])));
        }
        double dbuv = trace->dbuv[loudest];
        if (most_v > 0 && dbuv > lowest_dbuv && ql_volt(dbuv - allowed_db - spare_db) > most_v)
            return trace->hz[loudest];
    }
    return 0;
}

static void review_trace(QlEmissions *emissions, const char *name, const QlTrace *trace)
{
    QlDetector detector = trace->detector == QL_DETECTOR_UNSTATED ? QL_DETECTOR_PEAK : trace->detector;
    const QlChannel *bound = NULL;
    bool is_used = false;
    for (int i = 0; i < emissions->channel_count; i++) {
        const QlChannel *channel = &emissions->channels[i];
        is_used |= g_ptr_array_find(channel->traces[0], trace, NULL) ||
                   g_ptr_array_find(channel->traces[1], trace, NULL);
        bound = channel->first <= detector ? channel : bound;
    }
    /* DM can be twice a line, and so can the CM of a combiner. */
    bool is_mode = trace->line == QL_LINE_CM || trace->line == QL_LINE_DM;
    double hz = !is_used && bound ? contradiction_hz(bound, trace, is_mode ? QL_DB_OF_TWO : 0) : 0;
    if (hz > 0)
        ql_note(emissions->doubts, _("%s: at %s, “%s” reads higher than the traces that are used allow."), name,
                ql_hz(hz).text, trace->title);
}

/* Analysers and receivers have their floor below this, and a filter presses much of a scan down to it. */
#define HIGHEST_GUESSED_FLOOR_DBUV 25.0

static void guess_floors(QlEmissions *emissions)
{
    const double above_db = 3;
    for (int i = 0; i < emissions->channel_count; i++) {
        const QlChannel *channel = &emissions->channels[i];
        const QlTrace *trace = channel->traces[channel->traces[0]->len == 0]->pdata[0];
        emissions->guessed_floor_dbuv[channel->first] = -INFINITY;
        if (!emissions->setup->taken_with || channel->has_phase || emissions->capture || trace->is_list)
            continue;
        g_autofree double *dbuv = g_memdup2(trace->dbuv, trace->count * sizeof(double));
        qsort(dbuv, trace->count, sizeof *dbuv, ql_compare_doubles);
        if (dbuv[trace->count / 10] < HIGHEST_GUESSED_FLOOR_DBUV)
            emissions->guessed_floor_dbuv[channel->first] = dbuv[trace->count / 10] + above_db;
    }
}

QlEmissions *ql_emissions_new(const GPtrArray *scans, GError **error)
{
    g_return_val_if_fail(scans, NULL);
    g_autoptr(QlEmissions) emissions = g_atomic_rc_box_new0(QlEmissions);
    emissions->scans = ql_scans_copy(NULL);
    emissions->floor_scans = ql_scans_copy(NULL);
    emissions->assumptions = ql_notes_new();
    emissions->doubts = ql_notes_new();
    emissions->fundamental_hz = INFINITY;
    for (guint i = 0; i < scans->len; i++) {
        const QlScan *scan = scans->pdata[i];
        g_ptr_array_add(scan->recipe->noise_floor ? emissions->floor_scans : emissions->scans,
                        ql_scan_ref(scan));
        if (scan->recipe->noise_floor)
            continue;
        emissions->setup = &scan->recipe->setup;
        emissions->fundamental_hz =
            fmin(emissions->fundamental_hz, scan->capture && scan->capture->periodic
                                                ? 1 / ql_capture_duration_s(scan->capture)
                                                : scan->recipe->fundamental_hz);
    }
    scans = emissions->scans;

    g_autoptr(GPtrArray) storage = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    Group groups[QL_DETECTOR_COUNT + 1] = {0};
    for (int i = 0; i <= QL_DETECTOR_COUNT; i++) {
        for (int line = 0; line <= QL_LINE_COUNT; line++) {
            groups[i].by_line[line] = g_ptr_array_new();
            g_ptr_array_add(storage, groups[i].by_line[line]);
        }
    }
    sort_traces(emissions, groups, &groups[QL_DETECTOR_COUNT]);
    if (!emissions->grid) {
        (void)ql_fail(error, _("there is no scan of the device"));
        return NULL;
    }
    if (emissions->capture && scans->len > 1) {
        (void)ql_fail(
            error,
            _("a capture of both lines describes the device alone, and cannot be joined with other scans"));
        return NULL;
    }
    choose_channels(emissions, groups, &groups[QL_DETECTOR_COUNT]);
    guess_floors(emissions);
    for (guint i = 0; i < scans->len; i++) {
        const QlScan *scan = scans->pdata[i];
        for (guint k = 0; !scan->capture && k < scan->traces->len; k++)
            review_trace(emissions, scan->recipe->file->name, scan->traces->pdata[k]);
    }
    return g_steal_pointer(&emissions);
}

static double level_in(const QlTrace *trace, QlPlace place, double hz, bool over_steps)
{
    if (!over_steps || place.fraction == 0 || trace->degrees || !ql_trace_step_is_coarse(trace, place.index))
        return ql_linear_at(trace->dbuv, place);
    const double *dbuv = trace->dbuv + place.index;
    double past_middle = 2 * hz / (trace->hz[place.index] + trace->hz[place.index + 1]) - 1;
    return fabs(past_middle) <= QL_SAME_FREQUENCY ? fmax(dbuv[0], dbuv[1]) : dbuv[past_middle > 0];
}

/* The highest of the traces that reach `hz`, or NULL. A list of the other line counts only if none other does.
 */
static const QlTrace *highest_at(const QlChannel *channel, int side, double hz, bool over_steps, QlPlace *found,
                                 double *dbuv)
{
    /* So that the line that was listed is the one that is named. */
    const double lower_db = 0.005;
    const QlTrace *best = NULL;
    bool best_is_borrowed = false;
    for (guint i = 0; i < channel->traces[side]->len; i++) {
        const QlTrace *trace = channel->traces[side]->pdata[i];
        bool is_borrowed = trace->is_list && (int)trace->line == 1 - side;
        QlPlace place;
        double here = ql_trace_locate(trace, hz, &place)
                          ? level_in(trace, place, hz, over_steps) - is_borrowed * lower_db
                          : NAN;
        if (!isnan(here) && (!best || (is_borrowed == best_is_borrowed ? here > *dbuv : best_is_borrowed))) {
            best = trace;
            best_is_borrowed = is_borrowed;
            *found = place;
            *dbuv = here;
        }
    }
    return best;
}

/* The common phase of two lines is arbitrary from point to point; their difference is what varies smoothly. */
static double second_phase(const QlTrace *first, QlPlace first_place, const QlTrace *second, QlPlace place)
{
    if (place.fraction == 0 || place.fraction != first_place.fraction)
        return ql_degrees_at(second->degrees, place);
    const double *a = first->degrees + first_place.index, *b = second->degrees + place.index;
    const double differences[] = {b[0] - a[0], b[1] - a[1]};
    return ql_degrees_at(first->degrees, first_place) +
           ql_degrees_at(differences, (QlPlace){0, place.fraction});
}

void ql_channel_sample(const QlChannel *channel, double hz, bool over_steps, QlComplex volts[2])
{
    const QlTrace *traces[2];
    QlPlace places[2] = {0};
    for (int side = 0; side < 2; side++) {
        double dbuv = NAN;
        traces[side] = highest_at(channel, side, hz, over_steps, &places[side], &dbuv);
        if (traces[side])
            volts[side] = ql_volt(dbuv);
        else
            volts[side] = channel->traces[side]->len ? NAN : 0;
    }
    if (channel->has_phase && traces[0] && traces[1]) {
        volts[0] *= ql_polar(1, ql_degrees_at(traces[0]->degrees, places[0]));
        volts[1] *= ql_polar(1, second_phase(traces[0], places[0], traces[1], places[1]));
    }
}

static void add_between(GArray *frequencies, const QlTrace *trace, const QlGrid *grid, bool holds_level)
{
    for (size_t i = 0; i < trace->count; i++) {
        if (holds_level && ql_trace_step_is_coarse(trace, i))
            g_array_append_vals(frequencies, &(double){(trace->hz[i] + trace->hz[i + 1]) / 2}, 1);
        if (!trace->gap_after[i] && i + 1 < trace->count)
            continue;
        size_t at = ql_nearest_index(grid->hz, grid->count, trace->hz[i]);
        /* Where another file takes over one step after this one, the two are one sweep. */
        bool joins = i > 0 && i + 1 == trace->count && at + 1 < grid->count &&
                     grid->hz[at + 1] - trace->hz[i] < 1.05 * (trace->hz[i] - trace->hz[i - 1]) &&
                     !trace->gap_after[i - 1];
        if (at + 1 < grid->count && !joins)
            g_array_append_vals(frequencies, &(double){(grid->hz[at] + grid->hz[at + 1]) / 2}, 1);
    }
}

GArray *ql_emissions_between_frequencies(const QlEmissions *emissions)
{
    g_return_val_if_fail(emissions, NULL);
    GArray *frequencies = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < emissions->scans->len; i++) {
        const QlScan *scan = emissions->scans->pdata[i];
        for (guint k = 0; k < scan->traces->len; k++) {
            const QlTrace *trace = scan->traces->pdata[k];
            add_between(frequencies, trace, emissions->grid, !trace->degrees && !scan->capture);
        }
    }
    return frequencies;
}

double ql_measured_floor_dbuv(const GPtrArray *scans, const QlScan *scan, const QlTrace *trace, double hz)
{
    g_return_val_if_fail(scans && scan && trace, -INFINITY);
    double same = NAN, any = NAN;
    for (guint i = 0; i <= scans->len; i++) {
        const QlScan *other = i < scans->len ? scans->pdata[i] : NULL;
        const GPtrArray *floors = !other ? scan->floors : other->recipe->noise_floor ? other->traces : NULL;
        for (guint k = 0; floors && k < floors->len; k++) {
            const QlTrace *floor = floors->pdata[k];
            if (floor->line != QL_LINE_UNSTATED && trace->line != QL_LINE_UNSTATED &&
                floor->line != trace->line)
                continue;
            double dbuv = ql_trace_level_at(floor, hz);
            any = fmax(any, dbuv);
            same = floor->detector == trace->detector ? fmax(same, dbuv) : same;
        }
    }
    return fmax(isnan(same) ? any : same, -INFINITY);
}

bool ql_emissions_have_floor(const QlEmissions *emissions)
{
    g_return_val_if_fail(emissions, false);
    bool any = emissions->floor_scans->len > 0;
    for (guint i = 0; i < emissions->scans->len; i++)
        any |= ((const QlScan *)emissions->scans->pdata[i])->floors->len > 0;
    for (int i = 0; i < emissions->channel_count; i++)
        any |= isfinite(emissions->guessed_floor_dbuv[emissions->channels[i].first]);
    return any && emissions->setup->taken_with;
}

double ql_emissions_floor_dbuv(const QlEmissions *emissions, const QlChannel *channel, double hz)
{
    g_return_val_if_fail(emissions && channel, -INFINITY);
    const QlTrace *trace = channel->traces[channel->traces[0]->len == 0]->pdata[0];
    double dbuv = -INFINITY;
    for (guint i = 0; i < emissions->scans->len; i++)
        dbuv =
            fmax(dbuv, ql_measured_floor_dbuv(emissions->floor_scans, emissions->scans->pdata[i], trace, hz));
    return isfinite(dbuv) ? dbuv + QL_ABOVE_FLOOR_DB : emissions->guessed_floor_dbuv[channel->first];
}

bool ql_emissions_leave_mode_open(const QlEmissions *emissions)
{
    for (int i = 0; i < emissions->channel_count; i++)
        if (!emissions->channels[i].modal && !emissions->channels[i].has_phase)
            return true;
    return false;
}

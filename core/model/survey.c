#include "core/model/survey.h"

static void clear_survey(void *data)
{
    QlSurvey *survey = data;
    g_ptr_array_unref(survey->scans);
    g_ptr_array_unref(survey->cases);
}

QL_DEFINE_SHARED(QlSurvey, ql_survey, clear_survey)

/* What a scan has read, as a bit for each line under each detector, and where. */
typedef struct {
    const QlScan *scan;
    unsigned slots;
    bool has_phase, is_whole_capture;
    QlSpan span;
} Reading;

static unsigned slots_of(const QlTrace *trace)
{
    unsigned lines = trace->line == QL_LINE_UNSTATED ? 1U << QL_LINE_L | 1U << QL_LINE_N : 1U << trace->line;
    if (trace->detector != QL_DETECTOR_UNSTATED)
        return lines << QL_LINE_COUNT * trace->detector;
    /* Steady tones read the same on every detector. */
    return trace->degrees ? lines | lines << QL_LINE_COUNT | lines << 2 * QL_LINE_COUNT : lines;
}

static Reading reading_of(const QlScan *scan)
{
    Reading reading = {
        .scan = scan, .is_whole_capture = scan->capture && scan->capture->channels == 2, .span = {INFINITY, 0}};
    for (guint i = 0; i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        reading.slots |= slots_of(trace);
        reading.has_phase |= trace->degrees != NULL;
        reading.span = (QlSpan){fmin(reading.span.start_hz, trace->hz[0]),
                                fmax(reading.span.stop_hz, ql_trace_span(trace).stop_hz)};
    }
    /* With their phase, two lines and two modes say the same. */
    for (int shift = 0; reading.has_phase && shift < QL_LINE_COUNT * QL_DETECTOR_COUNT; shift += QL_LINE_COUNT)
        if ((reading.slots >> shift & 3) == 3 || (reading.slots >> shift & 12) == 12)
            reading.slots |= 15U << shift;
    return reading;
}

static double decades(QlSpan span)
{
    return log10(span.stop_hz / span.start_hz);
}

static bool may_join(const Reading *a, const Reading *b)
{
    if (a->is_whole_capture || b->is_whole_capture ||
        !ql_setups_equal(&a->scan->recipe->setup, &b->scan->recipe->setup))
        return false;
    if (!(a->slots & b->slots))
        return true;
    /* Segments of one sweep may overlap a little, and then the higher reading counts. */
    double shared = decades(ql_span_overlap(a->span, b->span));
    return a->has_phase == b->has_phase &&
           (shared <= 1e-6 ||
            (a->slots == b->slots && !a->has_phase && shared < fmin(decades(a->span), decades(b->span)) / 2));
}

static int compare_scans(const void *first, const void *second)
{
    const QlScanRecipe *a = ((const Reading *)first)->scan->recipe,
                       *b = ((const Reading *)second)->scan->recipe;
    int order = g_strcmp0(a->setup.state, b->setup.state);
    order = order ? order : a->setup.is_presumed - b->setup.is_presumed;
    order = order ? order : (int)ql_filter_size(a->setup.taken_with) - (int)ql_filter_size(b->setup.taken_with);
    order = order ? order : strcmp(a->file->name, b->file->name);
    order = order ? order : g_bytes_compare(a->file->bytes, b->file->bytes);
    return order ? order : ql_compare_doubles(&a->offset_db, &b->offset_db);
}

/* One character for each reading: whether it belongs to the case round `anchor`. */
static char *members_of(const GArray *readings, guint anchor)
{
    const Reading *all = &g_array_index(readings, Reading, 0);
    char *members = g_strnfill(readings->len, '0');
    for (guint i = 0; i < readings->len; i++)
        members[i] = i == anchor || may_join(all + anchor, all + i) ? '1' : '0';
    /* The highest of two scans with phase is neither of them, so those stay out and get cases of their own. */
    for (guint i = 0; i < readings->len; i++)
        for (guint k = 0; members[i] == '1' && all[i].has_phase && k < readings->len; k++)
            if (k != i && members[k] != '0' && !may_join(all + i, all + k))
                members[i] = '-';
    return g_strdelimit(members, "-", '0');
}

QlSurvey *ql_survey_new(const GPtrArray *scans, GError **error)
{
    g_return_val_if_fail(scans, NULL);
    if (scans->len > QL_MAX_SCANS) {
        (void)ql_fail(error, _("a device has at most %d scans"), QL_MAX_SCANS);
        return NULL;
    }
    g_autoptr(QlSurvey) survey = g_atomic_rc_box_new(QlSurvey);
    *survey =
        (QlSurvey){.scans = ql_scans_copy(scans), .cases = g_ptr_array_new_with_free_func(ql_emissions_unref)};
    g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(Reading));
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    for (guint i = 0; i < scans->len; i++) {
        Reading reading = reading_of(scans->pdata[i]);
        if (reading.scan->recipe->noise_floor)
            g_ptr_array_add(floors, scans->pdata[i]);
        else
            g_array_append_val(readings, reading);
    }
    g_array_sort(readings, compare_scans);

    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint anchor = 0; anchor < readings->len; anchor++) {
        char *members = members_of(readings, anchor);
        if (!g_hash_table_add(seen, members))
            continue;
        g_autoptr(GPtrArray) together = g_ptr_array_copy(floors, NULL, NULL);
        for (guint i = 0; i < readings->len; i++)
            if (members[i] == '1')
                g_ptr_array_add(together, (void *)g_array_index(readings, Reading, i).scan);
        QlEmissions *emissions = ql_emissions_new(together, error);
        if (!emissions)
            return NULL;
        g_ptr_array_add(survey->cases, emissions);
    }
    return g_steal_pointer(&survey);
}

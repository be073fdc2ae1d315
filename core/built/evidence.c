#include "core/built/evidence.h"

#include "core/model/doubts.h"
#include "core/predict/inputs.h"
#include "core/predict/project_key.h"
#include "core/predict/thorough.h"

enum {
    CELLS_PER_DECADE = 80
};

static void clear_evidence(void *data)
{
    QlEvidence *evidence = data;
    ql_project_unref(evidence->project);
    ql_grid_unref(evidence->nodes);
    g_array_unref(evidence->witnesses);
    g_ptr_array_unref(evidence->storage);
}

QL_DEFINE_SHARED(QlEvidence, ql_evidence, clear_evidence)

static void *new_cells(const QlEvidence *evidence, size_t size)
{
    g_ptr_array_add(evidence->storage, g_malloc0_n(evidence->nodes->count, size));
    return evidence->storage->pdata[evidence->storage->len - 1];
}

static double *new_values(const QlEvidence *evidence, double initial)
{
    double *values = new_cells(evidence, sizeof(double));
    for (size_t i = 0; i < evidence->nodes->count; i++)
        values[i] = initial;
    return values;
}

bool ql_evidence_locate(const QlEvidence *evidence, double hz, size_t *cell, double *offset)
{
    QlSpan span = ql_grid_span(evidence->nodes);
    if (!ql_span_contains(span, hz))
        return false;
    double place =
        log(hz / span.start_hz) / log(span.stop_hz / span.start_hz) * (double)(evidence->nodes->count - 1);
    *cell = MIN((size_t)(place + 0.5), evidence->nodes->count - 1);
    *offset = place - (double)*cell;
    return true;
}

void ql_channel_line_volts(const QlChannel *channel, QlComplex first, QlComplex second,
                           double volts[QL_LINE_COUNT])
{
    QlComplex cm = channel->modal ? first : (first + second) / 2,
              half_dm = channel->modal ? second / 2 : (first - second) / 2;
    if (channel->has_phase) {
        const QlComplex lines[] = {cm + half_dm, cm - half_dm, cm, 2 * half_dm};
        for (int line = 0; line < QL_LINE_COUNT; line++)
            volts[line] = sqrt(ql_norm(lines[line]));
    } else {
        double x = creal(first), y = creal(second);
        volts[QL_LINE_L] = channel->modal ? x + y / 2 : x;
        volts[QL_LINE_N] = channel->modal ? x + y / 2 : y;
        volts[QL_LINE_CM] = channel->modal ? x : (x + y) / 2;
        volts[QL_LINE_DM] = channel->modal ? y : x + y;
    }
}

static bool tells_modes(const QlChannel *channel)
{
    return channel->modal || channel->has_phase;
}

/* A channel at the frequencies that its verdict looks at. */
typedef struct {
    const QlEmissions *emissions;
    const QlChannel *channel;
    const QlGrid *grid;
    const double *planes;
} Samples;

static Samples samples_of(QlSolver *solver, const QlEmissions *emissions, int channel, const QlGrid *grid)
{
    return (Samples){.emissions = emissions,
                     .channel = &emissions->channels[channel],
                     .grid = grid,
                     .planes =
                         ql_sampled_emissions(solver, emissions, grid, true) + 4 * grid->stride * channel};
}

static void enter_peak(QlPeaks *peaks, double *const *line_volts, const QlChannel *channel, size_t cell,
                       const QlComplex v[2])
{
    double volts[QL_LINE_COUNT];
    ql_channel_line_volts(channel, v[0], v[1], volts);
    if (isnan(volts[QL_LINE_L] + volts[QL_LINE_N]))
        return;
    const double pair[] = {volts[peaks->modal ? QL_LINE_CM : QL_LINE_L],
                           peaks->modal ? volts[QL_LINE_DM] / 2 : volts[QL_LINE_N]};
    if (peaks->radians && !(pair[0] + pair[1] <= peaks->volts[0][cell] + peaks->volts[1][cell]))
        peaks->radians[cell] =
            channel->modal ? carg(v[1] * conj(v[0])) : carg((v[0] - v[1]) * conj(v[0] + v[1]));
    for (int side = 0; side < 2; side++)
        peaks->volts[side][cell] = fmax(peaks->volts[side][cell], pair[side]);
    for (int line = 0; line_volts && line < QL_LINE_COUNT; line++)
        line_volts[line][cell] = fmax(line_volts[line][cell], volts[line] + 1e-20);
}

static QlPeaks new_peaks(const QlEvidence *evidence, const QlChannel *channel)
{
    return (QlPeaks){.modal = tells_modes(channel),
                     .is_measured = {channel->missing != QL_LINE_CM, channel->missing != QL_LINE_DM},
                     .tells_ratio = channel->missing == QL_LINE_UNSTATED &&
                                    channel->traces[0]->pdata[0] != channel->traces[1]->pdata[0],
                     .volts = {new_values(evidence, NAN), new_values(evidence, NAN)},
                     .radians = channel->has_phase ? new_values(evidence, 0) : NULL,
                     .at_floor = new_cells(evidence, sizeof(bool))};
}

/* Fills in the cells that have no data yet. */
static void gather_peaks(const QlEvidence *evidence, Samples from, QlPeaks *peaks, double *const *line_volts)
{
    const QlGrid *nodes = evidence->nodes;
    g_autofree double *before = g_memdup2(peaks->volts[0], nodes->count * sizeof(double));
    size_t cell;
    double offset;
    for (size_t i = 0; i < from.grid->count; i++)
        if (ql_evidence_locate(evidence, from.grid->hz[i], &cell, &offset) && isnan(before[cell]))
            enter_peak(peaks, line_volts, from.channel, cell,
                       (QlComplex[]){ql_planes_get(from.planes, from.grid, 0, i),
                                     ql_planes_get(from.planes, from.grid, 1, i)});
    bool has_floor = ql_emissions_have_floor(from.emissions);
    for (cell = 0; cell < nodes->count; cell++) {
        if (isnan(peaks->volts[0][cell])) {
            QlComplex volts[2];
            ql_channel_sample(from.channel, nodes->hz[cell], true, volts);
            enter_peak(peaks, line_volts, from.channel, cell, volts);
        }
        if (has_floor && isnan(before[cell]))
            peaks->at_floor[cell] =
                ql_dbuv(fmax(peaks->volts[0][cell], peaks->volts[1][cell] * (1 + peaks->modal))) <
                ql_emissions_floor_dbuv(from.emissions, from.channel, nodes->hz[cell]);
    }
}

/* The channel that is held against that detector's limit: its own, else the nearest higher, else any. */
static int channel_for(const QlEmissions *emissions, QlDetector detector)
{
    int index = 0;
    while (index + 1 < emissions->channel_count && emissions->channels[index + 1].first <= detector)
        index++;
    return index;
}

typedef struct {
    int channel;
    bool can_fail;
    double excess_db[2];
} Excess;

/* Where the modes are known, one may outlast the other, so the whole cell stands for each of its points. */
static Excess excess_at(const QlEvidence *evidence, const Samples *samples, QlDetector detector, size_t point,
                        size_t cell)
{
    Excess excess = {.channel = channel_for(samples->emissions, detector), .excess_db = {NAN, NAN}};
    const Samples *from = samples + excess.channel;
    const QlLayer *layer = &evidence->layers[evidence->layer_of[excess.channel]];
    double limit_dbuv = ql_limit_at(evidence->project->limit, detector, from->grid->hz[point]);
    excess.can_fail = from->channel->last >= detector && !layer->peaks.at_floor[cell];
    for (size_t line = 0; line < 2 && !isnan(limit_dbuv); line++) {
        double volt = creal(ql_planes_get(from->planes, from->grid, line, point));
        excess.excess_db[line] =
            ql_dbuv(layer->peaks.modal && !isnan(volt) ? layer->line_volts[line][cell] : volt) - limit_dbuv;
    }
    return excess;
}

static void hold_against_limit(QlEvidence *evidence, const Samples *samples)
{
    size_t cell;
    double offset;
    for (size_t i = 0; evidence->project->limit && i < samples->grid->count; i++) {
        if (!ql_evidence_locate(evidence, samples->grid->hz[i], &cell, &offset))
            continue;
        Excess all[QL_DETECTOR_COUNT];
        for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++)
            all[detector] = excess_at(evidence, samples, detector, i, cell);
        if (evidence->project->limit->peak_or_qp && !isnan(all[0].excess_db[0] + all[1].excess_db[0])) {
            bool can_fail = all[0].can_fail && all[1].can_fail;
            all[0] = all[1] = all[all[1].excess_db[0] < all[0].excess_db[0]];
            all[0].can_fail = all[1].can_fail = can_fail;
        }
        for (int k = 0; k < 2 * QL_DETECTOR_COUNT; k++) {
            const Excess *excess = &all[k / 2];
            QlLayer *layer = &evidence->layers[evidence->layer_of[excess->channel]];
            double db = excess->excess_db[k % 2];
            if (db > fmax(layer->excess_db[0][cell], layer->excess_db[1][cell]))
                layer->offset[cell] = offset;
            layer->excess_db[k % 2][cell] = fmax(layer->excess_db[k % 2][cell], db);
            if (excess->can_fail)
                layer->sure_excess_db[k % 2][cell] = fmax(layer->sure_excess_db[k % 2][cell], db);
        }
    }
}

static void add_layers(QlEvidence *evidence, QlSolver *solver)
{
    const QlEmissions *emissions = evidence->project->device->emissions;
    const QlGrid *grid = ql_judging_grid(solver, evidence->project);
    Samples samples[QL_DETECTOR_COUNT] = {0};
    int of_lines = -1;
    for (int i = 0; i < emissions->channel_count; i++) {
        samples[i] = samples_of(solver, emissions, i, grid);
        bool is_new = tells_modes(samples[i].channel) || of_lines < 0;
        evidence->layer_of[i] = is_new ? evidence->layer_count++ : of_lines;
        of_lines = tells_modes(samples[i].channel) ? of_lines : evidence->layer_of[i];
        QlLayer *layer = &evidence->layers[evidence->layer_of[i]];
        if (is_new) {
            *layer =
                (QlLayer){.peaks = new_peaks(evidence, samples[i].channel),
                          .excess_db = {new_values(evidence, -INFINITY), new_values(evidence, -INFINITY)},
                          .sure_excess_db = {new_values(evidence, -INFINITY), new_values(evidence, -INFINITY)},
                          .offset = new_values(evidence, 0)};
            for (int line = 0; line < QL_LINE_COUNT; line++)
                layer->line_volts[line] = new_values(evidence, NAN);
        }
        gather_peaks(evidence, samples[i], &layer->peaks, layer->line_volts);
    }
    if (samples->grid)
        hold_against_limit(evidence, samples);
}

/* Whether the other scans prove all that these could: both modes, fine steps, and a detector that is high
 * enough. */
static bool says_as_much(const QlProject *project, const QlEmissions *other)
{
    g_autoptr(GPtrArray) doubts = ql_notes_new();
    QlDetector needed = project->device->emissions->channels[0].first;
    for (; project->limit && needed < QL_DETECTOR_AVG; needed++) {
        bool has_limit = false;
        for (guint i = 0; i < project->limit->segments->len; i++)
            has_limit |= !isnan(ql_limit_segment(project->limit, i)->start_dbuv[needed]);
        if (has_limit)
            break;
    }
    if (project->limit)
        ql_find_scan_doubts(other, project->limit, doubts, doubts);
    g_autoptr(GPtrArray) own_doubts = ql_notes_new();
    if (project->limit)
        ql_find_scan_doubts(project->device->emissions, project->limit, own_doubts, own_doubts);
    QlLine missing = other->channels[0].missing;
    return !other->setup->is_presumed && (!other->lacks_a_line || project->device->emissions->lacks_a_line) &&
           (doubts->len == 0 || own_doubts->len > 0) && other->channels[0].first <= needed &&
           (missing == QL_LINE_UNSTATED || missing == project->device->emissions->channels[0].missing);
}

static void add_witness(QlEvidence *evidence, QlSolver *solver, const QlEmissions *other)
{
    const QlEmissions *own = evidence->project->device->emissions;
    QlWitness witness = {.emissions = other, .may_overrule = new_cells(evidence, sizeof(bool))};
    for (int i = 0; i < own->channel_count; i++) {
        int match = channel_for(other, own->channels[i].first);
        QlPeaks *peaks = &witness.peaks[evidence->layer_of[i]];
        bool leads_layer = i == 0 || evidence->layer_of[i] > evidence->layer_of[i - 1];
        if (leads_layer && other->lacks_a_line == own->lacks_a_line &&
            other->channels[match].first <= own->channels[i].last &&
            other->channels[match].last >= own->channels[i].first) {
            *peaks = new_peaks(evidence, &other->channels[match]);
            gather_peaks(evidence, samples_of(solver, other, match, other->grid), peaks, NULL);
        }
    }
    const QlGrid *nodes = evidence->nodes;
    bool is_enough = says_as_much(evidence->project, other);
    for (size_t cell = 0; is_enough && cell < nodes->count; cell++) {
        witness.may_overrule[cell] = true;
        for (size_t near = cell - MIN(cell, 1); near <= MIN(cell + 1, nodes->count - 1); near++) {
            QlComplex volts[2];
            ql_channel_at(other->channels, nodes->hz[near], volts);
            witness.may_overrule[cell] &= !isnan(creal(volts[0] + volts[1]));
        }
    }
    g_array_append_val(evidence->witnesses, witness);
}

/* A device with flat sources, as a scan with phase on the LISN would show it. */
static QlProject *as_scanned(QlSolver *solver, const QlProject *project)
{
    const QlGrid *grid = ql_judging_grid(solver, project);
    g_autoptr(QlFile) file = ql_file_new_from_text(_("Noise sources"), "");
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    recipe->setup.measured_on = ql_terminal_new(QL_TERMINAL_LISN);
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_push_terminal(&circuit, project->device);
    ql_circuit_join_terminal(&circuit, recipe->setup.measured_on);
    g_autofree double *node = ql_circuit_reduce(&circuit);

    g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
    QlScan *scan = ql_scan_new(recipe);
    g_ptr_array_add(scans, scan);
    for (int mode = 0; mode < 2; mode++) {
        QlTrace *trace = ql_trace_new("", grid->count, true);
        trace->line = (QlLine)(QL_LINE_CM + mode);
        for (size_t i = 0; i < grid->count; i++) {
            QlMat2 z = ql_mat2_inverse(ql_planes_get_mat2(node, grid, QL_NODE_Y, i));
            QlComplex cm = ql_planes_get(node, grid, QL_NODE_OWN, i),
                      dm = ql_planes_get(node, grid, QL_NODE_OWN + 1, i),
                      volt = mode ? QL_DM_SCALE * (z.c * cm + z.d * dm) : QL_CM_SCALE * (z.a * cm + z.b * dm);
            trace->hz[i] = grid->hz[i];
            trace->dbuv[i] = ql_dbuv(cabs(volt));
            trace->degrees[i] = ql_degrees(volt);
        }
        g_ptr_array_add(scan->traces, trace);
    }
    QlProject *scanned = ql_project_copy(project);
    scanned->device->emissions = ql_emissions_new(scans, NULL);
    return scanned;
}

static QlEvidence *new_evidence(QlSolver *solver, const QlProject *project, QlCellChoice choice)
{
    bool is_modelled = !project->device->emissions || project->device->kind == QL_TERMINAL_CONVERTER;
    g_autoptr(QlProject) scanned =
        project->device->emissions ? ql_project_ref(project) : as_scanned(solver, project);
    const QlEmissions *emissions = scanned->device->emissions;
    QlSpan span = ql_span_overlap(choice.span, ql_grid_span(emissions->grid));
    if (ql_span_is_empty(span))
        return NULL;
    span.stop_hz = fmax(span.stop_hz, span.start_hz * 1.001);
    size_t blocks = (size_t)ceil(CELLS_PER_DECADE * log10(span.stop_hz / span.start_hz) / QL_GRID_BLOCK);

    QlEvidence *evidence = g_atomic_rc_box_new(QlEvidence);
    *evidence = (QlEvidence){
        .project = g_steal_pointer(&scanned),
        .nodes = ql_grid_new_sweep(
            span, MIN(blocks * QL_GRID_BLOCK, choice.most_cells ? choice.most_cells : QL_MOST_CELLS), true),
        .witnesses = g_array_new(FALSE, FALSE, sizeof(QlWitness)),
        .storage = g_ptr_array_new_with_free_func(g_free)};
    add_layers(evidence, solver);
    const QlSurvey *survey = project->device->survey;
    for (guint i = 0; survey && !choice.alone && !is_modelled && i < survey->cases->len; i++) {
        const QlEmissions *other = ql_survey_case(survey, i);
        if (g_strcmp0(other->setup->state, emissions->setup->state) == 0 &&
            !ql_setups_equal(other->setup, emissions->setup))
            add_witness(evidence, solver, other);
    }
    return evidence;
}

QlEvidence *ql_evidence_of(QlSolver *solver, const QlProject *project, QlCellChoice choice)
{
    g_return_val_if_fail(solver && project && choice.most_cells % QL_GRID_BLOCK == 0 &&
                             choice.most_cells <= QL_MOST_CELLS,
                         NULL);
    if (!ql_terminal_is_noisy(project->device))
        return NULL;
    g_auto(QlCacheKey) key = ql_project_key(choice.alone ? "evidence alone" : "evidence", project);
    ql_cache_key_add_bytes(&key, &choice.span, sizeof choice.span);
    ql_cache_key_add_bytes(&key, &choice.most_cells, sizeof choice.most_cells);
    QlEvidence *evidence = ql_cache_find(solver->cache, &key);
    if (!evidence && (evidence = new_evidence(solver, project, choice)))
        ql_cache_keep(solver->cache, &key, evidence, ql_evidence_unref);
    return ql_evidence_ref(evidence);
}

size_t ql_evidence_choose_cells(const QlEvidence *evidence, const GArray *filter, bool *counts)
{
    g_return_val_if_fail(evidence && counts, 0);
    size_t cells = evidence->nodes->count, count = 0;
    guint distance = evidence->witnesses->len
                         ? ql_filter_distance(evidence->project->device->emissions->setup->taken_with, filter)
                         : 0;
    memset(counts, true, cells);
    for (guint i = 0; i < evidence->witnesses->len; i++) {
        const QlWitness *witness = &g_array_index(evidence->witnesses, QlWitness, i);
        if (ql_filter_distance(witness->emissions->setup->taken_with, filter) < distance)
            for (size_t cell = 0; cell < cells; cell++)
                counts[cell] &= !witness->may_overrule[cell];
    }
    for (size_t cell = 0; cell < cells; cell++)
        count += counts[cell];
    return count;
}

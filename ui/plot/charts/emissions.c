#include "core/design/headline.h"
#include "core/model/review.h"
#include "ui/plot/charts/charts.h"

static QlLine first_line(QlChartInput input)
{
    return input.modal ? QL_LINE_CM : QL_LINE_L;
}

/* The highest detector: as the worse of L and N, or as each mode. */
static void add_outline(QlFigure *figure, QlChartInput input, const QlPrediction *prediction, QlCurve look,
                        bool off_by_default)
{
    double *const *upper = prediction->levels[0].expected_dbuv;
    ql_figure_add_switch(figure, (QlSwitch){look.keys[0], look.label, look.pen, off_by_default});
    look.count = prediction->grid->count;
    look.x = prediction->grid->hz;
    if (!input.modal) {
        look.y = upper[QL_LINE_L];
        look.y_other = upper[QL_LINE_N];
        ql_figure_add(figure, look);
        return;
    }
    for (QlLine line = QL_LINE_DM; line >= QL_LINE_CM; line--) {
        QlCurve curve = look;
        curve.label = ql_figure_text(figure, "%s %s", look.label, ql_line_name(line));
        curve.keys[1] = ql_line_keys[line];
        curve.pen.ink = ql_line_ink(line);
        curve.pen.alpha *= 0.6;
        curve.y = upper[line];
        ql_figure_add(figure, curve);
    }
}

/* Of the detectors that the levels stand for, the lowest that the limit has, whose line decides. */
static QlInk ink_of(const QlLevels *levels, const QlLimit *limit)
{
    for (int detector = (int)levels->last; limit && detector >= (int)levels->first; detector--)
        for (guint i = 0; i < limit->segments->len; i++)
            if (!isnan(ql_limit_segment(limit, i)->start_dbuv[detector]))
                return QL_INK_PEAK + detector;
    return QL_INK_PEAK + levels->first;
}

static const char *name_of(const QlLevels *levels)
{
    return levels->first == levels->last ? ql_detector_abbreviation(levels->first) : _("Predicted");
}

static void add_prediction_switches(QlFigure *figure, QlChartInput input, const QlPrediction *prediction)
{
    const char *labels[] = {N_("CM = (L+N)/2"), N_("DM = L−N")};
    for (QlLine line = QL_LINE_CM; input.modal && line <= QL_LINE_DM; line++)
        ql_figure_add_switch(figure, (QlSwitch){.key = ql_line_keys[line],
                                                .label = ql_chart_word(input, labels[line - QL_LINE_CM]),
                                                .pen = ql_detector_pen(ql_line_ink(line), 0)});
    for (int rank = 0; (prediction->count > 1 || !input.modal) && rank < prediction->count; rank++) {
        const QlLevels *levels = &prediction->levels[rank];
        ql_figure_add_switch(
            figure, (QlSwitch){.key = ql_detector_keys[levels->first],
                               .label = name_of(levels),
                               .pen = input.modal ? ql_detector_pen(QL_INK_TEXT, rank)
                                                  : ql_detector_pen(
                                                        ink_of(levels, input.analysis->project->limit), 0)});
    }
}

/* Then the curves are the scans themselves. */
static bool shows_measurement(const QlAnalysis *analysis)
{
    const QlProject *shown = analysis->shown->project;
    return shown->device->kind == QL_TERMINAL_MEASURED && shown->device->emissions &&
           ql_project_is_as_measured(shown, shown->device->emissions->setup);
}

/* Of L and N, the range of the worse one. */
static QlCurve range_of(const QlPrediction *prediction, const QlLevels *levels, QlLine line)
{
    bool is_mode = line >= QL_LINE_CM;
    return (QlCurve){.pen = {.ink = ql_line_ink(line), .alpha = 1},
                     .count = prediction->grid->count,
                     .x = prediction->grid->hz,
                     .y = levels->upper_dbuv[line],
                     .y_other = is_mode ? NULL : levels->upper_dbuv[QL_LINE_N],
                     .y_low = levels->lower_dbuv[line],
                     .y_low_other = is_mode ? NULL : levels->lower_dbuv[QL_LINE_N],
                     .moves = true};
}

static void add_ranges(QlFigure *figure, QlChartInput input, const QlPrediction *prediction)
{
    const QlLimit *limit = input.analysis->project->limit;
    bool is_range = prediction->levels[0].is_range;
    for (int rank = is_range ? prediction->count : 1; rank-- > 0;) {
        for (int side = 0; side < (input.modal ? 2 : 1); side++) {
            QlLine line = side ? QL_LINE_DM : first_line(input);
            QlCurve range = range_of(prediction, &prediction->levels[rank], line);
            range.keys[0] = "band";
            range.keys[1] = ql_detector_keys[prediction->levels[rank].first];
            range.keys[2] = input.modal ? ql_line_keys[line] : NULL;
            range.pen.ink = input.modal ? range.pen.ink : ink_of(&prediction->levels[rank], limit);
            range.pen.alpha = rank == 0 || !input.modal ? 1.7 : 0.5;
            ql_figure_add(figure, range);
        }
    }
    ql_figure_add_switch(figure,
                         (QlSwitch){.key = "band",
                                    .label = is_range ? _("9 in 10 products") : _("Unknown phase"),
                                    .pen = {.ink = input.modal ? QL_INK_CM : ink_of(prediction->levels, limit),
                                            .width = 8,
                                            .alpha = 0.2}});
}

/* A laboratory's single readings have nothing between them. */
static bool has_only_readings(const QlProject *project)
{
    const QlEmissions *emissions = project->device->emissions;
    for (guint i = 0; emissions && i < emissions->scans->len; i++)
        if (!((const QlTrace *)((const QlScan *)emissions->scans->pdata[i])->traces->pdata[0])->is_list)
            return false;
    return emissions != NULL;
}

/* As a laboratory shows it, the worse line for each detector; each line alone is behind a switch. */
static void add_prediction(QlFigure *figure, QlChartInput input, const QlPrediction *prediction)
{
    QlSupply supply = input.analysis->whole->supply;
    QlCurve look = {.count = prediction->grid->count,
                    .x = prediction->grid->hz,
                    .moves = true,
                    .dots = has_only_readings(input.analysis->project)};
    if (prediction->levels[0].is_band && (input.modal || !shows_measurement(input.analysis)))
        add_ranges(figure, input, prediction);
    for (int rank = prediction->count; !input.modal && rank-- > 0;) {
        const QlLevels *levels = &prediction->levels[rank];
        QlCurve curve = look;
        curve.label = name_of(levels);
        curve.keys[0] = ql_detector_keys[levels->first];
        curve.pen = (QlPen){
            .ink = ink_of(levels, input.analysis->project->limit), .width = rank ? 1 : 1.25, .alpha = 1};
        curve.y = levels->expected_dbuv[QL_LINE_L];
        curve.y_other = levels->expected_dbuv[QL_LINE_N];
        ql_figure_add(figure, curve);
    }
    for (int i = 2 * prediction->count; i-- > 0;) {
        const QlLevels *levels = &prediction->levels[i / 2];
        QlLine line = first_line(input) + i % 2;
        QlCurve curve = look;
        curve.label = ql_figure_text(figure, "%s %s", ql_supply_line_name(supply, line),
                                     levels->first == levels->last ? name_of(levels) : "");
        curve.keys[0] = ql_line_keys[line];
        curve.keys[1] = ql_detector_keys[levels->first];
        curve.pen = ql_detector_pen(ql_line_ink(line), i / 2);
        curve.y = levels->expected_dbuv[line];
        ql_figure_add(figure, curve);
    }
}

static void add_line_switches(QlFigure *figure, QlChartInput input)
{
    for (QlLine line = QL_LINE_L; !input.modal && line <= QL_LINE_N; line++)
        ql_figure_add_switch(figure,
                             (QlSwitch){.key = ql_line_keys[line],
                                        .label = ql_supply_line_name(input.analysis->whole->supply, line),
                                        .pen = ql_detector_pen(ql_line_ink(line), 0),
                                        .off_by_default = true});
}

static const char *measured_label(QlFigure *figure, QlChartInput input, const QlScan *scan,
                                  const QlTrace *trace)
{
    const char *name = scan->recipe->noise_floor ? _("Noise floor") : scan->recipe->file->name;
    g_autofree char *own = ql_trace_name(trace, input.analysis->whole->supply);
    return scan->traces->len == 1 ? name : ql_figure_text(figure, "%s: %s", name, own);
}

/* A trace with its gaps as breaks in the line. */
static QlCurve trace_curve(QlFigure *figure, const QlTrace *trace, const double *values)
{
    QlCurve curve = {.count = trace->count, .x = trace->hz, .y = values, .dots = trace->is_list};
    if (trace->is_list || !memchr(trace->gap_after, true, trace->count))
        return curve;
    double *x = ql_figure_array(figure, 2 * trace->count), *y = ql_figure_array(figure, 2 * trace->count);
    curve = (QlCurve){.x = x, .y = y};
    for (size_t i = 0; i < trace->count; i++) {
        for (int copy = 0; copy <= trace->gap_after[i]; copy++) {
            x[curve.count] = trace->hz[i] * (1 + 1e-9 * copy);
            y[curve.count++] = copy ? NAN : values[i];
        }
    }
    return curve;
}

static QlPen measured_pen(guint index)
{
    static const QlInk inks[] = {QL_INK_MEASURED, QL_INK_CONVERSION, QL_INK_ACROSS};
    return (QlPen){.ink = inks[index % 3], .width = 0.8, .alpha = index < 3 ? 0.7 : 0.45};
}

/* A scan without a filter is there already, as the unfiltered level, unless a model stands in its place. */
static bool is_drawn_as_measured(const QlAnalysis *analysis, const QlScan *scan)
{
    const QlSetup *setup = &scan->recipe->setup;
    const QlProject *bare = analysis->shown->bare;
    return scan->recipe->noise_floor ||
           (g_strcmp0(setup->state, analysis->shown->name) == 0 &&
            (setup->taken_with || setup->is_presumed || !bare || bare->device->kind != QL_TERMINAL_MEASURED));
}

static guint distance_of(const QlProject *project, const QlScan *scan)
{
    return ql_filter_distance(scan->recipe->setup.taken_with, project->filter);
}

/* One entry of the legend stands for a scan's lines, and one for its modes. */
static void add_scan(QlFigure *figure, QlChartInput input, const QlScan *scan, guint index, QlPen pen,
                     bool is_wanted)
{
    bool is_floor = scan->recipe->noise_floor;
    QlDetector highest = QL_DETECTOR_UNSTATED;
    unsigned kinds = 0;
    for (guint k = 0; k < scan->traces->len; k++) {
        const QlTrace *trace = scan->traces->pdata[k];
        highest = MIN(highest, trace->detector);
        kinds |= 1U << (trace->line == QL_LINE_CM || trace->line == QL_LINE_DM);
    }
    for (guint k = 0; k < scan->traces->len; k++) {
        const QlTrace *trace = scan->traces->pdata[k];
        bool is_mode = trace->line == QL_LINE_CM || trace->line == QL_LINE_DM;
        if (kinds == 3 && is_mode != input.modal)
            continue;
        QlCurve curve = trace_curve(figure, trace, trace->dbuv);
        curve.label = measured_label(figure, input, scan, trace);
        curve.users_label = true;
        curve.keys[0] = ql_figure_text(figure, "measured %u %d", index, input.modal);
        curve.pen = pen;
        curve.moves = !is_floor; /* and so lies over the prediction */
        curve.pen.alpha *= trace->detector == highest ? 1 : 0.45;
        ql_figure_add(figure, curve);
        ql_figure_add_switch(figure,
                             (QlSwitch){.key = curve.keys[0],
                                        .label = is_floor ? _("Noise floor") : scan->recipe->file->name,
                                        .pen = pen,
                                        .off_by_default = !is_floor && (is_mode != input.modal || !is_wanted),
                                        .users_label = true});
    }
}

/* Of the scans with an earlier filter, the nearest are on. */
static void add_measured(QlFigure *figure, QlChartInput input, bool with_earlier)
{
    const QlProject *project = input.analysis->whole;
    const GPtrArray *scans = project->device->survey ? project->device->survey->scans : NULL;
    guint shown = 0, nearest = G_MAXUINT;
    for (guint i = 0; scans && i < scans->len; i++)
        if (is_drawn_as_measured(input.analysis, scans->pdata[i]) &&
            !((const QlScan *)scans->pdata[i])->recipe->noise_floor)
            nearest = MIN(nearest, distance_of(project, scans->pdata[i]));
    for (guint i = 0; scans && i < scans->len; i++) {
        const QlScan *scan = scans->pdata[i];
        if (scan->recipe->noise_floor)
            add_scan(figure, input, scan, i, (QlPen){QL_INK_FAINT, QL_DASH_DOTS, 1, 0.8}, true);
        else if (is_drawn_as_measured(input.analysis, scan) &&
                 (with_earlier || distance_of(project, scan) == 0))
            add_scan(figure, input, scan, i, measured_pen(shown++),
                     distance_of(project, scan) == nearest &&
                         (nearest > 0 || !shows_measurement(input.analysis)));
    }
}

static void add_verdict(QlFigure *figure, QlChartInput input)
{
    enum {
        MOST_MARKED = 4
    };
    const QlVerdict *verdict = input.analysis->shown->verdict;
    for (int i = 0; !input.modal && i < MIN(verdict->margin_count, MOST_MARKED); i++) {
        const QlMargin *margin = &verdict->margins[i];
        QlMarker marker = {
            margin->hz, margin->level_dbuv, ql_outcome_ink(i == 0 ? verdict->outcome : margin->outcome),
            i == 0 ? ql_figure_text(figure, "%s dB", ql_signed(margin->margin_db, 1).text) : NULL};
        if (i == 0 || margin->margin_db < 6)
            g_array_append_val(figure->markers, marker);
    }
    const GArray *accepted = input.analysis->whole->accepted_gaps;
    for (guint i = 0; verdict->accepted->len > 0 && i < accepted->len; i++) {
        QlSpan span = g_array_index(accepted, QlSpan, i);
        QlZone zone = {.x = {span.start_hz, span.stop_hz}, .ink = QL_INK_FAINT, .label = _("not judged")};
        g_array_append_val(figure->zones, zone);
    }
    for (guint i = 0; i < verdict->uncovered->len; i++) {
        QlSpan span = g_array_index(verdict->uncovered, QlSpan, i);
        QlZone zone = {{span.start_hz, span.stop_hz}, QL_INK_OPEN, _("no data")};
        g_array_append_val(figure->zones, zone);
    }
}

static QlFigure *emissions_figure(QlChartInput input, bool with_earlier_scans)
{
    const QlAnalysis *analysis = input.analysis;
    const QlPrediction *full = analysis->predictions[QL_METHOD_FULL];
    QlFigure *figure = ql_chart_begin(input,
                                      full->is_estimate             ? _("Emissions (quick estimate)")
                                      : shows_measurement(analysis) ? _("Emissions, as measured")
                                                                    : _("Emissions"),
                                      (QlAxisSpec){false, "dBµV", {0, 100}});
    if (analysis->judgement->states->len > 1)
        figure->title = ql_figure_text(figure, "%s: %s", figure->title, ql_state_label(analysis->shown->name));

    if (ql_project_awaits_scans(analysis->whole)) {
        ql_figure_add_limit(figure, analysis->project->limit);
        ql_figure_ask_for_scans(figure);
        return figure;
    }
    add_prediction_switches(figure, input, full);
    add_prediction(figure, input, full);
    /* The axes hold still during a drag, which spares it a look at every point. */
    QlRange levels = input.is_dragging ? figure->y.range : ql_figure_extent(figure, 0);

    guint first_limit = figure->curves->len;
    ql_figure_add_limit(figure, analysis->project->limit);
    QlRange limits = ql_figure_extent(figure, first_limit);

    add_line_switches(figure, input);
    if (analysis->predictions[QL_METHOD_UNFILTERED] && ql_filter_size(analysis->project->filter) > 0) {
        guint first = figure->curves->len;
        add_outline(figure, input, analysis->predictions[QL_METHOD_UNFILTERED],
                    (QlCurve){.label = _("Unfiltered"),
                              .keys = {"unfiltered"},
                              .pen = {.ink = QL_INK_FAINT, .width = 1, .alpha = 0.5}},
                    true);
        levels.high = input.is_dragging ? levels.high : fmax(levels.high, ql_figure_extent(figure, first).high);
    }
    if (input.pinned)
        add_outline(figure, input, input.pinned->predictions[QL_METHOD_FULL],
                    (QlCurve){_("Pinned"), {"pinned"}, {QL_INK_ACROSS, QL_DASH_DOTS, 1.3, 0.7}}, false);
    if (analysis->predictions[QL_METHOD_50_OHM_LOSS]) {
        add_outline(
            figure, input, analysis->predictions[QL_METHOD_50_OHM_LOSS],
            (QlCurve){_("Minus 50 Ω loss"), {"50 ohm"}, {QL_INK_TEXT, QL_DASH_LONG, 1, 0.7}, .moves = true},
            false);
        add_outline(figure, input, analysis->predictions[QL_METHOD_NO_CONVERSION],
                    (QlCurve){_("No mode conversion"),
                              {"decoupled"},
                              {QL_INK_CONVERSION, QL_DASH_MIXED, 1, 0.9},
                              .moves = true},
                    false);
    }
    guint first_measured = figure->curves->len;
    add_measured(figure, input, with_earlier_scans);

    /* What lies far below the limit is of no interest. A measured trace can raise the axis, but not far. */
    double top = fmax(levels.high, limits.high), anchor = fmin(fmax(levels.high, -100), limits.low);
    if (!input.is_dragging)
        top = fmax(top, fmin(ql_figure_extent(figure, first_measured).high, top + 30));
    ql_figure_fit(figure, (QlRange){isfinite(limits.low) ? anchor - 38 : top - 90, top + 2},
                  (QlRange){-200, 260}, 50);
    if (!input.lesson || ql_lesson_needs_verdict(input.lesson))
        add_verdict(figure, input);
    ql_figure_mark_goals(figure, input, QL_LINE_UNSTATED);
    return figure;
}

QlFigure *ql_chart_emissions(QlChartInput input)
{
    return emissions_figure(input, false);
}

QlFigure *ql_chart_learning(QlChartInput input)
{
    QlFigure *figure = emissions_figure(input, true);
    QlPrediction *before =
        ql_predict_before_learning(input.solver, input.analysis->whole, input.analysis->shown->name);
    if (!before)
        return figure;
    ql_figure_keep(figure, before, ql_prediction_unref);
    for (int side = 0; side < (input.modal ? 2 : 1); side++) {
        QlLine line = side ? QL_LINE_DM : first_line(input);
        QlCurve range = range_of(before, before->levels, line);
        range.keys[0] = "before";
        range.pen = (QlPen){.ink = QL_INK_FAINT, .alpha = 2};
        g_array_prepend_val(figure->curves, range);
    }
    ql_figure_add_switch(figure, (QlSwitch){.key = "before",
                                            .label = _("From the first scan alone"),
                                            .pen = {QL_INK_FAINT, QL_DASH_SOLID, 8, 0.2}});
    return figure;
}

QlFigure *ql_chart_difference(QlChartInput input)
{
    const GPtrArray *comparisons = input.analysis->comparisons;
    QlFigure *figure =
        ql_chart_begin(input, _("Predicted minus measured"), (QlAxisSpec){false, "dB", {-20, 20}});
    double largest_db = 0;

    for (guint i = 0; i < comparisons->len; i++) {
        const QlComparison *comparison = comparisons->pdata[i];
        const char *key = ql_figure_text(figure, "difference %u", i);
        QlCurve line = trace_curve(figure, comparison->trace, comparison->difference_db);
        line.keys[0] = key;
        line.pen = measured_pen(i);
        line.pen.alpha = 0.25;
        line.moves = true;
        ql_figure_add(figure, line);

        guint count = comparison->peaks->len;
        double *hz = ql_figure_array(figure, count), *error_db = ql_figure_array(figure, count);
        for (guint k = 0; k < count; k++) {
            const QlComparedPeak *peak = &g_array_index(comparison->peaks, QlComparedPeak, k);
            hz[k] = peak->hz;
            error_db[k] = peak->predicted_dbuv - peak->measured_dbuv;
        }
        ql_figure_add_switched(figure,
                               (QlCurve){measured_label(figure, input, comparison->scan, comparison->trace),
                                         {key},
                                         measured_pen(i),
                                         count,
                                         hz,
                                         error_db,
                                         .dots = true,
                                         .moves = true,
                                         .users_label = true},
                               false);
        largest_db = fmax(largest_db, fabs(comparison->worst_db));
    }
    ql_figure_fit(figure, (QlRange){-largest_db - 1, largest_db + 1}, (QlRange){-100, 100}, 20);
    if (comparisons->len == 0) {
        ql_figure_ask_for_scans(figure);
        figure->message = _("A scan with another filter shows how far the prediction is from it.");
    }
    return figure;
}

#include "core/predict/outlets.h"
#include "ui/plot/charts/charts.h"

/* CISPR 16-1-2 */
#define LISN_TOLERANCE 0.2
#define LISN_TOLERANCE_DEGREES 11.5

static const QlTerminal *terminal_of(QlChartInput input)
{
    const QlProject *project = input.analysis->project;
    int view = (int)input.options[QL_OPTION_VIEW];
    return view == QL_VIEW_DEVICE                                  ? project->device
           : view == QL_VIEW_BENCH && project->device->measured_on ? project->device->measured_on
                                                                   : project->mains;
}

static void add_mask(QlFigure *figure, QlChartInput input, const QlLisn *lisn, bool off_by_default)
{
    const QlGrid *grid = input.analysis->scattering->grid;
    g_autoptr(QlTerminal) nominal = ql_terminal_new(QL_TERMINAL_LISN);
    nominal->lisn = lisn;
    g_autoptr(QlPiImpedances) pi = ql_terminal_impedances(input.solver, nominal, grid);
    double *high = ql_figure_array(figure, grid->count), *low = ql_figure_array(figure, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        high[i] = ql_figure_value_of(figure,
                                     pi->ohm[QL_Z_L][i] * ql_polar(1 + LISN_TOLERANCE, LISN_TOLERANCE_DEGREES));
        low[i] = ql_figure_value_of(figure,
                                    pi->ohm[QL_Z_L][i] * ql_polar(1 - LISN_TOLERANCE, -LISN_TOLERANCE_DEGREES));
    }
    ql_figure_add(
        figure,
        (QlCurve){NULL, {lisn->key}, {QL_INK_PASS, .alpha = 1}, grid->count, grid->hz, high, .y_low = low});
    ql_figure_add_switch(figure, (QlSwitch){lisn->key,
                                            ql_figure_text(figure, _("Mask: %s"), _(lisn->label)),
                                            {QL_INK_PASS, QL_DASH_SOLID, 8, 0.2},
                                            off_by_default});
}

QlFigure *ql_chart_terminal(QlChartInput input)
{
    const QlTerminal *terminal = terminal_of(input);
    const QlGrid *grid = input.analysis->scattering->grid;
    g_autoptr(QlPiImpedances) pi = ql_terminal_impedances(input.solver, terminal, grid);
    QlFigure *figure =
        ql_chart_begin(input, _("Impedances"), ql_chart_axis(input, (QlAxisSpec){true, "Ω", {0.1, 1e5}}));
    for (QlPiTerm term = input.modal ? QL_Z_CM : QL_Z_L; term <= (input.modal ? QL_Z_TM : QL_Z_T); term++) {
        double *values = ql_figure_add_series(figure, ql_pi_term_name(term), ql_pi_term_pen(term), grid, false);
        for (size_t i = 0; i < grid->count; i++)
            values[i] = ql_figure_value_of(figure, pi->ohm[term][i]);
    }
    ql_figure_fit_all(figure);
    bool is_lisn = terminal->kind == QL_TERMINAL_LISN;
    for (int i = 0; !input.modal && input.options[QL_OPTION_VIEW] != QL_VIEW_DEVICE && ql_lisns[i].l_h > 0; i++)
        if (is_lisn ? terminal->lisn->nominal == i : terminal->kind != QL_TERMINAL_NETWORK)
            add_mask(figure, input, &ql_lisns[i], !is_lisn && i > 0);
    return figure;
}

/* Takes the prediction. */
static void add_levels(QlFigure *figure, QlPrediction *prediction, QlLine line, const char *label, QlPen pen)
{
    const QlGrid *grid = prediction->grid;
    memcpy(ql_figure_add_series(figure, label, pen, grid, false), prediction->levels[0].upper_dbuv[line],
           grid->count * sizeof(double));
    ql_prediction_unref(prediction);
}

static void fit_levels(QlFigure *figure, const char *if_silent)
{
    double top = ql_figure_extent(figure, 0).high;
    if (top > -200)
        ql_figure_fit(figure, (QlRange){fmax(top - 90, ql_figure_extent(figure, 0).low), top + 2},
                      (QlRange){-300, 300}, 40);
    else
        figure->message = if_silent;
}

QlFigure *ql_chart_sources(QlChartInput input)
{
    const QlPrediction *bare = input.analysis->predictions[QL_METHOD_UNFILTERED];
    const QlProject *project = bare ? input.analysis->shown->bare : input.analysis->project;
    const QlGrid *grid = (bare ? bare : input.analysis->predictions[QL_METHOD_FULL])->grid;
    bool of_mains = input.options[QL_OPTION_VIEW] == QL_VIEW_MAINS;
    const QlTerminal *terminal = of_mains ? project->mains : project->device;
    QlFigure *figure = ql_chart_begin(
        input, of_mains ? ql_chart_word(input, N_("Noise of the mains")) : _("Open-circuit sources"),
        (QlAxisSpec){false, "dBµV", {0, 100}});
    g_auto(QlCircuit) circuit = ql_circuit(input.solver, grid);
    circuit.driven = terminal;
    ql_circuit_push_terminal(&circuit, terminal);
    g_autoptr(QlPrediction) open = ql_solve_levels(&circuit),
                            reaching =
                                of_mains ? ql_predict_mains_noise(input.solver, project, grid, true) : NULL;

    for (QlLine line = input.modal ? QL_LINE_CM : QL_LINE_L; line <= (input.modal ? QL_LINE_DM : QL_LINE_N);
         line++) {
        add_levels(figure, ql_prediction_ref(open), line, ql_figure_text(figure, "V_%s", ql_line_name(line)),
                   ql_detector_pen(ql_line_ink(line), of_mains));
        if (reaching)
            add_levels(figure, ql_prediction_ref(reaching), line,
                       ql_figure_text(figure, _("%s at the device"), ql_line_name(line)),
                       ql_pen(ql_line_ink(line), QL_DASH_SOLID));
    }
    fit_levels(figure, _("There is no noise source here."));
    if (figure->message && !of_mains)
        ql_figure_ask_for_scans(figure);
    return figure;
}

static guint number_of(const QlProject *project, guint id)
{
    g_autoptr(GPtrArray) outlets = ql_terminal_outlets(project->mains);
    for (guint i = 0; i < outlets->len; i++)
        if (((const QlTerminal *)outlets->pdata[i])->id == id)
            return i + 1;
    return 0;
}

QlFigure *ql_chart_outlet(QlChartInput input)
{
    const QlProject *project = input.analysis->project;
    const QlGrid *grid = input.analysis->predictions[QL_METHOD_FULL]->grid;
    guint number = number_of(project, (guint)input.options[QL_OPTION_FIRST]),
          id = ql_outlet_id(project, number);
    g_autofree char *name = ql_outlet_name(project, number);
    QlFigure *figure = ql_chart_begin(input, "", (QlAxisSpec){false, "dBµV", {0, 100}});
    figure->title = ql_figure_text(figure, _("Levels at %s"), name);

    g_autoptr(QlPrediction) all = ql_predict_at_outlet(input.solver, project, grid, id, QL_SHARE_ALL);
    add_levels(figure, ql_predict_at_outlet(input.solver, project, grid, id, QL_SHARE_OF_CM), QL_LINE_DM,
               _("DM from CM"), ql_detector_pen(QL_INK_CONVERSION, 1));
    add_levels(figure, ql_predict_at_outlet(input.solver, project, grid, id, QL_SHARE_OF_DM), QL_LINE_CM,
               _("CM from DM"), ql_detector_pen(QL_INK_ACROSS, 1));
    for (QlLine line = QL_LINE_CM; line <= QL_LINE_DM; line++)
        add_levels(figure, ql_prediction_ref(all), line, ql_line_name(line),
                   ql_detector_pen(ql_line_ink(line), 0));
    fit_levels(figure, _("There is no noise source here."));
    return figure;
}

QlFigure *ql_chart_between_outlets(QlChartInput input)
{
    const QlProject *project = input.analysis->project;
    QlSpan span = {fmin(input.analysis->span.start_hz, 150e3), 200e6};
    guint from = ql_outlet_id(project, (guint)input.options[QL_OPTION_SECOND]),
          to = ql_outlet_id(project, number_of(project, (guint)input.options[QL_OPTION_FIRST]));
    QlFigure *figure = ql_figure_new(_("S-parameters to here from"), ql_frequency_axis(span),
                                     (QlAxisSpec){false, "dB", {-80, 0}});
    if (from == to) {
        figure->message = _("Choose two different outlets.");
        return figure;
    }
    g_autoptr(QlGrid) grid = ql_grid_new_sweep(span, 1200, true);
    g_autoptr(QlScattering) scattering = ql_outlet_scattering(input.solver, project, grid, from, to);
    ql_figure_add_terms(figure, scattering, 4 * (int)input.options[QL_OPTION_VIEW], true);
    return figure;
}

QlFigure *ql_chart_on_mains(QlChartInput input)
{
    g_autoptr(QlProject) project = ql_project_copy(input.analysis->whole);
    const QlTerminal *bench = project->device->measured_on;
    ql_terminal_replace(&project->mains, bench && bench->kind == QL_TERMINAL_LISN
                                             ? ql_terminal_copy(bench)
                                             : ql_terminal_new(QL_TERMINAL_LISN));
    g_autoptr(QlAnalysis) on_lisn =
        ql_analyse(input.solver, project, input.is_dragging ? QL_ANALYSE_QUICKLY : 0, input.progress);
    if (!on_lisn)
        return NULL;
    bool wants_lisn = input.options[QL_OPTION_VIEW] == QL_VIEW_BENCH;
    const QlAnalysis *shown = wants_lisn ? on_lisn : input.analysis;
    g_autoptr(QlFigure) other =
        ql_chart_emissions((QlChartInput){wants_lisn ? input.analysis : on_lisn, NULL, input.modal});
    QlFigure *figure = ql_chart_emissions(
        (QlChartInput){.analysis = shown, .modal = input.modal, .lesson = wants_lisn ? NULL : input.lesson});
    figure->y.range = (QlRange){fmin(figure->y.range.low, other->y.range.low),
                                fmax(figure->y.range.high, other->y.range.high)};
    figure->title = ql_figure_text(
        figure, "%s: %s dB",
        wants_lisn ? _(project->mains->lisn->label) : ql_chart_word(input, N_("This mains")),
        shown->verdict->margin_count ? ql_signed(shown->verdict->margins[0].margin_db, 1).text : "–");
    return figure;
}

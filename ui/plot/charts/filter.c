#include "core/predict/insertion.h"
#include "ui/plot/charts/charts.h"

static QlLine mode_of(QlChartInput input)
{
    return input.options[QL_OPTION_MODE] != 0 ? QL_LINE_DM : QL_LINE_CM;
}

static void mark_gain(QlFigure *figure, const QlGrid *grid, const double *loss_db)
{
    for (size_t i = 0, first = 0; i < grid->count; i++) {
        if (!(loss_db[i] < -0.5))
            first = i + 1;
        else if (i + 1 == grid->count || !(loss_db[i + 1] < -0.5))
            g_array_append_vals(
                figure->zones,
                &(QlZone){{grid->hz[first - MIN(first, 1)], grid->hz[i]}, QL_INK_LIMIT, _("amplifies")}, 1);
    }
}

QlFigure *ql_chart_loss(QlChartInput input)
{
    QlLine mode = mode_of(input);
    const QlScattering *scattering = input.analysis->scattering;
    const QlGrid *grid = scattering->grid;
    QlFigure *figure =
        ql_chart_begin(input, mode == QL_LINE_CM ? _("CM insertion loss") : _("DM insertion loss"),
                       (QlAxisSpec){false, "dB", {-10, 100}});
    const double ends[][2] = {
        {50, 50}, {0.1, 100}, {100, 0.1}, {input.options[QL_OPTION_FIRST], input.options[QL_OPTION_SECOND]}};
    bool is_about_50_ohm =
        input.lesson && input.lesson->goals->len > 0 &&
        g_array_index(input.lesson->goals, QlCondition, 0).measure.kind == QL_MEASURE_LOSS_50;
    const QlPen pens[] = {{QL_INK_TEXT, QL_DASH_SOLID, is_about_50_ohm ? 2.4 : 1.1, 1},
                          {QL_INK_FAINT, QL_DASH_LONG, 1.2, 1},
                          {QL_INK_FAINT, QL_DASH_MIXED, 1.2, 1},
                          ql_pen(QL_INK_ACROSS, QL_DASH_LONG)};

    g_autofree double *realised_db = ql_realised_loss_db(input.solver, input.analysis->project, grid);
    double *values = ql_figure_add_series(
        figure, _("Realised"), (QlPen){ql_line_ink(mode), QL_DASH_SOLID, 2.4, 1}, grid, is_about_50_ohm);
    mark_gain(figure, grid,
              memcpy(values, realised_db + (mode - QL_LINE_CM) * grid->count, grid->count * sizeof *values));
    for (size_t k = 0; k < G_N_ELEMENTS(ends) && ends[k][0] > 0 && ends[k][1] > 0; k++) {
        values = ql_figure_add_series(
            figure,
            ql_figure_text(figure, "%s/%s Ω", ql_general(ends[k][0], 4).text, ql_general(ends[k][1], 4).text),
            pens[k], grid, input.lesson && k > 0);
        for (size_t i = 0; i < grid->count; i++)
            values[i] = ql_insertion_loss_db(ql_mode_chain(ql_scattering_at(scattering, i), mode), ends[k][0],
                                             ends[k][1]);
    }
    values = ql_figure_add_series(figure, _("Minimum, resistive ends"), ql_pen(QL_INK_CONVERSION, QL_DASH_DOTS),
                                  grid, input.lesson != NULL);
    for (size_t i = 0; i < grid->count; i++)
        values[i] = ql_minimum_loss_db(ql_mode_chain(ql_scattering_at(scattering, i), mode));
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, (QlRange){fmin(extent.low, 0), extent.high}, (QlRange){-40, 160}, 40);
    ql_figure_mark_goals(figure, input, mode);
    return figure;
}

QlFigure *ql_chart_terms(QlChartInput input)
{
    QlFigure *figure = ql_chart_begin(input, input.options[QL_OPTION_PHASE] != 0 ? _("Phase") : _("Magnitude"),
                                      ql_chart_axis(input, (QlAxisSpec){false, "dB", {-100, 0}}));
    ql_figure_add_terms(figure, input.analysis->scattering, 4 * (int)input.options[QL_OPTION_VIEW],
                        input.modal);
    return figure;
}

QlFigure *ql_chart_filter_impedances(QlChartInput input)
{
    QlLine mode = mode_of(input);
    bool as_pi = input.options[QL_OPTION_VIEW] != 0;
    const QlProject *project = input.analysis->project;
    const QlGrid *grid = input.analysis->scattering->grid;
    const char *const labels[2][4] = {
        {ql_chart_word(input, N_("Input, on this mains")), _("Output, with this device"), _("Device"),
         ql_chart_word(input, N_("Mains"))},
        {_("Across the device side"), _("In series"), _("Across the mains side")}};
    const QlPen pens[] = {ql_pen(ql_line_ink(mode), QL_DASH_SOLID), ql_pen(QL_INK_ACROSS, QL_DASH_LONG),
                          ql_pen(as_pi ? ql_line_ink(mode) : QL_INK_FAINT, QL_DASH_DOTS),
                          ql_pen(QL_INK_FAINT, QL_DASH_MIXED)};
    QlFigure *figure = ql_chart_begin(input, "", ql_chart_axis(input, (QlAxisSpec){true, "Ω", {0.1, 1e5}}));
    figure->title =
        ql_figure_text(figure, as_pi ? _("%s pi equivalent") : _("%s input and output"), ql_line_name(mode));

    g_autofree QlComplex *device = ql_mode_impedance(input.solver, project->device, grid, mode),
                         *mains = ql_mode_impedance(input.solver, project->mains, grid, mode);
    for (int k = 0; k < 4 && labels[as_pi][k]; k++) {
        double *values = ql_figure_add_series(figure, labels[as_pi][k], pens[k], grid, false);
        for (size_t i = 0; i < grid->count; i++) {
            QlModeChain chain = ql_mode_chain(ql_scattering_at(input.analysis->scattering, i), mode);
            QlComplex ohm[] = {ql_input_impedance(chain, mains[i], false),
                               ql_input_impedance(chain, device[i], true), device[i], mains[i]};
            if (as_pi)
                ql_pi_equivalent(chain, ohm);
            values[i] = ql_figure_value_of(figure, ohm[k]);
        }
    }
    ql_figure_fit_all(figure);
    return figure;
}

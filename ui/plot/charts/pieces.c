#include "ui/plot/charts/charts.h"

QlFigure *ql_chart_begin(QlChartInput input, const char *title, QlAxisSpec y)
{
    QlFigure *figure = ql_figure_new(title, ql_frequency_axis(input.analysis->span), y);
    ql_figure_keep(figure, ql_analysis_ref(input.analysis), ql_analysis_unref);
    ql_figure_keep(figure, ql_analysis_ref(input.pinned), ql_analysis_unref);
    return figure;
}

QlInk ql_outcome_ink(QlOutcome outcome)
{
    return (QlInk[]){QL_INK_PASS, QL_INK_LIMIT, QL_INK_OPEN}[outcome];
}

/* The highest detector is the strongest line. */
QlPen ql_detector_pen(QlInk ink, int rank)
{
    return (QlPen){ink, QL_DASH_SOLID, rank == 0 ? 1.5 : 1, (double[]){1, 0.42, 0.24}[rank]};
}

void ql_figure_add_limit(QlFigure *figure, const QlLimit *limit)
{
    static const QlDash dashes[] = {QL_DASH_MIXED, QL_DASH_SOLID, QL_DASH_LONG};
    if (!limit)
        return;

    /* A point just before and just behind each corner draws steps and gaps. */
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < limit->segments->len; i++) {
        QlSpan span = ql_limit_segment(limit, i)->span;
        const double around[] = {span.start_hz * (1 - 1e-6), span.start_hz * (1 + 1e-6),
                                 span.stop_hz * (1 - 1e-6), span.stop_hz * (1 + 1e-6)};
        g_array_append_vals(corners, around, G_N_ELEMENTS(around));
    }
    const QlGrid *grid =
        ql_figure_keep(figure, ql_grid_new(&g_array_index(corners, double, 0), corners->len), ql_grid_unref);

    for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
        double *dbuv = ql_figure_array(figure, grid->count);
        bool exists = false;
        for (size_t i = 0; i < grid->count; i++)
            exists |= !isnan(dbuv[i] = ql_limit_at(limit, detector, grid->hz[i]));
        const char *label = ql_figure_text(figure, _("%s limit"), ql_detector_abbreviation(detector));
        if (exists)
            ql_figure_add_switched(figure,
                                   (QlCurve){label,
                                             {label},
                                             {QL_INK_PEAK + detector, dashes[detector], 2.2, 1},
                                             grid->count,
                                             grid->hz,
                                             dbuv,
                                             .moves = true},
                                   false);
    }
}

void ql_figure_ask_for_scans(QlFigure *figure)
{
    g_return_if_fail(figure);
    figure->message = _("Drop your scans on this window.");
    figure->offer = _("Import Scans…");
    figure->offer_action = "win.import";
}

const char *ql_chart_word(QlChartInput input, const char *text)
{
    return ql_supply_word(input.analysis->whole->supply, text);
}

double *ql_figure_add_series(QlFigure *figure, const char *label, QlPen pen, const QlGrid *grid,
                             bool off_by_default)
{
    double *values = ql_figure_array(figure, grid->count);
    const char *kept = ql_figure_text(figure, "%s", label);
    ql_figure_keep(figure, ql_grid_ref(grid), ql_grid_unref);
    ql_figure_add_switched(figure, (QlCurve){kept, {kept}, pen, grid->count, grid->hz, values, .moves = true},
                           off_by_default);
    return values;
}

static bool shows_phase(const QlFigure *figure)
{
    return strcmp(figure->y.unit, "°") == 0;
}

double ql_figure_value_of(const QlFigure *figure, QlComplex value)
{
    if (shows_phase(figure))
        return cabs(value) > 1e-14 ? ql_degrees(value) : NAN;
    return !figure->y.logarithmic ? ql_db(cabs(value)) : value != 0 ? cabs(value) : NAN;
}

QlAxisSpec ql_chart_axis(QlChartInput input, QlAxisSpec magnitude)
{
    return input.options[QL_OPTION_PHASE] != 0 ? (QlAxisSpec){false, "°", {-185, 185}} : magnitude;
}

void ql_figure_fit_all(QlFigure *figure)
{
    QlRange extent = ql_figure_extent(figure, 0);
    if (figure->y.logarithmic)
        ql_figure_fit(figure, extent, (QlRange){1e-3, 1e6}, 2);
    else if (!shows_phase(figure))
        ql_figure_fit(figure, (QlRange){fmax(extent.low, extent.high - 150), extent.high + 1},
                      (QlRange){-300, 300}, 20);
}

void ql_figure_add_terms(QlFigure *figure, const QlScattering *scattering, int first_term, bool modal)
{
    for (int term = first_term; term < first_term + 4; term++) {
        double *values = ql_figure_add_series(figure, ql_scattering_term_name(term, modal).text,
                                              ql_scattering_pen(term, modal), scattering->grid, false);
        for (size_t i = 0; i < scattering->grid->count; i++)
            values[i] = ql_figure_value_of(figure, ql_scattering_term(scattering, term, modal, i));
    }
    ql_figure_fit_all(figure);
}

QlFigure *ql_chart_findings(const QlExtracted *extracted, int index)
{
    g_autoptr(GPtrArray) units = ql_notes_new();
    for (guint k = 0; k < extracted->columns->len; k++)
        ql_note(units, "%s", g_array_index(extracted->columns, QlFinding, k).unit);
    if ((guint)index >= units->len)
        return NULL;
    bool is_impedance = strcmp(units->pdata[index], "Ω") == 0;
    QlFigure *figure = ql_figure_new(is_impedance                             ? _("Impedance")
                                     : strcmp(units->pdata[index], "dB") == 0 ? _("Quality of the result")
                                                                              : _("Bounds with this filter"),
                                     ql_frequency_axis(ql_grid_span(extracted->grid)),
                                     (QlAxisSpec){is_impedance, NULL, {1, 100}});
    figure->y.unit = ql_figure_text(figure, "%s", (char *)units->pdata[index]);
    for (guint k = 0, shown = 0; k < extracted->columns->len; k++) {
        const QlFinding *column = &g_array_index(extracted->columns, QlFinding, k);
        if (strcmp(column->unit, figure->y.unit) != 0)
            continue;
        QlPen pen = ql_pen(strstr(column->key, "dm_")   ? QL_INK_DM
                           : strstr(column->key, "cm_") ? QL_INK_CM
                                                        : QL_INK_ACROSS,
                           shown++ % 2 && !strstr(column->key, "residual") ? QL_DASH_LONG : QL_DASH_SOLID);
        memcpy(ql_figure_add_series(figure, _(column->label), pen, extracted->grid, false), column->values,
               extracted->grid->count * sizeof(double));
    }
    ql_figure_fit_all(figure);
    return figure;
}

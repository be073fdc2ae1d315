#include "ui/plot/chart_import.h"

#include "ui/plot/charts.h"

static QlSpan drawable(const double *hz, size_t count)
{
    return (QlSpan){hz[0] > 0 ? hz[0] : count > 1 ? hz[1] : 1, fmax(hz[count - 1], 1)};
}

static QlFigure *scan_figure(const QlScan *scan, const QlLimit *limit)
{
    g_autoptr(QlGrid) grid = ql_traces_grid(NULL, scan->traces);
    QlFigure *figure =
        ql_figure_new("", ql_frequency_axis(ql_grid_span(grid)), (QlAxisSpec){false, "dBµV", {0, 100}});
    int per_line[QL_LINE_COUNT + 1] = {0};
    for (guint i = 0; i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        int rank = per_line[trace->line]++;
        QlPen pen = ql_detector_pen(ql_line_ink(trace->line), MIN(rank, 2));
        pen.width = 1;
        ql_figure_add_switched(figure,
                               (QlCurve){trace->title,
                                         {ql_figure_text(figure, "%u", i)},
                                         pen,
                                         trace->count,
                                         trace->hz,
                                         trace->dbuv,
                                         .users_label = true},
                               false);
    }
    /* Beside the limit, a wrong unit shows at a glance. */
    ql_figure_add_limit(figure, limit);
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, (QlRange){extent.low - 1, extent.high + 3}, (QlRange){-200, 260}, 30);
    return figure;
}

static QlFigure *correction_figure(const QlTrace *added)
{
    QlFigure *figure = ql_figure_new("", ql_frequency_axis(drawable(added->hz, added->count)),
                                     (QlAxisSpec){false, "dB", {-1, 1}});
    ql_figure_add_switched(figure,
                           (QlCurve){_("Added to each reading"),
                                     {"added"},
                                     {QL_INK_ACCENT, QL_DASH_SOLID, 1.6, 1},
                                     added->count,
                                     added->hz,
                                     added->dbuv},
                           false);
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, (QlRange){fmin(extent.low, 0), fmax(extent.high, 0)}, (QlRange){-200, 200}, 1);
    return figure;
}

static QlFigure *limit_figure(const QlLimit *limit)
{
    QlFigure *figure =
        ql_figure_new("", ql_frequency_axis(ql_limit_span(limit)), (QlAxisSpec){false, "dBµV", {0, 100}});
    ql_figure_add_limit(figure, limit);
    QlRange extent = ql_figure_extent(figure, 0);
    ql_figure_fit(figure, (QlRange){extent.low - 5, extent.high + 5}, (QlRange){-300, 300}, 30);
    return figure;
}

static QlFigure *impedance_figure(const QlImpedance *impedance)
{
    QlFigure *figure =
        ql_figure_new("", ql_frequency_axis(ql_impedance_span(impedance)), (QlAxisSpec){true, "Ω", {1, 100}});
    double *ohm = ql_figure_array(figure, impedance->count);
    for (size_t i = 0; i < impedance->count; i++)
        ohm[i] = cabs(impedance->ohm.values[i]);
    const char *label = impedance->phase_is_estimated ? _("Magnitude (the file has no phase)") : _("Magnitude");
    ql_figure_add_switched(
        figure,
        (QlCurve){label, {"z"}, {QL_INK_ACCENT, QL_DASH_SOLID, 1.6, 1}, impedance->count, impedance->hz, ohm},
        false);
    ql_figure_fit(figure, ql_figure_extent(figure, 0), (QlRange){1e-4, 1e8}, 1);
    return figure;
}

static QlFigure *network_figure(const QlModalNetwork *modal)
{
    const QlNetwork *network = modal->network;
    bool is_filter = network->ports == 4;
    QlFigure *figure =
        ql_figure_new("", ql_frequency_axis(drawable(network->hz, network->count)),
                      is_filter ? (QlAxisSpec){false, "dB", {-100, 0}} : (QlAxisSpec){true, "Ω", {1, 100}});
    int count = is_filter ? 4 : 3;
    double *values[4];
    for (int k = 0; k < count; k++)
        values[k] = ql_figure_array(figure, network->count);

    for (size_t i = 0; i < network->count; i++) {
        QlFourPort s = ql_modal_network_at(modal, network->hz[i]);
        QlComplex terms[QL_Z_COUNT] = {s.s21.a, s.s21.d, s.s21.c, s.s21.b};
        if (!is_filter)
            ql_pi_from_admittance(ql_mat2_cayley(s.s11), terms);
        for (int k = 0; k < count; k++)
            values[k][i] = is_filter ? ql_db(cabs(terms[k])) : cabs(terms[k]);
    }
    for (int k = 0; k < count; k++) {
        const char *name = is_filter ? ql_figure_text(figure, "%s", ql_scattering_term_name(k, true).text)
                                     : ql_pi_term_name((QlPiTerm)k);
        ql_figure_add_switched(figure,
                               (QlCurve){name,
                                         {name},
                                         is_filter ? ql_scattering_pen(k, true) : ql_pi_term_pen((QlPiTerm)k),
                                         network->count,
                                         network->hz,
                                         values[k]},
                               false);
    }
    ql_figure_fit(figure, ql_figure_extent(figure, 0), is_filter ? (QlRange){-140, 40} : (QlRange){1e-3, 1e7},
                  is_filter ? 20 : 1);
    return figure;
}

QlFigure *ql_chart_import(const QlImported *imported, const QlLimit *limit)
{
    QlFigure *figure;
    if (imported->scan)
        figure = scan_figure(imported->scan, limit);
    else if (imported->correction)
        figure = correction_figure(imported->correction);
    else if (imported->limit)
        figure = limit_figure(imported->limit);
    else if (imported->part)
        figure = imported->part->network ? network_figure(imported->part->network)
                                         : impedance_figure(imported->part->impedance);
    else
        return NULL;
    ql_figure_keep(figure, ql_imported_ref(imported), ql_imported_unref);
    return figure;
}

#include "ui/plot/charts/import.h"

#include "ui/plot/charts/charts.h"

static QlSpan drawable(const double *hz, size_t count)
{
    return (QlSpan){hz[0] > 0 ? hz[0] : count > 1 ? hz[1] : 1, fmax(hz[count - 1], 1)};
}

static void add_scan(QlFigure *figure, const QlScan *scan, bool is_alone, bool is_chosen)
{
    static const QlInk inks[] = {QL_INK_L,      QL_INK_N,          QL_INK_CM,      QL_INK_DM,
                                 QL_INK_ACROSS, QL_INK_CONVERSION, QL_INK_MEASURED};
    const char *key = ql_figure_text(figure, "%u", figure->curves->len);
    QlInk own = inks[figure->switches->len % G_N_ELEMENTS(inks)];
    int per_line[QL_LINE_COUNT + 1] = {0};
    ql_figure_keep(figure, ql_scan_ref(scan), ql_scan_unref);
    for (guint i = 0; i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        int rank = per_line[trace->line]++;
        QlPen pen = ql_detector_pen(is_alone ? ql_line_ink(trace->line) : own, MIN(rank, 2));
        pen.width = is_chosen && !is_alone ? 1.5 : 1;
        ql_figure_add_switched(figure,
                               (QlCurve){.label = is_alone ? trace->title : scan->recipe->file->name,
                                         .keys = {is_alone ? ql_figure_text(figure, "%u", i) : key},
                                         .pen = pen,
                                         .count = trace->count,
                                         .x = trace->hz,
                                         .y = trace->dbuv,
                                         .users_label = true},
                               false);
    }
}

static QlFigure *scans_figure(const QlBatch *batch, guint chosen)
{
    const QlLimit *limit = (batch->result ? batch->result : batch->project)->limit;
    g_autoptr(GPtrArray) scans = g_ptr_array_new();
    QlSpan span = {INFINITY, 0};
    for (guint i = 0; i < batch->files->len; i++) {
        const QlImported *imported = ql_batch_file(batch, i)->imported;
        if (imported && imported->scan)
            g_ptr_array_add(scans, imported->scan);
        for (guint k = 0; imported && imported->scan && k < imported->scan->traces->len; k++) {
            QlSpan own = ql_trace_span(imported->scan->traces->pdata[k]);
            span = (QlSpan){fmin(span.start_hz, own.start_hz), fmax(span.stop_hz, own.stop_hz)};
        }
    }
    QlFigure *figure = ql_figure_new("", ql_frequency_axis(span), (QlAxisSpec){false, "dBµV", {0, 100}});
    for (guint i = 0; i < scans->len; i++)
        add_scan(figure, scans->pdata[i], scans->len == 1,
                 scans->pdata[i] == ql_batch_file(batch, chosen)->imported->scan);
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

static QlFigure *subcircuit_figure(const QlPart *part)
{
    g_autoptr(QlGrid) grid =
        ql_grid_new_sweep(ql_span_overlap(ql_part_span(part), (QlSpan){1e3, 100e6}), 201, true);
    g_autoptr(QlNetwork) network = ql_network_new(4, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        ql_netlist_scatter(part->netlist, network->hz[i] = grid->hz[i], ql_network_at(network, i));
    QlModalNetwork *modal = ql_modal_network_new(network, QL_PORTS_IN_ORDER);
    QlFigure *figure = network_figure(modal);
    ql_figure_keep(figure, modal, ql_modal_network_unref);
    return figure;
}

QlFigure *ql_chart_import(const QlBatch *batch, guint chosen)
{
    g_return_val_if_fail(batch && chosen < batch->files->len, NULL);
    const QlImported *imported = ql_batch_file(batch, chosen)->imported;
    QlFigure *figure;
    if (!imported)
        return NULL;
    if (imported->scan)
        figure = scans_figure(batch, chosen);
    else if (imported->correction)
        figure = correction_figure(imported->correction);
    else if (imported->limit)
        figure = limit_figure(imported->limit);
    else if (imported->part && imported->part->netlist)
        figure = subcircuit_figure(imported->part);
    else if (imported->part)
        figure = imported->part->network ? network_figure(imported->part->network)
                                         : impedance_figure(imported->part->impedance);
    else
        return NULL;
    ql_figure_keep(figure, ql_imported_ref(imported), ql_imported_unref);
    return figure;
}

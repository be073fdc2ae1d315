#include "tests/support/spice.h"

#include "core/io/spice/write.h"
#include "core/io/touchstone/touchstone.h"

char *run_spice(const char *netlist)
{
    g_auto(Run) run =
        run_program((const char *[]){"ngspice", "-n", "-b", scratch_write("circuit.cir", netlist), NULL});
    if (run.status != 0 || strstr(run.err, "rror"))
        g_error("ngspice: %s\n%s", run.err, netlist);
    return g_steal_pointer(&run.out);
}

QlPrediction *spice_prediction(const QlProject *project)
{
    enum {
        COLUMNS = 1 + QL_LINE_COUNT
    };
    g_autoptr(GError) error = NULL;
    g_autofree char *netlist = ql_spice_write_system(project, &error);
    g_assert_no_error(error);
    g_autofree char *printed = run_spice(netlist);
    g_auto(GStrv) lines = g_strsplit(printed, "\n", -1);
    g_autoptr(GArray) hz = g_array_new(FALSE, FALSE, sizeof(double)),
                      dbuv = g_array_new(FALSE, FALSE, sizeof(double));

    /* A row is its index, the frequency and the four levels. */
    for (GStrv line = lines; *line; line++) {
        char *at = g_ascii_isdigit(**line) ? strchr(*line, '\t') : NULL;
        for (int column = 0; at && column < COLUMNS; column++) {
            double value = g_ascii_strtod(at, &at);
            g_array_append_vals(column == 0 ? hz : dbuv, &value, 1);
        }
    }
    g_assert_cmpuint(hz->len, >, 0);
    g_autoptr(QlGrid) grid = ql_grid_new(&g_array_index(hz, double, 0), hz->len);
    QlPrediction *prediction = ql_prediction_new(grid, &(QlLevels){QL_DETECTOR_PEAK, QL_DETECTOR_AVG}, 1);
    for (guint i = 0; i < dbuv->len; i++)
        prediction->levels[0].upper_dbuv[i % QL_LINE_COUNT][i / QL_LINE_COUNT] = g_array_index(dbuv, double, i);
    return prediction;
}

const char *spice_transient(const char *name, const char *rest, int stretches, double delay_s)
{
    g_autofree char *first = g_strdup_printf("pulse(0 2 %s 60n 80n 1.73u 5u)", ql_general(delay_s, 9).text);
    g_autofree char *second =
        g_strdup_printf("pulse(0 1.5 %s 90n 50n 1.1u 5u)", ql_general(delay_s + 0.3e-6, 9).text);
    g_autofree char *netlist = g_strdup_printf(
        "transient\n" DEVICE_CIRCUIT LISN_CIRCUIT
        "%s.options reltol=1e-6\n.control\ntran 2n %du 1000u 2n uic\nwrite %s v(l) v(n)\nquit\n.endc\n.end\n",
        first, second, rest, 1000 + 20 * stretches, scratch_path(name));
    g_free(run_spice(netlist));
    return scratch_path(name);
}

Sweep spice_sweep(const char *circuit, const char *nodes)
{
    g_auto(GStrv) names = g_strsplit(nodes, " ", -1);
    g_autofree char *vectors = g_strjoinv(") v(", names), *text = NULL;
    g_autofree char *netlist =
        g_strdup_printf("sweep\n%s.options noopac\n.control\nac dec 40 200k 20.00001meg\nset numdgt=15\nwrdata "
                        "%s v(%s)\nquit\n.endc\n.end\n",
                        circuit, scratch_path("sweep.txt"), vectors);
    g_free(run_spice(netlist));
    g_assert_true(g_file_get_contents(scratch_path("sweep.txt"), &text, NULL, NULL));
    Sweep sweep = {0};
    char *at = text;
    for (size_t i = 0; i < SPICE_POINTS; i++) {
        for (size_t node = 0; names[node]; node++) {
            sweep.hz[i] = g_ascii_strtod(at, &at);
            double real = g_ascii_strtod(at, &at);
            sweep.volts[node][i] = ql_complex(real, g_ascii_strtod(at, &at));
        }
    }
    g_assert_cmpfloat_with_epsilon(sweep.hz[SPICE_POINTS - 1], 20e6, 100);
    return sweep;
}

const char *spice_touchstone(const char *name, const char *circuit, const char *nodes)
{
    g_auto(GStrv) names = g_strsplit(nodes, " ", -1);
    int ports = (int)g_strv_length(names);
    g_autoptr(QlNetwork) network = ql_network_new(ports, SPICE_POINTS);
    for (int driven = 0; driven < ports; driven++) {
        g_autoptr(GString) bench = g_string_new(circuit);
        for (int port = 0; port < ports; port++)
            g_string_append_printf(bench, "Vport%d port%d 0 dc 0 ac %d\nRport%d port%d %s 50\n", port, port,
                                   2 * (port == driven), port, port, names[port]);
        Sweep sweep = spice_sweep(bench->str, nodes);
        memcpy(network->hz, sweep.hz, sizeof sweep.hz);
        for (int k = 0; k < ports * SPICE_POINTS; k++)
            ql_network_at(network, (size_t)(k / ports))[k % ports * ports + driven] =
                sweep.volts[k % ports][k / ports] - (k % ports == driven);
    }
    QlTouchstoneStyle style = ql_touchstone_style(ports);
    g_autofree char *text = ql_touchstone_write(network, &style, NULL);
    return scratch_write(name, text);
}

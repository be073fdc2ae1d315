#include "tests/support/spice.h"

#include "core/io/spice_write.h"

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

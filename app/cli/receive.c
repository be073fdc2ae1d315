#include "app/cli/capture_options.h"
#include "core/receiver/receiver.h"

/* The chosen line first; with two channels, all four follow. */
static void print_readings(const QlCall *call, const QlScan *scan, const QlGrid *grid, QlLine line)
{
    bool has_pair = scan->capture->channels == 2;
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    g_autoptr(GPtrArray) traces = g_ptr_array_new();
    ql_output_table_columns(table, "frequency_hz,peak_dbuv,qp_dbuv,avg_dbuv");
    for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++)
        g_ptr_array_add(traces, scan->traces->pdata[(has_pair ? line * QL_DETECTOR_COUNT : 0) + detector]);
    for (guint i = 0; has_pair && i < scan->traces->len; i++) {
        const QlTrace *trace = scan->traces->pdata[i];
        ql_output_table_column(table, "%s_%s_dbuv", ql_line_keys[trace->line],
                               ql_detector_keys[trace->detector]);
        g_ptr_array_add(traces, scan->traces->pdata[i]);
    }
    for (size_t point = 0; point < grid->count; point++) {
        ql_output_table_si(table, grid->hz[point]);
        for (guint i = 0; i < traces->len; i++) {
            const QlTrace *trace = traces->pdata[i];
            ql_output_table_number(table, point < trace->count ? trace->dbuv[point] : NAN, 2);
        }
    }
    ql_print_table(table);
}

static QlExit run(QlCall *call)
{
    g_auto(QlCaptureFlags) flags = {0};
    g_autofree char *band_text = NULL, *at = NULL;
    const GOptionEntry options[] = {
        {"band", 0, 0, G_OPTION_ARG_STRING, &band_text,
         N_("Sweep this band only; with --at, use its constants at any frequency"), "A|B|C"},
        {"at", 0, 0, G_OPTION_ARG_STRING, &at, N_("Read at these frequencies instead of sweeping"), "F,F,..."},
        QL_CAPTURE_OPTION_ENTRIES(flags),
        G_OPTION_ENTRY_NULL,
    };
    int band = -1;
    QlLine line = QL_LINE_L;
    if (!ql_call_parse(call, options) || !ql_call_choice(call, "band", band_text, ql_band_keys, &band))
        return QL_EXIT_BAD_INPUT;
    g_autoptr(GArray) frequencies = at ? ql_call_frequencies(call, "at", at) : NULL;
    g_autoptr(QlScan) scan = call->error ? NULL : ql_call_load_capture(call, &flags, &line);
    if (!scan)
        return QL_EXIT_BAD_INPUT;

    const QlBand *forced = band < 0 ? NULL : &ql_bands[band];
    g_autoptr(QlGrid) grid = frequencies ? ql_grid_new(&g_array_index(frequencies, double, 0), frequencies->len)
                                         : ql_receiver_grid(scan->capture, forced, INFINITY);
    g_autoptr(QlMeter) meter = ql_meter_start();
    if (!ql_receive(scan->capture, grid, forced, scan, ql_meter_progress(meter), &call->error))
        return QL_EXIT_BAD_INPUT;
    g_clear_pointer(&meter, ql_meter_stop);

    ql_print_warnings(scan->doubts);
    ql_print_warnings(scan->notes);
    ql_print_warnings(scan->assumptions);
    print_readings(call, scan, grid, line);
    return QL_EXIT_DONE;
}

const QlCommand ql_receive_command = {"receive", "CAPTURE", N_("Peak, quasi-peak and average of a waveform"),
                                      run};

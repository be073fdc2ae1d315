#include "app/cli/capture_options.h"
#include "core/receiver/views.h"

static void add_plain_spectrum(QlOutputTable *table, const QlCapture *capture, QlLine line, QlWindowShape shape)
{
    g_autoptr(QlTrace) trace = ql_plain_spectrum(capture, line, shape);
    ql_output_table_columns(table, "frequency_hz,level_dbuv");
    for (size_t i = 0; i < trace->count; i++) {
        ql_output_table_si(table, trace->hz[i]);
        ql_output_table_number(table, trace->dbuv[i], 2);
    }
}

static bool add_zero_span(QlCall *call, QlOutputTable *table, const QlCapture *capture, QlLine line, double hz)
{
    const QlBand *band = ql_band_at(hz);
    g_autoptr(QlTuner) tuner =
        ql_span_contains(ql_band_within(band, capture), hz) ? ql_tune_line(capture, line, band, NULL) : NULL;
    if (!tuner)
        return ql_fail_at(&call->error, call->operands[0], 0,
                          _("%s lies outside the bands, or above half the sample rate"), ql_hz(hz).text);

    g_autofree double *dbuv = ql_zero_span(tuner, hz);
    ql_output_table_columns(table, "time_s,level_dbuv");
    for (size_t i = 0; i < tuner->tuning.frames; i++) {
        ql_output_table_si(table, tuner->tuning.first_frame_s + (double)i * tuner->tuning.frame_s);
        ql_output_table_number(table, dbuv[i], 2);
    }
    return true;
}

static QlExit run(QlCall *call)
{
    g_auto(QlCaptureFlags) flags = {0};
    g_autofree char *window = NULL, *zero_span = NULL;
    const GOptionEntry options[] = {
        {"window", 0, 0, G_OPTION_ARG_STRING, &window,
         N_("hann (the default), flat-top, blackman-harris, hamming or rectangular"), "NAME"},
        {"zero-span", 0, 0, G_OPTION_ARG_STRING, &zero_span,
         N_("Print the receiver's envelope at this frequency instead"), "F"},
        QL_CAPTURE_OPTION_ENTRIES(flags),
        G_OPTION_ENTRY_NULL,
    };
    int shape = QL_WINDOW_HANN;
    double hz = 0;
    QlLine line = QL_LINE_L;
    bool parsed = ql_call_parse(call, options) &&
                  ql_call_choice(call, "window", window, ql_window_shape_keys, &shape) &&
                  ql_call_positive(call, "zero-span", zero_span, "Hz", &hz);
    g_autoptr(QlScan) scan = parsed ? ql_call_load_capture(call, &flags, &line) : NULL;
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    if (!scan || (zero_span && !add_zero_span(call, table, scan->capture, line, hz)))
        return QL_EXIT_BAD_INPUT;
    if (!zero_span)
        add_plain_spectrum(table, scan->capture, line, (QlWindowShape)shape);
    ql_print_warnings(scan->notes);
    ql_print_warnings(scan->capture->notes);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_spectrum_command = {
    "spectrum", "CAPTURE", N_("The plain spectrum of a waveform, or its envelope at one frequency"), run};

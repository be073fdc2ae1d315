#include "app/cli/capture_options.h"

void ql_capture_flags_clear(QlCaptureFlags *flags)
{
    char *texts[] = {flags->channels, flags->line,        flags->scale,  flags->from,
                     flags->to,       flags->sample_rate, flags->decimal};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

static bool parse_channels(QlCall *call, const char *text, int channels[2])
{
    g_auto(GStrv) words = g_strsplit(text, ",", 2);
    for (int side = 0; side < 2 && words[side]; side++) {
        gint64 number = 0;
        if (!g_ascii_string_to_signed(words[side], 10, 1, G_MAXINT, &number, NULL))
            return ql_fail(&call->error, _("--channels: “%s” is not one or two channel numbers"), text);
        channels[side] = (int)number;
    }
    return true;
}

static bool parse_flags(QlCall *call, const QlCaptureFlags *flags, QlScanRecipe *recipe, QlLine *line)
{
    QlCaptureOptions *options = &recipe->capture;
    int decimal = QL_DECIMAL_DETECT, chosen = QL_LINE_L;
    bool parsed =
        ql_call_choice(call, "line", flags->line, (const char *const[]){"l", "n", "cm", "dm", NULL}, &chosen) &&
        parse_channels(call,
                       flags->channels       ? flags->channels
                       : chosen == QL_LINE_L ? "1"
                                             : "1,2",
                       options->channels) &&
        ql_call_number(call, "scale", flags->scale, "", &options->scale) &&
        ql_call_number(call, "from", flags->from, "s", &options->from_s) &&
        ql_call_number(call, "to", flags->to, "s", &options->to_s) &&
        ql_call_positive(call, "sample-rate", flags->sample_rate, "Hz", &options->sample_rate_hz) &&
        ql_call_choice(call, "decimal", flags->decimal, ql_decimal_mark_keys, &decimal);
    options->step = MAX(flags->step, 1);
    options->periodic = flags->periodic;
    recipe->table.decimal = (QlDecimalMark)decimal;
    *line = (QlLine)chosen;
    return parsed && (options->channels[1] || chosen <= QL_LINE_N ||
                      ql_fail(&call->error, _("--line %s needs two channels"), flags->line));
}

QlScan *ql_call_load_capture(QlCall *call, const QlCaptureFlags *flags, QlLine *line)
{
    g_autoptr(QlFile) file = ql_call_load_file(call, call->operands[0]);
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    if (!file || !parse_flags(call, flags, recipe, line))
        return NULL;

    g_autoptr(QlWaveform) waveform = ql_waveform_read(file, &recipe->table, &recipe->capture, &call->error);
    g_autoptr(QlScan) scan = ql_scan_new(recipe);
    if (!waveform ||
        !(scan->capture = ql_capture_from_waveform(waveform, &recipe->capture, file->name, &call->error)))
        return NULL;
    if (!flags->channels && !flags->line && waveform->channels->len > 1)
        ql_note(scan->notes, _("%s has %u channels; the first is read. --channels chooses others."), file->name,
                waveform->channels->len);
    return g_steal_pointer(&scan);
}

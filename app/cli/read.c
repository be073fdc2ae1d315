#include "app/cli/table_options.h"
#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/table/correction.h"
#include "core/io/touchstone/touchstone.h"
#include "core/io/waveform/waveform.h"

typedef enum {
    AS_DETECTED = -1,
    AS_SPECTRUM,
    AS_NETWORK,
    AS_IMPEDANCE,
    AS_CORRECTION,
    AS_WAVEFORM
} Kind;

static const char *const kind_keys[] = {"spectrum", "network", "impedance", "correction", "waveform", NULL};

typedef struct {
    QlCall *call;
    QlScanRecipe *recipe;
    QlOutputTable *table;
    QlFixture fixture;
    gboolean with_phase;
} Job;

static bool read_network(const Job *job)
{
    g_autoptr(QlNetwork) network = ql_touchstone_read(job->recipe->file, &job->call->error);
    if (!network)
        return false;
    ql_print_warnings(network->notes);

    int n = network->ports;
    ql_output_table_column(job->table, "frequency_hz");
    for (int i = 0; i < 2 * n * n; i++)
        ql_output_table_column(job->table, "s%d%s%d_%s", i / 2 / n + 1, n > 9 ? "_" : "", i / 2 % n + 1,
                               i % 2 ? "im" : "re");
    for (size_t point = 0; point < network->count; point++) {
        ql_output_table_si(job->table, network->hz[point]);
        for (int i = 0; i < n * n; i++) {
            ql_output_table_value(job->table, creal(ql_network_at(network, point)[i]));
            ql_output_table_value(job->table, cimag(ql_network_at(network, point)[i]));
        }
    }
    return true;
}

/* "l_qp_dbuv" where line and detector tell the traces apart, else "trace2_dbuv". */
static void name_traces(const Job *job, const GPtrArray *traces, const char *suffix)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    bool distinct = true;
    for (guint i = 0; i < traces->len; i++) {
        const QlTrace *trace = traces->pdata[i];
        bool has_line = trace->line != QL_LINE_UNSTATED, has_detector = trace->detector != QL_DETECTOR_UNSTATED;
        char *name = g_strconcat(has_line ? ql_line_keys[trace->line] : "", has_line && has_detector ? "_" : "",
                                 has_detector ? ql_detector_keys[trace->detector] : "", NULL);
        distinct &= *name && !g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL);
        g_ptr_array_add(names, name);
    }
    for (guint i = 0; i < traces->len; i++) {
        if (distinct)
            ql_output_table_column(job->table, "%s_%s", (char *)names->pdata[i], suffix);
        else
            ql_output_table_column(job->table, "trace%u_%s", i + 1, suffix);
    }
}

static void describe_traces(const GPtrArray *traces)
{
    g_autoptr(GPtrArray) notes = ql_notes_new();
    for (guint i = 0; i < traces->len; i++) {
        const QlTrace *trace = traces->pdata[i];
        ql_note(notes, _("%u, “%s”: line %s, detector %s, RBW %s, %s"), i + 1, trace->title,
                ql_line_name(trace->line), ql_detector_name(trace->detector),
                trace->rbw_hz > 0 ? ql_hz(trace->rbw_hz).text : _("not stated"),
                trace->degrees ? _("with phase") : _("no phase"));
    }
    ql_print_notes(_("trace"), notes);
}

/* Takes the array. */
static void print_account(const QlSheet *sheet, GPtrArray *used)
{
    g_autoptr(GPtrArray) series = used, sentences = ql_sheet_account(sheet, series);
    ql_print_notes(_("note"), sentences);
}

static bool read_spectrum(const Job *job, const QlSheet *sheet)
{
    g_autoptr(QlScan) scan = ql_scan_from_sheet(sheet, job->recipe, QL_SCAN_EVERYTHING, &job->call->error);
    if (!scan)
        return false;
    ql_print_warnings(scan->notes);
    print_account(sheet, ql_picked_series(sheet, scan->recipe->picks, false));
    if (!job->call->csv)
        describe_traces(scan->traces);

    g_autoptr(QlGrid) grid = ql_traces_grid(NULL, scan->traces);
    ql_output_table_column(job->table, "frequency_hz");
    name_traces(job, scan->traces, "dbuv");
    if (job->with_phase)
        name_traces(job, scan->traces, "deg");

    for (size_t point = 0; point < grid->count; point++) {
        ql_output_table_si(job->table, grid->hz[point]);
        for (guint i = 0; i < scan->traces->len * (job->with_phase ? 2 : 1); i++) {
            const QlTrace *trace = scan->traces->pdata[i % scan->traces->len];
            const double *values = i < scan->traces->len ? trace->dbuv : trace->degrees;
            QlPlace place;
            bool measured = values && ql_trace_locate(trace, grid->hz[point], &place) && place.fraction == 0;
            ql_output_table_number(job->table, measured ? values[place.index] : NAN, 2);
        }
    }
    return true;
}

static bool read_impedance(const Job *job)
{
    g_autoptr(QlPart) part =
        ql_part_read_impedance(job->recipe->file, job->fixture, &job->recipe->table, &job->call->error);
    if (!part)
        return false;
    ql_print_warnings(part->notes);
    g_autoptr(QlSheet) sheet =
        part->fixture || part->subcircuit ? NULL : ql_sheet_read(part->file, &part->table, NULL);
    if (sheet)
        print_account(sheet, ql_impedance_series(sheet, &part->table));

    const QlImpedance *impedance = part->impedance;
    ql_output_table_columns(job->table, "frequency_hz,z_ohm,z_deg");
    for (size_t i = 0; i < impedance->count; i++) {
        ql_output_table_si(job->table, impedance->hz[i]);
        ql_output_table_value(job->table, cabs(impedance->ohm.values[i]));
        ql_output_table_number(job->table,
                               impedance->phase_is_estimated ? NAN : ql_degrees(impedance->ohm.values[i]), 2);
    }
    return true;
}

static bool read_correction(const Job *job)
{
    g_autoptr(GPtrArray) notes = ql_notes_new();
    QlCorrection correction = {job->recipe->file, job->recipe->table};
    g_autoptr(QlTrace) added = ql_correction_read(&correction, notes, &job->call->error);
    if (!added)
        return false;
    ql_print_warnings(notes);
    g_autoptr(QlSheet) sheet = ql_sheet_read(correction.file, &correction.table, NULL);
    GPtrArray *used = g_ptr_array_new();
    g_ptr_array_add(used, (void *)ql_correction_series(sheet, &correction.table, NULL));
    print_account(sheet, used);

    ql_output_table_columns(job->table, "frequency_hz,added_db");
    for (size_t i = 0; i < added->count; i++) {
        ql_output_table_si(job->table, added->hz[i]);
        ql_output_table_number(job->table, added->dbuv[i], 3);
    }
    return true;
}

static bool read_waveform(const Job *job)
{
    const QlScanRecipe *recipe = job->recipe;
    g_autoptr(QlWaveform) waveform =
        ql_waveform_read(recipe->file, &recipe->table, &recipe->capture, &job->call->error);
    if (!waveform)
        return false;

    g_autoptr(GPtrArray) names = ql_notes_new();
    ql_output_table_column(job->table, "time_s");
    for (guint k = 0; k < waveform->channels->len; k++) {
        const QlWaveChannel *channel = ql_waveform_channel(waveform, k);
        ql_output_table_column(job->table, "channel%u", k + 1);
        ql_note(job->call->csv ? NULL : names, "%u, “%s”: %s", k + 1, channel->name,
                channel->unit ? channel->unit : _("unit not stated"));
    }
    ql_print_warnings(waveform->notes);
    ql_print_notes(_("channel"), names);
    for (size_t i = 0; i < waveform->count; i++) {
        ql_output_table_si(job->table, ql_waveform_time(waveform, i));
        for (guint k = 0; k < waveform->channels->len; k++)
            ql_output_table_value(job->table, ql_waveform_channel(waveform, k)->values[i]);
    }
    return true;
}

static bool read_as(const Job *job, Kind kind)
{
    const QlScanRecipe *recipe = job->recipe;
    const QlUnit *unit;
    if (!ql_options_unit(&recipe->table, recipe->file, &unit, &job->call->error))
        return false;
    if (kind == AS_IMPEDANCE || job->fixture != QL_FIXTURE_UNSTATED ||
        (kind == AS_DETECTED && ql_is_spice_model(recipe->file)))
        return read_impedance(job);
    if (kind == AS_NETWORK || (kind == AS_DETECTED && ql_touchstone_recognise(recipe->file)))
        return read_network(job);
    bool is_table = unit || *recipe->table.frequency_unit;
    if (kind == AS_WAVEFORM || (kind == AS_DETECTED && (recipe->capture.sample_rate_hz > 0 ||
                                                        (!is_table && ql_waveform_recognise(recipe->file)))))
        return read_waveform(job);
    if (kind == AS_CORRECTION || (kind == AS_DETECTED && unit && unit->quantity == QL_QUANTITY_RATIO))
        return read_correction(job);

    g_autoptr(QlSheet) sheet = ql_sheet_read(recipe->file, &recipe->table, &job->call->error);
    if (sheet && kind == AS_DETECTED &&
        (unit ? unit->quantity == QL_QUANTITY_IMPEDANCE : ql_sheet_is_impedance(sheet)))
        return read_impedance(job);
    return sheet && read_spectrum(job, sheet);
}

static QlExit run(QlCall *call)
{
    g_auto(QlTableFlags) flags = {0};
    g_autofree char *kind_text = NULL, *fixture_text = NULL, *rate = NULL;
    int step = 1;
    Job job = {call};
    const GOptionEntry options[] = {
        QL_TABLE_OPTION_ENTRIES(flags),
        {"as", 0, 0, G_OPTION_ARG_STRING, &kind_text, N_("What the file holds, if not what it seems to"),
         "spectrum|network|impedance|correction|waveform"},
        {"sample-rate", 0, 0, G_OPTION_ARG_STRING, &rate, N_("For a waveform without times"), "HZ"},
        {"step", 0, 0, G_OPTION_ARG_INT, &step, N_("The step of a stepped simulation"), "N"},
        {"fixture", 0, 0, G_OPTION_ARG_STRING, &fixture_text,
         N_("Read a Touchstone file as the impedance of a part"), "reflection|series|shunt"},
        {"phase", 0, 0, G_OPTION_ARG_NONE, &job.with_phase, N_("Add the phase of each trace of a spectrum")},
        G_OPTION_ENTRY_NULL,
    };
    int kind = AS_DETECTED, fixture = QL_FIXTURE_UNSTATED;
    if (!ql_call_parse(call, options) || !ql_call_choice(call, "as", kind_text, kind_keys, &kind) ||
        !ql_call_choice(call, "fixture", fixture_text, ql_fixture_keys, &fixture))
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlScanRecipe) recipe = job.recipe = ql_call_load_recipe(call, call->operands[0], &flags);
    g_autoptr(QlOutputTable) table = job.table = ql_output_table_new(call->csv);
    job.fixture = (QlFixture)fixture;
    if (!recipe)
        return QL_EXIT_BAD_INPUT;
    recipe->capture.step = MAX(step, 1);
    if (!ql_call_positive(call, "sample-rate", rate, "Hz", &recipe->capture.sample_rate_hz) ||
        !read_as(&job, (Kind)kind))
        return QL_EXIT_BAD_INPUT;
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_read_command = {"read", "FILE", N_("A data file as it is understood"), run};

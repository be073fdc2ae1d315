/* A device's admittance from how a resistor on L, and then on N, changes its voltages (Rebholz II, III). */
#include "core/extract/harmonics.h"
#include "core/extract/steps.h"
#include "core/project/capture_scan.h"

enum {
    OPEN,
    L_LOADED,
    N_LOADED,
    SETS
};
enum {
    SWITCHING_HZ,
    LOAD_OHM,
    SCALE,
    L_CHANNEL,
    N_CHANNEL
};
enum {
    MOST_HARMONICS = 1500
};

#define HIGHEST_HZ 110e6
/* How far the changes have to stand above the noise. */
#define LEAST_SIGNAL_DB 26.0

typedef struct {
    QlHarmonics sets[SETS];
    QlScan *open;
} Captures;

static void clear_captures(Captures *captures)
{
    for (int set = 0; set < SETS; set++)
        ql_harmonics_clear(&captures->sets[set]);
    ql_scan_unref(captures->open);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Captures, clear_captures)

static bool add_capture(const QlExtraction *job, Captures *captures, int set, guint repeat)
{
    const double *v = job->in->values;
    const QlFile *file = job->in->files[set]->pdata[repeat];
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    recipe->is_capture = true;
    recipe->capture =
        (QlCaptureOptions){{(int)v[L_CHANNEL], (int)fmax(v[N_CHANNEL], 1)}, v[SCALE], NAN, NAN, 0, 1};
    g_autoptr(QlWaveform) waveform = ql_waveform_read(file, &(QlTableOptions){0}, &recipe->capture, job->error);
    g_autoptr(QlCapture) capture =
        waveform ? ql_capture_from_waveform(waveform, &recipe->capture, file->name, job->error) : NULL;
    if (!capture)
        return false;
    ql_notes_extend(job->out->notes, capture->notes);
    double periods = ql_capture_duration_s(capture) * v[SWITCHING_HZ];
    size_t count = (size_t)fmin(fmin(capture->trusted_hz, HIGHEST_HZ) / v[SWITCHING_HZ], MOST_HARMONICS);
    if (periods < QL_LEAST_PERIODS - 1e-3 || count < 2)
        return ql_fail_at(job->error, file->path, 0,
                          _("the record has to hold %d switching periods, and two harmonics"),
                          QL_LEAST_PERIODS);

    g_auto(QlHarmonics) harmonics =
        ql_harmonics_of(capture, v[SWITCHING_HZ], set || repeat ? captures->sets[OPEN].count : count);
    recipe->capture.periodic =
        fabs(remainder(ql_capture_duration_s(capture) * harmonics.fundamental_hz, 1)) < 1e-3;
    recipe->fundamental_hz = harmonics.fundamental_hz;
    if (!captures->open &&
        !(captures->open = ql_scan_from_waveform(waveform, recipe, job->progress, job->error)))
        return false;
    for (size_t i = count; i < harmonics.count; i++)
        harmonics.floor_volt[i] = 1e9;
    if (repeat > 0) {
        ql_harmonics_average_in(&captures->sets[set], &harmonics, repeat);
    } else {
        captures->sets[set] = harmonics;
        harmonics = (QlHarmonics){0};
    }
    return true;
}

static double floor_at(const QlHarmonics *sets, size_t index)
{
    double squares = 0;
    size_t first = index - MIN(index, 3), end = MIN(index + 4, sets->count);
    for (int set = 0; set < SETS; set++)
        for (size_t i = first; i < end; i++)
            squares += sets[set].floor_volt[i] * sets[set].floor_volt[i];
    return sqrt(squares / (double)(SETS * (end - first)));
}

/*
 * Z_NL = Z_LN reads a w_L - b = c w_N - d, where each w turns with one record's unknown delay. Taking the
 * magnitude leaves one delay to search for.
 */
typedef struct {
    size_t count;
    QlComplex *turned, *fixed;
    double *wanted;
} Reciprocity;

static double violation(double periods, const void *data)
{
    const Reciprocity *r = data;
    QlComplex turn = ql_polar(1, 360 * periods), rotor = 1;
    double sum = 0;
    for (size_t i = 0; i < r->count; i++) {
        rotor *= turn;
        sum += fabs(sqrt(ql_norm(r->turned[i] * rotor + r->fixed[i])) - r->wanted[i]);
    }
    return sum;
}

/* 0 unless the data are clearly more reciprocal with a delay. */
static double trigger_error(const QlHarmonics *sets, int line)
{
    g_autofree QlComplex *terms = g_new0(QlComplex, 2 * sets->count);
    g_autofree double *wanted = g_new0(double, sets->count);
    Reciprocity r = {sets->count, terms, terms + sets->count, wanted};
    for (size_t i = 0; i < sets->count; i++) {
        const QlComplex *open = sets[OPEN].volts[i], *own = sets[L_LOADED + line].volts[i],
                        *other = sets[N_LOADED - line].volts[i];
        if (fmin(cabs(own[line]), cabs(other[1 - line])) <= ql_from_db(LEAST_SIGNAL_DB) * floor_at(sets, i))
            continue;
        double weight = 1 / (cabs(open[1 - line] / own[line]) + cabs(open[line] / other[1 - line]));
        r.turned[i] = weight * open[1 - line] / own[line];
        r.fixed[i] = weight * (other[line] / other[1 - line] - own[1 - line] / own[line]);
        wanted[i] = weight * cabs(open[line] / other[1 - line]);
    }
    double periods = ql_best_delay(violation, &r, r.count);
    return violation(periods, &r) < 0.25 * violation(0, &r) ? periods : 0;
}

static void align(const QlExtraction *job, QlHarmonics *sets)
{
    const double errors[] = {trigger_error(sets, 0), trigger_error(sets, 1)};
    for (int line = 0; line < 2; line++)
        ql_harmonics_delay(&sets[L_LOADED + line], errors[line]);
    if (errors[0] != 0 || errors[1] != 0)
        ql_note(job->out->notes,
                _("To make the device reciprocal, the loaded records were moved by %s and %s."),
                ql_si(errors[0] / sets->fundamental_hz, "s", 3).text,
                ql_si(errors[1] / sets->fundamental_hz, "s", 3).text);
    else
        ql_note(job->out->notes, _("The three sets are taken to share their trigger."));
}

static bool run(const QlExtraction *job)
{
    g_auto(Captures) captures = {0};
    if (job->in->values[SWITCHING_HZ] == 0 || job->in->values[LOAD_OHM] == 0)
        return ql_fail(job->error, _("give the switching frequency and the load resistor"));
    for (int set = 0; set < SETS; set++)
        for (guint repeat = 0; repeat < job->in->files[set]->len; repeat++)
            if (ql_progress_is_cancelled(job->progress) ? !ql_fail(job->error, _("cancelled"))
                                                        : !add_capture(job, &captures, set, repeat))
                return false;
    QlHarmonics *sets = captures.sets;
    align(job, sets);

    g_autoptr(QlTerminal) bench = ql_terminal_copy(ql_job_bench(job));
    g_autoptr(QlGrid) grid = ql_grid_new_sweep(
        (QlSpan){sets->fundamental_hz, sets->fundamental_hz * (double)sets->count}, sets->count, false);
    g_autofree QlMat2 *siemens = ql_job_admittance(job, bench, grid);
    double *signal_db = ql_job_column(job, grid, (QlFinding){"signal_db", N_("Change above the noise"), "dB"}),
           load = 1 / job->in->values[LOAD_OHM];
    for (size_t i = 0; i < grid->count; i++) {
        const QlComplex *open = sets[OPEN].volts[i], *l = sets[L_LOADED].volts[i], *n = sets[N_LOADED].volts[i];
        QlMat2 change = {l[0] - open[0], n[0] - open[0], l[1] - open[1], n[1] - open[1]};
        /* Near the smaller singular value. */
        signal_db[i] =
            ql_db(cabs(ql_mat2_det(change)) /
                  sqrt(ql_norm(change.a) + ql_norm(change.b) + ql_norm(change.c) + ql_norm(change.d)) /
                  floor_at(sets, i));
        QlMat2 device = ql_mat2_sub(
            ql_admittance_from_changes(change, (QlMat2){load * l[0], 0, 0, load * n[1]}), siemens[i]);
        siemens[i] = signal_db[i] >= LEAST_SIGNAL_DB ? device : ql_mat2_diagonal(NAN);
    }
    g_autoptr(QlPart) part = ql_job_write_two_port(job, "device.s2p", grid, siemens);
    g_autoptr(QlEmissions) emissions = part ? ql_emissions_of_scan(captures.open, job->error) : NULL;
    if (!emissions)
        return false;
    QlProject *project = job->out->project;
    ql_notes_extend(job->out->notes, part->notes);
    ql_project_replace_device(project, ql_terminal_new(QL_TERMINAL_MEASURED));
    ql_terminal_set_two_port(project->device, part);
    return ql_job_set_emissions(job, project->device, emissions, bench);
}

static const QlParam params[] = {
    [SWITCHING_HZ] = {"switching", N_("Switching frequency"), "Hz", 1e3, 10e6},
    [LOAD_OHM] = {"load", N_("Load resistor"), "Ω", 1, 10e3, 50},
    [SCALE] = {"scale", N_("Volts per unit in the files"), "", 1e-3, 1e3, 1},
    [L_CHANNEL] = {"l-channel", N_("Channel of L"), "", 1, 64, 1, .bounded = true},
    [N_CHANNEL] = {"n-channel", N_("Channel of N"), "", 1, 64, 2, .bounded = true},
};

const QlExtractor ql_three_captures_method = {
    "three-captures",
    QL_HOME_DEVICE,
    N_("Three captures with a load"),
    N_("Capture L and N on the LISN: as they are, with a resistor from L to earth, and with it from N to "
       "earth. Trigger on the switch. Repeats are aligned and averaged."),
    {N_("Device"), N_("Load"), N_("LISN"), N_("Scope")},
    run,
    {{"open", N_("Without the resistor"), "simulated-open.wav", .several = true},
     {"l-loaded", N_("Resistor on L"), "simulated-l-loaded.wav", .several = true},
     {"n-loaded", N_("Resistor on N"), "simulated-n-loaded.wav", .several = true}},
    .params = {&params[0], &params[1], &params[2], &params[3], &params[4]},
    {67e3, 0, 2},
};

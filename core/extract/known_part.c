/*
 * A device's impedance from scans with and without a known part (Kostov 2.5). For one mode, the ratio of the
 * scans is A = 1 + p/(w + a): impedances of part, source and load for a series part, their admittances for a
 * shunt.
 */
#include "core/extract/steps.h"
#include "core/predict/inputs.h"
#include "core/predict/insertion.h"

enum {
    BARE,
    WITH_CM,
    WITH_DM
};
enum {
    CM_F,
    CM_H,
    DM_F,
    DM_H,
    PART_OHM,
    UNCERTAINTY_DB,
    ASYMMETRY,
    UNIT
};
enum {
    ANGLES = 360
};

typedef struct {
    bool in_series;
    QlComplex ohm; /* of one capacitor, or of the inductor */
} Part;

static Part part_at(const double *v, int mode, double hz)
{
    double c_f = v[CM_F + 2 * mode], l_h = v[CM_H + 2 * mode];
    return (Part){c_f == 0, ql_branch_impedance(&(QlBranch){true, v[PART_OHM], l_h, c_f}, hz)};
}

/* What the passive sources that explain a ratio lead to. */
typedef struct {
    Part part;
    QlComplex bench_ohm, mains_ohm;
    QlModeChain filter;
    double least_ohm, most_ohm, least_gain, most_gain;
    QlComplex worst_ohm;
} Locus;

static void visit(Locus *locus, QlComplex w)
{
    QlComplex z = locus->part.in_series ? w : 1 / w, load = locus->mains_ohm;
    QlMat2 m = locus->filter.chain;
    double gain = sqrt(ql_norm((z + locus->bench_ohm) * locus->filter.through * load) /
                       ql_norm(locus->bench_ohm * (m.a * load + m.b + z * (m.c * load + m.d))));
    locus->least_ohm = fmin(locus->least_ohm, sqrt(ql_norm(z)));
    locus->most_ohm = fmax(locus->most_ohm, sqrt(ql_norm(z)));
    locus->least_gain = fmin(locus->least_gain, gain);
    locus->worst_ohm = gain > locus->most_gain ? z : locus->worst_ohm;
    locus->most_gain = fmax(locus->most_gain, gain);
}

static void trace_locus(Locus *locus, double ratio, double uncertainty_db)
{
    bool series = locus->part.in_series;
    QlComplex p = series ? locus->part.ohm : 1 / locus->part.ohm,
              a = series ? locus->bench_ohm : 1 / locus->bench_ohm, turn = ql_polar(1, 360.0 / ANGLES);
    for (int edge = -2; edge <= 2; edge++) {
        double size = ratio * ql_from_db(edge * uncertainty_db / 2);
        QlComplex phasor = size;
        for (int i = 0; i < ANGLES; i++, phasor *= turn)
            if (creal(p / (phasor - 1) - a) >= 0)
                visit(locus, p / (phasor - 1) - a);
        /* Where the circle leaves the passive half: w = jx with |w + a + p| = A |w + a|. */
        double square = 1 - size * size, linear = cimag(a + p) - size * size * cimag(a);
        double root = sqrt(linear * linear - square * (ql_norm(a + p) - size * size * ql_norm(a)));
        for (int sign = -1; sign <= 1 && isfinite(root); sign += 2)
            visit(locus, ql_complex(0, (sign * root - linear) / square));
    }
    /* The ratio may be that of a w of zero, or of one without bound. */
    if (locus->most_gain > 0 && fabs(ql_db(ratio / cabs(1 + p / a))) <= uncertainty_db)
        visit(locus, 1e-9 * cabs(a));
    if (fabs(ql_db(ratio)) <= uncertainty_db)
        locus->most_gain = 0;
}

static const QlTrace *trace_of_mode(const QlExtraction *job, const QlScan *scan, QlLine mode)
{
    for (guint i = 0; i < scan->traces->len; i++)
        if (((const QlTrace *)scan->traces->pdata[i])->line == mode)
            return scan->traces->pdata[i];
    (void)ql_fail_at(job->error, scan->recipe->file->path, 0, _("without phase, this needs a column titled %s"),
                     ql_line_name(mode));
    return NULL;
}

/* The filter also changes the other mode at the terminals, by up to twice its size, and an asymmetric device
 * converts that. Relative to this mode, for a fully asymmetric device; 0 if the other mode was not scanned. */
static double converted_share(const QlScan *bare, QlLine mode, double hz, double own_dbuv)
{
    double other_dbuv = -INFINITY;
    for (guint i = 0; i < bare->traces->len; i++)
        if (((const QlTrace *)bare->traces->pdata[i])->line == QL_LINE_CM + QL_LINE_DM - mode)
            other_dbuv = fmax(other_dbuv, ql_trace_level_at(bare->traces->pdata[i], hz));
    return (mode == QL_LINE_CM ? 1 : 4) * ql_from_db(other_dbuv - own_dbuv);
}

/* A new array: at each point, the level without the part over that with it. */
static double *ratios_of(const QlExtraction *job, const QlTrace *bare, const QlTrace *with, const QlGrid *grid)
{
    double *ratios = g_new(double, grid->count);
    g_autofree double *changed = g_new(double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        ratios[i] = ql_from_db(ql_trace_level_at(bare, grid->hz[i]));
        changed[i] = ql_from_db(ql_trace_level_at(with, grid->hz[i]));
    }
    if (ql_compare_peak_with_peak(grid, ratios, changed))
        ql_note(job->out->notes,
                _("The harmonics have drifted between the scans, so peak is compared with peak."));
    for (size_t i = 0; i < grid->count; i++)
        ratios[i] /= changed[i];
    return ratios;
}

static bool bound_mode(const QlExtraction *job, QlScan *const *scans, int mode, const QlTerminal *bench,
                       const QlGrid *grid, QlMat2 *siemens)
{
    static const QlFinding columns[2][4] = {{{"z_cm_low_ohm", N_("CM, at least"), "Ω"},
                                             {"z_cm_high_ohm", N_("CM, at most"), "Ω"},
                                             {"cm_low_dbuv", N_("CM, at least"), "dBµV"},
                                             {"cm_high_dbuv", N_("CM, at most"), "dBµV"}},
                                            {{"z_dm_low_ohm", N_("DM, at least"), "Ω"},
                                             {"z_dm_high_ohm", N_("DM, at most"), "Ω"},
                                             {"dm_low_dbuv", N_("DM, at least"), "dBµV"},
                                             {"dm_high_dbuv", N_("DM, at most"), "dBµV"}}};
    QlLine line = QL_LINE_CM + mode;
    const QlProject *project = job->out->project;
    const QlTrace *bare = trace_of_mode(job, scans[BARE], line),
                  *with = bare ? trace_of_mode(job, scans[WITH_CM + mode], line) : NULL;
    if (!with)
        return false;
    g_autofree QlComplex *bench_ohm = ql_mode_impedance(job->solver, bench, grid, line),
                         *mains_ohm = ql_mode_impedance(job->solver, project->mains, grid, line);
    g_autoptr(QlScattering) filter = ql_filter_scattering(job->solver, project->filter, grid);
    double *out[4];
    for (int k = 0; k < 4; k++)
        out[k] = ql_job_column(job, grid, columns[mode][k]);

    g_autofree double *ratios = ratios_of(job, bare, with, grid);
    size_t masked = 0;
    for (size_t i = 0; i < grid->count; i++) {
        double bare_dbuv = ql_trace_level_at(bare, grid->hz[i]);
        Locus locus = {part_at(job->in->values, mode, grid->hz[i]),
                       bench_ohm[i],
                       mains_ohm[i],
                       ql_mode_chain(ql_scattering_at(filter, i), line),
                       INFINITY,
                       0,
                       INFINITY,
                       0};
        locus.part.ohm /= mode == 0 && !locus.part.in_series ? 2 : 1;
        trace_locus(&locus, ratios[i], job->in->values[UNCERTAINTY_DB]);
        masked += locus.most_gain == 0;
        if (locus.most_gain == 0)
            continue;
        double converted =
            converted_share(scans[BARE], line, grid->hz[i], bare_dbuv) * job->in->values[ASYMMETRY] / 100;
        const double bounds[] = {
            locus.least_ohm, locus.most_ohm,
            bare_dbuv + ql_db(locus.least_gain * fmax(1 - converted, 0)) - job->in->values[UNCERTAINTY_DB],
            bare_dbuv + ql_db(locus.most_gain * (1 + converted)) + job->in->values[UNCERTAINTY_DB]};
        for (int k = 0; k < 4; k++)
            out[k][i] = bounds[k];
        QlMat2 modal = ql_mat2_swap_basis(siemens[i]);
        siemens[i] = ql_mat2_swap_basis(
            (QlMat2){mode ? modal.a : 0.5 / locus.worst_ohm, 0, 0, mode ? 2 / locus.worst_ohm : modal.d});
    }
    if (masked > 0)
        ql_note(job->out->notes,
                _("%s: at %u of %u points the part changes too little, or more than any passive source allows. "
                  "The earlier impedance stays there."),
                ql_line_name(line), (guint)masked, (guint)grid->count);
    return true;
}

/* Two parts give two changes of the terminal voltages, and with them the whole matrix. */
static QlMat2 solve_with_phase(const QlExtraction *job, QlEmissions *const *scans, QlMat2 bench, double hz)
{
    QlComplex bare[2], cm[2], dm[2];
    ql_channel_lines_at(scans[BARE]->channels, hz, bare);
    ql_channel_lines_at(scans[WITH_CM]->channels, hz, cm);
    ql_channel_lines_at(scans[WITH_DM]->channels, hz, dm);
    QlMat2 before = {bare[0], bare[0], bare[1], bare[1]}, volts = {cm[0], dm[0], cm[1], dm[1]},
           amperes = ql_mat2_mul(bench, volts);
    Part common = part_at(job->in->values, 0, hz), across = part_at(job->in->values, 1, hz);

    QlComplex drop = common.ohm * (amperes.a + amperes.c), bypass = (dm[0] - dm[1]) / across.ohm;
    volts =
        ql_mat2_add(volts, (QlMat2){common.in_series * drop, across.in_series * across.ohm / 2 * amperes.b,
                                    common.in_series * drop, across.in_series * across.ohm / 2 * amperes.d});
    amperes =
        ql_mat2_add(amperes, (QlMat2){!common.in_series * cm[0] / common.ohm, !across.in_series * bypass,
                                      !common.in_series * cm[1] / common.ohm, !across.in_series * -bypass});
    QlMat2 change = ql_mat2_sub(volts, before);
    bool is_clear = cabs(ql_mat2_det(change)) > 1e-4 * (ql_norm(bare[0]) + ql_norm(bare[1]));
    return is_clear ? ql_admittance_from_changes(change, ql_mat2_sub(amperes, ql_mat2_mul(bench, before)))
                    : ql_mat2_diagonal(NAN);
}

static bool read_scans(const QlExtraction *job, GPtrArray *scans, GPtrArray *emissions)
{
    const double *v = job->in->values;
    if (!ql_job_file(job, WITH_CM) && !ql_job_file(job, WITH_DM))
        return ql_fail(job->error, _("give a scan with at least one of the two parts"));
    for (int slot = BARE; slot <= WITH_DM; slot++) {
        const QlFile *file = ql_job_file(job, slot);
        if (file && slot != BARE && v[2 * slot - 2] + v[2 * slot - 1] == 0)
            return ql_fail(job->error, _("give the capacitance or the inductance of the %s part"),
                           ql_line_name(QL_LINE_CM + slot - 1));
        g_ptr_array_add(
            scans,
            file ? ql_job_read_scan(job, file, slot ? QL_SCAN_TO_COMPARE : QL_SCAN_OF_DEVICE, v[UNIT]) : NULL);
        g_ptr_array_add(emissions, ql_emissions_of_scan(scans->pdata[slot], job->error));
        if (*job->error)
            return false;
    }
    return true;
}

static QlStage known_stage(const double *v, int mode)
{
    double c_f = v[CM_F + 2 * mode], l_h = v[CM_H + 2 * mode];
    const QlStageType *const types[2][2] = {{&ql_cm_choke_type, &ql_y_caps_type},
                                            {&ql_dm_choke_type, &ql_x_cap_type}};
    QlStage stage = ql_stage_rated(types[mode][c_f > 0]);
    ql_stage_set(&stage, 0, c_f > 0 ? c_f : l_h / (1 + mode));
    if (c_f > 0 && l_h > 0)
        ql_stage_set(&stage, ql_stage_param_index(stage.type, "esl"), l_h);
    return stage;
}

/* The scans themselves are the bounds: as built, they weigh the plausible devices anew for every filter. */
static bool keep_as_evidence(const QlExtraction *job, QlScan *const *scans)
{
    QlProject *project = job->out->project;
    for (int mode = 0; mode < 2; mode++) {
        if (!scans[WITH_CM + mode])
            continue;
        g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_copy(scans[WITH_CM + mode]->recipe);
        for (guint i = recipe->picks->len; i-- > 0;)
            if (g_array_index(recipe->picks, QlPick, i).line != (QlLine)(QL_LINE_CM + mode))
                g_array_remove_index(recipe->picks, i);
        QlStage part = known_stage(job->in->values, mode);
        recipe->setup.taken_with = g_array_append_val(ql_stages_new(), part);
        g_autoptr(QlScan) scan = ql_scan_read(recipe, QL_SCAN_TO_COMPARE, job->error);
        g_autoptr(QlEmissions) emissions = ql_emissions_of_scan(scan, job->error);
        if (!emissions || !ql_job_set_emissions(job, project->device, emissions, NULL))
            return false;
    }
    project->basis = QL_BASIS_AS_BUILT;
    return true;
}

static bool run(const QlExtraction *job)
{
    g_autoptr(GPtrArray) scans = g_ptr_array_new_with_free_func(ql_scan_unref),
                         read = g_ptr_array_new_with_free_func(ql_emissions_unref);
    if (!read_scans(job, scans, read))
        return false;
    QlEmissions *const *emissions = (QlEmissions **)read->pdata;
    QlTerminal *device = job->out->project->device;
    const QlGrid *grid = emissions[BARE]->grid;
    bool exact = true;
    for (int slot = BARE; slot <= WITH_DM; slot++)
        exact &= emissions[slot] && emissions[slot]->channels[0].has_phase;

    g_autoptr(QlTerminal) bench = ql_terminal_copy(ql_job_bench(job));
    g_autofree QlMat2 *siemens = ql_job_admittance(job, exact ? bench : device, grid);
    for (size_t i = 0; exact && i < grid->count; i++)
        siemens[i] = solve_with_phase(job, emissions, siemens[i], grid->hz[i]);
    for (int mode = 0; !exact && mode < 2; mode++)
        if (emissions[WITH_CM + mode] && !bound_mode(job, (QlScan **)scans->pdata, mode, bench, grid, siemens))
            return false;
    ql_note(job->out->notes, "%s",
            exact ? _("The three scans are taken to share one reference for their phase.")
                  : _("Without phase there are only bounds, and no mode conversion. The project keeps the "
                      "scans and is judged as built. device.s2p is only the worst impedance for the present "
                      "filter."));

    g_autoptr(QlPart) part = ql_job_write_two_port(job, "device.s2p", grid, siemens);
    if (!part)
        return false;
    ql_terminal_set_two_port(device, part);
    device->is_estimated = !exact;
    return ql_job_set_emissions(job, device, emissions[BARE], bench) &&
           (exact || keep_as_evidence(job, (QlScan **)scans->pdata));
}

static const QlParam params[] = {
    [CM_F] = {"cm-c", N_("CM part: each line to earth"), "F", 10e-12, 1e-6},
    [CM_H] = {"cm-l", N_("or a CM choke, or the ESL"), "H", 1e-9, 0.1},
    [DM_F] = {"dm-c", N_("DM part: from L to N"), "F", 100e-12, 100e-6},
    [DM_H] = {"dm-l", N_("or both series inductors, or the ESL"), "H", 1e-9, 0.1},
    [PART_OHM] = {"r", N_("Resistance of each part"), "Ω", 1e-3, 1e3},
    [UNCERTAINTY_DB] = {"uncertainty", N_("Repeatability of the scans"), "dB", 0, 10, 0.5, QL_SCALE_LINEAR,
                        .bounded = true},
    [ASYMMETRY] = {"asymmetry", N_("L and N to earth differ by at most"), "%", 0, 100, 20, QL_SCALE_LINEAR,
                   .bounded = true},
};

const QlExtractor ql_known_part_method = {
    "known-part",
    QL_HOME_DEVICE,
    N_("Scans with a known part"),
    N_("Scan CM and DM without a filter, and with one known capacitor or inductor for each mode. Without phase "
       "this gives bounds. One file may hold all the scans."),
    {N_("Device"), N_("Part"), N_("LISN"), N_("Receiver")},
    run,
    {{"bare", N_("Without a part"), "simulated-known-part.csv"},
     {"with-cm", N_("With the CM part"), "simulated-known-part.csv", true},
     {"with-dm", N_("With the DM part"), "simulated-known-part.csv", true}},
    .params = {&params[0], &params[1], &params[2], &params[3], &params[4], &params[5], &params[6],
               &ql_level_unit_param},
    {0, 10e-3, 4.7e-6},
};

/* Fits a stage's values to a measured part. The error is |ln(Z_model / Z_measured)|, in magnitude and phase
 * alike. */
#include "core/extract/steps.h"
#include "core/io/part_file.h"
#include "core/io/touchstone.h"
#include "core/math/minimise.h"
#include "core/predict/insertion.h"

enum {
    POINTS = 240,
    MOST_FREE = 7
};
enum {
    KIND,
    UP_TO_HZ,
    FIXTURE,
    PORTS
};
enum {
    DETECT,
    X_CAPACITOR,
    Y_CAPACITORS,
    INDUCTORS
};

typedef struct {
    QlStage stage;
    QlGrid *grid;
    int modes; /* 2 for a CM choke: CM and then DM */
    QlComplex ohm[2][POINTS];
    unsigned count;
    int free[MOST_FREE];
} Fit;

static QlComplex model_ohm(const QlSection *section, int mode, double hz)
{
    if (section->kind == QL_SECTION_WINDINGS)
        return ql_winding_impedance(&section->windings, mode ? -1 : 1, hz);
    return ql_branch_impedance(&section->shunt[section->shunt[QL_BRANCH_T].present ? QL_BRANCH_T : QL_BRANCH_L],
                               hz);
}

/* A coupling is fitted by its leakage. */
static double to_value(const Fit *fit, unsigned index, double x)
{
    return fit->stage.type->params[fit->free[index]].scale == QL_SCALE_COUPLING ? 1 - exp(x) : exp(x);
}

/* Large errors count less than in least squares, so that one bad stretch does not pull the rest along. */
static double cost(const double *x, void *data)
{
    Fit *fit = data;
    for (unsigned i = 0; i < fit->count; i++)
        ql_stage_set(&fit->stage, fit->free[i], to_value(fit, i, x[i]));
    QlSections sections = ql_stage_sections(&fit->stage);
    double sum = 0;
    for (int mode = 0; mode < fit->modes; mode++) {
        for (size_t i = 0; i < fit->grid->count; i++) {
            /* A negative resistance is an error of the calibration. */
            QlComplex passive = ql_complex(MAX(creal(fit->ohm[mode][i]), 0), cimag(fit->ohm[mode][i]));
            QlComplex ratio = model_ohm(sections.at, mode, fit->grid->hz[i]) / passive;
            double error = pow(log(ql_norm(ratio)) / 2, 2) + pow(carg(ratio), 2);
            sum += isfinite(error) ? sqrt(0.01 + error) - 0.1 : 10;
        }
    }
    return sum / (double)(fit->modes * fit->grid->count);
}

typedef struct {
    const char *key;
    double value, factor; /* it may move by this factor either way */
} Guess;

static double fit_from(Fit *fit, const QlStageType *type, const Guess *guesses, unsigned count)
{
    double x[MOST_FREE], low[MOST_FREE], high[MOST_FREE];
    fit->stage = (QlStage){type};
    fit->count = count;
    for (unsigned i = 0; i < count; i++) {
        const QlParam *param = &type->params[fit->free[i] = ql_stage_param_index(type, guesses[i].key)];
        x[i] = log(CLAMP(isnan(guesses[i].value) ? 1 : guesses[i].value, 1e-15, 1e8));
        low[i] = param->bounded ? log(param->low) : x[i] - log(guesses[i].factor);
        high[i] =
            fmin(x[i] + log(guesses[i].factor), param->bounded || param->scale == QL_SCALE_COUPLING ? 0 : 27);
        low[i] = fmin(low[i], high[i] - 1);
    }
    QlProblem problem = {count, low, high, cost, fit, 1200};
    ql_minimise_smooth(&problem, x);
    ql_minimise_smooth(&problem, x);
    return cost(x, fit);
}

static size_t extreme_point(const Fit *fit, double sense)
{
    size_t at = 0;
    for (size_t i = 1; i < fit->grid->count; i++)
        at = sense * cabs(fit->ohm[0][i]) > sense * cabs(fit->ohm[0][at]) ? i : at;
    return at;
}

static void fit_capacitor(Fit *fit, const QlStageType *type)
{
    size_t dip = extreme_point(fit, -1);
    double c_f = 1 / (QL_TAU * fit->grid->hz[0] * cabs(fit->ohm[0][0]));
    const Guess guesses[] = {{type->params[0].key, c_f, 100},
                             {"esr", cabs(fit->ohm[0][dip]), 1e3},
                             {"esl", 1 / (pow(QL_TAU * fit->grid->hz[dip], 2) * c_f), 1e3}};
    fit_from(fit, type, guesses, G_N_ELEMENTS(guesses));
}

/* A falling permeability has to earn its two extra values. */
static void fit_choke(Fit *fit, const QlStageType *type)
{
    size_t top = extreme_point(fit, 1), early = top / 4;
    double l_h = cabs(fit->ohm[0][early]) / (QL_TAU * fit->grid->hz[early]), top_hz = fit->grid->hz[top];
    Guess guesses[MOST_FREE] = {{"l_l", l_h / fit->modes, 100},
                                {"r", creal(fit->ohm[fit->modes - 1][0]), 1e3},
                                {"epc", 1 / (pow(QL_TAU * top_hz, 2) * l_h), 1e3},
                                {"epr", cabs(fit->ohm[0][top]), 1e3}};
    unsigned count = 4;
    guesses[1].value = fmax(guesses[1].value, 1e-3);
    if (fit->modes == 2)
        guesses[count++] = (Guess){"k", fmin(2 * cabs(fit->ohm[1][early] / fit->ohm[0][early]), 0.5), 100};
    double least = 0.7 * fit_from(fit, type, guesses, count);
    QlStage best = fit->stage;

    guesses[3].value *= 5;
    for (int decades = 0; decades < 3; decades++) {
        guesses[count] = (Guess){"core_corner", top_hz * pow(10, -decades), 1e3};
        guesses[count + 1] = (Guess){"core_slope", 0.7, 2};
        double error = fit_from(fit, type, guesses, count + 2);
        best = error < least ? fit->stage : best;
        least = fmin(least, error);
    }
    fit->stage = best;
}

static bool take_measurement(const QlExtraction *job, const QlPart *part, Fit *fit)
{
    const double *hz = part->network ? part->network->network->hz : part->impedance->hz;
    size_t count = part->network ? part->network->network->count : part->impedance->count;
    QlSpan span = ql_span_overlap(ql_part_span(part), (QlSpan){0, job->in->values[UP_TO_HZ]});
    if (ql_lower_bound(hz, count, span.stop_hz) < 8)
        return ql_fail_at(job->error, part->file->path, 0, _("a fit needs at least 8 points below %s"),
                          ql_hz(job->in->values[UP_TO_HZ]).text);

    fit->grid = ql_grid_new_sweep(span, POINTS, true);
    fit->modes = part->network ? 2 : 1;
    for (size_t i = 0; i < fit->grid->count; i++) {
        for (int mode = 0; part->network && mode < 2; mode++) {
            /* The two windings lie in parallel for CM, and in series for DM. */
            QlModeChain chain =
                ql_mode_chain(ql_modal_network_at(part->network, fit->grid->hz[i]), QL_LINE_CM + mode);
            fit->ohm[mode][i] = chain.chain.b / chain.through * (mode ? 0.5 : 2);
        }
        if (part->impedance)
            fit->ohm[0][i] = ql_impedance_at(part->impedance, fit->grid->hz[i]);
    }
    return true;
}

static void report(const QlExtraction *job, const Fit *fit)
{
    static const QlColumn columns[2][3] = {{{"measured_ohm", N_("Measured"), "Ω"},
                                            {"fitted_ohm", N_("Fitted"), "Ω"},
                                            {"residual_db", N_("Residual"), "dB"}},
                                           {{"dm_measured_ohm", N_("DM, measured"), "Ω"},
                                            {"dm_fitted_ohm", N_("DM, fitted"), "Ω"},
                                            {"dm_residual_db", N_("DM residual"), "dB"}}};
    QlSections sections = ql_stage_sections(&fit->stage);
    double squares = 0, worst = 0;
    for (int mode = 0; mode < fit->modes; mode++) {
        double *measured = ql_job_column(job, fit->grid, columns[mode][0]),
               *fitted = ql_job_column(job, fit->grid, columns[mode][1]),
               *residual = ql_job_column(job, fit->grid, columns[mode][2]);
        for (size_t i = 0; i < fit->grid->count; i++) {
            measured[i] = cabs(fit->ohm[mode][i]);
            fitted[i] = cabs(model_ohm(sections.at, mode, fit->grid->hz[i]));
            residual[i] = ql_db(fitted[i] / measured[i]);
            squares += residual[i] * residual[i];
            worst = fmax(worst, fabs(residual[i]));
        }
    }
    g_autoptr(GString) values = g_string_new(NULL);
    for (int i = 0; i < fit->stage.type->param_count; i++)
        if (fit->stage.values[i] != 0)
            g_string_append_printf(values, "%s%s = %s", values->len ? ", " : "", fit->stage.type->params[i].key,
                                   ql_param_format(&fit->stage.type->params[i], fit->stage.values[i]).text);
    ql_note(job->out->notes, "%s: %s.", _(fit->stage.type->label), values->str);
    QlSpan span = ql_grid_span(fit->grid);
    double rms_db = sqrt(squares / (double)(fit->modes * fit->grid->count));
    if (rms_db > 3)
        ql_note(job->out->notes, _("This model does not fit the data. Use the measured file itself."));
    ql_note(
        job->out->notes,
        _("From %s to %s the residual is %s dB RMS, and at most %s dB. Outside that, the model is a guess."),
        ql_hz(span.start_hz).text, ql_hz(span.stop_hz).text, ql_fixed(rms_db, 2).text, ql_fixed(worst, 2).text);
}

/* A stage that uses this very file is replaced. */
static void put_in_filter(const QlExtraction *job, QlStage stage, const QlFile *file)
{
    GArray *filter = job->out->project->filter;
    for (guint i = 0; i < filter->len; i++) {
        QlStage *old = ql_stage_at(filter, i);
        if (!old->part || !g_bytes_equal(old->part->file->bytes, file->bytes))
            continue;
        const char *place = old->type == &ql_part_type ? ql_place_param.choices[(int)old->values[0]].key : "";
        int idle = g_str_has_prefix(place, "l_") || g_str_has_suffix(place, "_l")   ? 1
                   : g_str_has_prefix(place, "n_") || g_str_has_suffix(place, "_n") ? 0
                                                                                    : -1;
        if (idle >= 0 && stage.type->params[0].linked_label) {
            stage.unlinked = true;
            stage.values[idle] = 0;
        }
        ql_part_unref(old->part);
        *old = stage;
        return;
    }
    ql_job_add_stage(job, stage);
}

static bool run(const QlExtraction *job)
{
    const double *v = job->in->values;
    const QlFile *file = ql_job_file(job, 0);
    g_autoptr(QlNetwork) network = ql_touchstone_recognise(file) ? ql_touchstone_read(file, NULL) : NULL;
    g_autoptr(QlPart) part =
        network && network->ports == 4
            ? ql_job_read_four_port(job, file, v[PORTS])
            : ql_part_read_impedance(file, (QlFixture)v[FIXTURE], &(QlTableOptions){0}, job->error);
    g_autofree Fit *fit = g_new0(Fit, 1);
    if (!part || !take_measurement(job, part, fit))
        return false;
    ql_notes_extend(job->out->notes, part->notes);

    double early_phase = 0;
    for (size_t i = 0; i < fit->grid->count / 4; i++)
        early_phase += carg(fit->ohm[0][i]);
    if (part->network || v[KIND] == INDUCTORS || (v[KIND] == DETECT && early_phase > 0))
        fit_choke(fit, part->network ? &ql_cm_choke_type : &ql_dm_choke_type);
    else
        fit_capacitor(fit, v[KIND] == Y_CAPACITORS ? &ql_y_caps_type : &ql_x_cap_type);
    for (int i = 0; i < fit->stage.type->param_count; i++)
        fit->stage.values[i] = ql_round_to_digits(
            fit->stage.values[i], fit->stage.type->params[i].scale == QL_SCALE_COUPLING ? 7 : 4);
    report(job, fit);
    put_in_filter(job, fit->stage, file);
    ql_grid_unref(fit->grid);
    return true;
}

static const QlChoice kinds[] = {{"detect", N_("Find it from the data")},
                                 {"x_cap", N_("X capacitor")},
                                 {"y_caps", N_("Y capacitors")},
                                 {"dm_choke", N_("An inductor in each line")},
                                 {NULL}};
static const QlParam kind_param = {"as", N_("A two-terminal part becomes"), "", .scale = QL_SCALE_CHOICE,
                                   .choices = kinds};
static const QlParam up_to_param = {"up-to", N_("Fit up to"), "Hz", 1e3, 1e9, 110e6};

const QlExtractor ql_fit_method = {
    "fit",
    QL_HOME_FILTER,
    N_("Fit an equivalent circuit"),
    N_("Turns a measured capacitor, inductor or four-port CM choke into a stage with sliders."),
    {N_("Analyser"), N_("Part")},
    run,
    {{"file", N_("Impedance table or Touchstone file"), "simulated-capacitor.s1p"}},
    .params = {&kind_param, &up_to_param, &ql_fixture_param, &ql_ports_param},
};

QlInputs *ql_inputs_to_fit(const QlStage *stage)
{
    QlInputs *inputs = ql_inputs_new(&ql_fit_method);
    g_ptr_array_add(inputs->files[0], ql_file_ref(stage->part->file));
    inputs->values[FIXTURE] = stage->part->fixture;
    if (stage->type == &ql_part_type && strstr(ql_place_param.choices[(int)stage->values[0]].key, "earth"))
        inputs->values[KIND] = Y_CAPACITORS;
    return inputs;
}

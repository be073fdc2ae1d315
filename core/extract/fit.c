/* Fits a stage's values to a measured part. The error is |ln(Z_model / Z_measured)|, in magnitude and phase
 * alike. */
#include "core/extract/steps.h"
#include "core/io/parts/part_file.h"
#include "core/io/touchstone/touchstone.h"
#include "core/math/minimise.h"
#include "core/model/exchange.h"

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
    INDUCTORS,
    INDUCTOR
};

/* No core of a mains choke falls earlier. Left free, the corner trades against an inductance that was never
 * measured. */
#define LOWEST_CORNER_HZ 8e3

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
    double least, most;   /* and stays within these, unless they are 0 */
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
        high[i] = guesses[i].most > 0 ? fmin(high[i], log(guesses[i].most)) : high[i];
        low[i] = fmin(guesses[i].least > 0 ? fmax(low[i], log(guesses[i].least)) : low[i], high[i] - 1);
        x[i] = CLAMP(x[i], low[i], high[i]);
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
    /* Higher up, the resistance that is measured is the core's, and no mains winding has more than this. */
    guesses[1].most = fit->grid->hz[0] > 1e3 ? 20.0 / fit->modes : 0;
    if (fit->modes == 2)
        guesses[count++] = (Guess){"k", fmin(2 * cabs(fit->ohm[1][early] / fit->ohm[0][early]), 0.5), 100};
    double least = 0.7 * fit_from(fit, type, guesses, count);
    QlStage best = fit->stage;

    guesses[3].value *= 5;
    for (int decades = 0; decades < 3; decades++) {
        guesses[count] = (Guess){.key = "core_corner",
                                 .value = top_hz * pow(10, -decades),
                                 .factor = 1e3,
                                 .least = LOWEST_CORNER_HZ};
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
    QlSpan span =
        ql_span_overlap(ql_part_span(part), (QlSpan){hz[hz[0] <= 0 && count > 1], job->in->values[UP_TO_HZ]});
    if (ql_lower_bound(hz, count, span.stop_hz) < 8)
        return ql_fail_at(job->error, part->file->path, 0, _("a fit needs at least 8 points below %s"),
                          ql_hz(job->in->values[UP_TO_HZ]).text);

    fit->grid = ql_grid_new_sweep(span, POINTS, true);
    fit->modes = part->network ? 2 : 1;
    for (size_t i = 0; i < fit->grid->count; i++) {
        for (int mode = 0; part->network && mode < 2; mode++) {
            /* The two windings lie in parallel for CM, and in series for DM. */
            fit->ohm[mode][i] =
                ql_four_port_series_ohm(ql_part_four_port_at(part, fit->grid->hz[i]), mode) * (mode ? 0.5 : 2);
        }
        if (part->impedance)
            fit->ohm[0][i] = ql_impedance_at(part->impedance, fit->grid->hz[i]);
        if (!isfinite(cabs(fit->ohm[0][i]) + cabs(fit->ohm[fit->modes - 1][i]))) {
            ql_grid_unref(fit->grid);
            return ql_fail_at(job->error, part->file->path, 0, _("the data give no finite impedance"));
        }
    }
    return true;
}

/* A part that stands alone stays one. */
static void keep_one_side(QlStage *stage, QlPartPlace place)
{
    bool is_l = place == QL_PLACE_L_TO_EARTH || place == QL_PLACE_IN_L,
         is_n = place == QL_PLACE_N_TO_EARTH || place == QL_PLACE_IN_N;
    if ((is_l || is_n) && stage->type->params->linked_label) {
        stage->unlinked = true;
        stage->values[is_l] = 0;
    }
}

/* Also finds up to where the model follows the data. */
static void report(const QlExtraction *job, Fit *fit, QlPartPlace place)
{
    static const QlFinding columns[2][3] = {{{"measured_ohm", N_("Measured"), "Ω"},
                                             {"fitted_ohm", N_("Fitted"), "Ω"},
                                             {"residual_db", N_("Residual"), "dB"}},
                                            {{"dm_measured_ohm", N_("DM, measured"), "Ω"},
                                             {"dm_fitted_ohm", N_("DM, fitted"), "Ω"},
                                             {"dm_residual_db", N_("DM residual"), "dB"}}};
    QlSections sections = ql_stage_sections(&fit->stage);
    const double most_residual_db = 10;
    double squares = 0, worst = 0, fitted_to_hz = ql_grid_span(fit->grid).stop_hz;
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
            /* Too much impedance flatters a winding, and too little a capacitor. */
            if (residual[i] * (sections.at->kind == QL_SECTION_WINDINGS ? 1 : -1) > most_residual_db &&
                fit->grid->hz[i] > 100e3)
                fitted_to_hz = fmin(fitted_to_hz, fit->grid->hz[i]);
        }
    }
    keep_one_side(&fit->stage, place);
    fit->stage.fitted_to_hz = ql_round_to_digits(fitted_to_hz, 4);
    g_autoptr(GString) values = g_string_new(NULL);
    for (int i = 0; i < fit->stage.type->param_count; i++)
        if (fit->stage.values[i] != 0)
            g_string_append_printf(values, "%s%s %s", values->len ? "; " : "",
                                   _(fit->stage.type->params[i].label),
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

/* The stage that was named, or else the first that uses this very file; NULL if there is none. */
static const QlStage *stage_to_replace(const QlExtraction *job, const QlFile *file)
{
    const GArray *filter = job->out->project->filter;
    const QlStage *found = ql_project_find_stage(job->out->project, job->in->stage_id);
    for (guint i = 0; !found && i < filter->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        found = stage->part && g_bytes_equal(stage->part->file->bytes, file->bytes) ? stage : NULL;
    }
    return found;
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
    const QlStage *old = stage_to_replace(job, file);
    bool is_one = !part->network && (v[KIND] == INDUCTOR || (v[KIND] == DETECT && early_phase > 0));
    QlPartPlace place = old ? ql_stage_place(old) : is_one ? QL_PLACE_IN_L : QL_PLACE_IN_BOTH;
    if (part->network || v[KIND] == INDUCTORS || is_one)
        fit_choke(fit, part->network ? &ql_cm_choke_type : &ql_dm_choke_type);
    else
        fit_capacitor(fit, v[KIND] == Y_CAPACITORS ||
                                   (v[KIND] == DETECT && place > QL_PLACE_ACROSS && place < QL_PLACE_IN_BOTH)
                               ? &ql_y_caps_type
                               : &ql_x_cap_type);
    for (int i = 0; i < fit->stage.type->param_count; i++)
        fit->stage.values[i] = ql_round_to_digits(
            fit->stage.values[i], fit->stage.type->params[i].scale == QL_SCALE_COUPLING ? 7 : 4);
    report(job, fit, place);
    ql_grid_unref(fit->grid);
    /* The way to earth belongs to the board, and is not in the measurement. */
    if (fit->stage.type == &ql_y_caps_type)
        ql_stage_unstate(&fit->stage, ql_stage_param_index(&ql_y_caps_type, "l_earth"));
    return old ? ql_project_describe_stage(job->out->project, old->id, fit->stage, job->error)
               : ql_job_add_stage(job, fit->stage);
}

static const QlChoice kinds[] = {
    {"detect", N_("Find it from the data")}, {"x_cap", N_("X capacitor")},
    {"y_caps", N_("Y capacitors")},          {"dm_choke", N_("An inductor in each line")},
    {"inductor", N_("One inductor, in L")},  {NULL}};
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
    inputs->stage_id = stage->id;
    return inputs;
}

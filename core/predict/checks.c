#include "core/predict/checks.h"

/* IEC 62368-1 asks for no discharge below this. */
#define LEAST_STORING_F 300e-9

const char *const ql_check_keys[] = {"leakage", "discharge", "stability", NULL};

/* What the mains sees of the filter alone at mains frequency, in siemens between L and N. */
static QlMat2 admittance_at_mains(QlSolver *solver, const GArray *stages, const double *settings)
{
    g_autoptr(QlGrid) grid = ql_grid_new(&(double){fmax(settings[QL_SETTING_MAINS_HZ], 1e-3)}, 1);
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_add(&circuit, QL_STEP_OPEN);
    /* A choke's curve does not reach down here, and its rated inductance serves as well. */
    g_autoptr(GArray) rated = ql_stages_copy(stages);
    for (guint i = 0; i < rated->len; i++)
        if (ql_stage_type_is_lumped(ql_stage_at(rated, i)->type))
            g_clear_pointer(&ql_stage_at(rated, i)->part, ql_part_unref);
    ql_circuit_add_stages(&circuit, rated, false);
    g_autofree double *node = ql_circuit_reduce(&circuit);
    return ql_mat2_scale(ql_mat2_swap_basis(ql_planes_get_mat2(node, grid, QL_NODE_Y, 0)),
                         1 / QL_REFERENCE_OHM);
}

void ql_line_leakages_a(QlSolver *solver, const GArray *stages, const double *settings, double ampere[2])
{
    QlMat2 y = admittance_at_mains(solver, stages, settings);
    double volt = settings[QL_SETTING_MAINS_VOLT] * (1 + settings[QL_SETTING_C_TOLERANCE] / 100);
    ampere[0] = volt * cabs(y.a + y.c);
    ampere[1] = volt * cabs(y.b + y.d);
}

double ql_leakage_a(QlSolver *solver, const QlProject *project)
{
    double ampere[2];
    ql_line_leakages_a(solver, project->filter, project->settings, ampere);
    return MAX(ampere[0], ampere[1]);
}

/* A measured stage seldom has data at the mains frequency, but the other stages alone may already be too much.
 */
static QlCheck check_leakage(QlSolver *solver, const QlProject *project)
{
    QlCheck check = {ql_leakage_a(solver, project), project->settings[QL_SETTING_LEAKAGE_A], "A"};
    if (!isnan(check.value))
        return check;
    g_autoptr(QlProject) lumped = ql_project_copy(project);
    for (guint i = 0; i < lumped->filter->len; i++)
        ql_stage_at(lumped->filter, i)->bypassed |= ql_stage_at(lumped->filter, i)->part != NULL;
    double least_a = ql_leakage_a(solver, lumped);
    check.value = least_a > check.limit ? least_a : NAN;
    return check;
}

static QlCheck check_discharge(QlSolver *solver, const QlProject *project)
{
    const double *s = project->settings;
    QlMat2 y = admittance_at_mains(solver, project->filter, s);
    double farad = cimag(y.a - y.b - y.c + y.d) / 4 / (QL_TAU * s[QL_SETTING_MAINS_HZ]), siemens = 0;
    for (guint i = 0; i < project->filter->len; i++) {
        const QlStage *stage = ql_stage_at(project->filter, i);
        int bleeder = stage->bypassed ? -1 : ql_stage_param_index(stage->type, "bleeder");
        siemens += bleeder >= 0 && stage->values[bleeder] > 0 ? 1 / stage->values[bleeder] : 0;
    }
    double time_constants = fmax(log(G_SQRT2 * s[QL_SETTING_MAINS_VOLT] / s[QL_SETTING_SAFE_VOLT]), 0);
    return (QlCheck){farad <= 0 || time_constants == 0 ? 0 : farad / siemens * time_constants,
                     farad < LEAST_STORING_F && s[QL_SETTING_SAFE_VOLT] >= 60 ? NAN : s[QL_SETTING_DISCHARGE_S],
                     "s"};
}

/* The highest DM impedance of the filter and the mains, as the converter sees them, in `span`; narrows `span`.
 */
static double highest_output_ohm(QlSolver *solver, const QlProject *project, QlSpan *span, size_t points)
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep(*span, points, true);
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_push_terminal(&circuit, project->mains);
    ql_circuit_add_stages(&circuit, project->filter, true);
    g_autofree double *node = ql_circuit_reduce(&circuit);
    double highest = 0;
    for (size_t i = 0; i < grid->count; i++) {
        double ohm = QL_DM_SCALE * QL_DM_SCALE / cabs(ql_planes_get_mat2(node, grid, QL_NODE_Y, i).d);
        if (isnan(ohm))
            return NAN;
        if (ohm > highest)
            *span = (QlSpan){grid->hz[i - MIN(i, 1)], grid->hz[MIN(i + 1, grid->count - 1)]};
        highest = MAX(highest, ohm);
    }
    return highest;
}

/* Middlebrook's criterion, as far up as a control loop makes the input resistance negative. */
static QlCheck check_stability(QlSolver *solver, const QlProject *project)
{
    const double *s = project->settings;
    QlSpan span = {100, 150e3};
    if (s[QL_SETTING_POWER_W] == 0)
        return (QlCheck){NAN, NAN, "Ω"};
    double ohm = highest_output_ohm(solver, project, &span, 512);
    for (int round = 0; round < 2 && !isnan(ohm); round++)
        ohm = highest_output_ohm(solver, project, &span, 64);
    return (QlCheck){ohm, s[QL_SETTING_LOWEST_VOLT] * s[QL_SETTING_LOWEST_VOLT] / s[QL_SETTING_POWER_W], "Ω"};
}

QlCheck ql_check_filter(QlSolver *solver, const QlProject *project, QlCheckKind kind)
{
    if (kind == QL_CHECK_LEAKAGE)
        return check_leakage(solver, project);
    return (kind == QL_CHECK_DISCHARGE ? check_discharge : check_stability)(solver, project);
}

const char *ql_check_name(QlCheckKind kind)
{
    return (const char *[]){_("Earth leakage"), _("X discharge"), _("Output impedance")}[kind];
}

char *ql_check_describe(QlCheck check, QlCheckKind kind)
{
    if (isnan(check.limit))
        return g_strdup(kind == QL_CHECK_DISCHARGE ? _("not needed below 300 nF")
                                                   : _("give the converter's power"));
    if (isnan(check.value))
        return g_strdup(_("unknown: the data start too high"));
    if (isinf(check.value))
        return g_strdup(_("no bleeder"));
    return g_strdup_printf(kind == QL_CHECK_LEAKAGE ? _("%s at the upper tolerance, limit %s")
                                                    : _("%s, limit %s"),
                           ql_si(check.value, check.unit, 3).text, ql_si(check.limit, check.unit, 3).text);
}

#include "core/predict/checks.h"

#include "core/model/exchange.h"

/* IEC 62368-1 asks for no discharge below this. */
#define LEAST_STORING_F 300e-9
#define LOWEST_LOOP_HZ 100

const char *const ql_check_keys[] = {"leakage", "discharge", "stability", NULL};

/* A new copy of the stages that can be solved at `hz`, as far as their data allow. */
static GArray *reaching_down_to(const GArray *stages, double hz)
{
    GArray *copy = ql_stages_copy(stages);
    for (guint i = 0; i < copy->len; i++) {
        QlStage *stage = ql_stage_at(copy, i);
        QlPart *part = stage->part;
        if (!part || (!ql_stage_type_is_lumped(stage->type) && ql_span_contains(ql_part_span(part), hz)))
            continue;
        /* A choke's rated inductance serves as well as its curve. */
        if (ql_stage_type_is_lumped(stage->type))
            stage->part = NULL;
        else
            *stage = ql_stage_stand_in(stage);
        if (!stage->part)
            ql_part_unref(part);
    }
    return copy;
}

/* What the mains sees of the filter alone at mains frequency, in siemens between L and N. */
static QlMat2 admittance_at_mains(QlSolver *solver, const GArray *stages, const double *settings)
{
    g_autoptr(QlGrid) grid = ql_grid_new(&(double){fmax(settings[QL_SETTING_MAINS_HZ], 1e-3)}, 1);
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    ql_circuit_add(&circuit, QL_STEP_OPEN);
    g_autoptr(GArray) rated = reaching_down_to(stages, grid->hz[0]);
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
        ql_stage_at(lumped->filter, i)->bypassed |=
            ql_stage_at(lumped->filter, i)->type->group == QL_GROUP_DATA &&
            ql_stage_stand_in(ql_stage_at(lumped->filter, i)).part;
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
        int bleeder = stage->bypassed || (stage->type == &ql_part_type && stage->values[0] != QL_PLACE_ACROSS)
                          ? -1
                          : ql_stage_param_index(stage->type, "bleeder");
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
    g_autoptr(GArray) filter = reaching_down_to(project->filter, LOWEST_LOOP_HZ);
    ql_circuit_add_stages(&circuit, filter, true);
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
    QlSpan span = {.start_hz = LOWEST_LOOP_HZ, .stop_hz = 150e3};
    if (s[QL_SETTING_POWER_W] == 0)
        return (QlCheck){NAN, NAN, "Ω"};
    double ohm = highest_output_ohm(solver, project, &span, 512);
    for (int round = 0; round < 2 && !isnan(ohm); round++)
        ohm = highest_output_ohm(solver, project, &span, 64);
    return (QlCheck){ohm, s[QL_SETTING_LOWEST_VOLT] * s[QL_SETTING_LOWEST_VOLT] / s[QL_SETTING_POWER_W], "Ω"};
}

bool ql_check_applies(QlCheckKind kind, QlSupply supply)
{
    return kind == QL_CHECK_LEAKAGE ? supply == QL_SUPPLY_EARTHED
                                    : kind == QL_CHECK_STABILITY || supply != QL_SUPPLY_DC;
}

bool ql_setting_applies(int setting, QlSupply supply)
{
    bool is_of_ac =
        setting == QL_SETTING_MAINS_HZ || setting == QL_SETTING_SAFE_VOLT || setting == QL_SETTING_DISCHARGE_S;
    return setting == QL_SETTING_LEAKAGE_A ? supply == QL_SUPPLY_EARTHED : !is_of_ac || supply != QL_SUPPLY_DC;
}

QlCheck ql_check_filter(QlSolver *solver, const QlProject *project, QlCheckKind kind)
{
    g_return_val_if_fail(solver && project, (QlCheck){0});
    if (!ql_check_applies(kind, project->supply))
        return (QlCheck){.value = NAN, .limit = NAN, .unit = kind == QL_CHECK_LEAKAGE ? "A" : "s"};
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
    if (isnan(check.limit) && isnan(check.value) && kind != QL_CHECK_STABILITY)
        return g_strdup(_("does not apply"));
    if (isnan(check.limit))
        return g_strdup(kind == QL_CHECK_DISCHARGE ? _("not needed below 300 nF")
                                                   : _("not checked without the converter's power"));
    if (isnan(check.value))
        return g_strdup(_("unknown: the data start too high"));
    if (isinf(check.value))
        return g_strdup(_("no bleeder"));
    return g_strdup_printf(kind == QL_CHECK_LEAKAGE ? _("%s at the upper tolerance, limit %s")
                                                    : _("%s, limit %s"),
                           ql_si(check.value, check.unit, 3).text, ql_si(check.limit, check.unit, 3).text);
}

char *ql_describe_failed_checks(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, NULL);
    g_autoptr(GPtrArray) failed = ql_notes_new();
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++) {
        QlCheck check = ql_check_filter(solver, project, kind);
        g_autofree char *figures = ql_check_describe(check, kind);
        if (check.value > check.limit || (isnan(check.value) && !isnan(check.limit)))
            ql_note(failed, "%s: %s.", ql_check_name(kind), figures);
    }
    ql_note_exceeded_ratings(project, failed);
    g_ptr_array_add(failed, NULL);
    return failed->len > 1 ? g_strjoinv(" ", (GStrv)failed->pdata) : NULL;
}

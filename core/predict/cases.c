#include "core/predict/cases.h"

#include "core/model/typical.h"

static void clear_case(void *data)
{
    ql_project_unref(((QlCase *)data)->project);
}

/* A scan has heard the device's own sources already. */
static void silence(QlTerminal *terminal)
{
    terminal->has_source[0] = terminal->has_source[1] = false;
    g_clear_pointer(&terminal->emissions, ql_emissions_unref);
    for (guint i = 0; i < terminal->ends->len; i++)
        silence(ql_terminal_end(terminal, i));
}

static QlProject *project_in_state(const QlProject *project, const QlTerminal *own)
{
    QlProject *view = ql_project_copy(project);
    g_ptr_array_set_size(view->states, 0);
    if (own) {
        const QlTerminal *usual = project->device;
        QlTerminal *device = ql_terminal_copy(own);
        device->survey = ql_survey_ref(usual->survey);
        device->measured_on = ql_terminal_copy(usual->measured_on);
        device->dominant = usual->dominant;
        device->values[QL_VALUE_DOMINANCE_DB] = usual->values[QL_VALUE_DOMINANCE_DB];
        ql_terminal_replace(&view->device, device);
    }
    return view;
}

static void add_cases(GArray *cases, QlSolver *solver, const QlProject *project, const char *state)
{
    const QlTerminal *own = state ? ql_project_find_state(project, state) : NULL,
                     *device = own ? own : project->device;
    const QlSurvey *survey = project->device->survey;
    guint first = cases->len;
    for (guint i = 0; survey && i < survey->cases->len; i++) {
        const QlEmissions *emissions = ql_survey_case(survey, i);
        if (g_strcmp0(emissions->setup->state, state) != 0)
            continue;
        QlCase scanned = {.project = project_in_state(project, own), .state = state, .setup = emissions->setup};
        silence(scanned.project->device);
        scanned.project->device->emissions = ql_emissions_ref(emissions);
        g_array_append_val(cases, scanned);
    }
    if (cases->len > first &&
        (device->kind == QL_TERMINAL_MEASURED || (state && !own) || !ql_terminal_is_noisy(device)))
        return;
    g_autoptr(QlProject) view = project_in_state(project, own);
    QlCase modelled = {.project = ql_project_resolve(solver, view), .state = state};
    g_array_insert_val(cases, first, modelled);
}

static GArray *new_cases(void)
{
    GArray *cases = g_array_new(FALSE, FALSE, sizeof(QlCase));
    g_array_set_clear_func(cases, clear_case);
    return cases;
}

GArray *ql_state_cases(QlSolver *solver, const QlProject *project, const char *state)
{
    g_return_val_if_fail(solver && project, NULL);
    GArray *cases = new_cases();
    add_cases(cases, solver, project, state);
    return cases;
}

GArray *ql_project_cases(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, NULL);
    GArray *cases = new_cases();
    g_autoptr(GPtrArray) states = ql_project_state_names(project);
    for (guint i = 0; i < states->len; i++)
        add_cases(cases, solver, project, states->pdata[i]);
    return cases;
}

static void make_typical(GArray *stages)
{
    for (guint i = 0; i < stages->len; i++)
        *ql_stage_at(stages, i) = ql_stage_typical(ql_stage_at(stages, i));
}

static QlEmissions *typical_emissions(QlSolver *solver, const QlEmissions *emissions)
{
    g_auto(QlCacheKey) key = ql_cache_key("typical");
    ql_cache_key_add_object(&key, emissions, ql_emissions_unref);
    QlEmissions *typical = ql_cache_find(solver->cache, &key);
    if (typical)
        return typical;
    g_auto(QlSetup) setup = ql_setup_copy(emissions->setup);
    g_autoptr(GPtrArray) scans = ql_scans_copy(emissions->floor_scans);
    make_typical(setup.taken_with);
    for (guint i = 0; i < emissions->scans->len; i++)
        g_ptr_array_add(scans, ql_scan_with_setup(emissions->scans->pdata[i], &setup));
    return ql_cache_keep(solver->cache, &key, ql_emissions_new(scans, NULL), ql_emissions_unref);
}

QlProject *ql_case_typical(QlSolver *solver, const QlProject *project)
{
    g_return_val_if_fail(solver && project, NULL);
    if (project->basis == QL_BASIS_AS_DRAWN)
        return ql_project_ref(project);
    QlProject *typical = ql_project_copy(project);
    make_typical(typical->filter);
    const QlEmissions *emissions = project->device->emissions;
    if (emissions && emissions->setup->taken_with) {
        ql_emissions_unref(typical->device->emissions);
        typical->device->emissions = ql_emissions_ref(typical_emissions(solver, emissions));
    }
    return typical;
}

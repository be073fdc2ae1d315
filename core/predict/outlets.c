#include "core/predict/outlets.h"

typedef struct {
    const QlProject *project;
    guint outlet;
    bool filtered;
} Probe;

static void push_filtered_device(QlCircuit *circuit, const QlProject *project)
{
    ql_circuit_push_terminal(circuit, project->device);
    ql_circuit_add_stages(circuit, project->filter, false);
}

static QlCircuit circuit_at_outlet(QlSolver *solver, const QlGrid *grid, const QlTerminal *source,
                                   const void *data)
{
    const Probe *probe = data;
    QlCircuit circuit = ql_circuit(solver, grid);
    circuit.driven = source;
    circuit.muted = source != probe->project->device;
    push_filtered_device(&circuit, probe->project);
    ql_circuit_walk_to(&circuit, probe->project->mains, probe->outlet);
    return circuit;
}

QlPrediction *ql_predict_at_outlet(QlSolver *solver, const QlProject *project, const QlGrid *grid, guint outlet,
                                   QlNoiseShare share)
{
    Probe probe = {project, outlet};
    if (share == QL_SHARE_ALL) {
        g_auto(QlCircuit) circuit = circuit_at_outlet(solver, grid, project->device, &probe);
        return ql_add_other_scans(solver, project, ql_solve_levels(&circuit), circuit_at_outlet, &probe);
    }
    g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
    circuit.driven = project->device;
    push_filtered_device(&circuit, project);
    ql_circuit_add(&circuit, share == QL_SHARE_OF_CM ? QL_STEP_KEEP_CM : QL_STEP_KEEP_DM);
    circuit.muted = true;
    ql_circuit_walk_to(&circuit, project->mains, outlet);
    return ql_solve_levels(&circuit);
}

static QlCircuit circuit_of_mains_noise(QlSolver *solver, const QlGrid *grid, const QlTerminal *source,
                                        const void *data)
{
    const Probe *probe = data;
    QlCircuit circuit = ql_circuit(solver, grid);
    circuit.driven = source && ql_terminal_contains(probe->project->mains, source->id) ? source : NULL;
    circuit.muted = source != NULL;
    ql_circuit_push_terminal(&circuit, probe->project->mains);
    circuit.muted = true;
    if (probe->filtered) {
        ql_circuit_add_stages(&circuit, probe->project->filter, true);
        ql_circuit_push_terminal(&circuit, probe->project->device);
    } else {
        push_filtered_device(&circuit, probe->project);
    }
    ql_circuit_add(&circuit, QL_STEP_JOIN);
    return circuit;
}

QlPrediction *ql_predict_mains_noise(QlSolver *solver, const QlProject *project, const QlGrid *grid,
                                     bool filtered)
{
    Probe probe = {project, .filtered = filtered};
    g_auto(QlCircuit) circuit = circuit_of_mains_noise(solver, grid, NULL, &probe);
    return ql_add_other_scans(solver, project, ql_solve_levels(&circuit), circuit_of_mains_noise, &probe);
}

QlScattering *ql_outlet_scattering(QlSolver *solver, const QlProject *project, const QlGrid *grid, guint from,
                                   guint to)
{
    QlScattering *scattering = ql_scattering_new(grid);
    for (int backwards = 0; backwards < 2; backwards++) {
        g_auto(QlCircuit) circuit = ql_circuit(solver, grid);
        circuit.muted = true;
        circuit.fed_port = backwards ? to : from;
        circuit.open_port = backwards ? from : to;
        if (circuit.fed_port == project->device->id)
            ql_circuit_push_port(&circuit);
        else if (circuit.open_port == project->device->id)
            ql_circuit_add(&circuit, QL_STEP_OPEN);
        else
            push_filtered_device(&circuit, project);
        ql_circuit_walk_to(&circuit, project->mains, circuit.open_port);
        ql_scattering_fill(scattering, &circuit, backwards);
    }
    return scattering;
}

guint ql_outlet_count(const QlProject *project)
{
    g_autoptr(GPtrArray) outlets = ql_terminal_outlets(project->mains);
    return outlets->len + 1;
}

static const QlTerminal *outlet_of(const QlProject *project, guint number)
{
    g_autoptr(GPtrArray) outlets = ql_terminal_outlets(project->mains);
    return number == 0 || number > outlets->len ? project->device : outlets->pdata[number - 1];
}

guint ql_outlet_id(const QlProject *project, guint number)
{
    return outlet_of(project, number)->id;
}

char *ql_outlet_name(const QlProject *project, guint number)
{
    const QlTerminal *outlet = outlet_of(project, number);
    const char *what = outlet == project->device             ? _("The filter's socket")
                       : outlet->name                        ? outlet->name
                       : outlet->kind == QL_TERMINAL_NETWORK ? _("Junction")
                       : outlet->kind == QL_TERMINAL_LISN    ? _(outlet->lisn->label)
                       : ql_terminal_is_noisy(outlet)        ? _("Noisy device")
                                                             : _("Load");
    return g_strdup_printf("%u %s", number, what);
}

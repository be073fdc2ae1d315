#include "core/io/spice/write.h"
#include "tests/bench/bench.h"
#include "tests/support/spice.h"

typedef struct {
    QlProject *project;
    QlSolver *solver;
} Case;

static void solve(void *data)
{
    const Case *c = data;
    ql_prediction_unref(ql_predict(c->solver, c->project, c->project->sweep, QL_METHOD_FULL));
}

static void spice(void *netlist)
{
    g_free(run_spice(netlist));
}

/* One process that sweeps `count` times, keeps only the two outputs, and prints nothing. */
static char *repeated_sweeps(const QlProject *project, int count)
{
    g_autofree char *netlist = ql_spice_write_system(project, NULL);
    *strstr(netlist, ".control") = '\0';
    return g_strdup_printf(
        "%s.save v(mains_l) v(mains_n)\n.control\nrepeat %d\nrun\ndestroy all\nend\nquit\n.endc\n.end\n",
        netlist, count);
}

/* The difference of two runs leaves out starting the program and reading the netlist. */
static double spice_sweep_ms(const QlProject *project)
{
    g_autofree char *few = repeated_sweeps(project, 1), *many = repeated_sweeps(project, 11);
    return (median_ms(spice, many, 5) - median_ms(spice, few, 5)) / 10;
}

void bench_solver(void)
{
    g_autoptr(QlProject) project = load_project(REFERENCE_DIR "/benchmark.quietline");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) theirs = spice_prediction(project), ours = predict(project);
    assert_predictions_agree(ours, theirs, 1e-3, 100);

    double spice_ms = spice_sweep_ms(project);
    report("ngspice, one sweep of benchmark.quietline", spice_ms, "ms");
    QlKernels kernels = ql_kernels_available();
    for (int i = 0; kernels.at[i]; i++) {
        g_autofree char *what = g_strdup_printf("full solve to dB levels, %s", kernels.at[i]->name);
        solver->kernel = kernels.at[i];
        double solve_ms = median_ms(solve, &(Case){project, solver}, 300);
        report(what, solve_ms, "ms");
        if (kernels.at[i] == ql_kernel_chosen())
            report_at_least("  faster than ngspice", spice_ms / solve_ms, "times", 200);
        else
            report("  faster than ngspice", spice_ms / solve_ms, "times");
    }
}

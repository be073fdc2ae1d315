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

/* The programs take turns and each keeps its best round, so that other work on the machine favours neither. */
static double race(Case *c, const QlKernels *kernels, double *solve_ms)
{
    g_autofree char *few = repeated_sweeps(c->project, 1), *many = repeated_sweeps(c->project, 11);
    double few_ms = INFINITY, many_ms = INFINITY;
    for (int round = 0; round < 15; round++) {
        few_ms = fmin(few_ms, median_ms(spice, few, 1));
        many_ms = fmin(many_ms, median_ms(spice, many, 1));
        for (int i = 0; kernels->at[i]; i++) {
            c->solver->kernel = kernels->at[i];
            solve_ms[i] = fmin(round ? solve_ms[i] : INFINITY, median_ms(solve, c, 300));
        }
    }
    /* The difference leaves out starting ngspice and reading the netlist. */
    return (many_ms - few_ms) / 10;
}

void bench_solver(void)
{
    g_autoptr(QlProject) project = load_project(REFERENCE_DIR "/benchmark.quietline");
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlPrediction) theirs = spice_prediction(project), ours = predict(project);
    assert_predictions_agree(ours, theirs, 1e-3, 100);

    QlKernels kernels = ql_kernels_available();
    double solve_ms[G_N_ELEMENTS(kernels.at)] = {0};
    double spice_ms = race(&(Case){.project = project, .solver = solver}, &kernels, solve_ms);
    report("ngspice, one sweep of benchmark.quietline", spice_ms, "ms");
    for (int i = 0; kernels.at[i]; i++) {
        g_autofree char *what = g_strdup_printf("full solve to dB levels, %s", kernels.at[i]->name);
        report(what, solve_ms[i], "ms");
        if (kernels.at[i] == ql_kernel_chosen())
            report_at_least("  faster than ngspice", spice_ms / solve_ms[i], "times", 200);
        else
            report("  faster than ngspice", spice_ms / solve_ms[i], "times");
    }
}

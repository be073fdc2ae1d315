#include "core/design/search.h"
#include "tests/bench/bench.h"

#define STAGES(x)                                                                                       \
    "{'type': 'y_caps', 'c_l': '2.2n', 'c_n': '2.2n'}, {'type': 'cm_choke', 'l_l': '5m', 'l_n': '5m', " \
    "'core': 'mnzn'}, {'type': 'x_cap', 'c': '" x "'}"
#define PROJECT_OF                                                                                      \
    "'device': {'type': 'measured', 'impedance': {'preset': 'flyback'}, 'emissions': [%s]}, 'filter': " \
    "[%s], " LISN_JSON ", 'limit': 'cispr32-b'"

typedef struct {
    QlProject *project;
    QlSolver *solver;
    guint step;
} Drag;

static QlText two_lines(double hz)
{
    QlText cells;
    double dbuv = 92 - 14 * log10(hz / 150e3) + 8 * sin(hz / 1e4);
    g_snprintf(cells.text, sizeof cells.text, "%s,%s", ql_fixed(dbuv, 2).text,
               ql_fixed(dbuv + sin(log(hz)), 2).text);
    return cells;
}

static void drag(void *data)
{
    Drag *d = data;
    g_autoptr(QlProject) moved = ql_project_copy(d->project);
    QlStage *stage = ql_stage_at(moved->filter, ++d->step % moved->filter->len);
    ql_stage_set(stage, 0, stage->values[0] * (1 + 1e-3 * d->step));
    ql_analysis_unref(ql_analyse(d->solver, moved, QL_ANALYSE_QUICKLY, NULL));
    ql_cache_sweep(d->solver->cache);
}

static void check(void *path)
{
    g_auto(Run) run = run_cli("check", path, "--csv");
    g_assert_cmpint(run.status, !=, 2);
}

static void search(void *project)
{
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlLibrary) library = ql_library_generic(1, QL_BASIS_AS_BUILT, QL_SUPPLY_EARTHED);
    ql_proposals_unref(ql_search(target, (QlSearch){.library = library, .stages = 5}));
}

void bench_built(void)
{
    g_autofree char *scan =
        scan_text("frequency_hz,l_peak_dbuv,n_peak_dbuv", (QlSpan){150e3, 30e6}, 13268, two_lines);
    scratch_write("scan.csv", scan);
    g_autoptr(QlProject) project = built_project_of(PROJECT_OF, "{'file': 'scan.csv', 'holds_peaks': true}",
                                                    STAGES("220n") ", " STAGES("100n"));
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) times_ms = time_calls(drag, &(Drag){.project = project, .solver = solver}, 100);
    report_at_most("range and chance, six stages, 13,268 points, 95th percentile", percentile(times_ms, 0.95),
                   "ms", 50);
    report_at_most("search of the generic library, five stages", median_ms(search, project, 3), "ms", 5000);

    const char *header = "frequency_hz,l_avg_dbuv,n_avg_dbuv";
    g_autofree char *bare = scan_through("0.csv", PI_DEVICE_JSON, "", header, 0),
                    *first = scan_through("1.csv", PI_DEVICE_JSON, STAGES("100n"), header, 0),
                    *second = scan_through("2.csv", PI_DEVICE_JSON, STAGES("220n"), header, 0),
                    *all = g_strdup_printf("{%s}, {%s}, {%s}", bare, first, second);
    ql_project_unref(built_project_of(PROJECT_OF, all, STAGES("470n")));
    report_at_most("check of a project with scans through three filters",
                   median_ms(check, (void *)scratch_path("test.quietline"), 9), "ms", 200);
}

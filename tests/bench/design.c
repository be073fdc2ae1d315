#include "core/design/search.h"
#include "core/design/tolerance.h"
#include "tests/bench/bench.h"

typedef struct {
    QlTarget *target;
    QlLibrary *library;
    double margin_db;
} Job;

static void search(void *data)
{
    Job *job = data;
    g_autoptr(QlProposals) found = ql_search(job->target, (QlSearch){job->library, 4, QL_RANK_PRICE});
    job->margin_db = g_array_index(found->front, QlFrontPoint, found->front->len - 1).margin_db;
}

static double enumerate(const Job *job, QlSolver *solver, GArray *filter)
{
    double best_db = ql_target_margin_db(job->target, solver, filter);
    for (guint i = 0; filter->len < 4 && i < job->library->parts->len; i++) {
        best_db =
            fmax(best_db, enumerate(job, solver,
                                    g_array_append_vals(filter, &ql_library_part(job->library, i)->stage, 1)));
        g_array_set_size(filter, filter->len - 1);
    }
    return best_db;
}

static void enumerate_all(void *data)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) filter = ql_stages_new();
    ((Job *)data)->margin_db = enumerate(data, solver, filter);
}

static void build(void *data)
{
    const Job *job = data;
    ql_spread_free(ql_spread_new(job->target, job->target->project->filter, 1000, 1, NULL));
}

static QlText falling(double hz)
{
    return ql_fixed(110 - 18 * log10(hz / 150e3) + 8 * sin(hz / 1e4), 2);
}

/* The margin is out of reach and leakage is free, so that no ordering can be skipped. */
void bench_design(void)
{
    g_autofree char *scan = scan_text("frequency_hz,level_dbuv", (QlSpan){150e3, 30e6}, 1000, falling);
    scratch_write("scan.csv", scan);
    g_autoptr(QlProject) project =
        project_of("'device': {'type': 'measured', 'impedance': {" IMPEDANCE_JSON
                   "}, 'emissions': {'file': 'scan.csv'}}, " FILTER_JSON ", " LISN_JSON
                   ", 'limit': 'cispr32-b', 'settings': {'margin_db': 300, 'max_leakage': 1}");
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlLibrary) library = ql_library_generic(1, project->basis, project->supply);
    Job job = {target, library}, plain = job;
    report_at_most("30 parts, four stages, 1,000 points, none skipped", median_ms(search, &job, 3), "ms", 2000);
    report("plain enumeration, on one core", median_ms(enumerate_all, &plain, 1), "ms");
    report_at_most("difference of their best margins", fabs(job.margin_db - plain.margin_db), "dB", 1e-6);
    report_at_most("1,000 Monte Carlo builds of 1,000 points", median_ms(build, &job, 9), "ms", 50);
}

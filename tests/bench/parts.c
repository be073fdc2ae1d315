#include "core/design/search.h"
#include "core/io/parts/library_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/predict/response.h"
#include "tests/bench/bench.h"
#include "tests/support/catalogue.h"

static void solve_ladder(void *text)
{
    g_autoptr(QlFile) file = ql_file_new_from_text("ladder.lib", text);
    g_autoptr(QlPart) part = ql_part_read_subcircuit((QlModelChoice){.file = file}, NULL, NULL);
    for (int i = 0; i < 400; i++)
        ql_netlist_solve(part->netlist, 150e3 + 75e3 * i);
}

static void bench_ladders(void)
{
    g_autofree char *small = ladder_subcircuit(140), *large = ladder_subcircuit(1400);
    double small_ms = median_ms(solve_ladder, small, 5), large_ms = median_ms(solve_ladder, large, 3);
    report("a ladder of 280 nodes, read and solved at 400 points", small_ms, "ms");
    report_at_most("ten times the nodes", large_ms / small_ms, "times", 15);
}

static void drag_coupled(void *project)
{
    static QlSolver *solver;
    solver = solver ? solver : ql_solver_new();
    ql_stage_at(((QlProject *)project)->filter, 0)->values[0] *= 1.001;
    ql_analysis_unref(ql_analyse_state(solver, project, QL_WORST_STATE, QL_ANALYSE_QUICKLY, NULL));
}

static void bench_couplings(void)
{
    g_autoptr(QlProject) project = project_of(
        "'frequencies': {'start': '150k', 'stop': '30M', 'points': 13268, 'spacing': 'linear'}, " PI_DEVICE_JSON
        ", " FILTER_JSON ", " LISN_JSON ", 'limit': 'cispr32-b'");
    report("a drag of three stages at 13,268 points", median_ms(drag_coupled, project, 31), "ms");
    ql_stage_at(project->filter, 0)->values[QL_MAX_PARAMS + 1] = 0.05;
    report_at_most("the same, coupled", median_ms(drag_coupled, project, 31), "ms", 16);
}

typedef struct {
    GFile *folder;
    QlLibrary *library;
    QlProject *project;
    QlProposals *found;
} Job;

static void read_catalogue(void *data)
{
    Job *job = data;
    job->library = ql_library_load(job->folder, NULL, NULL);
}

static void search(void *data)
{
    Job *job = data;
    g_autoptr(QlTarget) target = ql_target_new(job->project, NULL);
    job->found = ql_search(target, (QlSearch){.library = job->library, .stages = 4, .ranking = QL_RANK_PRICE});
}

void bench_parts(void)
{
    bench_ladders();
    bench_couplings();
    g_autoptr(GFile) folder = g_file_new_for_path(write_catalogue("catalogue", 1000, 1));
    Job job = {.folder = folder};
    report("reading 1,000 SPICE models", median_ms(read_catalogue, &job, 1), "ms");
    for (int as_built = 0; as_built < 2; as_built++) {
        g_autoptr(QlProject) project = job.project =
            load_project(as_built ? EXAMPLE_DIR "/flyback.quietline" : drawn_flyback());
        report_at_most(as_built ? "searching them for four stages, as built"
                                : "searching them for four stages, as drawn",
                       median_ms(search, &job, 1), "ms", 10e3);
        g_autoptr(QlProposals) found = job.found;
        report_at_least("its margin", ql_candidate_at(found, 0)->margin_db, "dB",
                        project->settings[QL_SETTING_MARGIN_DB]);
        report("its price", ql_candidate_at(found, 0)->price, "");
    }
    ql_library_unref(job.library);
}

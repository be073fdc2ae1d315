#include "tests/bench/bench.h"

static void solve(void *project)
{
    ql_prediction_unref(predict(project));
}

/* A main line with a loaded spur at each junction. */
static double time_house(int branches)
{
    g_autoptr(QlProject) project =
        project_of("'frequencies': {'start': '150k', 'stop': '200M', 'points': 1000}, " PI_DEVICE_JSON
                   ", 'mains': {'type': 'network'}");
    QlTerminal *junction = project->mains;
    for (int i = 0; i < branches; i++) {
        QlTerminal *branch = ql_terminal_new(QL_TERMINAL_NETWORK);
        QlStage cable = ql_stage_initial(&ql_cable_type);
        g_array_append_val(branch->stages, cable);
        g_ptr_array_add(junction->ends, branch);
        if (i % 2)
            junction = branch;
        else
            g_ptr_array_add(branch->ends, ql_terminal_new(QL_TERMINAL_LISN));
    }
    return median_ms(solve, project, 15);
}

void bench_wiring(void)
{
    double few_ms = time_house(20), many_ms = time_house(200);
    report("20 branches, 1,000 points up to 200 MHz", few_ms, "ms");
    report("200 branches", many_ms, "ms");
    report_at_most("cost of a branch among 200, over that among 20", many_ms / few_ms / 10, "times", 1.25);
}

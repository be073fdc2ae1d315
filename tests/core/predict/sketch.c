/* What is shown during a drag against the analysis of every point; and the pool of threads. */
#include "core/parallel.h"
#include "tests/support/support.h"

/* Ragged, with single spikes, a gap, and harmonics that have drifted between L and N. */
static void write_scan(GRand *random)
{
    g_autoptr(GString) text = g_string_new("frequency_hz,l_peak_dbuv,n_peak_dbuv\n");
    for (int hz = 150000; hz <= 30000000; hz += 1000) {
        if (hz > 12000000 && hz < 13000000)
            continue;
        double base = 75 - 12 * log10(hz / 150e3) + (g_rand_int_range(random, 0, 900) == 0 ? 25 : 0);
        g_string_append_printf(
            text, "%d,%s", hz,
            ql_fixed(base + (hz % 67000 == 0 ? 20 : 0) + g_rand_double_range(random, -3, 3), 2).text);
        g_string_append_printf(
            text, ",%s\n",
            ql_fixed(base + (hz % 68000 == 0 ? 20 : 0) + g_rand_double_range(random, -3, 3), 2).text);
    }
    scratch_write("long.csv", text->str);
}

/* Each point of the whole has one in the sketch that is as high, and within a pixel or two of it. */
static void assert_no_peak_is_lost(const QlPrediction *whole, const QlPrediction *sketch)
{
    for (size_t i = 0; i < whole->grid->count; i++) {
        double hz = whole->grid->hz[i], highest = -INFINITY;
        for (size_t k = ql_lower_bound(sketch->grid->hz, sketch->grid->count, hz / 1.004);
             k < sketch->grid->count && sketch->grid->hz[k] < hz * 1.004; k++)
            highest = fmax(highest, ql_worse_line(sketch->levels[0].upper_dbuv, k));
        g_assert_false(ql_worse_line(whole->levels[0].upper_dbuv, i) > highest + 1);
    }
}

static void test_sketch_agrees(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(16);
    for (int round = 0; round < 6; round++) {
        write_scan(random);
        g_autoptr(QlProject) project = built_project_of(
            "'basis': '%s', 'device': {'type': 'measured', 'emissions': {'file': 'long.csv'}}, " FILTER_JSON
            ", " LISN_JSON ", 'limit': 'cispr32-b'",
            ql_basis_keys[round % 2]);
        ql_stage_set(ql_stage_at(project->filter, 2), 0, random_log(random, 10e-9, 1e-6));
        g_autoptr(QlSolver) solver = ql_solver_new();
        g_autoptr(QlAnalysis) whole = ql_analyse(solver, project, 0, NULL);
        solver->sketched = round < 4 ? QL_ALL_FREQUENCIES : (QlSpan){.start_hz = 20e6, .stop_hz = 21e6};
        g_autoptr(QlAnalysis) sketch = ql_analyse(solver, project, 0, NULL);

        const QlGrid *grid = sketch->predictions[QL_METHOD_FULL]->grid;
        g_assert_cmpuint(grid->count, <, whole->predictions[QL_METHOD_FULL]->grid->count / 4);
        if (round >= 4)
            g_assert_cmpuint(ql_lower_bound(grid->hz, grid->count, 21e6) -
                                 ql_lower_bound(grid->hz, grid->count, 20e6),
                             >, 950);
        g_assert_cmpint(sketch->verdict->outcome, ==, whole->verdict->outcome);
        g_assert_cmpfloat_with_epsilon(sketch->verdict->margins[0].margin_db,
                                       whole->verdict->margins[0].margin_db, 0.1);
        g_assert_cmpuint(whole->verdict->uncovered->len, ==, 1);
        g_assert_cmpmem(sketch->verdict->uncovered->data, sketch->verdict->uncovered->len * sizeof(QlSpan),
                        whole->verdict->uncovered->data, sizeof(QlSpan));
        assert_no_peak_is_lost(whole->predictions[QL_METHOD_FULL], sketch->predictions[QL_METHOD_FULL]);
    }
}

static void add_item(size_t item, void *scratch, void *sum)
{
    g_atomic_int_add((int *)sum, (int)item);
}

static void start_more(size_t item, void *scratch, void *sum)
{
    ql_parallel_run((QlParallelWork){.count = 100, .run = add_item, .data = sum});
}

static void test_work_may_start_work(void)
{
    int sum = 0;
    g_assert_true(ql_parallel_run((QlParallelWork){.count = 500, .run = start_more, .data = &sum}));
    g_assert_cmpint(sum, ==, 2475000);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/sketch/agrees", test_sketch_agrees);
    g_test_add_func("/sketch/nested-work", test_work_may_start_work);
    return test_end();
}

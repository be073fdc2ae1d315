#include "tests/bench/bench.h"

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } groups[] = {{"solver", bench_solver}, {"receiver", bench_receiver}, {"wiring", bench_wiring},
                  {"design", bench_design}, {"built", bench_built},       {"parts", bench_parts},
                  {"reader", bench_reader}};

    bench_begin();
    for (size_t i = 0; i < G_N_ELEMENTS(groups); i++) {
        if (argc > 1 && ql_name_index((const char *const *)argv + 1, groups[i].name) < 0)
            continue;
        print_group(groups[i].name);
        groups[i].run();
    }
    return test_end() || missed_goals() > 0;
}

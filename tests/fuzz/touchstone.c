#include "core/io/touchstone/touchstone.h"

#include "core/io/parts/part_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"a.ts", "a.s1p", "a.s2p", "a.s4p"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(QlFile) file = fuzz_file(names[i], data, size);
        GError *error = NULL;
        g_autoptr(QlNetwork) network = ql_touchstone_read(file, &error);
        fuzz_expect_one(network, &error);
        if (!network)
            continue;

        g_autoptr(QlPart) part =
            network->ports == 4
                ? ql_part_read_four_port(file, (QlPortMap){{0, 1}, {2, 3}}, &error)
                : ql_part_read_impedance(file, QL_FIXTURE_UNSTATED, &(QlTableOptions){0}, &error);
        fuzz_expect_one(part, &error);
    }
    return 0;
}

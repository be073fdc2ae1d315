#include "core/io/spice/subcircuit.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(QlFile) file = fuzz_file("filter.lib", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(QlPart) part = ql_part_read_subcircuit((QlModelChoice){.file = file}, NULL, &error);
    fuzz_expect_one(part, &error);
    return 0;
}

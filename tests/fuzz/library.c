#include "core/io/parts/library_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(QlFile) file = fuzz_file("library.csv", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(QlLibrary) library = ql_library_read(file, &error);
    fuzz_expect_one(library, &error);
    return 0;
}

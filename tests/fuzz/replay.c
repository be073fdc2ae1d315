#include "tests/fuzz/fuzz.h"
#include "tests/support/support.h"

#define SEED_DIR QL_SOURCE_DIR "/tests/fuzz/seeds/" QL_FUZZ_NAME

/* Each seed, and each seed cut short at several places. */
static void test_seed(const void *name)
{
    g_autofree char *path = g_build_filename(SEED_DIR, name, NULL);
    g_autoptr(QlFile) file = file_at(path);
    size_t size;
    const uint8_t *data = g_bytes_get_data(file->bytes, &size);
    for (size_t part = 1; part <= 23; part++)
        g_assert_cmpint(LLVMFuzzerTestOneInput(data, size * part / 23), ==, 0);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_autoptr(GDir) folder = g_dir_open(SEED_DIR, 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *title = g_strconcat("/seeds/" QL_FUZZ_NAME "/", name, NULL);
        g_test_add_data_func(title, g_intern_string(name), test_seed);
    }
    return test_end();
}

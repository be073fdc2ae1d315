#include "core/io/waveform/waveform.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(QlFile) file = fuzz_file("capture", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(QlWaveform) waveform =
        ql_waveform_read(file, &(QlTableOptions){0}, &QL_DEFAULT_CAPTURE_OPTIONS, &error);
    fuzz_expect_one(waveform, &error);
    return 0;
}

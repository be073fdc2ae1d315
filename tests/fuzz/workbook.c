#include "core/io/table/workbook.h"
#include "tests/fuzz/fuzz.h"

#include <gsf/gsf.h>

/* Changed bytes would hardly ever unpack, so anything but an archive is packed here, as the one part of a
 * workbook. */
static QlFile *pack(const uint8_t *data, size_t size)
{
    g_autoptr(GObject) memory = G_OBJECT(gsf_output_memory_new()),
                       archive = G_OBJECT(gsf_outfile_zip_new(GSF_OUTPUT(memory), NULL)),
                       entry = G_OBJECT(gsf_outfile_new_child(GSF_OUTFILE(archive), "content.xml", FALSE));
    if (size > 0)
        gsf_output_write(GSF_OUTPUT(entry), size, data);
    gsf_output_close(GSF_OUTPUT(entry));
    gsf_output_close(GSF_OUTPUT(archive));
    return fuzz_file("book.ods", gsf_output_memory_get_bytes(GSF_OUTPUT_MEMORY(memory)),
                     (size_t)gsf_output_size(GSF_OUTPUT(memory)));
}

/* libgsf releases a date that it could not make when an entry's time stamp is impossible, and reads on. */
static gboolean is_fatal(const char *domain, GLogLevelFlags level, const char *message, gpointer unused)
{
    return !g_str_has_prefix(message, "g_date_time_unref");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_test_log_set_fatal_handler(is_fatal, NULL);
    g_autoptr(QlFile) file = size > 0 && *data == 'P' ? fuzz_file("book.xlsx", data, size) : pack(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) sheets = ql_workbook_read(file, &error);
    fuzz_expect_one(sheets, &error);
    return 0;
}

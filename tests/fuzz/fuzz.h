/* Each target feeds its bytes to one parser, and on to what uses the result. */
#pragma once

#include "core/model/file.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* In a folder that does not exist, so that a name in the input finds no file. */
static inline QlFile *fuzz_file(const char *name, const uint8_t *data, size_t size)
{
    g_autofree char *uri = g_strconcat("resource:///fuzz/", name, NULL);
    g_autoptr(GFile) location = g_file_new_for_uri(uri);
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    return ql_file_new(location, bytes);
}

/* Every input gives either a result or a message that can be shown. Clears the error. */
static inline void fuzz_expect_one(const void *result, GError **error)
{
    g_assert_true((result == NULL) != (*error == NULL));
    g_assert_true(result || g_utf8_validate((*error)->message, -1, NULL));
    g_clear_error(error);
}

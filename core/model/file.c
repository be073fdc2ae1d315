#include "core/model/file.h"

const char *const ql_decimal_mark_keys[] = {"detect", "point", "comma", NULL};

static void clear_file(void *data)
{
    QlFile *file = data;
    g_clear_object(&file->location);
    g_free(file->name);
    g_free(file->path);
    g_bytes_unref(file->bytes);
}

QL_DEFINE_SHARED(QlFile, ql_file, clear_file)

/* Even an empty file has an address, so that readers can count from it. */
QlFile *ql_file_new(GFile *location, GBytes *bytes)
{
    g_autofree char *base = g_file_get_basename(location);
    QlFile *file = g_atomic_rc_box_new(QlFile);
    *file = (QlFile){g_object_ref(location), g_filename_display_name(base), g_file_get_parse_name(location),
                     g_bytes_get_size(bytes) ? g_bytes_ref(bytes) : g_bytes_new_static("", 0)};
    return file;
}

QlFile *ql_file_new_from_text(const char *name, const char *text)
{
    QlFile *file = g_atomic_rc_box_new(QlFile);
    *file = (QlFile){NULL, g_strdup(name), g_strdup(name), g_bytes_new_take(g_strdup(text), strlen(text))};
    return file;
}

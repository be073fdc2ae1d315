#include "core/project/archive.h"

#include "core/io/text.h"

#include <stdlib.h>

struct QlArchive {
    GFile *folder;
    QlValue embedded;
    QlDataChoice choice;
    int version;
    QlProgress *progress;
    GHashTable *files; /* name in the project to QlFile */
    GPtrArray *order;  /* those names */
};

QlArchive *ql_archive_new_for_writing(GFile *folder)
{
    QlArchive *archive = g_new0(QlArchive, 1);
    archive->folder = folder ? g_object_ref(folder) : NULL;
    archive->files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, ql_file_unref);
    archive->order = g_ptr_array_new();
    return archive;
}

QlArchive *ql_archive_new_for_reading(GFile *folder, QlValue embedded, QlDataChoice choice,
                                      QlProgress *progress)
{
    QlArchive *archive = ql_archive_new_for_writing(folder);
    archive->embedded = embedded;
    archive->choice = choice;
    archive->progress = progress;
    return archive;
}

void ql_archive_set_version(QlArchive *archive, int version)
{
    archive->version = version;
}

int ql_archive_version(const QlArchive *archive)
{
    return archive->version;
}

QlProgress *ql_archive_progress(const QlArchive *archive)
{
    return archive->progress;
}

void ql_archive_free(QlArchive *archive)
{
    g_clear_object(&archive->folder);
    g_hash_table_unref(archive->files);
    g_ptr_array_unref(archive->order);
    g_free(archive);
}

/* NULL if the stream is damaged, or longer than `most` bytes. */
static GBytes *convert(GConverter *converter, GBytes *input, size_t most)
{
    g_autoptr(GInputStream) source = g_memory_input_stream_new_from_bytes(input);
    g_autoptr(GInputStream) stream = g_converter_input_stream_new(source, converter);
    g_autoptr(GByteArray) output = g_byte_array_new();
    guint8 chunk[65536];
    gssize count;
    while ((count = g_input_stream_read(stream, chunk, sizeof chunk, NULL, NULL)) > 0 &&
           output->len + (size_t)count <= most)
        g_byte_array_append(output, chunk, (guint)count);
    return count == 0 ? g_byte_array_free_to_bytes(g_steal_pointer(&output)) : NULL;
}

static GBytes *unpack(QlValue entry, GError **error)
{
    const char *text = "";
    int size = 0;
    if (!ql_value_object(entry, "bytes gzip_base64 generated", error) ||
        !ql_value_string(ql_value_member(entry, "gzip_base64"), &text, error) ||
        !ql_value_integer(ql_value_member(entry, "bytes"), 0, QL_MAX_FILE_BYTES, &size, error))
        return NULL;

    gsize packed_size;
    guchar *data = g_base64_decode(text, &packed_size);
    g_autoptr(GBytes) packed = g_bytes_new_take(data, packed_size);
    g_autoptr(GZlibDecompressor) gunzip = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP);
    g_autoptr(GBytes) bytes = convert(G_CONVERTER(gunzip), packed, (size_t)size);
    if (!bytes || g_bytes_get_size(bytes) != (size_t)size) {
        (void)ql_value_fail(entry, error, _("the saved copy of %s is damaged"), entry.key);
        return NULL;
    }
    return g_steal_pointer(&bytes);
}

static GFile *resolve(const QlArchive *archive, const char *name)
{
    GFile *location =
        archive->folder ? g_file_resolve_relative_path(archive->folder, name) : g_file_new_for_path(name);
    if (!strchr(name, '\\') || g_file_query_exists(location, NULL))
        return location;

    /* A path typed on Windows. */
    g_autofree char *forward = g_strdelimit(g_strdup(name), "\\", '/');
    g_object_unref(location);
    return resolve(archive, forward);
}

/* Wherever its links lead. */
static bool lies_outside(GFile *folder, GFile *location)
{
    const char *folder_path = folder ? g_file_peek_path(folder) : NULL, *path = g_file_peek_path(location);
    g_autofree char *base = folder_path ? realpath(folder_path, NULL) : NULL,
                    *target = base && path ? realpath(path, NULL) : NULL;
    return target && strcmp(base, "/") != 0 && !(g_str_has_prefix(target, base) && target[strlen(base)] == '/');
}

static QlFile *fetch(const QlArchive *archive, const char *name, QlValue key, GError **error)
{
    QlValue entry = ql_value_member(archive->embedded, name);
    bool generated = false;
    if (!ql_value_boolean(ql_value_member(entry, "generated"), &generated, error))
        return NULL;

    g_autoptr(GFile) location = resolve(archive, name);
    if (!entry.node ||
        (archive->choice == QL_DATA_FROM_DISK && !generated && g_file_query_exists(location, NULL))) {
        QlFile *file = ql_file_load(location, error);
        if (!file)
            ql_value_blame(key, error);
        else
            file->is_outside = lies_outside(archive->folder, location);
        return file;
    }
    g_autoptr(GBytes) bytes = unpack(entry, error);
    QlFile *file = bytes ? ql_file_new(location, bytes) : NULL;
    if (file)
        file->is_lost = archive->choice == QL_DATA_FROM_DISK && !generated;
    if (file && generated) {
        g_clear_object(&file->location);
        g_free(file->path);
        file->path = g_strdup(file->name);
    }
    return file;
}

const QlFile *ql_archive_get(QlArchive *archive, QlValue name, GError **error)
{
    const char *text = "";
    if (!ql_value_require(name, error) || !ql_value_string(name, &text, error))
        return NULL;
    QlFile *file = g_hash_table_lookup(archive->files, text);
    if (!file && (file = fetch(archive, text, name, error)))
        g_hash_table_insert(archive->files, g_strdup(text), file);
    return file;
}

/* Relative to the project, unless the two have only the root in common. */
static char *name_from(GFile *folder, GFile *location)
{
    g_autoptr(GString) up = g_string_new(NULL);
    g_autoptr(GFile) base = folder ? g_object_ref(folder) : NULL;
    while (base && g_file_has_parent(base, NULL)) {
        g_autofree char *below = g_file_get_relative_path(base, location);
        if (below)
            return g_strconcat(up->str, below, NULL);
        GFile *parent = g_file_get_parent(base);
        g_object_unref(base);
        base = parent;
        g_string_append(up, "../");
    }
    return g_file_get_path(location);
}

void ql_archive_put(QlArchive *archive, JsonBuilder *builder, const char *key, const QlFile *file)
{
    g_autofree char *path =
        file->location && g_file_is_native(file->location) ? name_from(archive->folder, file->location) : NULL;
    g_autofree char *name = g_utf8_make_valid(path ? path : file->name, -1);

    /* Two states of one file, such as scans before and after a change, each keep their own copy. */
    const QlFile *other;
    while ((other = g_hash_table_lookup(archive->files, name)) && other != file &&
           !g_bytes_equal(other->bytes, file->bytes)) {
        char *base = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
        char *longer = g_strdup_printf("%.*s./%s", (int)(base - name), name, base);
        g_free(name);
        name = longer;
    }
    ql_json_add_string(builder, key, name);
    if (!other) {
        g_ptr_array_add(archive->order, name);
        g_hash_table_insert(archive->files, g_steal_pointer(&name), ql_file_ref(file));
    }
}

void ql_archive_embed(const QlArchive *archive, JsonBuilder *builder)
{
    if (archive->order->len == 0)
        return;
    ql_json_begin_object(builder, "embedded");
    for (guint i = 0; i < archive->order->len; i++) {
        const QlFile *file = g_hash_table_lookup(archive->files, archive->order->pdata[i]);
        g_autoptr(GZlibCompressor) gzip = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
        g_autoptr(GBytes) packed = convert(G_CONVERTER(gzip), file->bytes, G_MAXSIZE);
        g_autofree char *text = g_base64_encode(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed));

        ql_json_begin_object(builder, archive->order->pdata[i]);
        ql_json_add_flag(builder, "generated", !file->location || !g_file_is_native(file->location));
        ql_json_add_integer(builder, "bytes", (gint64)g_bytes_get_size(file->bytes));
        ql_json_add_string(builder, "gzip_base64", text);
        json_builder_end_object(builder);
    }
    json_builder_end_object(builder);
}

bool ql_file_has_changed(const QlFile *file)
{
    g_autoptr(QlFile) current = file->location ? ql_file_load(file->location, NULL) : NULL;
    return current && !g_bytes_equal(current->bytes, file->bytes);
}

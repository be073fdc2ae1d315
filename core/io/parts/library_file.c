#include "core/io/parts/library_file.h"

#include "core/io/parts/library_parts.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/text.h"
#include "core/io/touchstone/touchstone.h"

enum {
    DEEPEST = 8,
    MOST_TABLE_BYTES = 16 << 20
};

#define MODEL_ENDINGS "lib|mod|sub|subckt|cir|ckt|sp|spi|spice|inc|net|mdl|prm"
#define TABLE_ENDINGS "csv|tsv|txt|xlsx|ods"

static bool ends_in(const char *name, const char *endings)
{
    g_autofree char *pattern = g_strdup_printf("^[^.].*\\.(%s)$", endings);
    return g_regex_match_simple(pattern, name, G_REGEX_CASELESS, 0);
}

static bool add_file(QlLibrary *library, const QlFile *file, QlProgress *progress, GError **error)
{
    if (ql_is_spice_model(file) || ends_in(file->name, MODEL_ENDINGS))
        return ql_library_add_models(library, file, progress, error);
    if (!ql_touchstone_recognise(file))
        return ql_library_add_table(library, file, error);
    QlLibraryPart part = ql_library_part_blank(file->name, file);
    bool is_read = ql_library_part_read(&part, file, NULL, error);
    if (is_read)
        ql_library_add(library, part);
    else
        g_free(part.name);
    return is_read;
}

static QlLibrary *unless_empty(QlLibrary *library, const char *path, GError **error)
{
    if (library->parts->len + library->listings->len > 0)
        return ql_library_ref(library);
    if (library->faults->len > 0)
        (void)ql_fail(error, "%s", (char *)library->faults->pdata[0]);
    else
        (void)ql_fail_at(error, path, 0, _("there are no parts here"));
    return NULL;
}

static QlLibrary *read_file(const QlFile *file, QlProgress *progress, GError **error)
{
    g_autoptr(QlLibrary) library = ql_library_new(file->name);
    return add_file(library, file, progress, error) ? unless_empty(library, file->path, error) : NULL;
}

QlLibrary *ql_library_read(const QlFile *file, GError **error)
{
    g_return_val_if_fail(file, NULL);
    return read_file(file, NULL, error);
}

static void find_files(GFile *folder, int depth, GPtrArray *files, GPtrArray *faults)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GFileEnumerator) entries = g_file_enumerate_children(
        folder, "standard::display-name,standard::name,standard::type,standard::is-symlink", 0, NULL, &error);
    GFileInfo *info = NULL;
    GFile *child = NULL;
    while (entries && files->len <= QL_MAX_LIBRARY_PARTS &&
           g_file_enumerator_iterate(entries, &info, &child, NULL, &error) && info) {
        const char *name = g_file_info_get_display_name(info);
        bool is_folder = g_file_info_get_file_type(info) == G_FILE_TYPE_DIRECTORY;
        if (is_folder && depth < DEEPEST && *name != '.' && !g_file_info_get_is_symlink(info))
            find_files(child, depth + 1, files, faults);
        else if (!is_folder && ends_in(name, "s\\d+p|ts|zip|" MODEL_ENDINGS "|" TABLE_ENDINGS))
            g_ptr_array_add(files, g_object_ref(child));
    }
    if (error)
        ql_note(faults, "%s", error->message);
}

static int compare_locations(const void *a, const void *b)
{
    g_autofree char *first = g_file_get_uri(*(GFile *const *)a), *second = g_file_get_uri(*(GFile *const *)b);
    return strcmp(first, second);
}

/* A folder also holds read-me files, scans and files of parameters, which are no faults. */
static bool is_of_parts(const QlFile *file)
{
    return ql_is_spice_model(file) || ends_in(file->name, "s\\d+p|ts|zip") ||
           (ends_in(file->name, TABLE_ENDINGS) && g_bytes_get_size(file->bytes) < MOST_TABLE_BYTES &&
            ql_is_parts_table(file));
}

static QlLibrary *read_folder(GFile *folder, QlProgress *progress, GError **error)
{
    g_autofree char *path = g_file_get_parse_name(folder), *name = g_filename_display_basename(path);
    g_autoptr(QlLibrary) library = ql_library_new(name);
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_object_unref), alone = g_ptr_array_new();
    find_files(folder, 0, files, library->faults);
    g_ptr_array_sort(files, compare_locations);
    for (guint i = 0; i < files->len && !ql_progress_is_cancelled(progress); i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(QlFile) file = ql_file_load(files->pdata[i], &fault);
        if (!file || (is_of_parts(file) && !add_file(library, file, progress, &fault)))
            ql_note(library->faults, "%s", fault->message);
        ql_progress_set(progress, (i + 1.0) / files->len);
    }
    g_ptr_array_add(alone, library);
    g_autoptr(QlLibrary) listed = ql_library_merge(name, alone);
    return unless_empty(listed, path, error);
}

QlLibrary *ql_library_load(GFile *location, QlProgress *progress, GError **error)
{
    g_return_val_if_fail(G_IS_FILE(location), NULL);
    bool is_folder = g_file_query_file_type(location, 0, NULL) == G_FILE_TYPE_DIRECTORY;
    g_autoptr(GFile) table = is_folder ? g_file_get_child(location, "library.csv") : g_object_ref(location);
    if (is_folder && !g_file_query_exists(table, NULL))
        return read_folder(location, progress, error);
    g_autoptr(QlFile) file = ql_file_load(table, error);
    g_autoptr(QlLibrary) library = file ? read_file(file, progress, error) : NULL;
    return is_folder && library && library->parts->len == 0 ? read_folder(location, progress, error)
                                                            : g_steal_pointer(&library);
}

bool ql_is_catalogue(GFile *location)
{
    g_return_val_if_fail(G_IS_FILE(location), false);
    g_autoptr(GFileInfo) info =
        g_file_query_info(location, "standard::type,standard::size,standard::display-name", 0, NULL, NULL);
    if (!info)
        return false;
    const char *name = g_file_info_get_display_name(info);
    if (g_file_info_get_file_type(info) == G_FILE_TYPE_DIRECTORY || ends_in(name, MODEL_ENDINGS))
        return true;
    g_autoptr(QlFile) file = ends_in(name, TABLE_ENDINGS) && g_file_info_get_size(info) < MOST_TABLE_BYTES
                                 ? ql_file_load(location, NULL)
                                 : NULL;
    return file && is_of_parts(file);
}

#include "core/io/library_file.h"

#include "core/io/part_file.h"
#include "core/io/subcircuit.h"
#include "core/io/text.h"
#include "core/io/touchstone.h"

/* One record from `*at` on, with quotes as in RFC 4180. Counts the lines that it passes. */
static GPtrArray *next_record(const char **at, char delimiter, size_t *line)
{
    GPtrArray *cells = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_autoptr(GString) cell = g_string_new(NULL);
    for (bool quoted = false, ended = false; !ended; *at += **at != '\0') {
        *line += **at == '\n';
        ended = !**at || (!quoted && **at == '\n');
        if (ended || (!quoted && **at == delimiter)) {
            g_ptr_array_add(cells, g_strstrip(g_strdup(cell->str)));
            g_string_truncate(cell, 0);
        } else if (**at == '"' && !(quoted && (*at)[1] == '"')) {
            quoted = !quoted;
        } else {
            g_string_append_c(cell, **at);
            *at += **at == '"';
        }
    }
    return cells;
}

static bool read_data(QlLibrary *library, QlStage *stage, GFile *location, GError **error)
{
    g_autoptr(QlFile) file = ql_file_load(location, error);
    g_autoptr(QlNetwork) network =
        file && ql_touchstone_recognise(file) ? ql_touchstone_read(file, error) : NULL;
    if (!file || (!network && ql_touchstone_recognise(file)))
        return false;
    QlPortMap map;
    if (network && network->ports == 4) {
        if (!ql_port_map_propose(network, &map))
            ql_note(library->notes,
                    _("The data of %s leave its wiring open. Check it, and choose the ports if it is wrong."),
                    file->name);
        *stage = (QlStage){&ql_measured_type, .part = ql_part_from_network(file, network, map)};
    } else if (stage->type == &ql_netlist_type) {
        stage->part = ql_part_read_subcircuit(file, NULL, NULL, error);
    } else {
        *stage = (QlStage){&ql_part_type, .part = ql_part_read_impedance(file, QL_FIXTURE_UNSTATED,
                                                                         &(QlTableOptions){0}, error)};
        /* An inductor goes into the lines, a capacitor across them. */
        const QlImpedance *z = stage->part ? stage->part->impedance : NULL;
        ql_param_parse(&ql_place_param,
                       z && cimag(ql_impedance_at(z, z->hz[z->count / 20])) > 0 ? "in_both" : "across",
                       stage->values, NULL);
    }
    if (stage->part)
        ql_notes_extend(library->notes, stage->part->notes);
    return stage->part != NULL;
}

static const char *cell_of(const GPtrArray *titles, const GPtrArray *cells, const char *title)
{
    int index = ql_name_index((const char *const *)titles->pdata, title);
    return index >= 0 && (guint)index < cells->len ? cells->pdata[index] : "";
}

static const char *const own_titles[] = {"price", "volume_cm3", "rated_current", "leakage", "name",
                                         "type",  "file",       "note",          NULL};

static bool is_known_title(const char *title)
{
    bool known = ql_name_index(own_titles, title) >= 0 || strcmp(title, "l") == 0;
    for (size_t i = 0; ql_stage_types[i]; i++)
        known |= ql_stage_param_index(ql_stage_types[i], title) >= 0;
    return known;
}

static bool set_cell(QlLibraryPart *part, const char *title, const char *text, GError **error)
{
    static const QlParam params[] = {{.unit = ""}, {.unit = ""}, {.unit = "A"}, {.unit = "A"}};
    double *const figures[] = {&part->price, &part->volume_cm3, &part->rated_a, &part->leakage_a};
    int index = ql_name_index(own_titles, title);
    if (index >= 0)
        return index >= (int)G_N_ELEMENTS(figures) ||
               ql_param_parse(&params[index], text, figures[index], error);

    /* "c" stands for c_l and c_n where a type has those. */
    g_autofree char *twin = g_strconcat(title, "_l", NULL);
    QlStage *stage = &part->stage;
    bool both = (index = ql_stage_param_index(stage->type, title)) < 0;
    if (both && (index = ql_stage_param_index(stage->type, twin)) < 0)
        return ql_fail(error, _("the type “%s” has no such value"), stage->type->key);
    if (index >= QL_MAX_PARAMS ||
        !ql_param_parse(&stage->type->params[index], text, &stage->values[index], error))
        return index < QL_MAX_PARAMS ? false
                                     : ql_fail(error, _("the type “%s” has no such value"), stage->type->key);
    stage->values[index + both] = stage->values[index];
    stage->unstated &= ~(1U << index);
    return true;
}

static bool add_row(QlLibrary *library, const QlFile *file, const GPtrArray *titles, const GPtrArray *cells,
                    GError **error)
{
    const char *type = cell_of(titles, cells, "type"), *data = cell_of(titles, cells, "file"),
               *name = cell_of(titles, cells, "name");
    if (library->parts->len == QL_MAX_LIBRARY_PARTS)
        return ql_fail(error, _("a library has at most %d parts"), QL_MAX_LIBRARY_PARTS);
    g_array_append_vals(library->parts,
                        &(QlLibraryPart){g_strdup(*name   ? name
                                                  : *data ? data
                                                          : type),
                                         {ql_stage_type_find(type)},
                                         NAN,
                                         NAN,
                                         INFINITY,
                                         NAN},
                        1);
    QlLibraryPart *part = ql_library_part(library, library->parts->len - 1);
    g_autoptr(GFile) folder = file->location ? g_file_get_parent(file->location) : NULL;
    g_autoptr(GFile) location = folder && *data ? g_file_resolve_relative_path(folder, data) : NULL;
    if (location && !read_data(library, &part->stage, location, error))
        return false;
    if (!part->stage.type || (!ql_stage_type_is_lumped(part->stage.type) && !part->stage.part))
        return ql_fail(error, _("“%.40s” is no type of lumped stage, and no file is named"), type);
    for (int i = 0; i < part->stage.type->param_count; i++)
        ql_stage_unstate(&part->stage, i);

    for (guint i = 0; i < cells->len; i++) {
        const char *text = cells->pdata[i], *title = i < titles->len ? titles->pdata[i] : "";
        if (*text && *title && !is_known_title(title)) {
            ql_note(library->notes, _("%s: the column “%.40s” is not used."), file->name, title);
        } else if (*text && !set_cell(part, title, text, error)) {
            g_prefix_error(error, "“%.40s”: ", title);
            return false;
        }
    }
    part->stage.unlinked = !ql_stage_is_balanced(&part->stage);
    return ql_stage_is_plausible(&part->stage, error) &&
           (!part->stage.type->check || part->stage.type->check(&part->stage, error));
}

static QlLibrary *finish(QlLibrary *library, const char *path, GError **error)
{
    for (guint i = 0; i < library->parts->len; i++) {
        QlLibraryPart *part = ql_library_part(library, i);
        if (isnan(part->price + part->volume_cm3))
            ql_note(library->notes, _("A price or a volume that is not stated counts as 1."));
        part->price = isnan(part->price) ? 1 : part->price;
        part->volume_cm3 = isnan(part->volume_cm3) ? 1 : part->volume_cm3;
    }
    return library->parts->len > 0 || ql_fail_at(error, path, 0, _("there are no parts here"))
               ? ql_library_ref(library)
               : NULL;
}

static char delimiter_of(const char *line)
{
    char first = line[strcspn(line, ",;\t\n")];
    return first == ';' || first == '\t' ? first : ',';
}

QlLibrary *ql_library_read(const QlFile *file, GError **error)
{
    g_autoptr(GString) text = ql_text_decode(file, error);
    g_autoptr(QlLibrary) library = ql_library_new(file->name);
    g_autoptr(GPtrArray) titles = NULL;
    char delimiter = ',';
    size_t line = 1;
    if (!text)
        return NULL;
    for (const char *at = text->str; *at;) {
        size_t first_line = line, length = strcspn(at, "\n");
        if (*at == '#' || g_str_has_prefix(at, "sep=") || strspn(at, " ,;\t\"") >= length) {
            at += length + (at[length] != '\0');
            line++;
        } else if (!titles) {
            delimiter = delimiter_of(at);
            titles = next_record(&at, delimiter, &line);
            for (guint i = 0; i < titles->len; i++)
                for (char *letter = titles->pdata[i]; *letter; letter++)
                    *letter = *letter == ' ' ? '_' : g_ascii_tolower(*letter);
            /* Lines above the titles are a heading. */
            if (!*cell_of(titles, titles, "type") && !*cell_of(titles, titles, "file"))
                g_clear_pointer(&titles, g_ptr_array_unref);
        } else {
            g_autoptr(GPtrArray) cells = next_record(&at, delimiter, &line);
            if (!add_row(library, file, titles, cells, error)) {
                g_prefix_error(error, "%s:%zu: ", file->path, first_line);
                return NULL;
            }
        }
    }
    if (!titles) {
        (void)ql_fail_at(error, file->path, 0, _("no column is titled “type” or “file”"));
        return NULL;
    }
    return finish(library, file->path, error);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const QlLibraryPart *)a)->name, ((const QlLibraryPart *)b)->name);
}

static QlLibrary *read_folder(GFile *folder, GError **error)
{
    g_autofree char *path = g_file_get_parse_name(folder), *name = g_filename_display_basename(path);
    g_autoptr(QlLibrary) library = ql_library_new(name);
    g_autoptr(GFileEnumerator) entries = g_file_enumerate_children(
        folder, G_FILE_ATTRIBUTE_STANDARD_DISPLAY_NAME "," G_FILE_ATTRIBUTE_STANDARD_NAME, 0, NULL, error);
    GFileInfo *info = NULL;
    GFile *child = NULL;
    while (entries && g_file_enumerator_iterate(entries, &info, &child, NULL, NULL) && info) {
        QlLibraryPart part = {NULL, {0}, NAN, NAN, INFINITY, NAN};
        if (!g_regex_match_simple("^[^.].*\\.(s[124]p|ts)$", g_file_info_get_display_name(info),
                                  G_REGEX_CASELESS, 0))
            continue;
        if (library->parts->len == QL_MAX_LIBRARY_PARTS
                ? !ql_fail_at(error, path, 0, _("a library has at most %d parts"), QL_MAX_LIBRARY_PARTS)
                : !read_data(library, &part.stage, child, error))
            return NULL;
        part.name = g_strdup(g_file_info_get_display_name(info));
        g_array_append_val(library->parts, part);
    }
    g_array_sort(library->parts, compare_names);
    return entries ? finish(library, path, error) : NULL;
}

QlLibrary *ql_library_load(GFile *location, GError **error)
{
    bool is_folder = g_file_query_file_type(location, 0, NULL) == G_FILE_TYPE_DIRECTORY;
    g_autoptr(GFile) table = is_folder ? g_file_get_child(location, "library.csv") : g_object_ref(location);
    if (is_folder && !g_file_query_exists(table, NULL))
        return read_folder(location, error);
    g_autoptr(QlFile) file = ql_file_load(table, error);
    return file ? ql_library_read(file, error) : NULL;
}

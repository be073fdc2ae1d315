#include "core/project/project_file.h"

#include "core/io/table/limit_file.h"
#include "core/io/text.h"
#include "core/io/writing.h"
#include "core/model/review.h"
#include "core/project/project_parts.h"

#include <stdlib.h>

#define FORMAT_NAME "quietline-project"
#define LOWEST_HZ 1e-3
#define HIGHEST_HZ 1e12

static const char *const spacing_keys[] = {"log", "linear", NULL};

static bool frequency_from_json(QlValue value, double *hz, GError **error)
{
    if (!ql_value_require(value, error) || !ql_value_number(value, "Hz", hz, error))
        return false;
    return (*hz >= LOWEST_HZ && *hz <= HIGHEST_HZ) ||
           ql_value_fail(value, error, _("%s is not a possible frequency"), ql_hz(*hz).text);
}

static bool list_from_json(QlValue list, QlProject *project, GError **error)
{
    if (!ql_value_array(list, QL_MAX_POINTS, error))
        return false;
    guint count = ql_value_length(list);
    if (count == 0)
        return ql_value_fail(list, error, _("the list of frequencies is empty"));

    g_autofree double *hz = g_new0(double, count);
    for (guint i = 0; i < count; i++)
        if (!frequency_from_json(ql_value_element(list, i), &hz[i], error))
            return false;
    project->sweep_kind = QL_SWEEP_LIST;
    project->sweep = ql_grid_new(hz, count);
    return true;
}

static bool sweep_from_json(QlValue object, QlProject *project, GError **error)
{
    if (!ql_value_is_set(object))
        return true;
    if (ql_value_member(object, "list").node)
        return ql_value_object(object, "list", error) &&
               list_from_json(ql_value_member(object, "list"), project, error);

    QlSpan span = {0};
    int points = 401, spacing = 0;
    if (!ql_value_object(object, "start stop points spacing list", error) ||
        !frequency_from_json(ql_value_member(object, "start"), &span.start_hz, error) ||
        !frequency_from_json(ql_value_member(object, "stop"), &span.stop_hz, error) ||
        !ql_value_integer(ql_value_member(object, "points"), 1, QL_MAX_POINTS, &points, error) ||
        !ql_value_choice(ql_value_member(object, "spacing"), spacing_keys, &spacing, error))
        return false;
    if (span.stop_hz < span.start_hz)
        return ql_value_fail(object, error, _("“stop” (%s) lies below “start” (%s)"), ql_hz(span.stop_hz).text,
                             ql_hz(span.start_hz).text);
    project->sweep_kind = spacing == 0 ? QL_SWEEP_LOG : QL_SWEEP_LINEAR;
    project->sweep = ql_grid_new_sweep(span, (size_t)points, spacing == 0);
    return true;
}

static void sweep_to_json(JsonBuilder *builder, const QlProject *project)
{
    const QlGrid *sweep = project->sweep;
    if (!sweep)
        return;
    ql_json_begin_object(builder, "frequencies");
    if (project->sweep_kind == QL_SWEEP_LIST) {
        ql_json_begin_array(builder, "list");
        for (size_t i = 0; i < sweep->count; i++)
            ql_json_add_number(builder, NULL, sweep->hz[i]);
        json_builder_end_array(builder);
    } else {
        ql_json_add_number(builder, "start", ql_grid_span(sweep).start_hz);
        ql_json_add_number(builder, "stop", ql_grid_span(sweep).stop_hz);
        ql_json_add_integer(builder, "points", (gint64)sweep->count);
        ql_json_add_string(builder, "spacing", spacing_keys[project->sweep_kind == QL_SWEEP_LINEAR]);
    }
    json_builder_end_object(builder);
}

static bool limit_from_json(QlArchive *archive, QlValue value, QlProject *project, GError **error)
{
    if (!ql_value_is(value, JSON_NODE_OBJECT)) {
        const char *key = NULL;
        if (!ql_value_string(value, &key, error))
            return false;
        return !key || (project->limit = ql_limit_find(key, error)) || ql_value_blame(value, error);
    }
    QlTableOptions options = {0};
    int detector = QL_DETECTOR_UNSTATED;
    if (!ql_value_object(value, "file detector " QL_TABLE_KEYS, error) ||
        !ql_table_options_from_json(archive, value, &options, error) ||
        !ql_value_choice(ql_value_member(value, "detector"), ql_detector_keys, &detector, error))
        return false;
    const QlFile *file = ql_archive_get(archive, ql_value_member(value, "file"), error);
    return file && (project->limit = ql_limit_read(file, &options, (QlDetector)detector, error));
}

static void limit_to_json(QlArchive *archive, JsonBuilder *builder, const QlLimit *limit)
{
    if (limit && limit->key) {
        ql_json_add_string(builder, "limit", limit->key);
    } else if (limit) {
        ql_json_begin_object(builder, "limit");
        ql_archive_put(archive, builder, "file", limit->file);
        ql_table_options_to_json(builder, &limit->table);
        if (limit->detector != QL_DETECTOR_UNSTATED)
            ql_json_add_string(builder, "detector", ql_detector_keys[limit->detector]);
        json_builder_end_object(builder);
    }
}

/* Comes before any other check: a newer file may have keys that this release does not know. */
static bool check_version(QlValue root, int *number, GError **error)
{
    QlValue version = ql_value_member(root, "version");
    const char *format = NULL;
    if (!ql_value_string(ql_value_member(root, "format"), &format, NULL) || g_strcmp0(format, FORMAT_NAME) != 0)
        return ql_value_fail(ql_value_member(root, "format"), error,
                             _("this is not a project: “format” is not “%s”"), FORMAT_NAME);
    if (!ql_value_require(version, error) || !ql_value_integer(version, 1, G_MAXINT, number, error))
        return false;
    return *number <= QL_PROJECT_VERSION ||
           ql_value_fail(version, error,
                         _("this project is from a newer Quietline (format version %d; this one reads up to "
                           "%d). Update Quietline to open it"),
                         *number, QL_PROJECT_VERSION);
}

static bool replace_terminal(QlTerminal **slot, QlTerminal *terminal)
{
    if (terminal) {
        ql_terminal_free(*slot);
        *slot = terminal;
    }
    return terminal != NULL;
}

static bool settings_from_json(QlValue object, QlProject *project, GError **error)
{
    g_autoptr(GString) keys = g_string_new(NULL);
    for (int i = 0; i < QL_SETTING_COUNT; i++)
        g_string_append_printf(keys, i ? " %s" : "%s", ql_setting_params[i].key);
    if (object.node && !ql_value_object(object, keys->str, error))
        return false;
    for (int i = 0; object.node && i < QL_SETTING_COUNT; i++)
        if (!ql_value_param(ql_value_member(object, ql_setting_params[i].key), &ql_setting_params[i],
                            &project->settings[i], error))
            return false;
    return true;
}

static void settings_to_json(JsonBuilder *builder, const QlProject *project)
{
    ql_json_begin_object(builder, "settings");
    for (int i = 0; i < QL_SETTING_COUNT; i++)
        ql_json_add_param(builder, &ql_setting_params[i], project->settings[i]);
    json_builder_end_object(builder);
}

static bool states_from_json(QlArchive *archive, QlValue list, QlProject *project, GError **error)
{
    if (!ql_value_array(list, QL_MAX_SCANS, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue entry = ql_value_element(list, i);
        g_autoptr(QlTerminal) state = ql_terminal_from_json(archive, entry, true, error);
        if (!state)
            return false;
        if (!state->name || !*state->name || ql_project_find_state(project, state->name))
            return ql_value_fail(entry, error, _("each state needs a “name” of its own"));
        if (state->survey)
            return ql_value_fail(entry, error,
                                 _("a state's scans belong to the device, each with its “state”"));
        g_ptr_array_add(project->states, g_steal_pointer(&state));
    }
    return true;
}

static bool gaps_from_json(QlValue list, QlProject *project, GError **error)
{
    if (!ql_value_array(list, QL_MAX_SCANS, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue entry = ql_value_element(list, i);
        QlSpan span = {0};
        if (!ql_value_object(entry, "start stop", error) ||
            !frequency_from_json(ql_value_member(entry, "start"), &span.start_hz, error) ||
            !frequency_from_json(ql_value_member(entry, "stop"), &span.stop_hz, error))
            return false;
        g_array_append_val(project->accepted_gaps, span);
    }
    return true;
}

static void states_and_gaps_to_json(QlArchive *archive, JsonBuilder *builder, const QlProject *project)
{
    if (project->states->len > 0) {
        ql_json_begin_array(builder, "states");
        for (guint i = 0; i < project->states->len; i++)
            ql_terminal_to_json(archive, builder, NULL, project->states->pdata[i]);
        json_builder_end_array(builder);
    }
    if (project->accepted_gaps->len == 0)
        return;
    ql_json_begin_array(builder, "accepted_gaps");
    for (guint i = 0; i < project->accepted_gaps->len; i++) {
        json_builder_begin_object(builder);
        ql_json_add_number(builder, "start", g_array_index(project->accepted_gaps, QlSpan, i).start_hz);
        ql_json_add_number(builder, "stop", g_array_index(project->accepted_gaps, QlSpan, i).stop_hz);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

/* Version 1 kept the scans with a filter apart, and did not say which filter that was. */
static bool measured_from_json(QlArchive *archive, QlValue value, QlProject *project, GError **error)
{
    g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
    ql_project_assign_ids(project);
    return ql_scans_from_json(archive, value, QL_SCAN_TO_COMPARE, scans, error) &&
           (ql_project_add_presumed(project, scans, NULL, error) || ql_value_blame(value, error));
}

static bool project_from_json(QlArchive *archive, QlValue root, QlProject *project, GError **error)
{
    const char *title = NULL, *author = NULL;
    int version = 0, supply = QL_SUPPLY_EARTHED;
    if (!check_version(root, &version, error))
        return false;
    ql_archive_set_version(archive, version);
    int basis = version == 1 ? QL_BASIS_AS_DRAWN : QL_BASIS_AS_BUILT, build = QL_BUILD_OPEN;
    if (!ql_value_choice(ql_value_member(root, "basis"), ql_basis_keys, &basis, error) ||
        !ql_value_choice(ql_value_member(root, "build"), ql_build_keys, &build, error) ||
        !ql_value_choice(ql_value_member(root, "supply"), ql_supply_keys, &supply, error) ||
        !ql_value_string(ql_value_member(root, "author"), &author, error) ||
        !ql_value_object(
            root,
            "format version basis build supply title author frequencies device filter mains limit measured "
            "states accepted_gaps settings embedded",
            error) ||
        !ql_value_string(ql_value_member(root, "title"), &title, error))
        return false;
    project->title = g_strdup(title);
    project->author = g_strdup(author);
    ql_project_set_supply(project, (QlSupply)supply);
    project->basis = (QlBasis)basis;
    project->build = (QlBuild)build;
    return settings_from_json(ql_value_member(root, "settings"), project, error) &&
           sweep_from_json(ql_value_member(root, "frequencies"), project, error) &&
           replace_terminal(&project->device,
                            ql_terminal_from_json(archive, ql_value_member(root, "device"), true, error)) &&
           ql_stages_from_json(archive, ql_value_member(root, "filter"), project->filter, error) &&
           replace_terminal(&project->mains,
                            ql_terminal_from_json(archive, ql_value_member(root, "mains"), false, error)) &&
           limit_from_json(archive, ql_value_member(root, "limit"), project, error) &&
           states_from_json(archive, ql_value_member(root, "states"), project, error) &&
           gaps_from_json(ql_value_member(root, "accepted_gaps"), project, error) &&
           measured_from_json(archive, ql_value_member(root, "measured"), project, error);
}

QlProject *ql_project_parse(const QlFile *file, QlDataChoice choice, QlProgress *progress, GError **error)
{
    g_autoptr(QlJson) json = ql_json_parse(file, error);
    return json ? ql_project_from_value(ql_json_root(json), file, choice, progress, error) : NULL;
}

QlProject *ql_project_from_value(QlValue root, const QlFile *file, QlDataChoice choice, QlProgress *progress,
                                 GError **error)
{
    g_autoptr(GFile) folder = file->location ? g_file_get_parent(file->location) : NULL;
    g_autoptr(QlArchive) archive =
        ql_archive_new_for_reading(folder, ql_value_member(root, "embedded"), choice, progress);
    g_autoptr(QlProject) project = ql_project_new();
    if (!project_from_json(archive, root, project, error))
        return NULL;
    if (!ql_project_validate(project, error)) {
        g_prefix_error(error, "%s: ", file->path);
        return NULL;
    }
    ql_project_assign_ids(project);
    return g_steal_pointer(&project);
}

QlProject *ql_project_load(GFile *location, QlDataChoice choice, GError **error)
{
    g_autoptr(QlFile) file = ql_file_load(location, error);
    return file ? ql_project_parse(file, choice, NULL, error) : NULL;
}

char *ql_project_serialise(const QlProject *project, GFile *folder)
{
    g_autoptr(QlArchive) archive = ql_archive_new_for_writing(folder);
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_object(builder);
    ql_json_add_string(builder, "format", FORMAT_NAME);
    ql_json_add_integer(builder, "version", QL_PROJECT_VERSION);
    ql_json_add_string(builder, "basis", ql_basis_keys[project->basis]);
    ql_json_add_string(builder, "build", ql_build_keys[project->build]);
    ql_json_add_string(builder, "supply", ql_supply_keys[project->supply]);
    if (project->author)
        ql_json_add_string(builder, "author", project->author);
    if (project->title)
        ql_json_add_string(builder, "title", project->title);
    sweep_to_json(builder, project);
    ql_terminal_to_json(archive, builder, "device", project->device);
    ql_stages_to_json(archive, builder, "filter", project->filter);
    ql_terminal_to_json(archive, builder, "mains", project->mains);
    limit_to_json(archive, builder, project->limit);
    states_and_gaps_to_json(archive, builder, project);
    settings_to_json(builder, project);
    ql_archive_embed(archive, builder);
    json_builder_end_object(builder);
    return ql_json_finish(builder);
}

bool ql_project_save(const QlProject *project, GFile *location, GError **error)
{
    g_autoptr(GFile) folder = g_file_get_parent(location);
    g_autofree char *text = ql_project_serialise(project, folder);
    g_autofree char *path = g_file_get_parse_name(location);
    size_t length = strlen(text);
    if (length > QL_MAX_FILE_BYTES)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0,
                          _("with its data, the project is larger than the limit of 1 GiB"));
    g_autoptr(GPtrArray) inputs = ql_project_files(project);
    return ql_check_output(location, true, inputs, error) && ql_file_replace(location, text, length, error);
}

QlProject *ql_project_reload(const QlProject *project, GError **error)
{
    g_autofree char *text = ql_project_serialise(project, NULL);
    g_autoptr(QlFile) file = ql_file_new_from_text(_("the project"), text);
    return ql_project_parse(file, QL_DATA_FROM_DISK, NULL, error);
}

GPtrArray *ql_project_source_notes(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    GPtrArray *notes = ql_notes_new();
    g_autoptr(GPtrArray) changed = ql_project_changed_files(project);
    for (guint i = 0; i < changed->len; i++)
        ql_note(notes,
                _("%s has changed since the project was saved. The saved copy is used until it is reloaded."),
                (char *)changed->pdata[i]);
    return notes;
}

GPtrArray *ql_project_changed_files(const QlProject *project)
{
    GPtrArray *names = ql_notes_new();
    g_autoptr(GPtrArray) files = ql_project_files(project);
    for (guint i = 0; i < files->len; i++)
        if (ql_file_has_changed(files->pdata[i]))
            ql_note(names, "%s", ((const QlFile *)files->pdata[i])->path);
    return names;
}

GPtrArray *ql_project_outside_files(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    GPtrArray *paths = ql_notes_new();
    g_autoptr(GPtrArray) files = ql_project_files(project);
    for (guint i = 0; i < files->len; i++) {
        const QlFile *file = files->pdata[i];
        g_autofree char *target = file->is_outside ? realpath(g_file_peek_path(file->location), NULL) : NULL,
                        *shown = target ? g_filename_display_name(target) : NULL;
        if (file->is_outside)
            ql_note(paths, "%s", shown ? shown : file->path);
    }
    return paths;
}

#include "app/cli/command.h"
#include "core/extract/method.h"
#include "core/io/text.h"

typedef struct {
    GStrv files[QL_MAX_SLOTS];
    char *texts[QL_MAX_TEXTS], *values[QL_MAX_PARAMS], *project, *output, *folder;
} Options;

static void clear_options(Options *options)
{
    for (int i = 0; i < QL_MAX_PARAMS; i++) {
        g_strfreev(i < QL_MAX_SLOTS ? options->files[i] : NULL);
        g_free(i < QL_MAX_TEXTS ? options->texts[i] : NULL);
        g_free(options->values[i]);
    }
    g_free(options->project);
    g_free(options->output);
    g_free(options->folder);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, clear_options)

static bool parse(QlCall *call, const QlExtractor *method, Options *options)
{
    GOptionEntry entries[4 + QL_MAX_SLOTS + QL_MAX_TEXTS + QL_MAX_PARAMS] =
        {
            {"project", 0, 0, G_OPTION_ARG_FILENAME, &options->project,
             N_("The project to put the result in; by default a new one"), "PROJECT"},
            {"output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output, N_("The project file to write"),
             "FILE"},
            {"export", 0, 0, G_OPTION_ARG_FILENAME, &options->folder, N_("A folder for the result's own files"),
             "FOLDER"},
        },
                                                           *next = entries + 3;
    g_autoptr(GPtrArray) hints = ql_notes_new();
    for (int i = 0; i < QL_MAX_SLOTS && method->slots[i].key; i++)
        *next++ =
            (GOptionEntry){method->slots[i].key,   0,     0, G_OPTION_ARG_FILENAME_ARRAY, &options->files[i],
                           method->slots[i].label, "FILE"};
    for (int i = 0; i < QL_MAX_TEXTS && method->texts[i].key; i++)
        *next++ = (GOptionEntry){method->texts[i].key,   0,     0, G_OPTION_ARG_STRING, &options->texts[i],
                                 method->texts[i].label, "TEXT"};
    for (int i = 0; i < QL_MAX_PARAMS && method->params[i]; i++)
        *next++ = ql_param_option(method->params[i], &options->values[i], hints);
    return ql_call_parse(call, entries);
}

static bool fill(QlCall *call, const Options *options, QlInputs *inputs)
{
    for (int i = 0; i < QL_MAX_SLOTS; i++) {
        for (GStrv path = options->files[i]; path && *path; path++) {
            QlFile *file = ql_call_load_file(call, *path);
            if (!file)
                return false;
            g_ptr_array_add(inputs->files[i], file);
        }
    }
    for (int i = 0; i < QL_MAX_TEXTS; i++)
        inputs->texts[i] = g_strdup(options->texts[i]);
    for (int i = 0; i < QL_MAX_PARAMS && inputs->method->params[i]; i++)
        if (!ql_call_param(call, inputs->method->params[i], options->values[i], &inputs->values[i]))
            return false;
    return true;
}

static QlProject *starting_project(QlCall *call, const char *path)
{
    if (path)
        return ql_call_open_project(call, path);
    QlProject *project = ql_project_new();
    project->limit = ql_limit_find("cispr32-b", NULL);
    ql_terminal_apply_preset(project->device, ql_presets);
    return project;
}

static QlExit list_methods(QlCall *call)
{
    const char *word = call->arguments[1] ? call->arguments[1] : "";
    g_autoptr(GString) list = g_string_new(NULL);
    for (int i = 0; ql_extractors[i]; i++)
        g_string_append_printf(list, "\n  %-16s %s", ql_extractors[i]->key, _(ql_extractors[i]->title));
    (void)ql_fail(&call->error, _("the methods follow; 'extract METHOD --help' lists what each needs:%s"),
                  list->str);
    if (strcmp(word, "--help") != 0 && strcmp(word, "-h") != 0)
        return QL_EXIT_BAD_INPUT;
    ql_print("quietline-cli extract METHOD: %s\n", call->error->message);
    g_clear_error(&call->error);
    return QL_EXIT_DONE;
}

static QlExit run(QlCall *call)
{
    const QlExtractor *method = call->arguments[1] ? ql_extractor_find(call->arguments[1]) : NULL;
    if (!method)
        return list_methods(call);
    g_auto(Options) options = {0};
    g_autoptr(QlInputs) inputs = ql_inputs_new(method);
    g_autoptr(QlProject) project = parse(call, method, &options) && fill(call, &options, inputs)
                                       ? starting_project(call, options.project)
                                       : NULL;
    if (!project)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlExtracted) result = ql_extract(inputs, project, solver, NULL);
    if ((call->error = g_steal_pointer(&result->error)))
        return QL_EXIT_BAD_INPUT;
    g_autofree char *table = ql_extracted_table(result, call->csv);
    g_autoptr(GFile) folder = options.folder ? g_file_new_for_path(options.folder) : NULL;
    if (!options.output && !folder)
        ql_note(result->notes, _("Nothing is written without --output or --export."));
    ql_print_notes(_("note"), result->notes);
    ql_print("%s", table ? table : "");
    return (!options.output || ql_call_save(call, result->project, options.output)) &&
                   (!folder || ql_extracted_export(result, folder, &call->error))
               ? QL_EXIT_DONE
               : QL_EXIT_BAD_INPUT;
}

const QlCommand ql_extract_command = {"extract", "METHOD", N_("A device, mains or stage from measurements"),
                                      run};

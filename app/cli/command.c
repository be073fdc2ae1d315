#include "app/cli/command.h"

#include "core/io/text.h"
#include "core/io/writing.h"
#include "core/model/review.h"
#include "core/predict/analysis.h"
#include "core/predict/resolve.h"

#include <stdio.h>

bool ql_call_parse_operands(QlCall *call, const GOptionEntry *options, guint least, guint most)
{
    const QlCommand *command = call->command;
    const GOptionEntry common[] = {
        {"csv", 0, 0, G_OPTION_ARG_NONE, &call->csv, N_("Print CSV instead of a table")},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &call->operands, NULL, command->operands},
        G_OPTION_ENTRY_NULL,
    };
    const GOptionEntry for_projects[] = {
        {"reload", 0, 0, G_OPTION_ARG_NONE, &call->reload,
         N_("Read the data files again instead of their copies in the project")},
        {"basis", 0, 0, G_OPTION_ARG_STRING, &call->basis,
         N_("The stated circuit, or the products that may get built; by default the project's own"),
         "as-drawn|as-built"},
        G_OPTION_ENTRY_NULL,
    };
    const GOptionEntry for_states[] = {
        {"state", 0, 0, G_OPTION_ARG_STRING, &call->state, N_("The operating state; by default the worst"),
         "NAME"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, _(command->summary));
    if (options)
        g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    if (strstr(command->operands, "PROJECT"))
        g_option_context_add_main_entries(context, for_projects, GETTEXT_PACKAGE);
    if (command->shows_one_state)
        g_option_context_add_main_entries(context, for_states, GETTEXT_PACKAGE);
    g_option_context_add_main_entries(context, common, GETTEXT_PACKAGE);
    if (!g_option_context_parse_strv(context, &call->arguments, &call->error))
        return false;

    guint count = call->operands ? g_strv_length(call->operands) : 0;
    return (count >= least && count <= most) ||
           ql_fail(&call->error, _("usage: quietline-cli %s %s; --help lists the options"), command->name,
                   command->operands);
}

bool ql_call_parse(QlCall *call, const GOptionEntry *options)
{
    return ql_call_parse_operands(call, options, 1, 1);
}

bool ql_call_number(QlCall *call, const char *option, const char *text, const char *unit, double *value)
{
    if (!text || ql_si_parse(text, unit, value, &call->error))
        return true;
    g_prefix_error(&call->error, "--%s: ", option);
    return false;
}

bool ql_call_positive(QlCall *call, const char *option, const char *text, const char *unit, double *value)
{
    return ql_call_number(call, option, text, unit, value) &&
           (!text || *value > 0 || ql_fail(&call->error, _("--%s: %s is not above zero"), option, text));
}

bool ql_call_choice(QlCall *call, const char *option, const char *text, const char *const *choices, int *choice)
{
    if (text && ql_name_index(choices, text) < 0) {
        g_autofree char *list = g_strjoinv(", ", (GStrv)choices + (**choices == '\0'));
        return ql_fail(&call->error, _("--%s: “%s” is not one of %s"), option, text, list);
    }
    *choice = text ? ql_name_index(choices, text) : *choice;
    return true;
}

bool ql_call_require(QlCall *call, const char *option, const void *value)
{
    return value || ql_fail(&call->error, _("the option --%s is needed"), option);
}

GArray *ql_call_frequencies(QlCall *call, const char *option, const char *text)
{
    g_autoptr(GArray) frequencies = g_array_new(FALSE, FALSE, sizeof(double));
    g_auto(GStrv) words = g_strsplit(*text ? text : " ", ",", -1);
    for (GStrv word = words; *word; word++) {
        double hz = 0;
        if (!ql_call_positive(call, option, *word, "Hz", &hz))
            return NULL;
        g_array_append_val(frequencies, hz);
    }
    return g_steal_pointer(&frequencies);
}

GOptionEntry ql_param_option(const QlParam *param, char **text, GPtrArray *hints)
{
    g_autofree const char **keys = param->choices ? ql_param_choices(param, false) : NULL;
    char *hint = keys ? g_strjoinv("|", (GStrv)keys) : g_strdup("VALUE");
    g_ptr_array_add(hints, hint);
    return (GOptionEntry){param->key, 0, 0, G_OPTION_ARG_STRING, text, param->label, hint};
}

bool ql_call_param(QlCall *call, const QlParam *param, const char *text, double *value)
{
    if (!text || ql_param_parse(param, text, value, &call->error))
        return true;
    g_prefix_error(&call->error, "--%s: ", param->key);
    return false;
}

bool ql_call_save(QlCall *call, const QlProject *project, const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    return ql_check_output(location, true, call->inputs, &call->error) &&
           ql_project_save(project, location, &call->error);
}

QlFile *ql_call_load_file(QlCall *call, const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    QlFile *file = ql_file_load(location, &call->error);
    if (file)
        g_ptr_array_add(call->inputs, ql_file_ref(file));
    return file;
}

QlProject *ql_call_open_project(QlCall *call, const char *path)
{
    g_return_val_if_fail(call && path, NULL);
    g_autoptr(GFile) location = g_file_new_for_path(path);
    QlProject *project =
        ql_project_load(location, call->reload ? QL_DATA_FROM_DISK : QL_DATA_AS_SAVED, &call->error);
    if (!project)
        return NULL;
    g_autoptr(GPtrArray) files = ql_project_files(project), outside = ql_project_outside_files(project);
    for (guint i = 0; i < files->len; i++)
        g_ptr_array_add(call->inputs, ql_file_ref(files->pdata[i]));
    ql_print_notes(_("read from outside the project's folder"), outside);
    return project;
}

QlProject *ql_call_load_project(QlCall *call)
{
    g_autoptr(QlProject) project = ql_call_open_project(call, call->operands[0]);
    int basis = project ? (int)project->basis : 0;
    if (!project || !ql_call_choice(call, "basis", call->basis, ql_basis_keys, &basis))
        return NULL;
    project->basis = (QlBasis)basis;

    g_autoptr(GPtrArray) warnings = ql_project_warnings(project), changed = ql_project_source_notes(project);
    ql_notes_extend(warnings, changed);
    if (changed->len > 0)
        ql_note(warnings, _("--reload takes the new data."));
    ql_print_warnings(warnings);
    return g_steal_pointer(&project);
}

bool ql_call_state(QlCall *call, const QlProject *project, int *state)
{
    g_autoptr(GPtrArray) names = ql_project_state_names(project);
    for (guint i = 0; i < names->len; i++)
        names->pdata[i] = names->pdata[i] ? names->pdata[i] : (void *)"";
    g_ptr_array_add(names, NULL);
    *state = QL_WORST_STATE;
    return ql_call_choice(call, "state", call->state, (const char *const *)names->pdata, state);
}

QlProject *ql_call_load_case(QlCall *call)
{
    g_autoptr(QlProject) project = ql_call_load_project(call);
    int state;
    if (!project || !ql_call_state(call, project, &state))
        return NULL;
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) cases = ql_project_cases(solver, project);
    if (cases->len == 1)
        return ql_project_ref(ql_case_at(cases, 0)->project);

    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, true, NULL);
    const QlStateResult *shown = ql_judgement_state(judgement, state < 0 ? judgement->worst : (guint)state);
    g_autoptr(GPtrArray) notes = ql_notes_new();
    if (state < 0 && judgement->states->len > 1)
        ql_note(notes, _("This is the worst state, “%s”; --state chooses another."),
                ql_state_label(shown->name));
    ql_print_notes(_("note"), notes);
    return ql_project_ref(shown->project);
}

QlProject *ql_call_load_circuit(QlCall *call)
{
    g_autoptr(QlProject) project = ql_call_load_case(call);
    g_autoptr(QlSolver) solver = ql_solver_new();
    return project ? ql_case_typical(solver, project) : NULL;
}

bool ql_call_write(QlCall *call, const char *path, const char *contents, size_t length)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    return ql_check_output(location, false, call->inputs, &call->error) &&
           ql_file_replace(location, contents, length, &call->error);
}

void ql_print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    (void)fputs(text, stdout); /* main() checks the stream at the end */
}

void ql_print_table(const QlOutputTable *table)
{
    g_autofree char *text = ql_output_table_render(table);
    (void)fputs(text, stdout);
}

void ql_print_notes(const char *label, const GPtrArray *notes)
{
    for (guint i = 0; i < notes->len; i++)
        (void)fprintf(stderr, "%s: %s\n", label, (const char *)notes->pdata[i]);
}

void ql_print_warnings(const GPtrArray *notes)
{
    ql_print_notes(_("warning"), notes);
}

void ql_print_open_points(const QlProject *project)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, true, NULL);
    ql_print_notes(_("assumed"), judgement->assumptions);
    ql_print_notes(_("open"), judgement->verdict->reasons);
}

void ql_print_assumptions(const QlProject *project)
{
    g_autoptr(GPtrArray) assumptions = ql_project_assumptions(project);
    ql_print_notes(_("assumed"), assumptions);
}

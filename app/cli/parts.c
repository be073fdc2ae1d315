/* The commands that look into catalogues. */
#include "app/cli/command.h"
#include "core/design/substitutes.h"
#include "core/io/parts/library_file.h"
#include "core/model/exchange.h"

QlLibrary *ql_call_load_libraries(QlCall *call, char *const *paths, bool strictly)
{
    g_return_val_if_fail(call && paths && *paths, NULL);
    g_autoptr(GPtrArray) libraries = g_ptr_array_new_with_free_func(ql_library_unref);
    for (; *paths; paths++) {
        g_autoptr(GFile) location = g_file_new_for_path(*paths);
        QlLibrary *library = ql_library_load(location, NULL, &call->error);
        g_ptr_array_add(libraries, library);
        if (!library || (strictly && library->has_bad_row &&
                         !ql_fail(&call->error, "%s", (char *)library->faults->pdata[0])))
            return NULL;
    }
    g_autoptr(QlLibrary) all = ql_library_merge(_("Catalogues"), libraries);
    ql_print_notes(_("not read"), all->faults);
    return all->parts->len > 0 || ql_fail(&call->error, _("there are no parts here")) ? g_steal_pointer(&all)
                                                                                      : NULL;
}

static void tabulate_part(QlOutputTable *table, const QlLibraryPart *part)
{
    static const char *const kinds[] = {"other",    "capacitor", "inductor", "ferrite",
                                        "cm_choke", "dm_choke",  "filter"};
    QlTraits traits = ql_stage_traits(&part->stage);
    bool is_capacitor = traits.kind == QL_KIND_CAPACITOR;
    const double figures[] = {
        is_capacitor ? traits.value : 0, is_capacitor ? 0 : traits.value, traits.leakage_h, traits.ohm,
        part->stage.article.rated_a,     part->stage.article.rated_v,     part->price,      part->volume_cm3};
    ql_output_table_text(table, part->name);
    ql_output_table_text(table, kinds[traits.kind]);
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        (i < 3 ? ql_output_table_si : ql_output_table_value)(table, figures[i] > 0 ? figures[i] : NAN);
    ql_output_table_text(table, is_capacitor ? (const char *[]){"", "X", "Y"}[part->capacitor_class] : "");
    ql_output_table_text(table, part->source);
}

static QlExit run_parts(QlCall *call)
{
    g_autofree char *wanted = NULL;
    const GOptionEntry options[] = {
        {"search", 0, 0, G_OPTION_ARG_STRING, &wanted, N_("Only parts that match all these words"), "WORDS"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(QlLibrary) library = ql_call_parse_operands(call, options, 1, G_MAXUINT)
                                       ? ql_call_load_libraries(call, call->operands, false)
                                       : NULL;
    if (!library)
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table,
                            "name,kind,c_f,l_h,leakage_h,ohm,rated_a,rated_v,price,volume_cm3,class,source");
    for (guint i = 0; i < library->parts->len; i++) {
        const QlLibraryPart *part = ql_library_part(library, i);
        if (!ql_library_part_matches(part, wanted ? wanted : ""))
            continue;
        tabulate_part(table, part);
        if (part->stage.part && part->stage.part->doubt)
            ql_print_warnings(part->stage.part->notes);
    }
    ql_print_notes(_("note"), library->notes);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_parts_command = {.name = "parts",
                                    .operands = "CATALOGUE...",
                                    .summary = N_("Lists the parts of libraries and folders"),
                                    .run = run_parts};

static const QlStage *find_stage(QlCall *call, const QlProject *project, const char *ref)
{
    for (guint i = 0; i < project->filter->len; i++)
        if (strcmp(ql_stage_at(project->filter, i)->ref, ref) == 0)
            return ql_stage_at(project->filter, i);
    g_autofree char *parts = ql_filter_describe(project->filter);
    (void)ql_fail(&call->error, _("no stage is called “%s”; the filter is %s"), ref, parts);
    return NULL;
}

static void print_substitutes(const QlCall *call, const QlProposals *proposals)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table, "margin_db,name,description,price,fails");
    for (guint i = 0; i < proposals->candidates->len; i++) {
        const QlCandidate *candidate = ql_candidate_at(proposals, i);
        ql_output_table_number(table, candidate->margin_db, 2);
        ql_output_table_text(table, candidate->name);
        ql_output_table_text(table, candidate->description);
        ql_output_table_number(table, candidate->price, 2);
        ql_output_table_text(table, candidate->failed_checks ? candidate->failed_checks : "");
    }
    ql_print_table(table);
}

static QlExit run_replace(QlCall *call)
{
    g_autofree char *ref = NULL, *wanted = NULL, *output = NULL;
    g_auto(GStrv) paths = NULL;
    const GOptionEntry options[] = {
        {"stage", 0, 0, G_OPTION_ARG_STRING, &ref, N_("The designator of the stage, such as L1"), "REF"},
        {"library", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &paths, N_("A catalogue; may be repeated"), "PATH"},
        {"search", 0, 0, G_OPTION_ARG_STRING, &wanted, N_("Only parts that match all these words"), "WORDS"},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The project file to write, with the first part"),
         "FILE"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(QlProject) project = ql_call_parse(call, options) && ql_call_require(call, "stage", ref) &&
                                           ql_call_require(call, "library", paths)
                                       ? ql_call_load_project(call)
                                       : NULL;
    const QlStage *stage = project ? find_stage(call, project, ref) : NULL;
    g_autoptr(QlLibrary) library = stage ? ql_call_load_libraries(call, paths, false) : NULL;
    if (!library)
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlProposals) proposals =
        ql_find_substitutes(project, stage->id, library, wanted ? wanted : "", NULL);
    ql_print_notes(_("note"), proposals->notes);
    if (proposals->candidates->len == 0 && !ql_fail(&call->error, _("no part can take the place of %s"), ref))
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlProject) replaced = ql_project_with_filter(project, ql_candidate_at(proposals, 0)->filter);
    if (output && !ql_call_save(call, replaced, output))
        return QL_EXIT_BAD_INPUT;
    ql_print_open_points(replaced);
    print_substitutes(call, proposals);
    return QL_EXIT_DONE;
}

const QlCommand ql_replace_command = {.name = "replace",
                                      .operands = "PROJECT",
                                      .summary =
                                          N_("The real parts that are nearest to a stage, with their margins"),
                                      .run = run_replace};

#include "app/cli/table_options.h"
#include "core/predict/analysis.h"
#include "core/predict/comparison.h"

static bool add_scan(QlCall *call, GPtrArray *scans, const char *path, const QlTableFlags *flags,
                     bool noise_floor)
{
    g_autoptr(QlScanRecipe) recipe = ql_call_load_recipe(call, path, flags);
    if (!recipe)
        return false;
    recipe->noise_floor = noise_floor;
    QlScan *scan = ql_scan_read(recipe, QL_SCAN_TO_COMPARE, &call->error);
    if (!scan)
        return false;
    ql_print_warnings(scan->notes);
    g_ptr_array_add(scans, scan);
    return true;
}

static void add_names(QlOutputTable *table, const QlComparison *comparison)
{
    ql_output_table_text(table, comparison->scan->recipe->file->name);
    ql_output_table_text(table, comparison->trace->title);
    ql_output_table_text(table, ql_line_keys[comparison->trace->line]);
    ql_output_table_text(table, ql_detector_keys[comparison->trace->detector]);
    ql_output_table_text(table, ql_detector_keys[comparison->predicted_with]);
}

static void add_setup(QlOutputTable *table, const QlComparison *comparison)
{
    const QlSetup *setup = &comparison->scan->recipe->setup;
    g_autofree char *filter = ql_filter_describe(setup->taken_with);
    ql_output_table_text(table, setup->state ? setup->state : "");
    ql_output_table_text(table, setup->taken_with ? filter : "");
}

static void add_summary(QlOutputTable *table, const QlComparison *comparison)
{
    add_names(table, comparison);
    ql_output_table_number(table, comparison->peaks->len, 0);
    ql_output_table_number(table, comparison->mean_db, 2);
    ql_output_table_number(table, comparison->rms_db, 2);
    ql_output_table_number(table, comparison->worst_db, 2);
    ql_output_table_si(table, comparison->worst_hz);
    add_setup(table, comparison);
}

static void add_peaks(QlOutputTable *table, const QlComparison *comparison)
{
    for (guint i = 0; i < comparison->peaks->len; i++) {
        const QlComparedPeak *peak = &g_array_index(comparison->peaks, QlComparedPeak, i);
        add_names(table, comparison);
        ql_output_table_si(table, peak->hz);
        ql_output_table_number(table, peak->measured_dbuv, 2);
        ql_output_table_number(table, peak->predicted_dbuv, 2);
        ql_output_table_number(table, peak->predicted_dbuv - peak->measured_dbuv, 2);
        add_setup(table, comparison);
    }
}

static QlExit print_comparisons(QlCall *call, const QlProject *project, bool with_peaks)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GPtrArray) comparisons = ql_compare(solver, project);
    if (comparisons->len == 0) {
        (void)ql_fail_at(&call->error, call->operands[0], 0,
                         _("there is nothing to compare with: name a scan, or give the project scans of one "
                           "state with different filters"));
        return QL_EXIT_BAD_INPUT;
    }

    g_autoptr(GPtrArray) warnings = ql_notes_new();
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table, "file,trace,line,detector,predicted_with");
    ql_output_table_columns(table, with_peaks
                                       ? "frequency_hz,measured_dbuv,predicted_dbuv,error_db"
                                       : "peaks,mean_error_db,rms_error_db,worst_error_db,worst_frequency_hz");
    ql_output_table_columns(table, "state,taken_with");
    for (guint i = 0; i < comparisons->len; i++) {
        const QlComparison *comparison = comparisons->pdata[i];
        (with_peaks ? add_peaks : add_summary)(table, comparison);
        if (comparison->peaks->len == 0)
            ql_note(warnings, _("“%s” has no peak above the noise floor and inside the prediction."),
                    comparison->trace->title);
    }
    ql_print_warnings(warnings);
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, true, NULL);
    ql_print_notes(_("assumed"), judgement->assumptions);
    ql_print_table(table);
    return QL_EXIT_DONE;
}

static QlExit run(QlCall *call)
{
    g_auto(QlTableFlags) flags = {0};
    g_autofree char *floor_path = NULL;
    gboolean with_peaks = FALSE;
    const GOptionEntry options[] = {
        {"noise-floor", 0, 0, G_OPTION_ARG_FILENAME, &floor_path,
         N_("A scan with the device off; only what is 6 dB above it counts"), "FILE"},
        {"peaks", 0, 0, G_OPTION_ARG_NONE, &with_peaks, N_("List each peak instead of the summary")},
        QL_TABLE_OPTION_ENTRIES(flags),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(QlProject) project =
        ql_call_parse_operands(call, options, 1, G_MAXUINT) ? ql_call_load_project(call) : NULL;
    g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
    int state;
    if (!project || !ql_call_state(call, project, &state) ||
        (floor_path && !add_scan(call, scans, floor_path, &flags, true)))
        return QL_EXIT_BAD_INPUT;
    for (GStrv path = call->operands + 1; *path; path++)
        if (!add_scan(call, scans, *path, &flags, false))
            return QL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) states = ql_project_state_names(project);
    if ((call->operands[1] && states->len > 1 && !ql_call_require(call, "state", call->state)) ||
        !ql_project_add_presumed(project, scans, states->pdata[MAX(state, 0)], &call->error))
        return QL_EXIT_BAD_INPUT;
    return print_comparisons(call, project, with_peaks);
}

const QlCommand ql_compare_command = {"compare", "PROJECT [SCAN...]",
                                      N_("The error of the prediction against measured scans"), run,
                                      .shows_one_state = true};

#include "app/cli/command.h"
#include "core/built/range.h"
#include "core/predict/analysis.h"

static const char *const method_keys[] = {"full", "unfiltered", "50-ohm-loss", "no-conversion", NULL};

static void add_columns(QlOutputTable *table, GPtrArray *columns, const char *infix,
                        double *const dbuv[QL_LINE_COUNT])
{
    for (int line = 0; line < QL_LINE_COUNT; line++) {
        ql_output_table_column(table, "%s%s_dbuv", ql_line_keys[line], infix);
        g_ptr_array_add(columns, dbuv[line]);
    }
}

static void print_prediction(const QlCall *call, const QlPrediction *prediction, const QlLevels *chosen,
                             bool as_built)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    g_autoptr(GPtrArray) columns = g_ptr_array_new();
    ql_output_table_column(table, "frequency_hz");
    add_columns(table, columns, "", chosen->upper_dbuv);
    if (chosen->is_band || as_built)
        add_columns(table, columns, "_low", chosen->lower_dbuv);
    if (as_built)
        add_columns(table, columns, "_expected", chosen->expected_dbuv);

    for (size_t i = 0; i < prediction->grid->count; i++) {
        ql_output_table_si(table, prediction->grid->hz[i]);
        for (guint column = 0; column < columns->len; column++)
            ql_output_table_number(table, ((const double *)columns->pdata[column])[i], 2);
    }
    ql_print_table(table);
}

static QlExit run(QlCall *call)
{
    g_autofree char *detector_text = NULL, *method_text = NULL;
    const GOptionEntry options[] = {
        {"detector", 0, 0, G_OPTION_ARG_STRING, &detector_text,
         N_("The detector; by default the highest that was measured"), "peak|qp|avg"},
        {"method", 0, 0, G_OPTION_ARG_STRING, &method_text,
         N_("Leave out the filter, or take one of the usual shortcuts"),
         "unfiltered|50-ohm-loss|no-conversion"},
        G_OPTION_ENTRY_NULL,
    };
    int detector = QL_DETECTOR_UNSTATED, method = QL_METHOD_FULL;
    if (!ql_call_parse(call, options) ||
        !ql_call_choice(call, "detector", detector_text, ql_detector_keys, &detector) ||
        !ql_call_choice(call, "method", method_text, method_keys, &method))
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlProject) project = ql_call_load_case(call);
    if (!project)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    g_autoptr(QlProject) typical = ql_case_typical(solver, project);
    bool as_built = project->basis == QL_BASIS_AS_BUILT && method == QL_METHOD_FULL;
    g_autoptr(QlPrediction) prediction =
        as_built ? ql_predict_whole_range(solver, project, grid)
                 : ql_predict_exactly(solver, typical, grid, (QlMethod)method, NULL);
    const QlLevels *levels = ql_prediction_levels(prediction, (QlDetector)detector);
    if (detector != QL_DETECTOR_UNSTATED && (detector < (int)levels->first || detector > (int)levels->last)) {
        (void)ql_fail_at(&call->error, call->operands[0], 0,
                         _("the device was not measured with the %s detector"),
                         ql_detector_name((QlDetector)detector));
        return QL_EXIT_BAD_INPUT;
    }
    g_autoptr(GPtrArray) notes = ql_notes_new();
    if (prediction->count > 1 && !detector_text)
        ql_note(notes, _("These are %s levels; --detector chooses another."), ql_detector_name(levels->first));
    ql_print_notes(_("note"), notes);
    ql_print_assumptions(project);
    print_prediction(call, prediction, levels, as_built);
    return QL_EXIT_DONE;
}

const QlCommand ql_predict_command = {"predict", "PROJECT", N_("Levels at the mains side of the filter"), run,
                                      .shows_one_state = true};

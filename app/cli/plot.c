#include "app/cli/command.h"
#include "ui/plot/charts/charts.h"
#include "ui/plot/drawing/map.h"
#include "ui/plot/drawing/save.h"
#include "ui/plot/report/report.h"

static const struct {
    const char *key;
    QlChart make;
    int option, value;
} charts[] = {
    {"emissions", ql_chart_emissions},
    {"difference", ql_chart_difference},
    {"sparams", ql_chart_scattering},
    {"impedances", ql_chart_impedances},
    {"cm-loss", ql_chart_loss},
    {"dm-loss", ql_chart_loss, QL_OPTION_MODE, 1},
    {"cm-ports", ql_chart_filter_impedances},
    {"dm-ports", ql_chart_filter_impedances, QL_OPTION_MODE, 1},
    {"device", ql_chart_terminal},
    {"mains", ql_chart_terminal, QL_OPTION_VIEW, QL_VIEW_MAINS},
    {"sources", ql_chart_sources},
    {"mains-noise", ql_chart_sources, QL_OPTION_VIEW, QL_VIEW_MAINS},
    {"on-lisn", ql_chart_on_mains, QL_OPTION_VIEW, QL_VIEW_BENCH},
    {"cm-required", ql_chart_required},
    {"dm-required", ql_chart_required, QL_OPTION_MODE, 1},
    {"tolerances", ql_chart_tolerances},
};

static QlAnalysis *analyse(QlCall *call, const char *output)
{
    g_autoptr(QlProject) project = ql_call_require(call, "output", output) && ql_map_check_driver(&call->error)
                                       ? ql_call_load_project(call)
                                       : NULL;
    g_autoptr(QlSolver) solver = ql_solver_new();
    int state;
    return project && ql_call_state(call, project, &state) ? ql_analyse_state(solver, project, state, 0, NULL)
                                                           : NULL;
}

/* Takes the bytes. */
static QlExit write_output(QlCall *call, const char *path, GBytes *bytes)
{
    g_autoptr(GBytes) owned = bytes;
    return ql_call_write(call, path, g_bytes_get_data(owned, NULL), g_bytes_get_size(owned))
               ? QL_EXIT_DONE
               : QL_EXIT_BAD_INPUT;
}

static QlExit run_plot(QlCall *call)
{
    const char *keys[G_N_ELEMENTS(charts) + 1] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++)
        keys[i] = charts[i].key;
    g_autofree char *output = NULL, *name = NULL, *list = g_strjoinv("|", (GStrv)keys);
    gboolean modal = FALSE, dark = FALSE;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The file to write: .png, .svg, .pdf or .csv"),
         "FILE"},
        {"chart", 0, 0, G_OPTION_ARG_STRING, &name, N_("What to draw; by default the emissions"), list},
        {"modal", 0, 0, G_OPTION_ARG_NONE, &modal, N_("CM and DM instead of L and N")},
        {"dark", 0, 0, G_OPTION_ARG_NONE, &dark, N_("Light lines on dark paper")},
        G_OPTION_ENTRY_NULL,
    };
    int index = 0;
    g_autoptr(QlAnalysis) analysis =
        ql_call_parse(call, options) && ql_call_choice(call, "chart", name, keys, &index)
            ? analyse(call, output)
            : NULL;
    int format = analysis ? ql_format_of_name(output) : -1;
    if (!analysis || (format < 0 && !ql_fail_at(&call->error, output, 0,
                                                _("the name has to end in .png, .svg, .pdf or .csv"))))
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlSolver) solver = ql_solver_new();
    QlChartInput input = {analysis, NULL, modal, .solver = solver};
    input.options[charts[index].option] = charts[index].value;
    g_autoptr(QlFigure) figure = charts[index].make(input);
    QlView view = ql_figure_view(figure);
    /* A table has room for what would crowd a picture. */
    g_autoptr(GHashTable) flipped = view.flipped = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; format == QL_FORMAT_CSV && index == 0 && i < figure->switches->len; i++)
        if (g_array_index(figure->switches, QlSwitch, i).off_by_default)
            g_hash_table_add(flipped, (void *)g_array_index(figure->switches, QlSwitch, i).key);
    return write_output(call, output,
                        ql_figure_save(figure, &view, &(QlTheme){dark, 1}, (QlFormat)format, 900, 500));
}

const QlCommand ql_plot_command = {"plot", "PROJECT", N_("A plot as PNG, SVG, PDF or CSV"), run_plot,
                                   .shows_one_state = true};

static QlExit run_report(QlCall *call)
{
    g_autofree char *output = NULL, *device = NULL, *author = NULL;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The PDF file to write"), "FILE"},
        {"device", 0, 0, G_OPTION_ARG_STRING, &device, N_("The device's name; by default the project's title"),
         "NAME"},
        {"author", 0, 0, G_OPTION_ARG_STRING, &author, N_("Who wrote it; by default the project's author"),
         "NAME"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(QlAnalysis) analysis = ql_call_parse(call, options) ? analyse(call, output) : NULL;
    if (!analysis)
        return QL_EXIT_BAD_INPUT;
    g_autofree char *name = g_filename_display_basename(call->operands[0]);
    return write_output(call, output,
                        ql_report(analysis,
                                  device                   ? device
                                  : analysis->whole->title ? analysis->whole->title
                                                           : name,
                                  author ? author : analysis->whole->author));
}

const QlCommand ql_report_command = {"report", "PROJECT", N_("A PDF report"), run_report};

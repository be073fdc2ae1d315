#include "ui/plot/report/report.h"

#include "core/design/guidance.h"
#include "core/design/headline.h"
#include "core/io/parts/parts_list.h"
#include "core/model/converter.h"
#include "core/model/review.h"
#include "core/project/project_file.h"
#include "ui/plot/charts/charts.h"
#include "ui/plot/drawing/save.h"
#include "ui/plot/report/page.h"
#include "ui/plot/schematic/schematic.h"

#include <cairo-pdf.h>

typedef struct {
    const char *device, *author, *date;
} Head;

static void draw_chart(QlSheetOfPaper *page, QlChart chart, QlChartInput input, double height)
{
    g_autoptr(QlFigure) figure = chart(input);
    QlView view = ql_figure_view(figure);
    ql_paper_make_room(page, height);
    ql_draw_titled_figure(page->cr, figure, &view, &ql_paper,
                          (QlRect){QL_PAGE_MARGIN - 10, page->y, QL_TEXT_WIDTH + 20, height});
    page->y += height + 6;
}

static void draw_schematic(QlSheetOfPaper *page, const QlProject *project)
{
    double width = fmax(ql_schematic_least_width(project, &ql_paper), QL_TEXT_WIDTH);
    cairo_save(page->cr);
    cairo_translate(page->cr, QL_PAGE_MARGIN, page->y + 8);
    cairo_scale(page->cr, QL_TEXT_WIDTH / width, QL_TEXT_WIDTH / width);
    ql_schematic_draw(page->cr, &(QlSchematic){project, &ql_paper, width});
    cairo_restore(page->cr);
    page->y += QL_SCHEMATIC_HEIGHT * QL_TEXT_WIDTH / width + 16;
}

static void add_value(GString *text, const QlParam *param, double value)
{
    if (param && (value != 0 || param->choices))
        g_string_append_printf(text, "%s%s %s", text->len ? ", " : "", _(param->label),
                               ql_param_format(param, value).text);
}

static void write_stages(QlSheetOfPaper *page, const GArray *stages)
{
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        g_autoptr(GString) text = g_string_new(stage->bypassed ? _("bypassed")
                                               : stage->part   ? stage->part->file->name
                                                               : "");
        g_autofree char *lead = *stage->ref ? g_strdup_printf("%s  %s", stage->ref, _(stage->type->label))
                                            : g_strdup_printf("%u  %s", i + 1, _(stage->type->label));
        for (int k = 0; k < QL_STAGE_VALUES; k++)
            add_value(text, ql_stage_param(stage->type, k), stage->values[k]);
        ql_paper_row(page, lead, text->str);
    }
}

static void write_parts_list(QlSheetOfPaper *page, const GArray *filter)
{
    if (ql_filter_size(filter) > 0)
        ql_paper_heading(page, _("Parts list"));
    for (guint i = 0; i < filter->len; i++) {
        g_autofree char *row = ql_parts_list_row(ql_stage_at(filter, i));
        if (!ql_stage_at(filter, i)->bypassed)
            ql_paper_row(page, ql_stage_at(filter, i)->ref, row);
    }
}

static void write_terminal(QlSheetOfPaper *page, QlSupply supply, const char *lead, const QlTerminal *terminal)
{
    const char *const places[] = {N_("L to earth"), N_("N to earth"), N_("L to N")};
    g_autofree char *summary = ql_terminal_summary(terminal);
    g_autoptr(GString) text = g_string_new(summary);
    for (int i = 0; i < QL_TERMINAL_VALUES; i++) {
        int place = i / QL_VALUES_PER_BRANCH;
        bool is_branch = i < QL_VALUE_L_DBUV && terminal->kind <= QL_TERMINAL_MEASURED && !terminal->two_port &&
                         !terminal->open[place] && !terminal->branch_parts[place];
        if (is_branch && i % QL_VALUES_PER_BRANCH == 0)
            g_string_append_printf(text, ". %s", ql_supply_word(supply, places[place]));
        if (is_branch || (terminal->kind == QL_TERMINAL_CONVERTER && ql_converter_uses(terminal, i)) ||
            (i >= QL_VALUE_L_DBUV && i <= QL_VALUE_N_DEG && terminal->has_source[(i - QL_VALUE_L_DBUV) / 2]))
            add_value(text, &ql_terminal_params[i], terminal->values[i]);
    }
    ql_paper_row(page, terminal->name ? terminal->name : lead, text->str);
    write_stages(page, terminal->stages);
    for (guint i = 0; i < terminal->ends->len; i++)
        write_terminal(page, supply, _("Load"), ql_terminal_end(terminal, i));
    if (terminal->kind == QL_TERMINAL_MEASURED && terminal->measured_on)
        write_terminal(page, supply, _("Measured on"), terminal->measured_on);
}

/* Against the limit of each trace's own detector; infinite if there is none. */
static double own_margin_db(const QlScan *scan, const QlLimit *limit)
{
    double margin_db = INFINITY;
    for (guint k = 0; limit && k < scan->traces->len; k++) {
        const QlTrace *trace = scan->traces->pdata[k];
        bool is_judged =
            trace->detector != QL_DETECTOR_UNSTATED && trace->line != QL_LINE_CM && trace->line != QL_LINE_DM;
        for (size_t i = 0; is_judged && i < trace->count; i++)
            margin_db = fmin(margin_db, ql_limit_at(limit, trace->detector, trace->hz[i]) - trace->dbuv[i]);
    }
    return margin_db;
}

static void write_scans(QlSheetOfPaper *page, const QlSurvey *survey, const QlLimit *limit)
{
    if (survey)
        ql_paper_heading(page, _("Scans"));
    for (guint i = 0; survey && i < survey->scans->len; i++) {
        const QlScanRecipe *recipe = ((const QlScan *)survey->scans->pdata[i])->recipe;
        double margin_db = own_margin_db(survey->scans->pdata[i], limit);
        g_autofree char *filter = ql_filter_describe(recipe->setup.taken_with),
                        *taken = g_strdup_printf(_("%s; taken with %s"), ql_state_label(recipe->setup.state),
                                                 recipe->setup.is_presumed
                                                     ? _("a filter and set-up that are not confirmed")
                                                     : filter),
                        *text = isinf(margin_db) ? g_strdup(taken)
                                                 : g_strdup_printf(_("%s; its own margin is %s dB"), taken,
                                                                   ql_signed(margin_db, 1).text);
        ql_paper_row(page, recipe->file->name, recipe->noise_floor ? _("Noise floor") : text);
    }
}

static void write_states(QlSheetOfPaper *page, const QlJudgement *judgement)
{
    for (guint i = 0; i < judgement->states->len; i++) {
        const QlStateResult *state = ql_judgement_state(judgement, i);
        g_autofree char *summary = ql_state_summary(state);
        ql_paper_row(page, i ? "" : _("Operating states"),
                     judgement->states->len > 1 ? summary
                     : state->name              ? state->name
                                                : _("One, not named"));
    }
}

static void write_peak(QlSheetOfPaper *page, const QlAnalysis *analysis, const QlMargin *margin,
                       const double *widths)
{
    g_autofree char *where = ql_margin_describe(margin, analysis->whole->supply),
                    *range = margin->is_measured ? g_strdup(_("measured"))
                             : margin->level_dbuv - margin->low_dbuv < 0.05
                                 ? g_strdup("–")
                                 : g_strdup_printf(_("%s to %s"),
                                                   margin->low_dbuv < -50 ? "−∞"
                                                                          : ql_fixed(margin->low_dbuv, 1).text,
                                                   ql_fixed(margin->level_dbuv, 1).text);
    bool is_open = margin->margin_db < QL_LABORATORY_UNCERTAINTY_DB;
    ql_paper_cells(
        page,
        (const char *[]){where, ql_margin_mode_name(analysis, margin),
                         ql_fixed(margin->is_measured ? margin->level_dbuv : margin->expected_dbuv, 1).text,
                         range, ql_fixed(margin->limit_dbuv, 1).text, ql_signed(margin->margin_db, 1).text},
        widths,
        margin->outcome == QL_OUTCOME_FAIL ? QL_INK_LIMIT
        : is_open                          ? QL_INK_OPEN
                                           : QL_INK_TEXT,
        false);
}

static void write_peaks(QlSheetOfPaper *page, const QlAnalysis *analysis)
{
    static const double widths[] = {270, 70, -120, -130, -100, -90, 0};
    if (analysis->verdict->margin_count == 0)
        return;
    ql_paper_heading(page, _("Highest peaks"));
    ql_paper_cells(page,
                   (const char *[]){_("Where"), _("Mode"),
                                    analysis->verdict->has_range ? _("Expected, dBµV") : _("Level, dBµV"),
                                    _("Range, dBµV"), _("Limit, dBµV"), _("Margin, dB")},
                   widths, QL_INK_TEXT, true);
    for (int i = 0; i < analysis->verdict->margin_count; i++)
        write_peak(page, analysis, &analysis->verdict->margins[i], widths);
    page->y += 4;
    ql_paper_text(page, NULL, _("The margin is taken from the upper end of the range."), QL_INK_DIM_TEXT,
                  (QlType){.size_px = 11});
}

static void write_checks(QlSheetOfPaper *page, const QlAnalysis *analysis)
{
    ql_paper_heading(page, _("Side checks"));
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++) {
        g_autofree char *text = ql_check_describe(analysis->checks[kind], kind);
        if (ql_check_applies(kind, analysis->whole->supply))
            ql_paper_text(page, ql_check_name(kind), text,
                          analysis->checks[kind].value > analysis->checks[kind].limit ? QL_INK_LIMIT
                                                                                      : QL_INK_TEXT,
                          (QlType){13});
    }
}

static void write_comparison(QlSheetOfPaper *page, const QlAnalysis *analysis)
{
    if (analysis->comparisons->len > 0)
        draw_chart(page, ql_chart_difference, (QlChartInput){analysis}, 280);
    for (guint i = 0; i < analysis->comparisons->len; i++) {
        const QlComparison *c = analysis->comparisons->pdata[i];
        g_autofree char *name = ql_trace_name(c->trace, analysis->whole->supply),
                        *text = g_strdup_printf(_("%s, %u peaks: mean %s dB, RMS %s dB, worst %s dB"), name,
                                                c->peaks->len, ql_signed(c->mean_db, 1).text,
                                                ql_fixed(c->rms_db, 1).text, ql_signed(c->worst_db, 1).text);
        ql_paper_row(page, c->scan->recipe->file->name, c->peaks->len ? text : "–");
    }
}

static void write_headline(QlSheetOfPaper *page, const QlHeadline *headline)
{
    static const QlInk inks[QL_LOOK_COUNT] = {
        [QL_LOOK_PASS] = QL_INK_PASS,   [QL_LOOK_NARROW] = QL_INK_OPEN, [QL_LOOK_FAIL] = QL_INK_LIMIT,
        [QL_LOOK_OPEN] = QL_INK_OPEN,   [QL_LOOK_LIKELY] = QL_INK_OPEN, [QL_LOOK_UNLIKELY] = QL_INK_OPEN,
        [QL_LOOK_NEUTRAL] = QL_INK_TEXT};
    g_autofree char *outcome = g_strjoin("   ", headline->outcome, headline->margin, NULL),
                    *where = g_strjoin(*headline->where ? " · " : "", headline->qualifier, headline->where,
                                       *headline->expected ? headline->expected : NULL, NULL);
    page->y += 10;
    ql_paper_text(page, NULL, outcome, inks[headline->look], (QlType){.size_px = 22, .bold = true});
    ql_paper_text(page, NULL, where, inks[headline->look], (QlType){.size_px = 14, .bold = true});
    ql_paper_row(page, NULL, headline->detail);
    if (*headline->warning)
        ql_paper_text(page, NULL, headline->warning, QL_INK_LIMIT, (QlType){.size_px = 13, .bold = true});
}

static void write_set_up(QlSheetOfPaper *page, const QlAnalysis *analysis, const Head *head,
                         const QlHeadline *headline)
{
    const QlProject *project = analysis->whole;
    bool has_build = project->basis == QL_BASIS_AS_BUILT && ql_filter_size(project->filter) > 0;
    g_autofree char *set_up = g_strjoin(" · ", _(ql_supplies[project->supply].label), headline->against,
                                        has_build ? ql_build_label(project->build) : NULL, NULL);
    ql_paper_text(page, NULL, _("Conducted emissions"), QL_INK_TEXT, (QlType){.size_px = 26, .bold = true});
    ql_paper_row(page, _("Device"), head->device);
    ql_paper_row(page, _("Date"), head->date);
    ql_paper_row(page, _("Author"), head->author && *head->author ? head->author : "–");
    ql_paper_row(page, _("Set-up"), set_up);
    write_states(page, analysis->judgement);
}

static void write_signature(QlSheetOfPaper *page)
{
    ql_paper_make_room(page, 80);
    page->y += 34;
    ql_paper_cells(page, (const char *[]){_("Checked by"), _("Date"), _("Signature")},
                   (double[]){300, 180, 300, 0}, QL_INK_DIM_TEXT, true);
    ql_paper_end_page(page);
}

/* All that the reader has to know before signing. */
static void write_findings(QlSheetOfPaper *page, const QlAnalysis *analysis, const Head *head)
{
    const QlProject *project = analysis->whole;
    g_autoptr(GPtrArray) changed = ql_project_source_notes(project), warnings = ql_project_warnings(project),
                         explained = ql_notes_new();
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlTarget) target = ql_target_new(project, NULL);
    g_autoptr(QlExplanation) explanation = ql_explain(solver, analysis->judgement);
    g_autofree char *advice = target ? ql_advise(solver, target, analysis->judgement) : NULL;
    g_auto(QlHeadline) headline = ql_headline(analysis, advice, explanation);
    write_set_up(page, analysis, head, &headline);
    write_headline(page, &headline);
    draw_schematic(page, project);
    draw_chart(page, ql_chart_emissions, (QlChartInput){.analysis = analysis}, 350);
    write_peaks(page, analysis);
    write_parts_list(page, project->filter);
    write_checks(page, analysis);
    ql_paper_notes(page, _("In the way of a pass"), analysis->verdict->reasons);
    ql_explanation_add_notes(explanation, analysis->verdict->outcome == QL_OUTCOME_NOT_PROVEN, explained);
    ql_paper_notes(page, _("How sure this is"), explained);
    ql_paper_notes(page, _("Accepted"), analysis->verdict->accepted);
    ql_paper_notes(page, _("Assumed"), analysis->judgement->assumptions);
    ql_notes_extend(warnings, changed);
    ql_notes_extend(warnings, analysis->judgement->cautions);
    ql_paper_notes(page, _("Noticed in the data"), warnings);
    write_scans(page, project->device->survey, project->limit);
    write_signature(page);
}

static void write_appendix(QlSheetOfPaper *page, const QlAnalysis *analysis)
{
    const QlProject *project = analysis->whole;
    g_autoptr(GPtrArray) files = ql_project_files(project), names = ql_notes_new();
    ql_paper_heading(page, _("The circuit"));
    write_stages(page, project->filter);
    write_terminal(page, project->supply, _("Device"), project->device);
    for (guint i = 0; i < project->states->len; i++)
        write_terminal(page, project->supply, _("Device"), project->states->pdata[i]);
    write_terminal(page, project->supply, ql_supply_word(project->supply, N_("Mains")), project->mains);
    for (guint i = 0; i < files->len; i++)
        ql_note(names, "%s", ((const QlFile *)files->pdata[i])->name);
    ql_paper_notes(page, _("Data files"), names);
    page->y += 14;
    write_comparison(page, analysis);
    const QlChart charts[] = {ql_chart_emissions, ql_chart_scattering, ql_chart_impedances};
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++)
        draw_chart(page, charts[i], (QlChartInput){analysis, NULL, true}, 290);
    ql_paper_end_page(page);
}

GBytes *ql_report(const QlAnalysis *analysis, const char *device, const char *author)
{
    g_return_val_if_fail(analysis && device, NULL);
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(now, "%F"),
                    *footer = g_strdup_printf("%s · %s · Quietline %s · %s", device, date, QL_VERSION,
                                              _("A prediction is not a compliance test."));
    const double points_per_unit = 595.28 / QL_PAGE_WIDTH;
    GByteArray *bytes = g_byte_array_new();
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        ql_append_to_bytes, bytes, QL_PAGE_WIDTH * points_per_unit, QL_PAGE_HEIGHT * points_per_unit);
    QlSheetOfPaper page = {.cr = cairo_create(surface), .y = QL_PAGE_MARGIN, .footer = footer};
    cairo_scale(page.cr, points_per_unit, points_per_unit);
    write_findings(&page, analysis, &(Head){.device = device, .author = author, .date = date});
    write_appendix(&page, analysis);
    cairo_destroy(page.cr);
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
    return g_byte_array_free_to_bytes(bytes);
}

#include "ui/plot/report.h"

#include "core/built/explain.h"
#include "core/io/parts/parts_list.h"
#include "core/model/converter.h"
#include "core/model/review.h"
#include "core/project/project_file.h"
#include "ui/plot/charts.h"
#include "ui/plot/save.h"
#include "ui/plot/schematic.h"

#include <cairo-pdf.h>

/* In the screen's units; the page is scaled to A4. */
#define PAGE_WIDTH 900.0
#define PAGE_HEIGHT 1273.0
#define MARGIN 60.0
#define TEXT_WIDTH (PAGE_WIDTH - 2 * MARGIN)

static const QlTheme paper = {false, 1};

typedef struct {
    cairo_t *cr;
    double y;
    int number;
} Page;

static void end_page(Page *page)
{
    g_autofree char *footer = g_strdup_printf("Quietline %s · %s · %d", QL_VERSION,
                                              _("A prediction is not a compliance test."), ++page->number);
    ql_set_ink(page->cr, &paper, QL_INK_DIM_TEXT, 1);
    ql_draw_text(page->cr, footer, PAGE_WIDTH / 2, PAGE_HEIGHT - MARGIN / 2, (QlType){11, 0.5});
    cairo_show_page(page->cr);
    page->y = MARGIN;
}

static void make_room(Page *page, double height)
{
    if (page->y + height > PAGE_HEIGHT - MARGIN && page->y > MARGIN)
        end_page(page);
}

/* `lead` stands to the left of the text, if it is not NULL. */
static void write_text(Page *page, const char *lead, const char *text, QlInk ink, QlType type)
{
    double indent = lead ? 190 : 0;
    QlType lead_type = {type.size_px, 0, indent - 10, true, true};
    type.most_width = TEXT_WIDTH - indent;
    type.wrap = true;
    double height = fmax(ql_measure_text(page->cr, text, type).height,
                         lead ? ql_measure_text(page->cr, lead, lead_type).height : 0) +
                    4;
    make_room(page, height);
    ql_set_ink(page->cr, &paper, ink, 1);
    if (lead)
        ql_draw_text(page->cr, lead, MARGIN, page->y, lead_type);
    ql_draw_text(page->cr, text, MARGIN + indent, page->y, type);
    page->y += height;
}

static void write_row(Page *page, const char *lead, const char *text)
{
    write_text(page, lead, text, QL_INK_TEXT, (QlType){13});
}

static void write_heading(Page *page, const char *text)
{
    page->y += 14;
    make_room(page, 70);
    write_text(page, NULL, text, QL_INK_TEXT, (QlType){17, .bold = true});
}

static void write_notes(Page *page, const char *heading, const GPtrArray *notes)
{
    if (notes->len > 0)
        write_heading(page, heading);
    for (guint i = 0; i < notes->len; i++)
        write_row(page, NULL, notes->pdata[i]);
}

static void draw_chart(Page *page, QlChart chart, QlChartInput input, double height)
{
    g_autoptr(QlFigure) figure = chart(input);
    QlView view = ql_figure_view(figure);
    make_room(page, height);
    ql_draw_titled_figure(page->cr, figure, &view, &paper,
                          (QlRect){MARGIN - 10, page->y, TEXT_WIDTH + 20, height});
    page->y += height + 6;
}

static void draw_schematic(Page *page, const QlProject *project)
{
    double width = fmax(ql_schematic_least_width(project, &paper), TEXT_WIDTH);
    cairo_save(page->cr);
    cairo_translate(page->cr, MARGIN, page->y + 8);
    cairo_scale(page->cr, TEXT_WIDTH / width, TEXT_WIDTH / width);
    ql_schematic_draw(page->cr, &(QlSchematic){project, &paper, width});
    cairo_restore(page->cr);
    page->y += QL_SCHEMATIC_HEIGHT * TEXT_WIDTH / width + 16;
}

static void add_value(GString *text, const QlParam *param, double value)
{
    if (param && (value != 0 || param->choices))
        g_string_append_printf(text, "%s%s %s", text->len ? ", " : "", _(param->label),
                               ql_param_format(param, value).text);
}

static void write_stages(Page *page, const GArray *stages)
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
        write_row(page, lead, text->str);
    }
}

static void write_parts_list(Page *page, const GArray *filter)
{
    if (ql_filter_size(filter) > 0)
        write_heading(page, _("Parts list"));
    for (guint i = 0; i < filter->len; i++) {
        g_autofree char *row = ql_parts_list_row(ql_stage_at(filter, i));
        if (!ql_stage_at(filter, i)->bypassed)
            write_row(page, ql_stage_at(filter, i)->ref, row);
    }
}

static void write_terminal(Page *page, const char *lead, const QlTerminal *terminal)
{
    const char *const places[] = {_("L to earth"), _("N to earth"), _("L to N")};
    g_autofree char *summary = ql_terminal_summary(terminal);
    g_autoptr(GString) text = g_string_new(summary);
    for (int i = 0; i < QL_TERMINAL_VALUES; i++) {
        int place = i / QL_VALUES_PER_BRANCH;
        bool is_branch = i < QL_VALUE_L_DBUV && terminal->kind <= QL_TERMINAL_MEASURED && !terminal->two_port &&
                         !terminal->open[place] && !terminal->branch_parts[place];
        if (is_branch && i % QL_VALUES_PER_BRANCH == 0)
            g_string_append_printf(text, ". %s", places[place]);
        if (is_branch || (terminal->kind == QL_TERMINAL_CONVERTER && ql_converter_uses(terminal, i)) ||
            (i >= QL_VALUE_L_DBUV && i <= QL_VALUE_N_DEG && terminal->has_source[(i - QL_VALUE_L_DBUV) / 2]))
            add_value(text, &ql_terminal_params[i], terminal->values[i]);
    }
    write_row(page, terminal->name ? terminal->name : lead, text->str);
    write_stages(page, terminal->stages);
    for (guint i = 0; i < terminal->ends->len; i++)
        write_terminal(page, _("Load"), ql_terminal_end(terminal, i));
    if (terminal->kind == QL_TERMINAL_MEASURED && terminal->measured_on)
        write_terminal(page, _("Measured on"), terminal->measured_on);
}

static void write_scans(Page *page, const QlSurvey *survey)
{
    if (survey)
        write_heading(page, _("Scans"));
    for (guint i = 0; survey && i < survey->scans->len; i++) {
        const QlScanRecipe *recipe = ((const QlScan *)survey->scans->pdata[i])->recipe;
        g_autofree char *filter = ql_filter_describe(recipe->setup.taken_with),
                        *text = g_strdup_printf(_("%s; taken with %s"), ql_state_label(recipe->setup.state),
                                                filter);
        write_row(page, recipe->file->name, recipe->noise_floor ? _("Noise floor") : text);
    }
}

static void write_states(Page *page, const QlJudgement *judgement)
{
    if (judgement->states->len < 2)
        return;
    write_heading(page, _("Operating states"));
    for (guint i = 0; i < judgement->states->len; i++) {
        const QlStateResult *state = ql_judgement_state(judgement, i);
        g_autofree char *summary = ql_state_summary(state);
        write_text(page, NULL, summary, ql_outcome_ink(state->verdict->outcome), (QlType){.size_px = 13});
    }
}

static void write_margins(Page *page, const QlAnalysis *analysis)
{
    write_heading(page, _("Worst margins"));
    for (int i = 0; i < analysis->verdict->margin_count; i++) {
        const QlMargin *margin = &analysis->verdict->margins[i];
        g_autofree char *where = ql_margin_describe(margin),
                        *lead = g_strdup_printf("%s dB", ql_signed(margin->margin_db, 1).text);
        g_autofree char *text = g_strdup_printf(
            _("%s: %s dBµV against %s dBµV, mostly %s"), where, ql_fixed(margin->level_dbuv, 1).text,
            ql_fixed(margin->limit_dbuv, 1).text, ql_line_name(margin->mode));
        write_text(page, lead, text,
                   margin->outcome == QL_OUTCOME_PASS ? QL_INK_TEXT : ql_outcome_ink(margin->outcome),
                   (QlType){13});
    }
    write_heading(page, _("Side checks"));
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++) {
        g_autofree char *text = ql_check_describe(analysis->checks[kind], kind);
        write_text(page, ql_check_name(kind), text,
                   analysis->checks[kind].value > analysis->checks[kind].limit ? QL_INK_LIMIT : QL_INK_TEXT,
                   (QlType){13});
    }
}

static void write_comparison(Page *page, const QlAnalysis *analysis)
{
    if (analysis->comparisons->len > 0)
        draw_chart(page, ql_chart_difference, (QlChartInput){analysis}, 280);
    for (guint i = 0; i < analysis->comparisons->len; i++) {
        const QlComparison *c = analysis->comparisons->pdata[i];
        g_autofree char *text = g_strdup_printf(_("%s, %u peaks: mean %s dB, RMS %s dB, worst %s dB"),
                                                c->trace->title, c->peaks->len, ql_signed(c->mean_db, 1).text,
                                                ql_fixed(c->rms_db, 1).text, ql_signed(c->worst_db, 1).text);
        write_row(page, c->scan->recipe->file->name, c->peaks->len ? text : "–");
    }
}

static void write_report(Page *page, const QlAnalysis *analysis, const char *title)
{
    const QlProject *project = analysis->whole;
    g_autoptr(GPtrArray) changed = ql_project_source_notes(project), warnings = ql_project_warnings(project),
                         files = ql_project_files(project), names = ql_notes_new();
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlExplanation) explanation = ql_explain(solver, analysis->judgement);
    g_autoptr(GPtrArray) explained = ql_notes_new();
    g_autofree char *qualifier = ql_judgement_qualifier(analysis->judgement);
    g_autofree char *outcome = g_strjoin(" · ", ql_outcome_name(analysis->verdict->outcome),
                                         project->limit ? project->limit->title : NULL, NULL);
    write_text(page, NULL, title, QL_INK_TEXT, (QlType){26, .bold = true});
    write_text(page, NULL, outcome, ql_outcome_ink(analysis->verdict->outcome), (QlType){19, .bold = true});
    write_text(page, NULL, qualifier, ql_outcome_ink(analysis->verdict->outcome),
               (QlType){.size_px = 14, .bold = true});
    draw_schematic(page, project);
    draw_chart(page, ql_chart_emissions, (QlChartInput){analysis}, 380);
    write_states(page, analysis->judgement);
    write_margins(page, analysis);
    write_notes(page, _("In the way of a pass"), analysis->verdict->reasons);
    ql_explanation_add_notes(explanation, analysis->verdict->outcome == QL_OUTCOME_NOT_PROVEN, explained);
    write_notes(page, _("How sure this is"), explained);
    write_notes(page, _("Accepted"), analysis->verdict->accepted);
    write_notes(page, _("Assumed"), analysis->judgement->assumptions);
    ql_notes_extend(warnings, changed);
    ql_notes_extend(warnings, analysis->judgement->cautions);
    write_notes(page, _("Noticed in the data"), warnings);
    write_parts_list(page, project->filter);
    write_heading(page, _("The circuit"));
    write_stages(page, project->filter);
    write_terminal(page, _("Device"), project->device);
    for (guint i = 0; i < project->states->len; i++)
        write_terminal(page, _("Device"), project->states->pdata[i]);
    write_terminal(page, _("Mains"), project->mains);
    write_scans(page, project->device->survey);
    for (guint i = 0; i < files->len; i++)
        ql_note(names, "%s", ((const QlFile *)files->pdata[i])->name);
    write_notes(page, _("Data files"), names);
    page->y += 14;
    write_comparison(page, analysis);
    const QlChart charts[] = {ql_chart_emissions, ql_chart_scattering, ql_chart_impedances};
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++)
        draw_chart(page, charts[i], (QlChartInput){analysis, NULL, true}, 290);
    end_page(page);
}

GBytes *ql_report(const QlAnalysis *analysis, const char *title)
{
    const double points_per_unit = 595.28 / PAGE_WIDTH;
    GByteArray *bytes = g_byte_array_new();
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        ql_append_to_bytes, bytes, PAGE_WIDTH * points_per_unit, PAGE_HEIGHT * points_per_unit);
    Page page = {cairo_create(surface), MARGIN};
    cairo_scale(page.cr, points_per_unit, points_per_unit);
    write_report(&page, analysis, title);
    cairo_destroy(page.cr);
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
    return g_byte_array_free_to_bytes(bytes);
}

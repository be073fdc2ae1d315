/* The figures of an analysis. `pinned`, if not NULL, is an earlier one that shows as a ghost. */
#pragma once

#include "core/design/proposals.h"
#include "core/extract/method.h"
#include "core/project/lesson.h"
#include "ui/plot/drawing/figure.h"

/* What the options of a chart mean; each chart reads those that concern it. */
enum {
    QL_OPTION_MODAL,  /* CM and DM instead of L and N */
    QL_OPTION_VIEW,   /* which block of S, which impedances, or which terminal */
    QL_OPTION_PHASE,  /* instead of the magnitude */
    QL_OPTION_MODE,   /* 0 for CM, 1 for DM */
    QL_OPTION_FIRST,  /* a source resistance, an outlet's id, or a place among the knobs */
    QL_OPTION_SECOND, /* a load resistance, the number of the outlet that is fed, or that place plus 1 */
    QL_OPTION_COUNT,
};

enum {
    QL_VIEW_DEVICE,
    QL_VIEW_BENCH,
    QL_VIEW_MAINS
};

typedef struct {
    const QlAnalysis *analysis, *pinned;
    bool modal; /* the first option */
    /* For the charts that compute. They may run on any thread, and give NULL if cancelled. */
    bool is_dragging;
    QlSolver *solver;
    QlProgress *progress;
    double options[QL_OPTION_COUNT];
    const QlLesson *lesson; /* whose goals are marked; may be NULL */
} QlChartInput;

typedef QlFigure *(*QlChart)(QlChartInput input);

QlFigure *ql_chart_emissions(QlChartInput input);
/* The same, with the scans of earlier filters, and the range as it was before them. */
QlFigure *ql_chart_learning(QlChartInput input);
/* Predicted minus measured. */
QlFigure *ql_chart_difference(QlChartInput input);
QlFigure *ql_chart_scattering(QlChartInput input);
QlFigure *ql_chart_impedances(QlChartInput input);

QlFigure *ql_chart_loss(QlChartInput input);
QlFigure *ql_chart_terms(QlChartInput input);
QlFigure *ql_chart_filter_impedances(QlChartInput input);

QlFigure *ql_chart_terminal(QlChartInput input);
QlFigure *ql_chart_sources(QlChartInput input);
QlFigure *ql_chart_outlet(QlChartInput input);
QlFigure *ql_chart_between_outlets(QlChartInput input);
/* The emissions on the project's own mains, or on a LISN, to the same scale. */
QlFigure *ql_chart_on_mains(QlChartInput input);

QlFigure *ql_chart_required(QlChartInput input);
QlFigure *ql_chart_tolerances(QlChartInput input);
QlFigure *ql_chart_sweep(QlChartInput input);
QlFigure *ql_chart_front(const QlProposals *proposals);
/* The impedance of a stage's part, and as a ghost that of `other`. Either may be NULL. */
QlFigure *ql_chart_part(const QlStage *stage, const QlStage *other);

/* The columns in the `index`th unit that occurs; NULL if there is none. */
QlFigure *ql_chart_findings(const QlExtracted *extracted, int index);

/* Pieces that other figures share. */
/* Adds a moving curve over the grid with a switch of its own, and returns its values to be filled in. */
double *ql_figure_add_series(QlFigure *figure, const char *label, QlPen pen, const QlGrid *grid,
                             bool off_by_default);
/* Magnitudes or, if the figure's axis is in degrees, phases. */
double ql_figure_value_of(const QlFigure *figure, QlComplex value);
/* An axis in degrees if the input asks for the phase, else `magnitude`. */
QlAxisSpec ql_chart_axis(QlChartInput input, QlAxisSpec magnitude);
/* Fits the y axis to the curves, unless it is in degrees. */
void ql_figure_fit_all(QlFigure *figure);
void ql_figure_add_terms(QlFigure *figure, const QlScattering *scattering, int first_term, bool modal);

static inline QlPen ql_pen(QlInk ink, QlDash dash)
{
    return (QlPen){ink, dash, 1.6, 1};
}
void ql_figure_add_limit(QlFigure *figure, const QlLimit *limit);
/* The goals of the input's lesson: on the loss of that mode, or with QL_LINE_UNSTATED on the emissions. */
void ql_figure_mark_goals(QlFigure *figure, QlChartInput input, QlLine loss_of);
/* Says that there is no noise yet, and offers to import some. */
void ql_figure_ask_for_scans(QlFigure *figure);
/* See ql_supply_word(). */
const char *ql_chart_word(QlChartInput input, const char *text);
QlPen ql_detector_pen(QlInk ink, int rank);
QlPen ql_scattering_pen(int term, bool modal);
QlPen ql_pi_term_pen(QlPiTerm term);
const char *ql_pi_term_name(QlPiTerm term);
QlInk ql_outcome_ink(QlOutcome outcome);

/* An empty figure over the analysis' frequencies, which keeps both analyses alive. */
QlFigure *ql_chart_begin(QlChartInput input, const char *title, QlAxisSpec y);

/* The figures of an analysis. `pinned`, if not NULL, is an earlier one that shows as a ghost. */
#pragma once

#include "core/predict/analysis.h"
#include "ui/plot/figure.h"

typedef struct {
    const QlAnalysis *analysis, *pinned;
    bool modal; /* CM and DM instead of L and N */
} QlChartInput;

QlFigure *ql_chart_emissions(QlChartInput input);
/* Predicted minus measured. */
QlFigure *ql_chart_difference(QlChartInput input);
QlFigure *ql_chart_scattering(QlChartInput input);
QlFigure *ql_chart_impedances(QlChartInput input);

/* Pieces that other figures share. */
void ql_figure_add_limit(QlFigure *figure, const QlLimit *limit);
QlPen ql_detector_pen(QlInk ink, int rank);
QlPen ql_scattering_pen(int term, bool modal);
QlPen ql_pi_term_pen(QlPiTerm term);
const char *ql_pi_term_name(QlPiTerm term);
QlInk ql_outcome_ink(QlOutcome outcome);

/* An empty figure over the analysis' frequencies, which keeps both analyses alive. */
QlFigure *ql_chart_begin(QlChartInput input, const char *title, QlAxisSpec y);

#pragma once

#include "core/predict/analysis.h"

/* An A4 PDF: verdict, schematic, parts, plots, margins, measured against predicted, and every assumption. */
GBytes *ql_report(const QlAnalysis *analysis, const char *title);

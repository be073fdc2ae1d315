#pragma once

#include "core/predict/analysis.h"

/*
 * A new A4 PDF with today's date: set-up, verdict, peaks, parts and every assumption above a line to sign, and
 * then the circuit and its plots. `author` may be NULL.
 */
GBytes *ql_report(const QlAnalysis *analysis, const char *device, const char *author);

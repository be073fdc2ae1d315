/* The preview of a file that is being imported. */
#pragma once

#include "core/io/import.h"
#include "ui/plot/figure.h"

QlFigure *ql_chart_import(const QlImported *imported, const QlLimit *limit);

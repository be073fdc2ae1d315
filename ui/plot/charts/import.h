/* The preview of an import. */
#pragma once

#include "core/project/import_batch.h"
#include "ui/plot/drawing/figure.h"

/* A new figure of the file at `chosen`; if that is a scan, with all the others. NULL if nothing was read. */
QlFigure *ql_chart_import(const QlBatch *batch, guint chosen);

/* Sections and stages as circuit elements. */
#pragma once

#include "core/model/stage.h"
#include "core/network/netlist.h"

/* Adds sections at the L and N nodes in `lines`, which then hold the nodes behind them. False for measured
 * data. */
bool ql_lump_sections(QlNetlist *netlist, const QlSections *sections, int lines[2]);

/* The same for stages; the error names one that is not made of lumped parts. */
bool ql_lump_stages(QlNetlist *netlist, const GArray *stages, int lines[2], GError **error);

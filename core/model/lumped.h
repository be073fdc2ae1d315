/* Sections and stages as circuit elements. */
#pragma once

#include "core/model/stage.h"

/* A netlist of two bare wires, to which sections are added at `ports + 2`. */
QlNetlist *ql_netlist_new_through(void);

/* Adds sections at the L and N nodes in `lines`, which then hold the nodes behind them. False for measured
 * data and cables. */
bool ql_lump_sections(QlNetlist *netlist, const QlSections *sections, int lines[2]);

/* The same for `count` stages from `first` on, with their couplings; the error names one that is not lumped. */
bool ql_lump_stages(QlNetlist *netlist, const GArray *stages, guint first, guint count, int lines[2],
                    GError **error);

/* Whether the values of each stage fit together, and the couplings are possible. */
bool ql_stages_check(const GArray *stages, GError **error);

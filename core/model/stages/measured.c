/* A part or a whole filter, from a four-port file or from a subcircuit. */
#include "core/model/stage.h"

static void describe_four_port(const QlStage *stage, QlSections *sections)
{
    ql_sections_add(sections, QL_SECTION_FOUR_PORT)->four_port = stage->part->network;
}

const QlStageType ql_measured_type = {"measured", N_("Measured four-port"), .data = QL_STAGE_DATA_FOUR_PORT,
                                      describe_four_port, QL_GROUP_DATA};

static void describe_netlist(const QlStage *stage, QlSections *sections)
{
    ql_sections_add(sections, QL_SECTION_NETLIST)->netlist = stage->part->netlist;
}

const QlStageType ql_netlist_type = {"netlist", N_("SPICE subcircuit"), .data = QL_STAGE_DATA_NETLIST,
                                     describe_netlist, QL_GROUP_DATA};

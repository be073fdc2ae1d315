/* A part or a whole filter, from a four-port file. */
#include "core/model/stage.h"

static void describe(const QlStage *stage, QlSections *sections)
{
    ql_sections_add(sections, QL_SECTION_FOUR_PORT)->four_port = stage->part->network;
}

const QlStageType ql_measured_type = {"measured", N_("Measured four-port"), .data = QL_STAGE_DATA_FOUR_PORT,
                                      .describe = describe};

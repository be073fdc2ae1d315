/* A part or a whole filter, from a four-port file or from a subcircuit. */
#include "core/model/stage.h"

/* All impedances times values[0]: the part between two ideal transformers. */
static QlFourPort with_other_impedance(const QlPart *part, const double *values, double hz)
{
    double reflection = (values[0] - 1) / (values[0] + 1);
    QlMat2 through = ql_mat2_diagonal(sqrt(1 - reflection * reflection));
    QlFourPort step = {.s11 = ql_mat2_diagonal(reflection),
                       .s12 = through,
                       .s21 = through,
                       .s22 = ql_mat2_diagonal(-reflection)};
    return ql_four_port_cascade(ql_four_port_cascade(step, ql_part_four_port_at(part, hz)),
                                ql_four_port_flip(step));
}

/* All inductances and capacitances times values[0]: the same curves at other frequencies. */
static QlFourPort with_other_values(const QlPart *part, const double *values, double hz)
{
    QlSpan span = ql_part_span(part);
    return ql_part_four_port_at(
        part, ql_span_contains(span, hz) ? CLAMP(hz * values[0], span.start_hz, span.stop_hz) : hz);
}

static void describe(const QlStage *stage, QlSections *sections)
{
    const QlPart *part = stage->part;
    const QlDeviation *deviation = &stage->deviation;
    if (deviation->gain_db[0] != 0)
        ql_sections_add(sections, QL_SECTION_DERIVED)->derived =
            (QlDerived){.part = part,
                        .at = part->traits.kind == QL_KIND_FILTER ? with_other_values : with_other_impedance,
                        .values = {ql_from_db(deviation->gain_db[0])},
                        .symbol = "S"};
    else if (part->network)
        ql_sections_add(sections, QL_SECTION_FOUR_PORT)->four_port = part->network;
    else
        ql_sections_add(sections, QL_SECTION_NETLIST)->netlist = part->netlist;
    if (deviation->skew_h != 0)
        ql_sections_add(sections, QL_SECTION_WINDINGS)->windings.l_h[deviation->skew_h < 0] =
            fabs(deviation->skew_h);
}

const QlStageType ql_measured_type = {.key = "measured",
                                      .label = N_("Measured four-port"),
                                      .data = QL_STAGE_DATA_FOUR_PORT,
                                      .describe = describe,
                                      .group = QL_GROUP_DATA};
const QlStageType ql_netlist_type = {.key = "netlist",
                                     .label = N_("SPICE subcircuit"),
                                     .data = QL_STAGE_DATA_NETLIST,
                                     .describe = describe,
                                     .group = QL_GROUP_DATA};

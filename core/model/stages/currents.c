/* One filter, measured at several load currents (Sánchez 2.4). */
#include "core/model/stage.h"

static const QlParam params[] = {
    {"load", N_("Load current"), "%", 0, 100, 0, QL_SCALE_LINEAR, .bounded = true},
};

/* Straight in dB and degrees; a term that vanishes at one end, straight in itself. */
static QlComplex blend(QlComplex from, QlComplex to, double share)
{
    return from == 0 || to == 0 ? from + share * (to - from) : from * cexp(share * clog(to / from));
}

double ql_stage_current_a(const QlStage *stage)
{
    double least_a = ql_part_member(stage->part, 0)->tag,
           most_a = ql_part_member(stage->part, stage->part->members->len - 1)->tag;
    return least_a + stage->values[0] / 100 * (most_a - least_a);
}

static QlFourPort at_current(const QlPart *set, const double *ampere, double hz)
{
    guint upper = 1;
    while (upper + 1 < set->members->len && ql_part_member(set, upper)->tag < *ampere)
        upper++;
    const QlPart *low = ql_part_member(set, upper - 1), *high = ql_part_member(set, upper);
    QlComplex from[16], to[16];
    ql_four_port_to_matrix(ql_modal_network_at(low->network, hz), from);
    ql_four_port_to_matrix(ql_modal_network_at(high->network, hz), to);
    for (int i = 0; i < 16; i++)
        from[i] = blend(from[i], to[i], (*ampere - low->tag) / (high->tag - low->tag));
    return ql_four_port_from_matrix(from);
}

static void describe(const QlStage *stage, QlSections *sections)
{
    ql_sections_add(sections, QL_SECTION_DERIVED)->derived =
        (QlDerived){stage->part, at_current, {ql_stage_current_a(stage)}, "S(I)"};
}

const QlStageType ql_currents_type = {
    "currents", N_("Measured under load"), params, 1, QL_STAGE_DATA_CURRENTS, describe, QL_GROUP_DATA};

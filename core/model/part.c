#include "core/model/part.h"

static void clear_part(void *data)
{
    QlPart *part = data;
    ql_file_unref(part->file);
    g_ptr_array_unref(part->notes);
    ql_modal_network_unref(part->network);
    ql_impedance_unref(part->impedance);
    ql_netlist_unref(part->netlist);
    g_free(part->subcircuit);
    g_free(part->doubt);
    g_strfreev(part->pins);
    g_clear_pointer(&part->loss[0], ql_trace_free);
    g_clear_pointer(&part->loss[1], ql_trace_free);
    g_ptr_array_unref(part->members);
}

QL_DEFINE_SHARED(QlPart, ql_part, clear_part)

QlPart *ql_part_new(const QlFile *file)
{
    QlPart *part = g_atomic_rc_box_new0(QlPart);
    part->file = ql_file_ref(file);
    part->notes = ql_notes_new();
    part->members = g_ptr_array_new_with_free_func(ql_part_unref);
    return part;
}

QlSpan ql_part_span(const QlPart *part)
{
    QlSpan span = part->network     ? ql_network_span(part->network->network)
                  : part->netlist   ? part->netlist->span
                  : part->impedance ? ql_impedance_span(part->impedance)
                  : part->loss[0] ? ql_span_overlap(ql_trace_span(part->loss[0]), ql_trace_span(part->loss[1]))
                                  : QL_ALL_FREQUENCIES;
    for (guint i = 0; i < part->members->len; i++)
        span = ql_span_overlap(span, ql_part_span(ql_part_member(part, i)));
    return span;
}

QlFourPort ql_part_four_port_at(const QlPart *part, double hz)
{
    const QlMat2 none = {NAN, NAN, NAN, NAN};
    g_return_val_if_fail(part && (part->network || part->netlist), (QlFourPort){0});
    return part->network ? ql_modal_network_at(part->network, hz)
           : ql_span_contains(part->netlist->span, hz)
               ? ql_netlist_solve(part->netlist, hz)
               : (QlFourPort){.s11 = none, .s12 = none, .s21 = none, .s22 = none};
}

void ql_part_find_traits(QlPart *part)
{
    g_return_if_fail(part);
    QlSpan span = ql_part_span(part);
    const QlNetwork *network = part->network ? part->network->network : NULL;
    /* Between a row at 0 Hz and the next one, nothing was measured. */
    double first_hz = network && network->hz[0] <= 0 && network->count > 1 ? network->hz[1] : span.start_hz,
           hz = CLAMP(QL_TRAITS_HZ, first_hz, span.stop_hz);
    if (part->impedance)
        part->traits = ql_traits_of_impedance(part->impedance);
    else if (hz > 0 && (part->netlist || (network && network->ports == 4)))
        part->traits = ql_traits_of_four_port(ql_part_four_port_at(part, hz), hz);
}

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
                  : part->impedance ? ql_impedance_span(part->impedance)
                  : part->loss[0] ? ql_span_overlap(ql_trace_span(part->loss[0]), ql_trace_span(part->loss[1]))
                                  : QL_ALL_FREQUENCIES;
    for (guint i = 0; i < part->members->len; i++)
        span = ql_span_overlap(span, ql_part_span(ql_part_member(part, i)));
    return span;
}

#include "core/model/part.h"

static void clear_part(void *data)
{
    QlPart *part = data;
    ql_file_unref(part->file);
    g_ptr_array_unref(part->notes);
    ql_modal_network_unref(part->network);
    ql_impedance_unref(part->impedance);
}

QL_DEFINE_SHARED(QlPart, ql_part, clear_part)

QlPart *ql_part_new(const QlFile *file)
{
    QlPart *part = g_atomic_rc_box_new0(QlPart);
    part->file = ql_file_ref(file);
    part->notes = ql_notes_new();
    return part;
}

QlSpan ql_part_span(const QlPart *part)
{
    return part->network ? ql_network_span(part->network->network) : ql_impedance_span(part->impedance);
}

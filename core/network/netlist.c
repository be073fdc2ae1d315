#include "core/network/netlist.h"

static void clear_netlist(void *netlist)
{
    g_array_unref(((QlNetlist *)netlist)->elements);
}

QL_DEFINE_SHARED(QlNetlist, ql_netlist, clear_netlist)

QlNetlist *ql_netlist_new(void)
{
    QlNetlist *netlist = g_atomic_rc_box_new(QlNetlist);
    *netlist = (QlNetlist){g_array_new(FALSE, FALSE, sizeof(QlElement)), 1};
    return netlist;
}

int ql_netlist_add(QlNetlist *netlist, char kind, int a, int b, double value)
{
    QlElement element = {kind, a, b, .value = value};
    g_array_append_val(netlist->elements, element);
    return (int)netlist->elements->len - 1;
}

#include "core/network/netlist.h"

#include "core/math/linalg.h"

static void clear_netlist(void *netlist)
{
    g_array_unref(((QlNetlist *)netlist)->elements);
    g_array_unref(((QlNetlist *)netlist)->controls);
    ql_pattern_free(((QlNetlist *)netlist)->pattern);
}

static void clear_control(void *control)
{
    ql_gain_clear(&((QlControl *)control)->gain);
}

QL_DEFINE_SHARED(QlNetlist, ql_netlist, clear_netlist)

QlNetlist *ql_netlist_new(void)
{
    QlNetlist *netlist = g_atomic_rc_box_new(QlNetlist);
    *netlist = (QlNetlist){.elements = g_array_new(FALSE, FALSE, sizeof(QlElement)),
                           .controls = g_array_new(FALSE, FALSE, sizeof(QlControl)),
                           .span = QL_ALL_FREQUENCIES,
                           .nodes = 1};
    g_array_set_clear_func(netlist->controls, clear_control);
    return netlist;
}

int ql_netlist_add(QlNetlist *netlist, char kind, int a, int b, double value)
{
    QlElement element = {kind, a, b, .value = value};
    g_array_append_val(netlist->elements, element);
    return (int)netlist->elements->len - 1;
}

static int root_of(int *parents, int element)
{
    while (parents[element] != element)
        element = parents[element] = parents[parents[element]];
    return element;
}

/* The matrix of the coupling factors of that group, with ones on its diagonal, has no negative eigenvalue. */
static bool group_is_possible(const QlNetlist *netlist, int *parents, int root)
{
    const int most_checked = 1000;
    const double rounding = 1e-4;
    g_autofree int *places = g_new(int, netlist->elements->len);
    int size = 0;
    for (guint i = 0; i < netlist->elements->len; i++)
        places[i] = root_of(parents, (int)i) == root ? size++ : -1;
    if (size < 2 || size > most_checked)
        return true;
    g_autofree double *k = g_new0(double, (size_t)size *size);
    for (int i = 0; i < size; i++)
        k[i * size + i] = 1 + rounding;
    for (guint i = 0; i < netlist->elements->len; i++) {
        const QlElement *e = ql_netlist_element(netlist, i);
        if (e->kind == 'K' && places[e->a] >= 0)
            k[places[e->b] * size + places[e->a]] = k[places[e->a] * size + places[e->b]] += e->value;
    }
    return ql_is_positive_definite(size, k);
}

bool ql_netlist_couplings_are_possible(const QlNetlist *netlist)
{
    g_return_val_if_fail(netlist, false);
    guint count = netlist->elements->len;
    g_autofree int *parents = g_new(int, count + 1), *couplings = g_new0(int, count + 1);
    for (guint i = 0; i < count; i++)
        parents[i] = (int)i;
    for (guint i = 0; i < count; i++)
        if (ql_netlist_element(netlist, i)->kind == 'K')
            parents[root_of(parents, ql_netlist_element(netlist, i)->a)] =
                root_of(parents, ql_netlist_element(netlist, i)->b);
    /* One coupling alone is always possible. */
    for (guint i = 0; i < count; i++)
        if (ql_netlist_element(netlist, i)->kind == 'K')
            couplings[root_of(parents, ql_netlist_element(netlist, i)->a)]++;
    for (guint i = 0; i < count; i++)
        if (couplings[i] > 1 && !group_is_possible(netlist, parents, (int)i))
            return false;
    return true;
}

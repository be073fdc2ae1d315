#include "core/model/lumped.h"

/* As in the solver, a dead short has a little resistance. */
#define SHORT_OHM 1e-6
/* Each inductor of a run is coupled to many others, so its matrix is dense. */
#define MOST_COUPLED_UNKNOWNS 300

QlNetlist *ql_netlist_new_through(void)
{
    QlNetlist *netlist = ql_netlist_new();
    for (int side = 0; side < 2; side++)
        netlist->ports[side] = netlist->ports[side + 2] = ql_netlist_add_node(netlist);
    return netlist;
}

/* R, L and C in series; those of value 0 are left out. */
static void add_branch(QlNetlist *netlist, const QlBranch *branch, int from, int to, int dm_sense)
{
    const double rlc[] = {branch->r_ohm, branch->l_h, branch->c_f};
    int last = rlc[2] > 0 ? 2 : rlc[1] > 0 ? 1 : 0;
    if (branch->across_ohm > 0)
        ql_netlist_add(netlist, 'R', from, to, branch->across_ohm);
    for (int i = 0; branch->present && i <= last; i++) {
        if (rlc[i] == 0 && last > 0)
            continue;
        int next = i == last ? to : ql_netlist_add_node(netlist);
        int index = ql_netlist_add(netlist, "RLC"[i], from, next, rlc[i] > 0 ? rlc[i] : SHORT_OHM);
        ql_netlist_element(netlist, index)->dm_sense = i == 1 ? dm_sense : 0;
        from = next;
    }
}

static bool add_shunt(QlNetlist *netlist, const QlSection *section, const int lines[2])
{
    bool is_star = section->kind == QL_SECTION_STAR;
    int centre = is_star ? ql_netlist_add_node(netlist) : 0;
    for (int place = 0; place < QL_BRANCH_COUNT; place++)
        if (section->shunt[place].present && section->shunt[place].measured)
            return false;
    add_branch(netlist, &section->shunt[QL_BRANCH_L], lines[0], centre, 1);
    add_branch(netlist, &section->shunt[QL_BRANCH_N], lines[1], centre, -1);
    add_branch(netlist, &section->shunt[QL_BRANCH_T], is_star ? centre : lines[0], is_star ? 0 : lines[1],
               !is_star);
    return true;
}

/* Moves `*node` on through an element, unless its value is 0. Returns the element's index, or -1. */
static int extend(QlNetlist *netlist, int *node, char kind, double value, int side)
{
    if (value <= 0)
        return -1;
    int from = *node, index = ql_netlist_add(netlist, kind, from, *node = ql_netlist_add_node(netlist), value);
    ql_netlist_element(netlist, index)->dm_sense = kind != 'L' ? 0 : side ? -1 : 1;
    return index;
}

static void couple(QlNetlist *netlist, int first, int second, double k)
{
    if (first >= 0 && second >= 0 && k != 0)
        ql_netlist_add(netlist, 'K', first, second, k);
}

/* That share of both windings; a core cell's time constant is that of a resistor across each. */
static void add_pair(QlNetlist *netlist, const QlWindings *w, int lines[2], double share, double k,
                     double tau_s)
{
    int inductors[2];
    for (int side = 0; side < 2; side++) {
        int from = lines[side];
        inductors[side] = extend(netlist, &lines[side], 'L', share * w->l_h[side], side);
        if (inductors[side] >= 0 && tau_s > 0)
            ql_netlist_add(netlist, 'R', from, lines[side], (1 + fabs(k)) * share * w->l_h[side] / tau_s);
    }
    couple(netlist, inductors[0], inductors[1], k);
}

static void add_tapped(QlNetlist *netlist, const QlWindings *w, int lines[2], double k)
{
    int halves[2][2];
    for (int side = 0; side < 2; side++) {
        for (int half = 0; half < 2; half++) {
            extend(netlist, &lines[side], 'R', w->r_ohm[side] / 2, side);
            halves[side][half] = extend(netlist, &lines[side], 'L', w->l_h[side] / (2 + 2 * w->tap_k), side);
            if (half == 0)
                ql_netlist_add(netlist, 'C', lines[side], 0, w->tap_f);
        }
        couple(netlist, halves[side][0], halves[side][1], w->tap_k);
    }
    for (int i = 0; i < 4; i++)
        couple(netlist, halves[0][i / 2], halves[1][i % 2], k * (1 + w->tap_k) / 2);
}

static void add_coils(QlNetlist *netlist, const QlWindings *w, int lines[2])
{
    double k = w->mutual_h != 0 ? CLAMP(w->mutual_h / sqrt(w->l_h[0] * w->l_h[1]), -1, 1) : 0;
    if (w->tap_f > 0) {
        add_tapped(netlist, w, lines, k);
        return;
    }
    for (int side = 0; side < 2; side++)
        extend(netlist, &lines[side], 'R', w->r_ohm[side], side);
    if (w->core.cells == 0)
        add_pair(netlist, w, lines, 1, k, 0);
    else if (!w->core.holds_leakage)
        add_pair(netlist, w, lines, 1 - fabs(k), 0, 0);
    for (int i = 0; i < w->core.cells; i++) {
        add_pair(netlist, w, lines, fabs(k) * w->core.weight[i], copysign(1, k), w->core.tau_s[i]);
        if (w->core.holds_leakage)
            add_pair(netlist, w, lines, (1 - fabs(k)) * w->core.weight[i], 0, w->core.tau_s[i]);
    }
}

static void add_windings(QlNetlist *netlist, const QlWindings *windings, int lines[2])
{
    const int before[] = {lines[0], lines[1]};
    QlBranch strays = ql_capacitor(windings->across_f, 0, 0);
    strays.across_ohm = windings->across_ohm;
    add_coils(netlist, windings, lines);
    for (int side = 0; side < 2; side++) {
        add_branch(netlist, &windings->diagonal, before[side], lines[1 - side], 0);
        if (lines[side] == before[side])
            continue;
        add_branch(netlist, &strays, before[side], lines[side], 0);
        add_branch(netlist, &windings->parallel, before[side], lines[side], 0);
    }
}

static void add_subcircuit(QlNetlist *netlist, const QlNetlist *inner, int lines[2])
{
    int first_element = (int)netlist->elements->len;
    g_autofree int *nodes = g_new0(int, inner->nodes);
    for (int node = 1; node < inner->nodes; node++)
        nodes[node] = node == inner->ports[0]   ? lines[0]
                      : node == inner->ports[1] ? lines[1]
                                                : ql_netlist_add_node(netlist);
    for (guint i = 0; i < inner->elements->len; i++) {
        const QlElement *e = ql_netlist_element(inner, i);
        ql_netlist_add(netlist, e->kind, e->kind == 'K' ? first_element + e->a : nodes[e->a],
                       e->kind == 'K' ? first_element + e->b : nodes[e->b], e->value);
    }
    for (int side = 0; side < 2; side++)
        lines[side] = nodes[inner->ports[side + 2]];
}

bool ql_lump_sections(QlNetlist *netlist, const QlSections *sections, int lines[2])
{
    for (int i = 0; i < sections->count; i++) {
        const QlSection *section = &sections->at[i];
        if (section->kind == QL_SECTION_WINDINGS)
            add_windings(netlist, &section->windings, lines);
        else if (section->kind == QL_SECTION_NETLIST && section->netlist->controls->len == 0)
            add_subcircuit(netlist, section->netlist, lines);
        else if ((section->kind != QL_SECTION_SHUNT && section->kind != QL_SECTION_STAR) ||
                 !add_shunt(netlist, section, lines))
            return false;
    }
    return true;
}

/*
 * For each inductor of a stage, its flux under a DM current that stores the energy of a unit inductor, over the
 * root of its own inductance. Two stages with a coupling k then have k times the product of these.
 */
static void find_flux_shares(const QlNetlist *netlist, guint first, guint end, double *shares)
{
    double loop_h = 0;
    for (guint i = first; i < end; i++) {
        const QlElement *e = ql_netlist_element(netlist, i);
        if (e->kind == 'L')
            shares[i] += e->dm_sense * sqrt(e->value);
        for (int side = 0; e->kind == 'K' && side < 2; side++) {
            const QlElement *other = ql_netlist_element(netlist, side ? e->a : e->b);
            shares[side ? e->b : e->a] += e->value * other->dm_sense * sqrt(other->value);
        }
    }
    for (guint i = first; i < end; i++)
        if (shares[i] != 0)
            loop_h += shares[i] * ql_netlist_element(netlist, i)->dm_sense *
                      sqrt(ql_netlist_element(netlist, i)->value);
    for (guint i = first; i < end; i++)
        shares[i] = loop_h > 1e-15 ? shares[i] / sqrt(loop_h) : 0;
}

static void couple_stages(QlNetlist *netlist, const double *shares, const guint *first, const guint *second,
                          double k)
{
    for (guint a = first[0]; a < first[1]; a++)
        for (guint b = second[0]; b < second[1]; b++)
            couple(netlist, (int)a, (int)b, k * shares[a] * shares[b]);
}

bool ql_lump_stages(QlNetlist *netlist, const GArray *stages, guint first, guint count, int lines[2],
                    GError **error)
{
    g_autofree guint *starts = g_new0(guint, count + 1);
    starts[0] = netlist->elements->len;
    for (guint i = 0; i < count; i++) {
        const QlStage *stage = ql_stage_at(stages, first + i);
        QlSections sections = ql_stage_sections(stage);
        if (!stage->bypassed && !ql_lump_sections(netlist, &sections, lines))
            return ql_fail(error, _("stage %u (%s) is not made of lumped parts"), first + i + 1,
                           _(stage->type->label));
        starts[i + 1] = netlist->elements->len;
    }
    g_autofree double *shares = g_new0(double, starts[count] + 1);
    for (guint i = 0; i < count; i++)
        find_flux_shares(netlist, starts[i], starts[i + 1], shares);
    for (guint i = 0; i < count; i++)
        for (guint distance = 1; distance <= QL_COUPLING_REACH && i + distance < count; distance++)
            couple_stages(netlist, shares, starts + i, starts + i + distance,
                          ql_stage_at(stages, first + i)->values[QL_MAX_PARAMS + distance - 1]);
    return true;
}

static double total_coupling(const GArray *stages, guint index)
{
    double sum = 0;
    for (guint distance = 1; distance <= QL_COUPLING_REACH; distance++)
        for (guint back = 0; back <= distance && back <= index; back += distance)
            if (ql_stages_are_coupled(stages, index - back, distance))
                sum += fabs(ql_stage_at(stages, index - back)->values[QL_MAX_PARAMS + distance - 1]);
    return sum;
}

bool ql_stages_check(const GArray *stages, GError **error)
{
    if (stages->len > QL_MAX_STAGES)
        return ql_fail(error, _("a filter has at most %d stages"), QL_MAX_STAGES);
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        if (stage->type->check && !stage->type->check(stage, error))
            return false;
        if (total_coupling(stages, i) > 1)
            return ql_fail(error, _("the couplings of stage %u add up to more than 1"), i + 1);
    }
    for (guint first = 0, last; first < stages->len; first = last + 1) {
        if ((last = ql_stages_coupled_until(stages, first)) == first)
            continue;
        g_autoptr(QlNetlist) run = ql_netlist_new_through();
        if (!ql_lump_stages(run, stages, first, last - first + 1, run->ports + 2, NULL))
            return ql_fail(error, _("a coupling can only reach over stages that are made of lumped parts"));
        if (ql_netlist_unknowns(run) > MOST_COUPLED_UNKNOWNS)
            return ql_fail(error,
                           _("the stages that are coupled to each other have more than the limit of %d nodes "
                             "and inductors"),
                           MOST_COUPLED_UNKNOWNS);
    }
    return true;
}

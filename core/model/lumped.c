#include "core/model/lumped.h"

/* As in the solver, a dead short has a little resistance. */
#define SHORT_OHM 1e-6

/* Elements in series from `from` to `to`; those of value 0 are left out. Returns the inductor's index, or -1.
 */
static int add_chain(QlNetlist *netlist, int from, int to, const double rlc[3])
{
    static const char kinds[] = "RLC";
    int inductor = -1, last = rlc[2] > 0 ? 2 : rlc[1] > 0 ? 1 : 0;
    for (int i = 0; i <= last; i++) {
        if (rlc[i] == 0 && last > 0)
            continue;
        int next = i == last ? to : ql_netlist_add_node(netlist);
        int index = ql_netlist_add(netlist, kinds[i], from, next, rlc[i] > 0 ? rlc[i] : SHORT_OHM);
        inductor = i == 1 ? index : inductor;
        from = next;
    }
    return inductor;
}

static bool add_shunt(QlNetlist *netlist, const QlBranch *branches, const int lines[2])
{
    for (int place = 0; place < QL_BRANCH_COUNT; place++) {
        const QlBranch *branch = &branches[place];
        int from = lines[place == QL_BRANCH_N], to = place == QL_BRANCH_T ? lines[1] : 0;
        if (branch->present && branch->measured)
            return false;
        if (branch->present)
            add_chain(netlist, from, to, (double[]){branch->r_ohm, branch->l_h, branch->c_f});
        if (branch->across_ohm > 0)
            ql_netlist_add(netlist, 'R', from, to, branch->across_ohm);
    }
    return true;
}

static void add_windings(QlNetlist *netlist, const QlWindings *windings, int lines[2])
{
    int inductors[2] = {-1, -1};
    for (int side = 0; side < 2; side++) {
        if (windings->l_h[side] == 0 && windings->r_ohm[side] == 0)
            continue;
        int from = lines[side], to = lines[side] = ql_netlist_add_node(netlist);
        inductors[side] =
            add_chain(netlist, from, to, (double[]){windings->r_ohm[side], windings->l_h[side], 0});
        if (windings->across_f > 0)
            ql_netlist_add(netlist, 'C', from, to, windings->across_f);
        if (windings->across_ohm > 0)
            ql_netlist_add(netlist, 'R', from, to, windings->across_ohm);
    }
    if (windings->mutual_h != 0)
        ql_netlist_add(netlist, 'K', inductors[0], inductors[1],
                       CLAMP(windings->mutual_h / sqrt(windings->l_h[0] * windings->l_h[1]), -1, 1));
}

bool ql_lump_sections(QlNetlist *netlist, const QlSections *sections, int lines[2])
{
    for (int i = 0; i < sections->count; i++) {
        const QlSection *section = &sections->at[i];
        if (section->kind == QL_SECTION_WINDINGS)
            add_windings(netlist, &section->windings, lines);
        else if (section->kind != QL_SECTION_SHUNT || !add_shunt(netlist, section->shunt, lines))
            return false;
    }
    return true;
}

bool ql_lump_stages(QlNetlist *netlist, const GArray *stages, int lines[2], GError **error)
{
    for (guint i = 0; i < stages->len; i++) {
        const QlStage *stage = ql_stage_at(stages, i);
        QlSections sections = ql_stage_sections(stage);
        if (!stage->bypassed && !ql_lump_sections(netlist, &sections, lines))
            return ql_fail(error, _("stage %u (%s) is not made of lumped parts"), i + 1, _(stage->type->label));
    }
    return true;
}

/* Stages from files that need little or no computation. */
#include "core/extract/steps.h"
#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"

static const QlChoice fixtures[] = {{"detect", N_("Find it from the data")},
                                    {"reflection", N_("On port 1")},
                                    {"series", N_("In series between the ports")},
                                    {"shunt", N_("From the through path to earth")},
                                    {NULL}};
const QlParam ql_fixture_param = {"fixture", N_("How the part was measured"), "", .scale = QL_SCALE_CHOICE,
                                  .choices = fixtures};

static bool run_part(const QlExtraction *job)
{
    const QlFile *file = ql_job_file(job, 0);
    const char *name = job->in->texts[0];
    QlPart *part = name && *name ? ql_part_read_two_pin((QlModelChoice){.file = file, .name = name}, job->error)
                                 : ql_part_read_impedance(file, (QlFixture)job->in->values[0],
                                                          &(QlTableOptions){0}, job->error);
    return part && ql_job_add_stage(job, ql_stage_of_part(part, (QlPartPlace)job->in->values[1]));
}

const QlExtractor ql_part_method = {
    "part",
    QL_HOME_FILTER,
    N_("Two-terminal part"),
    N_("Uses a measured impedance, or a SPICE model with two pins, as it is, in any position."),
    {N_("Analyser"), N_("Part")},
    run_part,
    {{"impedance", N_("Impedance table, one-port, two-port or SPICE library"), "simulated-capacitor.s1p"}},
    {{"subcircuit", N_("Subcircuit, if there are several")}},
    .params = {&ql_fixture_param, ql_place_param},
};

static bool run_netlist(const QlExtraction *job)
{
    const char *name = job->in->texts[0], *order = job->in->texts[1];
    g_auto(GStrv) pins =
        order && *order ? g_regex_split_simple("[\\s,]+", order + strspn(order, " "), 0, 0) : NULL;
    return ql_job_add_stage(
        job, (QlStage){&ql_netlist_type,
                       .part = ql_part_read_subcircuit(
                           (QlModelChoice){.file = ql_job_file(job, 0), .name = name && *name ? name : NULL},
                           (const char *const *)pins, job->error)});
}

const QlExtractor ql_netlist_method = {
    "netlist",
    QL_HOME_FILTER,
    N_("SPICE subcircuit"),
    N_("A linear subcircuit, as its maker supplies it. The order of its pins is found from the circuit. Node 0 "
       "is earth."),
    {N_("Device"), N_("Filter"), N_("Mains")},
    run_netlist,
    {{"file", N_("SPICE library"), "generic-filter.lib"}},
    {{"subcircuit", N_("Subcircuit, if there are several")},
     {"pins", N_("Pins: device L, N, mains L, N, then earth"), "load_l load_n line_l line_n pe"}},
};

static bool run_datasheet(const QlExtraction *job)
{
    g_autoptr(QlPart) part = ql_part_read_datasheet(ql_job_file(job, 0), &(QlTableOptions){0}, job->error);
    for (int mode = 0; part && mode < 2; mode++) {
        const QlFile *file = ql_job_file(job, 1 + mode);
        if (!file) {
            ql_note(job->out->notes, _("Set the %s input impedance on the stage's sliders."),
                    ql_line_name(QL_LINE_CM + mode));
            continue;
        }
        QlPart *input = ql_part_read_impedance(file, QL_FIXTURE_UNSTATED, &(QlTableOptions){0}, job->error);
        if (!input)
            return false;
        input->tag = mode;
        g_ptr_array_add(part->members, input);
    }
    QlStage stage = ql_stage_initial(&ql_datasheet_type);
    stage.part = g_steal_pointer(&part);
    return ql_job_add_stage(job, stage);
}

const QlExtractor ql_datasheet_method = {
    "datasheet",
    QL_HOME_FILTER,
    N_("Datasheet filter"),
    N_("Estimates the realised loss from the 50 Ω curves and the input impedances. It holds where the filter "
       "attenuates well, and never proves a pass."),
    {"50 Ω", N_("Filter"), "50 Ω"},
    run_datasheet,
    {{"curves", N_("Table with a CM and a DM column"), "simulated-datasheet.csv"},
     {"z-cm", N_("CM input impedance"), NULL, true},
     {"z-dm", N_("DM input impedance"), NULL, true}},
};

static bool run_six_sweeps(const QlExtraction *job)
{
    static const int pairs[QL_MAX_SLOTS][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
    g_autoptr(GPtrArray) sweeps = g_ptr_array_new_with_free_func(ql_part_unref);
    for (int slot = 0; slot < QL_MAX_SLOTS; slot++) {
        g_ptr_array_add(sweeps, ql_part_read_two_port(ql_job_file(job, slot), job->error));
        if (*job->error)
            return false;
    }
    const QlNetwork *first = ((const QlPart *)sweeps->pdata[0])->network->network;
    g_autoptr(QlGrid) grid = ql_grid_new(first->hz, first->count);
    g_autofree QlFourPort *filter = g_new(QlFourPort, grid->count);
    double spread = 0;

    /* Each reflection is measured three times; the mean counts, and their spread tells of a wrong file. */
    for (size_t i = 0; i < grid->count; i++) {
        QlComplex s[16] = {0};
        QlMat2 measured[QL_MAX_SLOTS];
        for (int slot = 0; slot < QL_MAX_SLOTS; slot++) {
            int p = pairs[slot][0], q = pairs[slot][1];
            QlMat2 m = measured[slot] = ql_mat2_swap_basis(
                ql_modal_network_at(((const QlPart *)sweeps->pdata[slot])->network, grid->hz[i]).s11);
            s[5 * p] += m.a / 3;
            s[5 * q] += m.d / 3;
            s[4 * p + q] = m.b;
            s[4 * q + p] = m.c;
        }
        for (int slot = 0; slot < QL_MAX_SLOTS; slot++)
            spread = fmax(spread, fmax(cabs(measured[slot].a - s[5 * pairs[slot][0]]),
                                       cabs(measured[slot].d - s[5 * pairs[slot][1]])));
        filter[i] = ql_four_port_swap_basis(ql_four_port_from_matrix(s));
    }
    if (spread > 0.05)
        ql_note(job->out->notes,
                _("The repeated reflections differ by up to %s. Check the order of the files, and that idle "
                  "ports had 50 Ω."),
                ql_general(spread, 2).text);
    return ql_job_add_stage(
        job, (QlStage){&ql_measured_type, .part = ql_job_write_four_port(job, "assembled.s4p", grid, filter)});
}

const QlExtractor ql_six_sweeps_method = {
    "six-sweeps",
    QL_HOME_FILTER,
    N_("Four-port from six two-port sweeps"),
    N_("Sweep each pair of terminals, the first on port 1, with 50 Ω on the two idle ones."),
    {N_("Analyser"), N_("Filter"), "50 Ω"},
    run_six_sweeps,
    {{"s12", N_("Device L and device N"), "simulated-ports-12.s2p"},
     {"s13", N_("Device L and mains L"), "simulated-ports-13.s2p"},
     {"s14", N_("Device L and mains N"), "simulated-ports-14.s2p"},
     {"s23", N_("Device N and mains L"), "simulated-ports-23.s2p"},
     {"s24", N_("Device N and mains N"), "simulated-ports-24.s2p"},
     {"s34", N_("Mains L and mains N"), "simulated-ports-34.s2p"}},
};

static bool run_currents(const QlExtraction *job)
{
    const GPtrArray *files = job->in->files[0];
    const char *text = job->in->texts[0] ? job->in->texts[0] : "";
    g_auto(GStrv) currents = g_regex_split_simple("[\\s;]+", text + strspn(text, " "), 0, 0);
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func(ql_part_unref);
    if (g_strv_length(currents) != files->len)
        return ql_fail(job->error, _("give one current for each of the %u files, separated by spaces"),
                       files->len);
    for (guint i = 0; i < files->len; i++) {
        QlPart *member = ql_job_read_four_port(job, files->pdata[i], job->in->values[0]);
        g_ptr_array_add(members, member);
        if (!member || !ql_si_parse(currents[i], "A", &member->tag, job->error))
            return false;
    }
    return ql_job_add_stage(job, (QlStage){&ql_currents_type, .part = ql_part_new_current_set(
                                                                  g_steal_pointer(&members), job->error)});
}

const QlExtractor ql_currents_method = {
    "currents",
    QL_HOME_FILTER,
    N_("Measured under load"),
    N_("Four-ports of one filter at several load currents become a stage whose slider shows the saturation."),
    {N_("Load"), N_("Filter"), N_("Supply")},
    run_currents,
    {{"file", N_("Four-ports, one per current"), "simulated-0A.s4p simulated-3A.s4p simulated-6A.s4p",
      .several = true}},
    {{"currents", N_("Their currents, in the same order"), "0 3 6"}},
    {&ql_ports_param},
};

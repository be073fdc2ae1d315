/* Measurements through a known four-port, whose first side faces what is measured (Sánchez 3.8, 3.11, 2.14). */
#include "core/extract/steps.h"
#include "core/io/output_table.h"
#include "core/io/parts/part_file.h"
#include "core/math/linalg.h"
#include "core/model/lumped.h"

/* Behind more loss than this, a network analyser's own errors make up the result. */
#define MOST_LOSS_DB 35.0

/* A file, or else a circuit. */
typedef struct {
    QlPart *part;
    QlNetlist *netlist;
} Fixture;

static void clear_fixture(Fixture *fixture)
{
    ql_part_unref(fixture->part);
    ql_netlist_unref(fixture->netlist);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, clear_fixture)

/* Per line, a capacitor leads to the instrument, with a resistor to earth behind it; a LISN also has its
 * inductor. */
static QlNetlist *coupling_network(double coupling_f, double discharge_ohm, const QlLisn *lisn)
{
    QlNetlist *netlist = ql_netlist_new_through();
    QlSections supply = {0};
    QlBranch *branches = ql_sections_add(&supply, QL_SECTION_SHUNT)->shunt;
    if (lisn)
        branches[0] = branches[1] = (QlBranch){true, lisn->r_ohm, lisn->l_h, lisn->supply_f};
    ql_lump_sections(netlist, &supply, netlist->ports);
    for (int side = 0; side < 2; side++) {
        ql_netlist_add(netlist, 'C', netlist->ports[side],
                       netlist->ports[side + 2] = ql_netlist_add_node(netlist), coupling_f);
        if (discharge_ohm > 0)
            ql_netlist_add(netlist, 'R', netlist->ports[side + 2], 0, discharge_ohm);
    }
    return netlist;
}

/* In L and N. NAN where it passes too little. */
static QlFourPort fixture_at(const Fixture *fixture, double hz)
{
    QlFourPort s = fixture->part ? ql_modal_network_at(fixture->part->network, hz)
                                 : ql_netlist_solve(fixture->netlist, hz);
    QlMat2 gain = ql_mat2_inverse(s.s21);
    if (!(ql_db(ql_largest_singular_value(2, (QlComplex[]){gain.a, gain.b, gain.c, gain.d})) <= MOST_LOSS_DB))
        s.s11 = s.s12 = s.s21 = s.s22 = ql_mat2_diagonal(NAN);
    return ql_four_port_swap_basis(s);
}

/* A coupling capacitor does not look like a filter's through path; but a fixture's are its strongest. */
static QlPart *read_fixture(const QlExtraction *job, const QlFile *file, double ports)
{
    if (ports != 0)
        return ql_job_read_four_port(job, file, ports);
    g_autoptr(QlPart) part = ql_job_read_four_port(job, file, 1);
    if (!part)
        return NULL;
    const QlNetwork *network = part->network->network;
    double paths = 0;
    for (size_t i = 0; i < network->count; i++)
        paths += cabs(ql_network_at(network, i)[4]) - cabs(ql_network_at(network, i)[8]);
    ql_note(job->out->notes, _("In %s, L runs from port %d to %d and N from port %d to %d."), file->name, 1,
            paths > 0 ? 2 : 3, paths > 0 ? 3 : 2, 4);
    return ql_job_read_four_port(job, file, paths > 0 ? 2 : 1);
}

static QlMat2 siemens_of(QlMat2 reflection)
{
    return ql_mat2_scale(ql_mat2_cayley(reflection), 1 / QL_REFERENCE_OHM);
}

static void add_row(QlOutputTable *table, const QlEmissions *emissions, const Fixture *fixture, double hz)
{
    /* V = (1 + S11) S21^-1 V_instrument */
    QlFourPort s = fixture_at(fixture, hz);
    QlMat2 h = ql_mat2_mul(ql_mat2_add(ql_mat2_diagonal(1), s.s11), ql_mat2_inverse(s.s21));
    ql_output_table_value(table, hz);
    for (const QlChannel *channel = emissions->channels;
         channel < emissions->channels + emissions->channel_count; channel++) {
        QlMat2 modal = ql_mat2_swap_basis(h),
               m = channel->modal ? (QlMat2){modal.a, modal.b / 2, 2 * modal.c, modal.d} : h;
        QlComplex v[2];
        ql_channel_at(channel, hz, v);
        const QlComplex terms[2][2] = {{m.a * v[0], m.b * v[1]}, {m.c * v[0], m.d * v[1]}};
        for (int side = 0; side < 2; side++) {
            if (channel->missing != QL_LINE_UNSTATED && channel->traces[side]->len == 0)
                continue;
            const QlComplex *t = terms[side];
            ql_output_table_value(table,
                                  ql_dbuv(channel->has_phase ? cabs(t[0] + t[1]) : cabs(t[0]) + cabs(t[1])));
            if (channel->has_phase)
                ql_output_table_value(table, ql_degrees(t[0] + t[1]));
        }
    }
}

static char *terminal_voltages(const QlEmissions *emissions, const Fixture *fixture)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(true);
    ql_output_table_column(table, "frequency_hz");
    for (const QlChannel *channel = emissions->channels;
         channel < emissions->channels + emissions->channel_count; channel++) {
        bool steady = channel->first != channel->last;
        for (int i = 0; i < 4; i++)
            if (channel->traces[i / 2]->len > 0 && (i % 2 == 0 || channel->has_phase))
                ql_output_table_column(table, "%s%s%s_%s", ql_line_keys[2 * channel->modal + i / 2],
                                       steady ? "" : "_", steady ? "" : ql_detector_keys[channel->first],
                                       i % 2 ? "deg" : "dbuv");
    }
    for (size_t i = 0; i < emissions->grid->count; i++)
        add_row(table, emissions, fixture, emissions->grid->hz[i]);
    return ql_output_table_render(table);
}

/* Gives `terminal` the voltages at its own side of the fixture, and the fixture as what they were measured on.
 */
static bool set_noise(const QlExtraction *job, QlTerminal *terminal, const QlFile *file, double unit,
                      const Fixture *fixture, const char *const names[2])
{
    g_autoptr(QlScan) raw = ql_job_read_scan(job, file, QL_SCAN_OF_DEVICE, unit);
    g_autoptr(QlEmissions) behind = ql_emissions_of_scan(raw, job->error);
    if (!behind)
        return false;
    ql_notes_extend(job->out->notes, behind->assumptions);
    if (raw->doubts->len > 0)
        return ql_fail(job->error, "%s", (char *)raw->doubts->pdata[0]);

    const QlGrid *grid = behind->grid;
    g_autofree QlMat2 *load = g_new(QlMat2, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        load[i] = siemens_of(fixture_at(fixture, grid->hz[i]).s11);
    g_autoptr(QlPart) load_part = ql_job_write_two_port(job, names[1], grid, load);
    g_autoptr(QlScan) scan =
        load_part ? ql_job_read_scan(job, ql_job_write(job, names[0], terminal_voltages(behind, fixture)),
                                     QL_SCAN_OF_DEVICE, 0)
                  : NULL;
    if (scan)
        scan->recipe->holds_peaks = ql_scan_holds_peaks(raw, raw->traces->pdata[0]);
    g_autoptr(QlEmissions) emissions = ql_emissions_of_scan(scan, job->error);
    if (!emissions || !ql_job_set_emissions(job, terminal, emissions, NULL))
        return false;
    ql_terminal_set_two_port(terminal->measured_on, load_part);
    return true;
}

static const QlLisn *real_lisn(const QlTerminal *mains)
{
    int nominal = mains->kind == QL_TERMINAL_LISN && mains->lisn->l_h > 0 ? mains->lisn->nominal : 0;
    const QlLisn *lisn = ql_lisns;
    while (lisn->coupling_f == 0 || lisn->nominal != nominal)
        lisn++;
    return lisn;
}

static bool run_behind_lisn(const QlExtraction *job)
{
    enum {
        IMPEDANCE,
        VOLTAGES,
        LISN
    };
    enum {
        PORTS,
        UNIT
    };
    QlProject *project = job->out->project;
    const QlLisn *lisn = real_lisn(project->mains);
    g_auto(Fixture) fixture = {.netlist = coupling_network(lisn->coupling_f, 1e3, lisn)};
    g_autoptr(QlPart) impedance = ql_part_read_two_port(ql_job_file(job, IMPEDANCE), job->error);
    if (!impedance || (ql_job_file(job, LISN) &&
                       !(fixture.part = read_fixture(job, ql_job_file(job, LISN), job->in->values[PORTS]))))
        return false;
    if (!fixture.part)
        ql_note(job->out->notes, _("The measurements are taken to be on: %s."), _(lisn->label));
    ql_terminal_replace(&project->device, ql_terminal_new(QL_TERMINAL_MEASURED));
    ql_terminal_set_two_port(project->device, impedance);
    return set_noise(job, project->device, ql_job_file(job, VOLTAGES), job->in->values[UNIT], &fixture,
                     (const char *[]){"device-voltages.csv", "lisn.s2p"});
}

const QlExtractor ql_behind_lisn_method = {
    "behind-lisn",
    QL_HOME_DEVICE,
    N_("Two-port and voltages behind a LISN"),
    N_("Measure the device's two-port with a network analyser, and L and N at the LISN's receiver outputs. The "
       "LISN's own four-port leads back to the device's terminals."),
    {N_("Device"), N_("LISN"), N_("Receiver")},
    run_behind_lisn,
    {{"impedance", N_("Two-port of the device"), "simulated-flyback.s2p"},
     {"voltages", N_("Scan at the receiver outputs"), "simulated-behind-lisn.csv"},
     {"lisn", N_("Four-port of the LISN, device side first"), "simulated-lisn.s4p", true}},
    .params = {&ql_ports_param, &ql_level_unit_param},
};

static bool run_socket(const QlExtraction *job)
{
    enum {
        MEASURED,
        NOISE,
        COUPLER
    };
    enum {
        COUPLING_F,
        DISCHARGE_OHM,
        PORTS,
        UNIT
    };
    const double *v = job->in->values;
    g_auto(Fixture) fixture = {.netlist = coupling_network(v[COUPLING_F], v[DISCHARGE_OHM], NULL)};
    g_autoptr(QlPart) measured = ql_part_read_two_port(ql_job_file(job, MEASURED), job->error);
    if (!measured ||
        (ql_job_file(job, COUPLER) && !(fixture.part = read_fixture(job, ql_job_file(job, COUPLER), v[PORTS]))))
        return false;

    g_autoptr(QlGrid) grid = ql_grid_new(measured->network->network->hz, measured->network->network->count);
    g_autofree QlMat2 *siemens = g_new(QlMat2, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        QlFourPort seen = {ql_mat2_swap_basis(ql_modal_network_at(measured->network, grid->hz[i]).s11)};
        siemens[i] =
            siemens_of(ql_four_port_strip(seen, ql_four_port_flip(fixture_at(&fixture, grid->hz[i]))).s11);
    }
    g_autoptr(QlPart) socket = ql_job_write_two_port(job, "socket.s2p", grid, siemens);
    if (!socket)
        return false;
    QlProject *project = job->out->project;
    ql_notes_extend(job->out->notes, socket->notes);
    ql_terminal_replace(&project->mains, ql_terminal_new(QL_TERMINAL_MEASURED));
    ql_terminal_set_two_port(project->mains, socket);
    return !ql_job_file(job, NOISE) ||
           set_noise(job, project->mains, ql_job_file(job, NOISE), v[UNIT], &fixture,
                     (const char *[]){"socket-voltages.csv", "coupler.s2p"});
}

static const QlParam coupling_param = {"coupling", N_("Without a file: coupling capacitor"), "F", 1e-9, 10e-6,
                                       100e-9};
static const QlParam discharge_param = {"discharge", N_("Without a file: resistor behind it"), "Ω", 50, 1e6,
                                        1e3};

const QlExtractor ql_socket_method = {
    "socket",
    QL_HOME_MAINS,
    N_("Socket through coupling networks"),
    N_("Measure a live socket only through coupling networks that are rated for it: its two-port with a "
       "network analyser, and its noise with a receiver. The networks are then taken out."),
    {N_("Socket"), N_("Coupler"), N_("Analyser")},
    run_socket,
    {{"measured", N_("Two-port through the networks"), "simulated-socket.s2p"},
     {"noise", N_("Scan through the networks"), "simulated-socket-noise.csv", true},
     {"coupler", N_("Four-port of both, socket side first"), NULL, true}},
    .params = {&coupling_param, &discharge_param, &ql_ports_param, &ql_level_unit_param},
};

static bool run_deembed(const QlExtraction *job)
{
    enum {
        WHOLE,
        DEVICE_SIDE,
        MAINS_SIDE
    };
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(ql_part_unref);
    double ports = job->in->values[0];
    g_ptr_array_set_size(parts, MAINS_SIDE + 1);
    /* The through paths of the whole are too weak to find, so it is taken to be wired as its fixtures are. */
    for (int slot = MAINS_SIDE; slot >= WHOLE; slot--) {
        const QlFile *file = ql_job_file(job, slot);
        if (slot == WHOLE && !parts->pdata[DEVICE_SIDE] && !parts->pdata[MAINS_SIDE])
            return ql_fail(job->error, _("give the fixture of at least one side"));
        const QlPart *part = parts->pdata[slot] = file ? read_fixture(job, file, ports) : NULL;
        if (!part && (file || slot == WHOLE))
            return false;
        ports = part && ports == 0 ? 1 + (part->network->map.mains[0] == 1) : ports;
    }
    const QlModalNetwork *whole = ((const QlPart *)parts->pdata[WHOLE])->network;
    g_autoptr(QlGrid) grid = ql_grid_new(whole->network->hz, whole->network->count);
    g_autofree QlFourPort *filter = g_new(QlFourPort, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        QlFourPort s = ql_four_port_swap_basis(ql_modal_network_at(whole, grid->hz[i]));
        for (int slot = DEVICE_SIDE; slot <= MAINS_SIDE; slot++)
            s = ql_four_port_flip(parts->pdata[slot]
                                      ? ql_four_port_strip(s, ql_four_port_flip(fixture_at(
                                                                  &(Fixture){parts->pdata[slot]}, grid->hz[i])))
                                      : s);
        filter[i] = ql_four_port_swap_basis(s);
    }
    return ql_job_add_stage(job, (QlStage){&ql_measured_type, .part = ql_job_write_four_port(
                                                                  job, "de-embedded.s4p", grid, filter)});
}

const QlExtractor ql_deembed_method = {
    "de-embed",
    QL_HOME_FILTER,
    N_("De-embed fixtures or two LISNs"),
    N_("Takes the fixtures out of a four-port measurement. The first side of each fixture's file faces the "
       "filter."),
    {N_("Fixture"), N_("Filter"), N_("Fixture")},
    run_deembed,
    {{"whole", N_("Four-port of the whole"), "simulated-filter-in-lisns.s4p"},
     {"device-side", N_("Fixture on the device side"), "simulated-lisn.s4p", true},
     {"mains-side", N_("Fixture on the mains side"), "simulated-lisn.s4p", true}},
    .params = {&ql_ports_param},
};

#include "core/extract/steps.h"

#include "core/io/parts/part_file.h"
#include "core/io/touchstone/touchstone.h"

static const QlChoice port_choices[] = {{"detect", N_("Find them; port 1 is L on the first side")},
                                        {"12-34", N_("1, 2 on the first side; 3, 4 on the other")},
                                        {"13-24", N_("1, 3 on the first side; 2, 4 on the other")},
                                        {"34-12", N_("3, 4 on the first side; 1, 2 on the other")},
                                        {"24-13", N_("2, 4 on the first side; 1, 3 on the other")},
                                        {NULL}};
static const QlPortMap port_maps[] = {
    {0}, {{0, 1}, {2, 3}}, {{0, 2}, {1, 3}}, {{2, 3}, {0, 1}}, {{1, 3}, {0, 2}}};
const QlParam ql_ports_param = {"ports", N_("Ports of the four-ports"), "", .scale = QL_SCALE_CHOICE,
                                .choices = port_choices};

static const QlChoice unit_choices[] = {
    {"stated", N_("As the files state")}, {"dBuV", "dBµV"}, {"dBm", "dBm"}, {NULL}};
const QlParam ql_level_unit_param = {"unit", N_("Unit of the scans"), "", .scale = QL_SCALE_CHOICE,
                                     .choices = unit_choices};

const QlFile *ql_job_file(const QlExtraction *job, int slot)
{
    return job->in->files[slot]->len ? job->in->files[slot]->pdata[0] : NULL;
}

QlPart *ql_job_read_four_port(const QlExtraction *job, const QlFile *file, double ports)
{
    QlPortMap map = port_maps[MAX((int)ports, 1)];
    QlPart *part = ql_part_read_four_port(file, map, job->error);
    if (!part || ports != 0)
        return part;
    g_autoptr(QlPart) unwired = part;
    if (!ql_port_map_propose(unwired->network->network, &map))
        ql_note(job->out->notes,
                _("The data of %s leave its wiring open. Check it, and choose the ports if it is wrong."),
                file->name);
    ql_note(job->out->notes, _("In %s, L runs from port %d to %d and N from port %d to %d."), file->name,
            map.device[0] + 1, map.mains[0] + 1, map.device[1] + 1, map.mains[1] + 1);
    return ql_part_from_network(file, unwired->network->network, map);
}

QlScan *ql_job_read_scan(const QlExtraction *job, const QlFile *file, QlScanPurpose purpose, double unit)
{
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_strlcpy(recipe->table.unit, unit != 0 ? unit_choices[(int)unit].key : "", sizeof recipe->table.unit);
    QlScan *scan = ql_scan_read(recipe, purpose, job->error);
    if (scan)
        ql_notes_extend(job->out->notes, scan->notes);
    return scan;
}

QlEmissions *ql_emissions_of_scan(const QlScan *scan, GError **error)
{
    g_autoptr(GPtrArray) scans = g_ptr_array_new();
    g_ptr_array_add(scans, (void *)scan);
    return scan ? ql_emissions_new(scans, error) : NULL;
}

void ql_channel_lines_at(const QlChannel *channel, double hz, QlComplex volts[2])
{
    ql_channel_at(channel, hz, volts);
    QlComplex cm = volts[0], dm = volts[1];
    for (int side = 0; channel->modal && side < 2; side++)
        volts[side] = cm + (side ? -dm : dm) / 2;
}

bool ql_job_set_emissions(const QlExtraction *job, QlTerminal *terminal, const QlEmissions *emissions,
                          const QlTerminal *bench)
{
    g_return_val_if_fail(job && terminal && emissions, false);
    g_autoptr(GPtrArray) scans = ql_scans_copy(emissions->scans), old = ql_terminal_copy_scans(terminal);
    const QlScanRecipe *new = ((const QlScan *)scans->pdata[0])->recipe;
    for (guint i = 0; i < old->len; i++) {
        const QlScanRecipe *recipe = ((const QlScan *)old->pdata[i])->recipe;
        if (recipe->noise_floor || !ql_setups_equal(&recipe->setup, &new->setup))
            g_ptr_array_add(scans, ql_scan_ref(old->pdata[i]));
        else if (!g_bytes_equal(recipe->file->bytes, new->file->bytes))
            ql_note(job->out->notes, _("%s takes the place of %s."), new->file->name, recipe->file->name);
    }
    ql_terminal_make_measured(terminal);
    return ql_terminal_set_scans(terminal, scans, bench, job->error);
}

const QlTerminal *ql_job_bench(const QlExtraction *job)
{
    const QlProject *project = job->out->project;
    const QlTerminal *bench = project->device->measured_on ? project->device->measured_on : project->mains;
    ql_note(job->out->notes, _("The measurements are taken to be on: %s."),
            bench->kind == QL_TERMINAL_LISN ? _(bench->lisn->label)
            : bench->two_port               ? bench->two_port->file->name
                                            : _("Mains"));
    return bench;
}

QlMat2 *ql_job_admittance(const QlExtraction *job, const QlTerminal *terminal, const QlGrid *grid)
{
    g_auto(QlCircuit) circuit = ql_circuit(job->solver, grid);
    ql_circuit_push_terminal(&circuit, terminal);
    g_autofree double *node = ql_circuit_reduce(&circuit);
    QlMat2 *siemens = g_new(QlMat2, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        siemens[i] = ql_mat2_scale(ql_mat2_swap_basis(ql_planes_get_mat2(node, grid, QL_NODE_Y, i)),
                                   1 / QL_REFERENCE_OHM);
    return siemens;
}

QlMat2 ql_admittance_from_changes(QlMat2 volts, QlMat2 amperes)
{
    return ql_mat2_scale(ql_mat2_mul(amperes, ql_mat2_inverse(volts)), -1);
}

const QlFile *ql_job_write(const QlExtraction *job, const char *name, char *text)
{
    QlFile *file = ql_file_new_from_text(name, text);
    g_ptr_array_add(job->out->files, file);
    g_free(text);
    return file;
}

static void keep_if_known(QlNetwork *network, double hz)
{
    network->hz[network->count] = hz;
    QlComplex sum = 0;
    for (int i = 0; i < network->ports * network->ports; i++)
        sum += ql_network_at(network, network->count)[i];
    network->count += isfinite(ql_norm(sum));
}

static const QlFile *write_network(const QlExtraction *job, const char *name, const QlNetwork *network,
                                   size_t asked)
{
    QlTouchstoneStyle style = ql_touchstone_style(network->ports);
    style.comment =
        network->ports == 2 ? "Port 1 is L, port 2 is N." : "Ports: device L, device N, mains L, mains N.";
    if (network->count == 0) {
        (void)ql_fail(job->error, _("no frequency is left: the files do not overlap, or all points are "
                                    "ill-conditioned or in the noise floor"));
        return NULL;
    }
    ql_job_note_masked(job, asked - network->count, asked);
    char *text = ql_touchstone_write(network, &style, job->error);
    return text ? ql_job_write(job, name, text) : NULL;
}

QlPart *ql_job_write_two_port(const QlExtraction *job, const char *name, const QlGrid *grid,
                              const QlMat2 *siemens)
{
    g_autoptr(QlNetwork) network = ql_network_new(2, grid->count);
    network->count = 0;
    for (size_t i = 0; i < grid->count; i++) {
        QlMat2 s = ql_mat2_cayley(ql_mat2_scale(siemens[i], QL_REFERENCE_OHM));
        memcpy(ql_network_at(network, network->count), &s, sizeof s);
        keep_if_known(network, grid->hz[i]);
    }
    const QlFile *file = write_network(job, name, network, grid->count);
    return file ? ql_part_read_two_port(file, job->error) : NULL;
}

QlPart *ql_job_write_four_port(const QlExtraction *job, const char *name, const QlGrid *grid,
                               const QlFourPort *modal)
{
    g_autoptr(QlNetwork) network = ql_network_new(4, grid->count);
    network->count = 0;
    for (size_t i = 0; i < grid->count; i++) {
        ql_four_port_to_matrix(ql_four_port_swap_basis(modal[i]), ql_network_at(network, network->count));
        keep_if_known(network, grid->hz[i]);
    }
    const QlFile *file = write_network(job, name, network, grid->count);
    return file ? ql_part_read_four_port(file, port_maps[1], job->error) : NULL;
}

double *ql_job_column(const QlExtraction *job, const QlGrid *grid, QlFinding column)
{
    if (!job->out->grid)
        job->out->grid = ql_grid_ref(grid);
    column.values = g_new(double, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        column.values[i] = NAN;
    g_array_append_val(job->out->columns, column);
    return column.values;
}

void ql_job_note_masked(const QlExtraction *job, size_t masked, size_t count)
{
    if (masked > 0)
        ql_note(job->out->notes,
                _("%u of %u points are masked: ill-conditioned, in the noise floor or outside the data."),
                (guint)masked, (guint)count);
}

bool ql_job_add_stage(const QlExtraction *job, QlStage stage)
{
    if (!ql_stage_type_is_lumped(stage.type) && !stage.part)
        return false;
    if (stage.part)
        ql_notes_extend(job->out->notes, stage.part->notes);
    g_array_append_val(job->out->project->filter, stage);
    return true;
}

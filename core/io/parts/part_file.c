#include "core/io/parts/part_file.h"

#include "core/io/spice/subcircuit.h"
#include "core/io/table/impedance_table.h"
#include "core/io/touchstone/touchstone.h"

void ql_part_check_winding_sense(const QlPart *part, const QlNetwork *network, QlPortMap map)
{
    g_return_if_fail(part && network);
    if (ql_port_map_opposes_dm(network, map))
        ql_note(part->notes,
                _("Wired like this, %s opposes DM more than CM. If it is a CM choke, the two ends of N are "
                  "swapped."),
                part->file->name);
}

QlPart *ql_part_from_network(const QlFile *file, const QlNetwork *network, QlPortMap map)
{
    QlPart *part = ql_part_new(file);
    part->network = ql_modal_network_new(network, map);
    ql_notes_extend(part->notes, network->notes);
    if (network->ports == 4)
        ql_part_check_winding_sense(part, network, map);
    ql_part_find_traits(part);
    return part;
}

static QlPart *read_network(const QlFile *file, int ports, QlPortMap map, GError **error)
{
    g_autoptr(QlNetwork) network = ql_touchstone_read(file, error);
    if (!network)
        return NULL;
    if (network->ports != ports)
        (void)ql_fail_at(error, file->path, 0, _("this is a %d-port, but a %d-port is needed here"),
                         network->ports, ports);
    else if (ql_network_is_one_path(network))
        (void)ql_fail_at(
            error, file->path, 0,
            _("this is a one-path measurement (S12 and S22 are zero); all four terms are needed here"));
    else
        return ql_part_from_network(file, network, map);
    return NULL;
}

QlPart *ql_part_read_two_port(const QlFile *file, GError **error)
{
    return read_network(file, 2, (QlPortMap){0}, error);
}

QlPart *ql_part_read_four_port(const QlFile *file, QlPortMap map, GError **error)
{
    return read_network(file, 4, map, error);
}

static bool fill_from_network(QlPart *part, GError **error)
{
    const QlFile *file = part->file;
    g_autoptr(QlNetwork) network = ql_touchstone_read(file, error);
    if (!network)
        return false;
    if (network->ports > 2)
        return ql_fail_at(error, file->path, 0,
                          _("this is a %d-port; a two-terminal part has one or two ports"), network->ports);
    if (network->ports == 1 && part->fixture > QL_FIXTURE_REFLECTION)
        return ql_fail_at(error, file->path, 0, _("a one-port can only be a reflection measurement"));

    ql_notes_extend(part->notes, network->notes);
    if (part->fixture == QL_FIXTURE_UNSTATED) {
        part->fixture = ql_fixture_propose(network);
        if (part->fixture == QL_FIXTURE_UNSTATED)
            return ql_fail_at(
                error, file->path, 0,
                _("the data fit neither a part in series nor one in shunt; say how it was measured"));
        if (network->ports == 2)
            ql_note(part->notes,
                    part->fixture == QL_FIXTURE_SERIES
                        ? _("%s is read as a part in series between the ports.")
                        : _("%s is read as a part from the through path to earth."),
                    file->name);
    }
    part->impedance = ql_impedance_from_network(network, part->fixture);
    return part->impedance || ql_fail_at(error, file->path, 0, _("the data give no finite impedance"));
}

QlPart *ql_part_read_impedance(const QlFile *file, QlFixture fixture, const QlTableOptions *options,
                               GError **error)
{
    if (ql_is_spice_model(file))
        return ql_part_read_two_pin((QlModelChoice){.file = file}, error);
    g_autoptr(QlPart) part = ql_part_new(file);
    bool is_network = ql_touchstone_recognise(file);
    part->fixture = is_network ? fixture : QL_FIXTURE_UNSTATED;
    part->table = *options;
    if (!(is_network ? fill_from_network(part, error) : ql_impedance_table_read(part, error)))
        return NULL;
    ql_part_find_traits(part);
    return g_steal_pointer(&part);
}

/* Measured parts from files. */
#pragma once

#include "core/io/table/impedance_table.h"
#include "core/model/part.h"

/* The impedance of a device or mains: a two-port with L on port 1. */
QlPart *ql_part_read_two_port(const QlFile *file, GError **error);

QlPart *ql_part_read_four_port(const QlFile *file, QlPortMap map, GError **error);
/* The same data, wired another way. */
QlPart *ql_part_from_network(const QlFile *file, const QlNetwork *network, QlPortMap map);

/* A two-terminal part, from a table of impedances or from a one- or two-port file. */
QlPart *ql_part_read_impedance(const QlFile *file, QlFixture fixture, const QlTableOptions *options,
                               GError **error);

/* A table with a CM (asymmetrical) and a DM (symmetrical) column of insertion loss in dB. */
QlPart *ql_part_read_datasheet(const QlFile *file, const QlTableOptions *options, GError **error);

/* Takes four-ports, each with its current as its tag. */
QlPart *ql_part_new_current_set(GPtrArray *members, GError **error);

/* Adds a note to the part if that wiring of its four-port makes a DM choke. */
void ql_part_check_winding_sense(const QlPart *part, const QlNetwork *network, QlPortMap map);

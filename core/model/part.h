/* Data behind a stage or a branch, with what is needed to read them again. */
#pragma once

#include "core/model/file.h"
#include "core/model/trace.h"
#include "core/network/impedance.h"
#include "core/network/modal.h"
#include "core/network/netlist.h"

typedef struct {
    QlFile *file;
    GPtrArray *notes;

    QlModalNetwork *network; /* a four-port filter, or the two-port of a device or mains */

    QlImpedance *impedance; /* or a two-terminal part */
    QlFixture fixture;
    QlTableOptions table;

    QlNetlist *netlist; /* or a subcircuit */
    char *subcircuit;
    GStrv pins; /* its names for device L, device N, mains L, mains N, and then those tied to earth */

    QlTrace *loss[2]; /* or a datasheet's CM and DM loss in dB */

    /* Further parts: the four-ports of a set by rising current, or a datasheet filter's input impedances. */
    GPtrArray *members;
    double tag; /* of a member: its current in ampere, or its mode (0 for CM) */
} QlPart;

QL_DECLARE_SHARED(QlPart, ql_part)

QlPart *ql_part_new(const QlFile *file);
/* Where all of its data exist. */
QlSpan ql_part_span(const QlPart *part);

static inline const QlPart *ql_part_member(const QlPart *part, guint index)
{
    return part->members->pdata[index];
}

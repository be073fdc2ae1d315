/* Data behind a stage or a branch, with what is needed to read them again. */
#pragma once

#include "core/model/file.h"
#include "core/model/trace.h"
#include "core/model/traits.h"
#include "core/network/impedance.h"
#include "core/network/modal.h"
#include "core/network/netlist.h"

typedef struct {
    QlFile *file;
    GPtrArray *notes;
    char *doubt; /* why no pass may rest on it; NULL if nothing is known against it */

    QlTraits traits; /* of a two-terminal part, a four-port or a subcircuit */

    QlModalNetwork *network; /* a four-port filter, or the two-port of a device or mains */

    QlImpedance *impedance; /* or a two-terminal part */
    QlFixture fixture;
    QlTableOptions table;

    QlNetlist *netlist;  /* or a subcircuit */
    char *subcircuit;    /* also of a two-terminal part that is a model */
    GStrv pins;          /* its names for device L, device N, mains L, mains N, and then those tied to earth */
    bool wiring_is_open; /* the order of the pins is a guess */

    QlTrace *loss[2]; /* or a datasheet's CM and DM loss in dB */

    /* Further parts: the four-ports of a set by rising current, a datasheet filter's input impedances, or the
     * files that a model includes. */
    GPtrArray *members;
    double tag; /* of a member: its current in ampere, or its mode (0 for CM) */
} QlPart;

QL_DECLARE_SHARED(QlPart, ql_part)

QlPart *ql_part_new(const QlFile *file);
/* Where all of its data exist. */
QlSpan ql_part_span(const QlPart *part);

/* The modal S-parameters of a four-port or a subcircuit; NAN outside its data. */
QlFourPort ql_part_four_port_at(const QlPart *part, double hz);
/* For whoever makes a part, once its data are in place. */
void ql_part_find_traits(QlPart *part);

static inline const QlPart *ql_part_member(const QlPart *part, guint index)
{
    return part->members->pdata[index];
}

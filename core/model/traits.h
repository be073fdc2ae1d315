/* What kind of part some data describe, and the values that can be read off them. */
#pragma once

#include "core/network/impedance.h"
#include "core/network/modal.h"

typedef enum {
    QL_KIND_OTHER,
    QL_KIND_CAPACITOR,
    QL_KIND_INDUCTOR,
    QL_KIND_FERRITE,
    QL_KIND_CM_CHOKE,
    QL_KIND_DM_CHOKE,
    QL_KIND_FILTER,
    QL_KIND_COUNT,
} QlPartKind;

typedef struct {
    QlPartKind kind;
    double value; /* farad for a capacitor, else the henry of one winding; those of a filter are for CM */
    double ohm;   /* the least impedance of a capacitor, a ferrite's at 100 MHz, or a winding's resistance */
    double leakage_h; /* of both windings in series */
} QlTraits;

/* Translated; borrowed. */
const char *ql_part_kind_name(QlPartKind kind);

QlTraits ql_traits_of_impedance(const QlImpedance *impedance);
/* `s` holds the modal S-parameters at `hz`, which should lie as near to QL_TRAITS_HZ as the data allow. */
QlTraits ql_traits_of_four_port(QlFourPort s, double hz);
#define QL_TRAITS_HZ 10e3

/* The series impedance of one mode, 0 for CM: the two windings in parallel for CM, and in series for DM. */
QlComplex ql_four_port_series_ohm(QlFourPort s, int mode);

/* "10.2 mH, leakage 85 µH", as a new text. */
char *ql_traits_describe(QlTraits traits);

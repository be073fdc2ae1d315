/* The few circuit forms that every stage, device and mains is made of. The solver and the schematic know only
 * these. */
#pragma once

#include "core/model/part.h"

/* R, L and C in series (a C of 0 is left out), or a measured part; with a resistor across it, 0 for none. */
typedef struct {
    bool present;
    double r_ohm, l_h, c_f;
    const QlImpedance *measured;
    double across_ohm;
    double measured_db, leads_h; /* a gain on the measured impedance, and what lies in series with it */
} QlBranch;

typedef enum {
    QL_BRANCH_L, /* L to earth */
    QL_BRANCH_N, /* N to earth */
    QL_BRANCH_T, /* L to N */
    QL_BRANCH_COUNT,
} QlBranchPlace;

#define QL_CORE_CELLS 4

/* The relative permeability is the sum of weight/(1 + j w tau) over the cells, whose weights add up to 1. */
typedef struct {
    int cells; /* 0 for a constant permeability */
    double weight[QL_CORE_CELLS], tau_s[QL_CORE_CELLS];
    bool holds_leakage; /* the flux that the windings do not share runs in the core too */
} QlCore;

/* Above the corner it falls by about `slope` decades per decade. */
QlCore ql_core(double corner_hz, double slope);
QlComplex ql_core_permeability(const QlCore *core, double hz);

/* A winding in each line. A positive mutual inductance aids for CM. */
typedef struct {
    double l_h[2], r_ohm[2];
    double mutual_h;
    double across_f, across_ohm; /* across each winding; 0 for none */
    QlCore core;
    QlBranch parallel;   /* across each winding */
    QlBranch diagonal;   /* from each line on one side to the other line on the other side */
    double tap_f, tap_k; /* from the middle of each winding to earth, and the coupling of its halves */
} QlWindings;

/* Of one of two equal windings, for a CM (`sense` 1) or a DM (-1) current; without branches and taps. */
QlComplex ql_winding_impedance(const QlWindings *windings, int sense, double hz);
QlComplex ql_branch_impedance(const QlBranch *branch, double hz);

/* Two conductors over earth; the values are per metre. */
typedef struct {
    double length_m, r_ohm, l_h, mutual_h, c_l_f, c_n_f, c_ln_f;
    double skin_ohm; /* at 1 MHz; it grows with the root of the frequency */
    double loss_tangent;
} QlCable;

/* Modal S-parameters that follow from a part's data and a few values. */
typedef struct {
    const QlPart *part;
    QlFourPort (*at)(const QlPart *part, const double *values, double hz);
    double values[8];
    const char *symbol;
} QlDerived;

typedef enum {
    QL_SECTION_SHUNT,
    QL_SECTION_WINDINGS,
    QL_SECTION_FOUR_PORT,
    QL_SECTION_STAR, /* `shunt` holds L to the star point, N to it, and it to earth */
    QL_SECTION_CABLE,
    QL_SECTION_NETLIST,
    QL_SECTION_DERIVED,
} QlSectionKind;

typedef struct {
    QlSectionKind kind;
    bool is_stray; /* not drawn */
    union {
        QlCable cable;
        const QlNetlist *netlist;
        QlDerived derived;
        QlBranch shunt[QL_BRANCH_COUNT];
        QlWindings windings;
        const QlModalNetwork *four_port;
    };
} QlSection;

#define QL_MAX_SECTIONS 4

/* From the device side to the mains side. */
typedef struct {
    int count;
    QlSection at[QL_MAX_SECTIONS];
} QlSections;

static inline QlSection *ql_sections_add(QlSections *sections, QlSectionKind kind)
{
    QlSection *section = &sections->at[sections->count++];
    memset(section, 0, sizeof *section);
    section->kind = kind;
    return section;
}

/* A capacitor of 0 F is no capacitor, and takes its parasitics with it. */
static inline QlBranch ql_capacitor(double c_f, double esr_ohm, double esl_h)
{
    return (QlBranch){.present = c_f > 0, .r_ohm = esr_ohm, .l_h = esl_h, .c_f = c_f};
}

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
} QlBranch;

typedef enum {
    QL_BRANCH_L, /* L to earth */
    QL_BRANCH_N, /* N to earth */
    QL_BRANCH_T, /* L to N */
    QL_BRANCH_COUNT,
} QlBranchPlace;

/* A winding in each line. A positive mutual inductance aids for CM. */
typedef struct {
    double l_h[2], r_ohm[2];
    double mutual_h;
    double across_f, across_ohm; /* across each winding; 0 for none */
} QlWindings;

typedef enum {
    QL_SECTION_SHUNT,
    QL_SECTION_WINDINGS,
    QL_SECTION_FOUR_PORT,
} QlSectionKind;

typedef struct {
    QlSectionKind kind;
    union {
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

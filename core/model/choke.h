/* The values of the choke stages, and what real CM chokes are like. */
#pragma once

#include "core/model/stage.h"

enum {
    QL_CHOKE_L_L,
    QL_CHOKE_L_N,
    QL_CHOKE_K,
    QL_CHOKE_R,
    QL_CHOKE_EPC,
    QL_CHOKE_EPR,
    QL_CHOKE_C_WW,
    QL_CHOKE_CORNER,
    QL_CHOKE_SLOPE,
    /* Of a plain CM choke alone. Its leakage is that of both windings in series, and another way to state k. */
    QL_CHOKE_LEAKAGE,
    QL_CHOKE_CORE,
    QL_CHOKE_VALUES
};

typedef enum {
    QL_CORE_UNKNOWN,
    QL_CORE_MNZN,
    QL_CORE_NANOCRYSTALLINE,
    QL_CORE_NIZN,
} QlCoreMaterial;

/* The size of CM choke that the medians of ql_choke_typicals() hold for. */
#define QL_TYPICAL_CHOKE_H 1e-3

/* Borrowed, by value, for a plain CM choke. If its core is unknown, `share`, from 0 to 1, picks one as often as
 * it is found in chokes of that size; 0 picks the most usual. */
const QlTypical *ql_choke_typicals(const QlStage *choke, double share);

/* The k of any choke stage: as stated, or from the stated or else the typical leakage. */
double ql_choke_coupling(const QlStage *choke);

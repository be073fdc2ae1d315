/* Chooses and orders parts from a library (Sánchez ch. 6). */
#pragma once

#include "core/design/proposals.h"
#include "core/model/library.h"

#define QL_MOST_SEARCHED_STAGES 5
#define QL_RANKED 6

typedef enum {
    QL_RANK_COUNT,
    QL_RANK_PRICE,
    QL_RANK_VOLUME,
} QlRanking;

extern const QlParam ql_ranking_param;

typedef struct {
    const QlLibrary *library;
    int stages; /* at most this many, besides the locked ones */
    QlRanking ranking;
    QlProgress *progress;
    /* Optional; called on any thread, one call at a time. */
    void (*improved)(const char *name, double margin_db, void *data);
    void *data;
} QlSearch;

/*
 * Of filters that differ only in the values of their cheaper parts, one is listed. Ties go to the lower price
 * and then to the higher margin. Locked stages that lead the filter stay on the device side of the new parts,
 * and the other locked ones on the mains side. A cancelled search gives its best so far.
 */
QlProposals *ql_search(const QlTarget *target, QlSearch search);

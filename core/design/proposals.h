/* What a design tool comes up with. */
#pragma once

#include "core/design/target.h"

typedef struct {
    char *name;
    GArray *filter;
    double margin_db;                   /* of the full verdict */
    double price, volume_cm3;           /* NAN if unknown */
    double passing, worst_margin_db;    /* the share of builds, and their worst; NAN if not looked at */
    char *failed_checks;                /* NULL if it passes every side check */
    char *description;                  /* may be NULL */
    bool guesses_price, guesses_volume; /* that of a part is not stated, and counts as 1 */
} QlCandidate;

typedef struct {
    double measure, margin_db;
} QlFrontPoint;

typedef struct {
    GArray *candidates; /* the best first */
    bool meets_margin;  /* the first does; else it is the nearest */
    bool is_proven;     /* no filter from the library is better than the first */
    GArray *front;      /* QlFrontPoint: the best margin for each count, price or volume */
    int ranking;
    GPtrArray *notes;
    GError *error;
} QlProposals;

QL_DECLARE_SHARED(QlProposals, ql_proposals)

QlProposals *ql_proposals_new(void);
#define ql_candidate_at(proposals, index) (&g_array_index((proposals)->candidates, QlCandidate, index))

/* Takes the filter and the name, which may be NULL, and judges the filter in full. */
QlCandidate *ql_proposals_add(QlProposals *proposals, const QlTarget *target, GArray *filter, char *name);
/* Sets `meets_margin`, and says what stops the first candidate if it does not. */
void ql_proposals_conclude(QlProposals *proposals, const QlTarget *target);

/* The best orderings of a search so far. Plain values, so that each thread can work on a copy. */
#pragma once

#include "core/design/search.h"

#define QL_MOST_FRONT 256

typedef struct {
    int count;
    guint16 parts[QL_MOST_SEARCHED_STAGES];
    gint64 score;   /* the measure, then the price */
    guint64 family; /* equal for those with the same kinds of part round the same dearest one */
    double measure, margin_db;
} QlOrdering;

typedef struct {
    double wanted_db;
    bool only_first; /* nothing counts that cannot beat the best */
    int ranked_count, front_count;
    QlOrdering ranked[QL_RANKED + 1];    /* these meet the margin; the best of a family, by rising score */
    QlOrdering front[QL_MOST_FRONT + 1]; /* by rising score and rising margin */
} QlStandings;

/* Nothing with a higher score can be ranked any more. */
static inline gint64 ql_standings_cutoff(const QlStandings *standings)
{
    int places = standings->only_first ? 1 : QL_RANKED;
    return standings->ranked_count >= places ? standings->ranked[places - 1].score : G_MAXINT64;
}

/* Whether the ordering could still enter with at most that margin. */
bool ql_standings_want(const QlStandings *standings, const QlOrdering *ordering, double margin_db);
void ql_standings_enter(QlStandings *standings, const QlOrdering *ordering);
void ql_standings_merge(QlStandings *standings, const QlStandings *other);
/* The first that is ranked, or else the nearest. NULL while there is none. */
const QlOrdering *ql_standings_best(const QlStandings *standings);

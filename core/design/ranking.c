#include "core/design/ranking.h"

/* Orderings of parts that commute differ by rounding alone; they count as one design. */
#define SAME_DB 1e-7

bool ql_standings_want(const QlStandings *standings, const QlOrdering *ordering, double margin_db)
{
    gint64 score = ordering->score;
    const QlOrdering *best = standings->only_first ? ql_standings_best(standings) : NULL;
    if (best)
        return standings->ranked_count && score < best->score ? margin_db >= standings->wanted_db
                                                              : margin_db > best->margin_db + SAME_DB;
    bool is_outranked = false;
    for (int i = 0; margin_db >= standings->wanted_db && i < standings->ranked_count; i++)
        is_outranked |= standings->ranked[i].family == ordering->family && standings->ranked[i].score < score;
    if (margin_db >= standings->wanted_db && !is_outranked)
        return true;
    for (int i = standings->front_count; i-- > 0;)
        if (standings->front[i].score <= score)
            return margin_db > standings->front[i].margin_db - SAME_DB;
    return margin_db > -INFINITY;
}

static bool is_twin(const QlOrdering *a, const QlOrdering *b)
{
    return a->score == b->score && fabs(a->margin_db - b->margin_db) <= SAME_DB;
}

/* A total order, so that the result does not depend on which thread came first. */
static bool precedes(const QlOrdering *a, const QlOrdering *b)
{
    if (is_twin(a, b))
        return a->count != b->count ? a->count < b->count
                                    : memcmp(a->parts, b->parts, a->count * sizeof *a->parts) < 0;
    return a->score != b->score ? a->score < b->score : a->margin_db > b->margin_db;
}

static void insert(QlOrdering *list, int *count, const QlOrdering *ordering)
{
    int place = 0;
    while (place < *count && precedes(&list[place], ordering))
        place++;
    memmove(list + place + 1, list + place, (size_t)((*count)++ - place) * sizeof *list);
    list[place] = *ordering;
}

void ql_standings_enter(QlStandings *s, const QlOrdering *ordering)
{
    if (ordering->margin_db >= s->wanted_db) {
        insert(s->ranked, &s->ranked_count, ordering);
        int kept = 1;
        for (int i = 1; i < s->ranked_count; i++) {
            bool is_new = !is_twin(&s->ranked[i], &s->ranked[kept - 1]);
            for (int k = 0; k < kept; k++)
                is_new &= s->ranked[k].family != s->ranked[i].family;
            if (is_new)
                s->ranked[kept++] = s->ranked[i];
        }
        s->ranked_count = MIN(kept, QL_RANKED);
    }
    insert(s->front, &s->front_count, ordering);
    int kept = 1;
    for (int i = 1; i < s->front_count; i++)
        if (s->front[i].margin_db > s->front[kept - 1].margin_db + SAME_DB)
            s->front[kept++] = s->front[i];
    /* If it overflows, the least of the margins goes. */
    s->front_count = MIN(kept, QL_MOST_FRONT);
    memmove(s->front, s->front + (kept - s->front_count), (size_t)s->front_count * sizeof *s->front);
}

void ql_standings_merge(QlStandings *standings, const QlStandings *other)
{
    for (int i = 0; i < other->ranked_count + other->front_count; i++)
        ql_standings_enter(standings, i < other->ranked_count ? &other->ranked[i]
                                                              : &other->front[i - other->ranked_count]);
}

const QlOrdering *ql_standings_best(const QlStandings *standings)
{
    return standings->ranked_count  ? standings->ranked
           : standings->front_count ? &standings->front[standings->front_count - 1]
                                    : NULL;
}

/* What the two ways to search a library share. Private to core/design. */
#pragma once

#include "core/design/ranking.h"

typedef struct {
    const QlLibraryPart *part;
    QlStage stage; /* at one of its places; borrowed */
    double price, volume_cm3, leakage_a[2];
    double size;       /* the logarithm of its main value */
    guint32 type_hash; /* of its kind and place */
} QlPartChoice;

typedef struct {
    QlSearch search;
    const QlTarget *target;
    QlTarget *thin;
    GArray *choices;            /* QlPartChoice */
    GArray *by_score;           /* guint: their places, the cheapest or smallest first */
    GArray *leading, *trailing; /* the locked stages; borrowed QlStage */
    double spare_a[2];          /* of leakage */
    QlStandings standings;
} QlHunt;

#define ql_hunt_choice(hunt, index) (&g_array_index((hunt)->choices, QlPartChoice, index))

/* An ordering with its running sums. */
typedef struct {
    QlOrdering ordering;
    double price, leakage_a[2];
    guint32 types;
    guint dearest;
} QlPath;

/* Lower is better: the ranking's measure, and then the price. */
gint64 ql_score(double measure, double price);
/* What the choice adds to the ranking's measure. */
double ql_choice_measure(const QlPartChoice *choice, QlRanking ranking);
/* Appends that choice. False if the leakage is then over the limit. */
bool ql_path_extend(QlPath *path, const QlHunt *hunt, guint index);
/* A new filter of these parts and the locked ones, and a new name for it. */
GArray *ql_hunt_filter(const QlHunt *hunt, const QlOrdering *ordering);
char *ql_hunt_name(const QlHunt *hunt, const QlOrdering *ordering);

/* How many orderings of exactly `count` parts could still be ranked; once there are over `most`, any such
 * number. */
double ql_hunt_count_open(const QlHunt *hunt, int count, double most);
/* These fill in the standings, and return false if cancelled. This one tries every ordering of up to `stages`
 * parts that could still be ranked. */
bool ql_hunt_exhaustively(QlHunt *hunt, int stages);
/* The most promising filters grow by one part at a time. Where none meets the margin, `likeliest` gets the one
 * with the best chance. */
bool ql_hunt_by_growing(QlHunt *hunt, QlOrdering *likeliest);

/* What the two ways to search a library share. Private to core/design. */
#pragma once

#include "core/design/ranking.h"

typedef struct {
    const QlLibraryPart *part;
    double leakage_a[2];
    guint32 type_hash;
} QlPartChoice;

typedef struct {
    QlSearch search;
    const QlTarget *target;
    QlTarget *thin;
    GArray *choices;            /* QlPartChoice */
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

/* Appends that choice. False if the leakage is then over the limit. */
bool ql_path_extend(QlPath *path, const QlHunt *hunt, guint index);
/* A new filter of these parts and the locked ones, and a new name for it. */
GArray *ql_hunt_filter(const QlHunt *hunt, const QlOrdering *ordering);
char *ql_hunt_name(const QlHunt *hunt, const QlOrdering *ordering);

/* These fill in the standings, and return false if cancelled. As drawn, every ordering is tried. */
bool ql_hunt_exhaustively(QlHunt *hunt);
/* As built, the most promising filters grow by one part at a time. Where none meets the margin, `likeliest`
 * gets the one with the best chance. */
bool ql_hunt_by_growing(QlHunt *hunt, QlOrdering *likeliest);

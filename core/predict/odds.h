/* The margins of many plausible products, and what they agree on. */
#pragma once

#include "core/base.h"

#define QL_PRODUCTS 256

typedef struct {
    double margins_db[QL_PRODUCTS];
    double sure_margins_db[QL_PRODUCTS]; /* against the limits that the detectors can fail */
} QlOdds;

/* New odds in which all products are alike. Free them with g_free(). */
QlOdds *ql_odds_new(double margin_db, double sure_margin_db);
/* Each product has to meet both. */
void ql_odds_join(QlOdds *odds, const QlOdds *other);

/* Of `count` values, at most this many make up one in twenty. */
static inline guint ql_tail_rank(guint count)
{
    return count / 20;
}

/* The value that exactly `rank` of the others lie below. */
double ql_ranked(const double *values, guint count, guint rank);
/* The share of the margins that are not negative. */
double ql_passing_share(const double *margins_db, guint count);

/* "likely to pass, 8 in 10". The caller frees it. */
char *ql_chance_describe(double chance);

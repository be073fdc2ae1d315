#include "core/predict/odds.h"

#include "core/math/grid.h"

#include <stdlib.h>

QlOdds *ql_odds_new(double margin_db, double sure_margin_db)
{
    QlOdds *odds = g_new(QlOdds, 1);
    for (size_t i = 0; i < QL_PRODUCTS; i++) {
        odds->margins_db[i] = margin_db;
        odds->sure_margins_db[i] = sure_margin_db;
    }
    return odds;
}

void ql_odds_join(QlOdds *odds, const QlOdds *other)
{
    g_return_if_fail(odds && other);
    for (size_t i = 0; i < QL_PRODUCTS; i++) {
        odds->margins_db[i] = fmin(odds->margins_db[i], other->margins_db[i]);
        odds->sure_margins_db[i] = fmin(odds->sure_margins_db[i], other->sure_margins_db[i]);
    }
}

double ql_ranked(const double *values, guint count, guint rank)
{
    g_return_val_if_fail(values && rank < count, NAN);
    g_autofree double *sorted = g_memdup2(values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, ql_compare_doubles);
    return sorted[rank];
}

double ql_passing_share(const double *margins_db, guint count)
{
    g_return_val_if_fail(margins_db && count > 0, NAN);
    guint passing = 0;
    for (guint i = 0; i < count; i++)
        passing += margins_db[i] >= 0;
    return (double)passing / count;
}

char *ql_chance_describe(double chance)
{
    if (chance >= 0.95)
        return g_strdup(_("19 in 20 or more pass"));
    if (chance <= 0.05)
        return g_strdup(_("19 in 20 or more fail"));
    int tenths = CLAMP((int)lround(10 * chance), 1, 9);
    return g_strdup_printf(tenths >= 7   ? _("likely to pass, %d in 10")
                           : tenths >= 4 ? _("could go either way, %d in 10 pass")
                                         : _("unlikely to pass, %d in 10"),
                           tenths);
}

/* Monte Carlo over the filter's tolerances. */
#pragma once

#include "core/design/target.h"

typedef struct {
    QlGrid *grid;
    double *lowest_dbuv, *highest_dbuv; /* of the worse line, under the highest detector, over all builds */
    guint builds, passing;              /* a build passes with a margin of 0 dB */
    double worst_margin_db, median_margin_db;
} QlSpread;

/*
 * Each value is drawn evenly within its tolerance. The two capacitors of a pair vary on their own; the windings
 * of a CM choke vary together, and then against each other. The first builds are the same whatever their
 * number. NULL if cancelled.
 */
QlSpread *ql_spread_new(const QlTarget *target, const GArray *filter, guint builds, guint32 seed,
                        QlProgress *progress);
void ql_spread_free(void *spread);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSpread, ql_spread_free)

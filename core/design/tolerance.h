/* The margins of many builds of one filter, from the draws that the verdict as built rests on. */
#pragma once

#include "core/design/target.h"

typedef struct {
    guint builds, passing; /* a build passes with a margin of 0 dB */
    double worst_margin_db, median_margin_db;
    /* As drawn: the worse line of the loudest case under its highest detector, over all builds. As built these
     * are NULL, since the prediction has its range. */
    QlGrid *grid;
    double *lowest_dbuv, *highest_dbuv;
} QlSpread;

/*
 * As drawn, the stated values of the filter vary within their tolerances; as built, all that is unknown varies
 * too. The first builds are the same whatever their number. NULL if cancelled.
 */
QlSpread *ql_spread_new(const QlTarget *target, const GArray *filter, guint builds, guint32 seed,
                        QlProgress *progress);
void ql_spread_free(void *spread);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSpread, ql_spread_free)

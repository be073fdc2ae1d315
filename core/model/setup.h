/* The circumstances of a measurement. */
#pragma once

#include "core/model/stage.h"

typedef struct QlTerminal QlTerminal;

typedef struct {
    char *state;             /* the operating point; NULL for the one without a name */
    GArray *taken_with;      /* QlStage: the filter that was in place, as it was then; NULL for none */
    QlTerminal *measured_on; /* NULL for the mains that the device's scans were taken on by default */
    /* Nobody has said that the filter was this one. Such a scan can stand in the way of a pass, but give none.
     */
    bool is_presumed;
} QlSetup;

/* A deep copy, to be cleared by the caller. Its stages have no ids, since no edit reaches them. */
QlSetup ql_setup_copy(const QlSetup *setup);
void ql_setup_clear(QlSetup *setup);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlSetup, ql_setup_clear)

/* Whether two scans were taken of one product in one state on one mains. */
bool ql_setups_equal(const QlSetup *a, const QlSetup *b);

/* Whether the two have the same type, values, data and part number. Designators do not count. */
bool ql_stages_alike(const QlStage *a, const QlStage *b);
/* The number of stages that are not bypassed. Here and below, a filter of NULL is none. */
guint ql_filter_size(const GArray *filter);
/* How many stages have to be added, removed or exchanged to get from one filter to the other. */
guint ql_filter_distance(const GArray *a, const GArray *b);
/* Whether a stage of one filter has a designator that the other gives to no stage, although it names all of its
 * own. */
bool ql_filter_has_other_parts(const GArray *filter, const GArray *other);
/* Whether both give the same impedance and noise. Neither is NULL. */
bool ql_terminals_alike(const QlTerminal *a, const QlTerminal *b);

/* "C1: 220 nF · L1: 2 × 10 mH", or "no filter". The caller frees it. */
char *ql_filter_describe(const GArray *filter);
/* The name to show for a state, which may be NULL; borrowed. */
const char *ql_state_label(const char *state);

/* What other values of the filter would do. */
#pragma once

#include "core/design/target.h"

/* A part's main value, which one would choose. */
bool ql_is_design_value(const QlStage *stage, int param);
/* "X capacitor C3: ESL" */
char *ql_knob_name(const QlProject *project, QlKnob knob);
/* The QlKnob of each slider of the filter; linked twins once. */
GArray *ql_filter_knobs(const QlProject *project, bool with_parasitics);

/* The change that helps the worst peak most, or the parasitic that limits it; as built, the one that
 * helps the margin most. The caller frees it; NULL if nothing helps. */
char *ql_advise(QlSolver *solver, const QlTarget *target, const QlJudgement *judgement);

#define QL_TINT_STEPS 48

typedef struct {
    QlKnob knob;
    guint64 passing; /* bit i: under the limit at both ends of that step of the slider's travel */
} QlTint;

/* An array of QlTint; shorter if cancelled. */
GArray *ql_tints(const QlTarget *target, QlProgress *progress);

/*
 * The four margins of ql_target_line_margins_db() at `steps` even places of one knob's travel, or at steps by
 * steps places of two, with the first running fastest. NULL if cancelled.
 */
double *ql_sweep_margins(const QlTarget *target, const QlKnob *knobs, int knob_count, int steps,
                         QlProgress *progress);

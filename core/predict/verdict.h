/* Judges a prediction against a limit. */
#pragma once

#include "core/predict/prediction.h"

typedef enum {
    QL_OUTCOME_PASS,
    QL_OUTCOME_FAIL,
    QL_OUTCOME_NOT_PROVEN,
} QlOutcome;

/* "pass", "fail", "not proven": for scripts, never translated. */
extern const char *const ql_outcome_keys[];
const char *ql_outcome_name(QlOutcome outcome);

typedef struct {
    double margin_db; /* limit minus the upper edge of the level */
    double hz, level_dbuv, limit_dbuv;
    QlLine line, mode;    /* the worse line, and the mode that makes up most of it */
    QlDetector detector;  /* of the limit */
    QlDetector read_with; /* of the level */
    QlOutcome outcome;
} QlMargin;

#define QL_MOST_MARGINS 8

typedef struct {
    QlOutcome outcome;
    /* Separate peaks, the deciding one first; none if nothing could be judged. */
    int margin_count;
    QlMargin margins[QL_MOST_MARGINS];
    GArray *uncovered;  /* QlSpan: there is a limit but no prediction */
    GPtrArray *reasons; /* what stands between this prediction and a pass, other than a proven excess */
    char *caveat;       /* of a pass that a measurement with the filter contradicts; else NULL */
} QlVerdict;

QlVerdict *ql_judge(const QlProject *project, const QlPrediction *prediction);
void ql_verdict_free(QlVerdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlVerdict, ql_verdict_free)

/* "195 kHz, L, QP", or "195 kHz, L, PK against the AVG limit". */
char *ql_margin_describe(const QlMargin *margin);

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
    double expected_dbuv, low_dbuv; /* the middle and the lower edge of the level */
    QlLine line, mode;              /* the worse line, and the mode that makes up most of it */
    QlDetector detector;            /* of the limit */
    QlDetector read_with;           /* of the level */
    QlOutcome outcome;
    const char *state; /* interned; may be NULL */
    bool is_measured;  /* the level is that of a scan with the present filter */
} QlMargin;

#define QL_MOST_MARGINS 8

typedef struct {
    QlOutcome outcome;
    /* Separate peaks, the deciding one first; none if nothing could be judged. */
    int margin_count;
    QlMargin margins[QL_MOST_MARGINS];
    GArray *uncovered;  /* QlSpan: there is a limit but no prediction */
    GPtrArray *reasons; /* what stands between this prediction and a pass, other than a proven excess */
    /* Those of the reasons that only say what these scans lack, and that other scans can make up for. */
    GPtrArray *lacks;
    GPtrArray *accepted; /* a sentence on each gap that the user has accepted */
    /* As built, the first margin is the one that 19 of 20 of these products keep. As drawn they are all alike.
     */
    QlOdds *odds;
    bool has_range;
    double expected_margin_db, chance; /* NAN without a margin */
} QlVerdict;

/* Not proven, and with nothing in it. */
QlVerdict *ql_verdict_new(void);
/* Judges one case where it has data. What is uncovered is listed, but does not count yet. */
QlVerdict *ql_hear(const QlProject *project, const QlPrediction *prediction);
/* Lets the uncovered ranges count, other than those that the project accepts. */
void ql_verdict_conclude(QlVerdict *verdict, const QlProject *project);
/* Both of the above, for a project that is one case. */
QlVerdict *ql_judge(const QlProject *project, const QlPrediction *prediction);
/* Takes the margins and the odds of `other` into those of `verdict`, whose outcome is settled. */
void ql_verdict_merge_margins(QlVerdict *verdict, const QlVerdict *other);
/* Lets the odds decide, once all margins are in. */
void ql_verdict_settle(QlVerdict *verdict);
/* Whether its chance is all that there is to say: it has a range, and nothing else stands in the way. With
 * `at_least`, a higher detector may stand in for the limit's own, so that the true chance is no lower. */
bool ql_verdict_has_chance(const QlVerdict *verdict, bool at_least);

void ql_verdict_free(QlVerdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlVerdict, ql_verdict_free)

/* "195 kHz, L, QP", or "195 kHz, L, PK vs AVG limit · standby". The caller frees it. */
char *ql_margin_describe(const QlMargin *margin, QlSupply supply);

/* What else a filter has to meet. These are design aids, never a verdict on safety. */
#pragma once

#include "core/predict/prediction.h"

typedef enum {
    QL_CHECK_LEAKAGE,
    QL_CHECK_DISCHARGE,
    QL_CHECK_STABILITY,
    QL_CHECK_COUNT,
} QlCheckKind;

extern const char *const ql_check_keys[];

typedef struct {
    double value,
        limit; /* the value has to stay under the limit; NAN where either is unknown or does not apply */
    const char *unit;
} QlCheck;

/* Of the line with more capacitance to earth, with the capacitors at their upper tolerance. NAN if a whole
 * filter has no data at the mains frequency; a single part counts by the values read off it. */
double ql_leakage_a(QlSolver *solver, const QlProject *project);
/* The same with the mains on L, and on N. */
void ql_line_leakages_a(QlSolver *solver, const GArray *stages, const double *settings, double ampere[2]);
/* Whether that supply has such a check. One that it does not have gives NAN. */
bool ql_check_applies(QlCheckKind kind, QlSupply supply);
/* The same for one of the project's settings. */
bool ql_setting_applies(int setting, QlSupply supply);
QlCheck ql_check_filter(QlSolver *solver, const QlProject *project, QlCheckKind kind);

const char *ql_check_name(QlCheckKind kind);
/* "0.17 mA, limit 0.75 mA", or why there is no figure. */
char *ql_check_describe(QlCheck check, QlCheckKind kind);

/* The side checks that the filter fails and the ratings that it exceeds, as a new text; NULL if there are none.
 */
char *ql_describe_failed_checks(QlSolver *solver, const QlProject *project);

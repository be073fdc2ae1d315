/* The words and the look of a verdict. The window and the report both take them from here. */
#pragma once

#include "core/built/explain.h"
#include "core/predict/analysis.h"

/* What CISPR 16-4-2 allows a laboratory on a LISN from 150 kHz to 30 MHz. */
#define QL_LABORATORY_UNCERTAINTY_DB 3.4

typedef enum {
    QL_LOOK_PASS,
    QL_LOOK_NARROW, /* a pass by less than a laboratory's uncertainty, or with another reservation */
    QL_LOOK_FAIL,
    QL_LOOK_OPEN,
    QL_LOOK_LIKELY,
    QL_LOOK_UNLIKELY,
    QL_LOOK_NEUTRAL, /* an estimate, or nothing to judge yet */
    QL_LOOK_COUNT,
} QlLook;

/* Translated. No text is NULL, but each other than the outcome may be empty. */
typedef struct {
    QlLook look;
    double chance; /* NAN unless it is what leaves the verdict open */
    const char *outcome;
    char *margin, *expected, *qualifier, *where;
    char *against; /* the limit and the LISN */
    char *detail;  /* what to know or to do next */
    char *warning; /* side checks that fail, and a limit on the wrong LISN */
} QlHeadline;

/* `advice` (see ql_advise()) and `explanation` may be NULL. The caller clears the result. */
QlHeadline ql_headline(const QlAnalysis *analysis, const char *advice, const QlExplanation *explanation);
void ql_headline_clear(QlHeadline *headline);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlHeadline, ql_headline_clear)

/* "CM" or "DM"; empty for a measured peak whose scans do not tell. Borrowed. */
const char *ql_margin_mode_name(const QlAnalysis *analysis, const QlMargin *margin);

/* Whether there is neither a scan nor a model of the noise yet. */
bool ql_project_awaits_scans(const QlProject *project);

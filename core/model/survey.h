/* All that was measured of a device, and which of it may be solved together. */
#pragma once

#include "core/model/emissions.h"

#define QL_MAX_SCANS 256

typedef struct {
    GPtrArray *scans; /* QlScan in the user's order, noise floors too */
    /*
     * QlEmissions. Scans of one setup complete each other: lines, detectors and segments of a sweep. Two that
     * read the same thing never meet in one case, unless both complete a third. The order does not depend on
     * that of the scans: by state, then from the smallest filter up. Empty if all scans are noise floors.
     */
    GPtrArray *cases;
} QlSurvey;

QL_DECLARE_SHARED(QlSurvey, ql_survey)

/* Keeps its own references to the scans. NULL with an error if there are too many. */
QlSurvey *ql_survey_new(const GPtrArray *scans, GError **error);

static inline const QlEmissions *ql_survey_case(const QlSurvey *survey, guint index)
{
    return survey->cases->pdata[index];
}

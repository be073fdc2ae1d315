/* What a project's data allow: where they overlap, and what has to be assumed. */
#pragma once

#include "core/model/project.h"

/* The range that the project asks about: its sweep, else the device's scans, else the limit. */
QlSpan ql_project_span(const QlProject *project);

/* Fails, naming the two that disagree, if no frequency lies inside all of the data. */
bool ql_project_validate(const QlProject *project, GError **error);

/* Yields false. */
bool ql_fail_no_overlap(GError **error, const char *first, QlSpan first_span, const char *second,
                        QlSpan second_span);

/* Sentences on what is assumed instead of known. */
GPtrArray *ql_project_assumptions(const QlProject *project);

/* Sentences on what the readers noticed, and on data that end inside the range. */
GPtrArray *ql_project_warnings(const QlProject *project);

/* A new sentence if the limit is meant for another LISN than the project's; else NULL. */
char *ql_project_lisn_warning(const QlProject *project);

#define QL_MAX_OUTLETS 4096

/* Borrowed QlTerminal: those other than the device itself that have measured noise. */
GPtrArray *ql_project_other_scans(const QlProject *project);

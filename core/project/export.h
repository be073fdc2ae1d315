/* The filter, or the whole system, in another program's format. */
#pragma once

#include "core/model/project.h"

typedef enum {
    QL_EXPORT_TOUCHSTONE,
    QL_EXPORT_MIXED_MODE,
    QL_EXPORT_SPICE_FILTER,
    QL_EXPORT_SPICE_SYSTEM,
    QL_EXPORT_PARTS_LIST,
} QlExportKind;

extern const char *const ql_export_keys[];
/* A name to propose for the file. */
extern const char *const ql_export_names[];

char *ql_export(const QlProject *project, QlExportKind kind, GError **error);

/* Parts to choose from. */
#pragma once

#include "core/model/project.h"

#define QL_MAX_LIBRARY_PARTS 1000

typedef struct {
    char *name;
    QlStage stage;
    double price, volume_cm3;
    double rated_a;   /* infinite if it carries no current, or if none is stated */
    double leakage_a; /* NAN unless stated */
} QlLibraryPart;

typedef struct {
    char *name;
    GArray *parts;
    GPtrArray *notes;
} QlLibrary;

QL_DECLARE_SHARED(QlLibrary, ql_library)

QlLibrary *ql_library_new(const char *name);
#define ql_library_part(library, index) (&g_array_index((library)->parts, QlLibraryPart, index))

/* 30 E-series parts that are no real products, with chokes sized for that current. */
QlLibrary *ql_library_generic(double ampere, QlBasis basis);
/* As built with its parasitics left open, as drawn with the typical ones. `type` is one of the four basic ones.
 */
QlStage ql_generic_stage(const QlStageType *type, double value, double ampere, QlBasis basis);
/* A rough size from the energy that a stage stores. */
double ql_generic_volume_cm3(const QlStage *stage, double ampere);

/* Parts to choose from. */
#pragma once

#include "core/model/project.h"

#define QL_MAX_LIBRARY_PARTS 20000

/* Where a safety capacitor may go. */
typedef enum {
    QL_CLASS_UNSTATED,
    QL_CLASS_X,
    QL_CLASS_Y,
} QlCapacitorClass;

typedef struct {
    char *name;
    const char *source; /* the name of its file; interned, or NULL */
    QlStage stage;
    /* NAN unless stated. Those of a two-terminal part are for one piece, all others for the stage. */
    double price, volume_cm3, leakage_a;
    bool place_is_open; /* a two-terminal part that may go wherever its kind can */
    bool is_rated_for_ac;
    QlCapacitorClass capacitor_class;
} QlLibraryPart;

typedef struct {
    char *name;
    GArray *parts;
    GArray *listings; /* QlLibraryPart without a stage type: what a table adds to the parts of that name */
    GPtrArray *notes;
    GPtrArray *faults; /* what could not be read, each with its cause */
    bool has_bad_row;  /* the first fault is a row of the table that this library is */
} QlLibrary;

QL_DECLARE_SHARED(QlLibrary, ql_library)

QlLibrary *ql_library_new(const char *name);
#define ql_library_part(library, index) (&g_array_index((library)->parts, QlLibraryPart, index))
/* Takes the name and the stage's part. Past the limit, the library gets a fault instead. */
void ql_library_add(QlLibrary *library, QlLibraryPart part);
/* A new library of all the parts of these QlLibrary, with what the listings of any of them add. */
QlLibrary *ql_library_merge(const char *name, const GPtrArray *libraries);

/* The part's stage at that place, with its article for as many pieces as it needs there. It borrows the data.
 */
QlStage ql_library_stage(const QlLibraryPart *part, QlPartPlace place);
/* Whether it may go there. */
bool ql_library_part_fits(const QlLibraryPart *part, QlPartPlace place);
/* "Capacitor, X · 220 nF · 310 V", as a new text. */
char *ql_library_part_describe(const QlLibraryPart *part);
/* Whether each word of `wanted` occurs in the part's name, source or description, in any case. A word such as
 * 220n also finds parts within 5 % of that value. */
bool ql_library_part_matches(const QlLibraryPart *part, const char *wanted);

/* A new library of E-series parts for that supply that are no real products, with chokes sized for the current.
 */
QlLibrary *ql_library_generic(double ampere, QlBasis basis, QlSupply supply);
/* As built with its parasitics left open, as drawn with the typical ones. `type` is one of the basic ones.
 */
QlStage ql_generic_stage(const QlStageType *type, double value, double ampere, QlBasis basis);
/* A rough size from the energy that a stage stores. */
double ql_generic_volume_cm3(const QlStage *stage, double ampere);

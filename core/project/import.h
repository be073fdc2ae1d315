/* Brings a file into a project: finds out what it holds, proposes a role, and applies the user's choices. */
#pragma once

#include "core/io/table/spectrum.h"
#include "core/model/project.h"

typedef enum {
    QL_ROLE_SCAN,
    QL_ROLE_NOISE_FLOOR,
    QL_ROLE_CORRECTION,
    QL_ROLE_LIMIT,
    QL_ROLE_FILTER,
    QL_ROLE_DEVICE_TWO_PORT,
    QL_ROLE_MAINS_TWO_PORT,
    QL_ROLE_BRANCH,
    QL_ROLE_PART,
    QL_ROLE_COUNT,
    QL_ROLE_UNCHOSEN = QL_ROLE_COUNT,
} QlRole;

const char *ql_role_name(QlRole role);

/* A file as far as it can be understood without a role. Unless it is a SPICE model, exactly one of the last
 * four is set. */
typedef struct {
    QlFile *file;
    QlScanRecipe *recipe; /* the options that it was read with */
    GStrv sheet_names;    /* of a workbook */
    bool is_model;
    QlWaveform *waveform;
    QlSheet *sheet;
    QlNetwork *network;
    GError *error;
} QlContents;

QL_DECLARE_SHARED(QlContents, ql_contents)

QlContents *ql_contents_read(const QlScanRecipe *recipe);
/* False if these options would read the file differently. */
bool ql_contents_fit(const QlContents *contents, const QlScanRecipe *recipe);
bool ql_contents_allow(const QlContents *contents, QlRole role);

typedef enum {
    QL_TAKEN_UNANSWERED,
    QL_TAKEN_WITH_PRESENT, /* the filter that the project has */
    QL_TAKEN_AS_IN_RECIPE, /* an earlier one, or none */
} QlTakenWith;

typedef struct {
    QlRole role;
    QlScanRecipe *recipe; /* the file and its table options for any role, a scan's choices, and the state of an
                             impedance */

    bool is_revisited; /* the project has the file already */
    QlScan *replaces;  /* a scan of the project that this one is a new reading of */
    QlScan *scan;      /* optional: the recipe was read as this, apart from its setup */
    QlTakenWith taken_with;
    const QlPreset *preset; /* for the device's impedance; NULL keeps it */

    QlCorrectionSign sign;
    bool corrects_bare, corrects_filtered;

    QlDetector limit_detector;

    QlPortMap map;
    bool map_is_clear; /* the data single out this wiring */
    QlPart *model;     /* a subcircuit whose pins the map is of, in place of the file's ports */

    guint stage_id;    /* the stage that the data stand for; 0 adds one */
    bool is_same_part; /* they describe the part that is there, so the scans with it get them too */
    QlPartPlace part_place;
    QlFixture fixture;
    bool of_mains;
    QlBranchPlace place;
} QlImport;

/* `wanted` is taken if the contents allow it. */
QlImport *ql_import_propose(const QlContents *contents, const QlProject *project, QlRole wanted);
/* Makes a part's data stand for that stage, which may be NULL for a new one. */
void ql_import_choose_stage(QlImport *import, const QlStage *stage);
/* Starts from the wiring of a four-port or a subcircuit of the project. */
QlImport *ql_import_revisit_wiring(const QlStage *stage);
/* Starts from the choices that a scan of the project was read with. */
QlImport *ql_import_revisit_scan(const QlScan *scan);
/* Answers what the scan was taken with; `earlier` may be NULL. Columns titled “filtered” follow the answer. */
void ql_import_set_taken_with(QlImport *import, const QlContents *contents, QlTakenWith answer,
                              const GArray *earlier);
/* A new array of the borrowed filters that the project's scans were taken with, other than its present one. */
GPtrArray *ql_earlier_filters(const QlProject *project);
QlImport *ql_import_copy(const QlImport *import);
void ql_import_free(QlImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlImport, ql_import_free)

/* What was read, for a preview, and the project with it; or the reason why not. */
typedef struct {
    QlScan *scan;
    QlTrace *correction;
    QlLimit *limit;
    QlPart *part;
    QlProject *project;
    GPtrArray *notes;
    GPtrArray *account; /* what became of each column of a table; may be NULL */
    GError *error;
    bool is_unanswered; /* the error is only that nobody has said what the scan was taken with */
} QlImported;

QL_DECLARE_SHARED(QlImported, ql_imported)

QlImported *ql_import_apply(const QlImport *import, const QlContents *contents, const QlProject *project,
                            QlProgress *progress);

/* The part of the above for scans and noise floors. */
void ql_import_propose_scan(QlImport *import, const QlContents *contents, const QlProject *project);
bool ql_import_apply_scan(const QlImport *import, const QlContents *contents, QlImported *out,
                          QlProgress *progress);

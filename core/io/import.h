/* Brings a file into a project: finds out what it holds, proposes a role, and applies the user's choices. */
#pragma once

#include "core/io/spectrum.h"
#include "core/model/project.h"

typedef enum {
    QL_ROLE_DEVICE_SCAN,
    QL_ROLE_MEASURED,
    QL_ROLE_NOISE_FLOOR,
    QL_ROLE_CORRECTION,
    QL_ROLE_LIMIT,
    QL_ROLE_FILTER,
    QL_ROLE_DEVICE_TWO_PORT,
    QL_ROLE_MAINS_TWO_PORT,
    QL_ROLE_BRANCH,
    QL_ROLE_COUNT,
    QL_ROLE_UNCHOSEN = QL_ROLE_COUNT,
} QlRole;

const char *ql_role_name(QlRole role);

/* A file as far as it can be understood without a role. Exactly one of the last four is set. */
typedef struct {
    QlFile *file;
    QlScanRecipe *recipe; /* the options that it was read with */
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

typedef struct {
    QlRole role;
    QlScanRecipe *recipe; /* the file and its table options for any role, and a scan's choices */

    const QlScan *replaces; /* a scan of the project that this one is a new reading of; borrowed */
    bool keeps_scans;       /* a device scan joins those that are there */
    const QlPreset *preset; /* for the device's impedance; NULL keeps it */
    QlLine dominant;

    QlCorrectionSign sign;
    bool corrects_device, corrects_measured;

    QlDetector limit_detector;

    QlPortMap map;
    bool map_is_clear; /* the data single out this wiring */
    guint stage_id;    /* the stage to rewire; 0 adds one */

    QlFixture fixture;
    bool of_mains;
    QlBranchPlace place;
} QlImport;

/* False for the scans of an example. */
bool ql_has_users_scans(const QlTerminal *device);

/* `wanted` is taken if the contents allow it. */
QlImport *ql_import_propose(const QlContents *contents, const QlProject *project, QlRole wanted);
/* Starts from the choices that a scan of the project was read with. */
void ql_import_revisit_scan(QlImport *import, const QlProject *project, const QlScan *scan);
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
    GError *error;
} QlImported;

QL_DECLARE_SHARED(QlImported, ql_imported)

QlImported *ql_import_apply(const QlImport *import, const QlContents *contents, const QlProject *project,
                            QlProgress *progress);

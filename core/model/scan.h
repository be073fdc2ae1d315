/* A spectrum file, the user's choices on how to read it, and the terminal voltages that result. */
#pragma once

#include "core/model/capture.h"
#include "core/model/file.h"
#include "core/model/setup.h"
#include "core/model/trace.h"

/* What the instrument saw when it measured a mode (Kostov 2.3, 2.4). */
typedef enum {
    QL_MODES_STANDARD, /* CM = (L + N)/2, DM = L - N */
    QL_MODES_HALF,     /* most separators: DM = (L - N)/2 */
    QL_MODES_COMBINER, /* CM = L + N */
} QlModeConvention;

extern const char *const ql_mode_convention_keys[];

typedef struct {
    int column; /* among the file's level columns, from 1 */
    QlLine line;
    QlDetector detector;
} QlPick;

typedef enum {
    QL_SIGN_DETECT, /* the table is a loss, whichever sign it is written with */
    QL_SIGN_ADD,
    QL_SIGN_SUBTRACT,
} QlCorrectionSign;

extern const char *const ql_correction_sign_keys[];

/* A table of dB for a LISN, limiter, cable or probe. */
typedef struct {
    QlFile *file;
    QlTableOptions table;
    QlCorrectionSign sign;
} QlCorrection;

typedef struct {
    QlFile *file;
    QlSetup setup;
    QlTableOptions table;
    GArray *picks; /* QlPick; empty leaves the choice to the column titles */
    QlModeConvention convention;
    bool current_probe;
    double probe_dbohm;
    double offset_db;
    GArray *corrections; /* QlCorrection */
    bool noise_floor;    /* taken with the device off */
    /* A waveform is read by the built-in receiver; of the above, only the decimal mark applies to it. */
    bool is_capture;
    QlCaptureOptions capture;
    QlLine single_line;    /* of a capture of one channel */
    bool holds_peaks;      /* the user's word that nothing louder lies between the points */
    double fundamental_hz; /* of a periodic source, which is silent below it; else 0 */
} QlScanRecipe;

QlScanRecipe *ql_scan_recipe_new(const QlFile *file);
QlScanRecipe *ql_scan_recipe_copy(const QlScanRecipe *recipe);
void ql_scan_recipe_free(QlScanRecipe *recipe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlScanRecipe, ql_scan_recipe_free)

typedef struct {
    QlScanRecipe *recipe; /* with every choice filled in */
    GPtrArray *traces;    /* QlTrace, at least one */
    GPtrArray *floors;    /* QlTrace: the file's columns of noise floor that are not among the traces */
    GPtrArray *left_out;  /* QlTrace: the readings that a correction does not reach, with its nearest value */
    QlCapture *capture;   /* what the traces were read from, if that was a waveform */
    GPtrArray *notes, *assumptions;
    GPtrArray *doubts; /* each of them stands in the way of a pass */
} QlScan;

QL_DECLARE_SHARED(QlScan, ql_scan)

QlScan *ql_scan_new(const QlScanRecipe *recipe);
/* A new scan that shares the levels of `scan`, and has a copy of `setup`. */
QlScan *ql_scan_with_setup(const QlScan *scan, const QlSetup *setup);

/* Whether nothing louder can lie between the points of that trace of the scan, however far apart they are. */
static inline bool ql_scan_holds_peaks(const QlScan *scan, const QlTrace *trace)
{
    return scan->capture || scan->recipe->holds_peaks || trace->holds_peaks;
}

/* Arrays of shared QlScan. `scans` may be NULL. */
GPtrArray *ql_scans_copy(const GPtrArray *scans);

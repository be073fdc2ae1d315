/* Spectrum files. */
#pragma once

#include "core/io/sheet.h"
#include "core/model/scan.h"

/* A column of levels, and what the file says about it. */
typedef struct {
    const QlSeries *level;
    const QlSeries *phase; /* may be NULL */
    QlLine line;
    QlDetector detector;
    bool is_aside;    /* a limit, a minimum or the like: used only if picked */
    bool is_floor;    /* titled as a noise floor */
    bool is_filtered; /* titled as taken with a filter */
} QlLevelColumn;

/* An array of QlLevelColumn in file order, which borrows from `sheet`. */
GArray *ql_level_columns(const QlSheet *sheet);

/* The column's title, or "Trace 2". */
char *ql_level_column_title(const GArray *columns, guint index);

typedef enum {
    QL_SCAN_EVERYTHING, /* every level column */
    QL_SCAN_OF_DEVICE,  /* without picks: those that describe the unfiltered device */
    QL_SCAN_TO_COMPARE, /* without picks: those taken with a filter if any say so, else all */
} QlScanPurpose;

/* The picks that the titles suggest, as an array of QlPick. */
GArray *ql_default_picks(const GArray *columns, QlScanPurpose purpose, bool noise_floor);

QlScan *ql_scan_from_sheet(const QlSheet *sheet, const QlScanRecipe *recipe, QlScanPurpose purpose,
                           GError **error);
QlScan *ql_scan_read(const QlScanRecipe *recipe, QlScanPurpose purpose, GError **error);

/* Of a title or a file name, as words. */
bool ql_words_name_a_limit(const char *words);

/* Spectrum files. */
#pragma once

#include "core/io/table/sheet.h"
#include "core/model/scan.h"

/* A column of levels, and what the file says about it. */
typedef struct {
    const QlSeries *level;
    const QlSeries *phase; /* may be NULL */
    QlLine line;
    QlDetector detector;
    bool is_level;    /* by the evidence; any other is used only if picked */
    bool is_aside;    /* that, or a minimum */
    bool is_floor;    /* titled as a noise floor */
    bool is_filtered; /* titled as taken with a filter */
} QlLevelColumn;

/* A new array of QlLevelColumn, which borrows from `sheet`. Projects name them by their places in it. */
GArray *ql_level_columns(const QlSheet *sheet);

/* The column's title, or "Trace 2". */
char *ql_level_column_title(const GArray *columns, guint index);

typedef enum {
    QL_SCAN_EVERYTHING, /* every column of levels */
    QL_SCAN_OF_DEVICE,  /* without picks: those that describe the unfiltered device */
    QL_SCAN_TO_COMPARE, /* without picks: those taken with a filter if any say so, else all */
} QlScanPurpose;

/* The picks that the titles suggest, as an array of QlPick. */
GArray *ql_default_picks(const GArray *columns, QlScanPurpose purpose, bool noise_floor);

QlScan *ql_scan_from_sheet(const QlSheet *sheet, const QlScanRecipe *recipe, QlScanPurpose purpose,
                           GError **error);
QlScan *ql_scan_read(const QlScanRecipe *recipe, QlScanPurpose purpose, GError **error);

/* The pick for one column, counted from 1, as its title suggests. */
QlPick ql_suggested_pick(const GArray *columns, int column);
/* A new array of the borrowed QlSeries that these picks read. */
GPtrArray *ql_picked_series(const QlSheet *sheet, const GArray *picks, bool with_floors);

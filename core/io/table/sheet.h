/* A table as values against frequency. Spectra, impedances, corrections and limits all start from this. */
#pragma once

#include "core/io/table/roles.h"
#include "core/model/file.h"

/* Rows in rising order of frequency. A frequency may repeat. */
typedef struct {
    size_t count;
    double *hz;
    guint32 *lines;
} QlAxis;

typedef struct {
    char *title;
    char *words;          /* of the title */
    char *detector_words; /* from the settings; may be NULL */
    const QlUnit *unit;   /* NULL if the file does not say */
    bool unit_is_own;     /* stated for this column, not for the whole file */
    double rbw_hz;
    bool holds_peaks;
    const QlAxis *axis;
    double *values; /* NAN where there is none */
    int position;   /* among the value columns of its block */
    QlColumnRole role;
    /* As the table's rows or its heading give them; else unstated. */
    QlLine line;
    QlDetector detector;
    bool is_sorted_out; /* it is made of such rows, and is no column of the file */
    bool is_list;       /* single readings, as in a laboratory's final table */
} QlSeries;

/* A column that is no series. */
typedef struct {
    char *title;
    QlColumnRole role;
} QlOtherColumn;

typedef struct {
    QlFile *file;
    GPtrArray *axes;
    GPtrArray *series; /* QlSeries in file order, without empty ones */
    char *heading;     /* the words of the lines above the first table */
    GPtrArray *notes;
    GArray *others; /* QlOtherColumn */
} QlSheet;

QlSheet *ql_sheet_read(const QlFile *file, const QlTableOptions *options, GError **error);
void ql_sheet_free(QlSheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSheet, ql_sheet_free)

/* The unit named in the options; NULL without error if they name none. */
bool ql_options_unit(const QlTableOptions *options, const QlFile *file, const QlUnit **unit, GError **error);

/*
 * The one that the options name among these borrowed QlSeries, of which there is at least one; or the only one.
 * Where several differ, the error asks.
 */
const QlSeries *ql_sheet_choose(const QlSheet *sheet, const GPtrArray *candidates, QlTableOptions *options,
                                GError **error);
/* What the options can name it by: its title, or else its number. A new text. */
char *ql_series_key(const QlSheet *sheet, const QlSeries *series);
/* A new array with a sentence on the columns that are `used` (borrowed QlSeries), and one on all the others. */
GPtrArray *ql_sheet_account(const QlSheet *sheet, const GPtrArray *used);

bool ql_axis_equal(const QlAxis *a, const QlAxis *b);

/* The line of the series' first row, for messages. */
static inline size_t ql_series_line(const QlSeries *series)
{
    return series->axis->lines[0];
}

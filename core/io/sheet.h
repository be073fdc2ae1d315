/* A table as values against frequency. Spectra, impedances, corrections and limits all start from this. */
#pragma once

#include "core/io/unit.h"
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
} QlSeries;

typedef struct {
    QlFile *file;
    GPtrArray *axes;
    GPtrArray *series; /* QlSeries in file order, without empty ones */
    char *heading;     /* the words of the lines above the first table */
    GPtrArray *notes;
} QlSheet;

QlSheet *ql_sheet_read(const QlFile *file, const QlTableOptions *options, GError **error);
void ql_sheet_free(QlSheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSheet, ql_sheet_free)

/* The unit named in the options; NULL without error if they name none. */
bool ql_options_unit(const QlTableOptions *options, const QlFile *file, const QlUnit **unit, GError **error);

bool ql_axis_equal(const QlAxis *a, const QlAxis *b);

/* The line of the series' first row, for messages. */
static inline size_t ql_series_line(const QlSeries *series)
{
    return series->axis->lines[0];
}
